"""`lag(variable, delay)` in expressions."""

import math
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from fracepi.errors import StudyError
from fracepi.numerics.dynamics import Delay
from fracepi.study.expressions import Node, as_text, evaluate, names, walk
from fracepi.study.model_schema import ModelSection


def found_in(trees: Iterable[Node], definitions: Mapping[str, Node]) -> dict[str, Node]:
    """The distinct lags in the trees and in the definitions behind them, by their text."""
    found, seen, pending = {}, set(), list(trees)
    for tree in pending:
        for part in walk(tree):
            if part.op == "lag":
                found[as_text(part)] = part
            elif part.op == "name" and part.value in definitions and part.value not in seen:
                seen.add(part.value)
                pending.append(definitions[part.value])
    return found


def named(tree: Node, only: Collection[str] | None = None) -> Node:
    """The tree with each lag, or `only` those of these texts, replaced by a name that is its text."""
    if tree.op == "lag" and (only is None or as_text(tree) in only):
        return Node("name", value=as_text(tree))
    return Node(tree.op, tuple(named(part, only) for part in tree.args)) if tree.args else tree


def lag_mistake(tree: Node, model: ModelSection) -> str:
    """What is wrong with a lag in the tree, or an empty text."""
    for text, lag in found_in([tree], {}).items():
        variable = lag.args[0].value
        if variable not in model.states and variable not in model.controls:
            return f"in {text}, '{variable}' must be a state or a control; lag each state of a longer expression"
        for name in names(lag.args[1]):
            if name not in model.parameters and name not in ("pi", "order"):
                return f"in {text}, the delay must be a constant, and '{name}' is not a parameter"
    return ""


def delay(lag: Node, variable: int, history: Node, constants: Mapping[str, float]) -> Delay:
    """A lag with its numbers."""
    length = float(evaluate(lag.args[1], constants))
    if not 0 <= length < math.inf:
        raise StudyError(f"the delay of {as_text(lag)} must be zero or more, found {length:g}", key="model")

    def before_the_start(times: np.ndarray) -> np.ndarray:
        values = np.broadcast_to(evaluate(history, {**constants, "t": times}), times.shape)
        if not np.isfinite(values).all():
            name, time = lag.args[0].value, times[np.argmin(np.isfinite(values))]
            raise StudyError(f"the history of {name} has no finite value at t = {time:g}", key=f"model.history.{name}")
        return values

    return Delay(variable, length, before_the_start)
