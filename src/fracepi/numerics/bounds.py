"""Where the controls may go, and where to start them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.schemes import tabulate

INSET = 1e-14


def inside_bounds(problem: ControlProblem) -> np.ndarray:
    """A level for each control: half-way to a bound, or half a unit from zero when that is nearer."""
    nearest = np.clip(0.0, problem.lower, problem.upper)
    above, below = np.minimum(problem.upper - nearest, 1.0), np.minimum(nearest - problem.lower, 1.0)
    return nearest + np.where(above >= below, above, -below) / 2


def full_effort(problem: ControlProblem) -> np.ndarray:
    """For each control, its bound further from zero, or a level inside if that is infinite."""
    far = np.where(np.abs(problem.upper) >= np.abs(problem.lower), problem.upper, problem.lower)
    return np.where(np.isfinite(far), far, inside_bounds(problem))


def off_singular_bounds(problem: ControlProblem) -> ControlProblem:
    """Move in, by a hair, each bound at which the Hamiltonian has no slope, as for log(u), sqrt(u) or abs(u) at 0."""
    dynamics, count = problem.dynamics, len(problem.active)
    bounds = np.array([problem.lower, problem.upper])
    finite = np.where(np.isfinite(bounds), bounds, inside_bounds(problem))
    inset = finite + INSET * np.maximum(np.abs(finite), 1) * [[1], [-1]]
    # A row for each control at each of those four levels, with the other controls inside their bounds.
    state = np.where(dynamics.initial == 0, 0.5, dynamics.initial)
    rows = np.zeros((4 * count, len(state) + len(dynamics.controls)))
    rows[:, : len(state)], rows[:, len(state) + problem.active] = state, inside_bounds(problem)
    row, control = np.arange(len(rows)), np.tile(problem.active, 4)
    rows[row, len(state) + control] = np.append(finite, inset)
    times, adjoints = (
        np.full(len(rows), problem.horizon / 3),
        np.tile(1e-30 * np.cos(1.0 + np.arange(len(state))), (len(rows), 1)),
    )
    width = len(dynamics.controls) * (len(dynamics.controls) + 1)
    terms = tabulate(
        dynamics.functions.control_terms, times, adjoints, rows, np.nan_to_num(dynamics.constants, nan=1.0), width
    )
    at, near = terms[row, control].reshape(2, 2, count)
    curvature = terms[row, len(dynamics.controls) * (control + 1) + control].reshape(2, 2, count)[1]
    with np.errstate(invalid="ignore"):
        smooth = np.abs(at - near) <= 1e-6 * np.abs(near) + 1e3 * np.abs(curvature * (inset - finite))
    singular = np.isfinite(bounds) & np.isfinite(near) & ~smooth
    if not singular.any():
        return problem
    lower, upper = np.where(singular, inset, bounds)
    return replace(problem, lower=lower, upper=upper, singular_bounds=True)


def first_point(objective: Objective) -> Point:
    """No control; where that blows up or has no slope, the first constant control that does not."""
    failures = []
    for level in _levels(objective.problem):
        try:
            point = objective.at(objective.constant(level))
            _ = point.slope
        except SolverError as failure:
            failures.append(failure)
        else:
            return point
    raise failures[0]


def _levels(problem: ControlProblem) -> Iterator[np.ndarray | float]:
    if not problem.singular_bounds:
        yield 0.0
    inside = inside_bounds(problem)
    yield from (inside, inside / 10, inside / 1000)
    yield from (sign * size for size in (1.0, 10.0, 100.0) for sign in (1, -1))


def without_spenders(problem: ControlProblem, mesh: Mesh) -> ControlProblem:
    """For a budget of zero, leave out the controls that spend whenever they are used. No finite price stops them."""
    objective = Objective(replace(problem, budget=None, constraints=()), mesh, "trapezoid")
    sides = np.clip([[-1e-3], [1e-3]], problem.lower, problem.upper)
    kept = []
    try:
        if (
            (problem.lower > 2 * INSET).any()
            or (problem.upper < 0).any()
            or objective.at(objective.constant(0)).spent < 0
        ):
            return problem
        for column, alone in enumerate(np.eye(len(problem.active))):
            used = (side for side in sides if abs(side[column]) > 2 * INSET)
            if any(objective.at(objective.constant(alone * side)).spent <= 0 for side in used):
                kept.append(column)
    except SolverError:
        return problem
    return problem.restricted(kept)
