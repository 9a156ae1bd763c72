"""Sampling the estimates from their likelihood, within their bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from fracepi.analysis.error_models import LOG_DISPERSIONS
from fracepi.analysis.likelihood import Likelihood
from fracepi.analysis.multistart import search_widely
from fracepi.analysis.search import Peak, maximise_from, plausible
from fracepi.analysis.space import Space
from fracepi.robustness.mixture import Mixture

CHAINS = 6
STAGE = 150
"""Steps of each chain between checks of convergence."""
LEAST_STAGES, EXTRA_STAGES = 4, 200
THINNING = 2
STEPS_PER_DRAW = 10
MAX_FITTED = 1500
"""Past states to which the mixture is fitted."""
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


def sample(likelihood: Likelihood, count: int, seed: int, starts: Sequence[np.ndarray] = ()) -> Sample:
    """Metropolis–Hastings chains, run until they agree. The first third of each is discarded.

    They alternate two kinds of move. Differential evolution steps by a multiple of the difference between two past
    states, which follows the ridges that unidentified estimates make. A fresh point from a mixture that is fitted to
    the past states crosses them at once. The chains begin at the peaks that `starts` lead to, or at those of a wide
    search.
    """
    likelihood.require_freedom()
    random = np.random.default_rng(seed)
    peaks = plausible(likelihood, maximise_from(likelihood, starts) if len(starts) else search_widely(likelihood))
    posterior = Posterior(likelihood, peaks)
    # Peaks are sorted by height, so even steps through them meet every mode that many starts found.
    chosen = np.linspace(0, len(peaks) - 1, CHAINS).round().astype(int)
    states = np.array([posterior.state(peaks[index]) for index in chosen])
    densities = np.array([posterior.log_density(state) for state in states])
    history = [states + 0.02 * random.standard_normal(states.shape) for _ in range(10)]
    least = max(LEAST_STAGES, math.ceil(1.5 * count * STEPS_PER_DRAW / (CHAINS * STAGE)))
    proposers: list[Proposer | None] = [None]
    for stage in range(1, least + EXTRA_STAGES):
        for step in range(STAGE):
            handicaps = np.log1p(-random.random(CHAINS))
            proposer = proposers[step % len(proposers)]
            if proposer and (proposals := proposer.draw()) is not None:
                handicaps += proposer.log_density(proposals) - proposer.log_density(states)
            else:
                proposals = states + _jumps(history, random)
            for chain, needed in enumerate((densities + handicaps).tolist()):
                if (density := posterior.log_density(proposals[chain], needed)) > needed:
                    states[chain], densities[chain] = proposals[chain], density
            if step % THINNING == 0:
                history.append(states.copy())
        kept = np.array(history[len(history) // 3 :])
        if (r_hat := split_r_hat(kept)) <= R_HAT_LIMIT and stage >= least:
            break
        past = random.choice(np.concatenate(kept), min(len(kept) * CHAINS, MAX_FITTED), replace=False)
        proposers = [None, *(Proposer(likelihood.space, past, plain, random) for plain in (False, True))]
    pooled = np.concatenate(kept.swapaxes(0, 1))
    return Sample(pooled[np.linspace(0, len(pooled) - 1, count).round().astype(int), : posterior.size], r_hat)


class Proposer:
    """Fresh points from a mixture that is fitted to past states, either as positions or as plain values.

    A ridge along a product of rates is straight in positions. An estimate that the data leave free is even in values.
    """

    def __init__(self, space: Space, past: np.ndarray, plain: bool, random: np.random.Generator) -> None:
        self.space, self.plain, self.random = space, plain, random
        self.mixture = Mixture.fitted(self._coordinates(past), random)

    def _coordinates(self, states: np.ndarray) -> np.ndarray:
        points = states.copy()
        for index, axis in enumerate(self.space.axes if self.plain else []):
            points[:, index] = axis.shares(states[:, index])
        return points

    def log_density(self, states: np.ndarray) -> np.ndarray:
        logs = self.mixture.log_density(self._coordinates(states))
        if self.plain:
            logs += [self.space.log_prior(state[: len(self.space.axes)]) for state in states]
        return logs

    def draw(self) -> np.ndarray | None:
        """One for each chain, within the bounds, which changes their density only by a constant."""
        points = self.mixture.draw(40 * CHAINS, self.random)
        points = points[((points > 0) & (points < 1)).all(axis=1)][:CHAINS]
        for index, axis in enumerate(self.space.axes if self.plain else []):
            points[:, index] = [axis.position(axis.lower + x * (axis.upper - axis.lower)) for x in points[:, index]]
        return points if len(points) == CHAINS else None


def _jumps(history: list[np.ndarray], random: np.random.Generator) -> np.ndarray:
    size = history[0].shape[1]
    steps = random.integers(len(history) // 3, len(history), 2 * CHAINS)
    past = np.array([history[i][j] for i, j in zip(steps, random.integers(CHAINS, size=2 * CHAINS), strict=True)])
    # Short steps get round bends in a ridge, and whole differences cross between modes.
    lengths = 2.38 / math.sqrt(2 * size) * 3 ** random.uniform(-1.5, 0.3, CHAINS)
    lengths[random.random(CHAINS) < 0.05] = 1
    return lengths[:, None] * (past[:CHAINS] - past[CHAINS:]) + 1e-6 * random.standard_normal((CHAINS, size))
