"""A mixture of normal distributions that is fitted to a sample, to propose more points like it."""

from dataclasses import dataclass

import numpy as np

COMPONENTS = 6
ROUNDS = 12
WIDER = 1.2
"""Proposals must reach further than the sample did, or the chains could never correct it."""
TAIL_WEIGHT, TAIL_WIDTH = 0.1, 2.0


@dataclass(frozen=True)
class Mixture:
    weights: np.ndarray
    centres: np.ndarray
    roots: np.ndarray
    """The Cholesky factor of each covariance."""
    inverse_roots: np.ndarray
    log_heights: np.ndarray

    @classmethod
    def of(cls, weights: np.ndarray, centres: np.ndarray, covariances: np.ndarray) -> "Mixture":
        roots = np.linalg.cholesky(covariances)
        log_heights = np.log(weights) - np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)
        return cls(weights, centres, roots, np.linalg.inv(roots), log_heights)

    @classmethod
    def fitted(cls, points: np.ndarray, random: np.random.Generator) -> "Mixture":
        """By expectation maximisation, and with one wide component added for the tails."""
        size = points.shape[1]
        overall = np.cov(points.T).reshape(size, size) + 1e-14 * np.eye(size)
        weights, centres = np.full(COMPONENTS, 1 / COMPONENTS), random.choice(points, COMPONENTS, replace=False)
        covariances = np.repeat(overall[None], COMPONENTS, axis=0)
        for _ in range(ROUNDS):
            logs = cls.of(weights, centres, covariances)._log_parts(points)
            shares = np.exp(logs - np.logaddexp.reduce(logs, axis=0)) + 1e-12
            totals = shares.sum(axis=1)
            weights, centres = totals / totals.sum(), shares @ points / totals[:, None]
            apart = points - centres[:, None]
            # A chain repeats its points, so each component leans on the whole sample, lest it shrink onto a few.
            scatter = (shares[:, :, None] * apart).transpose(0, 2, 1) @ apart + 2 * size * overall
            covariances = scatter / (totals + 2 * size)[:, None, None]
        return cls.of(
            np.append((1 - TAIL_WEIGHT) * weights, TAIL_WEIGHT),
            np.vstack([centres, points.mean(axis=0)]),
            np.concatenate([WIDER**2 * covariances, [TAIL_WIDTH**2 * overall]]),
        )

    def _log_parts(self, points: np.ndarray) -> np.ndarray:
        """A row per component and a column per point."""
        scaled = (points - self.centres[:, None]) @ self.inverse_roots.transpose(0, 2, 1)
        return self.log_heights[:, None] - (scaled**2).sum(axis=2) / 2

    def log_density(self, points: np.ndarray) -> np.ndarray:
        """Up to a constant."""
        return np.asarray(np.logaddexp.reduce(self._log_parts(points), axis=0))

    def draw(self, count: int, random: np.random.Generator) -> np.ndarray:
        chosen = random.choice(len(self.weights), count, p=self.weights)
        noise = random.standard_normal((count, self.centres.shape[1], 1))
        return np.asarray(self.centres[chosen] + (self.roots[chosen] @ noise)[:, :, 0])
