"""The data columns that drive a model, as functions of its time."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fracepi.errors import StudyError
from fracepi.study.clock import FitClock, following, is_calendar, load_fitted_table, model_times
from fracepi.study.data_tables import column, load_table
from fracepi.study.variants import apply_variant

if TYPE_CHECKING:
    from fracepi.study.study import Study

SAME_TIME = 1e-9
"""Relative. Times this near are one: a horizon of 120 / 12 years needs no 121st month."""


@dataclass(frozen=True)
class InputSeries:
    """`values[i]` holds from `edges[i]` until `edges[i + 1]`. The edges run from time 0 to the first gap."""

    name: str
    edges: np.ndarray
    values: np.ndarray
    lacking: str
    """Which row would come after the last edge, as a clause."""

    def require(self, horizon: float) -> None:
        """Raises StudyError if a run to this time needs a row that is missing."""
        if horizon > self.edges[-1] * (1 + SAME_TIME):
            raise StudyError(
                f"a run to t = {horizon:g} needs '{self.name}' after t = {self.edges[-1]:g}, but {self.lacking}. "
                "Add the missing rows, or shorten the run",
                key=f"model.inputs.{self.name}",
            )


def read_inputs(study: "Study", variant: str) -> dict[str, InputSeries]:
    """Each of `model.inputs` on the model's clock. Rows meet the fit's periods by their time labels."""
    sources = apply_variant(study.spec, variant).model.inputs
    clock = FitClock.of(study, load_fitted_table(study).values.index) if sources and study.spec.fit else None
    found = {}
    for name, source in sources.items():
        file = study.data_sources()[source.table].file
        # A gap matters only to a run that needs it, and the row before must not stretch over it.
        strict = study.data_sources()[source.table].missing in ("error", "skip")
        rows = column(load_table(study, source.table, "keep" if strict else None).values, source.column, file)
        found[name] = align(name, rows, file, study.spec.time_unit, clock)
    return found


def align(name: str, rows: pd.Series, file: str, time_unit: str | None, clock: FitClock | None) -> InputSeries:
    key = f"model.inputs.{name}"
    if len(rows) < 2 and not isinstance(rows.index, pd.PeriodIndex):
        raise StudyError(f"{file} has one row, which does not tell how long a row holds", key=key)
    if clock and is_calendar(rows.index) != is_calendar(clock.periods):
        cause = f"{file} has times such as {rows.index[0]}, which cannot be matched with the fit's {clock.periods[0]}"
        raise StudyError(cause, key=key)
    labels = following(rows.index)
    edges = clock.beginnings(labels) if clock else model_times(labels, None, time_unit)
    edges = np.where(np.abs(edges) < SAME_TIME * np.diff(edges).min(), 0.0, edges)
    if edges[0] > 0 or edges[-1] <= 0:
        cause = f"{file} runs from {rows.index[0]} to {rows.index[-1]}, and has no row for the start of the fit"
        raise StudyError(f"{cause} (its first period is {clock.periods[0]})" if clock else cause, key=key)
    first = int(np.searchsorted(edges, 0.0, side="right")) - 1
    values = rows.to_numpy(float, na_value=np.nan)
    gaps = first + np.flatnonzero(~np.isfinite(values[first:]))
    last = int(gaps[0]) if len(gaps) else len(values)
    lacking = f"{file} has no {rows.name} for {labels[last]}"
    if last == first:
        raise StudyError(f"every run needs '{name}' at t = 0, but {lacking}", key=key)
    return InputSeries(name, np.append(0.0, edges[first + 1 : last + 1]), values[first:last].copy(), lacking)
