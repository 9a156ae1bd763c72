"""Solving a control problem on one grid, under its budget if it has one."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from fracepi.errors import SolverError, StudyError
from fracepi.numerics.adjoint import CONTINUOUS
from fracepi.numerics.bounds import first_point, full_effort
from fracepi.numerics.curvature import is_banded
from fracepi.numerics.direct import direct
from fracepi.numerics.interior import interior_point
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.objective import Objective, Penalty, Point
from fracepi.numerics.pontryagin import is_convex, lower_hamiltonian
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.sweep import attempt, sweep

MAX_SWEEPS = 150
MAX_PRICE_ROUNDS = 60
MAX_JUMPS = 8
NEARBY = 0.1
"""The mean distance, in units of `scale`, within which a second start is taken to lead to the same optimum."""
PATIENCE = 20
RUNAWAY = 1e12
Minimise = Callable[[Point, float], Point]


class Runaway(SolverError):
    """An unbounded control grows without limit."""


class NotConverged(SolverError):
    """The iteration stopped at `point`, above its target."""

    def __init__(self, point: Point, target: float) -> None:
        self.point, problem = point, point.problem
        node, column = np.unravel_index(np.argmax(np.abs(point.move / point.scale)), point.move.shape)
        super().__init__(
            f"the optimal control did not converge: its residual is {point.residual:.2g}, above {target:.2g}, "
            f"and worst for {_name(problem, column)} near t = {point.mesh.times[node]:.4g}. Try "
            + ("a looser tolerance, " if point.objective.scheme == "trapezoid" else "method 'trapezoid', ")
            + "finite bounds on the controls, a small quadratic cost on each, or smooth terms for abs, min and max."
        )


def residual_target(tolerance: float) -> float:
    """The states follow the control, so it must settle well inside their tolerance."""
    return max(tolerance / 30, 1e-9)


def sweep_then_direct(start: Point, target: float) -> Point:
    exact = start.objective.exact
    has_newton = exact and is_banded(start)
    impatient = has_newton or start.objective.method == CONTINUOUS
    point = sweep(start, target, MAX_SWEEPS if exact else 10 * MAX_SWEEPS, PATIENCE if impatient else None)
    _refuse_runaway(point)
    if point.residual > target and has_newton:
        point = interior_point(point, target)
        _refuse_runaway(point)
    if point.residual > target and exact:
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
    secants: Sequence[np.ndarray] = (),
) -> Point:
    """The optimum on one grid, from `guess` or else from no control. Raises if it is not reached."""
    _check_well_posed(problem, method)
    if guess is None and method != "trapezoid":
        # An explicit scheme's sweep has no cost that must fall, so it starts near its fixed point.
        near = solve_on(problem, mesh, "trapezoid", 100 * target)
        guess, penalty = near.active, near.objective.penalty
    objective = Objective(problem, mesh, method, penalty)
    start = first_point(objective) if guess is None else objective.at(guess)
    start.secants = list(secants)
    point = _settle(start, target, minimise)
    if guess is None and len(problem.active):
        point = _try_full_effort(point, target, minimise)
    if objective.exact and len(problem.active) and (guess is None or problem.singular_bounds or not is_convex(point)):
        point = _leave_local_minima(point, target, minimise)
    if point.residual > target:
        raise NotConverged(point, target)
    return point


def _name(problem: ControlProblem, column: int | np.integer) -> str:
    return problem.dynamics.controls[problem.active[column]]


def _settle(start: Point, target: float, minimise: Minimise) -> Point:
    budget = start.problem.budget
    if budget is None:
        return minimise(start, target)
    try:
        point = minimise(start, target)
    except Runaway:
        if not 0 < budget < 1e100:
            raise
        # The budget may be all that bounds the control.
        size = max(start.magnitude, start.promised)
        point = minimise(_with_penalty(start, Penalty(size / budget, size / budget**2)), target)
    return _meet_budget(point, budget, target, minimise)


def _try_full_effort(point: Point, target: float, minimise: Minimise) -> Point:
    """Doing little and suppressing an outbreak can both be local optima, so start from the other end too."""
    with suppress(SolverError):
        if start := attempt(point.objective, point.objective.constant(full_effort(point.problem))):
            other = sweep(start, 0.1, 15)
            if (
                point.mesh.quadrature @ np.abs((other.active - point.active) / point.scale).max(axis=1)
                > NEARBY * point.mesh.horizon
            ):
                other = sweep(other, 1e-3, 30)
            if other.merit < point.merit - 1e-6 * point.magnitude:
                other = _settle(other, target, minimise)
                return other if other.residual <= target and _is_better(other, point) else point
    return point


def _is_better(other: Point, point: Point) -> bool:
    """Under a budget the two spend slightly different amounts, which the price converts into cost."""
    return other.cost + other.price * (other.spent - point.spent) < point.cost


def _leave_local_minima(point: Point, target: float, minimise: Minimise) -> Point:
    """Restart from a control with a lower Hamiltonian, for as long as that lowers the cost."""
    for _ in range(MAX_JUMPS):
        if (jump := lower_hamiltonian(point)) is None:
            break
        try:
            other = _settle(point.objective.at(jump), target, minimise)
        except Runaway:
            raise
        except SolverError:
            break
        if not _is_better(other, point):
            break
        point = other
    return point


def _with_penalty(point: Point, penalty: Penalty) -> Point:
    return Objective(point.problem, point.mesh, point.objective.method, penalty).at(point.active)


def _meet_budget(point: Point, budget: float, target: float, minimise: Minimise) -> Point:
    """The method of multipliers: move the price, and stiffen the penalty when the excess falls slowly."""
    size = budget or abs(point.spent) or 1.0
    penalty, miss = point.objective.penalty, np.inf
    for _ in range(MAX_PRICE_ROUNDS):
        excess = (point.spent - budget) / size
        previous, miss = miss, abs(excess) if point.price else max(excess, 0.0)
        if miss <= max(target, 1e-8) and point.residual <= target:
            return point
        larger = max(size, abs(point.spent))
        stiffness = penalty.stiffness or (point.magnitude or 1.0) / larger / larger
        penalty = Penalty(point.price, stiffness * (4 if miss > 0.1 * previous else 1))
        point = minimise(_with_penalty(point, penalty), target * min(1.0, max(0.01, miss)))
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
    """Raise if an unbounded control grows without limit."""
    problem = point.problem
    if np.isfinite(problem.ranges).all():
        return
    unbounded = np.isinf(np.where(point.active > 0, problem.upper, problem.lower))
    size = np.where(unbounded, np.abs(point.active), 0.0)
    limit = RUNAWAY * point.mesh.horizon * max(1.0, np.abs(problem.dynamics.initial).max())
    if (point.mesh.quadrature @ size).max() > limit:
        node, column = np.unravel_index(np.argmax(size), size.shape)
        raise Runaway(
            f"the problem has no optimum: the cost keeps falling as {_name(problem, column)} grows without limit "
            f"near t = {point.mesh.times[node]:.4g}. Bound that control, or give it a convex cost."
        )
