"""Text as HTML. A user's words are always escaped; only symbols and powers of ten are typeset."""

import math
import re
from collections.abc import Mapping
from functools import cache

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from fracepi import typeset
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.printed import read_printed
from fracepi.study.study import Study

_TOKEN = re.compile(r"((?<![\w.])\d+(?:\.\d+)?e[+-]?\d+\b|(?<![\w./-])[^\W\d]\w*|(?<![^\s(])-(?=\d))")
_POWER = re.compile(r"(\d+(?:\.\d+)?)e\+?(-?\d+)")
_GREEK_WITH_SUBSCRIPT = re.compile(r"[Α-ω]_[A-Za-z0-9]+")
_PRINTED = re.compile(r"[+-]?[\d,]*(?:\.(?P<decimals>\d*))?(?:(?:[eE]|[×x]10\^)(?P<exponent>[+-]?\d+))?(?P<percent>%?)")


@cache
def mathml(latex: str) -> Markup:
    # The converter copies the content of \text{} as it is, so no angle bracket may reach it.
    converted = convert(latex.replace("<", r"\lt ").replace(">", r"\gt "))
    return Markup(converted.replace('display="inline"', 'displaystyle="true"'))


def symbols_of(study: Study) -> dict[str, str]:
    """The LaTeX of each name in the study's models."""
    found: dict[str, str] = {}
    for variant in study.all_variants:
        model = study.model(variant)
        symbol = typeset.symbols(model)
        found |= {
            name: symbol(name) for name in [*model.numbers, *model.controls, *model.section.inputs, *model.definitions]
        }
        found |= {f"lambda_{state}": rf"\lambda_{{{symbol(state)}}}" for state in model.states}
    return found


def prose(text: str, symbols: Mapping[str, str] | None = None) -> Markup:
    """A name is typeset only if it cannot be an ordinary word: `beta_v` is, and `a` is not."""

    def token(word: str) -> Markup:
        if word == "-":
            return Markup("−")
        if word == "R0":
            return Markup("<i>R</i><sub>0</sub>")
        if power := _POWER.fullmatch(word):
            return Markup("{}&nbsp;×&nbsp;10<sup>{}</sup>").format(power[1], str(int(power[2])).replace("-", "−"))
        if symbols and word in symbols and ("_" in word or word in typeset.GREEK):
            return mathml(symbols[word])
        return mathml(typeset.symbol(word)) if _GREEK_WITH_SUBSCRIPT.fullmatch(word) else escape(word)

    pieces = _TOKEN.split(text)
    return Markup().join(token(piece) if index % 2 else piece for index, piece in enumerate(pieces))


def like_printed(value: float, printed: str) -> str:
    """A value in the notation of a printed number and with a digit more, so that the two can be read together."""
    form = _PRINTED.fullmatch("".join(printed.replace("−", "-").split()))
    if not form or not math.isfinite(value):
        return format_number(value)
    scaled = value / 10.0 ** int(form["exponent"] or 0)
    comparable = abs(value) < 100 * abs(read_printed(printed).value)
    if abs(scaled) < 1e-3 or not comparable:
        return format_number(value, 4) + form["percent"]
    for_four_digits = 3 - math.floor(math.log10(abs(scaled)))
    decimals = max(len(form["decimals"]) + 1 if form["decimals"] else 0, for_four_digits)
    digits = f"{scaled:,.{decimals}f}" if "," in printed else f"{scaled:.{decimals}f}"
    return (f"{digits}e{form['exponent']}" if form["exponent"] else digits) + form["percent"]


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
