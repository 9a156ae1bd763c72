"""The right-hand side as the adaptive methods see it, in troughs of any depth.

Between epidemics the infected may fall far below the smallest double, and the time of their return depends on
how far. Such a state is held as y = x * 2^lift. It is then so small that it acts only linearly, through the Jacobian.
"""

import math
from typing import Any, NamedTuple

from numba import types

from fracepi.kernels.options import Array, helper
from fracepi.kernels.pointers import call, word
from fracepi.kernels.table import HEADER, PIVOTS

LIFT = 256.0
LOWEST, HIGHEST = 2.0**-500, 2.0**-128
"""A state is lifted further below the first, and less above the second."""
LIFTED, GUARDED = 0, 1
_exp2: Any = types.ExternalFunction("exp2", types.float64(types.float64))


class Equations(NamedTuple):
    rates: int
    jacobian: int
    linear: int
    constants: Array
    controls: Array
    """All zero."""
    lift: Array
    slack: Array
    """How far below zero a state may stray and still count as empty, once a root has met a negative number."""
    modes: Array
    """Not zero at LIFTED if any state is lifted, and at GUARDED if `slack` is in use."""
    plain: Array
    coupling: Array
    """Room for the states as the model sees them, and for the Jacobian there."""


@helper
def scaled(value: float, lift: float) -> float:
    """value * 2^lift. A value that is raised stops at 1, far above any lifted state, which then catches up."""
    if lift == 0 or value == 0:
        return value
    if lift < 0:
        return value * _exp2(lift) if lift > -1000 else 0.0
    half = _exp2(min(lift / 2, 1000.0))
    return max(-1.0, min(value * half * half, 1.0))


@helper
def _set_plain(equations: Equations, y: Array) -> None:
    for i in range(len(y)):
        strayed = equations.modes[GUARDED] != 0 and -equations.slack[i] <= y[i] < 0
        equations.plain[i] = 0.0 if equations.lift[i] or strayed else y[i]


@helper
def is_plain(equations: Equations) -> bool:
    """The derivative is the model's rates, as they are."""
    return equations.modes[LIFTED] == 0 and equations.modes[GUARDED] == 0


@helper
def derivative(equations: Equations, t: float, y: Array, out: Array) -> None:
    if equations.modes[LIFTED] or equations.modes[GUARDED]:
        _careful_derivative(equations, t, y, out)
    else:
        call(equations.rates, t, y, equations.controls, equations.constants, out)


@helper
def _careful_derivative(equations: Equations, t: float, y: Array, out: Array) -> None:
    lift, linear = equations.lift, equations.linear
    _set_plain(equations, y)
    call(equations.rates, t, equations.plain, equations.controls, equations.constants, out)
    if not equations.modes[LIFTED]:
        return
    for i in range(len(y)):
        if lift[i]:
            # An inflow about to underflow has too few digits to follow.
            out[i] = 0.0 if abs(out[i]) < 1e-290 else scaled(out[i], lift[i])
    call(equations.jacobian, t, equations.plain, equations.controls, equations.constants, equations.coupling)
    for place in range(HEADER, word(linear, PIVOTS), 2):
        row, column = word(linear, place), word(linear, place + 1)
        if lift[column] and math.isfinite(equations.coupling[row, column]):
            out[row] += scaled(equations.coupling[row, column] * y[column], lift[row] - lift[column])


@helper
def linearise(equations: Equations, t: float, y: Array, matrix: Array) -> None:
    """The Jacobian of `derivative`, near enough for Newton's method."""
    lift, linear = equations.lift, equations.linear
    _set_plain(equations, y)
    call(equations.jacobian, t, equations.plain, equations.controls, equations.constants, matrix)
    if not equations.modes[LIFTED]:
        return
    for place in range(HEADER, word(linear, PIVOTS), 2):
        row, column = word(linear, place), word(linear, place + 1)
        if lift[row] != lift[column] and matrix[row, column] != 0:
            matrix[row, column] *= _exp2(min(lift[row] - lift[column], 3 * LIFT))


@helper
def relift(equations: Equations, y: Array, fallen: Array, deepest: float) -> bool:
    """Keep the states that have fallen within the range of doubles. Returns whether any changed.

    One whose lift passes `deepest` is given up as zero.
    """
    lift, changed, lifted = equations.lift, False, 0.0
    for i in range(len(y)):
        while fallen[i] and 0 < abs(y[i]) < LOWEST:
            y[i], lift[i], changed = y[i] * 2.0**LIFT, lift[i] + LIFT, True
        while lift[i] and abs(y[i]) > HIGHEST:
            y[i], lift[i], changed = y[i] * 2.0**-LIFT, lift[i] - LIFT, True
        if lift[i] > deepest:
            y[i], lift[i], changed = 0.0, 0.0, True
        lifted += lift[i]
    equations.modes[LIFTED] = lifted
    return changed
