"""One form for every layout: rows of labels beside a block of number cells, each cell with a period."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fracepi.cases.axis import MAX_PERIODS
from fracepi.cases.grid import HEADER_ROWS, Grid
from fracepi.cases.header import Header, find_header, periods_across
from fracepi.cases.numerals import decimal_mark, is_empty, is_number
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.stamps import Stamp, is_year, join_stamps, read_stamp
from fracepi.cases.words import fold, names_total, starts_note, unit_of
from fracepi.errors import CaseFileError, suggest


@dataclass(frozen=True)
class Series:
    """A column of numbers."""

    column: int
    name: str  # of the result's column that it adds to
    period: tuple[str, ...] = ()  # the headings that say when
    is_total: bool = False


@dataclass
class Table:
    grid: Grid
    header: Header
    rows: np.ndarray  # row numbers in the file, from 1
    codes: np.ndarray
    time_columns: list[int]
    series: list[Series]
    totals: list[Series]  # columns that state a sum of other columns
    labels: list[str]  # the distinct periods as written
    stamps: list[Stamp | None]  # and as read
    periods: np.ndarray  # rows by series: indices into labels and stamps

    @property
    def cells(self) -> np.ndarray:
        return self.codes[:, [series.column for series in self.series]]

    @property
    def label_columns(self) -> list[int]:
        taken = {series.column for series in self.series + self.totals}.union(self.time_columns)
        return [column for column in range(self.codes.shape[1]) if column not in taken]

    def text(self, row: int, column: int) -> str:
        return str(self.grid.texts[self.codes[row, column]])

    def error(self, cause: str, row: int | np.integer) -> CaseFileError:
        return CaseFileError(cause, row=int(self.rows[row]))


def row_keys(codes: np.ndarray) -> np.ndarray:
    """A number for each distinct row, counted from 0 in order of first appearance."""
    keys = np.zeros(len(codes), np.int64)
    for column in codes.T:
        keys = pd.factorize(keys * (int(column.max(initial=0)) + 1) + column)[0]
    return keys


def first_rows(keys: np.ndarray) -> np.ndarray:
    return np.flatnonzero(~pd.Index(keys).duplicated())


def read_table(grid: Grid, options: CaseOptions) -> Table:
    header = find_header(grid, options)
    body = grid.codes[header.rows.stop :]
    kept = body.any(axis=1) & (body != grid.codes[header.main]).any(axis=1)
    # A comma in a note can leave a number in a cell of its own.
    kept[-HEADER_ROWS:] &= ~grid.apply(starts_note, body[-HEADER_ROWS:, 0])
    rows = np.flatnonzero(kept) + header.rows.stop
    if periods_across(options):
        columns = _series_across(header, options)
        time_columns = _year_column(grid, header, rows, columns, options)
    else:
        time_columns = [header.find(name) for name in as_list(options.time)]
        columns = _series_down(grid, header, rows, time_columns, options)
    series = [one for one in columns if not one.is_total]
    numeric = [one.column for one in columns]
    for column, top, after in grid.merged:
        if column not in numeric and column < grid.codes.shape[1] and top < len(grid.codes):
            grid.codes[top:after, column] = grid.codes[top, column]
    codes = grid.codes[rows]
    has_number = np.asarray(grid.apply(is_number, codes[:, numeric]).any(axis=1))
    for column in map(header.find, as_list(options.fill_down)):
        _fill_down(codes[:, column], has_number)
    if len(time_columns) > 1:
        # A year is often written once, beside its first month.
        for column in (column for column in time_columns if _holds_years(grid, header, column, codes)):
            dated = np.asarray(codes[:, time_columns].any(axis=1))
            _fill_down(codes[:, column], dated)

    labels, stamps, periods = _read_periods(grid, header, codes[:, time_columns], time_columns, series, options)
    if time_columns:
        is_data = has_number | np.array([stamp is not None for stamp in stamps], bool)[periods].any(axis=1)
    else:
        filled = has_number | grid.apply(lambda text: bool(text) and is_empty(text), codes[:, numeric]).any(1)
        filled |= codes[:, numeric].all(axis=1) & (grid.lengths[rows] == grid.lengths[header.main])
        is_data = np.logical_or.accumulate(filled[::-1])[::-1]  # what follows the last such row is notes
    if not is_data.any():
        raise CaseFileError("there are no rows of data below the header", row=header.main + 1)
    if not is_data.all():
        rows, codes, periods = rows[is_data], codes[is_data], periods[is_data]
    totals = [one for one in columns if one.is_total]
    return Table(grid, header, rows + 1, codes, time_columns, series, totals, labels, stamps, periods)


def _fill_down(column: np.ndarray, where: np.ndarray) -> None:
    source = np.maximum.accumulate(np.where(column != 0, np.arange(len(column)), 0))
    column[where] = column[source][where]


def _holds_years(grid: Grid, header: Header, column: int, codes: np.ndarray) -> bool:
    if unit_of(header.name(column)) == "year":
        return True
    numbers = [text for text in grid.texts[pd.unique(codes[:, column])] if text.isdecimal()]
    return bool(numbers) and not unit_of(header.name(column)) and all(is_year(float(n)) for n in numbers)


def _series_down(
    grid: Grid, header: Header, rows: np.ndarray, time_columns: list[int], options: CaseOptions
) -> list[Series]:
    if options.value is not None:
        return [Series(header.find(name), name) for name in dict.fromkeys(as_list(options.value))]
    named = [*as_list(options.by), *(options.where or {}), *(options.exclude or {})]
    taken = {*time_columns, *map(header.find, named)}
    numeric = [
        column
        for column, parts in enumerate(header.parts)
        if parts and column not in taken and grid.apply(is_number, grid.codes[rows[:1000], column]).any()
    ]
    if len(numeric) != 1:
        choices = ", ".join(map(header.name, numeric[:20])) or "none holds numbers"
        raise CaseFileError(f"set value= to the column to read ({choices})", row=header.main + 1)
    return [Series(numeric[0], header.name(numeric[0]))]


def _series_across(header: Header, options: CaseOptions) -> list[Series]:
    """Headings that are not periods, such as Cases and Deaths under each year, name the result's columns."""
    found = []
    for column, parts in enumerate(header.parts):
        period = tuple(part for part in parts if read_stamp(part, None, ".", options.date_format))
        found.append((column, period, [part for part in parts if part not in period]))
    dated = [set(words) for _, period, words in found if period]
    if not dated:
        raise CaseFileError("this row holds no periods; set header= or date_format=", row=header.main + 1)
    for _, period, words in found[[bool(period) for _, period, _ in found].index(True) :]:
        if not period and words and words[-1][0].isdigit():
            cause = f"'{words[-1]}' is not a period like the others; correct it, or set date_format="
            raise CaseFileError(cause, row=header.main + 1)
    caption = set.intersection(*dated)
    values = as_list(options.value)
    series = []
    for column, period, words in found:
        own = [word for word in words if word not in caption]
        is_total = any(map(names_total, own)) and not any(fold(v) in map(fold, own) for v in values)
        name = " ".join(word for word in own if not (is_total and names_total(word)))
        if period or is_total:
            series.append(Series(column, name, period, is_total))
    names = list(dict.fromkeys(one.name for one in series if not one.is_total))
    if not names or (len(names) == 1 and len(values) > 1):
        raise CaseFileError("the header has one column per period, so value= takes one name")
    if len(names) == 1:
        return [Series(s.column, (values or ["cases"])[0], s.period, s.is_total) for s in series]
    if not values:
        return series
    for value in values:
        if fold(value) not in map(fold, names):
            raise CaseFileError(f"no period has a column '{value}'{suggest(value, names)}", row=header.main + 1)
    return [Series(s.column, v, s.period, s.is_total) for v in values for s in series if fold(s.name) == fold(v)]


def _year_column(grid: Grid, header: Header, rows: np.ndarray, series: list[Series], options: CaseOptions) -> list[int]:
    """The column that dates the months or weeks of the header, unless the years are wanted as groups."""
    for one in series:
        if not one.is_total and (len(one.period) > 1 or re.search(r"\d{4}|\d\W\d|[^\W\d]-\d\d", one.period[0])):
            return []
    taken = {one.column for one in series}.union(map(header.find, as_list(options.by)))
    codes = grid.codes[rows]
    free = [column for column in range(codes.shape[1]) if column not in taken]
    free.sort(key=lambda column: unit_of(header.name(column)) != "year")
    return [column for column in free if _holds_years(grid, header, column, codes)][:1]


def _read_periods(
    grid: Grid,
    header: Header,
    time_codes: np.ndarray,
    time_columns: list[int],
    series: list[Series],
    options: CaseOptions,
) -> tuple[list[str], list[Stamp | None], np.ndarray]:
    """Read each distinct pairing of a row's time cells with a column's time headings."""
    keys = row_keys(time_codes)
    down = [tuple(texts) for texts in grid.texts[time_codes[first_rows(keys)]]]
    across = {period: place for place, period in enumerate(dict.fromkeys(one.period for one in series))}
    if len(down) * len(across) > MAX_PERIODS:
        raise CaseFileError(f"the file has over the limit of {MAX_PERIODS:,} distinct times")
    units = [unit_of(header.name(column)) for column in time_columns]
    decimal = options.decimal or decimal_mark({text for texts in down for text in texts}, grid.delimiter) or "."
    # A caption such as Week, over a row of bare numbers, says what they count.
    captions = [part for part in header.parts[series[0].column] if part not in series[0].period]
    caption_unit = unit_of(" ".join(captions))
    labels, stamps = [], []
    for texts in (in_row + in_header for in_row in down for in_header in across):
        labels.append(" ".join(filter(None, texts)))
        if options.date_format:
            stamps.append(read_stamp(labels[-1], None, decimal, options.date_format))
        else:
            hints = units + [caption_unit] * (len(texts) - len(units))
            read = [read_stamp(text, unit, decimal) for text, unit in zip(texts, hints, strict=True)]
            stamps.append(join_stamps(read, hints))
    periods = keys[:, None] * len(across) + np.array([across[one.period] for one in series])
    return labels, stamps, periods.astype(np.int32)
