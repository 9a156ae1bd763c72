"""Constraints such as `I <= 100`: two expressions and the relation between them."""

import re
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from fracepi.study.expressions import ExpressionError, Node, parse, total

_RELATION = re.compile(r"([<>=!]+|[≤≥])")
_SPELLINGS = {"<=": "<=", "≤": "<=", ">=": ">=", "≥": ">=", "==": "=="}


class Comparison(NamedTuple):
    left: Node
    relation: str
    right: Node

    @property
    def excess(self) -> Node:
        """What must not be positive, or for an equality, what must be zero."""
        smaller, larger = (self.right, self.left) if self.relation == ">=" else (self.left, self.right)
        return total([smaller, Node("neg", (larger,))])


def parse_comparison(text: str) -> Comparison:
    """The two sides of a constraint, or an ExpressionError."""
    parts = _RELATION.split(text)
    if len(parts) == 1:
        raise ExpressionError("a constraint needs <=, >= or ==, as in I <= 100")
    if len(parts) > 3:
        raise ExpressionError("a constraint has one comparison; write a range as two constraints")
    left, relation, right = parts
    if relation not in _SPELLINGS:
        raise ExpressionError(f"'{relation}' is not a comparison; use <=, >= or ==")
    if not (left.strip() and right.strip()):
        raise ExpressionError(f"'{relation}' needs an expression on each side")
    return Comparison(parse(left), _SPELLINGS[relation], parse(right))


def _checked(given: Any) -> str:
    if not isinstance(given, str):
        raise ValueError("expected a constraint, such as I <= 100")
    parse_comparison(given)
    return given.strip()


ComparisonText = Annotated[str, BeforeValidator(_checked)]
