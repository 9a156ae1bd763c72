"""Sums and maxima down the columns of a tall table, where numpy spends most of its time between rows."""

import math

from fracepi.kernels.options import Matrix, Vector, kernel


@kernel
def weighted_sums(weights: Vector, values: Matrix, out: Matrix) -> int:
    """Three rows: the sums of the values, of their magnitudes, and of their squares."""
    for column in range(values.shape[1]):
        total, magnitude, square = 0.0, 0.0, 0.0
        for node in range(len(weights)):
            term = weights[node] * values[node, column]
            total, magnitude, square = total + term, magnitude + abs(term), square + term * values[node, column]
        out[0, column], out[1, column], out[2, column] = total, magnitude, square
    return 0


@kernel
def column_peaks(values: Matrix, out: Vector) -> int:
    for node in range(len(values)):
        for column in range(len(out)):
            size = math.fabs(values[node, column])
            out[column] = size if size > out[column] else out[column]
    return 0
