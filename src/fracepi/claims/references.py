"""Expressions over result tables, such as `strategies.objective[strategy=combined, order=0.95] / 1000`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from fracepi.study.expressions import ExpressionError, Node, evaluate, parse

AGGREGATES = ("min", "max", "mean", "sum", "count")
_REFERENCE = re.compile(r"(?<![\w.])([a-z_][a-z0-9_]*)\.([a-z_][a-z0-9_]*)(?:\.([a-z]+))?(?:\[([^\]]*)\])?")
_COMPARISON = re.compile(r"(<=|>=|==|<|>)(?![^\[]*\])")


@dataclass(frozen=True)
class Reference:
    table: str
    column: str
    aggregate: str
    filters: tuple[tuple[str, tuple[str, ...]], ...]
    """Each column with the values that it may have."""
    text: str


@dataclass(frozen=True)
class Formula:
    tree: Node
    references: dict[str, Reference]
    """By the names that stand for them in the tree."""

    def value(self, inputs: Mapping[str, float]) -> float:
        return float(evaluate(self.tree, {"pi": math.pi, **inputs}))


@lru_cache(maxsize=4096)
def parse_formula(text: str) -> Formula:
    references: dict[str, Reference] = {}

    def stand_in(match: re.Match[str]) -> str:
        table, column, aggregate, conditions = (part or "" for part in match.groups())
        if aggregate not in ("", *AGGREGATES):
            raise ExpressionError(f"'{aggregate}' is not one of {', '.join(AGGREGATES)}")
        pairs = [condition.partition("=") for condition in conditions.split(",") if conditions.strip()]
        if not all(equals for _, equals, _ in pairs):
            raise ExpressionError(f"write each condition in [{conditions}] as column=value")
        filters = tuple((key.strip(), tuple(v.strip() for v in values.split("|"))) for key, _, values in pairs)
        reference = Reference(table, column, aggregate, filters, match[0])
        name = next((k for k, known in references.items() if known == reference), f"_result{len(references)}")
        references[name] = reference
        return name

    return Formula(parse(_REFERENCE.sub(stand_in, text)), references)


def parse_statement(text: str) -> list[tuple[str, str, str]]:
    """A chain such as `a < b <= c` as (left, operator, right) links."""
    parts = [part.strip() for part in _COMPARISON.split(text)]
    if len(parts) < 3:
        raise ExpressionError("a statement needs a comparison: <, <=, ==, >= or >")
    return [(parts[index], parts[index + 1], parts[index + 2]) for index in range(0, len(parts) - 2, 2)]
