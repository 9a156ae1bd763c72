"""Blocks of time on which the controls are constant. The grid has a jump, a step of zero, at each edge."""

import math

import numpy as np

from fracepi.numerics.mesh import Mesh

SLIVER = 1e-9
"""The share of a step by which the two sides of a jump are moved apart, where they need times of their own."""


class Blocks:
    def __init__(self, mesh: Mesh, starts: np.ndarray) -> None:
        """`starts` has the first node of each block."""
        self.starts, self.sizes = starts, np.diff(starts, append=len(mesh.times))
        self._shares = (mesh.quadrature / np.add.reduceat(mesh.quadrature, starts).repeat(self.sizes))[:, None]

    @classmethod
    def held(cls, mesh: Mesh, hold: float) -> "Blocks":
        edges = block_edges(mesh.horizon, hold)[1:-1]
        return cls(mesh, np.append(0, np.searchsorted(separated(mesh, 0.25), edges)))

    @classmethod
    def between_jumps(cls, mesh: Mesh) -> "Blocks":
        return cls(mesh, np.append(0, 1 + np.flatnonzero(mesh.steps == 0)))

    def averaged(self, values: np.ndarray) -> np.ndarray:
        """Each row replaced by the mean over its block."""
        return np.add.reduceat(values * self._shares, self.starts).repeat(self.sizes, axis=0)

    def levelled(self, values: np.ndarray) -> np.ndarray:
        """As `averaged`, but a block that is already constant keeps its value to the last digit."""
        first = values.take(self.starts, axis=0).repeat(self.sizes, axis=0)
        return first + self.averaged(values - first)


def block_edges(horizon: float, hold: float) -> np.ndarray:
    """0, hold, 2 hold and so on, and the horizon."""
    return np.append(hold * np.arange(max(1, math.ceil(horizon / hold - 1e-9))), horizon)


def separated(mesh: Mesh, after: float = 0.0) -> np.ndarray:
    """The times, with the left side of each jump a sliver earlier, and its right side later by this share of a step."""
    times, jumps = mesh.times.copy(), np.flatnonzero(mesh.steps == 0)
    times[jumps] -= np.maximum(max(after, SLIVER) * mesh.steps[jumps - 1], np.spacing(times[jumps]))
    times[jumps + 1] += after * mesh.steps[jumps + 1]
    return times


def resampled(values: np.ndarray, old: Mesh, new: Mesh) -> np.ndarray:
    """Rows of `values` at the times of another grid."""
    rows, before, now = np.empty((len(new.times), values.shape[1])), separated(old, 1e-9), separated(new, 1e-6)
    for column in range(values.shape[1]):
        rows[:, column] = np.interp(now, before, values[:, column])
    return rows
