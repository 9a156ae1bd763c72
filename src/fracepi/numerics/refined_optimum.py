"""Solving a control problem to a tolerance."""

from contextlib import suppress

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.adjoint import CONTINUOUS
from fracepi.numerics.bounds import first_point
from fracepi.numerics.mesh import Mesh, interpolate
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.optimum import NotConverged, residual_target, solve_on
from fracepi.numerics.pontryagin import is_convex
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refinement import Refined, difference_to_error, graded_start, refine, resolving
from fracepi.numerics.schemes import StepFailure
from fracepi.numerics.terminal import end_exponent

LOW_ORDER = 0.65
RETRIES = 2
SECANTS = 4


def solve_to_tolerance(problem: ControlProblem, method: str, tolerance: float) -> Refined[Point]:
    dynamics, target = problem.dynamics, residual_target(tolerance)
    low_order = method == "trapezoid" and dynamics.order < LOW_ORDER

    def solve(mesh: Mesh, earlier: Point | None, positions: np.ndarray) -> Point:
        if earlier is None:
            return solve_on(problem, mesh, method, target)
        guess = interpolate(earlier.active, positions)
        penalty = earlier.objective.penalty
        # What the sweep learnt about its slowest directions holds on the new grid too.
        secants = [np.array([interpolate(part, positions) for part in pair]) for pair in earlier.secants[-SECANTS:]]
        # The transpose is off by step^order wherever the step changes, which at low orders no grid outruns.
        if low_order and not problem.has_terminal_cost and not earlier.flat.any() and is_convex(earlier):
            with suppress(NotConverged):
                return solve_on(problem, mesh, CONTINUOUS, target, guess, penalty, secants=secants)
        return solve_on(problem, mesh, method, target, guess, penalty, secants=secants)

    def cost_difference(coarse: Point, fine: Point) -> float:
        return abs(fine.cost - coarse.cost) / fine.size

    mesh = graded_start(dynamics, Mesh.starting(problem.horizon))
    exponent = min(1.0, 2 * dynamics.order)
    if problem.has_terminal_cost and dynamics.order < 1:
        try:
            exponent = end_exponent(solve_on(problem, mesh, method, target))
        except StepFailure:
            exponent = dynamics.order
    # The control is a power of order `order` at the horizon and where the step changes, so the states there
    # converge like step^(2 order).
    factor = max(difference_to_error(method, dynamics.order), 1.1 / (4**dynamics.order - 1))
    max_steps = min(400_000, 2_000_000 // (len(dynamics.initial) + len(dynamics.controls) ** 2))
    if dynamics.order < 1 and _has_linear_control(problem, mesh):
        # Each switch leaves a cusp in the states, and each grid takes hundreds of sweeps.
        max_steps = min(max_steps, 60_000)
    exponents = dynamics.order, exponent
    for _ in range(RETRIES):
        try:
            return refine(solve, mesh, exponents, tolerance, factor, max_steps, cost_difference)
        except NotConverged as failure:
            # On too coarse a grid the cost need not resemble the model's.
            if (finer := resolving(failure.point, exponents)) is None or 8 * len(finer) > max_steps:
                raise
            mesh = finer
    return refine(solve, mesh, exponents, tolerance, factor, max_steps, cost_difference)


def _has_linear_control(problem: ControlProblem, mesh: Mesh) -> bool:
    with suppress(SolverError):
        return bool(first_point(Objective(problem, mesh, "trapezoid")).flat.any())
    return False
