"""Leaving a stationary control that does not minimise the Hamiltonian, as when it is concave or has a saddle."""

from collections.abc import Iterator

import numpy as np

from fracepi.numerics.objective import Point
from fracepi.numerics.schemes import along

LEVELS = np.linspace(0, 1, 5)[:, None]
WORTHWHILE = 1e-11
"""The least gain to act on, relative to the cost."""


def is_convex(point: Point) -> bool:
    """Whether the Hamiltonian is convex in each pair of controls, at every node."""
    active, count = point.problem.active, point.inputs.shape[1]
    own = point.curvature
    return bool((own >= 0).all()) and all(
        (point.terms[:, count * (active[a] + 1) + active[b]] ** 2 <= own[:, a] * own[:, b]).all()
        for a in range(len(active))
        for b in range(a)
    )


def is_quadratic(point: Point) -> bool:
    """Whether each control varies while the curvature in it does not, so that it has no second minimum."""
    own, active = point.curvature, point.active
    return bool((own == own[0]).all() and (active != active[0]).any(axis=0).all())


def lower_hamiltonian(point: Point) -> np.ndarray | None:
    """At each node the best of a few levels across the bounds, or None if that gains nothing."""
    problem = point.problem
    lagged = any(delay.variable >= point.states.shape[1] for delay in problem.dynamics.delays)
    if lagged or problem.hold or any(constraint.has_control for constraint in problem.constraints):
        return None  # a node's level cannot then be judged by itself
    best, least = point.inputs, _hamiltonian(point, point.inputs)
    # A level must gain more than the Newton step that the sweep has left undone.
    least -= 2 * np.abs(point.slope * point.move).sum(axis=1)
    start = least
    for controls in _candidates(point):
        value = _hamiltonian(point, controls)
        if (better := value < least).any():
            best, least = np.where(better[:, None], controls, best), np.where(better, value, least)
    gain = point.mesh.quadrature @ (start - least)
    return best[:, point.problem.active] if gain > WORTHWHILE * point.magnitude else None


def _candidates(point: Point) -> Iterator[np.ndarray]:
    """Each control alone at each level, then all together."""
    problem, reach = point.problem, 2 * point.scale + np.abs(point.active).max(axis=0)
    lower, upper = np.maximum(problem.lower, -reach), np.minimum(problem.upper, reach)
    columns = list(range(len(lower)))
    for moved in [[column] for column in columns] + [columns] * (len(columns) > 1):
        for level in lower + LEVELS * (upper - lower):
            controls = point.inputs.copy()
            controls[:, problem.active[moved]] = level[moved]
            yield controls


def _hamiltonian(point: Point, controls: np.ndarray) -> np.ndarray:
    dynamics = point.problem.dynamics
    costs = along(dynamics, dynamics.functions.costs, point.mesh, point.states, controls, 2)
    rates = along(dynamics, dynamics.functions.rates, point.mesh, point.states, controls, len(dynamics.initial))
    with np.errstate(all="ignore"):
        values = costs[:, 0] + point.price * costs[:, 1] + np.einsum("ij,ij->i", point.adjoints, rates)
        return point.objective.blocks.averaged(values[:, None])[:, 0] if point.objective.blocks else values
