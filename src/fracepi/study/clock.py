"""Where the periods of a fit's data lie in model time."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fracepi.cases.timeline import elapsed
from fracepi.errors import CaseFileError, StudyError
from fracepi.study.data_tables import Counts, load_table

if TYPE_CHECKING:
    from fracepi.study.study import Study


class ClockError(StudyError, CaseFileError):
    """The study's clock and its file's times do not match. Either may be at fault, so either error catches it."""

    def __init__(self, cause: str, key: str) -> None:
        Exception.__init__(self, f"{key}: {cause}")
        self.cause, self.key = cause, key
        self.file = self.line = self.row = None


def observes_incidence(study: "Study") -> bool:
    return any(observable.kind == "incidence" for observable in study.section("fit").observe.values())


def load_fitted_table(study: "Study") -> Counts:
    """Periods that the file skips stay as gaps under incidence, so that the next count covers only its own."""
    section = study.section("fit")
    skips = study.data_sources()[section.table].missing == "skip"
    keep_gaps = skips and section.counts == "per_period" and observes_incidence(study)
    return load_table(study, section.table, "keep" if keep_gaps else None)


def is_calendar(labels: pd.Index) -> bool:
    return isinstance(labels, pd.PeriodIndex | pd.DatetimeIndex)


def following(labels: pd.Index) -> pd.Index:
    """The labels, and that of the period after the last."""
    if isinstance(labels, pd.PeriodIndex):
        step = labels.asi8[-1] - labels.asi8[-2] if len(labels) > 1 else labels.freq.n
        later = pd.Period(ordinal=labels.asi8[-1] + step, freq=labels.freq)
    else:
        later = labels[-1] + (labels[-1] - labels[-2])
    return labels.append(pd.Index([later]))


def model_times(labels: pd.Index, start: str | float | None, time_unit: str | None) -> np.ndarray:
    """As `elapsed`, with errors that name the study's key."""
    for key, origin in (("time_unit", None), ("fit.start", start)):
        try:
            times = elapsed(labels, origin, time_unit)
        except CaseFileError as failure:
            raise ClockError(failure.cause, key) from None
    return times


def _positions(labels: pd.Index) -> np.ndarray:
    """Numbers that rise with the labels, on one scale for all calendars."""
    if not is_calendar(labels):
        return labels.to_numpy(float)
    dates = labels.to_timestamp() if isinstance(labels, pd.PeriodIndex) else labels
    return dates.to_numpy("datetime64[s]").astype(float) / 86400


@dataclass(frozen=True)
class FitClock:
    periods: pd.Index
    times: np.ndarray
    """When each period is observed. An incidence count covers the span that ends at its time."""
    incidence: bool
    start: str | float | None
    time_unit: str | None

    @classmethod
    def of(cls, study: "Study", periods: pd.Index, incidence: bool | None = None) -> "FitClock":
        start, unit = study.section("fit").start, study.spec.time_unit
        incidence = observes_incidence(study) if incidence is None else incidence
        times = model_times(periods, start, unit)
        if incidence and start is None and len(times) > 1:
            times = times + times[1]
        if times[0] < 0 or times[-1] <= 0 or (incidence and times[0] == 0):
            raise StudyError(
                f"the data run from {periods[0]} to {periods[-1]}, and must come after the start; "
                "an incidence count covers the period that ends at its time",
                key="fit.start",
            )
        return cls(periods, times, incidence, start, unit)

    def beginnings(self, labels: pd.Index) -> np.ndarray:
        """The model time from which a row of another table holds, for each of its labels.

        Under incidence that is the beginning of the count with the same label, and otherwise the time at which
        the label is observed. Labels between or beyond the fit's keep their distances.
        """
        if len(self.periods) < 2:
            raise StudyError("inputs need a fit of two periods or more, to set their clock", key="fit")
        own = following(self.periods)
        knots = np.append(0.0, self.times) if self.incidence else elapsed(own, self.start, self.time_unit)
        at, known = _positions(labels), _positions(own)
        inside = np.clip(at, known[0], known[-1])
        # Distances beyond the fit are counted as the table's own rows are, so that whole months stay whole.
        theirs = elapsed(labels, None, self.time_unit)
        rate = (theirs[-1] - theirs[0]) / (at[-1] - at[0])
        nearest = np.interp(inside, at, theirs) + rate * (inside - np.clip(inside, at[0], at[-1]))
        return np.interp(inside, known, knots) + (theirs - nearest)
