"""What one label, or one row's several labels, say about time."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from fracepi.cases.numerals import to_number
from fracepi.cases.words import MONTHS, UNITS, fold

_CLOCK = re.compile(r"[ t](\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?$")
_FILLERS = {"de", "del", "of", "ke", "st", "nd", "rd", "th", "o", "a", "x", "epi", "epidemiologica"}
_NAME_ORDER = {"year": 0, "month": 1, "week": 1, "day": 2, "date": 2}
_SPREADSHEET_DAY_OF_1970 = 25569


class Stamp(NamedTuple):
    """A label's reading. `kind` says what `parts` holds.

    number, month name, week number: the number. month, week, month or week: the year and the number.
    date: year, month, day. day and month: the year, then the other two as written. days: days since 1970.
    """

    kind: str
    parts: tuple[float, ...]
    clock: float = 0.0  # as a fraction of the day


def read_stamp(label: str, unit: str | None = None, decimal: str = ".", date_format: str | None = None) -> Stamp | None:
    """The reading of a label, given the unit that its column's name speaks of. None if it is no time."""
    if date_format:
        return _formatted(label, date_format, decimal)
    if len(label) > 60:
        return None
    text = re.sub(r" ?[(\[].*[)\]]$", "", fold(label)).rstrip("*† ")  # without a note such as (provisional)
    if re.search(r"\d", text) and (number := to_number(text, decimal)) == number:
        return _numeric(number, unit)
    clock = 0.0
    if found := _CLOCK.search(text):
        hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
        clock = (3600 * hour + 60 * int(found[2]) + int(found[3] or 0)) / 86400
        text = text[: found.start()]
    if re.search(r"[^a-z0-9 ,./_°'–-]", text):
        return None
    digits = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[a-z]+", text) if word not in _FILLERS]
    stamp = _worded(words, digits) if words else _separated(digits, text, unit)
    return stamp and stamp._replace(clock=clock)


def _formatted(label: str, date_format: str, decimal: str) -> Stamp | None:
    if date_format == "excel":
        serial = to_number(label, decimal)
        return Stamp("days", (serial - _SPREADSHEET_DAY_OF_1970,)) if 60 < serial < 200_000 else None
    try:
        moment = datetime.strptime(label, date_format)
    except (ValueError, re.error):
        return None
    if re.search("%[djuwaAxc]", date_format):
        return Stamp("days", ((moment.replace(tzinfo=None) - datetime(1970, 1, 1)).total_seconds() / 86400,))
    if re.search("%[mbB]", date_format):
        return Stamp("month", (moment.year, moment.month))
    return Stamp("number", (moment.year,))


def is_year(number: float) -> bool:
    return 1500 <= number <= 2200 and number % 1 == 0


def _year(digits: str) -> int:
    """A year of two digits falls in 1969 to 2068, as in strptime."""
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year > 68 else 2000)


def _year_and_part(year: float, part: float, unit: str | None) -> Stamp:
    return Stamp(unit if unit in ("month", "week") else "month or week", (year, part))


def _numeric(number: float, unit: str | None) -> Stamp:
    if number % 1 == 0 and is_year(number // 10_000):
        return Stamp("date", (number // 10_000, number // 100 % 100, number % 100))
    if number % 1 == 0 and is_year(number // 100) and 1 <= number % 100 <= 53:
        return _year_and_part(number // 100, number % 100, unit)
    if unit == "date" and 20_000 < number < 80_000:
        return Stamp("days", (number - _SPREADSHEET_DAY_OF_1970,))
    return Stamp("number", (number,))


def _separated(digits: list[str], text: str, unit: str | None) -> Stamp | None:
    numbers = [int(run) for run in digits]
    match [len(run) for run in digits]:
        case [4] if text.startswith("x"):  # as R renames a column
            return Stamp("number", (numbers[0],))
        case [4, 1 | 2]:
            return _year_and_part(numbers[0], numbers[1], unit)
        case [1 | 2, 4]:
            return _year_and_part(numbers[1], numbers[0], unit)
        case [4, 1 | 2, 1 | 2]:
            return Stamp("date", tuple(numbers))
        case [1 | 2, 1 | 2, 2 | 4]:
            return Stamp("day and month", (_year(digits[2]), numbers[0], numbers[1]))
    return None


def _worded(words: list[str], digits: list[str]) -> Stamp | None:
    if len(words) != 1:
        return None
    word = words[0]
    # The year comes last, unless it is written out in full before the rest.
    if len(digits) == 2 and len(digits[0]) == 4:
        digits = digits[::-1]
    if word in MONTHS:
        match digits:
            case []:
                return Stamp("month name", (MONTHS[word],))
            case [year] if len(year) in (2, 4):
                return Stamp("month", (_year(year), MONTHS[word]))
            case [day, year] if len(year) in (2, 4):
                return Stamp("date", (_year(year), MONTHS[word], int(day)))
    match "month" if word == "m" else UNITS.get(word, word), digits:
        case "week", [week]:
            return Stamp("week number", (int(week),))
        case "month" | "day" | "year", [number]:
            return Stamp("number", (int(number),))
        case ("week" | "month") as unit, [part, year] if len(year) == 4:
            return Stamp(unit, (int(year), int(part)))
        case "q", [quarter, year] if len(year) == 4:
            return Stamp("date", (int(year), 3 * int(quarter) - 2, 1))
    return None


def join_stamps(stamps: Sequence[Stamp | None], units: Sequence[str | None]) -> Stamp | None:
    """One reading from a year with a month or week, or from a year, a month and a day."""
    if len(stamps) == 1:
        return stamps[0]
    pieces = []
    for stamp, unit in zip(stamps, units, strict=True):
        if stamp is None or stamp.kind not in ("number", "month name", "week number") or stamp.parts[0] % 1:
            return None
        by_content = {"month name": "month", "week number": "week"}.get(stamp.kind)
        pieces.append(("year" if is_year(stamp.parts[0]) else by_content or unit, stamp.parts[0]))
    pieces.sort(key=lambda piece: _NAME_ORDER.get(piece[0] or "", 1.5))
    match pieces:
        case [("year", year), ("month" | "week" | None as unit, part)]:
            return _year_and_part(_year(f"{year:.0f}"), part, unit)
        case [("year", year), ("month" | None, month), ("day" | "date" | None, day)]:
            return Stamp("date", (_year(f"{year:.0f}"), month, day))
    return None
