"""The implicit product trapezoid rule and its exact transpose.

    x_n = origin + local * f_n + sum_j W_nj f_j,   f_j = f(t_j, x_j, u_j)

W integrates each state's kernel against the piecewise-linear interpolant of f. The arguments from `operators` to
`weights` are explained in `operators.py`, and those from `slot` to `variables` in `drivers.py`.
"""

import math

import numpy as np

from fracepi.kernels.drivers import drive, pass_back
from fracepi.kernels.interface import LOCAL
from fracepi.kernels.jacobian import add_transposed, factor, solve, solve_transposed
from fracepi.kernels.memory import DECAY
from fracepi.kernels.operators import advance, recall, remember, retreat, weigh
from fracepi.kernels.options import Integers, Matrix, Vector, kernel
from fracepi.kernels.pointers import call

NEWTON_TOLERANCE = 1e-13
NEWTON_ITERATIONS = 25
SUDDEN = 100
"""After a step so many times longer or shorter, the last one says nothing about the next."""


@kernel
def trapezoid(
    rates: int,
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
    origin: Vector,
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
    size, has_memory, driven = states.shape[1], modes.shape[1] > 1, drivers.shape[1] > 0
    x, known, change, value, scale = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
    f_old, f_new, slope, bend = vectors[5], vectors[6], vectors[7], vectors[8]
    new, old, inverse, f_before = vectors[9], vectors[10], vectors[11], vectors[12]
    drive(np.int64(0), slot, drivers, positions, variables, states, controls, constants)
    call(rates, times[0], states[0], controls[0], constants, f_old)
    step, stale = -1.0, True
    for n in range(len(steps)):
        collapsed, repeated = False, steps[n] == step
        if not repeated:
            if has_memory and step > 0:
                remember(modes, kinds, table, f_before, f_old)
            ratio = steps[n] / step if steps[n] < SUDDEN * step else 0.0
            step, stale, collapsed = steps[n], True, SUDDEN * steps[n] <= max(step, 0.0)
            weigh(step, operators, kinds, decay_rates, weights, table, new, old)
            for i in range(size):
                slope[i], bend[i], inverse[i] = ratio * slope[i], 0.0, 1 / new[i] if new[i] else 0.0
                if step and not has_memory:
                    old[i] -= operators[kinds[i], LOCAL]
        # At order 1 the last node holds all the history, and keeps its digits in a trough far below the start.
        if has_memory and step:
            if repeated:
                advance(modes, kinds, table, f_before, f_old, known)
            else:
                recall(modes, kinds, table, known)
            for i in range(size):
                known[i] += origin[i] + old[i] * f_old[i]
        else:
            for i in range(size):
                known[i] = states[n, i] + old[i] * f_old[i]
        floor = 1e-290
        for i in range(size):
            if collapsed:
                x[i], f_new[i] = known[i] + new[i] * f_old[i], f_old[i]
            else:
                x[i] = states[n, i] + slope[i] + bend[i]
                f_new[i] = (x[i] - known[i]) * inverse[i]
            scale[i] = max(scale[i], abs(states[n, i]))
            floor = max(floor, 1e-10 * scale[i])
        if driven:
            drive(n + 1, slot, drivers, positions, variables, states, controls, constants)

        # f is updated along with x rather than evaluated, which keeps stiff rates free of cancellation.
        u, previous, converged = controls[n + 1], math.inf, False
        for iteration in range(NEWTON_ITERATIONS):
            if stale or iteration >= 2:
                call(jacobian, times[n + 1], x, u, constants, matrix)
                factor(linear, matrix, new, lu, pivots)
            call(rates, times[n + 1], x, u, constants, value)
            for i in range(size):
                change[i] = new[i] * (value[i] - f_new[i])
            solve(linear, lu, pivots, change)
            norm, in_trough = 0.0, False
            for i in range(size):
                f_new[i] += inverse[i] * change[i]
                x[i] += change[i]
                norm += abs(change[i]) / (scale[i] + abs(x[i]) + floor)
                in_trough |= abs(x[i]) < 1e-4 * scale[i] and abs(change[i]) > 1e-9 * abs(x[i])
            stale = False
            if not math.isfinite(norm):
                if iteration:
                    break
                # The extrapolated guess left the domain of a root or logarithm.
                for i in range(size):
                    x[i] = states[n, i]
                    f_new[i] = (x[i] - known[i]) * inverse[i]
                stale = True
                continue
            contraction = norm / previous if 0 < previous < math.inf else 1.0
            at_rounding_level = math.isfinite(previous) and norm < 1e-10 and contraction > 0.5
            converged = norm * min(contraction, 1.0) < NEWTON_TOLERANCE or at_rounding_level
            # An epidemic can return from any depth, so a few more iterations go to the digits of a trough.
            if converged and (has_memory or not in_trough or iteration >= 4):
                break
            previous = norm
        if not converged:
            return n

        if not step:
            call(rates, times[n + 1], x, u, constants, f_new)
        for i in range(size):
            states[n + 1, i] = x[i]
            bend[i] = x[i] - states[n, i] - slope[i] if slope[i] else 0.0
            slope[i] = x[i] - states[n, i]
            f_before[i], f_old[i] = f_old[i], f_new[i]
    return len(steps)


@kernel
def trapezoid_transpose(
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
    seeds: Matrix,
    out: Matrix,
    lagged: Matrix,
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
    size, has_memory, driven = states.shape[1], modes.shape[1] > 1, drivers.shape[1] > 0
    total, carried, across, added = vectors[0], vectors[1], vectors[2], vectors[3]
    new, old, step = vectors[4], vectors[5], -1.0
    for n in range(len(steps), -1, -1):
        # The first node is reached as across a jump: by the local term alone.
        arriving = steps[n - 1] if n else 0.0
        if arriving != step:
            for i in range(size):
                for mode in range(modes.shape[1]):
                    modes[i, mode] += table[3 * kinds[i] + DECAY, mode] * added[i]
                added[i] = 0.0
            step = arriving
            weigh(step, operators, kinds, decay_rates, weights, table, new, old)
        if driven:
            drive(n, slot, drivers, positions, variables, states, controls, constants)
        call(jacobian, times[n], states[n], controls[n], constants, matrix)
        factor(linear, matrix, new, lu, pivots)
        adjoint, per_time = out[n], 1 / quadrature[n]
        for i in range(size):
            total[i] = quadrature[n] * seeds[n, i] + across[i]
            adjoint[i], carried[i] = carried[i], 0.0
        if has_memory:
            retreat(modes, kinds, table, added, adjoint, carried)
        else:
            # At order 1 the one mode is a plain sum, and its weight at each end of a step is that of the rule.
            for i in range(size):
                modes[i, 0] += added[i]
                carried[i] = old[i] * modes[i, 0] if step else 0.0
                adjoint[i] += carried[i]
        add_transposed(linear, matrix, adjoint, total)
        solve_transposed(linear, lu, pivots, total)
        if step:
            for i in range(size):
                adjoint[i] = (adjoint[i] + new[i] * total[i]) * per_time
                carried[i] += old[i] * total[i]
                added[i], across[i] = total[i], 0.0
        else:
            for i in range(size):
                adjoint[i] = (adjoint[i] + (new[i] * total[i] if new[i] else 0.0)) * per_time
                carried[i], across[i] = old[i] * total[i], total[i]
        if len(variables):
            call(lag_jacobian, times[n], states[n], controls[n], constants, lagged)
            pass_back(n, lagged, out[n], positions, variables, np.int64(0), quadrature, seeds)
    return 0


@kernel
def accumulate(
    operators: Matrix,
    kinds: Integers,
    decay_rates: Matrix,
    weights: Matrix,
    steps: Vector,
    values: Matrix,
    out: Matrix,
    modes: Matrix,
    table: Matrix,
    vectors: Matrix,
) -> int:
    """The rule on tabulated values of f, from the second row of `out` on."""
    step, new, old = -1.0, vectors[0], vectors[1]
    for n in range(len(steps)):
        if steps[n] != step:
            step = steps[n]
            weigh(step, operators, kinds, decay_rates, weights, table, new, old)
        if step:
            recall(modes, kinds, table, out[n + 1])
            remember(modes, kinds, table, values[n], values[n + 1])
        for i in range(values.shape[1]):
            out[n + 1, i] += (0.0 if step else out[n, i]) + old[i] * values[n, i] + new[i] * values[n + 1, i]
    return 0
