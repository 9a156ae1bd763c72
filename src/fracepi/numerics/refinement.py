"""Refining a grid until a solution meets a tolerance."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, Protocol, TypeVar

import numpy as np

from fracepi.numerics.breaks import RepeatingMesh, with_breaks
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.forcing import resolve_forcing
from fracepi.numerics.grading import bends, difference, for_growth, halvings_for, near, peaks, regrading
from fracepi.numerics.mesh import SMALLEST_STEP, Mesh
from fracepi.numerics.pulses import stepped_over
from fracepi.numerics.schemes import LEAST_ERROR, StepFailure, integrate
from fracepi.numerics.troughs import is_climbing_unevenly, is_lost_to_underflow

MAX_ROUNDS = 60
MAX_FAILURES = 10
FEW = 0.1
"""As a share of the steps."""


class Solution(Protocol):
    @property
    def mesh(self) -> Mesh: ...
    @property
    def states(self) -> np.ndarray: ...


S = TypeVar("S", bound=Solution)
Solve = Callable[[Mesh, S | None, np.ndarray], S]
"""Solves on a mesh, given an earlier solution and where the new nodes lie in it."""


@dataclass(frozen=True)
class Run:
    mesh: Mesh
    states: np.ndarray


@dataclass(frozen=True)
class Refined(Generic[S]):
    solution: S
    coarse: S
    """The solution before the last halving."""
    error: float
    """Estimated, relative to each state's peak."""


def difference_to_error(method: str, order: float) -> float:
    """Error of the finer of two solutions over their difference, with a margin on the scheme's order."""
    return {"euler": 1.5, "predictor-corrector": 1.5 / (2 ** (1 + order) - 1)}.get(method, 0.5)


def refine(
    solve: Solve[S],
    mesh: Mesh,
    exponents: tuple[float, float],
    tolerance: float,
    factor: float,
    max_steps: int,
    other_difference: Callable[[S, S], float] = lambda coarse, fine: 0.0,
    regradings: int = 0,
    dynamics: Dynamics | None = None,
) -> Refined[S]:
    """Halve the steps where the states bend until they interpolate well, then all steps until they agree.

    With `regradings`, the steps also suit an outbreak's growth, and up to so many times a large miss is met by
    `grading.regrading` in place of halving every step. With `dynamics`, they suit the pulses that its states set off.
    """

    def unseen(solution: S) -> np.ndarray:
        if dynamics is None or dynamics.thresholds is None:
            return np.zeros(1)
        return stepped_over(dynamics, solution.mesh.times, solution.states)[0]

    current, _ = _solve_somehow(solve, mesh, None, exponents, max_steps)
    best, longest, reach, foresee = None, math.inf, 1, regradings > 0
    for _ in range(MAX_ROUNDS):
        # The last halving of every step divides the interpolation error by four again. Aiming lower
        # than that needs often saves a second halving of every step.
        bend = np.maximum(bends(current.mesh, current.states, exponents), 1.5 * unseen(current))
        halvings = halvings_for(bend, 1.5 * tolerance, current.mesh)
        before = longest
        if halvings.any():
            steps = current.mesh.steps
            longest = steps[halvings > 0].max()
            # A bend that outlives its halving comes from the grid: a jump in the step, or an unstable step.
            # It would move one step along in each round, so ever more of its neighbours go with it.
            reach = min(4 * reach, len(steps)) if longest > 0.75 * before else 1
            if reach > 1:
                halvings = np.maximum(halvings, near(halvings > 0, reach - 1) & (steps > 0.75 * longest))
        if foresee and halvings.max() < 4:
            foresee, halvings = False, np.maximum(halvings, for_growth(current.mesh, current.states, 3 * tolerance))
        added, every_step = int((2**halvings).sum()) - len(halvings), np.ones(len(halvings), np.int64)
        if added and len(halvings) + added <= max_steps / 2:
            if before == math.inf or reach > 1 or added > FEW * len(halvings) or halvings.max() > 1:
                current, _ = _solve_somehow(solve, current.mesh, current, exponents, max_steps, halvings)
                continue
            # Touching up a few steps is not worth a solve. Halving them twice only widens the difference.
            every_step += halvings
        fine, positions = _solve_somehow(solve, current.mesh, current, exponents, max_steps, every_step)
        error = factor * max(difference(current.states, fine.states, positions), other_difference(current, fine))
        if added or _at_smallest_step(current.mesh):
            error = max(error, bends(fine.mesh, fine.states, exponents).max())
        error = max(error, unseen(fine).max())
        best = Refined(fine, current, max(float(error), LEAST_ERROR))
        if error <= max(tolerance, LEAST_ERROR) or 2 * len(fine.mesh) > max_steps or _at_smallest_step(fine.mesh):
            break
        if regradings and error > 4 * tolerance:
            regradings, halvings = regradings - 1, regrading(current.mesh, current.states, min(error / tolerance, 1000))
            if 1.2 * len(current.mesh) < (2**halvings).sum() <= max_steps / 2:
                current, _ = _solve_somehow(solve, current.mesh, current, exponents, max_steps, halvings)
                continue
        current = fine
    return best or Refined(current, current, math.inf)


def _at_smallest_step(mesh: Mesh) -> bool:
    return mesh.shortest < 4 * SMALLEST_STEP * mesh.horizon


def _solve_somehow(
    solve: Solve[S],
    mesh: Mesh,
    earlier: S | None,
    exponents: tuple[float, float],
    max_steps: int,
    halvings: np.ndarray | None = None,
) -> tuple[S, np.ndarray]:
    """The solution, and where its nodes lie in `mesh`.

    A step that fails may only be too long. One that keeps failing in the same place is a blow-up.
    """
    positions = np.arange(len(mesh) + 1.0)
    if halvings is not None:
        mesh, positions = mesh.refined(halvings, exponents)
    last_time, repeats = math.inf, 0
    while True:
        try:
            return solve(mesh, earlier, positions), positions
        except StepFailure as failure:
            time = mesh.times[min(failure.node + 1, len(mesh))]
            last_time, repeats = time, repeats + 1 if abs(time - last_time) <= 0.1 * time + 1e-3 * mesh.horizon else 1
            if repeats > MAX_FAILURES or 2 * len(mesh) > max_steps:
                raise
            halvings = np.ones(len(mesh), np.int64)
            halvings[max(failure.node - 1, 0) : failure.node + 2] = 3
        mesh, inner = mesh.refined(halvings, exponents)
        positions = np.interp(inner, np.arange(len(positions)), positions)


def resolving(solution: Solution, exponents: tuple[float, float]) -> Mesh | None:
    """A finer grid, if this one is too coarse to show even the shape of the solution."""
    halvings = halvings_for(bends(solution.mesh, solution.states, exponents), 3e-3, solution.mesh)
    return solution.mesh.refined(np.maximum(halvings, 1), exponents)[0] if halvings.any() else None


def graded_start(dynamics: Dynamics, mesh: Mesh) -> Mesh:
    """Shorten the first steps to the fastest time scale, and others to any forcing, so that both are seen at all."""
    mesh = with_breaks(dynamics, mesh)
    if dynamics.timed and not isinstance(mesh, RepeatingMesh):
        mesh = resolve_forcing(dynamics, mesh)
    reach = _fastest_rate(dynamics) * mesh.steps[0] ** dynamics.order
    if reach <= 1:
        return mesh
    halvings = np.zeros(len(mesh), np.int64)
    halvings[0] = math.ceil(math.log2(reach) / 2) + 1
    return mesh.refined(halvings, (min(dynamics.order, 0.999), 1.0))[0]


def _fastest_rate(dynamics: Dynamics) -> float:
    """About the Jacobian's largest eigenvalue at the start, from each state's loops through itself and one other."""
    jacobian = dynamics.jacobian(dynamics.initial)
    rows, columns = np.nonzero(jacobian)
    with np.errstate(all="ignore"):
        loops = np.abs(jacobian[rows, columns] * jacobian[columns, rows])
    return math.sqrt(np.bincount(rows, np.where(np.isfinite(loops), loops, 0.0), 1).max())


def simulate_to_tolerance(dynamics: Dynamics, mesh: Mesh, method: str, tolerance: float) -> Refined[Run]:
    """A run without control, on a grid that holds the nodes of `mesh` and is refined to the tolerance."""

    def solve(grid: Mesh, earlier: Run | None, positions: np.ndarray) -> Run:
        return Run(grid, integrate(dynamics, grid, method))

    def trough_difference(coarse: Run, fine: Run) -> float:
        return float(forgets and is_climbing_unevenly(coarse.states, fine.states, peaks(fine.states)))

    # With memory a state falls only like a power of t, and so has no deep trough.
    forgets = dynamics.order == 1
    refined = refine(
        solve,
        graded_start(dynamics, mesh),
        (dynamics.start_exponent, 1.0),
        tolerance,
        difference_to_error(method, dynamics.order),
        min(2_000_000, 10_000_000 // len(dynamics.initial)),
        trough_difference,
        regradings=3,
        dynamics=dynamics,
    )
    if forgets and is_lost_to_underflow(dynamics, refined.solution.mesh, refined.solution.states):
        return replace(refined, error=math.inf)
    return refined
