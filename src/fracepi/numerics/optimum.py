"""Solving a control problem on one grid, under its budget if it has one."""

from dataclasses import replace

import numpy as np

from fracepi.errors import SolverError, StudyError
from fracepi.numerics.adjoint import CONTINUOUS
from fracepi.numerics.bounds import first_point
from fracepi.numerics.curvature import has_newton
from fracepi.numerics.direct import direct
from fracepi.numerics.interior import COLD, WARM, interior_point
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.multipliers import Minimise, meet_constraints, opening_penalty
from fracepi.numerics.objective import NO_SECANTS, Objective, Point
from fracepi.numerics.penalty import Penalty
from fracepi.numerics.pontryagin import is_convex, is_quadratic, lower_hamiltonian
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.sweep import sweep

MAX_SWEEPS = 150
MAX_JUMPS = 8
PATIENCE = 20
RUNAWAY = 1e12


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
    if start.residual <= target:
        return start
    newton = exact and has_newton(start.problem, start.mesh)
    impatient = newton or start.objective.method == CONTINUOUS
    point = sweep(start, target, MAX_SWEEPS if exact else 10 * MAX_SWEEPS, PATIENCE if impatient else None)
    refuse_runaway(point)
    if point.residual > target and newton:
        point = interior_point(point, target)
        refuse_runaway(point)
    if point.residual > target and exact:
        # L-BFGS-B stalls where the cost no longer changes; the sweep can go on by the residual.
        point = sweep(direct(point, target), target, MAX_SWEEPS)
        refuse_runaway(point)
    return point


def solve_on(
    problem: ControlProblem,
    mesh: Mesh,
    method: str,
    target: float,
    guess: np.ndarray | None = None,
    penalty: Penalty | None = None,
    minimise: Minimise = sweep_then_direct,
    secants: np.ndarray = NO_SECANTS,
) -> Point:
    """The optimum on one grid, from `guess` or else from no control. Raises if it is not reached."""
    check_well_posed(problem, method)
    if guess is None and method != "trapezoid":
        # An explicit scheme's sweep has no cost that must fall, so it starts near its fixed point.
        near = solve_on(problem, mesh, "trapezoid", 100 * target)
        guess, penalty = near.active, replace(near.objective.penalty, barrier=0.0)
    objective = Objective(problem, mesh, method, penalty)
    if not len(problem.active):
        return _as_given(Objective(problem, mesh, method))
    start = first_point(objective) if guess is None else objective.at(guess)
    start.secants = secants
    return completed(settle(start, target, minimise, warm=guess is not None), target, minimise, thorough=guess is None)


def completed(point: Point, target: float, minimise: Minimise = sweep_then_direct, thorough: bool = True) -> Point:
    """Make sure that the control minimises the Hamiltonian, and that the target was reached."""
    suspect = point.problem.singular_bounds or not is_convex(point) or (thorough and not is_quadratic(point))
    if point.objective.exact and suspect:
        point = _leave_local_minima(point, target, minimise)
    if point.residual > target:
        raise NotConverged(point, target)
    return point


def _name(problem: ControlProblem, column: int | np.integer) -> str:
    return problem.dynamics.controls[problem.active[column]]


def _as_given(objective: Objective) -> Point:
    """With nothing to optimise, the run stands whether or not it keeps the constraints."""
    return objective.at(objective.constant(0.0))


def settle(start: Point, target: float, minimise: Minimise = sweep_then_direct, warm: bool = False) -> Point:
    """The optimum that `start` leads to, under the constraints. The caller checks the residual."""
    problem, budget = start.problem, start.problem.budget
    if minimise is sweep_then_direct and needs_newton(start):
        if problem.limits and not start.objective.penalty.enforced:
            start = start.under(opening_penalty(start))
        start = interior_point(start, target, WARM if warm else COLD)
        refuse_runaway(start)
    if not problem.limits:
        return minimise(start, target)
    try:
        return meet_constraints(start, target, minimise)
    except Runaway:
        if not budget or start.objective.penalty.enforced:
            raise
    # The budget may be all that bounds the control.
    size = max(start.magnitude, start.promised)
    return meet_constraints(start.under(Penalty(size / budget, size / budget**2)), target, minimise)


def needs_newton(start: Point) -> bool:
    """The sweep would be slow: the problem's curvature is in the states."""
    problem = start.problem
    if not start.objective.exact or problem.singular_bounds:
        return False
    may_have_arcs = start.has_flat and problem.dynamics.memoryless and problem.bounded
    return bool(problem.constraints or may_have_arcs) and has_newton(problem, start.mesh)


def _leave_local_minima(point: Point, target: float, minimise: Minimise) -> Point:
    """Restart from a control with a lower Hamiltonian, for as long as that lowers the cost."""
    for _ in range(MAX_JUMPS):
        if (jump := lower_hamiltonian(point)) is None:
            break
        try:
            other = settle(point.objective.at(jump), target, minimise)
        except Runaway:
            raise
        except SolverError:
            break
        if other.settled_cost >= point.settled_cost:
            break
        point = other
    return point


def check_well_posed(problem: ControlProblem, method: str) -> None:
    if method == "radau":
        raise StudyError("method 'radau' is for runs without control; 'trapezoid' handles stiff control problems")
    if problem.along_path.any() and len(problem.active) and method not in ("trapezoid", CONTINUOUS):
        raise StudyError(f"constraints along the path need method 'trapezoid', not '{method}'")
    if problem.has_terminal_cost and problem.dynamics.order < 1 and method != "trapezoid":
        raise StudyError(
            f"with a terminal cost and an order below 1 the adjoint is singular at the horizon, which the "
            f"{method} scheme cannot represent; use method 'trapezoid'"
        )


def refuse_runaway(point: Point) -> None:
    """Raise if an unbounded control grows without limit."""
    problem = point.problem
    if problem.bounded:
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
