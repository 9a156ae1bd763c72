"""The jump at the start, where a local term makes the equation x = origin + local * f(x).

It may have several roots, and the nearest to the initial state may be negative. The one that means something
is followed from the initial state as the local term grows from nothing.
"""

from fracepi.kernels.jacobian import factor, solve
from fracepi.kernels.options import Array, Integers, Matrix, Vector, helper, kernel
from fracepi.kernels.pointers import call

SHORTEST_STRIDE = 1e-13
ROUNDING = 1e-15
MAX_STRIDES = 5000


@helper
def _on_the_branch(before: Array, predicted: Array, found: Array, largest: float) -> bool:
    """Whether the root is near where the tangent pointed, with no change of sign that the tangent did not show."""
    for i in range(len(before)):
        if abs(found[i] - predicted[i]) > 0.5 * abs(predicted[i] - before[i]) + 0.1 * abs(before[i]) + 1e-3 * largest:
            return False
        if before[i] * predicted[i] > 0 and before[i] * found[i] < 0 and abs(found[i]) > ROUNDING * largest:
            return False
    return True


@kernel
def follow_jump(
    rates: int,
    jacobian: int,
    linear: int,
    time: float,
    constants: Vector,
    controls: Vector,
    local: Vector,
    initial: Vector,
    origin: Vector,
    x: Vector,
    matrix: Matrix,
    lu: Matrix,
    pivots: Integers,
    vectors: Matrix,
) -> int:
    """Move `x` from `initial` to the root. Returns 0 if the branch turns back or runs away before the end."""
    size = len(x)
    value, weights, change, predicted, trial = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
    reached, stride = 0.0, 0.25
    for _ in range(MAX_STRIDES):
        share, largest = min(1.0, reached + stride), 1e-290
        call(rates, time, x, controls, constants, value)
        call(jacobian, time, x, controls, constants, matrix)
        for i in range(size):
            weights[i], change[i] = reached * local[i], origin[i] - initial[i] + local[i] * value[i]
        factor(linear, matrix, weights, lu, pivots)
        solve(linear, lu, pivots, change)
        for i in range(size):
            predicted[i] = trial[i] = x[i] + (share - reached) * change[i]
            weights[i], largest = share * local[i], max(largest, abs(predicted[i]), abs(initial[i]))
        converged = False
        for _ in range(8):
            call(rates, time, trial, controls, constants, value)
            call(jacobian, time, trial, controls, constants, matrix)
            for i in range(size):
                change[i] = initial[i] - trial[i] + share * (origin[i] - initial[i]) + weights[i] * value[i]
            factor(linear, matrix, weights, lu, pivots)
            solve(linear, lu, pivots, change)
            converged = True
            for i in range(size):
                trial[i] += change[i]
                converged &= abs(change[i]) <= 1e-9 * (abs(trial[i]) + abs(initial[i])) + ROUNDING * largest
            if converged:
                break
        if converged and _on_the_branch(x, predicted, trial, largest):
            for i in range(size):
                x[i] = trial[i]
            if share == 1:
                return 1
            reached, stride = share, 2 * stride
        else:
            stride /= 3
            if stride < SHORTEST_STRIDE:
                break
    return 0
