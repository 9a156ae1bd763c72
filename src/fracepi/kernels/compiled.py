"""The kernels of the schemes on a given grid, and the working arrays that they need."""

import numpy as np

from fracepi.kernels.loader import load

_KERNELS = load("explicit", "pointers", "reductions", "trapezoid", "update")

trapezoid = _KERNELS.trapezoid
trapezoid_transpose = _KERNELS.trapezoid_transpose
trapezoid_adjoint = _KERNELS.trapezoid_adjoint
accumulate = _KERNELS.accumulate
explicit = _KERNELS.explicit
tabulate = _KERNELS.tabulate
minimise_hamiltonian = _KERNELS.minimise_hamiltonian
weighted_sums = _KERNELS.weighted_sums
column_peaks = _KERNELS.column_peaks


def history_space(size: int, modes: int) -> tuple[np.ndarray, ...]:
    """Kernels allocate nothing, so each call ends with its working arrays."""
    return np.zeros((size, modes)), np.zeros((3, modes))


def implicit_space(size: int, modes: int) -> tuple[np.ndarray, ...]:
    square = size, size
    return (
        *history_space(size, modes),
        np.zeros(square),
        np.zeros(square),
        np.zeros(size, np.int64),
        np.zeros((9, size)),
    )


def explicit_space(size: int, modes: int, inputs: int) -> tuple[np.ndarray, ...]:
    trapezoids, matrix = np.zeros((size, modes)), np.zeros((size, size))
    return *history_space(size, modes), trapezoids, matrix, np.zeros(inputs), np.zeros((3, size))
