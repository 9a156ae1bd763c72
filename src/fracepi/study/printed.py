"""Numbers as a paper prints them: their value, and how far rounding may have moved it."""

import re
from decimal import Decimal
from typing import NamedTuple

_PRINTED = re.compile(
    r"(?P<sign>[+-]?)(?P<whole>[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.(?P<fraction>[0-9]+))?"
    r"(?:(?:[eE]|[×x]10\^)(?P<exponent>[+-]?[0-9]{1,3}))?%?"
)


class Printed(NamedTuple):
    value: float
    half_unit: float
    """Half a unit of the last significant digit. Trailing zeros of a whole number are not significant."""


def read_printed(text: str) -> Printed:
    """Read `429,440`, `-0.240`, `1.3661e4`, `1.3661 × 10^4` or `4.28%`."""
    match = _PRINTED.fullmatch("".join(text.replace("−", "-").split()))
    if not match or (match["whole"].startswith("0") and "," in match["whole"]):
        raise ValueError(f"{text!r} is not a printed number such as 429,440 or 1.3661e4")
    whole, fraction = match["whole"].replace(",", ""), match["fraction"] or ""
    exponent = int(match["exponent"] or 0)
    trailing_zeros = len(whole) - len(whole.rstrip("0")) if int(whole) else 0
    last_digit = exponent + (-len(fraction) if fraction else trailing_zeros)
    value = Decimal(f"{match['sign']}{whole}.{fraction or 0}").scaleb(exponent)
    return Printed(float(value), float(Decimal("0.5").scaleb(last_digit)))
