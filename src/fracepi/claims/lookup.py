"""Evaluating a claim's expression, with all that limits its precision."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from fracepi.claims.references import Reference, parse_formula
from fracepi.errors import StudyError, suggest
from fracepi.study.fields import BASE
from fracepi.study.printed import read_printed

_STEP = 1e-4
"""Inputs move by this share of their uncertainty, and the effect is scaled back up: a first-order effect."""
_GIVEN = "printed "
_ROUNDING = "(rounding)"
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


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


class _Table:
    """Rows as dictionaries, indexed by the columns that are asked for. A frame's own filters are far slower."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.columns: list[str] = list(frame.columns)
        self.rows: list[dict[Any, Any]] = frame.to_dict("records")
        self.everything = set(range(len(self.rows)))
        self._indexes: dict[str, dict[Any, set[int]]] = {}
        self._matches: dict[tuple[str, tuple[str, ...]], set[int]] = {}

    def index(self, column: str) -> dict[Any, set[int]]:
        if column not in self._indexes:
            self._indexes[column] = {}
            for number, row in enumerate(self.rows):
                self._indexes[column].setdefault(row[column], set()).add(number)
        return self._indexes[column]

    def matching(self, column: str, wanted: tuple[str, ...]) -> set[int]:
        if (column, wanted) not in self._matches:
            found = (self.index(column).get(cell, ()) for text in wanted for cell in _readings(text))
            self._matches[column, wanted] = set().union(*found)
        return self._matches[column, wanted]


def _readings(text: str) -> list[Any]:
    """The cells that a condition's text can stand for."""
    if text.lower() in _TRUTHS:
        return [text, _TRUTHS[text.lower()]]
    try:
        return [text, float(text)]
    except ValueError:
        return [text]


@dataclass(frozen=True)
class Lookup:
    tables: Mapping[str, pd.DataFrame]
    rounding: pd.DataFrame | None = None
    swap: Mapping[str, str] = field(default_factory=dict)
    """Variants to read in place of those that are meant."""
    prefix: str = ""
    case: Mapping[str, str] = field(default_factory=dict)
    """A table that has a namesake with the `prefix` is read there, in the rows of this case."""
    _indexed: dict[str, _Table] = field(default_factory=dict, repr=False)

    def swapped(self, variant: str, instead: str) -> "Lookup":
        return replace(self, swap={**self.swap, variant: instead})

    def within(self, prefix: str, **case: object) -> "Lookup":
        """One draw of a range, or one undone departure."""
        return replace(self, prefix=prefix, case={column: str(value) for column, value in case.items()})

    def _table(self, name: str) -> _Table:
        if name not in self._indexed:
            self._indexed[name] = _Table(self.tables[name])
        return self._indexed[name]

    def value(self, text: str, given: Mapping[str, str]) -> float:
        formula = parse_formula(text)
        results = {name: self._read(reference).value for name, reference in formula.references.items()}
        return formula.value(results | {name: read_printed(printed).value for name, printed in given.items()})

    def estimate(self, text: str, given: Mapping[str, str]) -> Estimate:
        formula = parse_formula(text)
        inputs = {name: self._read(reference) for name, reference in formula.references.items()}
        for name, printed in given.items():
            value, half_unit = read_printed(printed)
            inputs[name] = Estimate(value, shifts={_GIVEN + name: half_unit})
        centre = {name: entry.value for name, entry in inputs.items()}
        value = formula.value(centre)

        def effect(moves: Mapping[str, float]) -> float:
            if not any(moves.values()):
                return 0.0
            ahead, behind = ({k: x + sign * _STEP * moves.get(k, 0) for k, x in centre.items()} for sign in (1, -1))
            return (formula.value(ahead) - formula.value(behind)) / (2 * _STEP)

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

    def has(self, table: str, variant: str) -> bool:
        return bool(self._table(table).matching("variant", (variant,)))

    def variants(self, reference: Reference) -> tuple[str, ...]:
        table = self._table(reference.table)
        present = list(table.index("variant")) if table.rows else []
        meant = dict(reference.filters).get("variant") or ([BASE] if BASE in present else present[:1])
        return tuple(self.swap.get(name, name) for name in meant)

    def _rows(self, reference: Reference) -> list[dict[str, Any]]:
        name, filters = reference.table, {**dict(reference.filters), "variant": self.variants(reference)}
        if self.prefix and self.prefix + name in self.tables:
            name = self.prefix + name
            filters = {column: (value,) for column, value in self.case.items()} | filters
        table = self._table(name)
        if not table.rows and reference.aggregate == "count":
            return []
        for column in (reference.column, *filters):
            if column not in table.columns:
                kind = NoSuchRow if name != reference.table or not table.rows else StudyError
                raise kind(f"{name} has no column '{column}'{suggest(column, table.columns)}")
        numbers = table.everything
        for column, wanted in filters.items():
            present, numbers = numbers, numbers & table.matching(column, wanted)
            if not numbers and reference.aggregate != "count":
                hint = suggest(wanted[0], sorted({str(table.rows[number][column]) for number in present}))
                raise NoSuchRow(f"no row of {name} has {column}={'|'.join(wanted)}{hint}")
        rows = [table.rows[number] for number in sorted(numbers)]
        if len(rows) > 1 and not reference.aggregate:
            differing = [c for c in table.columns if c != reference.column and len({str(row[c]) for row in rows}) > 1]
            hint = " or ".join(differing[:3])
            raise StudyError(f"{reference.text} matches {len(rows)} rows; add a condition on {hint}")
        return rows

    def _read(self, reference: Reference) -> Estimate:
        rows, column = self._rows(reference), reference.column
        if reference.aggregate == "count":
            return Estimate(len(rows))
        try:
            values = [float(row[column]) for row in rows]
        except ValueError:
            raise StudyError(f"{reference.table}.{column} is text; use it in a condition, with .count") from None
        if reference.aggregate in ("min", "max"):
            chosen = int(np.argmin(values) if reference.aggregate == "min" else np.argmax(values))
            rows, values = [rows[chosen]], [values[chosen]]
        weight = 1 / len(rows) if reference.aggregate == "mean" else 1.0
        numerical, sampling = (
            weight * sum(error for row in rows if not math.isnan(error := row.get(name, 0.0)))
            for name in (f"{column}_error", f"{column}_interval")
        )
        shifts: dict[str, float] = {}
        for cell in self._rounded(reference.table, column, rows):
            shifts[cell["input"]] = shifts.get(cell["input"], 0.0) + weight * cell["change"]
        return Estimate(weight * sum(values), numerical, sampling, shifts)

    def _rounded(self, table: str, column: str, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """The rows of `rounding` for some cells. Each names its row by the values of the table's key columns."""
        if self.rounding is None or self.rounding.empty or self.prefix:
            return []
        if _ROUNDING not in self._indexed:
            self._indexed[_ROUNDING] = _Table(self.rounding)
        rounding = self._indexed[_ROUNDING]
        numbers = rounding.index("table").get(table, set()) & rounding.index("column").get(column, set())
        cells = (rounding.rows[number] for number in sorted(numbers))
        return [cell for cell in cells if any(_key(cell["key"]).items() <= row.items() for row in rows)]


_key = lru_cache(maxsize=4096)(json.loads)
