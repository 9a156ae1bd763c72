"""One step of the explicit method of order 8 by Dormand and Prince (DOP853), with SciPy's coefficients."""

import math

import numpy as np
from scipy.integrate import DOP853

from fracepi.kernels.equations import Equations, derivative, is_plain
from fracepi.kernels.options import Array, helper
from fracepi.kernels.pointers import call

END, SLOPES = 12, 16
"""The row of the slope at the step's end, and the number of rows with those for the interpolant."""
WIDTH = 9
"""No stage uses more earlier ones. With the same number in each sum, the sums need no loop."""
LAST_TERM = 4e-4
"""The interpolant's error is at most about this share of its last coefficient."""


def _padded(rows: Array) -> Array:
    return np.pad(np.atleast_2d(rows), ((0, 0), (0, SLOPES - rows.shape[-1])))


_NODES = np.concatenate([DOP853.C, [1.0], DOP853.C_EXTRA])
_TABLEAU = np.vstack([_padded(DOP853.A), _padded(DOP853.B), DOP853.A_EXTRA])
_USED = np.argsort(_TABLEAU == 0, axis=1, kind="stable")[:, :WIDTH]
_WEIGHTS = np.ascontiguousarray(np.take_along_axis(_TABLEAU, _USED, axis=1))
_USED = np.ascontiguousarray(np.where(_WEIGHTS == 0, 0, _USED))
_ERRORS = np.vstack([DOP853.E5, DOP853.E3])
_INTERPOLANT = np.ascontiguousarray(DOP853.D)


@helper
def _take_stages(equations: Equations, t: float, h: float, y: Array, slopes: Array, new: Array, extra: int) -> None:
    """The stages of the step, or the `extra` ones of its interpolant."""
    plain = is_plain(equations)
    for stage in range(END + 1 if extra else 1, SLOPES if extra else END + 1):
        for i in range(len(y)):
            total = 0.0
            for k in range(WIDTH):
                total += _WEIGHTS[stage, k] * slopes[np.uint64(_USED[stage, k]), i]
            new[i] = y[i] + h * total
        if plain:
            call(equations.rates, t + _NODES[stage] * h, new, equations.controls, equations.constants, slopes[stage])
        else:
            derivative(equations, t + _NODES[stage] * h, new, slopes[stage])


@helper
def explicit_step(equations: Equations, t: float, h: float, y: Array, slopes: Array, floor: Array, new: Array) -> float:
    """Fill `new`, given the slope at `y` in the first row of `slopes`. Returns the relative error, or infinity."""
    _take_stages(equations, t, h, y, slopes, new, np.int64(0))
    worst_fifth, worst_third, check = 0.0, 0.0, 0.0
    for i in range(len(y)):
        fifth, third = 0.0, 0.0
        for stage in range(END):
            fifth += _ERRORS[0, stage] * slopes[stage, i]
            third += _ERRORS[1, stage] * slopes[stage, i]
        scale = h / max(abs(y[i]), abs(new[i]), floor[i])
        worst_fifth, worst_third = max(worst_fifth, scale * abs(fifth)), max(worst_third, scale * abs(third))
        check += fifth + new[i] + slopes[END, i]
    if not math.isfinite(check) or max(worst_fifth, worst_third) > 1e100:
        return math.inf
    # The two embedded formulas together behave like one of order 7.
    return worst_fifth**2 / math.sqrt(worst_fifth**2 + 0.01 * worst_third**2 + 1e-300)


@helper
def explicit_polynomial(
    equations: Equations,
    t: float,
    h: float,
    y: Array,
    slopes: Array,
    floor: Array,
    new: Array,
    spare: Array,
    out: Array,
) -> float:
    """The interpolant of order 7 over a step just taken, in the form of `paths`. Returns its relative error.

    Near the edge of stability that error is far above the one at the step's end.
    """
    _take_stages(equations, t, h, y, slopes, spare, np.int64(1))
    size, worst, check = len(y), 0.0, 0.0
    for i in range(size):
        rise = new[i] - y[i]
        out[i], out[size + i] = y[i], rise
        out[2 * size + i] = h * slopes[0, i] - rise
        out[3 * size + i] = 2 * rise - h * (slopes[0, i] + slopes[END, i])
        for term in range(4):
            total = _INTERPOLANT[term, 0] * slopes[0, i]
            for stage in range(5, SLOPES):  # the stages between have no weight
                total += _INTERPOLANT[term, stage] * slopes[stage, i]
            out[(4 + term) * size + i] = h * total
        check += out[7 * size + i]
        worst = max(worst, abs(out[7 * size + i]) / max(abs(y[i]), abs(new[i]), floor[i]))
    return LAST_TERM * worst if math.isfinite(check) else math.inf
