"""The forward-backward sweep, with Anderson acceleration and a safeguard in place of a damping factor."""

import math

import numpy as np

from fracepi.errors import SolverError
from fracepi.kernels import compiled as kernels
from fracepi.numerics.objective import NO_SECANTS, Objective, Point

DEPTH = 10
LONGEST = 1e6
"""Next to a switch the slope of a linear control is tiny, and so is its move."""
NOISE = 1e-12
"""Relative changes in the cost below this are rounding."""


def sweep(start: Point, target: float, max_sweeps: int, patience: int | None = None) -> Point:
    """Iterate towards a residual of `target`. The caller checks whether it was reached.

    With `patience`, stop once so many sweeps have not cut the residual to a third.
    """
    objective, point = start.objective, start
    metric = np.divide.outer(start.mesh.quadrature, start.scale**2).ravel()
    damping, mark, marked = 1.0, math.inf, 0
    for count in range(max_sweeps):
        if point.residual < mark / 3:
            mark, marked = point.residual, count
        if point.residual <= target or count - marked == patience:
            break
        trial, secants = None, point.secants
        if len(secants):
            trial = attempt(objective, _anderson(point, metric, damping))
        if not (trial and _improves(trial, point, 0.0)):
            secants = NO_SECANTS
            found = _search(point, min(LONGEST if point.has_flat else 1.0, 2 * damping))
            if found is None:
                break
            trial, damping = found
        trial.secants = _with_step(secants, point, trial)
        point = trial
    return point


def _anderson(point: Point, metric: np.ndarray, damping: float) -> np.ndarray:
    count, guess = len(point.secants) // 2, np.empty(point.active.shape)
    here = point.secants.reshape(2 * count, -1), metric, point.active.ravel(), point.move.ravel()
    kernels.extrapolate(*here, damping, np.empty((count, count + 1)), guess.ravel())
    return guess


def _with_step(secants: np.ndarray, point: Point, trial: Point) -> np.ndarray:
    rows, size = min(len(secants) + 2, 2 * DEPTH), point.active.size
    ends = point.active.ravel(), trial.active.ravel(), point.move.ravel(), trial.move.ravel()
    kernels.add_secant(secants.reshape(len(secants), size), *ends, longer := np.empty((rows, size)))
    return longer.reshape(rows, *point.active.shape)


def _search(point: Point, length: float) -> tuple[Point, float] | None:
    """Backtrack along the sweep's own move."""
    for _ in range(40):
        trial = attempt(point.objective, point.active + length * point.move)
        if trial and _improves(trial, point, 0.1 * min(length, 1.0) * point.promised):
            return trial, length
        shrink = 0.3
        if trial and point.objective.exact and length <= 1:
            # The minimum of the parabola through both merits with the promised slope.
            excess = trial.merit - point.merit + length * point.promised
            shrink = min(max(length * point.promised / (2 * excess), 0.05), 0.5) if excess > 0 else 0.5
        length *= shrink
        if length < 1e-14:
            break
    return None


def attempt(objective: Objective, active: np.ndarray) -> Point | None:
    """None for a control under which the model blows up."""
    try:
        return objective.at(active)
    except SolverError:
        return None


def _improves(trial: Point, point: Point, fall: float) -> bool:
    """By the cost where the gradient is exact and the change is above rounding, else by the residual."""
    if point.objective.exact and abs(trial.merit - point.merit) > NOISE * point.magnitude:
        return trial.merit <= point.merit - fall
    return trial.residual < point.residual
