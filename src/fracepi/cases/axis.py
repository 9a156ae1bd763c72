"""The time axis: where each period lies, which are missing, and the index that names them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from fracepi.cases.options import CaseOptions
from fracepi.cases.stamps import Stamp, is_year, read_stamp
from fracepi.errors import CaseFileError

MAX_PERIODS = 200_000

_EPOCH = date(1970, 1, 1).toordinal()
_SCALES = {
    "number": "number",
    "month name": "number",
    "week number": "number",
    "month": "month",
    "week": "week",
    "date": "date",
    "days": "date",
    "day and month": "date",
}


def day_number(year: float, month: float, day: float) -> float:
    """Days since 1970, or NaN if there is no such date."""
    try:
        return date(int(year), int(month), int(day)).toordinal() - _EPOCH if is_year(year) else math.nan
    except (ValueError, OverflowError):
        return math.nan


def _first_week(year: float, weeks: str) -> float:
    """Week 1 is the one that holds 4 January, whether weeks start on Monday or on Sunday."""
    fourth = day_number(year, 1, 4)
    return fourth - (fourth + (3 if weeks == "iso" else 4)) % 7


def _weeks_in(year: float, weeks: str) -> float:
    return (_first_week(year + 1, weeks) - _first_week(year, weeks)) / 7


def _months(days: np.ndarray) -> np.ndarray:
    return np.floor(days).astype("int64").astype("datetime64[D]").astype("datetime64[M]").astype(float)


def _first_days(months: np.ndarray) -> np.ndarray:
    return months.astype("int64").astype("datetime64[M]").astype("datetime64[D]").astype(float)


def whole_months(days: np.ndarray) -> tuple[np.ndarray, float] | None:
    """For dates that share a day of the month: their months, and days from each month's start.

    The last days of months count as one day before the next month's start.
    """
    for shift in (0, 1):
        months = _months(days + shift)
        offsets = days - _first_days(months)
        if (offsets == offsets[0]).all():
            return months, float(offsets[0])
    return None


@dataclass(frozen=True)
class Axis:
    """Positions are plain numbers, months since 1970, or, for weeks and dates, days since 1970."""

    scale: str  # number, month, week or date
    weeks: str = "iso"
    dayfirst: bool = True

    def position(self, stamp: Stamp | None) -> float:
        """Where a period starts; NaN if it does not exist or belongs on another kind of axis."""
        if stamp is None:
            return math.nan
        kind = self.scale if stamp.kind == "month or week" else stamp.kind
        if _SCALES[kind] != self.scale:
            return math.nan
        match kind, stamp.parts:
            case "month", (year, month) if is_year(year) and 1 <= month <= 12:
                return 12 * (year - 1970) + month - 1
            case "week", (year, week) if 1 <= week <= _weeks_in(year, self.weeks):
                return _first_week(year, self.weeks) + 7 * (week - 1)
            case "date", (year, month, day):
                return day_number(year, month, day) + stamp.clock
            case "day and month", (year, one, other):
                month, day = (other, one) if self.dayfirst else (one, other)
                return day_number(year, month, day) + stamp.clock
            case _, (number,):
                return number
        return math.nan

    def span(self, label: str, option: str) -> tuple[float, float]:
        """The first and last position within a period that an option names, such as a year of months."""
        stamp = read_stamp(label, "week" if self.scale == "week" else None)
        if stamp and stamp.kind == "day and month":
            raise CaseFileError(f"write {option}='{label}' with the year first, as in 2020-03-01")
        if self.scale == "number":
            first = last = self.position(stamp)
        else:
            first, after = self._days(stamp)
            last = after - 1e-6
            if self.scale == "month" and not math.isnan(first + last):
                first, last = _months(np.array([first, last]))
        if math.isnan(first + last):
            example = {"number": "2014", "month": "2018-01", "week": "2020-W09", "date": "2020-03-01"}
            raise CaseFileError(f"{option}='{label}' is not a time like the data's, as {example[self.scale]}")
        return first, last

    def _days(self, stamp: Stamp | None) -> tuple[float, float]:
        match stamp:
            case Stamp("number", (year,)) if self.scale == "week":
                return _first_week(year, self.weeks), _first_week(year + 1, self.weeks)
            case Stamp("number", (year,)):
                return day_number(year, 1, 1), day_number(year + 1, 1, 1)
            case Stamp("month" | "month or week", (year, month)):
                return day_number(year, month, 1), day_number(year + month // 12, month % 12 + 1, 1)
            case Stamp("week"):
                start = Axis("week", self.weeks).position(stamp)
                return start, start + 7
            case Stamp(clock=clock):
                start = Axis("date").position(stamp)
                return start, start + (2e-6 if clock else 1)
        return math.nan, math.nan

    def index(self, positions: np.ndarray) -> pd.Index:
        if self.scale == "number":
            whole = (positions % 1 == 0).all() and (abs(positions) < 2**53).all()
            return pd.Index(positions.astype("int64") if whole else positions)
        if self.scale == "month":
            return pd.PeriodIndex.from_ordinals(positions.astype("int64"), freq="M")
        seconds = np.round(positions * 86400).astype("int64").astype("datetime64[s]")
        return pd.DatetimeIndex(seconds).as_unit("us")

    def name(self, position: float) -> str:
        """A period as `first` and `last` accept it."""
        if self.scale == "week":
            year = date.fromordinal(int(position) + _EPOCH + 3).year  # that of the week's middle day
            return f"{year}-W{(position - _first_week(year, self.weeks)) // 7 + 1:02.0f}"
        return str(self.index(np.array([position]))[0]).removesuffix(" 00:00:00")

    def gaps(self, present: np.ndarray, window: tuple[float, float], in_file: np.ndarray) -> np.ndarray:
        """The periods within the window that a regular series lacks. Both arrays are sorted and distinct."""
        if len(present) < 2:
            return np.zeros(0)
        if self.scale == "date" and (monthly := whole_months(present)):
            months, offset = monthly
            lacking = _first_days(_holes(months, _common_step(months), (-math.inf, math.inf))) + offset
            return lacking[(window[0] <= lacking) & (lacking <= window[1])]
        step: float | None
        if self.scale == "week":
            step = 7
        elif self.scale == "month":
            step = 1
        elif self.scale == "number" and all(map(is_year, in_file)):
            step = _common_step(in_file)
        else:
            step = _usual_step(present)
        return np.zeros(0) if step is None else _holes(present, step, window)


def _common_step(positions: np.ndarray) -> float:
    return float(np.gcd.reduce(np.diff(positions).astype("int64"))) if len(positions) > 2 else 1.0


def _usual_step(positions: np.ndarray) -> float | None:
    """The step of a series that is regular apart from holes; None for irregular times."""
    steps, counts = np.unique(np.diff(positions).round(9), return_counts=True)
    if steps[0] == 0:
        return None
    multiples = steps / steps[0]
    on_grid = np.allclose(multiples, multiples.round(), rtol=0, atol=1e-3)
    if on_grid and 2 * len(positions) > multiples @ counts + 1:
        return float(steps[0])
    return float(steps[counts.argmax()]) if 2 * counts.max() >= counts.sum() else None


def _holes(positions: np.ndarray, step: float, window: tuple[float, float]) -> np.ndarray:
    multiples = np.diff(positions) / step
    broken = (multiples > 1.5) & (abs(multiples - multiples.round()) < 1e-3)
    before = positions[:-1][broken]
    firsts = np.maximum(1, np.ceil((window[0] - before) / step - 1e-9))
    lasts = np.minimum(multiples[broken].round() - 1, np.floor((window[1] - before) / step + 1e-9))
    if np.maximum(lasts - firsts + 1, 0).sum() > MAX_PERIODS:
        raise CaseFileError(
            f"the times span over the limit of {MAX_PERIODS:,} periods; look for a stray one, or set first= and last="
        )
    runs = [
        start + step * np.arange(first, last + 1)
        for start, first, last in zip(before, firsts, lasts, strict=True)
        if first <= last
    ]
    return np.concatenate([np.zeros(0), *runs]).round(9)


def choose_axes(stamps: Sequence[Stamp | None], options: CaseOptions) -> list[Axis]:
    """The axis that suits most of the labels; two of them if the day and the month could be swapped."""
    known = [stamp for stamp in stamps if stamp]
    beyond_months = any(stamp.parts[1] > 13 for stamp in known if stamp.kind == "month or week")
    undecided = "week" if beyond_months or options.weeks else "month"
    scales = Counter(_SCALES.get(stamp.kind, undecided) for stamp in known)
    scale = max(scales, key=scales.__getitem__, default="number")
    if scale == "week":
        return [Axis(scale, weeks=options.weeks or _week_calendar(known))]
    if options.dayfirst is not None or all(stamp.kind != "day and month" for stamp in known):
        return [Axis(scale, dayfirst=options.dayfirst is not False)]

    def merit(axis: Axis) -> tuple[int, bool]:
        positions = np.array([axis.position(stamp) for stamp in known])
        valid = positions[~np.isnan(positions)]
        return len(valid), _is_unbroken(np.unique(valid))

    merits = {axis: merit(axis) for axis in (Axis(scale), Axis(scale, dayfirst=False))}
    return [axis for axis in merits if merits[axis] == max(merits.values())]


def _is_unbroken(days: np.ndarray) -> bool:
    """Whether dates run daily, weekly or monthly without a hole, for too long to be an accident."""
    if len(days) < 4:
        return False
    if monthly := whole_months(days):
        return set(np.diff(monthly[0])) == {1}
    return set(np.diff(days)) in ({1}, {7})


def _week_calendar(stamps: list[Stamp]) -> str:
    """The calendar whose years of 53 weeks are the file's."""
    seen = {stamp.parts for stamp in stamps if stamp.kind in ("week", "month or week")}
    lengths = {year: 52 for year, week in seen if week == 52 and (year + 1, 1) in seen}
    lengths |= {year: 53 for year, week in seen if week == 53}

    def misfit(weeks: str) -> tuple[int, int]:
        spare = [_weeks_in(year, weeks) - length for year, length in lengths.items()]
        return spare.count(-1), spare.count(1)

    return min(("iso", "epi"), key=misfit)
