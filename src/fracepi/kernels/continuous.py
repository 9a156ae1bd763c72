"""The trapezoid rule on the adjoint equation, which low orders use in place of the rule's transpose."""

from fracepi.kernels.drivers import drive, pass_back
from fracepi.kernels.jacobian import add_transposed, factor, solve_transposed
from fracepi.kernels.operators import recall, remember, weigh
from fracepi.kernels.options import Integers, Matrix, Vector, kernel
from fracepi.kernels.pointers import call


@kernel
def trapezoid_adjoint(
    jacobian: int,
    lag_jacobian: int,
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
    quadrature: Vector,
    controls: Matrix,
    states: Matrix,
    forcing: Matrix,
    out: Matrix,
    lagged: Matrix,
    modes: Matrix,
    table: Matrix,
    matrix: Matrix,
    lu: Matrix,
    pivots: Integers,
    vectors: Matrix,
) -> int:
    """The rule itself, backwards from zero, on the continuous adjoint equation, whose rate is forcing + J^T out."""
    size, f_old, f_new, new, old = states.shape[1], vectors[0], vectors[1], vectors[2], vectors[3]
    step = -1.0
    for n in range(len(steps), -1, -1):
        leaving = steps[n] if n < len(steps) else 0.0
        if leaving != step:
            step = leaving
            weigh(step, operators, kinds, decay_rates, weights, table, new, old)
        if drivers.shape[1]:
            drive(n, slot, drivers, positions, variables, states, controls, constants)
        call(jacobian, times[n], states[n], controls[n], constants, matrix)
        factor(linear, matrix, new, lu, pivots)
        if step:
            recall(modes, kinds, table, out[n])
        else:
            for i in range(size):
                out[n, i] = out[n + 1, i] if n < len(steps) else 0.0
        for i in range(size):
            out[n, i] += old[i] * f_old[i]
            f_new[i] = forcing[n, i]
        add_transposed(linear, matrix, out[n], f_new)
        solve_transposed(linear, lu, pivots, f_new)
        if step:
            remember(modes, kinds, table, f_old, f_new)
        for i in range(size):
            out[n, i] += new[i] * f_new[i]
            f_old[i] = f_new[i]
        if len(variables):
            call(lag_jacobian, times[n], states[n], controls[n], constants, lagged)
            pass_back(n, lagged, out[n], positions, variables, 0, quadrature, forcing)
    return 0
