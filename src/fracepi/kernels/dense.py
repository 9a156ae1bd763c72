"""LU factors with exchanges of rows, for the rare matrix that cannot be factored in a model's own order."""

from fracepi.kernels.options import Array, helper


@helper
def factor_dense(jacobian: Array, weights: Array, lu: Array, pivots: Array) -> None:
    """Factor I - diag(weights) J. The diagonal of `lu` holds reciprocals."""
    size = len(pivots)
    for row in range(size):
        for column in range(size):
            lu[row, column] = -weights[row] * jacobian[row, column]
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
def solve_dense(lu: Array, pivots: Array, vector: Array) -> None:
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


@helper
def solve_dense_transposed(lu: Array, pivots: Array, vector: Array) -> None:
    size = len(pivots)
    for row in range(size):
        known = vector[row] * lu[row, row]
        vector[row] = known
        for column in range(row + 1, size):
            vector[column] -= lu[row, column] * known
    for row in range(size - 1, -1, -1):
        known = vector[row]
        for column in range(row):
            vector[column] -= lu[row, column] * known
    for row in range(size - 1, -1, -1):
        vector[row], vector[pivots[row]] = vector[pivots[row]], vector[row]
