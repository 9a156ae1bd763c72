"""Newton's step for a control problem, by a Riccati recursion over the nodes.

The states at a node are the sum of their `modes`, which carry the past, plus a multiple of the rates there.
At order 1 each state has one mode. The spending so far counts as one more state, the last.
"""

import math

import numpy as np

from fracepi.kernels.options import Array, Integers, Matrix, Vector, helper, kernel
from fracepi.kernels.pointers import call

DIFFERENCE = 1e-7


@kernel
def differentiate(
    rates: int,
    jacobian: int,
    costs: int,
    cost_gradient: int,
    control_terms: int,
    constraints: int,
    constants: Vector,
    slot: int,
    drivers: Matrix,
    times: Vector,
    quadrature: Vector,
    joined: Matrix,
    adjoints: Matrix,
    pulls: Matrix,
    variables: Integers,
    units: Vector,
    slopes: Matrix,
    hessians: Matrix,
    matrix: Matrix,
    terms: Vector,
    limits: Vector,
    work: Matrix,
) -> int:
    """At each node, the first derivatives of the rates and spending, and the second ones of the Lagrangian.

    `joined` holds the states and controls, and `variables` the columns of it that move. `pulls` are the
    weights of the constraints, and `drivers` the constants from `slot` on. Second derivatives are differences
    of the exact first ones.
    """
    size, width, count = adjoints.shape[1], joined.shape[1], len(variables)
    moved, in_states, values, gradient, base_values, base_gradient = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[4],
        work[5],
    )
    for node in range(len(times)):
        t = times[node]
        for i in range(drivers.shape[1]):
            constants[slot + i] = drivers[node, i]
        for i in range(width):
            moved[i] = joined[node, i]
        for column in range(-1, count):
            shift = 0.0
            if column >= 0:
                index = variables[column]
                moved[index] += DIFFERENCE * (abs(moved[index]) + 1e-2 * units[column])
                shift = moved[index] - joined[node, index]
            controls = moved[size:]
            call(rates, t, moved, controls, constants, values)
            call(costs, t, moved, controls, constants, values[size:])
            call(jacobian, t, moved, controls, constants, matrix)
            call(cost_gradient, t, moved, controls, constants, in_states)
            call(control_terms, t, adjoints[node], moved, constants, terms)
            for j in range(count):
                total = in_states[j] if j < size else terms[variables[j] - size]
                if j < size:
                    for i in range(size):
                        total += adjoints[node, i] * matrix[i, j]
                gradient[j] = quadrature[node] * total
            if pulls.shape[1]:
                call(constraints, t, moved, controls, constants, limits)
            for k in range(pulls.shape[1]):
                if pulls[node, k] != 0.0:
                    for j in range(count):
                        gradient[j] += pulls[node, k] * limits[k * (width + 1) + 1 + variables[j]]
            if column < 0:
                for i in range(size + 2):
                    base_values[i] = values[i]
                for j in range(count):
                    base_gradient[j] = gradient[j]
                continue
            moved[variables[column]] = joined[node, variables[column]]
            for i in range(size + 1):
                # After the rates come the cost, which is not needed, and the spending.
                row = i if i < size else size + 1
                slopes[node, i * count + column] = _finite((values[row] - base_values[row]) / shift)
            for j in range(count):
                half = _finite((gradient[j] - base_gradient[j]) / shift) / 2
                hessians[node, j * count + column] += half
                hessians[node, column * count + j] += half
    return 0


@helper
def _finite(value: float) -> float:
    return value if math.isfinite(value) else 0.0


@kernel
def condense(
    newest: Matrix,
    slopes: Matrix,
    hessians: Matrix,
    gradients: Matrix,
    firmness: Matrix,
    rate_changes: Matrix,
    excess_changes: Matrix,
    curvatures: Matrix,
    system: Matrix,
    changes: Matrix,
    product: Matrix,
) -> int:
    """Restate each node's derivatives in the sums of the modes and the controls, which removes the implicit step.

    `newest` is the weight of a node's own rates in its states. Each constraint adds `firmness` times the
    square of its gradient to the Hessian. Returns the first node whose step is singular, or -1.
    """
    size, count = system.shape[0], changes.shape[0]
    for node in range(len(slopes)):
        # `system` is [I - newest * df/dx | I | newest * df/du], and becomes [I | the states' changes].
        for i in range(size):
            for j in range(size):
                system[i, j], system[i, size + j] = -newest[node, i] * slopes[node, i * count + j], 0.0
            for j in range(size, count):
                system[i, size + j] = newest[node, i] * slopes[node, i * count + j]
            system[i, i] += 1.0
            system[i, size + i] = 1.0
        if not _eliminate(system):
            return node
        for i in range(size):
            for j in range(count):
                changes[i, j] = system[i, size + j]
        _times_changes(slopes[node], changes, rate_changes[node])
        _times_changes(gradients[node], changes, excess_changes[node])
        for i in range(count):
            for j in range(count):
                total = 0.0
                for k in range(count):
                    total += hessians[node, i * count + k] * changes[k, j]
                product[i, j] = total
        for i in range(count):
            for j in range(i + 1):
                total = 0.0
                for k in range(count):
                    total += changes[k, i] * product[k, j]
                for k in range(firmness.shape[1]):
                    total += (
                        firmness[node, k] * excess_changes[node, k * count + i] * excess_changes[node, k * count + j]
                    )
                curvatures[node, i * count + j] = curvatures[node, j * count + i] = total
    return -1


@helper
def _eliminate(system: Array) -> bool:
    """Gauss-Jordan elimination with partial pivoting."""
    size, width = system.shape
    for k in range(size):
        best = k
        for row in range(k + 1, size):
            if abs(system[row, k]) > abs(system[best, k]):
                best = row
        if not abs(system[best, k]) > 0:
            return False
        inverse = 1 / system[best, k]
        for column in range(k, width):
            entry = system[best, column]
            system[best, column] = system[k, column]
            system[k, column] = entry * inverse
        for row in range(size):
            multiplier = system[row, k]
            if row != k and multiplier != 0.0:
                for column in range(k, width):
                    system[row, column] -= multiplier * system[k, column]
    return True


@helper
def _times_changes(rows: Array, changes: Array, out: Array) -> None:
    count = len(changes)
    for row in range(len(rows) // count):
        for j in range(count):
            total = 0.0
            for k in range(count):
                total += rows[row * count + k] * changes[k, j]
            out[row * count + j] = total


@kernel
def feedback(
    slots: Integers,
    decay: Matrix,
    intake: Matrix,
    rate_changes: Matrix,
    curvatures: Matrix,
    budget_firmness: float,
    starts: Integers,
    gradient: Matrix,
    damping: Matrix,
    gains: Matrix,
    value: Matrix,
    by_rate: Matrix,
    cross: Matrix,
    small: Matrix,
    local: Matrix,
    kept: Vector,
    variables: Integers,
) -> int:
    """Backwards in time, the cost to go and each control's step as a function of the modes.

    `slots` gives the variable of each mode, then of each control. A control is chosen only at a node in `starts`,
    and kept until the next. The arrays from `value` on start as zeros, and the last column of `value`, `by_rate` and
    `cross` is for the linear term. Returns the node where convexity fails, or -1.
    """
    modes, total, count, rates = decay.shape[1], len(slots), len(local) - 1, len(by_rate)
    for i in range(total):
        # Nothing depends on the spending so far, which is the last mode. Its variable is a row of zeros.
        kept[i], variables[i] = 1.0, count if i == modes - 1 else slots[i]
    value[modes - 1, modes - 1] = budget_firmness
    for node in range(len(decay) - 1, -1, -1):
        # The next modes are decay * modes + intake * rates.
        change = rate_changes[node]
        for rate in range(rates):
            _clear(by_rate[rate])
            _clear(small[rate])
        for k in range(modes):
            _add(intake[node, k], value[k], by_rate[slots[k]], total + 1)
        for j in range(count):
            _clear(cross[j])
            for rate in range(rates):
                _add(change[rate * count + j], by_rate[rate], cross[j], total + 1)
        for k in range(modes):
            kept[k] = decay[node, k]
            for j in range(count):
                small[slots[k], j] += intake[node, k] * cross[j, k]
        for i in range(count):
            for j in range(count):
                local[i, j] = curvatures[node, i * count + j]
            for rate in range(rates):
                _add(change[rate * count + i], small[rate], local[i], count)
        for i in range(total):
            row, own, own_local = value[i], cross[variables[i]], local[variables[i]]
            for j in range(i + 1):
                other = np.uint64(variables[j])
                row[j] = kept[j] * (kept[i] * row[j] + own[j]) + kept[i] * cross[other, i] + own_local[other]
            row[total] = kept[i] * row[total] + own[total]
        for i in range(modes, total):
            value[i, total] += gradient[node, i - modes]
            value[i, i] += damping[node, i - modes]
        if starts[node] and not _choose(value, modes, gains[node]):
            return node
        for i in range(total):
            for j in range(i):
                value[j, i] = value[i, j]
    return -1


@helper
def _clear(row: Array) -> None:
    for j in range(len(row)):
        row[j] = 0.0


@helper
def _add(multiple: float, row: Array, out: Array, length: int) -> None:
    for j in range(length):
        out[j] += multiple * row[j]


@helper
def _choose(value: Array, modes: int, gains: Array) -> bool:
    """Minimise over the controls, the last first. Each gets gains on the variables before it, and an offset.

    Only the lower triangle of `value`, and its last column, are used.
    """
    total = len(value)
    for c in range(total - 1, modes - 1, -1):
        if not value[c, c] > 0:
            return False
        row, inverse = (c - modes) * total, -1 / value[c, c]
        gains[row + c] = value[c, total] * inverse
        for i in range(c):
            gain = gains[row + i] = value[c, i] * inverse
            value[i, total] += gain * value[c, total]
            _add(gain, value[c], value[i], i + 1)
        _clear(value[c])
    return True


@kernel
def advance(
    slots: Integers,
    decay: Matrix,
    intake: Matrix,
    rate_changes: Matrix,
    excess_changes: Matrix,
    starts: Integers,
    gains: Matrix,
    step: Matrix,
    excess: Matrix,
    now: Vector,
    sums: Vector,
    rates: Vector,
) -> int:
    """Forwards in time, the controls' step and its effect on each constraint. `now` ends with that on the spending."""
    modes, total, count = decay.shape[1], len(slots), len(sums)
    for node in range(len(decay)):
        for c in range(modes, total):
            if starts[node]:
                row = (c - modes) * total
                now[c] = gains[node, row + c]
                for i in range(c):
                    now[c] += gains[node, row + i] * now[i]
            step[node, c - modes] = now[c]
        for j in range(count):
            sums[j] = 0.0
        for i in range(total):
            if i != modes - 1:
                sums[slots[i]] += now[i]
        for k in range(excess_changes.shape[1] // count):
            for j in range(count):
                excess[node, k] += excess_changes[node, k * count + j] * sums[j]
        for rate in range(len(rates)):
            rates[rate] = 0.0
            for j in range(count):
                rates[rate] += rate_changes[node, rate * count + j] * sums[j]
        for k in range(modes):
            now[k] = decay[node, k] * now[k] + intake[node, k] * rates[slots[k]]
    return 0
