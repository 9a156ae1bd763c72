"""States whose rate is a constant. Such a state is a known function of t, and may stand for the time."""

import math

from fracepi.study.expressions import ZERO, Node, parse, substitute
from fracepi.study.model import Model, Values

_NUMBERS = ("start", "local", "gain", "power")
_COURSE = parse("start + rate * (local + gain * t^power)")


def clocks(model: Model) -> dict[str, Node]:
    """The course of each that another rate or a cost reads, in terms of `t`, the parameters and `clock_numbers`."""
    constant = {"pi", "order", *model.parameters, *model.definitions}
    read = model.names_behind([*model.equations.values(), model.cost, model.spending or ZERO, *model.constraints])
    found = {}
    for state, rate in model.equations.items():
        if state in read and rate != ZERO and model.names_behind([rate, model.scale]) <= constant:
            own = {name: Node("name", value=f"{name} of {state}") for name in _NUMBERS}
            found[state] = substitute(_COURSE, {**own, "rate": Node("*", (model.scale, rate))})
    return found


def clock_numbers(model: Model, values: Values, state: str) -> dict[str, float]:
    """From the integral of a constant under the state's operator and the fractal factor."""
    index, dimension = model.states.index(state), values.fractal_dimension or 1.0
    order, local, gain = values.operators[index]
    gain *= math.gamma(dimension + 1) / math.gamma(order + dimension)
    numbers = float(values.initial[index]), 0.0 if model.derivatives.continuous else local, gain, order + dimension - 1
    return {f"{name} of {state}": number for name, number in zip(_NUMBERS, numbers, strict=True)}
