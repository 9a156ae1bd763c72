"""Schemes exactly as textbooks and papers write them, with no care for stability or accuracy.

Each integrates the model, or with no `function` a linear system such as the adjoint equations. A row
of `inputs` then holds the system's forcing, followed by its matrix row by row; otherwise the controls.
"""

from fracepi.kernels.options import Array, Matrix, Vector, helper, kernel
from fracepi.kernels.pointers import call


@helper
def _derivative(function: int, t: float, x: Array, row: Array, constants: Array, out: Array) -> None:
    if function:
        call(function, t, x, row, constants, out)
        return
    size = len(x)
    for i in range(size):
        total = row[i]
        for j in range(size):
            total += row[size * (i + 1) + j] * x[j]
        out[i] = total


@kernel
def convolve(
    function: int,
    constants: Vector,
    times: Vector,
    inputs: Matrix,
    weights: Vector,
    states: Matrix,
    past: Matrix,
    rate: Vector,
) -> int:
    """x[n] = x[0] + the sum of weight * f[j]. `weights` runs from the oldest to the newest."""
    steps = len(weights)
    for n in range(steps):
        _derivative(function, times[n], states[n], inputs[n], constants, rate)
        recent = weights[steps - 1 - n :]
        for i in range(len(rate)):
            rates = past[i]
            rates[n] = rate[i]
            total = 0.0
            for j in range(n + 1):
                total += recent[j] * rates[j]
            states[n + 1, i] = states[0, i] + total
    return 0


@kernel
def runge_kutta(
    function: int, constants: Vector, times: Vector, inputs: Matrix, step: float, states: Matrix, work: Matrix
) -> int:
    """Classical RK4. `times` and `inputs` have a row for each half step."""
    first, second, third, fourth, x = work[0], work[1], work[2], work[3], work[4]
    size = len(x)
    for n in range(len(states) - 1):
        start, middle, end = 2 * n, 2 * n + 1, 2 * n + 2
        _derivative(function, times[start], states[n], inputs[start], constants, first)
        for i in range(size):
            x[i] = states[n, i] + step / 2 * first[i]
        _derivative(function, times[middle], x, inputs[middle], constants, second)
        for i in range(size):
            x[i] = states[n, i] + step / 2 * second[i]
        _derivative(function, times[middle], x, inputs[middle], constants, third)
        for i in range(size):
            x[i] = states[n, i] + step * third[i]
        _derivative(function, times[end], x, inputs[end], constants, fourth)
        for i in range(size):
            states[n + 1, i] = states[n, i] + step / 6 * (first[i] + 2 * second[i] + 2 * third[i] + fourth[i])
    return 0
