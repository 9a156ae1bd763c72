"""Solving a control problem: on one grid, under a budget, and to a tolerance."""

from collections.abc import Callable

import numpy as np

from fracepi.errors import SolverError, StudyError
from fracepi.numerics.direct import direct
from fracepi.numerics.mesh import Mesh, interpolate
from fracepi.numerics.objective import Objective, Penalty, Point
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refinement import Refined, difference_to_error, graded_start, refine
from fracepi.numerics.schemes import StepFailure
from fracepi.numerics.sweep import sweep

MAX_SWEEPS = 150
MAX_PRICE_ROUNDS = 60
RUNAWAY = 1e12
Minimise = Callable[[Point, float], Point]


def residual_target(tolerance: float) -> float:
    """The states follow the control, so it must settle well inside their tolerance."""
    return max(tolerance / 30, 1e-9)


def sweep_then_direct(start: Point, target: float) -> Point:
    point = sweep(start, target, MAX_SWEEPS if start.objective.exact else 10 * MAX_SWEEPS)
    _refuse_runaway(point)
    if point.residual > target and point.objective.exact:
        # L-BFGS-B stalls where the cost no longer changes; the sweep can go on by the residual.
        point = sweep(direct(point, target), target, MAX_SWEEPS)
        _refuse_runaway(point)
    return point


def solve_on(
    problem: ControlProblem,
    mesh: Mesh,
    method: str,
    target: float,
    guess: np.ndarray | None = None,
    penalty: Penalty | None = None,
    minimise: Minimise = sweep_then_direct,
) -> Point:
    """The optimum on one grid, from `guess` or else from no control. Raises if it is not reached."""
    _check_well_posed(problem, method)
    if guess is None and method != "trapezoid":
        # An explicit scheme's sweep has no cost that must fall, so it starts near its fixed point.
        near = solve_on(problem, mesh, "trapezoid", 100 * target)
        guess, penalty = near.active, near.objective.penalty
    objective = Objective(problem, mesh, method, penalty)
    point = minimise(_first_point(objective, guess), target)
    if problem.budget is not None:
        point = _meet_budget(point, problem.budget, target, minimise)
    if point.residual > target:
        node, column = np.unravel_index(np.argmax(np.abs(point.move / point.scale)), point.move.shape)
        raise SolverError(
            f"the optimal control did not converge: its residual is {point.residual:.2g}, above {target:.2g}, "
            f"and worst for {_name(problem, column)} near t = {mesh.times[node]:.4g}. Try "
            + ("method 'trapezoid', " if method != "trapezoid" else "a looser tolerance, ")
            + "finite bounds on the controls, or a small quadratic cost on each."
        )
    return point


def _name(problem: ControlProblem, column: int | np.integer) -> str:
    return problem.dynamics.controls[problem.active[column]]


def _first_point(objective: Objective, guess: np.ndarray | None) -> Point:
    """From no control; where that has no finite cost or slope, from inside the bounds."""
    if guess is not None:
        return objective.at(guess)
    try:
        point = objective.at(objective.constant(0.0))
        _ = point.slope
    except SolverError as failure:
        try:
            point = objective.at(objective.constant(inside_bounds(objective.problem)))
        except SolverError:
            raise failure from None
    return point


def inside_bounds(problem: ControlProblem) -> np.ndarray:
    """A level for each control: half-way to a bound, or half a unit from zero when that is nearer."""
    nearest = np.clip(0.0, problem.lower, problem.upper)
    above, below = np.minimum(problem.upper - nearest, 1.0), np.minimum(nearest - problem.lower, 1.0)
    return nearest + np.where(above >= below, above, -below) / 2


def _meet_budget(point: Point, budget: float, target: float, minimise: Minimise) -> Point:
    """The method of multipliers: move the price, and stiffen the penalty when the excess falls slowly."""
    size = budget or abs(point.spent) or 1.0
    penalty, miss = point.objective.penalty, np.inf
    for _ in range(MAX_PRICE_ROUNDS):
        excess = (point.spent - budget) / size
        previous, miss = miss, abs(excess) if point.price else max(excess, 0.0)
        if miss <= max(target, 1e-8) and point.residual <= target:
            return point
        stiffness = penalty.stiffness or (point.magnitude or 1.0) / max(size, abs(point.spent)) ** 2
        penalty = Penalty(point.price, stiffness * (4 if miss > 0.1 * previous else 1))
        objective = Objective(point.problem, point.mesh, point.objective.method, penalty)
        objective.evaluations = point.objective.evaluations
        point = minimise(objective.at(point.active), target * min(1.0, max(0.01, miss)))
    raise SolverError(
        f"the budget of {budget:g} could not be met: the nearest control found spends {point.spent:g}. "
        "Check that the bounds of the controls allow so little spending, or raise the budget."
    )


def _check_well_posed(problem: ControlProblem, method: str) -> None:
    if method == "radau":
        raise StudyError("method 'radau' is for runs without control; 'trapezoid' handles stiff control problems")
    if problem.has_terminal_cost and problem.dynamics.order < 1 and method != "trapezoid":
        raise StudyError(
            f"with a terminal cost and an order below 1 the adjoint is singular at the horizon, which the "
            f"{method} scheme cannot represent; use method 'trapezoid'"
        )


def _refuse_runaway(point: Point) -> None:
    """Raise if an unbounded control grows without limit, here or as the last step shrinks."""
    problem = point.problem
    unbounded = np.isinf(np.where(point.active > 0, problem.upper, problem.lower))
    size = np.where(unbounded, np.abs(point.active), 0.0)
    if size.size and (point.mesh.quadrature @ size).max() > RUNAWAY * point.mesh.horizon:
        node, column = np.unravel_index(np.argmax(size), size.shape)
        raise SolverError(
            f"the problem has no optimum: the cost keeps falling as {_name(problem, column)} grows without limit "
            f"near t = {point.mesh.times[node]:.4g}. Bound that control, or give it a convex cost."
        )


def end_exponent(point: Point) -> float:
    """Near the horizon T the optimal states behave like (T - t)^exponent.

    A terminal cost makes the adjoint grow like (T - t)^(order - 1). A control that is free to follow
    it moves the states like (T - t)^(2 order - 1), which has no limit for an order of 1/2 or less.
    """
    problem, order = point.problem, point.problem.dynamics.order
    if not problem.has_terminal_cost or order == 1:
        return min(1.0, 2 * order)
    last, before = point.active[-1], point.active[-2]
    free = np.isinf(np.where(last > 0, problem.upper, problem.lower)) & (np.abs(last) > np.abs(before))
    if not free.any():
        return order
    if order <= 0.5:
        raise SolverError(
            f"the problem has no optimum: with a terminal cost and order {order:g} (0.5 or less), "
            f"{_name(problem, np.argmax(free))} can move the final state at ever less cost by acting ever closer "
            f"to t = {problem.horizon:g}. Bound that control, or drop the terminal cost."
        )
    return 2 * order - 1


def solve_to_tolerance(problem: ControlProblem, method: str, tolerance: float) -> Refined[Point]:
    dynamics, target = problem.dynamics, residual_target(tolerance)

    def solve(mesh: Mesh, earlier: Point | None, positions: np.ndarray) -> Point:
        if earlier is None:
            return solve_on(problem, mesh, method, target)
        guess = interpolate(earlier.active, positions)
        return solve_on(problem, mesh, method, target, guess, earlier.objective.penalty)

    def cost_difference(coarse: Point, fine: Point) -> float:
        return abs(fine.cost - coarse.cost) / (fine.magnitude or 1.0)

    mesh = graded_start(dynamics, Mesh.starting(problem.horizon))
    exponent = min(1.0, 2 * dynamics.order)
    if problem.has_terminal_cost and dynamics.order < 1:
        try:
            exponent = end_exponent(solve_on(problem, mesh, method, target))
        except StepFailure:
            exponent = dynamics.order
    factor = difference_to_error(method, dynamics.order)
    max_steps = min(400_000, 2_000_000 // (len(dynamics.initial) + len(dynamics.controls) ** 2))
    return refine(solve, mesh, (dynamics.order, exponent), tolerance, factor, max_steps, cost_difference)
