"""The time axis: where each period lies, which are missing, and the index that names them."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from fracepi.cases.stamps import Stamp, full_year, is_year, read_stamp
from fracepi.errors import CaseFileError

MAX_PERIODS = 200_000

_EPOCH = date(1970, 1, 1).toordinal()
SCALES = {
    "number": "number",
    "month name": "number",
    "week number": "number",
    "quarter number": "number",
    "half-year number": "number",
    "year": "number",
    "season": "number",
    "month": "month",
    "week": "week",
    "date": "date",
    "days": "date",
    "quarter": "date",
    "half-year": "date",
    "day and month": "date",
}
MONTHS_IN = {"month": 1, "quarter": 3, "half-year": 6, "year": 12}


def day_number(year: float, month: float, day: float) -> float:
    """Days since 1970, or NaN if there is no such date."""
    try:
        return date(int(year), int(month), int(day)).toordinal() - _EPOCH if is_year(year) else math.nan
    except (ValueError, OverflowError):
        return math.nan


def first_week(year: float, weeks: str) -> float:
    """Week 1 is the one that holds 4 January, whether weeks start on Monday or on Sunday."""
    fourth = day_number(year, 1, 4)
    return fourth - (fourth + (3 if weeks == "iso" else 4)) % 7


def weeks_in(year: float, weeks: str) -> float:
    return (first_week(year + 1, weeks) - first_week(year, weeks)) / 7


def months_of(days: np.ndarray) -> np.ndarray:
    return np.floor(days).astype("int64").astype("datetime64[D]").astype("datetime64[M]").astype(float)


def first_days(months: np.ndarray) -> np.ndarray:
    return months.astype("int64").astype("datetime64[M]").astype("datetime64[D]").astype(float)


def whole_months(days: np.ndarray) -> tuple[np.ndarray, float] | None:
    """For dates that share a day of the month: their months, and days from each month's start.

    The last days of months count as one day before the next month's start.
    """
    for shift in (0, 1):
        months = months_of(days + shift)
        offsets = days - first_days(months)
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
        if SCALES.get(kind) != self.scale:
            return math.nan
        match kind, stamp.parts:
            case "month", (year, month) if is_year(year) and 1 <= month <= 12:
                return 12 * (year - 1970) + month - 1
            case "week", (year, week) if 1 <= week <= weeks_in(year, self.weeks):
                return first_week(year, self.weeks) + 7 * (week - 1)
            case "quarter" | "half-year", (year, part):
                return day_number(year, MONTHS_IN[kind] * (part - 1) + 1, 1)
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
        if stamp and stamp.kind == "month or day":
            stamp = Stamp("month", (full_year(f"{stamp.parts[1]:02.0f}"), stamp.parts[0]))
        if stamp and self.scale == "number" and stamp.kind == "month or week":
            stamp = read_stamp(label, "season")
        if stamp and stamp.kind == "day and month":
            raise CaseFileError(f"write {option}='{label}' with the year first, as in 2020-03-01")
        if self.scale == "number":
            first = last = self.position(stamp)
        else:
            first, after = self._days(stamp)
            last = after - 1e-6
            if self.scale == "month" and not math.isnan(first + last):
                first, last = months_of(np.array([first, last]))
        if math.isnan(first + last):
            example = {"number": "2014", "month": "2018-01", "week": "2020-W09", "date": "2020-03-01"}
            raise CaseFileError(f"{option}='{label}' is not a time like the data's, as {example[self.scale]}")
        return first, last

    def _days(self, stamp: Stamp | None) -> tuple[float, float]:
        match stamp:
            case Stamp("number", (year,)) if self.scale == "week":
                return first_week(year, self.weeks), first_week(year + 1, self.weeks)
            case Stamp("number", (year,)):
                return day_number(year, 1, 1), day_number(year + 1, 1, 1)
            case Stamp("month" | "month or week", (year, month)):
                return day_number(year, month, 1), day_number(year + month // 12, month % 12 + 1, 1)
            case Stamp("quarter" | "half-year" as kind, (year, part)):
                months = MONTHS_IN[kind] * part
                return Axis("date").position(stamp), day_number(year + months // 12, months % 12 + 1, 1)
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
            return f"{year}-W{(position - first_week(year, self.weeks)) // 7 + 1:02.0f}"
        return str(self.index(np.array([position]))[0]).removesuffix(" 00:00:00")

    def gaps(
        self, present: np.ndarray, window: tuple[float, float], in_file: np.ndarray, unit: str | None = None
    ) -> np.ndarray:
        """The periods within the window that a regular series lacks. Both arrays are sorted and distinct.

        `unit` is the length of a period, where more than their spacing tells it.
        """
        if len(present) < 2:
            return np.zeros(0)
        if self.scale == "date" and unit not in ("day", "week") and (monthly := whole_months(present)):
            months, offset = monthly
            apart = MONTHS_IN[unit] if unit else _common_step(months)
            lacking = first_days(_holes(months, apart, (-math.inf, math.inf))) + offset
            return lacking[(window[0] <= lacking) & (lacking <= window[1])]
        step: float | None
        if self.scale == "week" or (self.scale == "date" and unit == "week"):
            step = 7
        elif self.scale == "month" or unit == "day" or (self.scale == "number" and unit):
            step = 1
        elif self.scale == "number" and all(map(is_year, in_file)):
            step = _common_step(in_file)
        else:
            step = usual_step(present)
        return np.zeros(0) if step is None else _holes(present, step, window)


def _common_step(positions: np.ndarray) -> float:
    return float(np.gcd.reduce(np.diff(positions).astype("int64"))) if len(positions) > 2 else 1.0


def usual_step(positions: np.ndarray) -> float | None:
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
