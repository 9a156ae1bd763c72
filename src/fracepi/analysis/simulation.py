"""Runs without control."""

import math
import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from fracepi.analysis.settings import ADAPTIVE, Scheme, ToleranceWarning, TroughWarning, choose_scheme, positive
from fracepi.engine.compiled import dynamics
from fracepi.errors import StudyError
from fracepi.numerics.adaptive import TooManySteps, can_adapt, cross_checked, simulate_adaptively
from fracepi.numerics.breaks import with_breaks
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import Refined, Run, peaks, simulate_to_tolerance
from fracepi.numerics.schemes import StepFailure, integrate
from fracepi.numerics.troughs import deep_trough
from fracepi.study.model import Model
from fracepi.study.study import Study

if TYPE_CHECKING:
    import pandas as pd

USEFUL_ERROR = 1e-2
"""Explicit steps that miss by more than this are lagging behind a blow-up."""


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
    """The states over time, with every control at zero.

    Ordinary differential equations get adaptive steps of DOP853, or of Radau IIA where they are stiff (Hairer,
    Nørsett and Wanner, Solving Ordinary Differential Equations I and II). Other models get the implicit product
    trapezoid rule, on a grid that is refined until two solutions agree.

    Args:
        study: From `fracepi.load`.
        order: Replaces the model's order.
        horizon: The last time; by default that of the `simulate` section, else of `control`.
        steps: Solve on this many equal steps, and estimate no error.
        tolerance: For the error, relative to each state's peak. It sets aside a fixed step in the study.
        method: A scheme on a grid: "trapezoid", "euler", "predictor-corrector", "rk4" or "radau".
        variant: By default, the first that the `simulate` section runs.
        values: Other parameters or initial states, by name.

    Returns:
        A frame with the index `t` and a column for each state. Its `attrs` hold the `method`, the number of `steps`
        between rows, the estimated `error` and `converged`. On a fixed grid the last two are NaN and None.

    Raises:
        StudyError: An argument is wrong, or there is no horizon.
        SolverError: The solution blows up, or an equation has no value.

    Warns:
        ToleranceWarning: The estimated error is above the tolerance.
        TroughWarning: A state falls far below one person and comes back.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> run = fracepi.simulate(study, order=1, horizon=30)
        >>> run.attrs["method"], run.attrs["converged"], float(run.index[-1])
        ('adaptive', True, 30.0)
    """
    variant = variant or study.variants("simulate")[0]
    model = study.model(variant)
    if study.as_run(variant):
        cause = f"variant '{variant}' repeats a paper's computation, which does not solve the model"
        raise StudyError(f"{cause}; call fracepi.as_run", study.path)
    repeatable = not (values or model.section.orders) and isinstance(order, int | float | None)
    system = _own_dynamics(model, order) if repeatable else dynamics(model, model.values(order, values))
    if horizon is None:
        timed = study.spec.simulate or (study.spec.control and study.section("control", variant))
        if not timed:
            raise StudyError("give `horizon`, since the study has no `simulate` section", study.path)
        horizon = timed.horizon
    horizon = positive("horizon", horizon)
    scheme = choose_scheme(study.section("solver", variant), system.order, horizon, steps, tolerance, method)
    result, method = _run(system, horizon, scheme)
    mesh, states = result.solution.mesh, result.solution.states
    converged = None if scheme.mesh else result.error <= scheme.tolerance
    if converged is False:
        warn_inaccurate(result.error, scheme.tolerance, len(mesh))
    if note := trough_note(system, mesh, states):
        warnings.warn(note, TroughWarning, stacklevel=2)
    system.cache.clear()
    frame = trajectory(mesh, states, model.states)
    frame.attrs.update(method=method, steps=len(mesh), error=result.error, converged=converged)
    if system.jumps:
        frame.attrs["jump"] = dict(zip(model.states, (states[0] - system.initial).tolist(), strict=True))
    return frame


@lru_cache(maxsize=8)
def _own_dynamics(model: Model, order: float | None) -> Dynamics:
    """The study's own numbers take as long to evaluate as a short run. Orders by state are not kept: they may warn."""
    return dynamics(model, model.values(order))


def run(system: Dynamics, horizon: float, scheme: Scheme) -> Refined[Run]:
    """A run without control, on the scheme's grid or to its tolerance. On a fixed grid the error is NaN."""
    return _run(system, horizon, scheme)[0]


def _run(system: Dynamics, horizon: float, scheme: Scheme) -> tuple[Refined[Run], str]:
    """The run, and the method that gave it."""
    if scheme.mesh is not None:
        mesh = with_breaks(system, scheme.mesh)
        fixed = Run(mesh, integrate(system, mesh, scheme.method))
        return Refined(fixed, fixed, math.nan), scheme.method
    if can_adapt(system) and scheme.method == "trapezoid" and not scheme.method_named:
        # A grid needs less memory for each step, and if it misses the tolerance it says by how much.
        with suppress(TooManySteps):
            return simulate_adaptively(system, horizon, scheme.tolerance), ADAPTIVE
    try:
        refined = simulate_to_tolerance(system, Mesh.starting(horizon), scheme.method, scheme.tolerance)
    except StepFailure:
        if scheme.method_named or system.jumps or not (explicit := _across_a_switch(system, horizon, scheme.tolerance)):
            raise
        return explicit, "euler"
    if can_adapt(system) and scheme.method_named:
        refined = cross_checked(system, refined, scheme.tolerance)
    return refined, scheme.method


def _across_a_switch(system: Dynamics, horizon: float, tolerance: float) -> Refined[Run] | None:
    """Newton's method cannot settle on a switch that is all but a jump. Short explicit steps zigzag along it."""
    try:
        refined = simulate_to_tolerance(system, Mesh.starting(horizon), "euler", tolerance)
    except StepFailure:
        return None
    return refined if refined.error <= max(tolerance, USEFUL_ERROR) else None


def warn_inaccurate(error: float, tolerance: float, steps: int) -> None:
    """Warn the caller's caller of a missed tolerance."""
    message = f"the estimated error is {error:.2g} at {steps:,} steps, above the tolerance of {tolerance:g}"
    warnings.warn(message, ToleranceWarning, stacklevel=3)


def trough_note(system: Dynamics, mesh: Mesh, states: np.ndarray) -> str:
    """A sentence on a state that falls far below one person and comes back; empty if none does."""
    found = deep_trough(states)
    if found is None:
        return ""
    depth = f"{states[found]:.2g}" if states[found] > 0 else "almost nothing"
    return (
        f"{system.states[found[1]]} falls to {depth} near t = {mesh.times[found[0]]:.4g}, far below one person, and "
        "comes back. Unless it is brought in from outside, a real population would have lost it for good."
    )


def trajectory(mesh: Mesh, values: np.ndarray, columns: list[str]) -> "pd.DataFrame":
    """Values at the nodes as a frame with the index `t`."""
    import pandas as pd  # a control job needs no frame, and the import would be a third of its time

    nodes = mesh.distinct()
    # The public constructor has checks that take a seventh of a short run.
    index = pd.Index._simple_new(mesh.times[nodes], "t")
    return pd.DataFrame(values[nodes], index, _header(tuple(columns)).view(), copy=False)


@lru_cache(maxsize=64)
def _header(columns: tuple[str, ...]) -> Any:
    """Making an index of text takes as long as a short run."""
    import pandas as pd

    return pd.Index(columns)


def negative_compartments(model: Model, states: np.ndarray, tolerance: float) -> list[str]:
    """States of a compartmental model that fall below zero by more than the tolerance allows."""
    if not (model.section.flows or model.infected) or states.min() >= 0:
        return []
    below = states.min(axis=0) < -tolerance * peaks(states)
    return [name for name, negative in zip(model.states, below, strict=True) if negative]
