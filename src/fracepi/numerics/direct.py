"""The direct method: L-BFGS-B on the discrete cost, with the exact gradient from the discrete adjoint."""

import math
from collections.abc import Callable

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.objective import Point

RESTARTS = 8


def direct(
    start: Point, target: float, max_iterations: int = 400, enough: Callable[[Point], bool] | None = None
) -> Point:
    """Minimise towards a residual of `target`, or until a point is good `enough`. A restart rescales the variables."""

    def finished(point: Point) -> bool:
        return point.residual <= target or bool(enough and enough(point))

    point = start
    for _ in range(RESTARTS):
        if finished(point):
            break
        better = _minimise(point, target, max_iterations, finished)
        if better is point:
            break
        point = better
    return point


def _minimise(start: Point, target: float, max_iterations: int, finished: Callable[[Point], bool]) -> Point:
    from scipy.optimize import Bounds, minimize

    problem, weights = start.problem, start.mesh.quadrature[:, None]
    size = max(start.magnitude, start.promised, 1e-290)
    # In these variables the Hamiltonian's own curvature is 1 at every node, however short its step.
    stretch = np.sqrt(weights * np.fmax(np.nan_to_num(start.curvature, posinf=0), start.least_curvature) / size)
    best = start

    def evaluate(variables: np.ndarray) -> tuple[float, np.ndarray]:
        nonlocal best
        try:
            point = start.objective.at(variables.reshape(stretch.shape) / stretch)
            gradient = point.slope * weights / stretch / size
        except SolverError:
            return 1.0, np.zeros_like(variables)
        if point.merit < best.merit or point.residual <= target:
            best = point
        return (point.merit - start.merit) / size, gradient.ravel()

    def stop_at_target(intermediate_result: object) -> None:
        if finished(best):
            raise StopIteration

    minimize(
        evaluate,
        (start.active * stretch).ravel(),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds((problem.lower * stretch).ravel(), (problem.upper * stretch).ravel()),
        callback=stop_at_target,
        options={"maxiter": max_iterations, "maxfun": math.ceil(1.5 * max_iterations), "ftol": 0, "gtol": 0},
    )
    return best
