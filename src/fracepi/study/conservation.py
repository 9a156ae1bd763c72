"""Orders by state and the conservation of a population.

What leaves a state of one order and enters a state of another is integrated with two different kernels, so the
two amounts differ and the total drifts.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from fracepi.numerics.dynamics import Operator
from fracepi.study.expressions import Node, evaluate
from fracepi.study.model_schema import ModelSection

Pair = tuple[str, str]


class ConservationWarning(UserWarning):
    """States of different orders exchange individuals, so their total is not conserved."""


def transfers(section: ModelSection, equations: Mapping[str, Node], definitions: Mapping[str, Node]) -> list[Pair]:
    """The pairs of states that a flow joins.

    In `equations` a flow is a term that two states have with opposite signs, or else shows in a total that never
    changes. They are taken for a population if they have infected states or such a total.
    """
    if section.flows:
        return list(dict.fromkeys((flow.origin, flow.to) for flow in section.flows if flow.origin and flow.to))
    # Equal terms are told by their values at an arbitrary point.
    free = ["t", "order", *section.states, *section.parameters, *section.controls, *section.inputs]
    known = {"pi": math.pi, **dict(zip(free, np.random.default_rng(0).uniform(0.2, 0.8, len(free)), strict=True))}
    for name, tree in definitions.items():
        known[name] = evaluate(tree, known)
    terms = [
        (state, float(evaluate(term, known)))
        for state, tree in equations.items()
        for term in (tree.args if tree.op == "+" else [tree])
    ]
    closed = abs(sum(value for _, value in terms)) < 1e-12 * sum(abs(value) for _, value in terms)
    if not (closed or section.infected):
        return []
    gaining = {f"{value:.10e}": state for state, value in terms if value > 0}
    pairs = [(state, gaining[key]) for state, value in terms if (key := f"{-value:.10e}") in gaining]
    return list(dict.fromkeys([*pairs, *(pairwise(equations) if closed else [])]))


def unbalanced(pairs: Sequence[Pair], states: Sequence[str], operators: Sequence[Operator]) -> list[Pair]:
    """The pairs whose two states have different operators."""
    of = dict(zip(states, operators, strict=True))
    return [(origin, to) for origin, to in pairs if of[origin] != of[to]]


def describe_unbalanced(pairs: Sequence[Pair]) -> str:
    origin, to = pairs[0]
    return (
        f"`orders` by state do not conserve the population: {origin} and {to} have different orders, so the number "
        "who leave one is not the number who reach the other"
    )
