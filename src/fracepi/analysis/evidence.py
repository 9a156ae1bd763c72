"""Checks that an optimum is one: a second method, and comparison with fewer controls."""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from fracepi.analysis.control import Optimum
from fracepi.errors import SolverError
from fracepi.numerics.bounds import inside_bounds
from fracepi.numerics.direct import direct
from fracepi.numerics.objective import Point
from fracepi.numerics.optimum import solve_on
from fracepi.numerics.schemes import StepFailure

AGREEMENT = 1e-5
"""Relative to J. Both methods use one grid, so they can agree far more closely than its error."""
TARGET = 1e-3
"""The residual for these checks. The error in J is near its square."""
ALL_SUBSETS_UP_TO = 4


@dataclass(frozen=True)
class Evidence:
    direct_gap: float
    """J of the direct method less J of the sweep, relative. NaN if the direct method does not converge."""
    subset_margin: float
    """The least J with fewer controls, or none, less J, relative. NaN where zero is outside the bounds."""

    @property
    def verified(self) -> bool:
        return abs(self.direct_gap) <= AGREEMENT and not self.subset_margin < -AGREEMENT


def gather_evidence(optimum: Optimum) -> Evidence:
    """On the grid before the optimum's last halving, for an optimum of the trapezoid scheme."""
    point = optimum.solved.coarse
    problem, size = point.problem, max(point.magnitude, point.size)
    if not len(problem.active):
        return Evidence(0.0, np.nan)
    rival, penalty = _another_guess(point), point.objective.penalty
    gap = math.nan
    for target in (TARGET, TARGET / 30):
        try:
            second = solve_on(problem, point.mesh, "trapezoid", target, rival, penalty, direct)
        except SolverError:
            break
        # Under a budget the two spend slightly different amounts, which the price converts into cost.
        gap = (second.settled_cost - point.settled_cost) / size
        if abs(gap) <= AGREEMENT:
            break
        rival = second.active
    least = min((_with_subset(point, kept) for kept in _subsets(point)), default=np.nan)
    return Evidence(gap, (least - point.cost) / size)


def _another_guess(point: Point) -> np.ndarray:
    """A constant control inside the bounds, moved towards the optimum as far as it takes not to blow up."""
    guess = point.objective.constant(inside_bounds(point.problem))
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


def _with_subset(point: Point, kept: list[int]) -> float:
    problem = point.problem.restricted(kept)
    try:
        found = solve_on(problem, point.mesh, "trapezoid", TARGET, point.active[:, kept], point.objective.penalty)
    except StepFailure:
        return math.inf  # the model blows up without the other controls
    return found.settled_cost
