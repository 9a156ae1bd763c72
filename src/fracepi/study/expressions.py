"""The expression language of study files: parsed into a tree against a fixed list, never run as code."""

import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np

from fracepi.errors import suggest

MAX_LENGTH = 20_000
MAX_DEPTH = 60
MAX_POWER = 1_000

FUNCTIONS = ("exp", "log", "sqrt", "abs", "min", "max", "sin", "cos", "tanh", "gamma", "lag")
_VARIADIC = ("min", "max")
_TOKEN = re.compile(r"([0-9]+\.?[0-9]*(?:[eE][+-]?[0-9]+)?|\.[0-9]+(?:[eE][+-]?[0-9]+)?)|(\w+)|(\*\*|\S)")
_TYPOGRAPHIC = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*"})
DECIMAL_COMMA = "has a decimal comma or thousands separator; write numbers as 1234.5"


class ExpressionError(ValueError):
    """Text that is not an expression of this language."""


class Node(NamedTuple):
    """`op` is "number" or "name" (with a `value`), or an operator or function (with `args`)."""

    op: str
    args: tuple["Node", ...] = ()
    value: Any = None


def number(value: float) -> Node:
    return Node("number", value=float(value))


def total(terms: list[Node]) -> Node:
    return Node("+", tuple(terms)) if len(terms) > 1 else terms[0] if terms else number(0)


ZERO = number(0)


def split_number(listing: str) -> str:
    """A number such as `0,5` in a list whose other commas have a space after them."""
    found = re.search(r"(?<![\w.])[0-9]+,[0-9]+(?![\w.])", listing)
    return found[0] if found and ", " in listing else ""


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(_TOKEN.finditer(text))
        self.position = 0
        self.nesting = 0

    def peek(self) -> str:
        return self.tokens[self.position][0] if self.position < len(self.tokens) else ""

    def accept(self, *symbols: str) -> str:
        found = self.peek()
        if found not in symbols:
            return ""
        self.position += 1
        return found

    def unexpected(self) -> ExpressionError:
        found = self.peek()
        if not found:
            return ExpressionError("the expression ends too early")
        token = self.tokens[self.position]
        after_number, hint = self.position and self.tokens[self.position - 1][1], ""
        if after_number and (token[1] or found[0] in ",_'"):
            hint = "; use a decimal point, not a decimal comma, and no thousands separator"
        elif re.search("[²³]", found):
            hint = "; write a power with ^"
        elif token[1] or token[2] or found == "(":
            hint = "; write a product with *" + ", and no unit" * bool(after_number and token[2])
        elif found in "[]{}":
            hint = "; use round brackets"
        elif found == "%":
            hint = "; write 5% as 0.05"
        return ExpressionError(f"unexpected {found!r} at character {token.start() + 1}{hint}")

    def sum(self) -> Node:
        terms = [self.product()]
        while sign := self.accept("+", "-"):
            term = self.product()
            terms.append(term if sign == "+" else Node("neg", (term,)))
        return total(terms)

    def product(self) -> Node:
        result = self.signed()
        while op := self.accept("*", "/"):
            result = Node(op, (result, self.signed()))
        return result

    def signed(self) -> Node:
        self.nesting += 1
        if self.nesting > MAX_DEPTH:
            raise ExpressionError(f"the expression is nested more than {MAX_DEPTH} deep")
        if sign := self.accept("+", "-"):
            result = self.signed() if sign == "+" else Node("neg", (self.signed(),))
        else:
            result = self.atom()
            if self.accept("^", "**"):
                result = Node("^", (result, self.signed()))
        self.nesting -= 1
        return result

    def atom(self) -> Node:
        if self.accept("("):
            return self.closed(self.sum())
        text = self.peek()
        if text and self.tokens[self.position][1]:
            self.position += 1
            return number(float(text))
        if not text.isidentifier():
            raise self.unexpected()
        self.position += 1
        return self.closed(self.call(text)) if self.accept("(") else Node("name", value=text)

    def call(self, function: str) -> Node:
        if function not in FUNCTIONS:
            hint = suggest("log" if function == "ln" else function, FUNCTIONS)
            raise ExpressionError(f"'{function}' is not a function (a product needs *){hint}")
        arguments, commas = [self.sum()], []
        while function in (*_VARIADIC, "lag") and self.accept(","):
            commas.append(self.around(self.position - 1))
            arguments.append(self.sum())
        if split := split_number(";".join(commas)):
            raise ExpressionError(f"'{split}' {DECIMAL_COMMA}")
        if function in _VARIADIC and not 2 <= len(arguments) <= MAX_DEPTH:
            raise ExpressionError(f"{function} takes from 2 to {MAX_DEPTH} arguments")
        if function == "lag" and (len(arguments) != 2 or arguments[0].op != "name"):
            raise ExpressionError("lag takes the name of a state or control, and a delay, as in lag(I, tau)")
        return Node(function, tuple(arguments))

    def around(self, position: int) -> str:
        """A token with its two neighbours, as written."""
        return self.text[self.tokens[position - 1].start() : self.tokens[position : position + 2][-1].end()]

    def closed(self, inner: Node) -> Node:
        if not self.accept(")"):
            raise self.unexpected() if self.peek() else ExpressionError("a bracket is not closed")
        return inner


@lru_cache(maxsize=8192)
def parse(text: str) -> Node:
    """The syntax tree of `text`, or an ExpressionError."""
    if len(text) > MAX_LENGTH:
        raise ExpressionError(f"the expression is longer than {MAX_LENGTH:,} characters")
    parser = _Parser(text.translate(_TYPOGRAPHIC))
    tree = parser.sum()
    if parser.peek():
        raise parser.unexpected()
    _check_size(tree, 1, 1.0)
    return tree


def _check_size(node: Node, depth: int, power: float) -> None:
    if depth > MAX_DEPTH:
        raise ExpressionError(f"the expression is nested more than {MAX_DEPTH} deep")
    for argument in node.args[1:]:
        _check_size(argument, depth + 1, power)
    if node.op == "^" and not names(node.args[1]):
        # Powers of powers multiply, and exact arithmetic on the result would not end.
        power *= max(1.0, abs(float(evaluate(node.args[1], {}))))
        if power > MAX_POWER:
            raise ExpressionError(f"a power is larger than {MAX_POWER:,}")
    if node.args:
        _check_size(node.args[0], depth + 1, power)
    if not names(node) and not math.isfinite(evaluate(node, {})):
        raise ExpressionError("a part of the expression is not a finite number")


def walk(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(current.args))


def names(node: Node) -> list[str]:
    """The names in a tree, once each, in reading order."""
    return list(dict.fromkeys(part.value for part in walk(node) if part.op == "name"))


def as_text(node: Node) -> str:
    """The tree in the notation of study files, with only the brackets that its value needs."""

    def inner(part: Node, *bracketed: str) -> str:
        return f"({as_text(part)})" if part.op in bracketed else as_text(part)

    match node.op, node.args:
        case "number", _:
            return repr(node.value).removesuffix(".0")
        case "name", _:
            return str(node.value)
        case "+", (first, *others):
            signed = (f"- {inner(t.args[0], '+', 'neg')}" if t.op == "neg" else f"+ {inner(t, '+')}" for t in others)
            return " ".join([as_text(first), *signed])
        case "neg", (operand,):
            return "-" + inner(operand, "+", "neg")
        case "*" | "/", (left, right):
            return f"{inner(left, '+')} {node.op} {inner(right, '+', 'neg', '*', '/')}"
        case "^", (base, exponent):
            return "^".join(inner(part, "+", "neg", "*", "/", "^") for part in (base, exponent))
    return f"{node.op}({', '.join(map(as_text, node.args))})"


def substitute(node: Node, replacements: Mapping[str, Node]) -> Node:
    """Replace names, dropping the terms that become plainly zero."""
    if not node.args:
        return replacements.get(node.value, node) if node.op == "name" else node
    if node.op == "lag":
        # The history stays, whatever becomes of the variable.
        return Node("lag", (node.args[0], substitute(node.args[1], replacements)))
    args = tuple(substitute(argument, replacements) for argument in node.args)
    if node.op == "+":
        return total([term for term in args if term != ZERO])
    vanishes = args[0] == ZERO and (node.op in ("neg", "/") or (node.op == "^" and _is_positive(args[1])))
    return ZERO if vanishes or (node.op == "*" and ZERO in args) else Node(node.op, args)


def _is_positive(node: Node) -> bool:
    return node.op == "number" and node.value > 0


ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: reduce(operator.add, terms),
    "neg": operator.neg,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    # At a steady state. Along a run, `lags.named` takes the lags out first.
    "lag": lambda value, delay: value,
}


def fold(node: Node, operations: Mapping[str, Callable[..., Any]], values: Mapping[str, Any]) -> Any:
    """Interpret a tree in the algebra that `operations` defines."""
    if node.op == "name":
        return values[node.value]
    if node.op == "number":
        return operations["number"](node.value)
    return operations[node.op](*(fold(argument, operations, values) for argument in node.args))


def _gamma(x: float) -> float:
    try:
        return math.gamma(x)
    except (ValueError, OverflowError):
        return math.nan


_NUMERIC: dict[str, Callable[..., Any]] = {
    **ARITHMETIC,
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "abs", "sin", "cos", "tanh")},
    "number": np.float64,
    "/": np.divide,
    "^": np.float_power,
    "min": lambda *args: reduce(np.minimum, args),
    "max": lambda *args: reduce(np.maximum, args),
    "gamma": lambda x: np.vectorize(_gamma, otypes=[float])(x)[()],
}


def evaluate(node: Node, values: Mapping[str, Any]) -> Any:
    """The value of a tree for numbers or arrays. Undefined operations give NaN or infinity."""
    if node.op == "number":
        return node.value
    with np.errstate(all="ignore"):
        return fold(node, _NUMERIC, values)
