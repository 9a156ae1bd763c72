"""LU factors of small matrices. At these sizes a LAPACK call costs more than the arithmetic."""

import math

from fracepi.kernels.options import Array, helper


@helper
def factor(jacobian: Array, weight: float, transpose: bool, lu: Array, pivots: Array) -> None:
    """Factor I - weight * J, or its transpose. The diagonal of `lu` holds reciprocals."""
    size = len(pivots)
    for row in range(size):
        for column in range(size):
            entry = jacobian[column, row] if transpose else jacobian[row, column]
            # sqrt(x) has no derivative at zero; Newton's method can start without it.
            lu[row, column] = -weight * entry if math.isfinite(entry) else 0.0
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
def solve(lu: Array, pivots: Array, vector: Array) -> None:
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
