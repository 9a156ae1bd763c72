"""Solving a control problem on a given grid, or to a tolerance."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.adjoint import CONTINUOUS
from fracepi.numerics.blocks import block_edges, resampled
from fracepi.numerics.bounds import first_point
from fracepi.numerics.breaks import with_breaks
from fracepi.numerics.mesh import Mesh, interpolate
from fracepi.numerics.multipliers import Infeasible
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.optimum import NotConverged, check_well_posed, completed, residual_target, solve_on
from fracepi.numerics.penalty import Penalty
from fracepi.numerics.pontryagin import is_convex
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refinement import Refined, difference_to_error, graded_start, refine, resolving
from fracepi.numerics.singular import OnGrid, graded_to_switches, has_arc, in_levels, swings, with_levels
from fracepi.numerics.starts import Starts, from_both_ends, from_many, resolving_any_control
from fracepi.numerics.terminal import horizon_exponent

LOW_ORDER = 0.65
RETRIES = 2
ROUGH = 50
"""Times the usual residual, for solves that only shape the grid."""
FIRST_TARGET = 3e-4
MAX_GRADINGS = 8
SECANTS = 4
NEAR_MISS = 0.03
"""A breach so small may be the fault of a coarse grid."""


def solve_to_tolerance(problem: ControlProblem, method: str, tolerance: float) -> tuple[Refined[Point], Starts]:
    """The optimum on the last two grids with its estimated error, and how many starts led to it."""
    return _Search(problem, method, tolerance).refined()


def solve_on_grid(problem: ControlProblem, mesh: Mesh, method: str, tolerance: float) -> tuple[Refined[Point], Starts]:
    """The optimum on the nodes of `mesh`, to which only jumps are added. Its error is not estimated."""
    search = _Search(problem, method, tolerance)
    point = search.on(with_edges(problem, mesh)).point
    if not problem.hold:
        horizon_exponent(problem, lambda: point)  # refuses a value that only the grid keeps finite
    return Refined(point, point, math.nan), search.starts


def with_edges(problem: ControlProblem, mesh: Mesh) -> Mesh:
    """The grid with a jump wherever a held control, an input or a delay can bring one."""
    dynamics = problem.dynamics
    if not problem.hold:
        return with_breaks(dynamics, mesh, repeating=len(problem.active) > 0)
    lags = [0.0, *(delay.lag for delay in dynamics.delays if delay.variable >= len(dynamics.initial))]
    return with_breaks(dynamics, mesh.with_jumps(np.add.outer(lags, block_edges(problem.horizon, problem.hold))))


def first_mesh(problem: ControlProblem) -> Mesh:
    mesh = Mesh.starting(problem.horizon)
    if problem.hold:
        mesh = Mesh.through(block_edges(problem.horizon, problem.hold), min(mesh.steps[0], problem.hold / 2))
    return graded_start(problem.dynamics, with_edges(problem, mesh))


@dataclass
class _Search:
    """One optimum, carried from grid to grid."""

    problem: ControlProblem
    method: str
    tolerance: float
    starts: Starts = field(default_factory=Starts)
    widened: bool = False
    """Many starts are being tried."""
    kept_start: Point | None = None

    @property
    def target(self) -> float:
        return residual_target(self.tolerance)

    def refined(self) -> tuple[Refined[Point], Starts]:
        problem, dynamics, mesh = self.problem, self.problem.dynamics, first_mesh(self.problem)
        at_horizon = 1.0
        if not problem.hold:
            at_horizon = horizon_exponent(problem, lambda: solve_on(problem, mesh, self.method, self.target))
        exponents = dynamics.start_exponent, at_horizon
        # The control is a power of order `order` at the horizon and where the step changes, so the states there
        # converge like step^(2 order).
        factor = max(difference_to_error(self.method, dynamics.order), 1.1 / (4**dynamics.order - 1))
        max_steps = min(400_000, 2_000_000 // (len(dynamics.initial) + len(dynamics.controls) ** 2))
        if dynamics.order < 1 and self._has_linear_control(mesh):
            # Each switch leaves a cusp in the states, and each grid takes many iterations.
            max_steps = min(max_steps, 60_000)
        for attempts_left in range(RETRIES, -1, -1):
            try:
                found = refine(
                    self._solve, mesh, exponents, self.tolerance, factor, max_steps, _cost_difference, dynamics=dynamics
                )
                break
            except (NotConverged, Infeasible) as failure:
                # On too coarse a grid the cost need not resemble the model's.
                finer = resolving(failure.point, exponents)
                if (finer is not None and failure.point.problem.levels) or (finer is None and _is_near_miss(failure)):
                    finer = mesh.refined(np.full(len(mesh), 2), exponents)[0]
                hopeless = isinstance(failure, Infeasible) and not _is_near_miss(failure) and attempts_left < RETRIES
                # Many starts have then failed already, on a grid that was refined for them.
                hopeless |= isinstance(failure, NotConverged) and self.widened
                if hopeless or not attempts_left or finer is None or 8 * len(finer) > max_steps:
                    raise
                mesh = finer
        return Refined(found.solution.point, found.coarse.point, found.error), self.starts

    def first(self, mesh: Mesh, target: float, fixed: bool = False) -> OnGrid:
        """The best optimum that any start leads to, on this grid or, unless it is `fixed`, a finer one."""
        problem = self.problem
        check_well_posed(problem, self.method)
        if not len(problem.active):
            return OnGrid(solve_on(problem, mesh, self.method, target), mesh)
        # An explicit scheme's sweep has no cost that must fall, so it starts near its fixed point.
        aim = target if self.method == "trapezoid" else 100 * target
        point, agreed = from_both_ends(self._start(self._solved_on(mesh)), aim)
        if agreed:
            point, self.starts = completed(point, aim), Starts(2, 2)
        else:
            mesh = mesh if fixed else resolving_any_control(problem, mesh)
            known = resampled(point.active, point.mesh, self._solved_on(mesh))
            self.widened = True
            point, self.starts = from_many(problem, self._solved_on(mesh), aim, known)
            self.widened = False
        if self.method != "trapezoid":
            return self._continued(point, mesh, target)
        return self._without_swings(OnGrid(point, mesh), target)

    def on(self, mesh: Mesh) -> OnGrid:
        """The optimum on a given grid. The starts are tried on a coarser one, where that has an optimum."""
        coarse = first_mesh(self.problem)
        if len(self.problem.active) and len(mesh) > 3 * len(coarse):
            check_well_posed(self.problem, self.method)
            with suppress(SolverError):
                rough = _Search(self.problem, "trapezoid", self.tolerance)
                if self._expects_arcs(coarse):
                    rough.problem = with_levels(self.problem)
                near = rough.first(coarse, ROUGH * self.target).point
                self.starts = rough.starts
                if self._may_have_levels and near.problem.levels and has_arc(near):
                    self.problem = near.problem
                return self._without_swings(self._continued(near, mesh, self.target), self.target)
        return self.first(mesh, self.target, fixed=True)

    def _solved_on(self, mesh: Mesh) -> Mesh:
        return in_levels(mesh, self.problem.levels) if self.problem.levels else mesh

    def _solve(self, mesh: Mesh, earlier: OnGrid | None, positions: np.ndarray) -> OnGrid:
        if earlier is not None:
            return self._without_swings(self._continued(earlier.point, mesh, self.target, positions), self.target)
        if self._expects_arcs(mesh):
            self.problem = with_levels(self.problem)
        if self.problem.levels:
            return self._with_switches(mesh)
        # The first grid is as a rule only a stepping stone, and then need not be solved closely.
        rough = self.target if self.problem.limits or self.method != "trapezoid" else max(self.target, FIRST_TARGET)
        solved = self.first(mesh, rough)
        if solved.point.residual <= self.target or solved.interpolation_errors().max() > 5 * self.tolerance:
            return solved
        return self._continued(solved.point, solved.mesh, self.target, np.arange(len(solved.mesh) + 1.0))

    def _with_switches(self, mesh: Mesh) -> OnGrid:
        """Rough solves find the arcs and the switches, and the grid closes in on them."""
        rough = ROUGH * self.target
        solved = self.first(mesh, rough)
        if not has_arc(solved.point):
            self.problem = replace(self.problem, levels=0)
        for _ in range(MAX_GRADINGS):
            if (graded := graded_to_switches(solved, self.tolerance)) is None:
                break
            solved = self._without_swings(self._continued(solved.point, graded, rough), rough)
        return self._without_swings(self._continued(solved.point, solved.mesh, self.target), self.target)

    def _start(self, mesh: Mesh) -> Point:
        """No control on this grid. The last one is kept, since it also tells which controls are linear."""
        kept = self.kept_start
        if kept is None or kept.mesh is not mesh or kept.problem is not self.problem:
            self.kept_start = kept = first_point(Objective(self.problem, mesh, "trapezoid"))
        return kept

    def _has_linear_control(self, mesh: Mesh) -> bool:
        if not len(self.problem.active):
            return False
        with suppress(SolverError):
            start = self._start(mesh)
            # With a price, a control that is curved only in the spending counts as curved.
            return (start if self.problem.budget is None else start.under(Penalty(1.0, 1e-30))).has_flat
        return False

    def _expects_arcs(self, mesh: Mesh) -> bool:
        # A level must keep a constraint on the controls all through its steps, which costs an order of accuracy.
        mixed = any(constraint.has_control for constraint in self.problem.constraints)
        return self._may_have_levels and not mixed and self._has_linear_control(mesh)

    @property
    def _may_have_levels(self) -> bool:
        problem, dynamics = self.problem, self.problem.dynamics
        # With memory, each edge of a level would leave a cusp in the states.
        return self.method == "trapezoid" and dynamics.memoryless and not (problem.hold or problem.levels)

    def _without_swings(self, solved: OnGrid, target: float) -> OnGrid:
        if not (self._may_have_levels and len(self.problem.active) and swings(solved.point)):
            return solved
        self.problem = with_levels(self.problem)
        return self._continued(solved.point, solved.mesh, target)

    def _continued(self, earlier: Point, mesh: Mesh, target: float, positions: np.ndarray | None = None) -> OnGrid:
        """From the optimum on another grid, in which the new nodes lie at `positions`."""
        problem, dynamics, penalty = self.problem, self.problem.dynamics, earlier.objective.penalty
        if self.method != "trapezoid":
            penalty = replace(penalty, barrier=0.0)
        elif problem.constraints and mesh is not earlier.mesh:
            # The new grid breaks the constraints a little, which must not swamp the prices.
            penalty = replace(penalty, stiffness=penalty.stiffness / 10)
        if problem.levels or positions is None:
            on = self._solved_on(mesh)
            guess = resampled(earlier.active, earlier.mesh, on)
            return OnGrid(solve_on(problem, on, self.method, target, guess, penalty), mesh)
        guess = interpolate(earlier.active, positions)
        # What the sweep learnt about its slowest directions holds on the new grid too.
        secants = interpolate(earlier.secants[-2 * SECANTS :], positions)
        # The transpose is off by step^order wherever the step changes, which at low orders no grid outruns.
        low_order = dynamics.order < (1 if dynamics.jumps else LOW_ORDER)
        smooth = not (problem.has_terminal_cost or problem.constraints or problem.hold) and len(problem.active)
        if low_order and self.method == "trapezoid" and smooth and not earlier.has_flat and is_convex(earlier):
            with suppress(NotConverged):
                return OnGrid(solve_on(problem, mesh, CONTINUOUS, target, guess, penalty, secants=secants), mesh)
        return OnGrid(solve_on(problem, mesh, self.method, target, guess, penalty, secants=secants), mesh)


def _is_near_miss(failure: Exception) -> bool:
    return isinstance(failure, Infeasible) and failure.breach < NEAR_MISS


def _cost_difference(coarse: OnGrid, fine: OnGrid) -> float:
    return abs(fine.point.cost - coarse.point.cost) / fine.point.size
