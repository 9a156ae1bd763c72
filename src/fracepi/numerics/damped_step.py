"""The Levenberg–Marquardt step within bounds."""

import numpy as np


def damped_step(
    curvature: np.ndarray, gradient: np.ndarray, damping: float, lower: np.ndarray, upper: np.ndarray
) -> tuple[np.ndarray, float]:
    """A step within [lower, upper] that lowers gradient·s + s·(curvature + damping)·s / 2, and the undamped fall.

    It heads for the minimum, and holds each variable at the first bound that it meets. So it lands on a bound
    exactly, where an interior method would creep towards it.
    """
    matrix = curvature + (damping + 1e-14 * curvature.trace()) * np.eye(len(gradient))
    step = np.zeros(len(gradient))
    free = np.flatnonzero(np.where(gradient > 0, lower < 0, upper > 0) | (gradient == 0))
    while len(free):
        rows = matrix[free]
        move = np.linalg.solve(rows[:, free], -gradient[free] - rows @ step)
        limits = np.where(move > 0, upper[free], lower[free])
        room = np.divide(limits - step[free], move, out=np.full(len(free), np.inf), where=move != 0)
        first = int(room.argmin())
        if room[first] >= 1:
            step[free] += move
            break
        step[free] += room[first] * move
        step[free[first]] = limits[first]
        free = free[free != free[first]]
    return step, -float(step @ (gradient + curvature @ step / 2))
