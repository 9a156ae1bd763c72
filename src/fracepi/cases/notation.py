"""Reading a file's times together. One label may leave open what the rest of its column settles."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fracepi.cases.account import Account
from fracepi.cases.axis import SCALES, Axis, weeks_in, whole_months
from fracepi.cases.numerals import is_empty
from fracepi.cases.options import CaseOptions
from fracepi.cases.stamps import (
    BUDDHIST_YEARS,
    Stamp,
    from_buddhist,
    full_year,
    is_year,
    join_stamps,
    read_stamp,
    short_buddhist_year,
)
from fracepi.cases.words import names_total

Stamps = list[Stamp | None]


def read_time(texts: Sequence[str], units: Sequence[str | None], decimal: str, options: CaseOptions) -> Stamp | None:
    """The time that one row's cells, or one column's headings, state together."""
    if options.era == "buddhist":
        texts = [from_buddhist(text) for text in texts]
    if options.date_format:
        return read_stamp(" ".join(filter(None, texts)), None, decimal, options.date_format)
    stamps = [read_stamp(text, unit, decimal) for text, unit in zip(texts, units, strict=True)]
    if len(stamps) > 1 and None in stamps:
        stated = [stamp for stamp, text in zip(stamps, texts, strict=True) if not (is_empty(text) or names_total(text))]
        match stated:
            case [Stamp("number", (year,))] if is_year(year):
                return Stamp("year", (year,))
    return join_stamps(stamps, units)


def settle(stamps: Stamps, labels: list[str], unit: str | None, options: CaseOptions, account: Account) -> Stamps:
    """The stamps, in the file's order, once the labels that have two readings are given one."""
    if _are_seasons(stamps, unit, options):
        stamps = [Stamp("season", s.parts[:1]) if s and s.kind == "month or week" else s for s in stamps]
    if any(stamp and stamp.kind == "season" for stamp in stamps):
        account.guess("seasons", "each is one period, under its first year")
    if doubtful := [stamp for stamp in stamps if stamp and stamp.kind == "month or day"]:
        are_days = options.year is not None or _are_days(doubtful, stamps, unit)
        stamps = [_as_day_or_month(stamp, are_days) for stamp in stamps]
        if not are_days:
            account.guess("short years", "two digits beside a month's name are its year")
    if options.era == "buddhist":
        stamps = [_with_short_buddhist_year(stamp, label) for stamp, label in zip(stamps, labels, strict=True)]
    stamps = _out_of_seasons(stamps)
    return stamps if options.year is None else _with_year(stamps, unit, options.year)


def _are_seasons(stamps: Stamps, unit: str | None, options: CaseOptions) -> bool:
    """Whether labels such as 2018/19 all name the next year, which months and weeks do only by accident."""
    pairs = {stamp.parts for stamp in stamps if stamp and stamp.kind == "month or week"}
    if not pairs or any((year + 1) % 100 != part for year, part in pairs):
        return False
    return len(pairs) > 1 or unit == "year" or (min(pairs)[1] > 12 and not options.weeks)


def _are_days(doubtful: list[Stamp], stamps: Stamps, unit: str | None) -> bool:
    """Whether 14-Mar is a day. As March 2014 it would have to be one of a run of months."""
    numbers = {stamp.parts[1] for stamp in doubtful}
    if any(stamp and stamp.kind == "day without year" for stamp in stamps):
        return True
    if unit == "month" or max(numbers) > 31 or min(numbers) == 0 or any(s and s.kind == "month" for s in stamps):
        return False
    if len(numbers) >= 15 and max(numbers) >= 28:
        return True
    months = np.unique([12 * stamp.parts[1] + stamp.parts[0] for stamp in doubtful])
    if len(numbers) == 1:
        number_first = doubtful[0].parts[2]
        return bool(number_first) and (len(months) == 1 or numbers == {1} or unit in ("date", "day", "week"))
    return bool(np.median(np.diff(months)) > 6)


def _as_day_or_month(stamp: Stamp | None, is_day: bool) -> Stamp | None:
    if stamp is None or stamp.kind != "month or day":
        return stamp
    month, number, _ = stamp.parts
    if is_day:
        return Stamp("day without year", (month, number))
    return Stamp("month", (full_year(f"{number:02.0f}"), month))


def _with_short_buddhist_year(stamp: Stamp | None, label: str) -> Stamp | None:
    is_short = not any(label[at : at + 4].isdecimal() for at in range(len(label) - 3))
    if stamp and is_short and is_year(stamp.parts[0]):
        return stamp._replace(parts=(short_buddhist_year(stamp.parts[0]), *stamp.parts[1:]))
    return stamp


def looks_buddhist(stamp: Stamp | None, label: str, unit: str | None) -> bool:
    """Whether a label has a year of the Buddhist era. A count of days or weeks may reach such a number too."""
    if stamp and stamp.kind == "number" and stamp.parts[0] < 10_000:
        return stamp.parts[0] in BUDDHIST_YEARS and unit not in ("day", "week", "month")
    return from_buddhist(label) != label and not (stamp and (is_year(stamp.parts[0]) or stamp.kind == "days"))


def _with_year(stamps: Stamps, unit: str | None, year: int) -> Stamps:
    """Give a year to the times that lack one. Those that run in order over New Year go on into the next."""
    kinds = {"day without year": "date", "month name": "month", "week number": "week", "quarter number": "quarter"}
    if unit in ("week", "month", "quarter"):
        kinds["number"] = unit
    order = list(dict.fromkeys(stamp.parts for stamp in stamps if stamp and stamp.kind in kinds))
    next_year = _after_new_year(order)
    return [
        Stamp(kinds[stamp.kind], (year + 1 if stamp.parts in next_year else year, *stamp.parts))
        if stamp and stamp.kind in kinds
        else stamp
        for stamp in stamps
    ]


def _after_new_year(order: list[tuple[float, ...]]) -> set[tuple[float, ...]]:
    """Of times without a year that run in order, forwards or backwards, those that come after a New Year."""
    for run in (order, order[::-1]) if len(order) > 2 else (order,):
        falls = [place for place in range(1, len(run)) if run[place] < run[place - 1]]
        if len(falls) == 1 and run[-1] < run[0] and run[falls[0] - 1][0] > 2 * run[falls[0]][0]:
            return set(run[falls[0] :])
    return set()


def _out_of_seasons(stamps: Stamps) -> Stamps:
    """Give each week or month of a season its calendar year, if the file's order shows where New Year falls."""
    seasons: dict[float, list[tuple[float, ...]]] = {}
    for stamp in dict.fromkeys(stamps):
        if stamp and stamp.kind.endswith("of season"):
            seasons.setdefault(stamp.parts[0], []).append(stamp.parts[1:])
    later = {season: _after_new_year(order) for season, order in seasons.items()}
    opening = min(
        (seasons[s][at] for s in seasons if later[s] for at in (0, -1) if seasons[s][at] not in later[s]), default=None
    )

    def placed(stamp: Stamp) -> Stamp:
        season, part = stamp.parts
        is_later = (part,) in later[season] if later[season] else opening is not None and (part,) < opening
        return Stamp(stamp.kind.split()[0], (season + 1 if is_later else season, part))

    return [placed(s) if opening and s and s.kind.endswith("of season") else s for s in stamps]


def month_or_week(stamps: Sequence[Stamp], options: CaseOptions, weeks_are_named: bool) -> str:
    """What the second number in labels such as 2020-07 counts, when no heading says."""
    parts = [stamp.parts[1] for stamp in stamps if stamp.kind == "month or week"]
    return "week" if max(parts, default=0) > 13 or options.weeks or weeks_are_named else "month"


def usual_scale(stamps: Sequence[Stamp]) -> str:
    scales = Counter(SCALES.get(stamp.kind, "month") for stamp in stamps)
    return max(scales, key=scales.__getitem__, default="number")


def date_orders(stamps: Sequence[Stamp], options: CaseOptions) -> list[bool]:
    """Whether the day comes before the month: one answer, or both if the dates leave it open."""
    if options.dayfirst is not None or all(stamp.kind != "day and month" for stamp in stamps):
        return [options.dayfirst is not False]

    def merit(dayfirst: bool) -> tuple[int, bool]:
        axis = Axis("date", dayfirst=dayfirst)
        positions = np.array([axis.position(stamp) for stamp in stamps])
        valid = positions[~np.isnan(positions)]
        return len(valid), _is_unbroken(np.unique(valid))

    merits = {dayfirst: merit(dayfirst) for dayfirst in (True, False)}
    return [dayfirst for dayfirst in merits if merits[dayfirst] == max(merits.values())]


def _is_unbroken(days: np.ndarray) -> bool:
    """Whether dates run daily, weekly or monthly without a hole, for too long to be an accident."""
    if len(days) < 4:
        return False
    if monthly := whole_months(days):
        return set(np.diff(monthly[0])) == {1}
    return set(np.diff(days)) in ({1}, {7})


def week_calendar(weeks: set[tuple[float, ...]], with_cases: set[tuple[float, ...]], preferred: str) -> str:
    """The calendar whose years of 53 weeks are the file's. A week 53 without cases may be mere padding."""
    long = {year for year, week in with_cases if week == 53}
    padded = {year for year, week in weeks if week == 53} - long
    short = {year for year, week in weeks if week == 52 and (year + 1, 1) in weeks} - long - padded
    if any(weeks_in(year, "iso") == weeks_in(year, "epi") == 52 for year in padded):
        padded = set()

    def misfit(calendar: str) -> tuple[int, int, int, bool]:
        return (
            sum(weeks_in(year, calendar) == 52 for year in long),
            sum(weeks_in(year, calendar) == 53 for year in short) if preferred == "iso" else 0,
            sum(weeks_in(year, calendar) == 52 for year in padded) if preferred == "iso" else 0,
            calendar != preferred,
        )

    return min(("iso", "epi"), key=misfit)
