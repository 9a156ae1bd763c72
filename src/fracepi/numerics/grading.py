"""Where a grid needs shorter steps, judged from the solution on it."""

import math

import numpy as np

from fracepi.kernels import compiled as kernels
from fracepi.numerics.mesh import SMALLEST_STEP, Mesh

OUTBREAK = 30
"""A state that grows to this many times its start carries its early errors along."""


def peaks(states: np.ndarray) -> np.ndarray:
    """The size against which each state's error is measured."""
    size = np.zeros(states.shape[1])
    kernels.column_peaks(_table(states), size)
    return np.maximum(size, 1e-14 * max(size.tolist()) + 1e-290)


def difference(coarse: np.ndarray, fine: np.ndarray, positions: np.ndarray) -> float:
    """The largest at the nodes that two solutions share, relative to the peaks."""
    gap = np.empty(1)
    kernels.largest_gap(_table(coarse), _table(fine), positions, peaks(fine), gap)
    return float(gap[0])


def bends(mesh: Mesh, states: np.ndarray, exponents: tuple[float, float]) -> np.ndarray:
    """For each step, an estimate of the error of linear interpolation over it, relative to the peaks."""
    size = peaks(states)
    bend = _relative_bends(mesh, states, size)
    for end, inner in ((0, 1), (-1, -2)):
        if exponents[end] < 1:
            # Next to distance^exponent the error is a fair share of the whole rise.
            bend[end] = max(bend[end], (1 - exponents[end]) * (np.abs(states[end] - states[inner]) / size).max())
    return bend


def halvings_for(bend: np.ndarray, target: float, mesh: Mesh) -> np.ndarray:
    """How often to halve each step so that its bend is within `target`; at most four times."""
    if bend.max() <= target:
        return np.zeros(len(bend), np.int64)
    # Aiming below the target saves a round for steps that would just miss it.
    return _halvings(bend, 0.6 * target, mesh, 4)


def for_growth(mesh: Mesh, states: np.ndarray, allowed: float) -> np.ndarray:
    """The halvings that keep the error of an outbreak's rise to about `allowed`.

    Over a step of exponential growth the trapezoid rule's relative error is 1.9 bend^1.5, and these errors add up.
    """
    start = states[0]
    growing = (start > 0) & (peaks(states) > OUTBREAK * start)
    if not growing.any():
        return np.zeros(len(mesh), np.int64)
    bend = _relative_bends(mesh, states, np.where(growing, start, np.inf))
    bend[states[:, growing].argmax(axis=0).max() :] = 0
    # Near the peak a state moves less than in proportion to its early error.
    return _equalised(bend, 0.8 * (bend @ np.sqrt(bend)) / allowed, mesh)


def regrading(mesh: Mesh, states: np.ndarray, excess: float) -> np.ndarray:
    """The halvings that should divide the error by `excess`.

    An error well above that of the straight lines was made while some state was small, and has grown with it. So
    each step is judged against the states' sizes at its own time.
    """
    seed = np.abs(states[0][states[0] != 0]).min(initial=math.inf)
    halvings = _equalised(_relative_bends(mesh, states, np.minimum(seed, 1e-2 * peaks(states))), excess, mesh)
    if mesh.steps[0] > 4 * SMALLEST_STEP * mesh.horizon:
        halvings[0] = math.ceil(math.log2(excess) / 2)
    return halvings


def near(marked: np.ndarray, reach: int) -> np.ndarray:
    """The entries within `reach` of a marked one."""
    if not reach:
        return marked
    counts, index = np.append(0, np.cumsum(marked)), np.arange(len(marked))
    return counts[np.minimum(index + reach + 1, len(marked))] > counts[np.maximum(index - reach, 0)]


def _equalised(bend: np.ndarray, excess: float, mesh: Mesh) -> np.ndarray:
    """The halvings that level the bends and divide the sum of bend^1.5 by `excess`."""
    if excess <= 1:
        return np.zeros(len(bend), np.int64)
    roots = np.sqrt(bend) + 1e-100
    target = 1.2 * (bend @ roots) / roots.sum() / excess + 1e-100
    return _halvings(bend, target, mesh, min(math.ceil(math.log2(excess) / 2) + 1, 6))


def _halvings(bend: np.ndarray, target: float, mesh: Mesh, most: int) -> np.ndarray:
    needed = np.searchsorted(target * 4.0 ** np.arange(most), bend)
    needed[mesh.steps <= 4 * SMALLEST_STEP * mesh.horizon] = 0
    return needed


def _relative_bends(mesh: Mesh, states: np.ndarray, least: np.ndarray) -> np.ndarray:
    bend = np.empty(len(mesh))
    kernels.step_bends(mesh.steps, _table(states), least, bend)
    return bend


def _table(states: np.ndarray) -> np.ndarray:
    """As the kernels need it."""
    return states if states.flags.carray and states.dtype == float else np.array(states, float, order="C")
