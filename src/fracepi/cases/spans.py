"""The days that each period covers, from its label, its end date, its stated resolution or its neighbours."""

from dataclasses import dataclass

import numpy as np

from fracepi.cases.axis import MONTHS_IN, SCALES, Axis, first_days, months_of, whole_months
from fracepi.cases.columns import Roles, read_date, resolution_in
from fracepi.cases.headings import names_end, names_start
from fracepi.cases.notation import date_orders
from fracepi.cases.options import CaseOptions
from fracepi.cases.table import Table
from fracepi.cases.words import RESOLUTIONS

# A resolution's rank is its place in RESOLUTIONS.
DAY, WEEK, MONTH, QUARTER, HALF_YEAR, YEAR = range(6)
USUAL_DAYS = np.array([1, 7, 365.25 / 12, 365.25 / 4, 365.25 / 2, 365.25])
_MONTHS = np.array([0, 0, *MONTHS_IN.values()])
_SATURDAY = 2  # days since 1970, modulo 7


@dataclass(frozen=True)
class Spans:
    """For each period its first day, the day after its last, and its resolution. Days are NaN without a calendar."""

    starts: np.ndarray
    ends: np.ndarray
    ranks: np.ndarray

    def __getitem__(self, which: np.ndarray) -> "Spans":
        return Spans(self.starts[which], self.ends[which], self.ranks[which])

    @property
    def anchors(self) -> np.ndarray:
        """The day by which a period belongs to a longer one: a week's middle day, or one early in a month or year."""
        return np.floor(self.starts + np.minimum((self.ends - self.starts) / 2, 15))

    def replaced(self, which: np.ndarray, other: "Spans") -> "Spans":
        return Spans(
            np.where(which, other.starts, self.starts),
            np.where(which, other.ends, self.ends),
            np.where(which, other.ranks, self.ranks),
        )


def from_start(starts: np.ndarray, ranks: np.ndarray) -> Spans:
    months = months_of(np.nan_to_num(starts)) + _MONTHS[ranks]
    ends = np.where(ranks <= WEEK, starts + USUAL_DAYS[ranks], first_days(months))
    return Spans(starts, np.where(np.isnan(starts), np.nan, ends), ranks)


def _around(days: np.ndarray, ranks: np.ndarray, heading: str) -> Spans:
    """The periods that dates name. A date is a period's last day if it ends a month, or if the heading says so."""
    known = np.nan_to_num(days)
    months = months_of(known)
    months = np.where(months_of(known + 1) > months, months + 1 - _MONTHS[ranks], months)
    weekly = known[ranks == WEEK]
    ends_week = names_end(heading) or (not names_start(heading) and (weekly % 7 == _SATURDAY).all())
    starts = np.select([ranks > WEEK, (ranks == WEEK) & ends_week], [first_days(months), known - 6], known)
    return from_start(np.where(np.isnan(days), np.nan, starts), ranks)


def stated(table: Table, roles: Roles, rows: np.ndarray, own: Spans, options: CaseOptions) -> tuple[Spans, np.ndarray]:
    """The spans of these rows by what their other columns state, and for which rows they state any."""
    spans, is_stated = own, np.zeros(len(rows), bool)
    if roles.resolution is not None:
        ranks = table.grid.apply(_rank_in, table.codes[rows, roles.resolution], int)
        is_stated = (ranks >= 0) & ~np.isnan(own.starts)
        ranks = np.maximum(ranks, 0)
        longer = _around(own.starts, ranks, table.header.name(table.time_columns[0]))
        # A row for a month whose time is only a year lies somewhere within that year.
        spans = own.replaced(is_stated, Spans(own.starts, own.ends, ranks).replaced(ranks > own.ranks, longer))
    if roles.start is not None and roles.end is not None:
        dated = _as_periods(*first_and_after(table, table.codes[rows][:, [roles.start, roles.end]], options))
        has_both = ~np.isnan(dated.starts + dated.ends) & ~np.isnan(own.starts)
        spans, is_stated = spans.replaced(has_both, dated), is_stated | has_both
    return spans, is_stated


def _rank_in(label: str) -> int:
    resolution = resolution_in(label)
    return -1 if resolution is None else RESOLUTIONS.index(resolution)


def first_and_after(table: Table, codes: np.ndarray, options: CaseOptions) -> tuple[np.ndarray, np.ndarray]:
    """From a column of start dates and one of end dates, each row's first day and the day after its last."""
    stamps = {text: read_date(text, options) for text in table.grid.texts[table.grid.distinct(codes)]}

    def reading(dayfirst: bool) -> tuple[int, np.ndarray, np.ndarray]:
        def day(text: str, is_last: bool) -> float:
            stamp = stamps[text]
            position = Axis(SCALES[stamp.kind], dayfirst=dayfirst).position(stamp) if stamp else np.nan
            if stamp and stamp.kind == "month" and not np.isnan(position):
                return first_days(np.array([position + 1]))[0] - 1 if is_last else first_days(np.array([position]))[0]
            return np.floor(position)

        starts = table.grid.apply(lambda text: day(text, is_last=False), codes[:, 0], float)
        lasts = table.grid.apply(lambda text: day(text, is_last=True), codes[:, 1], float)
        # Some files give the first day of the next period as the end.
        ends = max(lasts + 1, lasts, key=lambda ends: _is_usual(ends - starts).sum())
        return int(_is_usual(ends - starts).sum()), starts, ends

    orders = date_orders([stamp for stamp in stamps.values() if stamp], options)
    return max(map(reading, orders), key=lambda found: found[0])[1:]


def _as_periods(starts: np.ndarray, ends: np.ndarray) -> Spans:
    """The spans, or none if most are not periods of the calendar, as stays in hospital are not."""
    usual = _is_usual(ends - starts).sum()
    is_period = (ends > starts) & (3 * usual >= 2 * np.count_nonzero(ends > starts))
    lengths = np.where(is_period, ends - starts, 1)
    ranks = abs(np.log(lengths[:, None] / USUAL_DAYS)).argmin(axis=1)
    ranks[(ranks == DAY) & (lengths > 1)] = WEEK  # the short week at the end of a year
    return Spans(np.where(is_period, starts, np.nan), ends, ranks)


def _is_usual(lengths: np.ndarray) -> np.ndarray:
    return np.isin(lengths, [1, 7, 28, 29, 30, 31, 90, 91, 92, 181, 182, 184, 364, 365, 366, 371])


def from_spacing(days: np.ndarray, needed: np.ndarray, heading: str) -> Spans | None:
    """The spans of bare dates that form a daily, weekly or monthly series. None for scattered dates."""
    distinct = np.unique(days[needed])
    steps = np.diff(distinct)
    if len(distinct) < 3:
        return None
    if (monthly := whole_months(distinct)) and (apart := np.diff(monthly[0]).min()) in _MONTHS[MONTH:]:
        rank = list(_MONTHS).index(apart)
    elif (steps % 7 == 0).all() and np.median(steps) == 7:
        rank = WEEK
    elif 2 * len(distinct) > steps.sum() + 1:
        rank = DAY
    else:
        return None
    return _around(days, np.full(len(days), rank), heading)
