"""Telling total and subtotal rows from the rest, and checking the rest against them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fracepi.cases.numerals import is_number
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.selection import holding
from fracepi.cases.table import Table, first_rows, row_keys
from fracepi.cases.words import indent, names_total
from fracepi.errors import CaseFileError

_MAX_SEARCHED_CELLS = 5_000_000


@dataclass(frozen=True)
class Totals:
    """The rows that state a sum of other rows."""

    worded: np.ndarray  # called Total or the like
    parents: np.ndarray  # followed by their parts, which are indented
    sections: np.ndarray  # for each row, a number shared with its outermost parent
    outermost: np.ndarray
    asked: np.ndarray  # read as data because `where` names them; not among the rows above

    @property
    def rows(self) -> np.ndarray:
        return self.worded | self.parents


def find_totals(table: Table, options: CaseOptions) -> Totals:
    size = len(table.rows)
    worded, parents, outermost, asked = np.zeros((4, size), bool)
    sections = np.zeros(size, np.int64)
    if options.subtotals == "none":
        return Totals(worded, parents, sections, outermost, asked)
    filters = {table.header.find(name): name for name in options.where or {}}
    groups = set(map(table.header.find, as_list(options.by)))
    is_digits = np.fromiter(map(str.isdigit, table.grid.texts), bool)
    for column in table.time_columns + table.label_columns:
        codes = table.codes[:, column]
        words = np.where(is_digits[codes], 0, codes)  # spares a look at each of a million serial numbers
        named = np.zeros(size, bool)
        if options.where and column in filters and column not in table.time_columns:
            named = holding(table, filters[column], options.where[filters[column]], must_occur=False)
        marked = table.grid.apply(names_total, words)
        if column in table.time_columns or _marks_rows(marked, codes):
            # A total that is asked for by name is data, unless it would be added to its own parts.
            is_data = marked & named & (column in groups or not (named & ~marked).any())
            asked |= is_data
            worded |= marked & ~is_data
        depths = table.grid.apply(indent, words, int)
        if depths.any():
            starts = np.append(True, codes[1:] != codes[:-1])
            run_depths = depths[starts]
            parents = np.append(run_depths[1:] > run_depths[:-1], False)[starts.cumsum() - 1]
            asked |= parents & named
            parents &= ~named
            outermost = parents & (depths == depths.min())
            sections = (starts & (depths == depths.min())).cumsum()
    naming = table.time_columns + table.label_columns
    unlabelled = not table.codes[-1, naming].any() and table.codes[0, naming].any()
    if size > 2 and unlabelled:
        worded[-1] = True  # a sum under the columns, without a label
    return Totals(worded, parents, sections, outermost, asked)


def _marks_rows(marked: np.ndarray, codes: np.ndarray) -> bool:
    """Whether total words set some rows apart, unlike a unit column with 'total cases' throughout."""
    return bool((~marked & (codes != 0)).any() or 2 * marked.sum() <= len(marked))


def _agree(stated: np.ndarray, summed: np.ndarray) -> np.ndarray:
    """Counts must agree exactly, and other numbers to within rounding. An unknown sum agrees with all."""
    rounded = (stated % 1 != 0) | (summed % 1 != 0)
    return ~(abs(stated - summed) > np.where(rounded, 5e-3, 1e-14) * abs(stated))


def _mismatch(table: Table, row: int, column: int, stated: float, summed: float) -> CaseFileError:
    return table.error(
        f"column '{table.header.name(column)}' states a total of {stated:.12g}, but its parts add up to "
        f"{summed:.12g}; leave out subtotal rows with exclude=, set subtotals='none' if this row is data, "
        "or set check_totals=False to use the parts as they are",
        row,
    )


def _sums(keys: np.ndarray, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """For each key, the column sums of the chosen rows; NaN where one of them is."""
    size = int(keys.max()) + 2
    return np.column_stack([np.bincount(keys[rows], column, size) for column in values[rows].T])


def check_rows(table: Table, totals: Totals, values: np.ndarray, parts: np.ndarray, used: np.ndarray) -> bool:
    """Check the stated totals that cover a used cell against the rows in `parts`. True if there was one."""
    scopes = [(np.flatnonzero(totals.outermost), [totals.sections], table.time_columns)]
    worded = np.flatnonzero(totals.worded)
    if len(worded):
        # A total covers the rows that share its other labels, and of those perhaps only the adjoining block.
        dimensions = _dimensions(table, np.flatnonzero(parts))
        shared = np.zeros((len(worded), len(dimensions)), np.int32)
        for place, column in enumerate(dimensions):
            codes = table.codes[worded, column]
            shared[:, place] = (codes != 0) & np.isin(codes, table.codes[parts, column])
        before = np.append(False, totals.worded[:-1])
        blocks = [
            np.zeros(len(parts), int),
            (before & ~totals.worded).cumsum(),
            (totals.worded & ~before).cumsum(),
        ]
        patterns = row_keys(shared)
        for pattern, first in enumerate(first_rows(patterns)):
            columns = [column for column, is_shared in zip(dimensions, shared[first], strict=True) if is_shared]
            scopes.append((worded[patterns == pattern], blocks, columns))
    checked = False
    for rows, blocks, columns in scopes:
        if not len(rows):
            continue
        keys = [row_keys(np.column_stack([block, table.codes[:, columns]])) for block in blocks]
        sums = [_sums(key, values, parts)[key[rows]] for key in keys]
        matters = _sums(keys[0], used, parts)[keys[0][rows]] > 0
        wrong = matters & ~np.any([_agree(values[rows], summed) for summed in sums], axis=0)
        if wrong.any():
            row, place = np.argwhere(wrong)[0]
            column = table.series[place].column
            raise _mismatch(table, rows[row], column, values[rows[row], place], sums[0][row, place])
        checked |= bool((matters & ~np.isnan(values[rows] + sums[0])).any())
    return checked


def _dimensions(table: Table, rows: np.ndarray) -> list[int]:
    """The columns that classify rows: times and words, but not other measurements or serial numbers."""
    sample = table.codes[pd.unique(rows)[:200]]
    return table.time_columns + [
        column
        for column in table.label_columns
        if table.grid.apply(lambda text: bool(text) and not is_number(text), sample[:, column]).any()
    ]


def check_columns(table: Table, values: np.ndarray, stated: np.ndarray, used: np.ndarray) -> None:
    """Check each total column against the periods that share its headings."""
    for total, numbers in zip(table.totals, stated.T, strict=True):
        dated = [set(total.period) <= set(series.period) for series in table.series]
        named = [series.name == total.name for series in table.series]
        covered = np.array(dated) & (np.array(named) | (not any(named)))
        # A total in the midst of the periods, such as a quarter's, may cover only those since the last one.
        since = max((other.column for other in table.totals if other.column < total.column), default=-1)
        adjoining = np.array([since < series.column < total.column for series in table.series])
        summed = values[:, covered].sum(axis=1)
        agrees = _agree(numbers, summed) | _agree(numbers, values[:, covered & adjoining].sum(axis=1))
        wrong = used[:, covered].any(axis=1) & ~agrees
        if wrong.any():
            row = int(wrong.argmax())
            raise _mismatch(table, row, total.column, numbers[row], summed[row])


def unmarked_subtotals(
    table: Table, values: np.ndarray, used: np.ndarray, targets: np.ndarray
) -> tuple[int, np.ndarray] | None:
    """A column, and the rows whose label in it adds up its neighbours in every cell of the result.

    `targets` holds, for each used cell, the cell of the result that it adds to.
    """
    rows = np.nonzero(used)[0]
    width = int(targets.max()) + 1
    for column in _dimensions(table, rows)[len(table.time_columns) :]:
        labels, codes = pd.factorize(table.codes[rows, column])
        if len(codes) < 3 or len(codes) * width > _MAX_SEARCHED_CELLS:
            continue
        sums = np.bincount(labels * width + targets, np.nan_to_num(values[used]), len(codes) * width)
        sums = np.maximum(sums.reshape(-1, width), 0)
        suspects = _sums_of_next(sums) | _sums_of_next(sums[::-1])[::-1]
        suspects |= (2 * sums == sums.sum(axis=0)).all(axis=1) & (sums.any(axis=1).sum() > 2)
        # Small counts, and counts in a single period, add up by chance.
        suspects &= ((sums > 0).sum(axis=1) > 1) & (np.log1p(sums).sum(axis=1) > np.log(10 * len(codes) ** 2))
        if suspects.any():
            return column, np.isin(table.codes[:, column], codes[suspects])
    return None


def _sums_of_next(sums: np.ndarray) -> np.ndarray:
    """The rows that equal the sum of the next two or more rows that are not all zero."""
    running = sums.cumsum(axis=0)
    weights = running.sum(axis=1)
    ends = np.searchsorted(weights, (weights + sums.sum(axis=1)) * (1 - 1e-12)).clip(max=len(sums) - 1)
    filled = sums.any(axis=1).cumsum()
    return np.isclose(running[ends] - running, sums, rtol=1e-9).all(axis=1) & (filled[ends] - filled > 1)
