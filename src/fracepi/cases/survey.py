"""A first look at a file: its columns, and the options that would probably read it."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fracepi.cases import headings
from fracepi.cases.grid import Grid
from fracepi.cases.header import Header, find_header, is_dated, split_heading
from fracepi.cases.numerals import is_empty, is_figure
from fracepi.cases.options import ACROSS_HEADER, CaseOptions
from fracepi.cases.stamps import from_buddhist, is_year, read_stamp
from fracepi.cases.words import mentions, names_total, unit_of
from fracepi.errors import CaseFileError

_SAMPLE = 100
_CASES = "cases casos cas kasus"
_NOT_PLAIN_COUNTS = "rate incidence est estimated severe deaths death min max per previous"


@dataclass(frozen=True)
class Column:
    name: str
    holds: str  # times, years, numbers, labels or nothing
    distinct: int
    examples: list[str]


@dataclass(frozen=True)
class Survey:
    columns: list[Column]
    proposal: dict[str, Any]  # arguments of `read_cases`; without `time` if no column looks like one

    def table(self) -> pd.DataFrame:
        lines = [(c.name, c.holds, c.distinct, ", ".join(text[:25] for text in c.examples)) for c in self.columns]
        return pd.DataFrame(lines, columns=["column", "holds", "distinct", "such as"])


def survey(grids: list[Grid], options: CaseOptions) -> Survey:
    """Describe the largest table. `options` may say how to find the header; its `time` is not used."""
    if not grids:
        raise CaseFileError("the workbook has no visible sheet; set sheet=")
    grid = max(grids, key=lambda grid: np.count_nonzero(grid.codes))
    proposal: dict[str, Any] = {}
    if len({one.member for one in grids}) > 1:
        proposal["member"] = grid.member
    if sum(one.member == grid.member for one in grids) > 1:
        proposal["sheet"] = grid.sheet
    header = find_header(grid, options)
    across = _header_of_periods(grid, header, options)
    columns = _describe(grid, across or header)
    if across:
        return Survey(columns, proposal | {"time": ACROSS_HEADER} | _measure(across, options))
    if time := _time(columns):
        proposal["time"] = time if len(time) > 1 else time[0]
        proposal |= _value([column for column in columns if column.name not in time], time)
    return Survey(columns, proposal)


def _header_of_periods(grid: Grid, of_names: Header, options: CaseOptions) -> Header | None:
    try:
        header = find_header(grid, options.model_copy(update={"time": ACROSS_HEADER}))
    except CaseFileError:
        return None
    dated = sum(is_dated(cell, options) or bool(split_heading(cell, options)) for cell in header.cells)
    lies_in_the_data = header.main > of_names.main and sum(map(bool, of_names.cells)) >= dated
    return header if dated > 1 and not lies_in_the_data else None


def _measure(header: Header, options: CaseOptions) -> dict[str, Any]:
    measures = [pair[1] for cell in header.cells if (pair := split_heading(cell, options))]
    measures += [parts[-1] for parts in header.parts if len(parts) > 1 and not is_dated(parts[-1], options)]
    cases = [name for name, times in Counter(measures).items() if times > 1 and mentions(name, _CASES)]
    return {"value": cases[0]} if cases else {}


def _describe(grid: Grid, header: Header) -> list[Column]:
    body = grid.codes[header.rows.stop :]
    body = body[np.count_nonzero(body, axis=1) >= min(2, body.shape[1])]  # without notes
    columns = []
    for column in (column for column, parts in enumerate(header.parts) if parts):
        codes = pd.unique(body[:, column])
        texts = [text for text in grid.texts[codes[:_SAMPLE]] if not is_empty(text) and not names_total(text)]
        name = header.name(column)
        columns.append(Column(name, _holds(name, texts), int(np.count_nonzero(codes)), texts[:3]))
    return columns


def _holds(name: str, texts: list[str]) -> str:
    def kind(text: str) -> str:
        stamp = read_stamp(from_buddhist(text) if unit else text, unit)
        if stamp and stamp.kind == "number" and is_year(stamp.parts[0]) and not headings.names_counts(name):
            return "years"
        if stamp and stamp.kind != "number" and (unit or not is_figure(text)):
            return "times"
        return "numbers" if is_figure(text) else "labels"

    unit = unit_of(name)
    kinds = Counter(map(kind, texts))
    if kinds["numbers"]:  # counts may pass through the range of years
        kinds["numbers"] += kinds.pop("years", 0)
    return max(kinds, key=kinds.__getitem__, default="nothing")


def _time(columns: list[Column]) -> list[str]:
    def is_whole(column: Column) -> bool:
        stamp = read_stamp(column.examples[0], unit_of(column.name))
        return not (stamp and stamp.kind.endswith((" name", " number")))

    def merit(column: Column) -> tuple[bool, ...]:
        return (
            not mentions(column.name, "birth dob nacimiento nascimento nasc updated"),
            column.distinct > 1,
            mentions(column.name, "onset sintomas") or headings.names_start(column.name),
            not headings.names_end(column.name),
        )

    times = [column for column in columns if column.holds == "times"]
    years = [column.name for column in columns if column.holds == "years"]
    years.sort(key=lambda name: unit_of(name) != "year")
    by_unit: dict[str | None, str] = {}
    for column in columns:
        is_measure = headings.names_counts(column.name) or headings.names_age(column.name)
        if column.holds in ("numbers", "times") and not is_measure:
            by_unit.setdefault(unit_of(column.name), column.name)
    whole = max(filter(is_whole, times), key=merit, default=None)
    if whole and (all(merit(whole)[:2]) or not years):
        return [whole.name]
    if years and "month" in by_unit and "day" in by_unit:
        return [years[0], by_unit["month"], by_unit["day"]]
    parts = [by_unit[unit] for unit in ("week", "month", "quarter", "half-year") if unit in by_unit]
    parts += [column.name for column in times if not is_whole(column)]
    if years or parts:
        return years[:1] + parts[:1]
    return [c.name for c in columns if c.holds == "numbers" and mentions(c.name, "t time day days dia hari")][:1]


def _value(columns: list[Column], time: list[str]) -> dict[str, Any]:
    def merit(name: str) -> tuple[bool, ...]:
        is_plain = not mentions(name, _NOT_PLAIN_COUNTS) and not headings.names_cumulative(name)
        return is_plain, mentions(name, _CASES), headings.names_counts(name), not unit_of(name)

    names = [
        column.name
        for column in columns
        if column.holds == "numbers"
        and not headings.attribute_in(column.name)
        and not headings.names_numbering(column.name)
    ]
    every = time + [column.name for column in columns]
    of_patients = any(headings.names_patient(name) or headings.attribute_in(name) == "ages" for name in every)
    if not names or (of_patients and not any(map(headings.names_counts, names))):
        return {"count": True}
    return {"value": max(names, key=merit)}
