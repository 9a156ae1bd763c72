"""One form for every layout: rows of labels beside a block of number cells, each cell with a period."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fracepi.cases.account import Account
from fracepi.cases.axis import MAX_PERIODS
from fracepi.cases.grid import HEADER_ROWS, Grid
from fracepi.cases.header import Header, find_header, periods_across
from fracepi.cases.headings import names_age
from fracepi.cases.notation import Stamps, read_time, settle
from fracepi.cases.numerals import decimal_mark, is_figure, is_suppressed
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.series import Series, gives_amount, series_across, series_down
from fracepi.cases.stamps import BUDDHIST_YEARS, CLOCK, is_year
from fracepi.cases.words import starts_note, unit_of
from fracepi.errors import CaseFileError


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
    stamps: Stamps  # and as read
    periods: np.ndarray  # rows by series: indices into labels and stamps
    unit: str | None  # of time, as the headings name it
    account: Account
    options: CaseOptions

    @cached_property
    def cells(self) -> np.ndarray:
        return self.codes[:, [series.column for series in self.series]]

    @property
    def label_columns(self) -> list[int]:
        taken = {series.column for series in self.series + self.totals}.union(self.time_columns)
        return [column for column in range(self.codes.shape[1]) if column not in taken]

    def text(self, row: int | np.integer, column: int) -> str:
        return str(self.grid.texts[self.codes[row, column]])

    def texts(self, column: int, most: int | None = None) -> list[str]:
        """The distinct texts of a column."""
        return list(self.grid.texts[self.grid.distinct(self.codes[:, column])[:most]])

    def error(self, cause: str, row: int | np.integer) -> CaseFileError:
        return CaseFileError(cause, row=int(self.rows[row]))


def row_keys(codes: np.ndarray) -> np.ndarray:
    """A number for each distinct row, counted from 0 in order of first appearance."""
    keys, size = np.zeros(len(codes), np.int64), 1
    for column in codes.T:
        width = int(column.max(initial=0)) + 1
        if size * width >= 2**62:
            keys, distinct = pd.factorize(keys)
            size = len(distinct)
        keys, size = keys * width + column, size * width
    return pd.factorize(keys)[0]


def first_rows(keys: np.ndarray) -> np.ndarray:
    """Where each of the keys from `row_keys` first appears."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(keys), prepend=-1))


def read_table(grid: Grid, options: CaseOptions) -> Table:
    account = Account()
    header = find_header(grid, options)
    rows = _body_rows(grid, header, account)
    if periods_across(options):
        columns = series_across(header, options, account)
        time_columns = _year_column(grid, header, rows, columns, options)
    else:
        time_columns = [header.find(name) for name in as_list(options.time)]
        columns = series_down(grid, header, rows, time_columns, options, account)
    series = [one for one in columns if not one.is_total]
    numeric = [] if options.count else [one.column for one in columns]
    for column, top, after in grid.merged:
        if column not in numeric and column < grid.codes.shape[1] and top < len(grid.codes):
            grid.codes[top:after, column] = grid.codes[top, column]
    codes = grid.codes[rows]
    has_amount = np.asarray(grid.apply(gives_amount, codes[:, numeric]).any(axis=1))
    if options.fill_down:
        stated = has_amount | options.count | grid.apply(is_suppressed, codes[:, numeric]).any(axis=1)
        for column in map(header.find, as_list(options.fill_down)):
            _fill_down(codes[:, column], stated)
    if len(time_columns) > 1:
        # A year is often written once, beside its first month. A patient's year is never the last one's.
        for column in (column for column in time_columns if _holds_years(grid, header, column, codes)):
            _fill_down(codes[:, column], np.asarray(codes[:, time_columns].any(axis=1)) & (not options.count))

    units = _units(header, time_columns, series)
    labels, stamps, periods = _read_periods(grid, codes[:, time_columns], series, units, options)
    unit = next((unit for unit in units if unit not in (None, "year")), units[0])
    stamps = settle(stamps, labels, unit, options, account)
    is_dated = np.array([stamp is not None and stamp.kind != "year" for stamp in stamps], bool)[periods].any(axis=1)
    if options.count:
        is_data = _up_to_last(is_dated | _is_record(grid, header, rows, codes))
    elif time_columns:
        is_data = has_amount | is_dated
    else:
        filled = grid.apply(is_figure, codes[:, numeric]).any(axis=1)
        filled |= codes[:, numeric].all(axis=1) & (grid.lengths[rows] == grid.lengths[header.main])
        explains_a_mark = grid.apply(lambda text: is_figure(text) and not text[0].isalnum(), codes[:, 0])
        is_data = _up_to_last(has_amount | (filled & ~explains_a_mark))
    if not is_data.any():
        raise CaseFileError("there are no rows of data below the header", row=header.main + 1)
    if not is_data.all():
        account.leave_out("notes", "they hold no time and no number", rows[~is_data] + 1)
        rows, codes, periods = rows[is_data], codes[is_data], periods[is_data]
    totals = [one for one in columns if one.is_total]
    return Table(
        grid, header, rows + 1, codes, time_columns, series, totals, labels, stamps, periods, unit, account, options
    )


def _body_rows(grid: Grid, header: Header, account: Account) -> np.ndarray:
    """The indices of the rows below the header, but for blank ones, repeated headers and plain notes."""
    titles = np.flatnonzero(grid.codes[: header.rows.start].any(axis=1))
    account.leave_out("titles", "they lie above the header", titles + 1)
    start = header.rows.stop
    body = grid.codes[start:]
    repeats = (body == grid.codes[header.main]).all(axis=1)
    account.leave_out("headers", "they repeat the header", np.flatnonzero(repeats) + start + 1)
    # A comma in a note can leave a number in a cell of its own.
    notes = np.zeros(len(body), bool)
    notes[-HEADER_ROWS:] = grid.apply(starts_note, body[-HEADER_ROWS:, 0])
    account.leave_out("notes", "they start with 'Source:' or the like", np.flatnonzero(notes) + start + 1)
    return np.flatnonzero(body.any(axis=1) & ~repeats & ~notes) + start


def _up_to_last(rows: np.ndarray) -> np.ndarray:
    """All rows up to the last of these. What follows it is notes."""
    return np.logical_or.accumulate(rows[::-1])[::-1]


def _is_record(grid: Grid, header: Header, rows: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """The rows that are shaped like a patient's, whether or not they have a time."""
    filled = np.count_nonzero(codes, axis=1)
    is_whole = grid.lengths[rows] >= grid.lengths[header.main]
    is_record = (codes[:, 0] == 0) | ((filled > 1) & (is_whole | (2 * filled > codes.shape[1])))
    lone = is_whole & ~is_record  # a note is a sentence, and a lone cell of a record is not
    is_record[lone] = grid.apply(lambda text: " " not in text, codes[lone, 0])
    return is_record


def _fill_down(column: np.ndarray, where: np.ndarray) -> None:
    source = np.maximum.accumulate(np.where(column != 0, np.arange(len(column)), 0))
    column[where] = column[source][where]


def _holds_years(grid: Grid, header: Header, column: int, codes: np.ndarray) -> bool:
    unit = unit_of(header.name(column))
    if unit == "year":
        return not names_age(header.name(column))
    numbers = [int(text) for text in grid.texts[grid.distinct(codes[:, column])] if text.isdecimal() and len(text) < 20]
    are_years = all(map(is_year, numbers)) or all(number in BUDDHIST_YEARS for number in numbers)
    return bool(numbers) and unit in (None, "season") and are_years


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


def _units(header: Header, time_columns: list[int], series: list[Series]) -> list[str | None]:
    """The unit that each time column's name speaks of, then the one for each heading that is a period."""
    # A caption such as Week, over a row of bare numbers, says what they count.
    captions = [part for part in header.parts[series[0].column] if part not in series[0].period]
    depth = max(len(one.period) for one in series)
    return [unit_of(header.name(column)) for column in time_columns] + [unit_of(" ".join(captions))] * depth


def _read_periods(
    grid: Grid, time_codes: np.ndarray, series: list[Series], units: list[str | None], options: CaseOptions
) -> tuple[list[str], Stamps, np.ndarray]:
    """Read each distinct pairing of a row's time cells with a column's time headings."""
    texts = grid.texts
    if (options.count or options.per) and not options.date_format and time_codes.shape[1] == 1:
        distinct = grid.distinct(time_codes)
        recoded = np.zeros(len(texts), np.int32)
        recoded[distinct], texts = pd.factorize(np.array(list(map(_without_clock, texts[distinct])), object))
        time_codes = recoded[time_codes]
    keys = row_keys(time_codes)
    firsts = first_rows(keys)
    across = {period: place for place, period in enumerate(dict.fromkeys(one.period for one in series))}
    if len(firsts) * len(across) > MAX_PERIODS:
        raise CaseFileError(
            f"the file has over the limit of {MAX_PERIODS:,} distinct times; set per='day' if they have clock times"
        )
    down = [tuple(row) for row in texts[time_codes[firsts]]]
    decimal = options.decimal or decimal_mark({text for row in down for text in row}, grid.delimiter) or "."
    written = [in_row + in_header for in_row in down for in_header in across]
    labels = [" ".join(filter(None, parts)) for parts in written]
    stamps = [read_time(parts, units[: len(parts)], decimal, options) for parts in written]
    periods = keys[:, None] * len(across) + np.array([across[one.period] for one in series])
    return labels, stamps, periods.astype(np.int32)


def _without_clock(text: str) -> str:
    if text[13:14] == ":" and text[10] in " T":  # the usual forms, which need no search
        return text[:10]
    return CLOCK.sub("", text)
