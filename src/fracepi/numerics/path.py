"""A solution at order 1 that can be read at any time."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from fracepi.kernels.loader import load

_GAUSS_POINTS = 6


@dataclass
class Path:
    """The states as one polynomial for each adaptive step."""

    times: np.ndarray
    """The ends of the steps."""
    terms: np.ndarray
    peaks: np.ndarray
    """The size against which each state's error is measured."""
    error: float = np.nan
    """Estimated, relative to the peaks."""
    rough: "Path | None" = None
    """The less accurate path from which the error was estimated."""

    def at(self, times: np.ndarray) -> np.ndarray:
        """The states, with a row for each of `times`, which lie between 0 and the horizon."""
        states = np.empty((len(times), len(self.peaks)))
        load("paths").evaluate(self.times, self.terms, self.peaks, np.array(times, dtype=float), states)
        return states

    def distance(self, other: "Path") -> float:
        """The largest difference from another path, relative to the peaks."""
        largest = np.empty(1)
        load("paths").compare(self.times, self.terms, other.times, other.terms, self.peaks, largest)
        return float(largest[0])

    def nodes(self, base: np.ndarray, target: float, most: int) -> np.ndarray:
        """`base`, halved until straight lines are within `target` of the path, or as near as `most` nodes allow."""
        bends, room = np.empty(len(self.terms)), len(base) + 8000
        while True:
            nodes = np.empty(room)
            count = load("paths").choose_nodes(self.times, self.terms, self.peaks, base, target, bends, nodes)
            if count <= room:
                return nodes[:count]
            if count > max(most, 2 * len(base)):
                target *= 2 * (count / most) ** 2
            room = max(room, min(count, max(most, 2 * len(base))))

    def quadrature(self, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Gauss points, their weights, and the period between two of the sorted `edges` that holds each.

        The integral of a rate over every period is `np.bincount(periods, weights * rate, len(edges) - 1)`.
        """
        cuts = np.sort(np.concatenate([edges, self.times[(self.times > edges[0]) & (self.times < edges[-1])]]))
        starts, lengths = cuts[:-1, None], np.diff(cuts)[:, None]
        shares, weights = _gauss_rule()
        periods = np.searchsorted(edges[1:-1], cuts[:-1], side="right")
        return (starts + lengths * shares).ravel(), (lengths * weights).ravel(), periods.repeat(_GAUSS_POINTS)


@cache
def _gauss_rule() -> tuple[np.ndarray, np.ndarray]:
    points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    return (points + 1) / 2, weights / 2
