"""Placing each cell's period in time, and refusing the times that cannot be placed."""

import math
import re
from dataclasses import dataclass

import numpy as np

from fracepi.cases import notation, spans
from fracepi.cases.axis import SCALES, Axis, day_number, first_days, weeks_in
from fracepi.cases.columns import Roles, read_date
from fracepi.cases.headings import week_system
from fracepi.cases.numerals import is_empty, to_number
from fracepi.cases.options import CaseOptions
from fracepi.cases.selection import advise_exclude
from fracepi.cases.spans import DAY, WEEK, YEAR, Spans
from fracepi.cases.stamps import Stamp, from_buddhist, is_year, read_stamp
from fracepi.cases.table import Table, first_rows, row_keys
from fracepi.cases.words import RESOLUTIONS
from fracepi.errors import CaseFileError

Window = tuple[float, float]

WEEK_NAMES = {"iso": "ISO weeks, from Monday", "epi": "epidemiological weeks, from Sunday"}
_DAY_AND_MONTH = re.compile(r"[0-3]?\d(?:[-/][0-3]?\d|\.[01]\d\.?)")
_SUNDAY = 3  # days since 1970, modulo 7


@dataclass(frozen=True)
class Periods:
    """The table's distinct periods. Every array but `ids` has one entry for each."""

    ids: np.ndarray  # rows by series
    scales: np.ndarray
    positions: np.ndarray  # each on the axis of its scale
    own_ranks: np.ndarray  # the resolution of the time as it is written
    spans: Spans
    is_stated: np.ndarray  # other columns give the span
    is_series: bool  # each period covers its span, so that a hole between two is missing data
    inside: np.ndarray  # of the window
    weeks: str

    def among(self, cells: np.ndarray) -> np.ndarray:
        """Which periods these cells have."""
        found = np.zeros(len(self.positions), bool)
        found[self.ids[cells]] = True
        return found


def window_on(axis: Axis, options: CaseOptions) -> Window:
    def bounds(label: str, option: str) -> Window:
        return axis.span(from_buddhist(label) if options.era == "buddhist" else label, option)

    return (
        -math.inf if options.first is None else bounds(options.first, "first")[0],
        math.inf if options.last is None else bounds(options.last, "last")[1],
    )


def locate(table: Table, roles: Roles, cells: np.ndarray, options: CaseOptions) -> tuple[Periods, np.ndarray]:
    """The periods of the chosen cells, and those cells less any week 53 that only pads a shorter year."""
    labels = _Labels(table, cells, options)
    positions = labels.positions(roles)
    scales = np.array([SCALES.get(stamp.kind, "") if stamp else "" for stamp in labels.stamps])
    own = labels.own_spans(scales, positions)
    ids, label_of = table.periods, np.arange(len(positions))
    found, is_stated = own, np.zeros(len(positions), bool)
    if roles.spans:
        keys = row_keys(np.column_stack([table.periods[:, 0], table.codes[:, roles.spans]]))
        rows = first_rows(keys)
        ids, label_of = np.broadcast_to(keys[:, None], ids.shape), table.periods[rows, 0]
        found, is_stated = spans.stated(table, roles, rows, own[label_of], options)
    scales, positions, own_ranks = scales[label_of], positions[label_of], own.ranks[label_of]
    needed = np.zeros(len(positions), bool)
    needed[ids[cells]] = True

    is_series = not options.count
    if options.per and is_series and (own_ranks[needed] == DAY).all() and not is_stated[needed].any():
        heading = table.header.name(table.time_columns[0]) if table.time_columns else ""
        spaced = spans.from_spacing(found.starts, needed & ~np.isnan(found.starts), heading)
        is_series = spaced is not None and spaced.ranks[0] <= RESOLUTIONS.index(options.per)
        if spaced and is_series:
            found = spaced
            table.account.guess("resolution", f"each date stands for a {RESOLUTIONS[found.ranks[0]]}, by their spacing")
    weeks = labels.weeks(found.starts[needed & (found.ranks == WEEK) & (scales == "date")])

    used_scales = set(scales[needed]) or {"number"}
    if len(used_scales) == 1 and not (options.per and used_scales == {"date"}):
        times, window = positions, window_on(Axis(used_scales.pop(), weeks), options)
    else:
        times = np.where(found.ranks == WEEK, found.anchors, found.starts)
        window = window_on(Axis("date", weeks), options)
    inside = (window[0] <= times) & (times <= window[1])
    cells = labels.without_spare_weeks(cells, inside[ids])
    return Periods(ids, scales, positions, own_ranks, found, is_stated, is_series, inside, weeks), cells


class _Labels:
    """The times as the file writes them, read in the light of the cells that are wanted."""

    def __init__(self, table: Table, cells: np.ndarray, options: CaseOptions) -> None:
        self.table, self.cells, self.options = table, cells, options
        self.needed = np.zeros(len(table.stamps), bool)
        self.needed[table.periods[cells]] = True
        self.named = self._named_weeks()
        self.stamps = table.stamps
        if any(stamp.kind == "month or week" for stamp in self.known):
            kind = notation.month_or_week(self.known, options, weeks_are_named=self._time_names_weeks())
            if kind == "month" and len(table.time_columns) > 1:
                self._refuse_quarters()
            table.account.guess("periods", f"the number beside each year is a {kind}")
            self.stamps = [s._replace(kind=kind) if s and s.kind == "month or week" else s for s in self.stamps]
        self.is_53 = np.array([bool(s and s.kind == "week" and s.parts[1] == 53) for s in self.stamps])
        self.without_cases = np.zeros(cells.shape, bool)
        if self.is_53.any() and not options.count:
            self.without_cases = table.grid.apply(lambda text: is_empty(text) or not to_number(text, "."), table.cells)
        self.calendar = options.weeks or self._calendar()
        self.is_spare = self.is_53.copy()
        self.is_spare[self.is_53] = [weeks_in(s.parts[0], self.calendar) == 52 for s in self._stamps(self.is_53)]

    def _stamps(self, which: np.ndarray) -> list[Stamp]:
        return [stamp for stamp, chosen in zip(self.stamps, which, strict=True) if stamp and chosen]

    @property
    def known(self) -> list[Stamp]:
        return self._stamps(self.needed)

    def _time_texts(self) -> list[str]:
        table = self.table
        headings = [table.header.name(column) for column in table.time_columns]
        if table.series[0].period:
            headings += table.header.parts[table.series[0].column]
        return headings + table.labels[:1]

    def _time_names_weeks(self) -> bool:
        return any(week_system(text, is_time=True) for text in self._time_texts())

    def _named_weeks(self) -> tuple[str, bool, str] | None:
        """The week system that the time's own headings name, else the other headings and the titles."""
        grid = self.table.grid
        above = grid.texts[grid.distinct(grid.codes[: self.table.header.rows.stop])]
        for texts, is_time in ((self._time_texts(), True), (list(above), False)):
            named = [(*system, text) for text in texts if (system := week_system(text, is_time))]
            if len({system for system, _, _ in named}) == 1:
                return max(named, key=lambda one: one[1])
        return None

    def _calendar(self) -> str:
        system, is_sure, _ = self.named or ("iso", False, "")
        if is_sure:
            return system
        periods = self.table.periods[self.cells & ~self.without_cases] if self.is_53.any() else []
        has_cases = np.isin(np.arange(len(self.stamps)), periods)
        written = self.needed & (has_cases | ~self.is_53 | self._has_zero())
        weeks = {stamp.parts for stamp in self._stamps(written) if stamp.kind == "week"}
        return notation.week_calendar(weeks, {s.parts for s in self._stamps(has_cases) if s.kind == "week"}, system)

    def _has_zero(self) -> np.ndarray:
        """The labels with a written zero. A blank under week 53 says that the year has none."""
        found = np.zeros(len(self.stamps), bool)
        if self.is_53.any():
            found[self.table.periods[self.without_cases & ~self.table.grid.apply(is_empty, self.table.cells)]] = True
        return found

    def weeks(self, dated_starts: np.ndarray) -> str:
        """The week system, which weeks that are given by their dates show for themselves."""
        has_weeks = any(stamp.kind == "week" for stamp in self.known)
        if self.options.weeks or not (has_weeks or self.options.per == "week"):
            return self.calendar
        system, reason = self.calendar, "the default"
        if not has_weeks and len(dated_starts):
            system, reason = "epi" if (dated_starts % 7 == _SUNDAY).mean() > 0.5 else "iso", "as the dates fall"
        elif self.named and self.named[0] == system:
            reason = f"as '{self.named[2][:60]}' says"
        elif self.named or system == "epi":
            reason = "since only they fit the file's years of 52 and 53 weeks"
        self.table.account.guess("week system", f"{WEEK_NAMES[system]}, {reason}")
        return system

    def positions(self, roles: Roles) -> np.ndarray:
        """Each label's position on the axis of its own scale. A spare week 53 has that of week 52."""
        self._refuse_other_calendars()
        stamps = [
            s and s._replace(parts=(s.parts[0], 52)) if spare else s
            for s, spare in zip(self.stamps, self.is_spare, strict=True)
        ]
        # Rows that are not wanted still show whether days come first.
        evidence = [stamp for stamp in self.stamps if stamp and stamp.kind == "day and month"]
        if evidence and roles.end is not None:
            ends = (read_date(text, self.options) for text in self.table.texts(roles.end))
            evidence += [stamp for stamp in ends if stamp and stamp.kind == "day and month"]
        orders = notation.date_orders(evidence and evidence + [s for s in self.known if s.kind == "date"], self.options)
        readings = []
        for dayfirst in orders:
            axes = {kind: Axis(scale, self.calendar, dayfirst) for kind, scale in SCALES.items()}
            readings.append(np.array([axes[s.kind].position(s) if s and s.kind in axes else math.nan for s in stamps]))
        self._refuse_unlike(np.isnan(readings[0]))
        self._refuse(readings[0] != readings[-1], "may have the day or the month first; set dayfirst=True or False")
        if evidence and self.options.dayfirst is None:
            self.table.account.guess("date order", "day before month" if orders[0] else "month before day")
        return readings[0]

    def own_spans(self, scales: np.ndarray, positions: np.ndarray) -> Spans:
        """The spans that the labels alone give. Plain numbers have them only if they are all years."""
        kinds = np.array([stamp.kind if stamp else "" for stamp in self.stamps])
        numbers = scales == "number"
        years = numbers & np.array([is_year(position) for position in positions])
        parts_of_year = np.isin(kinds, ["quarter number", "half-year number"])
        if not years[numbers & self.needed].all() or (
            self.table.unit in ("day", "week") and numbers[self.needed].all()
        ):
            is_plain = notation.usual_scale(self.known) == "number"
            self._refuse_unlike(~numbers if is_plain else numbers & ~years)
            self._refuse_unlike(parts_of_year & (self.needed & np.isin(kinds, ["month name", "week number"])).any())
            self._refuse_new_year(positions)
            years[:] = False
        starts = np.where(numbers, math.nan, np.floor(positions))
        starts[years] = [day_number(year, 1, 1) for year in positions[years]]
        months = (scales == "month") & ~np.isnan(positions)
        starts[months] = first_days(positions[months])
        ranks = np.array([RESOLUTIONS.index(kind) if kind in RESOLUTIONS else DAY for kind in kinds])
        return spans.from_start(starts, np.where(years, YEAR, ranks))

    def without_spare_weeks(self, cells: np.ndarray, inside: np.ndarray) -> np.ndarray:
        table, options = self.table, self.options
        if not self.is_spare.any():
            return cells
        spare = cells & self.is_spare[table.periods]
        last = read_stamp(options.last or "", "week")
        if last and last.kind == "week":  # week 53 lies where week 52 does, but comes after it
            inside = inside & np.array([bool(s and s.parts <= last.parts) for s in self.stamps])[table.periods]
        ignored = spare & (self.without_cases | ~inside)
        reason = "the year has 52 weeks, and its week 53 is empty, zero or outside the window"
        table.account.add(
            "note" if table.series[0].period else "left out", "week 53", reason, table.rows[ignored.any(1)]
        )
        filled = spare & ~ignored
        if filled.any() and options.week53 == "error":
            row, place = np.argwhere(filled)[0]
            years = [
                stamp.parts[0] for stamp in self._stamps(np.isin(np.arange(len(self.stamps)), table.periods[filled]))
            ]
            year = self._stamps(np.arange(len(self.stamps)) == table.periods[row, place])[0].parts[0]
            other = "epi" if self.calendar == "iso" else "iso"
            fits = all(weeks_in(one, other) == 53 for one in years)
            advice = f"weeks='{other}', by which it has 53" if fits else "week53='merge' to add them to week 52"
            raise table.error(
                f"week 53 has cases, but {year:.0f} has 52 weeks by weeks='{self.calendar}'; set {advice}, "
                "or leave the year out with first= and last=",
                row,
            )
        table.account.note("week 53", "added to week 52, since the year has 52 weeks", table.rows[filled.any(axis=1)])
        return cells & ~ignored

    def _refuse(self, faulty: np.ndarray, cause: str) -> None:
        table = self.table
        if not (faulty & self.needed).any():
            return
        row, place = np.argwhere(self.cells & faulty[table.periods])[0]
        label = table.labels[table.periods[row, place]]
        blank = [column for column in table.time_columns if is_empty(table.text(row, column))]
        if blank and not table.series[0].period:
            name, texts = table.header.name(blank[0]), [text for text in table.texts(blank[0]) if is_empty(text)]
            advice = f"{advise_exclude(table, blank[0], texts)} to leave such rows out"
            if not table.text(row, blank[0]) and not self.options.count:
                advice = f"fill_down={name!r} if it shares the one above, or {advice}"
            raise table.error(f"the row has no time; set {advice}", row)
        row_number = int(table.rows[row]) if table.time_columns else table.header.main + 1
        raise CaseFileError(f"'{label[:60]}' {cause}", row=row_number)

    def _refuse_unlike(self, faulty: np.ndarray) -> None:
        options_for = {"week": "weeks='iso' or 'epi'", "date": "dayfirst= or date_format="}
        advice = options_for.get(notation.usual_scale(self.known), "date_format=")
        self._refuse(faulty, f"is not a time like the others; set {advice}, or leave the row out with exclude=")

    def _refuse_other_calendars(self) -> None:
        table = self.table
        if self.options.era is None:
            pairs = zip(self.stamps, table.labels, strict=True)
            buddhist = np.array([notation.looks_buddhist(stamp, label, table.unit) for stamp, label in pairs])
            others = self._stamps(self.needed & ~buddhist)
            if 2 * len(others) < self.needed.sum() or all(is_year(stamp.parts[0]) for stamp in others):
                self._refuse(buddhist, "looks like a Buddhist year; set era='buddhist', or era='common' if it is not")
        self._refuse(
            np.array([bool(stamp and stamp.kind == "day without year") for stamp in self.stamps]),
            "looks like a day without a year; set year= to the year of the earliest row, or a date_format= "
            "such as '%y-%b' or '%b-%y' if the number is the year",
        )
        is_short = np.array([bool(_DAY_AND_MONTH.fullmatch(label)) for label in table.labels])
        if is_short[self.needed].all() and not self.options.date_format and (table.unit == "date" or not self.known):
            cause = "looks like a day without a year; set year= and a date_format= such as '%d/%m'"
            self._refuse(is_short, cause)
        if table.unit == "stretch":
            self._refuse(
                np.array([s is None for s in self.stamps]),
                "is neither a week, a month nor a quarter; use a column of dates, or set time= to the year alone",
            )
        self._refuse(
            np.array([bool(stamp and stamp.kind.endswith("of season")) for stamp in self.stamps]),
            "may lie in either year of its season, and the order of the rows does not show which; "
            "set time= to the season alone, or add a column of years",
        )
        if self.options.count:
            self._refuse(np.array([bool(s and s.kind == "year") for s in self.stamps]), "has only a year")

    def _refuse_quarters(self) -> None:
        """Refuse to take for months the numbers that stop at 4 in year after year."""
        pairs = [stamp.parts for stamp in self.known if stamp.kind == "month or week"]
        if max(part for _, part in pairs) <= 4 and len({year for year, _ in pairs}) > 1:
            cause = "may be a quarter or a month; head its column 'quarter', or set date_format='%Y %m' for months"
            self._refuse(np.array([bool(stamp and stamp.kind == "month or week") for stamp in self.stamps]), cause)

    def _refuse_new_year(self, positions: np.ndarray) -> None:
        """Refuse months or weeks without a year that run over New Year, which sorting would put out of order."""
        times = positions[self.needed]
        steps = np.diff(times)
        wraps = (steps != 1) & (times[1:] == 1) & np.isin(times[:-1], (12, 52, 53))
        if wraps.sum() == 1 and len(steps) > 1 and (steps[~wraps] == 1).all():
            raise self.table.error(
                "the periods run over New Year but have no year; set year= to the first one, "
                "or add a year column and name it in time=",
                self.cells.any(axis=1).argmax(),
            )
