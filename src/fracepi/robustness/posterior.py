"""Sampling the estimates from their likelihood, within their bounds."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from fracepi.analysis.error_models import LOG_DISPERSIONS
from fracepi.analysis.likelihood import Likelihood
from fracepi.analysis.multistart import search_widely
from fracepi.analysis.search import Peak, plausible

CHAINS = 6
LEAST_STEPS = 1000
STAGE = 250
"""Steps of each chain between checks of convergence."""
EXTRA_STAGES = 160
THINNING = 5
R_HAT_LIMIT = 1.05


@dataclass(frozen=True)
class Sample:
    positions: np.ndarray
    r_hat: float


def split_r_hat(chains: np.ndarray) -> float:
    """The largest rank-normalised split R-hat. `chains` is indexed by step, chain and coordinate."""
    length = len(chains) // 2
    halves = np.concatenate([chains[:length], chains[-length:]], axis=1)
    ranks = np.column_stack([_ranks(values) for values in halves.reshape(-1, halves.shape[2]).T])
    scores = special.ndtri((ranks - 3 / 8) / (len(ranks) + 1 / 4)).reshape(halves.shape)
    within, between = scores.var(axis=0, ddof=1).mean(axis=0), scores.mean(axis=0).var(axis=0, ddof=1)
    if not (within > 1e-20).all():
        return math.inf
    return float(np.sqrt((length - 1) / length + between / within).max())


def _ranks(values: np.ndarray) -> np.ndarray:
    """From 1. Equal values share their mean rank."""
    _, index, repeats = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(repeats) - (repeats - 1) / 2)[index]


class Posterior:
    """The density over a position, followed for the negative binomial by a coordinate for the dispersion.

    The prior is uniform within the bounds, and in the logarithm of the dispersion or of the variance.
    """

    def __init__(self, likelihood: Likelihood, peaks: list[Peak]) -> None:
        self.likelihood, self.size = likelihood, len(likelihood.space.names)
        self.dispersed = likelihood.error_model.name == "negative-binomial"
        self.halvings = max(peak.halvings for peak in peaks)
        self.ceiling = peaks[0].log_likelihood + 1
        """Above every log-likelihood met so far."""

    def state(self, peak: Peak) -> np.ndarray:
        low, high = LOG_DISPERSIONS
        return np.append(peak.position, [(math.log(peak.dispersion) - low) / (high - low)] if self.dispersed else [])

    def log_density(self, state: np.ndarray, needed: float = -math.inf) -> float:
        """Minus infinity, with no solve, where the prior alone shows that it is below `needed`."""
        likelihood, position = self.likelihood, state[: self.size]
        if not 0 <= state.min() <= state.max() <= 1:
            return -math.inf
        prior = likelihood.space.log_prior(position)
        if prior + self.ceiling < needed or (means := likelihood.means(position, self.halvings)) is None:
            return -math.inf
        if self.dispersed:
            low, high = LOG_DISPERSIONS
            dispersion = math.exp(low + (high - low) * state[-1])
        else:  # Integrating the variance of normal errors out gives the same density as its best value does.
            dispersion = likelihood.error_model.best_dispersion(likelihood.counts, means)
        value = likelihood.error_model.log_probability(likelihood.counts, means, dispersion)
        self.ceiling = max(self.ceiling, value + 1)
        return prior + value


def sample(likelihood: Likelihood, count: int, seed: int) -> Sample:
    """Differential-evolution Metropolis chains, run until they agree.

    A step is a multiple of the difference between two past states, so it follows the ridges that
    unidentified estimates make. The first third of each chain is discarded.
    """
    likelihood.require_freedom()
    random = np.random.default_rng(seed)
    peaks = plausible(likelihood, search_widely(likelihood))
    posterior = Posterior(likelihood, peaks)
    # Peaks are sorted by height, so even steps through them meet every mode that many starts found.
    chosen = np.linspace(0, len(peaks) - 1, CHAINS).round().astype(int)
    states = np.array([posterior.state(peaks[index]) for index in chosen])
    densities = np.array([posterior.log_density(state) for state in states])
    history = [states + 0.02 * random.standard_normal(states.shape) for _ in range(10)]
    for stage in range(1, math.ceil(1.5 * count * THINNING / (CHAINS * STAGE)) + EXTRA_STAGES):
        for step in range(STAGE):
            proposals = states + _jumps(history, random)
            for chain, chance in enumerate(np.log1p(-random.random(CHAINS))):
                density = posterior.log_density(proposals[chain], densities[chain] + chance)
                if density > densities[chain] + chance:
                    states[chain], densities[chain] = proposals[chain], density
            if step % THINNING == 0:
                history.append(states.copy())
        kept = np.array(history[len(history) // 3 :])
        r_hat = split_r_hat(kept)
        if stage * STAGE >= LEAST_STEPS and r_hat <= R_HAT_LIMIT and len(kept) * CHAINS >= count:
            break
    pooled = np.concatenate(kept.swapaxes(0, 1))
    return Sample(pooled[np.linspace(0, len(pooled) - 1, count).round().astype(int), : posterior.size], r_hat)


def _jumps(history: list[np.ndarray], random: np.random.Generator) -> np.ndarray:
    size = history[0].shape[1]
    steps = random.integers(len(history) // 3, len(history), 2 * CHAINS)
    past = np.array([history[i][j] for i, j in zip(steps, random.integers(CHAINS, size=2 * CHAINS), strict=True)])
    # Short steps get round bends in a ridge, and whole differences cross between modes.
    lengths = 2.38 / math.sqrt(2 * size) * 3 ** random.uniform(-1.5, 0.3, CHAINS)
    lengths[random.random(CHAINS) < 0.05] = 1
    return lengths[:, None] * (past[:CHAINS] - past[CHAINS:]) + 1e-6 * random.standard_normal((CHAINS, size))
