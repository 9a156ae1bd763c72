"""The disease-free state, R0 and its sensitivity indices."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError, StudyError
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.steady import settle
from fracepi.study.expressions import ARITHMETIC, FUNCTIONS, Node, fold
from fracepi.study.fields import BASE
from fracepi.study.model import Model, Values
from fracepi.study.study import Study

INDEX_STEP = 2e-3
INDEX_ERROR = 1e-12
"""Rounding in R0 over INDEX_STEP. The difference formula's own error is relative, and below 1e-9."""


def reproduction_model(study: Study, variant: str | None) -> Model:
    return study.model(variant or next(iter(study.variants("reproduction")), BASE))


def infected_indices(model: Model) -> np.ndarray:
    if not model.has_r0:
        raise StudyError(
            "R0 needs `infected` states, flows marked `infection: true` (or `new_infections`), "
            "and equations that do not depend on t"
        )
    return np.array([model.states.index(name) for name in model.infected])


def without_tallies(model: Model) -> np.ndarray:
    """The states that bear on the dynamics. A tally, such as cumulative deaths, does not, and need never settle."""
    used = model.names_behind(model.equations.values()) | set(model.infected)
    return np.flatnonzero([name in used for name in model.states])


def disease_free(model: Model, values: Values, system: Dynamics, polish: bool = True) -> np.ndarray:
    """The steady state that the model reaches from its initial state with the infected states emptied."""
    infected = infected_indices(model)
    start = system.initial.copy()
    start[infected] = 0
    free = np.setdiff1d(np.arange(len(start)), infected)
    state = settle(system, start, free)
    if state is None:
        free = np.intersect1d(free, without_tallies(model))
        state = settle(system, start, free)
    if state is None:
        raise SolverError(
            "the model reaches no disease-free steady state, so R0 is not defined. "
            "Check that births are balanced by deaths and that no rate divides by zero without infection."
        )
    if (inflow := np.abs(system.rates(state)[infected])).any():
        name = model.infected[int(np.argmax(inflow))]
        raise SolverError(f"{name} fills even when nobody is infected, so R0 is not defined. Check its inflows.")
    return _polished(model, values, system, state, free) if polish else state


def _polished(model: Model, values: Values, system: Dynamics, state: np.ndarray, free: np.ndarray) -> np.ndarray:
    """Newton's method with the residual in 40 digits.

    A stiff balance such as r N (1 - N/K) = mu S loses eight digits to cancellation, which is all
    of a sensitivity index of 1e-8.
    """
    import mpmath

    jacobian = system.jacobian(state)[np.ix_(free, free)]
    if not (len(free) and np.isfinite(jacobian).all() and np.linalg.cond(jacobian) < 1e13):
        return state
    operations: dict[str, Any] = {**ARITHMETIC, **{name: getattr(mpmath, name, None) for name in FUNCTIONS}}
    operations |= {"number": mpmath.mpf, "abs": abs, "min": min, "max": max}
    numbers = {
        "pi": np.pi,
        "t": 0,
        "order": values.order,
        **values.entering,
        **dict.fromkeys(model.controls, 0),
    }
    needed = model.names_behind(model.equations.values())
    with mpmath.workdps(40):
        known = {k: mpmath.mpf(x) for k, x in (numbers | dict(zip(model.states, state, strict=True))).items()}
        moving = [model.states[index] for index in free]
        for _ in range(3):
            for name in (name for name in model.definitions if name in needed):
                known[name] = fold(model.definitions[name], operations, known)
            rates = [fold(Node("*", (model.scale, model.equations[name])), operations, known) for name in moving]
            for name, change in zip(moving, np.linalg.solve(jacobian, [float(r.real) for r in rates]), strict=True):
                known[name] -= change
        return np.array([float(known[name]) for name in model.states])


def reproduction_number(model: Model, changes: Mapping[str, float] | None = None, polish: bool = False) -> float:
    """The spectral radius of F V^-1 at the disease-free state. `polish` secures its last digits, slowly."""
    infected, values = infected_indices(model), model.values(changes=changes)
    system = dynamics(model, values)
    state = disease_free(model, values, system, polish)
    new = system.uncontrolled(system.functions.infection_jacobian, state, (len(infected), len(infected)))
    transitions = new - system.jacobian(state)[np.ix_(infected, infected)]
    try:
        return float(np.abs(np.linalg.eigvals(np.linalg.solve(transitions.T, new.T))).max())
    except np.linalg.LinAlgError:
        raise SolverError(
            "R0 is not finite: an infected state has no way out, or a rate is undefined without infection."
        ) from None


def r0(
    study: Study,
    order: float | None = None,
    *,
    variant: str | None = None,
    values: Mapping[str, float] | None = None,
) -> float:
    """The basic reproduction number, by the next-generation matrix."""
    changes = {**(values or {}), **({} if order is None else {"order": order})}
    return reproduction_number(reproduction_model(study, variant), changes, polish=True)


def sensitivity(study: Study, order: float | None = None, *, variant: str | None = None) -> pd.Series:
    """Normalised indices d log R0 / d log p, for each parameter as it enters (after raising to the order)."""
    model = reproduction_model(study, variant)
    values = model.values(order)
    if not reproduction_number(model, {"order": values.order}):
        raise SolverError("R0 is zero, so it has no relative sensitivity")
    indices = dict.fromkeys(model.parameters, 0.0)
    for name in model.dynamic_parameters:
        exponent = 1 / values.order if name in model.section.raise_to_order else 1
        factors = np.exp(exponent * INDEX_STEP * np.array([-2, -1, 1, 2]))
        far_below, below, above, far_above = (
            reproduction_number(model, {"order": values.order, name: values.given[name] * f}, polish=True)
            for f in factors
        )
        indices[name] = (8 * np.log(above / below) - np.log(far_above / far_below)) / (12 * INDEX_STEP)
    return pd.Series(indices, name="index").rename_axis("parameter")
