"""A study's constraints as the solver takes them, and what each one does to an optimum."""

import math
from dataclasses import dataclass

import numpy as np

from fracepi.numerics.objective import Point
from fracepi.numerics.problem import Constraint
from fracepi.study.comparisons import parse_comparison
from fracepi.study.expressions import Node
from fracepi.study.model import Model, Values
from fracepi.study.sections.control import ControlSection

AT_BOUND = 1e-3
"""Within this share of its scale a constraint is at its bound, and beyond it, broken."""


@dataclass(frozen=True)
class Binding:
    """What one constraint does to an optimum."""

    constraint: str
    kind: str
    """`path`, `terminal` or `budget`."""
    slack: float
    """The least distance from the bound, in the constraint's own units. It is negative where it is broken."""
    kept: bool
    periods: list[tuple[float, float]]
    """When it binds; or, if nothing was optimised, when it is broken."""
    price: float
    """The fall in J for each unit by which the bound is eased; for an equality, its right side raised."""


def constraints_of(model: Model, section: ControlSection, values: Values) -> tuple[Constraint, ...]:
    """In the order of the model's compiled function."""

    def size_if_constant(side: Node) -> float:
        if model.names_behind([side]) & {"t", *model.states, *model.controls, *model.section.inputs}:
            return 0.0
        return abs(float(model.evaluate(side, values, np.zeros(1), values.initial[None])[0]))

    found = []
    for listed, texts in enumerate((section.constraints, section.terminal_constraints)):
        for text in texts:
            sides = parse_comparison(text)
            found.append(
                Constraint(
                    text,
                    "terminal" if listed else "path",
                    equality=sides.relation == "==",
                    scale=max(size_if_constant(sides.left), size_if_constant(sides.right)),
                    has_control=not model.names_behind([sides.excess]).isdisjoint(model.controls),
                )
            )
    return tuple(found)


def bindings(point: Point, tolerance: float) -> list[Binding]:
    """For each constraint, and then the budget."""
    if not point.problem.limits:
        return []
    pressure, penalty, margin = point.pressure, point.objective.penalty, max(AT_BOUND, tolerance)
    near = pressure.excess / pressure.scales > -margin
    broken = pressure.breach > margin
    # A barrier leaves a trace of a price on every constraint.
    priced = pressure.multipliers**2 > penalty.stiffness * penalty.barrier
    found = []
    for column, limit in enumerate(point.problem.limits):
        excess, optimised = pressure.excess[:, column], len(point.problem.active) > 0
        marked = near[:, column] & (priced[:, column] | limit.equality) if optimised else broken[:, column]
        periods = _periods(point.mesh.times, near[:, column] if optimised else marked, marked)
        if periods and limit.kind != "path":
            periods = [(point.mesh.horizon, point.mesh.horizon)]
        price = float(pressure.prices[column]) if periods else 0.0
        slack = -float(np.abs(excess).max() if limit.equality else excess.max())
        kept = not broken[:, column].any()
        found.append(Binding(limit.text, limit.kind, slack, kept, periods, price if optimised else math.nan))
    return found


def _periods(times: np.ndarray, near: np.ndarray, marked: np.ndarray) -> list[tuple[float, float]]:
    """From the first to the last marked node of each unbroken stretch near the bound."""
    nodes = np.flatnonzero(marked)
    stretches = np.split(nodes, 1 + np.flatnonzero(np.diff(np.cumsum(~near)[nodes])))
    return [(float(times[stretch[0]]), float(times[stretch[-1]])) for stretch in stretches if len(stretch)]
