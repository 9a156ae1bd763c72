"""Several starts, since doing little and suppressing an outbreak can both be local optima."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.bounds import full_effort
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.multipliers import Infeasible
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.optimum import settle, solve_on
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.sweep import attempt, sweep

NEARBY = 0.1


class Starts(NamedTuple):
    tried: int = 1
    agreeing: int = 1


def best_of_starts(problem: ControlProblem, mesh: Mesh, method: str, target: float) -> tuple[Point, Starts]:
    try:
        point = solve_on(problem, mesh, method, target)
    except Infeasible:
        objective = Objective(problem, mesh, method)
        return settle(objective.at(objective.constant(full_effort(problem))), target), Starts(2, 1)
    if not len(problem.active) or method != "trapezoid":
        return point, Starts()
    with suppress(SolverError):
        if start := attempt(point.objective, point.objective.constant(full_effort(point.problem))):
            other = sweep(start, 0.1, 15)
            if (
                point.mesh.quadrature @ np.abs((other.active - point.active) / point.scale).max(axis=1)
                > NEARBY * point.mesh.horizon
            ):
                other = sweep(other, 1e-3, 30)
            if other.merit < point.merit - 1e-6 * point.magnitude:
                other = settle(other, target)
                if other.residual <= target and other.settled_cost < point.settled_cost:
                    return other, Starts(2, 1)
    return point, Starts(2, 2)
