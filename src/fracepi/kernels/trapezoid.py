"""The implicit product trapezoid rule, its exact transpose, and the rule for the adjoint equation.

    x_n = x_0 + sum_j W_nj f(t_j, x_j, u_j)

W integrates the Caputo kernel against the piecewise-linear interpolant of f.
"""

import math

from fracepi.kernels.linear import add_transposed, factor, solve
from fracepi.kernels.memory import DECAY, LEFT, RIGHT, newest_weight, recall, remember, weigh_step
from fracepi.kernels.options import Integers, Matrix, Vector, kernel
from fracepi.kernels.pointers import call

NEWTON_TOLERANCE = 1e-13
NEWTON_ITERATIONS = 25


@kernel
def trapezoid(
    rates: int,
    jacobian: int,
    own_factor: int,
    own_solve: int,
    constants: Vector,
    order: float,
    decay_rates: Vector,
    weights: Vector,
    times: Vector,
    steps: Vector,
    controls: Matrix,
    states: Matrix,
    modes: Matrix,
    table: Matrix,
    matrix: Matrix,
    lu: Matrix,
    pivots: Integers,
    vectors: Matrix,
) -> int:
    """Fill `states` from its first row. Returns the number of steps completed."""
    size = states.shape[1]
    x, known, change, value, scale = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
    f_old, f_new, slope, bend = vectors[5], vectors[6], vectors[7], vectors[8]
    call(rates, times[0], states[0], controls[0], constants, f_old)
    step, weight, stale = 0.0, 0.0, True
    for n in range(len(steps)):
        if steps[n] != step:
            for i in range(size):
                slope[i] *= steps[n] / step if n else 0.0
                bend[i] = 0.0
            step, weight, stale = steps[n], newest_weight(steps[n], order), True
            weigh_step(step, decay_rates, weights, table)
        # At order 1 the last node holds all the history, and keeps its digits in a trough far below the start.
        origin = n if order == 1 else 0
        if order < 1:
            recall(modes, table, known)
        floor = 1e-290
        for i in range(size):
            known[i] = (known[i] if order < 1 else 0.0) + states[origin, i] + order * weight * f_old[i]
            x[i] = states[n, i] + slope[i] + bend[i]
            f_new[i] = (x[i] - known[i]) / weight
            scale[i] = max(scale[i], abs(states[n, i]))
            floor = max(floor, 1e-10 * scale[i])

        # The unknown is f rather than x, which keeps stiff rates free of cancellation.
        u, previous, converged = controls[n + 1], math.inf, False
        for iteration in range(NEWTON_ITERATIONS):
            if stale or iteration >= 2:
                call(jacobian, times[n + 1], x, u, constants, matrix)
                factor(own_factor, matrix, weight, False, lu, pivots)
            call(rates, times[n + 1], x, u, constants, value)
            for i in range(size):
                change[i] = value[i] - f_new[i]
            solve(own_solve, lu, pivots, change)
            norm, in_trough = 0.0, False
            for i in range(size):
                f_new[i] += change[i]
                x[i] += weight * change[i]
                norm += abs(weight * change[i]) / (scale[i] + abs(x[i]) + floor)
                in_trough |= abs(x[i]) < 1e-4 * scale[i] and abs(weight * change[i]) > 1e-9 * abs(x[i])
            stale = False
            if not math.isfinite(norm):
                if iteration:
                    break
                # The extrapolated guess left the domain of a root or logarithm.
                for i in range(size):
                    x[i] = states[n, i]
                    f_new[i] = (x[i] - known[i]) / weight
                stale = True
                continue
            contraction = norm / previous if 0 < previous < math.inf else 1.0
            at_rounding_level = math.isfinite(previous) and norm < 1e-10 and contraction > 0.5
            converged = norm * min(contraction, 1.0) < NEWTON_TOLERANCE or at_rounding_level
            # An epidemic can return from any depth, so a few more iterations go to the digits of a trough.
            if converged and not (in_trough and order == 1 and iteration < 4):
                break
            previous = norm
        if not converged:
            return n

        if order < 1:
            remember(modes, table, f_old, f_new)
        for i in range(size):
            states[n + 1, i] = x[i]
            bend[i] = x[i] - states[n, i] - slope[i] if n else 0.0
            slope[i] = x[i] - states[n, i]
            f_old[i] = f_new[i]
    return len(steps)


@kernel
def trapezoid_transpose(
    jacobian: int,
    own_factor: int,
    own_solve: int,
    constants: Vector,
    order: float,
    decay_rates: Vector,
    weights: Vector,
    times: Vector,
    steps: Vector,
    quadrature: Vector,
    controls: Matrix,
    states: Matrix,
    seeds: Matrix,
    out: Matrix,
    modes: Matrix,
    table: Matrix,
    matrix: Matrix,
    lu: Matrix,
    pivots: Integers,
    vectors: Matrix,
) -> int:
    """Given the partial derivative of a scalar in each x_n (`seeds`), its total derivative in each f_n.

    Both are per unit of `quadrature`, so that they approximate functions of time. They may be one array.
    """
    size = states.shape[1]
    total, carried = vectors[0], vectors[1]
    step, weight = 0.0, 0.0
    for n in range(len(steps), 0, -1):
        if steps[n - 1] != step:
            step, weight = steps[n - 1], newest_weight(steps[n - 1], order)
            weigh_step(step, decay_rates, weights, table)
        call(jacobian, times[n], states[n], controls[n], constants, matrix)
        factor(own_factor, matrix, weight, True, lu, pivots)
        for i in range(size):
            # The first mode stands apart: at order 1 it is the only one, and a loop would cost more than it.
            as_right_end, as_left_end = table[RIGHT, 0] * modes[i, 0], table[LEFT, 0] * modes[i, 0]
            out[n, i], carried[i], total[i] = carried[i] + as_right_end, as_left_end, quadrature[n] * seeds[n, i]
        if order < 1:
            for i in range(size):
                as_right_end, as_left_end = 0.0, 0.0
                for mode in range(1, len(weights)):
                    as_right_end += table[RIGHT, mode] * modes[i, mode]
                    as_left_end += table[LEFT, mode] * modes[i, mode]
                out[n, i] += as_right_end
                carried[i] += as_left_end
        add_transposed(matrix, out[n], total)
        solve(own_solve, lu, pivots, total)
        for i in range(size):
            out[n, i] = (out[n, i] + weight * total[i]) / quadrature[n]
            carried[i] += order * weight * total[i]
            modes[i, 0] = table[DECAY, 0] * (modes[i, 0] + total[i])
        if order < 1:
            for i in range(size):
                for mode in range(1, len(weights)):
                    modes[i, mode] = table[DECAY, mode] * (modes[i, mode] + total[i])
    for i in range(size):
        out[0, i] = carried[i] / quadrature[0]
    return 0


@kernel
def trapezoid_adjoint(
    jacobian: int,
    own_factor: int,
    own_solve: int,
    constants: Vector,
    order: float,
    decay_rates: Vector,
    weights: Vector,
    times: Vector,
    steps: Vector,
    controls: Matrix,
    states: Matrix,
    forcing: Matrix,
    out: Matrix,
    modes: Matrix,
    table: Matrix,
    matrix: Matrix,
    lu: Matrix,
    pivots: Integers,
    vectors: Matrix,
) -> int:
    """The rule itself, backwards from zero, on the continuous adjoint equation, whose rate is forcing + J^T out."""
    size, f_old, f_new = states.shape[1], vectors[0], vectors[1]
    step, weight = 0.0, 0.0
    for i in range(size):
        out[len(steps), i], f_old[i] = 0.0, forcing[len(steps), i]
    for n in range(len(steps) - 1, -1, -1):
        if steps[n] != step:
            step, weight = steps[n], newest_weight(steps[n], order)
            weigh_step(step, decay_rates, weights, table)
        call(jacobian, times[n], states[n], controls[n], constants, matrix)
        factor(own_factor, matrix, weight, True, lu, pivots)
        recall(modes, table, out[n])
        for i in range(size):
            out[n, i] += order * weight * f_old[i]
            f_new[i] = forcing[n, i]
        add_transposed(matrix, out[n], f_new)
        solve(own_solve, lu, pivots, f_new)
        remember(modes, table, f_old, f_new)
        for i in range(size):
            out[n, i] += weight * f_new[i]
            f_old[i] = f_new[i]
    return 0


@kernel
def accumulate(
    order: float,
    decay_rates: Vector,
    weights: Vector,
    steps: Vector,
    values: Matrix,
    out: Matrix,
    modes: Matrix,
    table: Matrix,
) -> int:
    """The fractional integral of tabulated values."""
    step, weight = 0.0, 0.0
    for n in range(len(steps)):
        if steps[n] != step:
            step, weight = steps[n], newest_weight(steps[n], order)
            weigh_step(step, decay_rates, weights, table)
        recall(modes, table, out[n + 1])
        for i in range(values.shape[1]):
            out[n + 1, i] += weight * (order * values[n, i] + values[n + 1, i])
        remember(modes, table, values[n], values[n + 1])
    return 0
