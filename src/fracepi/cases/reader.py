"""`read_cases`: a surveillance file as a table of periods by groups."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from fracepi.cases import selection
from fracepi.cases.axis import Axis, choose_axes
from fracepi.cases.grid import MAX_CELLS, read_grids
from fracepi.cases.header import periods_across
from fracepi.cases.numerals import decimal_mark, is_ambiguous, is_empty, to_number
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.table import Table, read_table
from fracepi.cases.totals import Totals, check_columns, check_rows, find_totals, unmarked_subtotals
from fracepi.cases.words import fold
from fracepi.errors import CaseFileError, suggest

_SETTLE_MISSING = "set missing='zero', 'keep' or 'skip', or narrow the window with first= and last="


def read_cases(
    path: Path | str,
    time: Any,
    value: Any = None,
    by: Any = None,
    where: Mapping[Any, Any] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file: a row per period in order, a column per group, summed over all else.

    `time` is a column, a list of columns, or "columns" when periods run across the header. `value` names
    the numbers, `by` the groups, and `where` the labels of the rows to keep. `CaseOptions` describes these
    and the further options. A file that can be read in more than one way raises `CaseFileError`, which
    names the option that settles it.
    """
    try:
        settings = _validate({"time": time, "value": value, "by": by, "where": where, **options})
        return _summarise(_only_table(Path(path), settings), settings)
    except CaseFileError as error:
        raise CaseFileError(error.cause, path, error.row) from None


def _validate(arguments: dict[str, Any]) -> CaseOptions:
    for name in sorted(arguments.keys() - CaseOptions.model_fields.keys()):
        raise CaseFileError(f"there is no option '{name}'{suggest(name, CaseOptions.model_fields)}")
    try:
        return CaseOptions(**arguments)
    except ValidationError as error:
        fault = error.errors()[0]
        raise CaseFileError(f"option '{fault['loc'][0]}': {fault['msg']}") from None


def _only_table(path: Path, options: CaseOptions) -> Table:
    tables, errors = [], []
    for grid in sorted(read_grids(path, options), key=lambda grid: -grid.codes.size):
        try:
            tables.append(read_table(grid, options))
        except CaseFileError as error:
            sheet = f"sheet '{grid.sheet}': " if grid.sheet else ""
            errors.append(CaseFileError(sheet + error.cause, row=error.row))
    if len(tables) > 1:
        names = ", ".join(f"'{table.grid.sheet}'" for table in tables)
        raise CaseFileError(f"several sheets hold such a table ({names}); set sheet=")
    if not tables:
        raise errors[0] if errors else CaseFileError("the workbook has no visible sheet; set sheet=")
    return tables[0]


@dataclass(frozen=True)
class _Plan:
    """Where the table's cells go in the result."""

    totals: Totals
    parts: list[np.ndarray]  # the rows that a stated total may cover: without, then with, excluded rows
    used: np.ndarray  # rows by series
    targets: np.ndarray  # for each used cell, the flat place in the result
    axis: Axis
    positions: np.ndarray
    names: list[str]


def _summarise(table: Table, options: CaseOptions) -> pd.DataFrame:
    plan = _plan(table, options)
    texts = table.grid.texts[pd.unique(table.codes[:, [s.column for s in table.series + table.totals]].ravel())]
    decimal = options.decimal or decimal_mark(texts, table.grid.delimiter)
    if decimal is None and (doubtful := plan.used & table.grid.apply(is_ambiguous, table.cells)).any():
        return _settle_by_totals(table, plan, doubtful, options)
    return _add_up(table, plan, decimal or ".", options)


def _settle_by_totals(table: Table, plan: _Plan, doubtful: np.ndarray, options: CaseOptions) -> pd.DataFrame:
    """Read with each decimal mark, in case the stated totals rule one out."""
    frames, errors = [], []
    for decimal in ".,":
        try:
            frames.append(_add_up(table, plan, decimal, options))
        except CaseFileError as error:
            errors.append(error)
    if len(frames) == 1:
        return frames[0]
    if not frames:
        raise errors[0]
    row, place = np.argwhere(doubtful)[0]
    text = table.text(row, table.series[place].column)
    raise table.error(
        f"'{text}' is {to_number(text, '.'):g} with decimal='.' and {to_number(text, ','):g} with "
        "decimal=','; set one of them",
        row,
    )


def _plan(table: Table, options: CaseOptions) -> _Plan:
    totals = find_totals(table, options)
    excluded = selection.excluded_rows(table, options)
    detail = ~totals.rows & ~excluded
    selection.refuse_outline(table, detail, options)
    wanted = selection.wanted_rows(table, options) & detail
    selection.refuse_overflow(table, wanted)
    candidates = wanted[:, None] & _counted_cells(table, options)
    axis, times = _locate(table, candidates, options)
    window = (
        -math.inf if options.first is None else axis.span(options.first, "first")[0],
        math.inf if options.last is None else axis.span(options.last, "last")[1],
    )
    used = candidates & ((window[0] <= times) & (times <= window[1]))[table.periods]
    repeats = selection.repeated_rows(table, detail, used.any(axis=1), options)
    used[repeats] = False
    if not used.any():
        raise CaseFileError("no rows are left to read; check where=, exclude=, first=, last= and subtotals=")

    positions = np.unique(times[pd.unique(table.periods[used])])
    if options.missing != "skip":
        present = np.unique(times[pd.unique(table.periods[candidates])])
        gaps = axis.gaps(present, window, np.unique(times[~np.isnan(times)]))
        if len(gaps) and options.missing == "error":
            beside = present[present < gaps[0]][-1]
            row = (candidates & (times == beside)[table.periods]).any(axis=1).argmax()
            raise table.error(f"{_listed(axis, gaps)} missing after {axis.name(beside)}; {_SETTLE_MISSING}", row)
        positions = np.union1d(positions, gaps)
    columns, names = _result_columns(table, used, options)
    if len(positions) * len(names) > MAX_CELLS:
        raise CaseFileError(f"the result would be over the limit of {MAX_CELLS:,} cells; check by=")
    targets = np.searchsorted(positions, times)[table.periods[used]] * len(names) + columns
    summed = ~(totals.rows | totals.asked | repeats)
    parts = [summed & ~excluded, summed] if excluded.any() else [summed]
    return _Plan(totals, parts, used, targets, axis, positions, names)


def _listed(axis: Axis, gaps: np.ndarray) -> str:
    names = ", ".join(map(axis.name, gaps[:5]))
    if len(gaps) > 5:
        names += f", ... {axis.name(gaps[-1])}"
    return f"period {names} is" if len(gaps) == 1 else f"{len(gaps)} periods ({names}) are"


def _counted_cells(table: Table, options: CaseOptions) -> np.ndarray:
    """All cells but those of a repeated column, and those left blank under week 53 in a shorter year."""
    counted = np.ones(table.periods.shape, bool)
    if not periods_across(options):
        return counted
    repeats = pd.Index([f"{series.name}\n{series.period}" for series in table.series]).duplicated()
    if repeats.any() and options.duplicates == "error":
        heading = table.header.name(table.series[repeats.argmax()].column)
        cause = f"'{heading}' heads two columns; set duplicates='drop' or duplicates='sum'"
        raise CaseFileError(cause, row=table.header.main + 1)
    counted[:, repeats] = options.duplicates == "sum"
    last_weeks = np.array([bool(s and "week" in s.kind and s.parts[1:] == (53,)) for s in table.stamps])
    return counted & ~(last_weeks[table.periods] & table.grid.apply(is_empty, table.cells))


def _locate(table: Table, candidates: np.ndarray, options: CaseOptions) -> tuple[Axis, np.ndarray]:
    """The axis, and the position on it of each of the table's distinct periods."""
    needed = np.zeros(len(table.stamps), bool)
    needed[table.periods[candidates]] = True
    # Rows that are not wanted still show whether days come first, but a spare week 53 shows nothing.
    evidence = [s for s, need in zip(table.stamps, needed, strict=True) if s and (need or s.kind == "day and month")]
    axes = choose_axes(evidence, options)
    readings = [np.array([axis.position(stamp) for stamp in table.stamps], float) for axis in axes]

    def refuse(faulty: np.ndarray, cause: str) -> None:
        if (faulty & needed).any():
            row, place = np.argwhere(candidates & faulty[table.periods])[0]
            label = table.labels[table.periods[row, place]]
            if not label:
                raise table.error("the row has no time; set fill_down= if it shares the one above", row)
            raise CaseFileError(
                f"'{label[:60]}' {cause}",
                row=int(table.rows[row]) if table.time_columns else table.header.main + 1,
            )

    options_for = {"week": "weeks='iso' or 'epi'", "date": "dayfirst= or date_format="}
    refuse(
        np.isnan(readings[0]),
        f"is not a time like the others; set {options_for.get(axes[0].scale, 'date_format=')}, "
        "or leave the row out with exclude=",
    )
    refuse(readings[0] != readings[-1], "may have the day or the month first; set dayfirst=True or False")
    if axes[0].scale == "number":
        _refuse_new_year(table, readings[0][pd.unique(table.periods[candidates])], candidates)
    return axes[0], readings[0]


def _refuse_new_year(table: Table, times: np.ndarray, candidates: np.ndarray) -> None:
    """Refuse months or weeks without a year that run over New Year, which sorting would put out of order."""
    steps = np.diff(times)
    wraps = (steps != 1) & (times[1:] == 1) & np.isin(times[:-1], (12, 52, 53))
    if wraps.sum() == 1 and len(steps) > 1 and (steps[~wraps] == 1).all():
        raise table.error(
            "the periods run over New Year but have no year; add a year column and name it in time=",
            candidates.any(axis=1).argmax(),
        )


def _result_columns(table: Table, used: np.ndarray, options: CaseOptions) -> tuple[np.ndarray, list[str]]:
    """For each used cell its column of the result, and the names of those columns."""
    groups, group_names = selection.group_rows(table, options)
    values, value_names = pd.factorize(np.array([series.name for series in table.series], object))
    columns, pairs = pd.factorize((values * len(group_names) + groups[:, None])[used])
    names = []
    for value, group in (divmod(pair, len(group_names)) for pair in pairs):
        parts = [value_names[value]] if len(value_names) > 1 or options.by is None else []
        names.append(" / ".join(filter(None, [*parts, group_names[group]])))
    new_names = {fold(old): new for old, new in (options.rename or {}).items()}
    for old in options.rename or {}:
        # A group outside the window may be named too, so that narrowing it breaks nothing.
        if fold(old) not in map(fold, names + group_names * (len(value_names) == 1)):
            raise CaseFileError(f"there is no column '{old}' to rename{suggest(old, names)}")
    # Columns that are given the same name are added together.
    merged, distinct = pd.factorize(np.array([new_names.get(fold(name), name) for name in names], object))
    return merged[columns], list(distinct)


def _numbers(table: Table, used: np.ndarray, decimal: str, options: CaseOptions) -> np.ndarray:
    values = table.grid.apply(partial(to_number, decimal=decimal), table.cells, float)
    empty = table.grid.apply(is_empty, table.cells)
    faults = [
        (
            np.isnan(values) & ~empty,
            f"which is not a number with decimal='{decimal}'; correct it, or set decimal= or exclude=",
        )
    ]
    if options.missing == "error":
        faults.append((empty, f"which is not a zero; {_SETTLE_MISSING}"))
    if options.negative == "error":
        faults.append((values < 0, "which is negative; set negative='keep' or negative='zero'"))
    for faulty, cause in faults:
        if (faulty & used).any():
            row, place = np.argwhere(faulty & used)[0]
            column = table.series[place].column
            text = table.text(row, column)[:60]
            content = f"holds '{text}'" if text else "has an empty cell"
            raise table.error(f"column '{table.header.name(column)}' {content}, {cause}", row)
    if options.missing == "zero":
        values[empty & used] = 0
    return values


def _reconcile(table: Table, plan: _Plan, values: np.ndarray, options: CaseOptions) -> np.ndarray:
    """Check the rows against stated totals. Returns the rows that those totals reveal to be subtotals."""

    def confirmed(without: np.ndarray) -> bool:
        for parts in plan.parts:
            try:
                return options.check_totals and check_rows(table, plan.totals, values, parts & ~without, plan.used)
            except CaseFileError:
                if parts is plan.parts[-1]:
                    raise
        return False

    nothing = np.zeros(len(values), bool)
    mismatch = None
    try:
        if confirmed(nothing):
            return nothing
    except CaseFileError as error:
        mismatch = error
    found = unmarked_subtotals(table, values, plan.used, plan.targets) if options.subtotals == "auto" else None
    if found is None:
        if mismatch:
            raise mismatch
        return nothing
    column, suspects = found
    if mismatch and confirmed(suspects):
        return suspects
    row = int((suspects & plan.used.any(axis=1)).argmax())
    name, label = table.header.name(column), table.text(row, column)
    raise table.error(
        f"'{label}' equals the sum of other rows in every period, so it may be a subtotal; "
        f"set exclude={{'{name}': '{label}'}} if it is, or subtotals='none' if it is not",
        row,
    )


def _add_up(table: Table, plan: _Plan, decimal: str, options: CaseOptions) -> pd.DataFrame:
    values = _numbers(table, plan.used, decimal, options)
    if options.check_totals and table.totals:
        codes = table.codes[:, [total.column for total in table.totals]]
        stated = table.grid.apply(partial(to_number, decimal=decimal), codes, float)
        blank = ~_counted_cells(table, options)
        check_columns(table, np.where(blank, 0, values), stated, plan.used)
    values[_reconcile(table, plan, values, options)] = 0
    if options.negative == "zero":
        values = np.maximum(values, 0)

    shape = len(plan.positions), len(plan.names)
    sums = np.bincount(plan.targets, values[plan.used], math.prod(shape)).reshape(shape)
    absent = np.bincount(plan.targets, minlength=sums.size).reshape(shape) == 0
    if absent.any() and options.missing == "error":
        period, column = np.argwhere(absent)[0]
        row = np.nonzero(plan.used)[0][(plan.targets // shape[1] == period).argmax()]
        lacking = _listed(plan.axis, plan.positions[absent[:, column]])
        raise table.error(f"{lacking} missing for '{plan.names[column]}'; {_SETTLE_MISSING}", row)
    sums[absent] = 0 if options.missing == "zero" else np.nan
    index = plan.axis.index(plan.positions)
    frame = pd.DataFrame(sums, index.rename(_index_name(options)), plan.names)
    if options.missing == "skip":
        frame = frame.dropna()
        if frame.empty:
            raise CaseFileError("every period lacks a number, so missing='skip' leaves nothing")
    whole = ((frame % 1 == 0) & (frame.abs() < 2**53)).all(axis=None)
    return frame.astype("int64") if whole else frame


def _index_name(options: CaseOptions) -> str:
    names = as_list(options.time)
    return names[0] if len(names) == 1 and not periods_across(options) else "period"
