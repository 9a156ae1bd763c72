"""One step of the implicit Radau IIA method, for stiff stretches.

Newton's method uses the lower Crout factor of the method's matrix in place of the matrix. Each stage then needs
only a real factorisation of I - weight J, in the model's own pattern of zeros.
"""

import math

import numpy as np
from numpy.polynomial import legendre

from fracepi.kernels.equations import Equations, derivative
from fracepi.kernels.jacobian import factor, solve
from fracepi.kernels.options import Array, helper
from fracepi.kernels.outcome import STAGES, TERMS
from fracepi.kernels.paths import polynomial

ITERATIONS = 14


def _lower_crout_factor(matrix: Array) -> Array:
    lower = matrix.copy()
    for k in range(STAGES):
        lower[:, k + 1 :] -= np.outer(lower[:, k], lower[k, k + 1 :] / lower[k, k])
    return np.tril(lower)


_NODES = np.append((np.sort(legendre.legroots([0] * (STAGES - 1) + [-1, 1]))[:-1] + 1) / 2, 1.0)
_POWERS = np.arange(1, STAGES + 1)
_TABLEAU = _NODES[:, None] ** _POWERS / _POWERS @ np.linalg.inv(_NODES[:, None] ** (_POWERS - 1))
_LOWER = _lower_crout_factor(_TABLEAU)
# From the stages' rises to the coefficients of the polynomial through them, and to its slope at the start.
_TO_TERMS = np.linalg.inv(_NODES[:, None] ** ((_POWERS + 1) // 2) * (1 - _NODES[:, None]) ** (_POWERS // 2))
_TO_SLOPE = _TO_TERMS[0] + _TO_TERMS[1]


@helper
def implicit_step(
    equations: Equations,
    t: float,
    h: float,
    y: Array,
    slope: Array,
    floor: Array,
    tolerance: float,
    matrix: Array,
    factors: Array,
    pivots: Array,
    work: Array,
    new: Array,
) -> float:
    """Fill `new`, from the Jacobian in `matrix` and a guess of the stages' rises in the first rows of `work`.

    Returns the relative error, or infinity if Newton's method fails.
    """
    size, spare = len(y), work[3 * STAGES]
    for stage in range(STAGES):
        for i in range(size):
            spare[i] = h * _LOWER[stage, stage]
        rows = slice(stage * size, (stage + 1) * size)
        factor(equations.linear, matrix, spare, factors[rows], pivots[rows])
    previous, enough = math.inf, max(0.02 * tolerance, 2e-15)
    for iteration in range(ITERATIONS):
        change = _newton_iteration(equations, t, h, y, floor, factors, pivots, work, new)
        if change < 2e-15 or (iteration > 0 and change < min(enough, 0.6 * previous)):
            break
        if not math.isfinite(change) or (iteration >= STAGES and change > 0.9 * previous):
            if change < enough and change < 1e-12:  # only rounding is left
                break
            return math.inf
        previous = change
    else:
        return math.inf

    # How far the polynomial misses the equations at the start, with the stiff part damped.
    last = STAGES - 1
    for i in range(size):
        new[i], spare[i] = y[i] + work[last, i], h * slope[i]
        for stage in range(STAGES):
            spare[i] -= _TO_SLOPE[stage] * work[stage, i]
    solve(equations.linear, factors[:size], pivots[:size], spare)
    worst = 0.0
    for i in range(size):
        worst = max(worst, _LOWER[0, 0] * abs(spare[i]) / max(abs(y[i]), abs(new[i]), floor[i]))
    return worst


@helper
def _newton_iteration(
    equations: Equations,
    t: float,
    h: float,
    y: Array,
    floor: Array,
    factors: Array,
    pivots: Array,
    work: Array,
    new: Array,
) -> float:
    """Improve the rises. Returns the largest relative change."""
    size = len(y)
    rises, slopes, responses, change = work, work[STAGES:], work[2 * STAGES :], work[3 * STAGES]
    for stage in range(STAGES):
        for i in range(size):
            new[i], slopes[stage, i] = y[i] + rises[stage, i], 0.0
        derivative(equations, t + _NODES[stage] * h, new, slopes[stage])
    worst, check = 0.0, 0.0
    for stage in range(STAGES):
        for i in range(size):
            total = -rises[stage, i]
            for other in range(STAGES):
                total += h * _TABLEAU[stage, other] * slopes[other, i]
            for other in range(stage):
                total += _LOWER[stage, other] * responses[other, i]
            change[i] = responses[stage, i] = total
        rows = slice(stage * size, (stage + 1) * size)
        solve(equations.linear, factors[rows], pivots[rows], change)
        for i in range(size):
            # This is h J times the change, which the solve gives away.
            responses[stage, i] = (change[i] - responses[stage, i]) / _LOWER[stage, stage]
            rises[stage, i] += change[i]
            worst = max(worst, abs(change[i]) / max(abs(y[i]), abs(new[i]), floor[i]))
            check += change[i]
    return worst if math.isfinite(check) else math.inf


@helper
def guess_rises(last: Array, ratio: float, lift: Array, work: Array) -> None:
    """Continue the last step's polynomial over a step `ratio` times as long. A ratio of 0 guesses no change."""
    size = len(lift)
    for i in range(size):
        for stage in range(STAGES):
            reached = polynomial(last, size, i, 1 + ratio * _NODES[stage]) - polynomial(last, size, i, 1.0)
            work[stage, i] = reached if ratio and not lift[i] else 0.0


@helper
def implicit_polynomial(y: Array, rises: Array, out: Array) -> None:
    """The polynomial through the stages of a step just taken, in the form of `paths`."""
    size = len(y)
    for i in range(size):
        out[i] = y[i]
        for term in range(1, TERMS):
            total = 0.0
            for stage in range(STAGES if term <= STAGES else 0):
                total += _TO_TERMS[term - 1, stage] * rises[stage, i]
            out[term * size + i] = total
