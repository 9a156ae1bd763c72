"""The kernels of the schemes on a given grid, and the working arrays that they need."""

from functools import cache
from typing import Any

import numpy as np

from fracepi.kernels.loader import load

_KERNELS = load("drivers", "pointers", "reductions", "trapezoid", "update")

trapezoid = _KERNELS.trapezoid
trapezoid_transpose = _KERNELS.trapezoid_transpose
trapezoid_adjoint = _KERNELS.trapezoid_adjoint
accumulate = _KERNELS.accumulate
tabulate_driven = _KERNELS.tabulate_driven
lagged_control_slopes = _KERNELS.lagged_control_slopes
tabulate = _KERNELS.tabulate
minimise_hamiltonian = _KERNELS.minimise_hamiltonian
weighted_sums = _KERNELS.weighted_sums
column_peaks = _KERNELS.column_peaks

_load_once = cache(load)


# Most studies need neither of these, so they are compiled only when one does.
def explicit(*arguments: Any) -> int:
    return _load_once("explicit").explicit(*arguments)


def follow_jump(*arguments: Any) -> int:
    return _load_once("jump").follow_jump(*arguments)


def history_space(size: int, weights: np.ndarray) -> tuple[np.ndarray, ...]:
    """Kernels allocate nothing, so each call ends with its working arrays."""
    operators, modes = weights.shape
    return np.zeros((size, modes)), np.zeros((3 * operators, modes))


def newton_space(size: int) -> tuple[np.ndarray, ...]:
    return np.zeros((size, size)), np.zeros((size, size)), np.zeros(size, np.int64), np.zeros((12, size))


def implicit_space(size: int, weights: np.ndarray) -> tuple[np.ndarray, ...]:
    return *history_space(size, weights), *newton_space(size)


def explicit_space(size: int, weights: np.ndarray, inputs: int) -> tuple[np.ndarray, ...]:
    rectangles, table = history_space(size, weights)
    return rectangles, table, np.zeros_like(rectangles), np.zeros((size, size)), np.zeros(inputs), np.zeros((5, size))
