"""How the optimum behaves at the horizon T, where a terminal cost makes a fractional adjoint singular."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.drivers import drivers_on, final_constants, horizon_power
from fracepi.numerics.dynamics import call
from fracepi.numerics.mesh import interpolate
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.schemes import StepFailure, tabulate

OCTAVES = 100
NEAR, FAR = -20, -30
"""Nodes, counted from T, between which growth is measured: clear of the last step and of every rate."""


def horizon_exponent(problem: ControlProblem, solve: Callable[[], Point]) -> float:
    """The optimal states and cost behave like (T - t)^exponent. Raises SolverError if there is no optimum.

    `solve` gives the optimum on a coarse grid, and is called only if the answer depends on it.
    """
    dynamics, order = problem.dynamics, problem.dynamics.order
    power = horizon_power(dynamics, problem.horizon)
    # Any exponent below 1 has the last step cut geometrically.
    of_cost = 1.0 if power is None else min(1 + power, 0.999)
    if not problem.has_terminal_cost:
        return min(of_cost, order if dynamics.jumps else 2 * order)
    if order == 1 and not dynamics.jumps:
        return of_cost
    exponent = min(of_cost, order, 0.999)
    if problem.bounded:
        return exponent
    try:
        return min(exponent, end_exponent(solve()))
    except StepFailure:
        return exponent


def jumps_at_horizon(problem: ControlProblem) -> bool:
    """Whether the last value of a control can move the final state by itself, through the local term."""
    return problem.has_terminal_cost and problem.dynamics.jumps


def end_exponent(point: Point) -> float:
    """What a terminal cost does to the exponent, for unbounded controls. Raises SolverError if there is no optimum.

    Let dH/du grow like (T - t)^-r, which is r = 1 - order for a control that acts directly on a state
    in the terminal cost. An unbounded control that costs u^k follows like (T - t)^-p, p = r / (k - 1),
    and its cost is finite only if p k < 1: for a quadratic cost, if the order is above 1/2.
    A weight (T - t)^w on the cost adds w to r, and to the 1.
    """
    problem, order = point.problem, point.problem.dynamics.order
    deep, exponent = _deepened(point), order
    if problem.dynamics.jumps:
        _refuse_free_jump(deep)
        return exponent
    weight = horizon_power(problem.dynamics, problem.horizon) or 0.0
    for column, (near, far) in enumerate(deep.slope[[NEAR, FAR]].T):
        if not (abs(near) > abs(far) > 0 and _is_unbounded(problem, column, near)):
            continue
        power = _cost_power(deep, column, -np.sign(near))
        growth = max(math.log2(abs(near / far)) / (NEAR - FAR) + weight, 0.0) / (power - 1)
        if order <= 1 / power + 1e-6 and growth * power > 1 + weight - 1e-3:
            name = problem.dynamics.controls[problem.active[column]]
            raise SolverError(
                f"the problem has no optimum: with a terminal cost and order {order:g} ({1 / power:.3g} or less), "
                f"{name} can move the final state at ever less cost by acting ever closer "
                f"to t = {problem.horizon:g}. Bound that control, or drop the terminal cost."
            )
        exponent = min(exponent, order - growth, 1 + weight - growth * power)
    return max(exponent, 0.01)


def _is_unbounded(problem: ControlProblem, column: int, slope: float) -> bool:
    """In the direction in which the cost falls."""
    return math.isinf(problem.lower[column] if slope > 0 else problem.upper[column])


def _refuse_free_jump(deep: Point) -> None:
    """Through a local term the last node keeps its effect on the cost, however short the step before it."""
    problem = deep.problem
    for column, (before, last) in enumerate((deep.slope[-2:] * deep.mesh.quadrature[-2:, None]).T):
        if abs(last) > 100 * abs(before) and _is_unbounded(problem, column, last):
            name = problem.dynamics.controls[problem.active[column]]
            raise SolverError(
                f"the problem has no optimum: with a non-singular kernel, the value of {name} at the one instant "
                f"t = {problem.horizon:g} moves the final state, and so the terminal cost, at no running cost. "
                "Bound that control, or drop the terminal cost."
            )


def final_controls(point: Point) -> np.ndarray:
    """The active controls at T that minimise the Hamiltonian with the adjoint's true final value.

    The transposed scheme gives the last node the mean adjoint of its half step, which is of size step^order where
    the true one is zero. That is right for the discrete cost, and wrong as a value at T. Not for a problem with
    held controls or constraints. Where the adjoint is singular at T, the point's own values are returned.
    """
    problem, mesh = point.problem, point.mesh
    dynamics, count = replace(problem.dynamics, constants=point.constants), point.inputs.shape[1]
    if dynamics.jumps or not point.objective.exact or (problem.has_terminal_cost and dynamics.order < 1):
        return point.active[-1]
    time, size = drivers_on(dynamics, mesh).times[-1], len(dynamics.initial)
    constants = final_constants(dynamics, mesh, point.states, point.inputs)
    joined, adjoint = np.append(point.states[-1], point.inputs[-1]), point.terminal[1:].copy()

    def slope(level: float, index: int) -> float:
        trial, terms = joined.copy(), np.zeros(count * (count + 1))
        trial[size + index] = level
        call(dynamics.functions.control_terms, time, adjoint, trial, constants, terms)
        return float(terms[index])

    # Controls may be coupled in the cost, so each is settled in turn until none moves.
    for _ in range(50):
        before = joined.copy()
        for column, index in enumerate(problem.active):
            bounds, reach = (problem.lower[column], problem.upper[column]), point.scale[column]
            joined[size + index] = _downhill(partial(slope, index=index), joined[size + index], bounds, reach)
        if (np.abs(joined - before)[size + problem.active] <= 1e-8 * point.scale).all():
            break
    return joined[size + problem.active]


def _downhill(slope: Callable[[float], float], start: float, bounds: tuple[float, float], scale: float) -> float:
    """The minimum reached from `start`, by bisection on the slope; `start` if there is none."""
    direction = -np.sign(np.nan_to_num(slope(start)))
    near, far = start, float(np.clip(start + direction * 1e3 * (scale + abs(start)), *bounds))
    if direction * slope(far) <= 0:
        return far if far in bounds else start
    while abs(far - near) > 1e-10 * (scale + abs(near)):
        middle = (near + far) / 2
        near, far = (middle, far) if direction * slope(middle) < 0 else (near, middle)
    return far


def _deepened(point: Point) -> Point:
    """The same control, with the last step cut geometrically."""
    halvings = np.zeros(len(point.mesh), np.int64)
    halvings[-1] = OCTAVES // 4
    mesh, positions = point.mesh.refined(halvings, (1.0, 0.5))
    return Objective(point.problem, mesh, "trapezoid", point.objective.penalty).at(interpolate(point.active, positions))


def _cost_power(point: Point, column: int, direction: float) -> float:
    """The k for which the Hamiltonian grows like u^k in one control."""
    dynamics, index = point.problem.dynamics, point.problem.active[column]
    rows = np.tile(np.append(point.states[-1], point.inputs[-1]), (2, 1))
    rows[:, len(dynamics.initial) + index] = direction * point.scale[column] * np.array([1e12, 2e12])
    count, times, adjoints = (
        len(dynamics.controls),
        np.full(2, 0.999 * point.mesh.horizon),
        np.zeros((2, len(dynamics.initial))),
    )
    constants = np.nan_to_num(point.constants, nan=1.0)
    terms = tabulate(dynamics.functions.control_terms, times, adjoints, rows, constants, count * (count + 1))
    with np.errstate(all="ignore"):
        power = 1 + np.log2(terms[1, index] / terms[0, index])
    # An overflow means growth faster than any power.
    return max(float(np.nan_to_num(power, nan=1e3 if terms[0, index] else 1.0, posinf=1e3)), 1.001)
