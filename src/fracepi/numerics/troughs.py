"""States that fall very low and may come back."""

import numpy as np

from fracepi.kernels.loader import load
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh

UNDERFLOW = 1e-295
SAMPLES = 24
FAR_BELOW_ONE = 1e-3
"""Of a person."""
LARGEST_POPULATION = 1e10
"""A model whose states add up to less than 100 is taken to count shares of a population no larger than this."""


def deep_trough(states: np.ndarray) -> tuple[int, int] | None:
    """The node and the state of the lowest point of a fall from one person to far below, and back."""
    person = 1.0 if sum(states[0].tolist()) >= 100 else 1 / LARGEST_POPULATION
    place = load("paths").find_trough(states, person, FAR_BELOW_ONE * person)
    return None if place < 0 else divmod(place, states.shape[1])


def is_climbing_unevenly(coarse: np.ndarray, fine: np.ndarray, peaks: np.ndarray) -> bool:
    """Whether a state ends on its way out of a trough, so differently on two grids that it might be out already."""
    lowest, last = fine.min(axis=0), fine[-1]
    climbing = (lowest > 0) & (last > 1e3 * lowest) & (last < 1e-4 * peaks)
    with np.errstate(all="ignore"):
        agreed = np.abs(np.log(last / coarse[-1])) < np.maximum(0.1, 0.3 * np.log(1e-6 * peaks / last))
    return bool((climbing & ~agreed).any())


def is_lost_to_underflow(dynamics: Dynamics, mesh: Mesh, states: np.ndarray) -> bool:
    """Whether states fell below the smallest double and would later have multiplied."""
    gone = np.abs(states) < UNDERFLOW
    gone &= np.logical_or.accumulate(~gone, axis=0)
    nodes = np.flatnonzero(gone.any(axis=1))
    for node in nodes[np.linspace(0, len(nodes) - 1, min(SAMPLES, len(nodes))).astype(np.int64)]:
        # Those a little above underflow may belong to the same cycle of infection.
        low = np.flatnonzero((np.abs(states[node]) < 1e-200) & states[: node + 1].any(axis=0))
        block = dynamics.jacobian(states[node], mesh.times[node])[np.ix_(low, low)]
        if np.linalg.eigvals(np.nan_to_num(block, posinf=0, neginf=0)).real.max() * mesh.horizon > 1:
            return True
    return False
