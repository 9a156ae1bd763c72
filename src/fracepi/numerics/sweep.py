"""The forward-backward sweep, with Anderson acceleration and a safeguard in place of a damping factor."""

import math

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.objective import Objective, Point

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
    metric = (np.sqrt(start.mesh.quadrature)[:, None] / start.scale).ravel()
    damping, mark, marked = 1.0, math.inf, 0
    for count in range(max_sweeps):
        if point.residual < mark / 3:
            mark, marked = point.residual, count
        if point.residual <= target or count - marked == patience:
            break
        trial, secants = None, point.secants
        if secants:
            guess = _anderson(point, np.array(secants), metric, damping)
            trial = attempt(objective, guess.reshape(point.active.shape))
        if not (trial and _improves(trial, point, 0.0)):
            secants = []
            found = _search(point, min(LONGEST if point.flat.any() else 1.0, 2 * damping))
            if found is None:
                break
            trial, damping = found
        trial.secants = [*secants[1 - DEPTH :], np.array([trial.active - point.active, trial.move - point.move])]
        point = trial
    return point


def _anderson(point: Point, secants: np.ndarray, metric: np.ndarray, damping: float) -> np.ndarray:
    """The mix of recent iterates whose linearised move is least, advanced along that move."""
    steps, turns = secants.reshape(len(secants), 2, -1).swapaxes(0, 1)
    changes, move = turns * metric, point.move.ravel()
    gram = changes @ changes.T
    sizes = np.sqrt(gram.diagonal()) + 1e-150
    gram /= sizes * sizes[:, None]
    gram.flat[:: len(gram) + 1] += 1e-11
    mix = np.linalg.solve(gram, changes @ (move * metric) / sizes) / sizes
    return point.active.ravel() - mix @ steps + damping * (move - mix @ turns)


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
