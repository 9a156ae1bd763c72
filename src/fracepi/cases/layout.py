"""The rows and columns of the result, and where each cell of the file goes in it."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fracepi.cases import selection
from fracepi.cases.account import Account
from fracepi.cases.axis import Axis, first_days, months_of, usual_step, whole_months
from fracepi.cases.columns import Roles
from fracepi.cases.grid import MAX_CELLS
from fracepi.cases.headings import names_cumulative
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.overlap import told_by
from fracepi.cases.periods import Periods, Window, window_on
from fracepi.cases.spans import DAY, WEEK, Spans
from fracepi.cases.stamps import is_year
from fracepi.cases.table import Table, first_rows, row_keys
from fracepi.cases.words import RESOLUTIONS, fold
from fracepi.errors import CaseFileError, suggest

SETTLE_MISSING = "set missing='zero', 'keep' or 'skip', or narrow the window with first= and last="
_SCALE_OF = {"day": "date", "week": "week", "month": "month", "quarter": "date", "year": "number"}


@dataclass(frozen=True)
class Layout:
    axis: Axis
    positions: np.ndarray
    names: list[str]
    targets: np.ndarray  # for each used cell, the flat place in the result
    has_hole: np.ndarray  # periods by columns: some of the shorter periods that it adds up are missing


@dataclass(frozen=True)
class _Times:
    """The time in the result of each of the table's periods."""

    axis: Axis
    times: np.ndarray
    window: Window
    unit: str | None  # the length of a period, where more than their spacing tells it


def lay_out(
    table: Table, roles: Roles, periods: Periods, cells: np.ndarray, options: CaseOptions, account: Account
) -> Layout:
    """Place the cells that lie in the window. Those outside it still show where the series has holes."""
    used = cells & periods.inside[periods.ids]
    wanted = periods.among(used)
    per = options.per or _default_per(periods, wanted, options, account)
    is_plain = np.isnan(periods.spans.starts[wanted]).any()
    if per is None or (is_plain and per == _plain_unit(table)):
        placed, per = _as_written(table, roles, periods, used, options, account), None
    else:
        placed = _gathered(table, periods, used, per, options)
    axis, times = placed.axis, placed.times

    positions = np.unique(times[wanted])
    if options.missing != "skip" or options.count:
        present = np.unique(times[periods.among(cells) & ~np.isnan(times)])
        gaps = axis.gaps(present, placed.window, np.unique(times[~np.isnan(times)]), placed.unit)
        if len(gaps) and options.missing == "error" and not options.count:
            beside = present[present < gaps[0]][-1]
            row = (cells & (times == beside)[periods.ids]).any(axis=1).argmax()
            raise table.error(f"{listed(axis, gaps)} missing after {axis.name(beside)}; {SETTLE_MISSING}", row)
        positions = np.union1d(positions, gaps)
    columns, names = _result_columns(table, used, options)
    if len(positions) * len(names) > MAX_CELLS:
        raise CaseFileError(f"the result would be over the limit of {MAX_CELLS:,} cells; check by=")
    targets = np.searchsorted(positions, times)[periods.ids[used]] * len(names) + columns[used]
    layout = Layout(axis, positions, names, targets, np.zeros((len(positions), len(names)), bool))
    if per and periods.is_series and (periods.spans.ranks[wanted] < RESOLUTIONS.index(per)).any():
        _mark_holes(table, periods, cells & (columns >= 0), columns, layout, per, options, account)
    return layout


def listed(axis: Axis, gaps: np.ndarray) -> str:
    names = ", ".join(map(axis.name, gaps[:5]))
    if len(gaps) > 5:
        names += f", ... {axis.name(gaps[-1])}"
    return f"period {names} is" if len(gaps) == 1 else f"{len(gaps)} periods ({names}) are"


def _default_per(periods: Periods, wanted: np.ndarray, options: CaseOptions, account: Account) -> str | None:
    if options.count and (periods.scales[wanted] == "date").all() and (periods.own_ranks[wanted] == DAY).all():
        account.guess("periods", "the rows are counted by day")
        return "day"
    return None


def _plain_unit(table: Table) -> str | None:
    """What times without a year count, if their labels or their heading say."""
    kinds = {stamp.kind.split()[0] for stamp in table.stamps if stamp and stamp.kind.endswith((" name", " number"))}
    return kinds.pop() if len(kinds) == 1 else table.unit


def _first_row(periods: Periods, used: np.ndarray, which: np.ndarray) -> int:
    return int((used & which[periods.ids]).any(axis=1).argmax())


def _as_written(
    table: Table, roles: Roles, periods: Periods, used: np.ndarray, options: CaseOptions, account: Account
) -> _Times:
    wanted = periods.among(used)
    ranks = np.maximum(periods.spans.ranks, periods.own_ranks)
    finest, coarsest = ranks[wanted].min(), ranks[wanted].max()
    grouped = any(table.header.find(name) == roles.resolution for name in as_list(options.by))
    grouped &= len(set(periods.scales[wanted])) == 1
    if finest != coarsest and not grouped:
        longer, shorter = (_first_row(periods, used, ranks == rank) for rank in (coarsest, finest))
        per = RESOLUTIONS[coarsest].replace("half-", "")
        only = "first= and last="
        if roles.resolution is not None:
            only = selection.advise_where(table, {roles.resolution: table.text(shorter, roles.resolution)})
        raise table.error(
            f"the row covers a {RESOLUTIONS[coarsest]}, but row {table.rows[shorter]} a {RESOLUTIONS[finest]}"
            f"{told_by(table, roles)}; set per='{per}' to add the rows up, or keep one resolution with {only}",
            longer,
        )
    axis = Axis(periods.scales[wanted][0], periods.weeks)
    alike = (periods.scales == axis.scale) & ((ranks == finest) | grouped)
    times = np.where(alike, periods.positions, math.nan)
    distinct, in_file = np.unique(times[wanted]), np.unique(times[~np.isnan(times)])
    fills = options.missing == "zero" or options.count
    # The dates of a row's period say nothing about the spacing of another column, such as the date of a report.
    is_bound = roles.end is None or bool({roles.start, roles.end} & set(table.time_columns))
    has_length = (periods.own_ranks > DAY) | (periods.is_stated & is_bound)
    unit = None
    if axis.scale == "number":
        is_sparse = _plain_unit(table) in RESOLUTIONS and len(in_file) > 1 and usual_step(in_file) is None
        if (options.count or (fills and is_sparse and not is_year(in_file[0]))) and (in_file % 1 == 0).all():
            unit = _plain_unit(table) or "year"
    elif axis.scale == "date" and _has_clock_times(distinct) and not _is_hourly(distinct):
        raise table.error(
            "the times have clock times and are not evenly spaced; set per='day' to add them up by day",
            _first_row(periods, used, times % 1 != 0),
        )
    elif axis.scale == "date" and not grouped and has_length[wanted].all():
        unit = RESOLUTIONS[finest]
    elif axis.scale == "date" and fills and _is_scattered(in_file):
        unit = "week" if (np.diff(in_file) % 7 == 0).all() else "day"
        account.guess("periods", f"the dates are {unit}s with holes between them")
    return _Times(axis, times, window_on(axis, options), unit)


def _is_even(times: np.ndarray) -> bool:
    """Whether times are spaced alike for too long to be an accident, as every third day or twice a month is."""
    steps = np.diff(times)
    return len(steps) > 2 and steps.max() < 1.4 * steps.min()


def _has_clock_times(days: np.ndarray) -> bool:
    """Whether the time of day varies."""
    return len(np.unique(np.round(days * 86400) % 86400)) > 1


def _is_hourly(days: np.ndarray) -> bool:
    """Whether times of day fill most of a grid, as an hourly series does and the times of events do not."""
    steps = np.diff(np.round(days * 86400))
    return len(days) > 2 and not (steps % steps.min()).any() and 2 * len(days) > steps.sum() / steps.min() + 1


def _is_scattered(days: np.ndarray) -> bool:
    if len(days) < 2 or _has_clock_times(days) or whole_months(days) or _is_even(days):
        return False
    step = usual_step(days) or 1
    return bool(step % 7 or (np.diff(days) % step == 0).mean() <= 0.5)


def _period_of(days: np.ndarray, per: str, weeks: str) -> np.ndarray:
    """The position of the day, week, month, quarter or year that holds each day."""
    if per == "day":
        return days
    if per == "week":
        return days - (days + (3 if weeks == "iso" else 4)) % 7
    months = months_of(np.nan_to_num(days))
    positions = {"month": months, "quarter": first_days(months - months % 3), "year": 1970 + months // 12}[per]
    return np.where(np.isnan(days), math.nan, positions)


def _days_window(periods: Periods, options: CaseOptions) -> Window:
    return window_on(
        Axis("week" if (periods.scales[periods.inside] == "week").all() else "date", periods.weeks), options
    )


def _gathered(table: Table, periods: Periods, used: np.ndarray, per: str, options: CaseOptions) -> _Times:
    wanted, spans = periods.among(used), periods.spans
    if np.isnan(spans.starts[wanted]).any():
        advice = "year=, or name a year column in time="
        if periods.positions[wanted].min() > 20_000:
            advice = "date_format='excel' if they are a spreadsheet's day numbers"
        raise table.error(
            f"the times have no year, so they cannot be added up by {per}; set {advice}",
            _first_row(periods, used, wanted),
        )
    # A row for a week whose time is only a year cannot be placed within that year.
    ranks = np.where(spans.ends - spans.starts > 31, np.maximum(spans.ranks, periods.own_ranks), spans.ranks)
    if (too_long := wanted & (ranks > RESOLUTIONS.index(per))).any():
        longest = RESOLUTIONS[ranks[wanted].max()]
        raise table.error(
            f"the row covers a {longest}, which cannot be split into {per}s; set per='{longest.replace('half-', '')}', "
            "or leave such rows out with first=, last= or where=",
            _first_row(periods, used, too_long & (ranks == ranks[wanted].max())),
        )
    if not options.count and (spans.ranks[wanted] < RESOLUTIONS.index(per)).any():
        for series in table.series:
            if not series.period and names_cumulative(heading := table.header.name(series.column)):
                cause = f"column '{heading}' is a running total, so it cannot be added up by {per}; leave out per="
                raise CaseFileError(cause, row=table.header.main + 1)
    window = np.array(_days_window(periods, options))
    bounded = np.isfinite(window)
    window[bounded] = _period_of(np.floor(window[bounded]), per, periods.weeks)
    times = _period_of(spans.anchors, per, periods.weeks)
    return _Times(Axis(_SCALE_OF[per], periods.weeks), times, (window[0], window[1]), per)


def _mark_holes(
    table: Table,
    periods: Periods,
    cells: np.ndarray,
    columns: np.ndarray,
    layout: Layout,
    per: str,
    options: CaseOptions,
    account: Account,
) -> None:
    """Find the periods of the result that lack one of their days, weeks or months."""
    pairs = np.column_stack([columns[cells], periods.ids[cells]])
    pairs = pairs[first_rows(row_keys(pairs))]
    spans = periods.spans[pairs[:, 1]]
    first, last = _days_window(periods, options)
    start, end = max(spans.starts.min(), math.ceil(max(first, -1e9))), min(spans.ends.max(), math.ceil(min(last, 1e9)))
    # Weeks do not meet months or years exactly.
    margin = 3 if (spans.ranks == WEEK).any() else 0
    for column, name in enumerate(layout.names):
        for opens, closes in _holes(spans[pairs[:, 0] == column], start, end):
            if closes - opens <= 2 * margin:
                continue
            if options.missing == "error":
                days = Axis("date")
                lacking = days.name(opens) if closes == opens + 1 else f"{days.name(opens)} to {days.name(closes - 1)}"
                group = f" for '{name}'" if len(layout.names) > 1 else ""
                raise table.error(
                    f"no row covers {lacking}{group}, so the sum for its {per} would be too low; {SETTLE_MISSING}",
                    _first_row(periods, cells, (periods.spans.ends == opens) | (periods.spans.starts == closes)),
                )
            low, high = _period_of(np.array([opens + margin, closes - 1 - margin]), per, periods.weeks)
            layout.has_hole[(low <= layout.positions) & (layout.positions <= high), column] = True
    for edge, outside in (("first", start - 1 - margin), ("last", end + margin)):
        position = layout.positions[0 if edge == "first" else -1]
        if _period_of(np.array([outside]), per, periods.weeks)[0] == position:
            account.note(f"{edge} period", f"the rows cover only a part of {layout.axis.name(position)}")


def _holes(spans: Spans, start: float, end: float) -> list[tuple[float, float]]:
    """The stretches of days between `start` and `end` that no span covers."""
    order = spans.starts.argsort()
    opens = np.maximum.accumulate(np.append(start, spans.ends[order]))
    closes = np.minimum(np.append(spans.starts[order], end), end)
    return list(zip(opens[closes > opens], closes[closes > opens], strict=True))


def _result_columns(table: Table, used: np.ndarray, options: CaseOptions) -> tuple[np.ndarray, list[str]]:
    """For each cell its column of the result, or -1 if the window holds none of its group; and their names."""
    groups, group_names = selection.group_rows(table, options)
    values, value_names = pd.factorize(np.array([series.name for series in table.series], object))
    keys = values * len(group_names) + groups[:, None]
    pairs = pd.unique(keys[used])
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
    column_of = np.full(len(value_names) * len(group_names), -1, np.int32)
    column_of[pairs] = merged
    return column_of[keys], list(distinct)
