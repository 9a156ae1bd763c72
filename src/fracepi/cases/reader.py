"""`read_cases`: a surveillance file as a table of periods by groups."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from fracepi.cases import selection
from fracepi.cases.account import Account, quoted
from fracepi.cases.amounts import fill_cells, numbers_in, settle_cells
from fracepi.cases.columns import find_roles
from fracepi.cases.containers import read_grids
from fracepi.cases.grid import Grid
from fracepi.cases.header import periods_across
from fracepi.cases.headings import names_counts
from fracepi.cases.layout import SETTLE_MISSING, Layout, lay_out, listed
from fracepi.cases.numerals import decimal_mark, is_ambiguous, to_number
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.overlap import overlapped_cells, refuse_shared_days
from fracepi.cases.periods import Periods, locate
from fracepi.cases.reconcile import Choice, unmarked_totals
from fracepi.cases.table import Table, read_table
from fracepi.cases.totals import check_columns, find_totals
from fracepi.cases.words import unindented
from fracepi.errors import CaseFileError, suggest

_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_MARKS = {".": "a point", ",": "a comma"}
_NO_ROWS = "no rows are left to read; check where=, exclude=, first=, last= and subtotals="


@dataclass(frozen=True)
class Reading:
    counts: pd.DataFrame
    account: Account


def read_cases(
    path: Path | str,
    time: Any,
    value: Any = None,
    by: Any = None,
    where: Mapping[Any, Any] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Read a surveillance file: a row per period in order, a column per group, summed over all else.

    Totals, and rows that overlap others, are never added to their parts. Weeks follow ISO 8601, or the
    epidemiological (MMWR) calendar. `fracepi cases FILE` shows what was guessed and what was left out.

    Args:
        path: A text table, a workbook (xlsx, xls, ods) or a parquet file, perhaps in a zip, gz or xz archive.
        time: A column, a list of columns such as year and week, or "columns" for periods across the header.
        value: The column, or columns, of numbers. By default, the only one that there is.
        by: The column, or columns, whose labels become the groups.
        where: The labels of the rows to keep, by column.
        **options: Those of docs/case-files.md, such as `count=True` for a row per patient, `per="month"`,
            `missing="zero"`, `suppressed="midpoint"` and `era="buddhist"`.

    Returns:
        The counts. The index holds numbers or years, monthly periods, or the first day of each other period.

    Raises:
        CaseFileError: The file cannot be read, or can be read in more than one way. The message names the
            row, the cause and the option that settles it.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("patients.csv").write_text("onset,age\\n2024-01-09,31\\n2024-01-22,8\\n2024-03-05,54\\n")
        >>> fracepi.read_cases("patients.csv", time="onset", count=True, per="month")["cases"].tolist()
        [2, 0, 1]
    """
    return read_with_account(path, {"time": time, "value": value, "by": by, "where": where, **options}).counts


def read_with_account(path: Path | str, arguments: Mapping[str, Any]) -> Reading:
    """What `read_cases` returns for these arguments, with the account of how the file was read."""
    with naming(path):
        options = validate(arguments)
        return read_from(read_grids(Path(path), options), options)


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Give errors the name of the file."""
    try:
        yield
    except CaseFileError as error:
        raise CaseFileError(error.cause, path, error.row) from None


def validate(arguments: Mapping[str, Any]) -> CaseOptions:
    for name in sorted(arguments.keys() - CaseOptions.model_fields.keys()):
        raise CaseFileError(f"there is no option '{name}'{suggest(name, CaseOptions.model_fields)}")
    try:
        options = CaseOptions(**arguments)
    except ValidationError as error:
        fault = error.errors()[0]
        raise CaseFileError(f"option '{fault['loc'][0]}': {fault['msg']}") from None
    if conflict := options.conflict():
        raise CaseFileError(conflict)
    return options


def read_from(grids: list[Grid], options: CaseOptions) -> Reading:
    table = _only_table(grids, options)
    _record_form(table, options)
    if options.count:
        return _add_up(*_choose(table, np.ones(table.periods.shape), options), ".", options)
    numeric = table.codes[:, [series.column for series in table.series + table.totals]]
    texts = table.grid.texts[table.grid.distinct(numeric)]
    decimal = options.decimal or decimal_mark(texts, table.grid.delimiter)
    choice, periods, cells = _choose(table, numbers_in(table, table.cells, decimal or "."), options)
    doubtful = cells & periods.inside[periods.ids] & table.grid.apply(is_ambiguous, table.cells)
    if decimal is None and doubtful.any():
        return _settle_by_totals(choice, periods, cells, doubtful, options)
    if options.decimal is None and table.grid.delimiter and (doubtful.any() or decimal == ","):
        table.account.guess("decimal mark", f"{_MARKS[decimal or '.']}, by the file's other numbers")
    return _add_up(choice, periods, cells, decimal or ".", options)


def _only_table(grids: list[Grid], options: CaseOptions) -> Table:
    tables, errors = [], []
    for grid in sorted(grids, key=lambda grid: -grid.codes.size):
        try:
            tables.append(read_table(grid, options))
        except CaseFileError as error:
            place = (f"member '{grid.member}': " if grid.member else "") + (
                f"sheet '{grid.sheet}': " if grid.sheet else ""
            )
            errors.append(CaseFileError(place + error.cause, row=error.row))
    # A list of the columns and their meanings has their names too, but no times.
    tables = [table for table in tables if any(table.stamps)] or tables
    if len(members := sorted({table.grid.member or "" for table in tables})) > 1:
        raise CaseFileError(f"several members hold such a table ({quoted(members)}); set member=")
    if len(tables) > 1:
        names = ", ".join(f"'{table.grid.sheet}'" for table in tables)
        raise CaseFileError(f"several sheets hold such a table ({names}); set sheet=")
    if not tables:
        raise errors[0] if errors else CaseFileError("the workbook has no visible sheet; set sheet=")
    return tables[0]


def _record_form(table: Table, options: CaseOptions) -> None:
    grid, rows, account = table.grid, table.header.rows, table.account
    for subject, found, given in (
        ("member", grid.member and f"file '{grid.member}'", options.member),
        ("sheet", grid.sheet and f"sheet '{grid.sheet}'", options.sheet),
        ("encoding", grid.encoding, options.encoding),
        ("separator", _SEPARATORS.get(grid.delimiter or "", grid.delimiter), options.delimiter),
        ("header", f"row {rows.stop}" if len(rows) == 1 else f"rows {rows.start + 1} to {rows.stop}", options.header),
    ):
        if found and given is None:
            account.guess(subject, found)
    if periods_across(options) and table.time_columns:
        account.guess("years", f"from column '{table.header.name(table.time_columns[0])}'")
    counts = [name for column in table.label_columns if names_counts(name := table.header.name(column))]
    if options.count and counts:
        account.note("count", f"each row is one case, whatever {quoted(counts)} holds")


def _choose(table: Table, values: np.ndarray, options: CaseOptions) -> tuple[Choice, Periods, np.ndarray]:
    """The rows that the options choose, their periods, and the cells that would be read but for the window."""
    roles = find_roles(table, options)
    wanted, excluded = selection.wanted_rows(table, options), selection.excluded_rows(table, options)
    totals = find_totals(table, roles, wanted, values, options)
    detail = ~totals.rows & ~excluded
    selection.refuse_outline(table, detail, options)
    selection.refuse_overflow(table, wanted & detail)
    selection.refuse_patients(table, wanted & detail, options)
    periods, cells = locate(table, roles, (wanted & detail)[:, None] & _counted_columns(table, options), options)
    inside = (cells & periods.inside[periods.ids]).any(axis=1)
    repeats = selection.repeated_rows(table, detail, inside, options)
    for subject, reason, rows in (
        ("where", "they have other labels than those chosen", ~wanted),
        ("exclude", "they have a label that is excluded", wanted & excluded),
        ("totals", "they state a sum of other rows", wanted & ~excluded & totals.rows),
        ("window", "they lie before the first period or after the last", cells.any(axis=1) & ~inside),
        ("duplicates", "they repeat an earlier row", inside & repeats),
    ):
        table.account.leave_out(subject, reason, table.rows[rows])
    return Choice(table, roles, totals, wanted, excluded, repeats), periods, cells & ~repeats[:, None]


def _counted_columns(table: Table, options: CaseOptions) -> np.ndarray:
    """All the series but those that repeat the heading of an earlier one."""
    repeats = pd.Index([f"{series.name}\n{series.period}" for series in table.series]).duplicated()
    if repeats.any() and options.duplicates == "error":
        heading = table.header.name(table.series[repeats.argmax()].column)
        cause = f"'{heading}' heads two columns; set duplicates='drop' or duplicates='sum'"
        raise CaseFileError(cause, row=table.header.main + 1)
    return ~repeats | (options.duplicates == "sum")


def _settle_by_totals(
    choice: Choice, periods: Periods, cells: np.ndarray, doubtful: np.ndarray, options: CaseOptions
) -> Reading:
    """Read with each decimal mark, in case the stated totals rule one out."""
    readings, errors = [], []
    for decimal in ".,":
        try:
            readings.append(_add_up(choice, periods, cells, decimal, options))
            readings[-1].account.guess("decimal mark", f"{_MARKS[decimal]}, since the totals rule out the other")
        except CaseFileError as error:
            errors.append(error)
    # A suspected subtotal shows that the numbers add up, so it is no reason to prefer the other mark.
    if not readings or (errors and "states a total" not in errors[0].cause and "a number" not in errors[0].cause):
        raise errors[0]
    if len(readings) == 1:
        return readings[0]
    row, place = np.argwhere(doubtful)[0]
    text = choice.table.text(row, choice.table.series[place].column)
    raise choice.table.error(
        f"'{text}' is {to_number(text, '.'):g} with decimal='.' and {to_number(text, ','):g} with "
        "decimal=','; set one of them",
        row,
    )


def _add_up(choice: Choice, periods: Periods, cells: np.ndarray, decimal: str, options: CaseOptions) -> Reading:
    table, account = choice.table, choice.table.account.copy()
    values = np.ones(cells.shape) if options.count else numbers_in(table, table.cells, decimal)
    overlapped = overlapped_cells(table, choice.roles, periods, cells, values, options, account)
    cells = cells & ~overlapped
    used = cells & periods.inside[periods.ids]
    if not used.any():
        raise CaseFileError(_NO_ROWS)
    layout = lay_out(table, choice.roles, periods, cells, options, account)
    refuse_shared_days(table, choice.roles, used, layout.targets, options)
    is_read = used.any(axis=1)
    if not options.count:
        hidden = settle_cells(table, values, used, decimal, options, account)
        # A stated total covers no cell that is left out of a row that is read, such as a repeated column.
        values[overlapped | (cells.any(axis=1)[:, None] & ~cells)] = 0
        if options.check_totals and table.totals:
            stated = numbers_in(table, table.codes[:, [total.column for total in table.totals]], decimal)
            check_columns(table, values, stated, used)
        subtotals = unmarked_totals(choice, values, used, layout.targets, options, account)
        values = fill_cells(table, values, hidden, options)
        values[subtotals], is_read[subtotals] = 0, False
    counts = _frame(table, layout, values, used, options, account)
    _record_result(choice, counts, is_read, options, account)
    return Reading(counts, account)


def _frame(
    table: Table, layout: Layout, values: np.ndarray, used: np.ndarray, options: CaseOptions, account: Account
) -> pd.DataFrame:
    shape = len(layout.positions), len(layout.names)
    sums = np.bincount(layout.targets, values[used], math.prod(shape)).reshape(shape)
    absent = np.bincount(layout.targets, minlength=sums.size).reshape(shape) == 0
    missing = "zero" if options.count else options.missing
    if absent.any() and missing == "error":
        period, column = np.argwhere(absent)[0]
        row = np.nonzero(used)[0][(layout.targets // shape[1] == period).argmax()]
        lacking = listed(layout.axis, layout.positions[absent[:, column]])
        raise table.error(f"{lacking} missing for '{layout.names[column]}'; {SETTLE_MISSING}", row)
    if missing != "zero":
        sums[absent | layout.has_hole] = np.nan
    incomplete = (absent | layout.has_hole | (np.isnan(sums) & (missing == "skip"))).any(axis=1)
    if incomplete.any() and not options.count:
        done = {"zero": "what is missing counts as zero", "keep": "read as unknown", "skip": "skipped"}[missing]
        account.note("missing", f"{listed(layout.axis, layout.positions[incomplete])} not complete: {done}")
    names = as_list(options.time)
    index_name = names[0] if len(names) == 1 and not periods_across(options) else "period"
    frame = pd.DataFrame(sums, layout.axis.index(layout.positions).rename(index_name), layout.names)
    if missing == "skip":
        frame = frame.dropna()
        if frame.empty:
            raise CaseFileError("every period lacks a number, so missing='skip' leaves nothing")
    whole = ((frame % 1 == 0) & (frame.abs() < 2**53)).all(axis=None)
    return frame.astype("int64") if whole else frame


def _record_result(
    choice: Choice, counts: pd.DataFrame, is_read: np.ndarray, options: CaseOptions, account: Account
) -> None:
    table = choice.table
    first, last = (str(counts.index[at]).removesuffix(" 00:00:00") for at in (0, -1))
    account.add(
        "read",
        "rows",
        "each counts as one case" if options.count else "their numbers are added up",
        table.rows[is_read],
    )
    account.add("read", "periods", f"{len(counts):,}, from {first} to {last}")
    groups = set(map(table.header.find, as_list(options.by)))
    for column in (column for column in choice.roles.dimensions if column not in groups):
        labels = table.grid.texts[table.grid.distinct(table.codes[is_read, column])]
        if len(labels) > 1:
            account.add(
                "read",
                "summed over",
                f"column '{table.header.name(column)}': {quoted(list(map(unindented, labels)), 4)}",
            )
