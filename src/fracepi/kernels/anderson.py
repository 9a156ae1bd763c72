"""Anderson's acceleration of a fixed-point iteration.

`secants` has two rows for each recent step, oldest first: the step, and the change that it made to the move.
"""

import math

from fracepi.kernels.options import Array, Matrix, Vector, helper, kernel

RIDGE = 1e-11


@kernel
def add_secant(secants: Matrix, before: Vector, after: Vector, move: Vector, next_move: Vector, out: Matrix) -> int:
    """Fill `out` with the newest of `secants`, and then the step from `before` to `after`."""
    kept = len(out) - 2
    for row in range(kept):
        for i in range(len(before)):
            out[row, i] = secants[len(secants) - kept + row, i]
    for i in range(len(before)):
        out[kept, i], out[kept + 1, i] = after[i] - before[i], next_move[i] - move[i]
    return 0


@kernel
def extrapolate(
    secants: Matrix, metric: Vector, point: Vector, move: Vector, damping: float, system: Matrix, out: Vector
) -> int:
    """The mix of recent iterates whose linearised move is least, advanced along that move.

    Squares are weighted by `metric`. `system` is room for the normal equations and their right-hand side.
    """
    count = len(system)
    for a in range(count):
        system[a, count] = _product(secants[2 * a + 1], move, metric)
        for b in range(a, count):
            system[a, b] = _product(secants[2 * a + 1], secants[2 * b + 1], metric)
        system[a, a] = (1 + RIDGE) * system[a, a] + 1e-300
    for a in range(count):
        for b in range(a + 1, count):
            for column in range(b, count + 1):
                system[b, column] -= system[a, b] / system[a, a] * system[a, column]
    for i in range(len(point)):
        out[i] = point[i] + damping * move[i]
    for a in range(count - 1, -1, -1):
        share = system[a, count] / system[a, a]
        share = share if math.isfinite(share) else 0.0
        for b in range(a):
            system[b, count] -= system[b, a] * share
        for i in range(len(point)):
            out[i] -= share * (secants[2 * a, i] + damping * secants[2 * a + 1, i])
    return 0


@helper
def _product(first: Array, second: Array, weights: Array) -> float:
    total = 0.0
    for i in range(len(weights)):
        total += weights[i] * first[i] * second[i]
    return total
