"""Maximising a likelihood, from one start or from many."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.optimize import approx_fprime, least_squares

from fracepi.errors import SolverError, StudyError
from fracepi.robustness.likelihood import Likelihood, best_dispersion, deviance_residuals, log_probability

GRID_ERROR = 0.02
"""The most that halving the grid may change a log-likelihood."""
SETTLED = 2e-3
"""A further round that gains less log-likelihood than this ends a search."""
MAX_HALVINGS = 6
MAX_ROUNDS = 12
STEPS_PER_ROUND = 30
DIFFERENCE_STEP = 1e-6
HOPELESS = 1e6
"""The residual where the model has no solution."""


@dataclass(frozen=True)
class Peak:
    """Where a search ended."""

    position: np.ndarray
    log_likelihood: float = -math.inf
    dispersion: float = math.nan
    halvings: int = 0
    converged: bool = False


def maximise(
    likelihood: Likelihood,
    start: np.ndarray,
    box: np.ndarray | None = None,
    pull: Callable[[np.ndarray], float] = lambda position: 0.0,
) -> Peak:
    """Alternate between the estimates and the dispersion, halving the grid until it no longer matters.

    An estimate whose two ends in `box` are equal is held there. `pull` is one more residual.
    """
    box = likelihood.space.box() if box is None else box
    position, counts = np.clip(start, *box), likelihood.counts
    halvings = 0
    while (means := likelihood.means(position, halvings)) is None:
        halvings += 1
        if halvings > MAX_HALVINGS:
            return Peak(position)
    dispersion, previous = best_dispersion(counts, means), -math.inf
    for _ in range(MAX_ROUNDS):
        position, stopped = _descend(likelihood, position, box, dispersion, halvings, pull)
        means, finer = (likelihood.means(position, halvings + extra) for extra in (0, 1))
        if means is None or finer is None:
            break
        before = log_probability(counts, means, dispersion)
        dispersion = best_dispersion(counts, means)
        reached, checked = (log_probability(counts, found, dispersion) for found in (means, finer))
        merit = reached - pull(position) ** 2 / 2
        if abs(checked - reached) > GRID_ERROR:
            if halvings == MAX_HALVINGS:
                break
            halvings, merit = halvings + 1, -math.inf
        elif (stopped and reached - before < 10 * SETTLED) or merit - previous < SETTLED:
            return Peak(position, checked, dispersion, halvings, converged=True)
        previous = merit
    return Peak(position)


def _descend(
    likelihood: Likelihood,
    start: np.ndarray,
    box: np.ndarray,
    dispersion: float,
    halvings: int,
    pull: Callable[[np.ndarray], float],
) -> tuple[np.ndarray, bool]:
    free = box[0] < box[1]
    if not free.any():
        return start, True

    def moved(shift: np.ndarray) -> np.ndarray:
        position = start.copy()
        position[free] += shift
        return position

    def residuals(shift: np.ndarray) -> np.ndarray:
        position = moved(shift)
        means = likelihood.means(position, halvings)
        if means is None:
            return np.full(len(likelihood.counts) + 1, HOPELESS)
        found = np.append(deviance_residuals(likelihood.counts, means, dispersion), pull(position))
        return np.where(np.isfinite(found), found, HOPELESS)

    def jacobian(shift: np.ndarray) -> np.ndarray:
        inward = np.where(moved(shift)[free] < 0.5, DIFFERENCE_STEP, -DIFFERENCE_STEP)
        return approx_fprime(shift, residuals, inward)

    # SciPy sizes its first step by the start, which it nudges off a bound; from there it would stall.
    start = np.where(free, np.clip(start, box[0] + 1e-6, box[1] - 1e-6), start)
    room = (box - start)[:, free]
    result = least_squares(
        residuals,
        np.zeros(free.sum()),
        jacobian,
        tuple(room),
        x_scale=0.1,
        ftol=2e-5,
        max_nfev=STEPS_PER_ROUND,
    )
    return np.clip(moved(result.x), *box), bool(result.success)


def starting_positions(likelihood: Likelihood, starts: int, seed: int) -> list[np.ndarray]:
    """The study's own start, then a Latin hypercube of the box."""
    if starts < 1:
        raise StudyError(f"must be 1 or more, found {starts}", key="starts")
    space = likelihood.space
    return [space.start, *stats.qmc.LatinHypercube(len(space.names), rng=seed).random(starts - 1)]


def highest(peaks: Iterable[Peak]) -> Peak:
    best = max(peaks, key=lambda peak: peak.log_likelihood)
    if not best.converged:
        raise SolverError(
            "no search for the greatest likelihood converged. Use more starts, or narrow the bounds "
            "to values at which the model has a solution."
        )
    return best


def plausible(likelihood: Likelihood, peaks: list[Peak]) -> list[Peak]:
    """The peaks that the data do not reject, from the highest."""
    floor = highest(peaks).log_likelihood - likelihood.threshold / 2
    return sorted((p for p in peaks if p.log_likelihood >= floor), key=lambda peak: -peak.log_likelihood)
