"""Maximising a likelihood, from one start or from many."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fracepi.analysis.likelihood import Likelihood
from fracepi.errors import SolverError, StudyError
from fracepi.numerics.damped_step import damped_step

GRID_ERROR = 0.02
"""The most that halving the grid may change a log-likelihood."""
SETTLED = 1e-3
"""A search ends when its next step promises less log-likelihood than this."""
MAX_HALVINGS = 6
MAX_STEPS = 150
MAX_UNSEEN = 12
LONGEST_STEP = 0.25
LEAST_DAMPING = 0.01
DIFFERENCE_STEP = 1e-5
SAME_PLACE = 0.01

Means = Callable[[np.ndarray], np.ndarray | None]
Pull = Callable[[np.ndarray], float]


@dataclass(frozen=True)
class Peak:
    """Where a search ended."""

    position: np.ndarray
    log_likelihood: float = -math.inf
    dispersion: float = math.nan
    halvings: int = 0
    converged: bool = False


@dataclass(frozen=True)
class Trial:
    position: np.ndarray
    means: np.ndarray
    dispersion: float
    residuals: np.ndarray
    """Of the counts, and last the pull."""

    @property
    def loss(self) -> float:
        """At a fixed dispersion, minus the log-likelihood up to a constant."""
        return float(self.residuals @ self.residuals) / 2

    @property
    def misfit(self) -> float:
        """About 1 where the error model suits the residuals. Far above it, a log-likelihood needs fewer decimals."""
        return max(1.0, float(self.residuals[:-1] @ self.residuals[:-1]) / len(self.means))


class Climber:
    """Levenberg–Marquardt steps on the deviance residuals within a box, each followed by the best dispersion."""

    def __init__(self, likelihood: Likelihood, means: Means, box: np.ndarray, pull: Pull | None = None) -> None:
        self.counts, self.errors = likelihood.counts, likelihood.error_model
        self.means, self.box, self.pull = means, box, pull
        self.free = np.flatnonzero(box[0] < box[1])

    def trial(self, position: np.ndarray, dispersion: float | None = None) -> Trial | None:
        """At this dispersion, or else at the best. None where the model has no solution."""
        means = self.means(position)
        pulled = self.pull(position) if self.pull and means is not None else 0.0
        if means is None or not math.isfinite(pulled):
            return None
        if dispersion is None:
            dispersion = self.errors.best_dispersion(self.counts, means)
        return Trial(position, means, dispersion, self._residuals(means, dispersion, pulled))

    def _residuals(self, means: np.ndarray, dispersion: float, pulled: float) -> np.ndarray:
        return np.concatenate([self.errors.residuals(self.counts, means, dispersion), [pulled]])

    def redispersed(self, here: Trial) -> Trial:
        dispersion = self.errors.best_dispersion(self.counts, here.means, here.dispersion)
        residuals = self._residuals(here.means, dispersion, here.residuals[-1])
        return Trial(here.position, here.means, dispersion, residuals)

    def slopes(self, here: Trial, width: float = DIFFERENCE_STEP, central: bool = False) -> np.ndarray:
        """Of the means and the pull, by differences. An estimate that cannot be moved gets none."""
        slopes = np.zeros((len(here.residuals), len(self.free)))
        own = np.concatenate([here.means, here.residuals[-1:]])
        for column, index in enumerate(self.free.tolist()):
            inward = width if here.position[index] < 0.5 else -width
            # Next to a bound, two points on one side give the same order as one on each.
            inside = self.box[0, index] <= here.position[index] - inward <= self.box[1, index]
            first = self._shifted(here, index, inward)
            if first is None:
                if (first := self._shifted(here, index, -inward) if inside else None) is not None:
                    slopes[:, column] = (own - first) / inward
            elif central and (second := self._shifted(here, index, -inward if inside else 2 * inward)) is not None:
                slopes[:, column] = (first - second if inside else 4 * first - 3 * own - second) / (2 * inward)
            else:
                slopes[:, column] = (first - own) / inward
        return slopes

    def _shifted(self, here: Trial, index: int, shift: float) -> np.ndarray | None:
        position = here.position.copy()
        position[index] += shift
        means = self.means(position)
        pulled = self.pull(position) if self.pull and means is not None else 0.0
        return None if means is None or not math.isfinite(pulled) else np.concatenate([means, [pulled]])

    def step(self, here: Trial, slopes: np.ndarray, damping: float) -> tuple[np.ndarray, float]:
        """The next position, and the gain in log-likelihood that it promises."""
        residuals, excess = here.residuals[:-1], self.counts - here.means
        variance = self.errors.variance(here.means, here.dispersion)
        # A deviance residual r has r dr/dmean = -excess / variance.
        falls = np.divide(excess, variance * residuals, out=variance**-0.5, where=residuals != 0)
        jacobian = slopes * np.concatenate([-falls, [1.0]])[:, None]
        lower, upper = self.box[:, self.free] - here.position[self.free]
        step, gain = damped_step(jacobian.T @ jacobian, jacobian.T @ here.residuals, damping, lower, upper)
        position = here.position.copy()
        position[self.free] += step
        position[self.free[step == lower]] = self.box[0, self.free[step == lower]]
        position[self.free[step == upper]] = self.box[1, self.free[step == upper]]
        return position, gain

    def climb(self, here: Trial, settled: float = SETTLED) -> tuple[Trial, bool]:
        """The highest point within `MAX_STEPS`, and whether it is the top."""
        damping, slopes, slow = LEAST_DAMPING, None, 0
        for _ in range(MAX_STEPS if len(self.free) else 0):
            enough = settled * here.misfit
            if slopes is None:
                slopes = self.slopes(here)
                if self.step(here, slopes, LEAST_DAMPING)[1] < enough:
                    return here, True
            position, promised = self.step(here, slopes, damping)
            while np.abs(position - here.position).max() > LONGEST_STEP:
                damping *= 8
                position, promised = self.step(here, slopes, damping)
            there = self.trial(position, here.dispersion)
            gained = here.loss - there.loss if there else -math.inf
            if there is None or not gained > 0:
                if not promised > enough / 10:
                    return here, True
                damping = self._shortening(here, slopes, damping, position)
                continue
            here, slow = self.redispersed(there), slow + 1 if gained < enough / 3 else 0
            faithful = gained > 0.7 * promised
            # After a short step that kept its promise, the old slopes are good enough to tell that it was the last.
            if slow == 3 or (faithful and gained < 300 * enough and self.step(here, slopes, LEAST_DAMPING)[1] < enough):
                return here, True
            if gained < 0.3 * promised:
                damping *= 4
            damping, slopes = max(damping / 6, LEAST_DAMPING) if faithful else damping, None
        return here, not len(self.free)

    def _shortening(self, here: Trial, slopes: np.ndarray, damping: float, rejected: np.ndarray) -> float:
        """A damping that at least halves a rejected step. A step costs far less to work out than to try."""
        length = np.linalg.norm(rejected - here.position)
        damping *= 5
        while np.linalg.norm(self.step(here, slopes, damping)[0] - here.position) > length / 2:
            damping *= 5
        return damping


def maximise(
    likelihood: Likelihood,
    start: np.ndarray,
    box: np.ndarray | None = None,
    pull: Pull | None = None,
    rival: float = -math.inf,
) -> Peak:
    """Climb to the greatest likelihood near `start`, halving the grid until it no longer matters.

    An estimate whose two ends in `box` are equal is held there. `pull` is one more residual. A peak that is
    far below the log-likelihood `rival` needs only a grid that shows as much.
    """
    box = likelihood.space.box() if box is None else box
    position, counts, errors = np.clip(start, *box), likelihood.counts, likelihood.error_model
    failures = 0
    for halvings in range(MAX_HALVINGS + 1):
        climber = Climber(likelihood, partial(likelihood.means, halvings=halvings), box, pull)
        with np.errstate(all="ignore"):
            first = climber.trial(position)
            top, reached_top = climber.climb(first, SETTLED * likelihood.looseness) if first else (None, False)
        if top is None or not reached_top:
            # A finer grid may mend a failed step. Adaptive steps and a fixed scheme would only fail again.
            position, failures = top.position if top else position, failures + 1
            if failures > (2 if top else 1 if likelihood.ordinary or likelihood.own_scheme else MAX_HALVINGS):
                break
            continue
        position, finer = top.position, likelihood.means(top.position, halvings + 1)
        if finer is None:
            continue
        dispersion = errors.best_dispersion(counts, finer)
        reached, checked = (errors.log_probability(counts, means, dispersion) for means in (top.means, finer))
        if abs(checked - reached) <= max(GRID_ERROR * top.misfit, (rival - checked) / 20):
            return Peak(position, checked, dispersion, halvings, converged=True)
    return Peak(position)


def polish(likelihood: Likelihood, peak: Peak, means: Means) -> Peak:
    """The same peak to many digits, for means that are smooth and accurate. `converged` tells if it settled."""
    climber = Climber(likelihood, means, likelihood.space.box())
    here, damping, unseen, gained = climber.trial(peak.position), 1e-8, 0, 0.0
    if here is None:
        return Peak(peak.position)
    for _ in range(MAX_STEPS):
        slopes, noise = climber.slopes(here, central=True), 1e-10 * here.loss
        position, promised = climber.step(here, slopes, damping)
        there = climber.trial(position, here.dispersion)
        while promised > noise and not (there and there.loss <= here.loss + noise):
            damping = max(10 * damping, 1e-4)
            position, promised = climber.step(here, slopes, damping)
            there = climber.trial(position, here.dispersion)
        # A gain that rounding hides is taken on trust a few times: the slopes see further than the loss.
        gained = here.loss - there.loss if there else -math.inf
        unseen += 1 if gained <= noise else 0
        short = np.abs(position - here.position).max() < 1e-8 or promised < 1e-5 * noise
        if there is None or gained < -noise or short or unseen > MAX_UNSEEN:
            break
        damping = damping * 4 if gained < 0.3 * promised - noise else max(damping / 10, 1e-8)
        here = climber.redispersed(there)
    else:
        # Along a bent ridge the steps go on, and gain nothing that matters.
        if gained > SETTLED / 10 * here.misfit:
            return Peak(here.position)
    height = likelihood.error_model.log_probability(likelihood.counts, here.means, here.dispersion)
    return Peak(here.position, height, here.dispersion, peak.halvings, converged=True)


def unit_hypercube(count: int, size: int, random: np.random.Generator) -> np.ndarray:
    """A Latin hypercube: along each axis, one point in each of `count` equal strips."""
    strips = random.permuted(np.tile(np.arange(count), (size, 1)), axis=1).T
    return (strips + random.random((count, size))) / count


def starting_positions(likelihood: Likelihood, starts: int, seed: int) -> list[np.ndarray]:
    """The study's own start, then a Latin hypercube of the box."""
    if starts < 1:
        raise StudyError(f"must be 1 or more, found {starts}", key="starts")
    space = likelihood.space
    return [space.start, *unit_hypercube(starts - 1, len(space.names), np.random.default_rng(seed))]


def maximise_from(likelihood: Likelihood, starts: Iterable[np.ndarray], known: Iterable[Peak] = ()) -> list[Peak]:
    """The `known` peaks, then one for each start."""
    peaks = list(known)
    for start in starts:
        best = max((peak.log_likelihood for peak in peaks), default=-math.inf)
        peaks.append(maximise(likelihood, start, rival=best - likelihood.threshold))
    return peaks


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


def distinct(peaks: Iterable[Peak]) -> list[Peak]:
    """The first of each group of searches that ended at one place."""
    kept: list[Peak] = []
    for peak in peaks:
        if all(np.abs(peak.position - other.position).max() > SAME_PLACE for other in kept):
            kept.append(peak)
    return kept
