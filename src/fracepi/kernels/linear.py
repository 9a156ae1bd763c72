"""LU factors of small matrices. At these sizes a LAPACK call costs more than the arithmetic."""

import math

from fracepi.kernels.options import Array, helper
from fracepi.kernels.pointers import call

OWN = -1
"""In place of the first pivot: the factors are those of the model's own code."""


@helper
def factor(own: int, jacobian: Array, weight: float, transpose: bool, lu: Array, pivots: Array) -> None:
    """Factor I - weight * J, or its transpose. The diagonal of `lu` holds reciprocals.

    Entries of J that are not finite are set to zero: sqrt(x) has no derivative at zero, and Newton's
    method can start without it.
    """
    size = len(pivots)
    if own:
        call(own, weight, jacobian, lu, lu, lu)
        # Without pivoting, trust only pivots that have not fallen far below the identity's.
        sound = True
        for k in range(size):
            sound &= 0 < lu[k, k] < 4
        if sound:
            pivots[0] = OWN
            return
    for row in range(size):
        for column in range(size):
            if not math.isfinite(jacobian[row, column]):
                jacobian[row, column] = 0.0
    for row in range(size):
        for column in range(size):
            lu[row, column] = -weight * (jacobian[column, row] if transpose else jacobian[row, column])
        lu[row, row] += 1.0
    for k in range(size):
        best = k
        for row in range(k + 1, size):
            if abs(lu[row, k]) > abs(lu[best, k]):
                best = row
        pivots[k] = best
        if best != k:
            for column in range(size):
                lu[k, column], lu[best, column] = lu[best, column], lu[k, column]
        lu[k, k] = 1.0 / lu[k, k]
        for row in range(k + 1, size):
            if lu[row, k] != 0.0:
                multiplier = lu[row, k] * lu[k, k]
                lu[row, k] = multiplier
                for column in range(k + 1, size):
                    lu[row, column] -= multiplier * lu[k, column]


@helper
def add_transposed(matrix: Array, vector: Array, out: Array) -> None:
    for row in range(len(out)):
        entry = vector[row]
        for column in range(len(out)):
            out[column] += matrix[row, column] * entry


@helper
def solve(own: int, lu: Array, pivots: Array, vector: Array) -> None:
    if pivots[0] == OWN:
        call(own, 0.0, lu, lu, lu, vector)
        return
    size = len(pivots)
    for row in range(size):
        total = vector[pivots[row]]
        vector[pivots[row]] = vector[row]
        for column in range(row):
            total -= lu[row, column] * vector[column]
        vector[row] = total
    for row in range(size - 1, -1, -1):
        total = vector[row]
        for column in range(row + 1, size):
            total -= lu[row, column] * vector[column]
        vector[row] = total * lu[row, row]
