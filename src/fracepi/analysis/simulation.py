"""Runs without control."""

import math
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from fracepi.analysis.settings import Scheme, ToleranceWarning, choose_scheme, positive
from fracepi.engine.compiled import dynamics
from fracepi.errors import StudyError
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import Refined, Run, peaks, simulate_to_tolerance
from fracepi.numerics.schemes import integrate
from fracepi.study.model import Model
from fracepi.study.study import Study

if TYPE_CHECKING:
    import pandas as pd


def simulate(
    study: Study,
    order: float | None = None,
    horizon: float | None = None,
    steps: int | None = None,
    *,
    tolerance: float | None = None,
    method: str | None = None,
    variant: str | None = None,
    values: Mapping[str, float] | None = None,
) -> "pd.DataFrame":
    """The states over time with every control at zero: a time index and a column per state.

    `attrs` holds the `method`, `steps`, estimated `error` and `converged`. With a fixed grid the error
    is not estimated, and those two are NaN and None.
    """
    variant = variant or study.variants("simulate")[0]
    model = study.model(variant)
    system = dynamics(model, model.values(order, values))
    if horizon is None:
        timed = study.spec.simulate or (study.spec.control and study.section("control", variant))
        if not timed:
            raise StudyError("give `horizon`, since the study has no `simulate` section", study.path)
        horizon = timed.horizon
    horizon = positive("horizon", horizon)
    scheme = choose_scheme(study.section("solver", variant), system.order, horizon, steps, tolerance, method)
    result = run(system, horizon, scheme)
    converged = None if scheme.mesh else result.error <= scheme.tolerance
    if converged is False:
        warn_inaccurate(result.error, scheme.tolerance, len(result.solution.mesh))
    frame = trajectory(result.solution.mesh, result.solution.states, model.states)
    frame.attrs = {
        "method": scheme.method,
        "steps": len(result.solution.mesh),
        "error": result.error,
        "converged": converged,
    }
    return frame


def run(system: Dynamics, horizon: float, scheme: Scheme) -> Refined[Run]:
    if scheme.mesh is None:
        return simulate_to_tolerance(system, Mesh.starting(horizon), scheme.method, scheme.tolerance)
    fixed = Run(scheme.mesh, integrate(system, scheme.mesh, scheme.method))
    return Refined(fixed, fixed, math.nan)


def warn_inaccurate(error: float, tolerance: float, steps: int) -> None:
    message = f"the estimated error is {error:.2g} at {steps:,} steps, above the tolerance of {tolerance:g}"
    warnings.warn(message, ToleranceWarning, stacklevel=3)


def trajectory(mesh: Mesh, values: np.ndarray, columns: list[str]) -> "pd.DataFrame":
    import pandas as pd  # a control job needs no frame, and the import would be a third of its time

    nodes = mesh.distinct()
    return pd.DataFrame(values[nodes], pd.Index(mesh.times[nodes], name="t"), columns, copy=False)


def negative_compartments(model: Model, states: np.ndarray, tolerance: float) -> list[str]:
    """States of a compartmental model that fall below zero by more than the tolerance allows."""
    if not (model.section.flows or model.infected):
        return []
    below = states.min(axis=0) < -tolerance * peaks(states)
    return [name for name, negative in zip(model.states, below, strict=True) if negative]
