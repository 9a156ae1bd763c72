"""The part that each column of labels plays: whom a row counts, or how long its period is."""

import re
from dataclasses import dataclass

import numpy as np

from fracepi.cases.headings import names_age, names_code, names_end, names_population, names_start
from fracepi.cases.notation import read_time
from fracepi.cases.numerals import is_empty, is_figure
from fracepi.cases.options import CaseOptions
from fracepi.cases.stamps import Stamp
from fracepi.cases.table import Table, row_keys
from fracepi.cases.words import RESOLUTIONS, UNITS, mentions, words_of

_SAMPLE = 200
_LETTERS = {"D": "day", "W": "week", "M": "month", "Q": "quarter", "Y": "year", "A": "year"}
_RESOLUTION = "res resolution freq frequency periodicity granularity interval period time temporal"
_DATES = ("date", "day and month", "days", "month", "month or week")


@dataclass(frozen=True)
class Roles:
    dimensions: list[int]  # they classify the rows, unlike other measurements and serial numbers
    start: int | None = None  # of each row's period
    end: int | None = None
    resolution: int | None = None  # it says Year, Month or the like

    @property
    def spans(self) -> list[int]:
        return [column for column in (self.resolution, self.end, self.start) if column is not None]


def find_roles(table: Table, options: CaseOptions) -> Roles:
    if options.count:
        return Roles([])
    start = end = resolution = None
    if not any(series.period for series in table.series):
        start, end = _date_columns(table)
        resolution = next((column for column in table.label_columns if _names_resolutions(table, column)), None)
    others = [column for column in table.label_columns if column not in (start, end, resolution)]
    worded = [column for column in others if any(text and not is_figure(text) for text in table.texts(column, _SAMPLE))]
    times = table.time_columns + [column for column in (start, end, resolution) if column is not None]
    coded = _coded_columns(table, [column for column in others if column not in worded], times, worded)
    return Roles(sorted(worded + coded), start, end, resolution)


def resolution_in(label: str) -> str | None:
    """The length of period that a label such as Monthly, 'epi week' or M names."""
    if len(label) == 1:
        return _LETTERS.get(label.upper())
    units = {UNITS.get(word) for word in words_of(label)} - {None}
    return units.pop() if len(units) == 1 and units <= set(RESOLUTIONS) and not re.search(r"\d", label) else None


def _names_resolutions(table: Table, column: int) -> bool:
    heading = table.header.name(column)
    labels = [text for text in table.texts(column, 20) if not is_empty(text)]
    resolutions = set(map(resolution_in, labels))
    if not labels or None in resolutions or names_age(heading):
        return False
    if max(map(len, labels)) <= 3:  # M is also a sex, and MO a state
        return mentions(heading, _RESOLUTION)
    return len(resolutions) > 1 or len(words_of(labels[0])) == 1  # 'Annual report' on every row is only a source


def read_date(text: str, options: CaseOptions) -> Stamp | None:
    stamp = read_time([text], ["date"], ".", options)
    if stamp is None or stamp.kind not in _DATES:
        return None
    return stamp._replace(kind="month") if stamp.kind == "month or week" else stamp


def holds_dates(table: Table, column: int) -> bool:
    texts = [text for text in table.texts(column, 20) if not is_empty(text)]
    return 2 * sum(read_date(text, table.options) is not None for text in texts) > len(texts)


def _date_columns(table: Table) -> tuple[int | None, int | None]:
    """The columns of the first and last day of each row's period, if there are both."""
    columns = table.time_columns + table.label_columns
    starts = [column for column in columns if names_start(table.header.name(column))] + table.time_columns
    ends = [column for column in columns if names_end(table.header.name(column))]
    end = next((column for column in ends if holds_dates(table, column)), None)
    start = None if end is None else next((c for c in starts if c != end and holds_dates(table, c)), None)
    return (None, None) if start is None else (start, end)


def _coded_columns(table: Table, numeric: list[int], times: list[int], worded: list[int]) -> list[int]:
    """The columns of numbers that are labels: they tell rows apart, and recur from period to period."""

    def distinct(columns: list[int]) -> int:
        return int(row_keys(table.codes[:, columns]).max()) + 1

    def is_named(column: int) -> bool:
        return names_population(table.header.name(column)) or names_code(table.header.name(column))

    size, periods = len(table.rows), distinct(times)
    sizes = {column: len(table.grid.distinct(table.codes[:, column])) for column in numeric}
    candidates = [column for column in numeric if sizes[column] > 1 and (periods == 1 or 2 * sizes[column] <= size)]
    coded: list[int] = []
    told_apart = distinct(times + worded) if candidates else size
    for column in sorted(candidates, key=lambda column: (not is_named(column), sizes[column])):
        if told_apart == size:
            break
        with_it = distinct(times + worded + coded + [column])
        recurs = 2 * size >= distinct([*worded, *coded, column]) * (periods + 1)
        if with_it > told_apart and (is_named(column) or recurs):
            coded, told_apart = [*coded, column], with_it
    return coded


def determines(codes: np.ndarray, other: np.ndarray) -> bool:
    """Whether rows that share a label in one column always share theirs in the other."""
    return not len(codes) or row_keys(np.column_stack([codes, other])).max() == row_keys(codes[:, None]).max()
