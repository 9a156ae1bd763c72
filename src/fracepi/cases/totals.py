"""Telling total and subtotal rows from the rest, and checking the rest against them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fracepi.cases.axis import SCALES
from fracepi.cases.columns import Roles, determines
from fracepi.cases.headings import names_definition, names_place, names_provenance
from fracepi.cases.notation import usual_scale
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.selection import advise_where, holding
from fracepi.cases.table import Table, first_rows, row_keys
from fracepi.cases.words import indent, names_total
from fracepi.errors import CaseFileError

Marks = dict[int, np.ndarray]  # by column, the rows that it calls Total or the like


@dataclass(frozen=True)
class Totals:
    """The rows that state a sum of other rows."""

    worded: np.ndarray  # called Total or the like
    parents: np.ndarray  # followed by their parts, which are indented
    sections: np.ndarray  # for each row, a number shared with its outermost parent
    outermost: np.ndarray
    asked: np.ndarray  # read as data because `where` chooses them without their parts; not among the rows above
    checked: np.ndarray  # False for a Total beside the case definition that `where` chooses, which is no sum

    @property
    def rows(self) -> np.ndarray:
        return self.worded | self.parents


def find_totals(table: Table, roles: Roles, wanted: np.ndarray, values: np.ndarray, options: CaseOptions) -> Totals:
    size = len(table.rows)
    worded, parents, outermost, asked = np.zeros((4, size), bool)
    sections, checked = np.zeros(size, np.int64), np.ones(size, bool)
    if options.subtotals == "none":
        return Totals(worded, parents, sections, outermost, asked, checked)
    if options.count:  # a patient's record is no total, whatever its labels say
        scale = usual_scale([stamp for stamp in table.stamps if stamp])
        is_dated = np.array([bool(s and SCALES.get(s.kind, scale) == scale) for s in table.stamps])[table.periods[:, 0]]
        worded[~is_dated] = table.grid.apply(names_total, table.codes[~is_dated]).any(axis=1)
        return Totals(worded, parents, sections, outermost, asked, checked)

    filters = {table.header.find(name): name for name in options.where or {}}
    groups = set(map(table.header.find, as_list(options.by)))
    marks: Marks = {}
    chosen: list[tuple[np.ndarray, np.ndarray]] = []
    is_digits = np.fromiter(map(str.isdigit, table.grid.texts), bool)
    for column in table.time_columns + [column for column in table.label_columns if column != roles.resolution]:
        codes = table.codes[:, column]
        words = np.where(is_digits[codes], 0, codes)  # spares a look at each of a million serial numbers
        named = np.zeros(size, bool)
        if options.where and column in filters and column not in table.time_columns:
            named = holding(table, filters[column], options.where[filters[column]], must_occur=False)
        marked = table.grid.apply(names_total, words)
        if marked.any() and (column in table.time_columns or _marks_rows(marked, codes)):
            # A total that is asked for by name is data, unless it would be added to its own parts.
            is_data = marked & named & (column in groups or not (named & ~marked).any())
            chosen.append((marked, is_data))
            marks[column] = marked
            checked &= ~(marked & (column in filters and names_definition(table.header.name(column))))
        depths = table.grid.apply(indent, words, int)
        if depths.any():
            starts = np.append(True, codes[1:] != codes[:-1])
            run_depths = depths[starts]
            parents = np.append(run_depths[1:] > run_depths[:-1], False)[starts.cumsum() - 1]
            asked |= parents & named
            parents &= ~named
            outermost = parents & (depths == depths.min())
            sections = (starts & (depths == depths.min())).cumsum()

    if marks:
        sums = _summing(table, roles, marks, np.ones(size, bool), values, options)
        # A second column that marks the same rows only repeats the first.
        unasked = {
            column: marked & ~np.any([is_data for same, is_data in chosen if (same == marked).all()], axis=0)
            for column, marked in marks.items()
        }
        worded = sums & (~wanted | _summing(table, roles, unasked, wanted, values, options))
        asked |= sums & ~worded
        is_data = np.any(list(marks.values()), axis=0) & wanted & ~worded
        table.account.note("totals", "read as data, since none of their parts is read", table.rows[is_data])
    naming = table.time_columns + table.label_columns
    unlabelled = not table.codes[-1, naming].any() and table.codes[0, naming].any()
    if size > 2 and unlabelled:
        worded[-1] = True  # a sum under the columns, without a label
    return Totals(worded, parents, sections, outermost, asked, checked)


def _classifying(table: Table, roles: Roles) -> list[int]:
    spans = [column for column in roles.spans if column not in table.time_columns]
    return table.time_columns + spans + roles.dimensions


def _summing(
    table: Table, roles: Roles, marks: Marks, among: np.ndarray, values: np.ndarray, options: CaseOptions
) -> np.ndarray:
    """The marked rows that have parts among these rows. The others sum nothing, and so are data."""
    marked = np.column_stack(list(marks.values()))
    sums = marked.any(axis=1) & among
    data = ~sums & among
    stamps = pd.factorize(pd.Series(table.stamps, dtype=object))[0][table.periods[:, 0]]  # -1 where there is none
    is_year = np.array([bool(stamp and stamp.kind == "year") for stamp in table.stamps])[table.periods[:, 0]]
    patterns = row_keys(marked)
    for first in sorted(first_rows(patterns), key=lambda first: marked[first].sum()):
        columns = [column for column, is_marked in zip(marks, marked[first], strict=True) if is_marked]
        rows = sums & (patterns == patterns[first]) & (stamps >= 0)
        times = stamps[:, None] + 1
        if set(columns) & set(table.time_columns):
            # The total of a year without months is that year's count, if years are what is wanted.
            rows &= is_year & (options.per == "year")
            times = table.codes[:, [column for column in table.time_columns if column not in columns]]
        else:
            rows &= ~is_year
        if rows.any():
            alone = _without_parts(table, roles, marks, columns, rows, data, times)
            alone &= ~_equals_the_rest(row_keys(times), values, data)
            sums, data = sums & ~alone, data | alone
    return sums


def _without_parts(
    table: Table, roles: Roles, marks: Marks, marked: list[int], rows: np.ndarray, data: np.ndarray, times: np.ndarray
) -> np.ndarray:
    """Which of these rows, all marked in the same columns, share their time and labels with no row of data."""
    others = [
        column
        for column in roles.spans + roles.dimensions
        if column not in marked + table.time_columns and not names_provenance(table.header.name(column))
    ]
    binding = np.zeros((int(rows.sum()), len(others)), bool)
    for place, column in enumerate(others):
        codes = table.codes[:, column]
        is_apart = column in roles.spans or (column not in marks and _names_others(table, marked, column, data))
        binding[:, place] = (codes[rows] != 0) & (is_apart | np.isin(codes[rows], codes[data]))
    alone = np.zeros(len(rows), bool)
    kinds = row_keys(binding)
    for kind, first in enumerate(first_rows(kinds)):
        keys = row_keys(np.column_stack([times, table.codes[:, np.array(others, int)[binding[first]]]]))
        these = np.flatnonzero(rows)[kinds == kind]
        alone[these] = ~np.isin(keys[these], keys[data])
    return alone


def _names_others(table: Table, marked: list[int], column: int, data: np.ndarray) -> bool:
    """Whether a label that only Total rows have in this column stands for other people, not for everyone.

    It does when Total is one of a few kinds of count. It does not when it is the total's own code or name.
    """
    if any(names_definition(table.header.name(one)) for one in marked):
        return True
    if names_place(table.header.name(column)) and len(pd.unique(table.codes[data, column])) == 1:
        return not any(names_place(table.header.name(one)) for one in marked)
    return not determines(row_keys(table.codes[:, marked][data]), table.codes[data, column])


def _equals_the_rest(periods: np.ndarray, values: np.ndarray, data: np.ndarray) -> np.ndarray:
    """The rows that equal the sum of their period's data, and are too large to do so by chance."""
    summed = _sums(periods, values, data)[periods]
    several = np.bincount(periods[data], minlength=periods.max() + 1)[periods] > 1
    return several & (values == summed).all(axis=1) & (values.sum(axis=1) >= 10)


def _marks_rows(marked: np.ndarray, codes: np.ndarray) -> bool:
    """Whether total words set some rows apart, unlike a unit column with 'total cases' throughout."""
    return bool((~marked & (codes != 0)).any() or 2 * marked.sum() <= len(marked))


def _agree(stated: np.ndarray, summed: np.ndarray) -> np.ndarray:
    """Counts must agree exactly, and other numbers to within rounding. An unknown sum agrees with all."""
    rounded = (stated % 1 != 0) | (summed % 1 != 0)
    return ~(abs(stated - summed) > np.where(rounded, 5e-3, 1e-14) * abs(stated))


def _mismatch(table: Table, row: int, column: int, stated: float, summed: float) -> CaseFileError:
    marks = {c: table.text(row, c) for c in table.label_columns if names_total(table.text(row, c))}
    is_dated = table.stamps[table.periods[row, 0]] is not None and column in [one.column for one in table.series]
    instead = f"set {advise_where(table, marks)} to read the totals instead, " if marks and is_dated else ""
    return table.error(
        f"column '{table.header.name(column)}' states a total of {stated:.12g}, but its parts add up to "
        f"{summed:.12g}; {instead}set check_totals=False to use the parts as they are, leave out subtotal rows "
        "with exclude=, or set subtotals='none' if this row is data",
        row,
    )


def _sums(keys: np.ndarray, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """For each key, the column sums of the chosen rows; NaN where one of them is."""
    size = int(keys.max()) + 2
    return np.column_stack([np.bincount(keys[rows], column, size) for column in values[rows].T])


def check_rows(
    table: Table, roles: Roles, totals: Totals, values: np.ndarray, parts: np.ndarray, used: np.ndarray
) -> bool:
    """Check the stated totals that cover a used cell against the rows in `parts`. True if there was one."""
    scopes = [(np.flatnonzero(totals.outermost), [totals.sections], table.time_columns)]
    worded = np.flatnonzero(totals.worded & totals.checked)
    if len(worded):
        # A total covers the rows that share its other labels, and of those perhaps only the adjoining block.
        dimensions = _classifying(table, roles)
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
