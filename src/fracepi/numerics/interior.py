"""A primal-dual interior-point method for order 1.

Singular arcs, nearly free controls and steep penalties on the states have their curvature in the states,
where the sweep and L-BFGS-B cannot see it.
"""

import numpy as np

from fracepi.numerics.curvature import NewtonSystem
from fracepi.numerics.objective import Point
from fracepi.numerics.sweep import NOISE, attempt

MAX_ITERATIONS = 200
LEAST_BARRIER = 1e-16
SIDES = np.array([1.0, -1.0])[:, None, None]


def interior_point(start: Point, target: float) -> Point:
    """Iterate towards a residual of `target`; if that is not reached, return the better of the two ends."""
    problem, weights = start.problem, start.mesh.quadrature[:, None]
    level = min(start.residual, 0.1) / 10
    margin = level * start.scale
    point = attempt(start.objective, np.clip(start.active, problem.lower + margin, problem.upper - margin)) or start
    barrier, damping = level * start.size / start.mesh.horizon, 0.0
    duals = barrier / _room(point)
    for _ in range(MAX_ITERATIONS):
        if point.residual <= target:
            return point
        room = _room(point)
        slope = point.slope - (SIDES * barrier / room).sum(axis=0)
        found = _descend(point, slope, (duals / room).sum(axis=0), barrier, damping / 10)
        if found is None:
            break
        point, step, damping = found
        duals = np.clip((barrier - duals * SIDES * step) / room, 0.01 * duals, 1e10 * barrier / _room(point))
        if -(weights * slope * step).sum() < 0.5 * barrier * start.mesh.horizon:
            barrier = max(barrier / 8, LEAST_BARRIER * point.size / start.mesh.horizon)
    return point if point.merit < start.merit else start


def _room(point: Point) -> np.ndarray:
    """The distances to the lower and to the upper bounds."""
    return np.maximum([point.active - point.problem.lower, point.problem.upper - point.active], 1e-100)


def _merit(point: Point, barrier: float) -> float:
    room = _room(point)
    logarithms = np.log(np.where(np.isfinite(room), room, 1.0)).sum(axis=(0, 2))
    return point.merit - barrier * float(point.mesh.quadrature @ logarithms)


def _descend(
    point: Point, slope: np.ndarray, curvature: np.ndarray, barrier: float, damping: float
) -> tuple[Point, np.ndarray, float] | None:
    """A step that lowers the barrier problem's merit, damped as much as that takes."""
    system, room, merit = NewtonSystem(point), _room(point), _merit(point, barrier)
    unit = point.size / point.mesh.horizon / point.scale**2
    for _ in range(30):
        step = system.step(slope, curvature + (damping + 1e-14) * unit)
        # Each node stops short of its own bound, so that one of them does not hold back the rest.
        for length in (1.0, 0.3, 0.1):
            taken = np.clip(length * step, -0.995 * room[0], 0.995 * room[1])
            fall = -float(point.mesh.quadrature @ (slope * taken).sum(axis=1))
            trial = attempt(point.objective, point.active + taken) if fall > 0 else None
            if trial and _merit(trial, barrier) <= merit - 1e-4 * fall + NOISE * point.magnitude:
                return trial, step, damping
        damping = max(10 * damping, 1e-9)
    return None
