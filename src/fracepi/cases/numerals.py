"""Numbers as people write them, and the evidence for a decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable

_DASHES = {"-", "–", "—", "−"}
_NO_DATA = {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nd", "n/d", "s/d", ".", "..", "...", "?"}


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    group = f"[{thousands} '’]"
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def to_number(text: str, decimal: str) -> float:
    """The number in a cell, zero for a dash, and NaN for anything else."""
    if text in _DASHES:
        return 0.0
    if not text.isascii():
        # Only digits are converted: a raised footnote mark must not become one.
        text = "".join(str(unicodedata.decimal(sign, sign)) for sign in text.replace("−", "-"))
    if len(text) > 40 or not _PATTERNS[decimal].fullmatch(text):
        return math.nan
    number = float(text if text.isdigit() else re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
    return number if abs(number) < 1e100 else math.nan


def is_number(text: str) -> bool:
    return not (math.isnan(to_number(text, ".")) and math.isnan(to_number(text, ",")))


def is_empty(text: str) -> bool:
    return text.lower() in _NO_DATA


def is_ambiguous(text: str) -> bool:
    """Whether the text is one number with a decimal point and another with a decimal comma."""
    return abs(to_number(text, ".") - to_number(text, ",")) > 0


def decimal_mark(texts: Iterable[str], delimiter: str | None) -> str | None:
    """The decimal mark that these cells point to, or None if they leave it open."""
    votes = {".": 0, ",": 0}
    open_marks = set()
    largest_whole = 0.0
    for text in texts:
        if text.isdecimal():
            largest_whole = max(largest_whole, float(text))
        elif is_ambiguous(text):
            open_marks.add("," if "," in text else ".")
        else:
            for mark in votes:
                votes[mark] += not math.isnan(to_number(text, mark))
    if votes["."] != votes[","] or not open_marks:
        return max(votes, key=votes.__getitem__)
    # Beside 823, and with no 1.5 or 1.25 anywhere, 1.085 is a count and not a measurement.
    if open_marks == {"."} and largest_whole >= (1 if delimiter == ";" else 100):
        return ","
    if open_marks == {","} and (largest_whole >= 100 or delimiter == ","):
        return "."
    return None
