"""How counts scatter about their means: the error models that `fit.likelihood` names.

Each has one number for its spread, the `dispersion`. At a fixed dispersion, the least sum of squared
deviance residuals is the greatest likelihood, so one search serves them all.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

LOG_DISPERSIONS = (math.log(1e-8), math.log(1e2))
NEAR = 1e-4
"""Within this share of its mean, a count's deviance is lost to rounding, and Pearson's residual equals it."""


class ErrorModel(Protocol):
    @property
    def name(self) -> str: ...
    def log_probability(self, counts: np.ndarray, means: np.ndarray, dispersion: float) -> float: ...
    def variance(self, means: np.ndarray, dispersion: float) -> np.ndarray: ...
    def residuals(self, counts: np.ndarray, means: np.ndarray, dispersion: float) -> np.ndarray: ...
    def best_dispersion(self, counts: np.ndarray, means: np.ndarray, near: float | None = None) -> float: ...


def _log_probabilities(counts: np.ndarray, means: np.ndarray, size: np.ndarray | float) -> np.ndarray:
    ways = -special.betaln(size, counts + 1) - np.log(counts + size)
    return (ways - size * np.log1p(means / size) - counts * np.log1p(size / means)).sum(axis=-1)


def log_probability(counts: np.ndarray, means: np.ndarray, dispersion: float) -> float:
    """Of independent counts with variance mean + dispersion * mean². They need not be whole numbers."""
    if dispersion == 0:
        return float((special.xlogy(counts, means) - means - special.gammaln(counts + 1)).sum())
    return float(_log_probabilities(counts, means, 1 / dispersion))


def deviance_residuals(counts: np.ndarray, means: np.ndarray, dispersion: float) -> np.ndarray:
    """Of negative binomial counts, or of Poisson counts where the dispersion is zero."""
    excess = counts - means
    if dispersion == 0:
        halves = special.xlogy(counts, counts / means) - excess
    else:
        size = 1 / dispersion
        relative = np.maximum(excess / (means + size), -1 + 1e-16)
        halves = special.xlogy(counts, counts / means) - (counts + size) * np.log1p(relative)
    exact = np.copysign(np.sqrt(2 * np.maximum(halves, 0)), excess)
    return np.where(np.abs(excess) < NEAR * means, excess / np.sqrt(means + dispersion * means**2), exact)


def best_dispersion(counts: np.ndarray, means: np.ndarray, near: float | None = None) -> float:
    """By Newton's method on its logarithm, from `near`, or else from the best of a coarse scan."""
    lowest, highest = LOG_DISPERSIONS
    # Towards the Poisson limit the likelihood is too flat to show the way back.
    if near is None or near < 1e-6:
        scanned = np.linspace(lowest, highest, 21)
        log = scanned[np.argmax(_log_probabilities(counts, means, np.exp(-scanned)[:, None]))]
    else:
        log = math.log(near)
    width = 0.01
    offsets = np.array([[-width], [0.0], [width]])
    for _ in range(40):
        below, here, above = _log_probabilities(counts, means, np.exp(-log - offsets)).tolist()
        slope, bend = (above - below) / (2 * width), (above - 2 * here + below) / width**2
        step = max(-1.0, min(-slope / bend, 1.0)) if bend < 0 else math.copysign(1.0, slope)
        before, log = log, max(lowest, min(log + step, highest))
        if abs(log - before) < 0.02 or abs(slope) < 1e-5:
            break
    return math.exp(log)


@dataclass(frozen=True)
class NegativeBinomial:
    """The variance is mean + dispersion * mean²."""

    name: str = "negative-binomial"

    def log_probability(self, counts: np.ndarray, means: np.ndarray, dispersion: float) -> float:
        return log_probability(counts, means, dispersion)

    def variance(self, means: np.ndarray, dispersion: float) -> np.ndarray:
        return means + dispersion * means**2

    def residuals(self, counts: np.ndarray, means: np.ndarray, dispersion: float) -> np.ndarray:
        return deviance_residuals(counts, means, dispersion)

    def best_dispersion(self, counts: np.ndarray, means: np.ndarray, near: float | None = None) -> float:
        return best_dispersion(counts, means, near)


@dataclass(frozen=True)
class Poisson(NegativeBinomial):
    """The negative binomial with no dispersion."""

    name: str = "poisson"

    def best_dispersion(self, counts: np.ndarray, means: np.ndarray, near: float | None = None) -> float:
        return 0.0


@dataclass(frozen=True)
class Normal:
    """Least squares as a likelihood. The dispersion is the variance."""

    least_variance: float = 1e-300
    """It keeps the likelihood finite where the model meets the data exactly."""
    name: str = "least-squares"

    def log_probability(self, counts: np.ndarray, means: np.ndarray, dispersion: float) -> float:
        misses = counts - means
        return -0.5 * float(misses @ misses / dispersion + len(misses) * math.log(2 * math.pi * dispersion))

    def variance(self, means: np.ndarray, dispersion: float) -> np.ndarray:
        return np.full(means.shape, dispersion)

    def residuals(self, counts: np.ndarray, means: np.ndarray, dispersion: float) -> np.ndarray:
        return (counts - means) / math.sqrt(dispersion)

    def best_dispersion(self, counts: np.ndarray, means: np.ndarray, near: float | None = None) -> float:
        misses = counts - means
        return max(float(misses @ misses) / len(misses), self.least_variance)


def count_quantiles(share: float, means: np.ndarray, dispersion: float) -> np.ndarray:
    """For each mean, the least count at or below which this share of the counts falls."""

    def reached(counts: np.ndarray) -> np.ndarray:
        if dispersion == 0:
            return special.gammaincc(counts + 1, means) >= share
        return special.betainc(1 / dispersion, counts + 1, 1 / (1 + dispersion * means)) >= share

    # By Markov's inequality the quantile is below the upper end.
    below, above = np.full(means.shape, -1.0), np.ceil(means / (1 - share))
    for _ in range(int(above.max(initial=0) + 1).bit_length()):
        middle = np.ceil((below + above) / 2)
        enough = reached(middle)
        below, above = np.where(enough, below, middle), np.where(enough, middle, above)
    return above
