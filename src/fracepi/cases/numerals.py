"""Numbers as people write them, and the evidence for a decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable

from fracepi.cases.words import fold

_DASHES = {"-", "–", "—", "−"}
_SIGNS = str.maketrans("−－．，", "--.,")
_NO_DATA = re.compile(
    r"|\.{1,3}|\?|:|--+|#?n[./ ]? ?a\.?|n[./]? ?[dr]\.?|s[./]? ?[di]\.?|nan|null|none|nn|np|nc|[nu]|\[[xz]]"
    r"|missing|unknown|unavailable|unreported|no (?:data|reports?|information|value)(?: (?:available|reported))?"
    r"|(?:data )?not (?:yet )?(?:available|applicable|reported|reportable|notifiable|collected|known|received)"
    r"|data unavailable|sin (?:datos?|informacion)|no disponible|sem (?:dados?|informacao)|nao disponivel"
    r"|(?:donnees )?non disponibles?|pas de donnees?|aucune donnee|tidak (?:ada data|tersedia)"
)
_WITHHELD = re.compile(
    r"\*+|[†‡§#^~]|[csx]|ds|np\*|\[[cs]]|\((?:[csxd])\)|supp\.?"
    r"|(?:(?:data|value|count) )?(?:suppressed|masked|redacted|withheld|censored|confidential)\b.*"
)
_BELOW = re.compile(
    r"(?:<=?|≤|less than|fewer than|under|below|menos de|moins de) ?(\d{1,4})\*?|(\d{1,4}) or (?:fewer|less)"
)
_BETWEEN = re.compile(r"(?:between )?(\d{1,4}) ?(?:[-–—]|to|and|a) ?(\d{1,4})\*?")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    group = f"[{thousands} '’]"
    grouped = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    ungrouped = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{ungrouped}|(?:{grouped})(?:[{decimal}]\d*)?)", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def to_number(text: str, decimal: str) -> float:
    """The number in a cell, zero for a dash, and NaN for anything else."""
    if text in _DASHES:
        return 0.0
    if not text.isascii():
        # Only digits are converted: a raised footnote mark must not become one.
        text = "".join(str(unicodedata.decimal(sign, sign)) for sign in text.translate(_SIGNS))
    if len(text) > 40 or not _PATTERNS[decimal].fullmatch(text):
        return math.nan
    number = float(text if text.isdigit() else re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
    return number if abs(number) < 1e100 else math.nan


def is_number(text: str) -> bool:
    return not (math.isnan(to_number(text, ".")) and math.isnan(to_number(text, ",")))


def is_empty(text: str) -> bool:
    """Whether a cell says that there is no number."""
    return not text.isdigit() and bool(_NO_DATA.fullmatch(fold(text[:60]).replace("_", " ").strip("()")))


def is_suppressed(text: str) -> bool:
    """Whether a cell stands for a small count that the publisher hides."""
    return not text.isdigit() and (bool(_WITHHELD.fullmatch(fold(text[:60]))) or not math.isnan(midpoint(text)))


def midpoint(text: str) -> float:
    """The middle of the range that a suppressed cell gives, counting '<5' from zero. NaN if it gives none."""
    plain = fold(text[:60])
    if below := _BELOW.fullmatch(plain):
        return int(below[1] or below[2]) / 2
    if (between := _BETWEEN.fullmatch(plain)) and int(between[1]) < int(between[2]):
        return (int(between[1]) + int(between[2])) / 2
    return math.nan


def is_figure(text: str) -> bool:
    """Whether a cell holds a number or stands for one. N and # are left out, since they also head counts."""
    return text not in ("", "N", "n", "#") and (is_number(text) or is_empty(text) or is_suppressed(text))


def is_ambiguous(text: str) -> bool:
    """Whether the text is one number with a decimal point and another with a decimal comma."""
    return abs(to_number(text, ".") - to_number(text, ",")) > 0


def decimal_mark(texts: Iterable[str], delimiter: str | None) -> str | None:
    """The decimal mark that these cells point to, or None if they leave it open."""
    votes = {".": 0, ",": 0}
    doubtful, wholes = [], []
    for text in texts:
        if text.isdecimal():
            wholes.append(float(text))
        elif is_ambiguous(text):
            doubtful.append(text)
        else:
            for mark in votes:
                votes[mark] += not math.isnan(to_number(text, mark))
    if votes["."] != votes[","] or not doubtful:
        return max(votes, key=votes.__getitem__)
    marks = {"," if "," in text else "." for text in doubtful}
    if len(marks) > 1:
        return None
    (mark,) = marks
    # With no 1.5 or 1.25 anywhere, whole numbers show that 1.085 is a count and not a measurement.
    # One alone may be a round initial value, so it needs the delimiter's support or to lie near 1085.
    wholes = [whole for whole in wholes if 10 <= whole < 1000]
    smallest = min(abs(to_number(text, mark)) for text in doubtful)
    is_near = max(wholes, default=0) > max(100, 30 * smallest) and len(doubtful) <= 4 * len(wholes)
    is_customary = delimiter == "," if mark == "," else delimiter == ";" and bool(wholes)
    if len(wholes) > 2 or is_near or is_customary:
        return "," if mark == "." else "."
    return None
