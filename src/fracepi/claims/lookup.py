"""Evaluating a claim's expression, with all that limits its precision."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from fracepi.claims.references import Reference, parse_formula
from fracepi.errors import StudyError, suggest
from fracepi.study.fields import BASE
from fracepi.study.printed import read_printed

_STEP = 1e-4
"""Inputs move by this share of their uncertainty, and the effect is scaled back up: a first-order effect."""
_GIVEN = "printed "


class NoSuchRow(StudyError):
    """A reference matches no row."""


@dataclass(frozen=True)
class Estimate:
    value: float
    numerical: float = 0.0
    sampling: float = 0.0
    shifts: Mapping[str, float] = field(default_factory=dict)
    """By rounded input: the change that half a unit of its last digit makes."""

    @property
    def rounding(self) -> float:
        return sum(map(abs, self.shifts.values()))

    @property
    def uncertainty(self) -> float:
        return self.rounding + self.numerical + self.sampling


@dataclass(frozen=True)
class Lookup:
    tables: Mapping[str, pd.DataFrame]
    """Each is indexed by its row number in the file."""
    rounding: pd.DataFrame | None = None
    swap: tuple[str, str] = ("", "")
    """Read the second variant wherever the first is meant."""

    def swapped(self, variant: str, instead: str) -> "Lookup":
        return replace(self, swap=(variant, instead))

    def estimate(self, text: str, given: Mapping[str, str]) -> Estimate:
        formula = parse_formula(text)
        inputs = {name: self._read(reference) for name, reference in formula.references.items()}
        for name, printed in given.items():
            value, half_unit = read_printed(printed)
            inputs[name] = Estimate(value, shifts={_GIVEN + name: half_unit})
        centre = {name: entry.value for name, entry in inputs.items()}
        value = formula.value(centre)

        def effect(moves: Mapping[str, float]) -> float:
            ahead, behind = ({k: x + sign * _STEP * moves.get(k, 0) for k, x in centre.items()} for sign in (1, -1))
            return (formula.value(ahead) - formula.value(behind)) / (2 * _STEP) if any(moves.values()) else 0.0

        sources = dict.fromkeys(source for entry in inputs.values() for source in entry.shifts)
        return Estimate(
            value,
            numerical=sum(abs(effect({name: entry.numerical})) for name, entry in inputs.items()),
            sampling=sum(abs(effect({name: entry.sampling})) for name, entry in inputs.items()),
            shifts={s: effect({name: entry.shifts.get(s, 0) for name, entry in inputs.items()}) for s in sources},
        )

    def reach(self, text: str, given: Mapping[str, str], target: float) -> float:
        """How far towards `target` the rounding of the given numbers can really move an expression of them alone.

        The first-order effect overstates this for a ratio whose denominator is near its own rounding.
        """
        formula, estimate = parse_formula(text), self.estimate(text, given)
        if formula.references:
            return math.inf
        moved = {}
        for name, printed in given.items():
            value, half_unit = read_printed(printed)
            moved[name] = value + math.copysign(half_unit, estimate.shifts[_GIVEN + name] * (target - estimate.value))
        # NaN, from a denominator that rounding can bring to zero, sets no limit.
        return float(np.nan_to_num(abs(formula.value(moved) - estimate.value), nan=math.inf, posinf=math.inf))

    def variants(self, reference: Reference) -> tuple[str, ...]:
        present = list(self.tables[reference.table]["variant"].unique())
        meant = dict(reference.filters).get("variant") or ([BASE] if BASE in present else present[:1])
        return tuple(self.swap[1] if name == self.swap[0] else name for name in meant)

    def _rows(self, reference: Reference) -> pd.DataFrame:
        rows, filters = self.tables[reference.table], dict(reference.filters)
        for column in (reference.column, *filters):
            if column not in rows:
                raise StudyError(f"{reference.table} has no column '{column}'{suggest(column, rows.columns)}")
        filters["variant"] = self.variants(reference)
        for column, wanted in filters.items():
            present = rows[column]
            rows = rows[_matches(present, wanted)]
            if rows.empty and reference.aggregate != "count":
                hint = suggest(wanted[0], map(str, present.unique()))
                raise NoSuchRow(f"no row of {reference.table} has {column}={'|'.join(wanted)}{hint}")
        if len(rows) > 1 and not reference.aggregate:
            differing = [name for name in rows if rows[name].nunique() > 1 and name != reference.column][:3]
            raise StudyError(f"{reference.text} matches {len(rows)} rows; add a condition on {' or '.join(differing)}")
        return rows

    def _read(self, reference: Reference) -> Estimate:
        rows, column = self._rows(reference), reference.column
        if reference.aggregate == "count":
            return Estimate(len(rows))
        try:
            values = rows[column].to_numpy(float)
        except ValueError:
            raise StudyError(f"{reference.table}.{column} is text; use it in a condition, with .count") from None
        weights = np.full(len(rows), 1 / len(rows) if reference.aggregate == "mean" else 1.0)
        if reference.aggregate in ("min", "max"):
            chosen = int(np.argmin(values) if reference.aggregate == "min" else np.argmax(values))
            rows, values, weights = rows.iloc[[chosen]], values[[chosen]], weights[:1]
        numerical, sampling = (
            float(weights @ rows[name].fillna(0).to_numpy(float)) if name in rows else 0.0
            for name in (f"{column}_error", f"{column}_interval")
        )
        shifts: dict[str, float] = {}
        if self.rounding is not None:
            cells = self.rounding[(self.rounding["table"] == reference.table) & (self.rounding["column"] == column)]
            weighted = cells["change"] * cells["row"].map(pd.Series(weights, rows.index))
            shifts = weighted.groupby(cells["input"]).sum().to_dict()
        return Estimate(float(weights @ values), numerical, sampling, shifts)


def _matches(cells: pd.Series, wanted: tuple[str, ...]) -> pd.Series:
    if pd.api.types.is_bool_dtype(cells):
        return cells.isin([text.lower() in ("true", "yes") for text in wanted])
    if pd.api.types.is_numeric_dtype(cells):
        return cells.isin([n for n in pd.to_numeric(list(wanted), errors="coerce") if not math.isnan(n)])
    return cells.isin(wanted)
