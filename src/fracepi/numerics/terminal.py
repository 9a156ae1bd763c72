"""How the optimum behaves at the horizon T, where a terminal cost makes a fractional adjoint singular."""

import math

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.mesh import interpolate
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.schemes import tabulate

OCTAVES = 100
NEAR, FAR = -20, -30
"""Nodes, counted from T, between which growth is measured: clear of the last step and of every rate."""


def end_exponent(point: Point) -> float:
    """The optimal states behave like (T - t)^exponent. Raises SolverError if there is no optimum.

    Let dH/du grow like (T - t)^-r, which is r = 1 - order for a control that acts directly on a state
    in the terminal cost. An unbounded control that costs u^k follows like (T - t)^-p, p = r / (k - 1),
    and its cost is finite only if p k < 1: for a quadratic cost, if the order is above 1/2.
    """
    problem, order = point.problem, point.problem.dynamics.order
    if not problem.has_terminal_cost or order == 1:
        return min(1.0, 2 * order)
    exponent = order
    if np.isfinite(problem.lower).all() and np.isfinite(problem.upper).all():
        return exponent
    deep = _deepened(point)
    for column, (near, far) in enumerate(deep.slope[[NEAR, FAR]].T):
        if not (abs(near) > abs(far) > 0 and math.isinf(problem.lower[column] if near > 0 else problem.upper[column])):
            continue
        power = _cost_power(deep, column, -np.sign(near))
        growth = math.log2(abs(near / far)) / (NEAR - FAR) / (power - 1)
        if order <= 1 / power + 1e-6 and growth * power > 1 - 1e-3:
            name = problem.dynamics.controls[problem.active[column]]
            raise SolverError(
                f"the problem has no optimum: with a terminal cost and order {order:g} ({1 / power:.3g} or less), "
                f"{name} can move the final state at ever less cost by acting ever closer "
                f"to t = {problem.horizon:g}. Bound that control, or drop the terminal cost."
            )
        exponent = min(exponent, order - growth, 1 - growth * power)
    return max(exponent, 0.01)


def _deepened(point: Point) -> Point:
    """The same control, with the last step cut geometrically."""
    halvings = np.zeros(len(point.mesh), np.int64)
    halvings[-1] = OCTAVES // 4
    mesh, positions = point.mesh.refined(halvings, (1.0, 0.5))
    return Objective(point.problem, mesh, "trapezoid", point.objective.penalty).at(interpolate(point.active, positions))


def _cost_power(point: Point, column: int, direction: float) -> float:
    """The k for which the Hamiltonian grows like u^k in one control."""
    dynamics, index = point.problem.dynamics, point.problem.active[column]
    rows = np.tile(np.append(point.states[-1], point.controls[-1]), (2, 1))
    rows[:, len(dynamics.initial) + index] = direction * point.scale[column] * np.array([1e12, 2e12])
    count, times, adjoints = (
        len(dynamics.controls),
        np.full(2, point.mesh.horizon),
        np.zeros((2, len(dynamics.initial))),
    )
    terms = tabulate(dynamics.functions.control_terms, times, adjoints, rows, point.constants, count * (count + 1))
    with np.errstate(all="ignore"):
        power = 1 + np.log2(terms[1, index] / terms[0, index])
    # An overflow means growth faster than any power.
    return max(float(np.nan_to_num(power, nan=1e3 if terms[0, index] else 1.0, posinf=1e3)), 1.001)
