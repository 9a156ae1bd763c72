"""The best of many searches, to many digits."""

from dataclasses import dataclass

import numpy as np

from fracepi.analysis.likelihood import Likelihood
from fracepi.analysis.observation import FINE
from fracepi.analysis.search import Peak, maximise, maximise_from, polish, unit_hypercube
from fracepi.errors import SolverError

STARTS = 16
SEED = 2025
SCREENED = 16
"""Trial points for each start. The likeliest of them give half as many starts again."""
WITNESSES = 3
"""While fewer starts than this reach the best peak, the search goes on, for at most `ROUNDS`."""
ROUNDS = 4
AGREE = 0.1
TIE = 1e-3
"""With `AGREE`, in log-likelihood."""
ROUGH = 1e-4
"""The tolerance of the grid on which a peak is polished."""


@dataclass(frozen=True)
class Searched:
    peaks: list[Peak]
    """Where each search ended. The first began at the study's own start."""
    best: Peak
    own: Peak
    """The first peak, polished. It is also `best` if no other is higher."""


def search_widely(likelihood: Likelihood, starts: int = STARTS, seed: int = SEED) -> list[Peak]:
    """From the study's start, from a Latin hypercube of `starts`, and from the likeliest of many trial points."""
    random, size = np.random.default_rng(seed), len(likelihood.space.names)
    peaks = [maximise(likelihood, likelihood.space.start)]
    for _ in range(ROUNDS if starts else 0):
        spread, trials = unit_hypercube(starts, size, random), unit_hypercube(SCREENED * starts, size, random)
        peaks = maximise_from(likelihood, [*_likeliest(likelihood, trials, starts // 2), *spread], peaks)
        if agreeing(peaks).sum() >= WITNESSES:
            break
    return peaks


def _likeliest(likelihood: Likelihood, positions: np.ndarray, count: int) -> np.ndarray:
    errors, losses = likelihood.error_model, np.full(len(positions), np.inf)
    for index, position in enumerate(positions):
        if (means := likelihood.means(position, 0)) is not None:
            # One wide dispersion ranks points that are far from any peak well enough.
            losses[index] = np.sum(errors.residuals(likelihood.counts, means, 1.0) ** 2)
    return positions[np.argsort(losses, kind="stable")[:count]]


def agreeing(peaks: list[Peak]) -> np.ndarray:
    """Whether each search reached the greatest likelihood that any did."""
    best = max(peaks, key=lambda peak: peak.log_likelihood)
    # A Poisson likelihood of counts that scatter widely is large, and is found to fewer decimals.
    margin = max(AGREE, 1e-4 * abs(best.log_likelihood))
    return np.array([peak.converged and peak.log_likelihood >= best.log_likelihood - margin for peak in peaks])


def best_of(likelihood: Likelihood, peaks: list[Peak]) -> Searched:
    """The first of `peaks` is from the study's own start. Raises SolverError if none has converged."""
    own = best = _polished(likelihood, peaks[0])
    for peak in sorted(peaks[1:], key=lambda peak: -peak.log_likelihood):
        if not peak.converged or (best.converged and peak.log_likelihood < best.log_likelihood + TIE):
            break
        if (rival := _polished(likelihood, peak)).converged:
            best = rival if rival.log_likelihood > best.log_likelihood + TIE else best
            break
    if not best.converged:
        cause = f" The last failure: {likelihood.failure}" if likelihood.failure else ""
        raise SolverError(
            f"the fit did not converge from {'its start' if len(peaks) == 1 else f'any of {len(peaks)} starts'}. "
            f"Estimate fewer parameters, or narrow their bounds to values at which the model has a solution.{cause}"
        )
    return Searched(peaks, best, own)


def _polished(likelihood: Likelihood, peak: Peak) -> Peak:
    """A peak that does not survive an accurate solution has failed."""
    if not peak.converged:
        return peak
    try:
        with np.errstate(all="ignore"):
            if likelihood.own_scheme or likelihood.ordinary:
                peak = polish(likelihood, peak, likelihood.exact_means)
            else:
                peak = _polished_on_grids(likelihood, peak)
    except SolverError as failure:
        likelihood.failure = str(failure)
        return Peak(peak.position)
    return peak if peak.converged else Peak(peak.position)


def _polished_on_grids(likelihood: Likelihood, peak: Peak) -> Peak:
    """Differences need one grid throughout. Its error hardly changes near the peak, so two fine runs correct all."""
    observations = likelihood.observations
    rough, fine = (observations.mesh(likelihood.values(peak.position), tolerance) for tolerance in (ROUGH, FINE))
    for _ in range(2):
        values = likelihood.values(peak.position)
        correction = observations.predict(values, fine) - observations.predict(values, rough)

        def corrected(position: np.ndarray, correction: np.ndarray = correction) -> np.ndarray | None:
            return likelihood.means_from(lambda changes: observations.predict(changes, rough) + correction, position)

        peak = polish(likelihood, peak, corrected)
    return peak
