"""The sums, such as `R - 500`, whose passage through zero may set off a short pulse in a model's rates.

A single switch is not a pulse: the rates differ on its two sides, so a step across it shows as an error. A pulse
needs a part that is even in the sum, as `exp(-(R - 500)^2)` is, or a second switch that undoes the first.
"""

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import combinations
from typing import Any

import numpy as np

from fracepi.numerics.dynamics import Thresholds
from fracepi.study.expressions import Node, evaluate, walk
from fracepi.study.model import Model, Values

EVEN, MONOTONE = ("^", "abs", "sin", "cos"), ("exp", "tanh", "min", "max")


def thresholds(model: Model, values: Values) -> Thresholds | None:
    """None for a model whose states can set off no pulse."""
    trees = _threshold_trees(model)
    return partial(_along, model, values, trees) if trees else None


def _along(model: Model, values: Values, trees: list[Node], times: np.ndarray, states: np.ndarray) -> np.ndarray:
    known: dict[str, Any] = {"pi": math.pi, "order": values.order, "t": times, **values.entering}
    known |= dict(zip(model.states, states.T, strict=True))
    needed = model.names_behind(trees)
    for name, definition in model.definitions.items():
        if name in needed:
            known[name] = evaluate(definition, known)
    return np.array([evaluate(tree, known) for tree in trees])


@lru_cache(maxsize=64)
def _threshold_trees(model: Model) -> list[Node]:
    used = model.names_behind(model.equations.values())
    roots = [*model.equations.values(), *(tree for name, tree in model.definitions.items() if name in used)]
    found: list[Node] = []
    is_even = False
    for part in dict.fromkeys(part for root in roots for part in walk(root) if part.op in (*EVEN, *MONOTONE)):
        sums = [tree for inner in _arguments(part) for tree in _factors(model, inner) if _is_threshold(model, tree)]
        is_even |= len(sums) > (0 if part.op in EVEN else 1)
        found += sums
    found = list(dict.fromkeys(found))
    return found if is_even or len(found) > 1 else []


def _arguments(part: Node) -> list[Node]:
    """`min` and `max` switch where two of their arguments are equal."""
    if part.op in ("min", "max"):
        return [Node("+", (first, Node("neg", (second,)))) for first, second in combinations(part.args, 2)]
    return [part.args[0]]


def _factors(model: Model, tree: Node) -> Iterator[Node]:
    if tree.op == "name" and tree.value in model.definitions:
        yield from _factors(model, model.definitions[tree.value])
    elif tree.op in ("neg", "*", "/"):
        for argument in tree.args[:1] if tree.op == "/" else tree.args:
            yield from _factors(model, argument)
    else:
        yield tree


def _is_threshold(model: Model, tree: Node) -> bool:
    """It moves with the states, and is known from them: it reads no control, input or lag."""
    if tree.op not in ("+", "log"):
        return False
    behind = model.names_behind([tree])
    parts = [tree, *(model.definitions[name] for name in behind & model.definitions.keys())]
    is_known = behind.isdisjoint([*model.controls, *model.inputs])
    return is_known and not behind.isdisjoint(model.states) and all(p.op != "lag" for r in parts for p in walk(r))
