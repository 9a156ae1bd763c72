"""Checks that an optimum is one, and how much of its benefit a constant effort would get."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from fracepi.analysis.constraints import AT_BOUND
from fracepi.analysis.control import Optimum
from fracepi.errors import SolverError
from fracepi.numerics.blocks import resampled
from fracepi.numerics.direct import direct
from fracepi.numerics.multipliers import Infeasible, opening_penalty
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.optimum import settle
from fracepi.numerics.penalty import Penalty
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refined_optimum import first_mesh
from fracepi.numerics.schemes import StepFailure
from fracepi.numerics.sweep import attempt

AGREEMENT = 1e-5
"""Relative to J. Both methods use one grid, so they can agree far more closely than its error."""
TARGET = 1e-3
"""The residual for these checks. The error in J is near its square."""
ALL_SUBSETS_UP_TO = 4


@dataclass(frozen=True)
class Evidence:
    direct_gap: float
    """J of the direct method less J of the optimum, relative. NaN if the direct method does not converge."""
    subset_margin: float
    """The least J with fewer controls, or none, less J, relative. NaN where no fewer are allowed or feasible."""
    breach: float = 0.0
    """The most by which a constraint is broken, relative to its bound."""
    complementarity: float = 0.0
    """The prices times the distances from the bounds, relative to J. It is zero if only what binds has a price."""

    @property
    def verified(self) -> bool:
        constraints_hold = self.breach <= AT_BOUND and self.complementarity <= AT_BOUND
        return abs(self.direct_gap) <= AGREEMENT and not self.subset_margin < -AGREEMENT and constraints_hold


@dataclass(frozen=True)
class ConstantEffort:
    levels: dict[str, float]
    """Of the strategy's optimised controls; empty if no constant effort keeps the constraints."""
    objective: float
    share: float
    """Its fall in J from those controls at zero, over the optimum's. NaN if the optimum has no such fall."""


def gather_evidence(optimum: Optimum) -> Evidence:
    """Check an optimum by a second method, against fewer controls, and by the Karush-Kuhn-Tucker conditions.

    Args:
        optimum: From `fracepi.optimal_control`, with method `trapezoid`.

    Returns:
        The four measures, and whether they are all within their limits.

    Raises:
        SolverError: A smaller set of controls has no optimum.

    Example:
        >>> gather_evidence(fracepi.optimal_control(fracepi.load("flu/study.yaml"))).verified
        True
    """
    point, final = optimum.solved.coarse, optimum.solved.solution
    size, conditions = max(point.magnitude, point.size), {}
    if point.problem.limits:
        worth = float(np.abs(final.pressure.worth).sum())
        conditions = {"breach": float(final.pressure.breach.max()), "complementarity": worth / size}
    if not len(point.problem.active):
        return Evidence(0.0, math.nan, **conditions)
    with np.errstate(all="ignore"):
        scout = _on_fewer_nodes(point)
        gap = _direct_gap(point, _rival(scout, point), size)
        if not gap <= AGREEMENT and optimum.starts > optimum.starts_agreeing:
            # The problem is known to have worse optima, so the second method is started in this one's basin.
            gap = _direct_gap(point, 0.9 * point.active + 0.1 * _another_guess(point), size)
        return Evidence(gap, (_least_with_fewer(scout, point) - point.settled_cost) / size, **conditions)


def constant_effort(optimum: Optimum) -> ConstantEffort:
    """The best controls that never change, under the same constraints.

    They are the optimum of the same problem with one block of `hold` over the whole horizon.

    Args:
        optimum: From `fracepi.optimal_control`.

    Returns:
        The levels, their J, and the share of the optimum's benefit that they get.

    Raises:
        Nothing: where no constant effort can be found, the numbers are NaN.

    Example:
        >>> best = fracepi.optimal_control(fracepi.load("flu/study.yaml"))
        >>> 0 < fracepi.constant_effort(best).share <= 1
        True
    """
    point, missing = optimum.solved.coarse, ConstantEffort({}, math.nan, math.nan)
    if not len(point.problem.active):
        return missing
    problem = replace(point.problem, hold=point.mesh.horizon, levels=0)
    try:
        with np.errstate(all="ignore"):
            best, idle = _best_constant(problem, point), _idle(problem, point)
    except SolverError:
        return missing
    if best is None or best.residual > TARGET:
        return missing
    benefit = idle.cost - point.settled_cost if idle else math.nan
    share = (idle.cost - best.settled_cost) / benefit if idle and benefit > 1e-8 * point.size else math.nan
    levels = {
        optimum.model.controls[index]: float(level) for index, level in zip(problem.active, best.active[0], strict=True)
    }
    # The difference between the two is known better than either, so it is carried over to the finer grid.
    return ConstantEffort(levels, optimum.objective + best.settled_cost - point.settled_cost, share)


def _best_constant(problem: ControlProblem, point: Point) -> Point | None:
    """From the best of the optimum's mean, half effort and full effort; first on a coarse grid."""
    scout, mean = _on_fewer_nodes(point), point.mesh.quadrature @ point.active / problem.horizon
    objective, levels = (
        Objective(problem, scout.mesh, "trapezoid"),
        (mean, problem.full_effort / 2, problem.full_effort),
    )
    starts = [start for level in levels if (start := attempt(objective, objective.constant(level)))]
    if problem.limits:
        starts = [start.under(opening_penalty(start)) for start in starts]
    if not starts:
        return None
    best = settle(min(starts, key=lambda start: start.merit), TARGET / 3)
    if scout is point:
        return best
    objective = Objective(problem, point.mesh, "trapezoid", best.objective.penalty)
    return settle(objective.at(objective.constant(best.active[0])), TARGET, warm=True)


def _idle(problem: ControlProblem, point: Point) -> Point | None:
    objective = Objective(replace(problem.restricted([]), hold=None, levels=0), point.mesh, "trapezoid")
    return attempt(objective, objective.constant(0.0))


def _on_fewer_nodes(point: Point) -> Point:
    """The control on a coarse grid, where other starts do most of their travelling; itself if that will not serve."""
    mesh = first_mesh(point.problem)
    if point.problem.levels or point.problem.constraints or len(point.mesh) < 2 * len(mesh):
        return point
    objective = Objective(point.problem, mesh, "trapezoid", point.objective.penalty)
    scout = attempt(objective, resampled(point.active, point.mesh, mesh))
    return scout if scout and abs(scout.cost - point.cost) <= 0.02 * point.size else point


def _at_its_prices(point: Point, stiffer: float = 1.0) -> Point:
    """Under a soft penalty, which is easy to minimise. If it is stiff enough, the optimum is still its minimum."""
    stiffness = stiffer * opening_penalty(point).stiffness if point.problem.limits else 0.0
    prices = point.pressure.multipliers if point.problem.limits else 0.0
    return point.under(Penalty(prices, stiffness, mesh=point.mesh))


def _rival(scout: Point, point: Point) -> np.ndarray:
    """Where the direct method gets to from another start, on the scout's grid."""
    if scout is not point:
        with suppress(SolverError):
            objective = Objective(point.problem, scout.mesh, "trapezoid", _at_its_prices(point).objective.penalty)
            return resampled(direct(objective.at(_another_guess(scout)), 3 * TARGET).active, scout.mesh, point.mesh)
    return _another_guess(point)


def _direct_gap(point: Point, rival: np.ndarray, size: float) -> float:
    """By L-BFGS-B. The constraints enter at the optimum's prices, which are thereby checked too."""
    # On an arc the cost settles long before the residual does.
    gap, is_slow = math.nan, bool(point.problem.constraints or point.has_flat)
    for target, stiffer in ((TARGET, 1.0), (TARGET / 30, 1.0), (TARGET / 30, 100.0)):
        if stiffer > 1 and not point.problem.limits:
            break
        own = _at_its_prices(point, stiffer)
        try:
            second = direct(own.objective.at(rival), target, enough=partial(_agrees, own, size) if is_slow else None)
        except SolverError:
            break
        gap, rival = (second.merit - own.merit) / size, second.active
        if abs(gap) <= AGREEMENT:
            break
        if gap > 0 and second.residual > target:
            return math.nan
    return gap


def _agrees(own: Point, size: float, second: Point) -> bool:
    return abs(second.merit - own.merit) <= AGREEMENT / 2 * size


def _another_guess(point: Point) -> np.ndarray:
    """A constant control inside the bounds, moved towards the optimum as far as it takes not to blow up."""
    guess = point.objective.constant(point.problem.inside_bounds)
    for _ in range(30):
        with suppress(SolverError):
            return point.objective.at(guess).active
        guess = (guess + point.active) / 2
    return guess


def _subsets(point: Point) -> list[list[int]]:
    """Every proper subset of a few controls; of many, none and each that leaves one out."""
    problem, count = point.problem, len(point.problem.active)
    sizes = range(count) if count <= ALL_SUBSETS_UP_TO else (0, count - 1)
    compulsory = set(np.flatnonzero((problem.lower > 0) | (problem.upper < 0)))
    return [list(kept) for size in sizes for kept in combinations(range(count), size) if compulsory <= set(kept)]


def _least_with_fewer(scout: Point, point: Point) -> float:
    """The least J of any subset. They are compared on the scout's grid, and the best is finished on the point's."""
    found = [best for kept in _subsets(point) if (best := _with_subset(scout, kept, scout.active[:, kept]))]
    if not found:
        return math.nan
    best = min(found, key=lambda candidate: candidate.settled_cost)
    if scout is not point:
        kept = np.flatnonzero(np.isin(point.problem.active, best.problem.active)).tolist()
        best = _with_subset(point, kept, resampled(best.active, scout.mesh, point.mesh)) or best
    return best.settled_cost


def _with_subset(point: Point, kept: list[int], guess: np.ndarray) -> Point | None:
    """The optimum with only these controls; None if the model then blows up or breaks a constraint."""
    problem = point.problem.restricted(kept)
    if not kept:
        idle = _idle(problem, point)
        return None if idle and problem.limits and idle.pressure.breach.max() > AT_BOUND else idle
    objective = Objective(problem, point.mesh, "trapezoid", None if problem.constraints else point.objective.penalty)
    try:
        return settle(objective.at(guess), TARGET)
    except (StepFailure, Infeasible):
        return None
