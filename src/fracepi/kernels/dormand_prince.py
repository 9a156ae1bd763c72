"""One step of the explicit method of order 8 by Dormand and Prince (DOP853), with SciPy's coefficients."""

import math

import numpy as np
from scipy.integrate import DOP853

from fracepi.kernels.equations import Equations, derivative
from fracepi.kernels.options import Array, helper

END, SLOPES = 12, 16
"""The row of the slope at the step's end, and the number of rows with those for the interpolant."""


def _padded(rows: Array) -> Array:
    return np.pad(np.atleast_2d(rows), ((0, 0), (0, SLOPES - rows.shape[-1])))


_NODES = np.concatenate([DOP853.C, [1.0], DOP853.C_EXTRA])
_TABLEAU = np.vstack([_padded(DOP853.A), _padded(DOP853.B), DOP853.A_EXTRA])
_ERRORS = np.vstack([DOP853.E5, DOP853.E3])
_INTERPOLANT = np.ascontiguousarray(DOP853.D)


@helper
def _take_stages(
    equations: Equations, t: float, h: float, y: Array, slopes: Array, new: Array, first: int, last: int
) -> None:
    for stage in range(first, last + 1):
        for i in range(len(y)):
            total = 0.0
            for earlier in range(stage):
                total += _TABLEAU[stage, earlier] * slopes[earlier, i]
            new[i] = y[i] + h * total
        derivative(equations, t + _NODES[stage] * h, new, slopes[stage])


@helper
def explicit_step(equations: Equations, t: float, h: float, y: Array, slopes: Array, floor: Array, new: Array) -> float:
    """Fill `new`, given the slope at `y` in the first row of `slopes`. Returns the relative error, or infinity."""
    _take_stages(equations, t, h, y, slopes, new, 1, END)
    worst = 0.0
    for i in range(len(y)):
        fifth, third = 0.0, 0.0
        for stage in range(END):
            fifth += _ERRORS[0, stage] * slopes[stage, i]
            third += _ERRORS[1, stage] * slopes[stage, i]
        size = max(abs(y[i]), abs(new[i]), floor[i])
        fifth, third = h * fifth / size, h * third / size
        if not math.isfinite(fifth * fifth + third * third + new[i] + slopes[END, i]):
            return math.inf
        # The two embedded formulas together behave like one of order 7.
        worst = max(worst, fifth * fifth / math.sqrt(fifth * fifth + 0.01 * third * third + 1e-300))
    return worst


@helper
def explicit_polynomial(
    equations: Equations, t: float, h: float, y: Array, slopes: Array, new: Array, spare: Array, out: Array
) -> bool:
    """The interpolant of order 7 over a step just taken, in the form of `paths`. False if it is not finite."""
    _take_stages(equations, t, h, y, slopes, spare, END + 1, SLOPES - 1)
    size, check = len(y), 0.0
    for i in range(size):
        rise = new[i] - y[i]
        out[i], out[size + i] = y[i], rise
        out[2 * size + i] = h * slopes[0, i] - rise
        out[3 * size + i] = 2 * rise - h * (slopes[0, i] + slopes[END, i])
        for term in range(4):
            total = 0.0
            for stage in range(SLOPES):
                total += _INTERPOLANT[term, stage] * slopes[stage, i]
            out[(4 + term) * size + i] = h * total
        check += out[7 * size + i]
    return math.isfinite(check)
