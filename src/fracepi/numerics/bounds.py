"""Where the controls may go, and where to start them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.schemes import tabulate

INSET = 1e-14


def off_singular_bounds(problem: ControlProblem) -> ControlProblem:
    """Move in, by a hair, each bound at which the Hamiltonian has no slope, as for log(u), sqrt(u) or abs(u) at 0."""
    dynamics, size, count = problem.dynamics, len(problem.dynamics.initial), len(problem.dynamics.controls)
    joined = np.concatenate([np.where(dynamics.initial == 0, 0.5, dynamics.initial), np.zeros(count)])
    joined[size + problem.active] = problem.inside_bounds
    adjoints, time = 1e-30 * np.cos(1.0 + np.arange(size))[None], np.array([problem.horizon / 3])
    constants = np.where(np.isnan(dynamics.constants), 1.0, dynamics.constants)

    def slope_and_curvature(control: int, level: float) -> tuple[float, float]:
        """With the other controls inside their bounds."""
        row = joined[None].copy()
        row[0, size + control] = level
        terms = tabulate(dynamics.functions.control_terms, time, adjoints, row, constants, count * (count + 1))
        return terms.item(control), terms.item(count * (control + 1) + control)

    def eased(control: int, bound: float, inward: int) -> float:
        if math.isinf(bound):
            return bound
        inset = bound + inward * INSET * max(abs(bound), 1)
        (at, _), (near, curvature) = slope_and_curvature(control, bound), slope_and_curvature(control, inset)
        smooth = abs(at - near) <= 1e-6 * abs(near) + 1e3 * abs(curvature * (inset - bound))
        return inset if math.isfinite(near) and not smooth else bound

    controls, bounds = problem.active.tolist(), [problem.lower.tolist(), problem.upper.tolist()]
    moved = [list(map(eased, controls, side, repeat(inward))) for side, inward in zip(bounds, (1, -1), strict=True)]
    if moved == bounds:
        return problem
    return replace(problem, lower=np.array(moved[0]), upper=np.array(moved[1]), singular_bounds=True)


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
    inside = problem.inside_bounds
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
