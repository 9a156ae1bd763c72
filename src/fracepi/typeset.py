"""Names and expressions as LaTeX mathematics. Only what these functions build is ever treated as markup."""

import re
import unicodedata
from collections.abc import Callable

from fracepi.study.expressions import Node
from fracepi.study.model import Model

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi"
GREEK = set(f"{_LOWER} chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split())
# LaTeX has no command for the Greek letters that look like Latin ones.
_AS_LATIN = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")
_TEXT_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " ", "\r": " "},
    **{"−": "$-$", "–": "--", "×": r"$\times$", "≤": r"$\le$", "≥": r"$\ge$"},
}


def _greek_name(letter: str) -> str:
    words = unicodedata.name(unicodedata.normalize("NFKC", letter)[0], "").replace("LAMDA", "LAMBDA").split()
    name = (words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()) if words[:1] == ["GREEK"] else ""
    return name if name in GREEK else ""


def latex_text(text: str) -> str:
    return "".join(
        f"$\\{name}$" if (name := _greek_name(c)) else _TEXT_ESCAPES.get(c, c) for c in text.translate(_AS_LATIN)
    )


def _word(word: str, upright: bool) -> str:
    if word in GREEK:
        return f"\\{word} "
    letters = "".join(f"\\{name} " if (name := _greek_name(c)) else c for c in word.translate(_AS_LATIN) if c.isalnum())
    return rf"\mathrm{{{letters}}}" if upright and len(word) > 1 and word.isascii() else letters


def symbol(name: str) -> str:
    """`beta_mh` is β with subscript mh, and `u1` is u with subscript 1."""
    if name == "order":
        return r"\alpha"
    head, *subscripts = re.sub(r"(?<=\D)(\d+)$", r"_\1", name).strip("_").split("_")
    below = ",".join(_word(part, len(part) > 2) for part in subscripts if part)
    return ((_word(head, True) or "?") + (f"_{{{below}}}" if below else "")).strip()


def symbols(model: Model) -> Callable[[str], str]:
    """How a model's names are typeset: by their `symbol` if they have one."""
    section = model.section
    described = {**section.states, **section.parameters, **section.controls, **section.inputs, **section.define}
    return lambda name: symbol(described[name].symbol or name if name in described else name)


def entering_symbols(model: Model) -> Callable[[str], str]:
    """As `symbols`, with the order on each parameter that is raised to it."""
    plain = symbols(model)
    return lambda name: rf"{plain(name)}^{{\alpha}}" if name in model.section.raise_to_order else plain(name)


def number(value: float) -> str:
    digits, _, exponent = f"{value:.10g}".partition("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits.replace("inf", r"\infty")


def expression(node: Node, name: Callable[[str], str] = symbol) -> str:
    """In the order in which the user wrote it."""

    def inner(part: Node, bracketed: tuple[str, ...] = ()) -> str:
        text = expression(part, name)
        return rf"\left({text}\right)" if part.op in bracketed else text

    match node.op, node.args:
        case "number", _:
            return number(node.value)
        case "name", _:
            return name(node.value)
        case "+", _:
            return " ".join(terms(node, name))
        case "neg", (operand,):
            return "- " + inner(operand, ("+", "neg"))
        case "*", (left, right):
            second = inner(right, ("+", "neg"))
            return inner(left, ("+",)) + (r" \cdot " if second[0].isdigit() else r"\, ") + second
        case "/", (above, below):
            return rf"\frac{{{inner(above)}}}{{{inner(below)}}}"
        case "^", (base, exponent):
            return f"{{{inner(base, ('+', 'neg', '*', '/', '^'))}}}^{{{inner(exponent)}}}"
        case "lag", (variable, delay):
            return rf"{inner(variable)}\left(t - {inner(delay, ('+', 'neg'))}\right)"
        case "sqrt", (operand,):
            return rf"\sqrt{{{inner(operand)}}}"
        case "abs", (operand,):
            return rf"\left|{inner(operand)}\right|"
    return rf"\{node.op.replace('gamma', 'Gamma')}\left({', '.join(map(inner, node.args))}\right)"


def terms(node: Node, name: Callable[[str], str]) -> list[str]:
    """The signed terms of a sum, between which a line may break."""
    return signed([expression(part, name) for part in (node.args if node.op == "+" else [node])])


def signed(parts: list[str]) -> list[str]:
    return [part if index == 0 or part.startswith("-") else f"+ {part}" for index, part in enumerate(parts)]
