"""Bounded least squares."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import least_squares

from fracepi.analysis.observation import Observations
from fracepi.errors import SolverError
from fracepi.numerics.mesh import Mesh
from fracepi.study.study import Study

ROUGH, FINE = 1e-4, 1e-7
"""Tolerances of the grids on which the fit travels and to which it is corrected."""
MAX_EVALUATIONS = 3000


@dataclass(frozen=True)
class Fit:
    parameters: dict[str, float]
    """The estimates."""
    sse: float
    mape: dict[str, float]
    """Per cent, by data column."""
    at_bounds: list[str]
    predicted: np.ndarray = field(repr=False)


def starting_values(study: Study) -> dict[str, float]:
    section = study.section("fit")
    given = study.model(section.variant).values().given
    return {name: given[name] if e.start is None else e.start for name, e in section.estimate.items()}


def fit(study: Study, start: Mapping[str, float] | None = None) -> Fit:
    """Minimise the squared error from the study's starting values. Raises SolverError if that does not converge."""
    observations = Observations(study)
    bounds = {name: estimate.bounds for name, estimate in study.section("fit").estimate.items()}
    estimates = {**starting_values(study), **(start or {})}
    # Differences need one grid throughout, and the grid must suit the estimates, not the start.
    for _ in range(2):
        mesh = observations.mesh(estimates, ROUGH)
        estimates = _least_squares(observations, mesh, estimates, bounds)
    # The rough grid's error hardly changes near the optimum, so a few fine runs can stand for all.
    fine = observations.mesh(estimates, FINE)
    for _ in range(2):
        correction = observations.predict(estimates, fine) - observations.predict(estimates, mesh)
        estimates = _least_squares(observations, mesh, estimates, bounds, correction)
    predicted = observations.predict(estimates, observations.mesh(estimates, FINE))
    errors = observations.errors(predicted)
    at_bounds = [name for name in bounds if np.isclose(bounds[name], estimates[name], 1e-5, 0).any()]
    return Fit(estimates, float(errors["sse"].sum()), errors["mape"].to_dict(), at_bounds, predicted)


def _least_squares(
    observations: Observations,
    mesh: Mesh,
    start: dict[str, float],
    bounds: dict[str, tuple[float, float]],
    correction: np.ndarray | float = 0.0,
) -> dict[str, float]:
    lower, upper = np.array(list(bounds.values())).T
    first = np.array([start[name] for name in bounds])
    # Variables of size 1 keep the difference step sensible for rates of 1e-9 and populations of 1e9 alike.
    size = np.where(np.abs(first) > 1e-100, np.abs(first), np.minimum(upper - lower, 1))
    seen = ~np.isnan(observations.observed)
    spread = np.abs(observations.observed[seen]).max() or 1.0

    def named(scaled: np.ndarray) -> dict[str, float]:
        return {**start, **dict(zip(bounds, np.clip(scaled * size, lower, upper).tolist(), strict=True))}

    def misses(scaled: np.ndarray) -> np.ndarray:
        try:
            predicted = observations.predict(named(scaled), mesh) + correction
        except SolverError:
            predicted = np.full(seen.shape, np.nan)
        # A trial that blows up must look bad, not stop the search.
        return np.clip(np.nan_to_num((predicted - observations.observed)[seen] / spread, nan=1e30), -1e30, 1e30)

    if not np.isfinite(observations.predict(start, mesh)).all():
        raise SolverError("the fit cannot start: `observe` has no finite value at the starting values")
    result = least_squares(
        misses,
        first / size,
        bounds=(lower / size, upper / size),
        jac="3-point",
        ftol=1e-11,
        xtol=1e-11,
        gtol=1e-14,
        max_nfev=MAX_EVALUATIONS,
    )
    if not result.success:
        reached = ", ".join(f"{name} = {value:.4g}" for name, value in named(result.x).items())
        raise SolverError(
            f"the fit did not converge in {result.nfev} steps (it reached {reached}). "
            "Estimate fewer parameters, narrow their bounds, or start nearer."
        )
    return named(result.x)
