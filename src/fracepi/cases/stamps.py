"""What one label, or one row's several labels, say about time."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from fracepi.cases.numerals import to_number
from fracepi.cases.words import MONTHS, UNITS, fold

CLOCK = re.compile(
    r"[ t_](\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
BUDDHIST_YEARS = range(2443, 2644)  # 1900 to 2100
_BUDDHIST_OFFSET = 543
_FILLERS = {"de", "del", "of", "ke", "st", "nd", "rd", "th", "er", "o", "a", "x", "epi", "epidemiologica", "mmwr"}
_FILLERS |= {"fy", "be", "no", "iso", "epidemiological", "le"}
_NAME_ORDER = {"year": 0, "season": 0, "month": 1, "week": 1, "quarter": 1, "half-year": 1, "day": 2, "date": 2}
_PARTS_OF_YEAR = ("month", "week", "quarter", "half-year")
_LETTERS = {"m": "month", "t": "quarter", "h": "half-year"}
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_THAI_MONTHS = re.compile("|".join(re.escape(name).replace(r"\.", r"\.?") for name in MONTHS if not name.isascii()))
_THAI_NUMBERS = {name.replace(".", ""): month for name, month in MONTHS.items() if not name.isascii()}
_ENGLISH = {month: name for name, month in reversed(MONTHS.items())}
_SPREADSHEET_DAY_OF_1970 = 25569


class Stamp(NamedTuple):
    """A label's reading. `kind` says what `parts` holds.

    number, month name, week number, quarter number, half-year number: the number.
    year (beside a blank month or week), season: the year in which it starts.
    month, week, quarter, half-year, month or week, week of season, month of season: the year and the number.
    date: year, month, day. day and month: the year, then the other two as written. days: days since 1970.
    day without year: month, day. month or day, as 14-Mar or Mar-14: the month, the number, 1 if that is first.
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
    text = re.sub(r" ?[(\[].*[)\]]$", "", fold(label)).rstrip("*†‡#^ ")  # without a note such as (provisional)
    if not text.isascii():
        text = _in_latin(text)
    if unit in ("quarter", "half-year") and (coded := re.fullmatch(r"(\d{4})[.,0]?([1-4])", text)):
        return Stamp(unit, (int(coded[1]), int(coded[2])))
    if unit == "week" and (coded := re.fullmatch(r"(\d{4})\.(\d\d)", text)):
        return Stamp(unit, (int(coded[1]), int(coded[2])))
    if re.search(r"\d", text) and (number := to_number(text, decimal)) == number:
        return _numeric(number, unit)
    clock = 0.0
    if found := CLOCK.search(text):
        hour = int(found[1]) % 12 + (12 if found[4] == "p" else 0) if found[4] else int(found[1])
        clock = (3600 * hour + 60 * int(found[2]) + int(found[3] or 0)) / 86400
        text = text[: found.start()]
    if re.search(r"[^a-z0-9 ,./_°'–-]", text):
        return None
    if unit in ("quarter", "half-year") or re.match(r"triwulan|tw|trim|quarter|semest", text):
        text = re.sub(r"\b(?:i{1,3}|iv)\b", lambda numeral: _ROMAN[numeral[0]], text)
    digits = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[a-z]+", text) if word not in _FILLERS]
    stamp = _worded(words, digits, text, unit) if words else _separated(digits, text, unit)
    return stamp and stamp._replace(clock=clock)


def _in_latin(text: str) -> str:
    """A Thai, Chinese or Japanese label with Latin digits, month names and separators."""
    text = "".join(str(unicodedata.decimal(sign, sign)) for sign in text)
    text = re.sub(r"พ\.? ?ศ\.?|ปี", " ", text)
    text = _THAI_MONTHS.sub(lambda name: f" {_ENGLISH[_THAI_NUMBERS[name[0].replace('.', '')]]} ", text)
    text = re.sub(r"^(?:(\d{4})年)?(\d\d?)月$", lambda found: f"{found[1] or ''} month {found[2]}", text)
    return re.sub("[年月日]", " ", text).strip()


def from_buddhist(label: str) -> str:
    """A label with its Buddhist years of four digits in the common era. Both eras have the same leap days."""

    def converted(year: re.Match[str]) -> str:
        return str(int(year[0]) - _BUDDHIST_OFFSET) if int(year[0]) in BUDDHIST_YEARS else year[0]

    # The second year of a season, as in 2562/63, moves with the first.
    season = re.fullmatch(r"(\d{4})([-/–])(\d\d)", label)
    if season and int(season[1]) in BUDDHIST_YEARS and (int(season[1]) + 1) % 100 == int(season[3]) > 53:
        label = f"{season[1]}/{int(season[1]) + 1}"
    return re.sub(r"(?<!\d)\d{4}(?=(?:\d\d){0,2}(?!\d))", converted, label)


def short_buddhist_year(year: float) -> float:
    """The year that two digits stand for in the Buddhist era: 63 is 2563, which is 2020."""
    return 2500 + year % 100 - _BUDDHIST_OFFSET


def _formatted(label: str, date_format: str, decimal: str) -> Stamp | None:
    if date_format == "excel":
        serial = to_number(label, decimal)
        return Stamp("days", (serial - _SPREADSHEET_DAY_OF_1970,)) if 60 < serial < 200_000 else None
    lacks_year = "%d" in date_format and not re.search("%[YyGxc]", date_format)
    if lacks_year:
        label, date_format = f"{label} 2000", f"{date_format} %Y"  # a leap year, so that 29 February is read
    try:
        moment = datetime.strptime(label, date_format)
    except (ValueError, re.error):
        return None
    if lacks_year:
        return Stamp("day without year", (moment.month, moment.day))
    if re.search("%[djuwaAxc]", date_format):
        return Stamp("days", ((moment.replace(tzinfo=None) - datetime(1970, 1, 1)).total_seconds() / 86400,))
    if re.search("%[mbB]", date_format):
        return Stamp("month", (moment.year, moment.month))
    return Stamp("number", (moment.year,))


def is_year(number: float) -> bool:
    return 1500 <= number <= 2200 and number % 1 == 0


def full_year(digits: str) -> int:
    """A year of two digits falls in 1969 to 2068, as in strptime."""
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year > 68 else 2000)


def _year_and_part(year: float, part: float, unit: str | None) -> Stamp | None:
    if unit == "season" and (year + 1) % 100 == part:
        return Stamp("season", (year,))
    if unit == "stretch":
        return None
    return Stamp(unit if unit in _PARTS_OF_YEAR else "month or week", (year, part))


def _numeric(number: float, unit: str | None) -> Stamp | None:
    if is_year(number // 10_000) and number % 10_000 == number // 10_000 + 1:
        return Stamp("season", (number // 10_000,))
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
        case [4] if text.startswith(("x", "fy", "be")):  # R puts an X before a column's name
            return Stamp("number", (numbers[0],))
        case [1] if re.fullmatch(r"\d(?:st|nd|rd|th|er|o)?", text):
            return Stamp("number", (numbers[0],))
        case [4, 4] if numbers[1] == numbers[0] + 1:
            return Stamp("season", (numbers[0],))
        case [2, 2] if unit in ("season", "year") and numbers[1] == (numbers[0] + 1) % 100:
            return Stamp("season", (full_year(digits[0]),))
        case [4, 1 | 2]:
            return _year_and_part(numbers[0], numbers[1], unit)
        case [1 | 2, 4]:
            return _year_and_part(numbers[1], numbers[0], unit)
        case [4, 1 | 2, 1 | 2]:
            return Stamp("date", tuple(numbers))
        case [1 | 2, 1 | 2, 2 | 4]:
            return Stamp("day and month", (full_year(digits[2]), numbers[0], numbers[1]))
    return None


def _worded(words: list[str], digits: list[str], text: str, unit: str | None) -> Stamp | None:
    if len(words) == 2 and all(word in MONTHS for word in words):
        return _run_of_months(MONTHS[words[0]], MONTHS[words[1]], digits)
    if len(words) != 1:
        return None
    word = words[0]
    if UNITS.get(word) in ("season", "year") and len(digits) == 2:
        return _separated(digits, text, "season")
    # The year comes last, unless it is written out in full before the rest.
    if len(digits) == 2 and len(digits[0]) == 4:
        digits = digits[::-1]
    if word in MONTHS:
        return _named_month(MONTHS[word], digits, text[0].isdigit())
    named = _LETTERS.get(word) or UNITS.get(word)
    if word == "s" and digits:  # semaine or semestre
        named = "week" if unit == "week" or len(digits[0]) == 2 else unit
    match named, digits:
        case "week" | "quarter" | "half-year", [part] if len(part) <= 2 and (word != "t" or unit == "quarter"):
            return Stamp(f"{named} number", (int(part),))
        case "month" | "day" | "year", [number] if word != "m" or len(number) < 4:
            return Stamp("number", (int(number),))
        case str(), [part, year] if named in _PARTS_OF_YEAR and len(year) == 4:
            return Stamp(named, (int(year), int(part)))
    return None


def _named_month(month: int, digits: list[str], number_first: bool) -> Stamp | None:
    match digits:
        case []:
            return Stamp("month name", (month,))
        case [day] if len(day) == 1:
            return Stamp("day without year", (month, int(day)))
        case [number] if len(number) == 2:
            return Stamp("month or day", (month, int(number), number_first))
        case [year] if len(year) == 4:
            return Stamp("month", (int(year), month))
        case [day, year] if len(year) in (2, 4):
            return Stamp("date", (full_year(year), month, int(day)))
    return None


def _run_of_months(first: int, last: int, digits: list[str]) -> Stamp | None:
    """A quarter written as Jan-Mar, with or without its year."""
    if first % 3 != 1 or last != first + 2 or [len(run) for run in digits] not in ([], [4]):
        return None
    return Stamp("quarter", (int(digits[0]), last // 3)) if digits else Stamp("quarter number", (last // 3,))


def join_stamps(stamps: Sequence[Stamp | None], units: Sequence[str | None]) -> Stamp | None:
    """One reading from a year with a part of it, or from a year, a month and a day."""
    if len(stamps) == 1:
        return stamps[0]
    pieces: list[tuple[str | None, float]] = []
    for stamp, unit in zip(stamps, units, strict=True):
        if stamp is None or stamp.parts[0] % 1:
            return None
        if stamp.kind in ("day without year", "month or day"):
            pieces += [("month", stamp.parts[0]), ("day", stamp.parts[1])]
        elif stamp.kind == "season":
            pieces.append(("season", stamp.parts[0]))
        elif stamp.kind == "number":
            pieces.append(("year" if is_year(stamp.parts[0]) else unit, stamp.parts[0]))
        elif stamp.kind.endswith((" name", " number")):
            pieces.append((stamp.kind.split()[0], stamp.parts[0]))
        else:
            return None
    pieces.sort(key=lambda piece: _NAME_ORDER.get(piece[0] or "", 1.5))
    match pieces:
        case [("year", year), (unit, part)] if unit is None or unit in _PARTS_OF_YEAR:
            return _year_and_part(full_year(f"{year:.0f}"), part, unit)
        case [("season", year), ("week" | "month" as unit, part)]:
            return Stamp(f"{unit} of season", (year, part))
        case [("year", year), ("month" | None, month), ("day" | "date" | None, day)]:
            return Stamp("date", (full_year(f"{year:.0f}"), month, day))
    return None
