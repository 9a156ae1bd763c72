"""Searches for a steady state of some of a model's states, while the others are held.

Every test is relative to a state's own size, so nothing depends on units. Rows and columns are numbered
by position in `free`. Row r of the Jacobian has the columns `columns[starts[r]:starts[r + 1]]`. Where
`total_of[r]` is not negative, that row of `totals` takes the place of equation r.
"""

import math

from fracepi.kernels.options import Array, Integers, Matrix, Vector, helper, kernel
from fracepi.kernels.pointers import call

SETTLED = 1e-13
"""A net rate counts as zero below this share of the terms in it."""
FLOOR = 1e-9
"""Of a state's scale. It is added to the state's size, so that a state which tends to zero can settle."""
UNSETTLED, STEADY, UNDEFINED = 0, 1, 2
# Rows of the working arrays.
SIZE, TURNOVER, CHANGE, SHIFT, TARGET = 0, 1, 2, 3, 4
FIRST, LAST, LOWEST = 0, 1, 2
"""A row of the matrix is zero outside its first and last column. By column: the lowest row that starts there."""


@helper
def _examine(model: tuple, layout: tuple, x: Array, scale: Array, work: Array, implied: int) -> int:
    """Evaluate the model at x, and judge whether it is steady. Equations that totals replace count if `implied`."""
    rates_at, jacobian_at, constants, idle, rates, jacobian = model
    free, starts, columns, total_of, totals = layout
    call(rates_at, 0.0, x, idle, constants, rates)
    call(jacobian_at, 0.0, x, idle, constants, jacobian)
    for row in range(len(free)):
        work[SIZE, row] = abs(x[free[row]]) + FLOOR * scale[free[row]] + 1e-200
    verdict = STEADY
    for row in range(len(free)):
        state, turnover = free[row], 0.0
        if not math.isfinite(rates[state]):
            return UNDEFINED
        for entry in range(starts[row], starts[row + 1]):
            other = free[columns[entry]]
            if not math.isfinite(jacobian[state, other]):
                # A root has no derivative at zero, and the search can do without it.
                jacobian[state, other] = 0.0
            turnover += abs(jacobian[state, other]) * work[SIZE, columns[entry]]
        work[TURNOVER, row] = turnover
        allowed = SETTLED * turnover
        if total_of[row] >= 0:
            allowed = 1e-10 * (turnover + _fastest(jacobian) * work[SIZE, row]) if implied else math.inf
            miss, magnitude = _total_miss(totals, total_of[row], free, x, work)
            if abs(miss) > SETTLED * magnitude:
                verdict = UNSETTLED
        if abs(rates[state]) > allowed:
            verdict = UNSETTLED
    return verdict


@helper
def _fastest(jacobian: Array) -> float:
    fastest = 0.0
    for state in range(len(jacobian)):
        if math.isfinite(jacobian[state, state]):
            fastest = max(fastest, abs(jacobian[state, state]))
    return fastest


@helper
def _total_miss(totals: Array, total: int, free: Array, x: Array, work: Array) -> tuple[float, float]:
    miss, magnitude = work[TARGET, total], 0.0
    for column in range(len(free)):
        miss -= totals[total, column] * x[free[column]]
        magnitude += abs(totals[total, column]) * work[SIZE, column]
    return miss, magnitude


@helper
def _assemble(model: tuple, layout: tuple, x: Array, matrix: Array, work: Array, extent: tuple) -> None:
    """(diag(shift) - J) change = rates, with each row divided by the size of its terms."""
    rates, jacobian = model[4], model[5]
    free, starts, columns, total_of, totals = layout
    for row in range(len(free)):
        for column in range(extent[FIRST][row], extent[LAST][row] + 1):
            matrix[row, column] = 0.0
        first = last = row
        if total_of[row] >= 0:
            miss, magnitude = _total_miss(totals, total_of[row], free, x, work)
            work[CHANGE, row] = miss / magnitude
            for column in range(len(free)):
                if totals[total_of[row], column] != 0.0:
                    matrix[row, column] = totals[total_of[row], column] / magnitude
                    first, last = min(first, column), max(last, column)
        else:
            state, shift = free[row], work[SHIFT, row]
            weight = 1 / (work[TURNOVER, row] + abs(rates[state]) + abs(shift) * work[SIZE, row] + 1e-280)
            work[CHANGE, row] = rates[state] * weight
            for entry in range(starts[row], starts[row + 1]):
                column = columns[entry]
                matrix[row, column] = -jacobian[state, free[column]] * weight
                first, last = min(first, column), max(last, column)
            matrix[row, row] += shift * weight
        extent[FIRST][row], extent[LAST][row] = first, last


@helper
def _eliminate(matrix: Array, right: Array, extent: tuple) -> int:
    """Solve in place, within each row's extent, so that a banded matrix is cheap. Gives the determinant's sign."""
    size, sign, lowest = len(right), 1, 0
    for row in range(size):
        extent[LOWEST][row] = row
        extent[LOWEST][extent[FIRST][row]] = row
    for k in range(size):
        best, lowest = k, max(lowest, extent[LOWEST][k])
        for row in range(k + 1, lowest + 1):
            if extent[FIRST][row] <= k and abs(matrix[row, k]) > abs(matrix[best, k]):
                best = row
        if best != k:
            sign = -sign
            for column in range(k, max(extent[LAST][k], extent[LAST][best]) + 1):
                matrix[k, column], matrix[best, column] = matrix[best, column], matrix[k, column]
            right[k], right[best] = right[best], right[k]
            extent[LAST][k], extent[LAST][best] = extent[LAST][best], extent[LAST][k]
        if matrix[k, k] <= 0.0:
            sign = -sign if matrix[k, k] < 0.0 else 0
        pivot_row = matrix[k, k + 1 : extent[LAST][k] + 1]
        for row in range(k + 1, lowest + 1):
            if extent[FIRST][row] <= k and matrix[row, k] != 0.0:
                multiplier, rest = matrix[row, k] / matrix[k, k], matrix[row, k + 1 :]
                matrix[row, k] = 0.0
                for column in range(len(pivot_row)):
                    rest[column] -= multiplier * pivot_row[column]
                right[row] -= multiplier * right[k]
                extent[LAST][row] = max(extent[LAST][row], extent[LAST][k])
    for row in range(size - 1, -1, -1):
        remainder = right[row]
        for column in range(row + 1, extent[LAST][row] + 1):
            remainder -= matrix[row, column] * right[column]
        right[row] = remainder / matrix[row, row] if matrix[row, row] != 0.0 else 0.0
    return sign


@helper
def _finish(free: Array, x: Array, scale: Array, work: Array) -> None:
    """Take the last step, unless it slides along a continuum of steady states, and write zero for what has gone."""
    small = True
    for row in range(len(free)):
        small &= abs(work[CHANGE, row]) <= 1e-5 * work[SIZE, row]
    for row in range(len(free)):
        if small:
            x[free[row]] += work[CHANGE, row]
        if abs(x[free[row]]) < 1e-18 * scale[free[row]]:
            x[free[row]] = 0.0


@kernel
def settle(
    rates_at: int,
    jacobian_at: int,
    constants: Vector,
    idle: Vector,
    rates: Vector,
    jacobian: Matrix,
    free: Integers,
    starts: Integers,
    columns: Integers,
    total_of: Integers,
    totals: Matrix,
    matrix: Matrix,
    work: Matrix,
    first: Integers,
    last: Integers,
    lowest: Integers,
    x: Vector,
    peak: Vector,
    implied: int,
) -> int:
    """Implicit Euler steps of growing length, which end as Newton's method. 1 if x is then steady."""
    model = rates_at, jacobian_at, constants, idle, rates, jacobian
    layout = free, starts, columns, total_of, totals
    extent = first, last, lowest
    step = first_step = 0.0
    for _ in range(1000):
        verdict = _examine(model, layout, x, peak, work, implied)
        if verdict == UNDEFINED:
            return 0
        fastest = 1e-100
        for row in range(len(free)):
            fastest = max(fastest, abs(jacobian[free[row], free[row]]))
        if step == 0.0:
            step = 0.1 / max(_fastest(jacobian), 1e-30)
        step = min(10 * step, 1e15 / fastest)
        for _ in range(200):
            for row in range(len(free)):
                work[SHIFT, row] = 1 / step
            _assemble(model, layout, x, matrix, work, extent)
            # A step longer than a growing mode's time would lead to an unstable state, which the model never
            # reaches. It shows as a negative determinant, or as a negative population.
            sound = _eliminate(matrix, work[CHANGE], extent) > 0
            for row in range(len(free)):
                sound &= x[free[row]] <= 0 or x[free[row]] + work[CHANGE, row] >= -1e-9 * work[SIZE, row]
            if sound or verdict == STEADY:
                break
            step /= 4
        if verdict == STEADY:
            _finish(free, x, peak, work)
            return 1
        first_step = first_step or step
        # Steps shrink to nothing where the flow drives a population below zero.
        if not sound or step < 1e-13 * min(first_step, 1 / fastest):
            return 0
        for row in range(len(free)):
            state = free[row]
            moved = x[state] + work[CHANGE, row]
            x[state] = max(moved, 1e-16 * x[state]) if x[state] > 0 else moved
            peak[state] = max(peak[state], abs(x[state]))
    return 0


@kernel
def newton(
    rates_at: int,
    jacobian_at: int,
    constants: Vector,
    idle: Vector,
    rates: Vector,
    jacobian: Matrix,
    free: Integers,
    starts: Integers,
    columns: Integers,
    total_of: Integers,
    totals: Matrix,
    matrix: Matrix,
    work: Matrix,
    first: Integers,
    last: Integers,
    lowest: Integers,
    x: Vector,
    scale: Vector,
    infected: Integers,
    per_head: int,
) -> int:
    """Newton's method, in which no state turns negative. 1 if x is then steady and not all `infected` have gone.

    With `per_head`, the equations of the infected states are divided by those states. That takes away the
    disease-free root, which otherwise draws in every start with few infected.
    """
    model = rates_at, jacobian_at, constants, idle, rates, jacobian
    layout = free, starts, columns, total_of, totals
    extent = first, last, lowest
    for _ in range(60):
        verdict = _examine(model, layout, x, scale, work, 1)
        present = False
        for row in range(len(free)):
            state = free[row]
            counted = infected[state] and x[state] > 1e-13 * scale[state]
            present |= counted
            work[SHIFT, row] = rates[state] / x[state] if per_head and counted else 0.0
            if abs(x[state]) > 1e14 * scale[state]:
                return 0
        if verdict == UNDEFINED or not present:
            return 0
        _assemble(model, layout, x, matrix, work, extent)
        _eliminate(matrix, work[CHANGE], extent)
        if verdict == STEADY:
            _finish(free, x, scale, work)
            return 1
        for row in range(len(free)):
            state = free[row]
            moved = x[state] + work[CHANGE, row]
            x[state] = max(moved, 0.01 * x[state]) if x[state] >= 0 else moved
    return 0


@kernel
def for_each_draw(address: int, states: Matrix, idle: Vector, constants: Matrix, out: Matrix) -> int:
    for draw in range(len(states)):
        call(address, 0.0, states[draw], idle, constants[draw], out[draw])
    return 0
