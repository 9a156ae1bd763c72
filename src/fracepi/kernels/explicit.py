"""The explicit schemes that papers use: fractional Euler, Adams predictor-corrector, and classical RK4.

Each integrates either the model, or its adjoint in reversed time. For the adjoint, `inputs` holds the
states and then the controls, and the right-hand side is cost_gradient + jacobian^T x.
"""

import math

from fracepi.kernels.drivers import drive
from fracepi.kernels.interface import PREDICTOR_CORRECTOR, RK4
from fracepi.kernels.jacobian import add_transposed
from fracepi.kernels.operators import recall, remember, weigh
from fracepi.kernels.options import Array, Integers, Matrix, Vector, helper, kernel
from fracepi.kernels.pointers import call


@helper
def _derivative(
    function: int, jacobian: int, linear: int, t: float, x: Array, v: Array, constants: Array, matrix: Array, out: Array
) -> None:
    if not jacobian:
        call(function, t, x, v, constants, out)
        return
    for i in range(len(x)):
        out[i] = 0.0
    call(function, t, v, v[len(x) :], constants, out)
    call(jacobian, t, v, v[len(x) :], constants, matrix)
    add_transposed(linear, matrix, x, out)


@kernel
def explicit(
    scheme: int,
    function: int,
    jacobian: int,
    linear: int,
    operators: Matrix,
    kinds: Integers,
    decay_rates: Matrix,
    weights: Matrix,
    times: Vector,
    constants: Vector,
    slot: int,
    drivers: Matrix,
    positions: Matrix,
    variables: Integers,
    steps: Vector,
    inputs: Matrix,
    states: Matrix,
    rectangles: Matrix,
    table: Matrix,
    trapezoids: Matrix,
    matrix: Matrix,
    middle: Vector,
    vectors: Matrix,
) -> int:
    """Fill `states` from its first row. Returns the number of steps completed."""
    size = states.shape[1]
    f_old, f_new, x, of_new, of_old = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
    drive(0, slot, drivers, positions, variables, states, inputs, constants)
    _derivative(function, jacobian, linear, times[0], states[0], inputs[0], constants, matrix, f_old)
    step = -1.0
    for n in range(len(steps)):
        new = states[n + 1]
        if steps[n] != step:
            step = steps[n]
            weigh(step, operators, kinds, decay_rates, weights, table, of_new, of_old)
        if drivers.shape[1]:
            drive(n + 1, slot, drivers, positions, variables, states, inputs, constants)
        corrects = scheme == PREDICTOR_CORRECTOR and step > 0
        if not step:
            for i in range(size):
                new[i] = states[n, i]
        elif scheme == RK4:
            for i in range(size):
                new[i], f_new[i] = states[n, i] + step / 6 * f_old[i], f_old[i]
            for stage in range(3):
                share = 0.5 if stage < 2 else 1.0
                for i in range(len(middle)):
                    middle[i] = (1 - share) * inputs[n, i] + share * inputs[n + 1, i]
                for i in range(size):
                    x[i] = states[n, i] + share * step * f_new[i]
                t = (1 - share) * times[n] + share * times[n + 1]
                _derivative(function, jacobian, linear, t, x, middle, constants, matrix, f_new)
                for i in range(size):
                    new[i] += step / (6 * share) * f_new[i]
        else:
            recall(rectangles, kinds, table, new)
            for i in range(size):
                new[i] += states[0, i] + (of_old[i] + of_new[i]) * f_old[i]
            remember(rectangles, kinds, table, f_old, f_old)
        if corrects:
            _derivative(function, jacobian, linear, times[n + 1], new, inputs[n + 1], constants, matrix, f_new)
            recall(trapezoids, kinds, table, new)
            for i in range(size):
                new[i] += states[0, i] + of_old[i] * f_old[i] + of_new[i] * f_new[i]
        _derivative(function, jacobian, linear, times[n + 1], new, inputs[n + 1], constants, matrix, f_new)
        if corrects:
            remember(trapezoids, kinds, table, f_old, f_new)
        for i in range(size):
            f_old[i] = f_new[i]
            if not math.isfinite(new[i]):
                return n
    return len(steps)
