"""Sampling the estimates from their likelihood, within their bounds."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from fracepi.robustness.likelihood import LOG_DISPERSIONS, Likelihood, log_probability
from fracepi.robustness.search import maximise, plausible, starting_positions

STARTS = 12
CHAINS = 6
STAGE = 1000
"""Steps of each chain between checks of convergence."""
EXTRA_STAGES = 40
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
    ranks = stats.rankdata(halves.reshape(-1, halves.shape[2]), axis=0)
    scores = stats.norm.ppf((ranks - 3 / 8) / (len(ranks) + 1 / 4)).reshape(halves.shape)
    within, between = scores.var(axis=0, ddof=1).mean(axis=0), scores.mean(axis=0).var(axis=0, ddof=1)
    if not (within > 1e-20).all():
        return math.inf
    return float(np.sqrt((length - 1) / length + between / within).max())


def sample(likelihood: Likelihood, count: int, seed: int) -> Sample:
    """Differential-evolution Metropolis chains, run until they agree.

    A step is a multiple of the difference between two past states, so it follows the ridges that
    unidentified estimates make. The prior is uniform within the bounds, and in the log of the dispersion,
    which is the last coordinate. The first third of each chain is discarded.
    """
    random = np.random.default_rng(seed)
    found = [maximise(likelihood, start) for start in starting_positions(likelihood, STARTS, seed)]
    peaks = plausible(likelihood, found)
    halvings = max(peak.halvings for peak in peaks)
    low, high = LOG_DISPERSIONS

    def log_density(state: np.ndarray) -> float:
        means = likelihood.means(state[:-1], halvings) if 0 <= state.min() <= state.max() <= 1 else None
        if means is None:
            return -math.inf
        prior = likelihood.space.log_prior(state[:-1])
        return prior + log_probability(likelihood.counts, means, math.exp(low + (high - low) * state[-1]))

    origins = [np.append(p.position, (math.log(p.dispersion) - low) / (high - low)) for p in peaks]
    states = np.array([origins[chain % len(origins)] for chain in range(CHAINS)])
    densities = np.array([log_density(state) for state in states])
    history = [states + 0.02 * random.standard_normal(states.shape) for _ in range(10)]
    for _ in range(math.ceil(1.5 * count * THINNING / (CHAINS * STAGE)) + EXTRA_STAGES):
        for step in range(STAGE):
            proposals = states + _jumps(history, random)
            for chain, chance in enumerate(np.log1p(-random.random(CHAINS))):
                density = log_density(proposals[chain])
                if density > densities[chain] + chance:
                    states[chain], densities[chain] = proposals[chain], density
            if step % THINNING == 0:
                history.append(states.copy())
        kept = np.array(history[len(history) // 3 :])
        r_hat = split_r_hat(kept)
        if r_hat <= R_HAT_LIMIT and len(kept) * CHAINS >= count:
            break
    pooled = np.concatenate(kept.swapaxes(0, 1))
    return Sample(pooled[np.linspace(0, len(pooled) - 1, count).round().astype(int), :-1], r_hat)


def _jumps(history: list[np.ndarray], random: np.random.Generator) -> np.ndarray:
    size = history[0].shape[1]
    steps = random.integers(len(history) // 3, len(history), 2 * CHAINS)
    past = np.array([history[i][j] for i, j in zip(steps, random.integers(CHAINS, size=2 * CHAINS), strict=True)])
    # Short steps get round bends in a ridge, and whole differences cross between modes.
    lengths = 2.38 / math.sqrt(2 * size) * 3 ** random.uniform(-1.5, 0.3, CHAINS)
    lengths[random.random(CHAINS) < 0.05] = 1
    return lengths[:, None] * (past[:CHAINS] - past[CHAINS:]) + 1e-6 * random.standard_normal((CHAINS, size))
