"""Rows for years, months and weeks in one file: keeping each day's cases only once."""

import numpy as np
import pandas as pd

from fracepi.cases.account import Account
from fracepi.cases.columns import Roles, holds_dates
from fracepi.cases.headings import names_population, names_provenance
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.periods import Periods
from fracepi.cases.spans import USUAL_DAYS, Spans, first_and_after
from fracepi.cases.table import Table, row_keys
from fracepi.cases.words import RESOLUTIONS, unit_of

_SERIES_APART = 1_000_000  # days; more than any calendar here spans


def overlapped_cells(
    table: Table,
    roles: Roles,
    periods: Periods,
    cells: np.ndarray,
    values: np.ndarray,
    options: CaseOptions,
    account: Account,
) -> np.ndarray:
    """The cells to leave out because rows of another resolution cover the same days for the same people."""
    dropped = np.zeros(cells.shape, bool)
    ranks = np.unique(periods.spans.ranks[periods.among(cells)])
    if len(ranks) < 2:
        return dropped
    rows, places = np.nonzero(cells)
    ids, amounts = periods.ids[cells], values[cells]
    spans = periods.spans[ids]
    people, unclear = _people_columns(table, roles, rows, spans.ranks, options)
    names = pd.factorize(np.array([series.name for series in table.series], object))[0]
    offsets = _SERIES_APART * row_keys(np.column_stack([names[places], table.codes[:, people][rows]]))
    spans = Spans(spans.starts + offsets, spans.ends + offsets, spans.ranks)
    # The resolution of the result: a row that is no longer than this could be used as it is.
    target = np.full(len(ids), RESOLUTIONS.index(options.per)) if options.per else periods.own_ranks[ids]
    is_sure = periods.is_stated[ids] & (not unclear)
    if not options.per and not periods.is_stated[ids].any():
        target[:] = ranks[0]

    kept = np.ones(len(ids), bool)
    if options.overlap == "coarsest":
        for rank in ranks[:0:-1]:
            coarse = kept & (spans.ranks == rank) & ((rank <= target) | (not options.per))
            finer, low, high = _within(spans, coarse, kept & (spans.ranks < rank))
            covered = np.bincount(low, minlength=len(finer) + 1) - np.bincount(high, minlength=len(finer) + 1)
            kept[finer[covered.cumsum()[:-1] > 0]] = False
        account.leave_out(
            "overlap", "a longer period covers them (overlap='coarsest')", np.unique(table.rows[rows[~kept]])
        )
    for rank in ranks[1:]:
        coarse = np.flatnonzero(kept & (spans.ranks == rank))
        finer, low, high = _within(spans, coarse, kept & (spans.ranks < rank))
        summed = _between(np.nan_to_num(amounts[finer]), low, high)
        days = _between(USUAL_DAYS[spans.ranks[finer]], low, high)
        is_whole = USUAL_DAYS[rank] - days < 0.9 * days / np.maximum(high - low, 1)
        is_known = _between(np.isnan(amounts[finer]), low, high) == 0
        differs = (high > low) & (abs(amounts[coarse] - summed) > 1e-9 * abs(summed)) & periods.inside[ids[coarse]]
        could_lose = (~is_whole & (rank <= target[coarse])) | (~is_sure[coarse] & is_known)
        if options.overlap == "auto" and (differs & could_lose).any():
            at = int((differs & could_lose).argmax())
            one, part = coarse[at], finer[low[at]]
            longer, shorter = RESOLUTIONS[rank], RESOLUTIONS[spans.ranks[part]]
            apart = f", or by={table.header.name(unclear[0])!r} if they count different people" if unclear else ""
            raise table.error(
                f"this {longer} has {amounts[one]:.12g}, but the {shorter}s within it, from row "
                f"{table.rows[rows[part]]}, add up to {summed[at]:.12g}{told_by(table, roles)}; set "
                f"overlap='coarsest' to read the {longer} or overlap='finest' to read the {shorter}s{apart}",
                rows[one],
            )
        kept[coarse[high > low]] = False
        reason = f"shorter periods cover these {RESOLUTIONS[rank]}s"
        account.leave_out("overlap", reason, np.unique(table.rows[rows[coarse[high > low]]]))
        reason = f"the shorter periods that were read do not add up to these {RESOLUTIONS[rank]}s"
        account.note("overlap", reason, np.unique(table.rows[rows[coarse[differs]]]))
    dropped[rows[~kept], places[~kept]] = True
    return dropped


def told_by(table: Table, roles: Roles) -> str:
    """A clause that names the columns which give each row's resolution."""
    columns = [column for column in (roles.resolution, roles.end) if column is not None]
    names = " and ".join(f"'{table.header.name(column)}'" for column in columns)
    return f" (the resolution is given by {names})" if names else ""


def _people_columns(
    table: Table, roles: Roles, rows: np.ndarray, ranks: np.ndarray, options: CaseOptions
) -> tuple[list[int], list[int]]:
    """The columns that tell different people apart, and those that may do so or may only name a source."""
    people = [table.header.find(name) for name in as_list(options.by)]
    unclear: list[int] = []
    for column in roles.dimensions:
        heading, codes = table.header.name(column), table.codes[rows, column]
        if column in people or not _may_name_people(table, column):
            continue
        spans_resolutions = row_keys(np.column_stack([codes, ranks])).max() >= len(pd.unique(codes))
        (people if spans_resolutions or names_population(heading) else unclear).append(column)
    return people, unclear


def _may_name_people(table: Table, column: int) -> bool:
    heading = table.header.name(column)
    is_time = (unit_of(heading) is not None and not names_population(heading)) or holds_dates(table, column)
    return not is_time and not names_provenance(heading)


def refuse_shared_days(table: Table, roles: Roles, used: np.ndarray, targets: np.ndarray, options: CaseOptions) -> None:
    """Refuse to add rows whose dates overlap without one being a resolution of the other, as rolling weeks do."""
    if roles.start is None or roles.end is None:
        return
    rows = np.nonzero(used)[0]
    starts, ends = first_and_after(table, table.codes[:, [roles.start, roles.end]][rows], options)
    people = [column for column in roles.dimensions if _may_name_people(table, column)]
    offsets = _SERIES_APART * row_keys(np.column_stack([targets, table.codes[:, people][rows]]))
    starts, ends = starts + offsets, ends + offsets
    order = np.lexsort((ends, starts))
    one, next_one = order[:-1], order[1:]
    shared = np.minimum(ends[one], ends[next_one]) - starts[next_one]
    shorter = np.minimum(ends[one] - starts[one], ends[next_one] - starts[next_one])
    differ = (starts[one] != starts[next_one]) | (ends[one] != ends[next_one])
    if (overlaps := differ & (2 * shared > shorter) & (shared > 1)).any():
        end = table.header.name(roles.end)
        raise table.error(
            f"the row overlaps row {table.rows[rows[one[overlaps.argmax()]]]}, by its start and '{end}', so adding "
            f"them would count days twice; choose rows that do not overlap with where=, or read them as they are "
            f"with time={end!r} and without per=",
            rows[next_one[overlaps.argmax()]],
        )


def _within(spans: Spans, coarse: np.ndarray, is_finer: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The finer cells in order of time, and for each coarse cell the range of those that lie within it."""
    finer = np.flatnonzero(is_finer)
    finer = finer[spans.anchors[finer].argsort(kind="stable")]
    anchors = spans.anchors[finer]
    return finer, np.searchsorted(anchors, spans.starts[coarse]), np.searchsorted(anchors, spans.ends[coarse])


def _between(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    running = np.append(0, values.cumsum())
    return running[high] - running[low]
