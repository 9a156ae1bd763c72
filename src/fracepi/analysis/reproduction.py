"""R0 and its sensitivity indices."""

import math
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from fracepi.analysis.disease_free import (
    NEUTRAL,
    DiseaseFree,
    ReproductionWarning,
    find_disease_free,
    infected_indices,
    polished,
    settling,
    without_tallies,
)
from fracepi.analysis.lagged import without_waiting_states
from fracepi.engine.compiled import compiled, dynamics
from fracepi.errors import FracepiError, SolverError, StudyError
from fracepi.numerics import floquet
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.steady import Balance, for_each_draw, typical_sizes
from fracepi.study.fields import BASE
from fracepi.study.model import Model, Values
from fracepi.study.study import Study

__all__ = ["infected_indices", "r0", "reproduction_number", "sensitivity", "without_tallies"]

INDEX_STEP = 2e-3
INDEX_ERROR = 1e-12
"""Rounding in R0 over INDEX_STEP. The difference formula's own error is relative, and below 1e-9."""
PERIODIC_ERROR = 1e-8
"""Relative, of a polished periodic R0."""
BATCH = 250
MAX_BATCHED_STATES = 60
ZERO_R0 = "R0 is zero, so it has no relative sensitivity."
NOT_FINITE = "R0 is not finite: an infected state has no way out, or a rate is undefined without infection."


class Number(NamedTuple):
    r0: float
    error: float
    note: str
    """What a user should know about the disease-free state; as a rule, nothing."""


class Index(NamedTuple):
    value: float
    error: float
    note: str = ""
    """Why there is no value."""


def reproduction_model(study: Study, variant: str | None) -> Model:
    return study.model(variant or next(iter(study.variants("reproduction")), BASE))


def disease_free(model: Model, values: Values, system: Dynamics, polish: bool = True) -> np.ndarray:
    """The steady state in which nobody is infected."""
    found = find_disease_free(model, values, system)
    return (polished(model, values, found) if polish else found).state


def reproduction_number(model: Model, changes: Mapping[str, float] | None = None, polish: bool = False) -> float:
    """R0 for these changes to the model's values. `polish` secures its last digits, slowly."""
    return described_number(model, changes, polish).r0


def reproduction_numbers(model: Model, draws: Iterable[Mapping[str, float]]) -> np.ndarray:
    """R0 for each set of changes, and NaN where it is not defined."""
    changes = list(draws)
    numbers = np.full(len(changes), np.nan)
    if model.autonomous and not (model.disease_free or model.lags) and len(model.states) <= MAX_BATCHED_STATES:
        for first in range(0, len(changes), BATCH):
            with suppress(FracepiError, np.linalg.LinAlgError):
                numbers[first : first + BATCH] = _plain_numbers(model, changes[first : first + BATCH])
    for index in np.flatnonzero(np.isnan(numbers)):
        with suppress(FracepiError):
            numbers[index] = reproduction_number(model, changes[index])
    return numbers


def _plain_numbers(model: Model, changes: list[Mapping[str, float]]) -> np.ndarray:
    """The usual case, with the linear algebra done for all at once. NaN for a draw that needs more care."""
    infected, free, machine = infected_indices(model), settling(model), compiled(model)
    system = dynamics(model, model.values(changes=changes[0]))
    system = replace(system, constants=system.constants.copy())
    balance, count = Balance(system, free), len(changes)
    states, constants = np.zeros((count, len(model.states))), np.zeros((count, len(system.constants)))
    for index, change in enumerate(changes):
        values = model.values(changes=change)
        system.constants[:] = constants[index] = machine.constants(values)
        start = values.initial.copy()
        start[infected] = 0
        state = balance.settle(start)
        if state is None:
            raise SolverError("a draw reaches no disease-free steady state")
        states[index] = state
    size, functions = len(model.states), system.functions
    inflow = for_each_draw(system, functions.rates, states, constants, (size,))[:, infected]
    jacobian = for_each_draw(system, functions.jacobian, states, constants, (size, size))
    new = for_each_draw(system, functions.infection_jacobian, states, constants, (len(infected), len(infected)))
    transitions = new - jacobian[:, infected][..., infected]
    numbers = np.abs(np.linalg.eigvals(np.linalg.solve(transitions, new))).max(axis=1)
    slowest = np.abs(np.linalg.eigvals(jacobian[:, free][..., free])).min(axis=1, initial=np.inf)
    unique = slowest > NEUTRAL * np.abs(jacobian.diagonal(axis1=1, axis2=2)).max(axis=1)
    dying_out = np.linalg.eigvals(transitions).real.min(axis=1) > 0
    return np.where(unique & dying_out & ~inflow.any(axis=1), numbers, np.nan)


def described_number(model: Model, changes: Mapping[str, float] | None = None, polish: bool = True) -> Number:
    infected, values = infected_indices(model), model.values(changes=changes)
    system = dynamics(model, values)
    try:
        if not model.autonomous:
            return _periodic_number(model, values, system, PERIODIC_ERROR if polish else 1e-5)
        found = find_disease_free(model, values, system)
        state = (polished(model, values, found) if polish else found).state
        number = next_generation_radius(*infection_matrices(system, state, infected))
    except np.linalg.LinAlgError:
        raise SolverError(NOT_FINITE) from None
    return Number(number, 1e-12 * number, found.note)


def infection_matrices(system: Dynamics, state: np.ndarray, infected: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """F and V: the derivatives of the new infections, and of all other outflow less inflow."""
    new = system.uncontrolled(system.functions.infection_jacobian, state, (len(infected), len(infected)))
    jacobian = system.jacobian(state)[infected][:, infected]
    if not (np.isfinite(new).all() and np.isfinite(jacobian).all()):
        raise SolverError(NOT_FINITE)
    if system.delays:
        new, jacobian = without_waiting_states(system, state, infected, new, jacobian)
    return new, new - jacobian


def next_generation_radius(new: np.ndarray, transitions: np.ndarray) -> float:
    # A state that leads nowhere, such as a count of chronic cases, has no part in the next generation.
    leading = new.any(axis=0) | transitions.any(axis=0)
    if leading.any() and not leading.all():
        new, transitions = new[leading][:, leading], transitions[leading][:, leading]
    number = float(np.abs(np.linalg.eigvals(np.linalg.solve(transitions.T, new.T))).max())
    if np.linalg.eigvals(transitions).real.min() < 0:
        raise SolverError(
            "the infected states grow even without new infections, so R0 is not defined. "
            "Count their growth among the new infections."
        )
    return number


def _periodic_number(model: Model, values: Values, system: Dynamics, tolerance: float) -> Number:
    if not system.ordinary:
        raise StudyError("the R0 of a periodic model is defined at order 1 only", key="model.period")
    assert values.period
    infected, period = infected_indices(model), values.period
    generic = typical_sizes(system, system.initial) * np.linspace(0.6, 0.9, len(system.initial))
    edges = floquet.seasonal_edges(system, period, generic)
    if not floquet.repeats(system, period, generic, edges):
        raise StudyError(f"the equations do not repeat after a time of {period:g}", key="model.period")
    found = find_disease_free(model, values, system, edges)

    def tables(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _infection_tables(system, found, infected, edges)

    widths = np.diff(edges) / period
    averaged = next_generation_radius(*(np.tensordot(widths, part.mean(axis=1), 1) for part in tables(edges)))
    number = averaged and floquet.periodic_radius(edges, tables, averaged, tolerance)
    return Number(number, tolerance * number, found.note)


def _infection_tables(
    system: Dynamics, found: DiseaseFree, infected: np.ndarray, edges: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    times, count = floquet.nodes(edges), len(infected)
    states = found.at(times)
    new = floquet.table(system, system.functions.infection_jacobian, times, states, count**2)
    new = new.reshape(-1, 3, count, count)
    transitions = new - floquet.jacobian_table(system, edges, states, infected)
    leading = new.any(axis=(0, 1, 2)) | transitions.any(axis=(0, 1, 2))
    if not leading.any():
        raise SolverError(NOT_FINITE)
    return new[:, :, leading][..., leading], transitions[:, :, leading][..., leading]


def r0(
    study: Study,
    order: float | None = None,
    *,
    variant: str | None = None,
    values: Mapping[str, float] | None = None,
) -> float:
    """The basic reproduction number, without control.

    It is the spectral radius of F V⁻¹ at the disease-free state (van den Driessche and Watmough 2002,
    Mathematical Biosciences 180, 29–48), whatever the operator and the delays. With `model.period` it is
    the R at which w' = (F/R - V) w has a dominant Floquet multiplier of 1 along the disease-free cycle
    (Wang and Zhao 2008). A `ReproductionWarning` says which disease-free state was used, if there are many.

    Args:
        study: From `fracepi.load`.
        order: Replaces the model's order, which matters where parameters are raised to it.
        variant: By default, the first that has an R0.
        values: Other parameters or initial states, by name.

    Returns:
        New infections per case, in a disease-free population.

    Raises:
        StudyError: The model lacks infected states or new infections, or depends on t and is not periodic.
        SolverError: It has no disease-free state, or R0 is infinite there.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> round(fracepi.r0(study, values={"beta": 1}), 3)
        2.2
    """
    changes = {**(values or {}), **({} if order is None else {"order": order})}
    number = described_number(reproduction_model(study, variant), changes)
    if number.note:
        warnings.warn(number.note, ReproductionWarning, stacklevel=2)
    return number.r0


def sensitivity(study: Study, order: float | None = None, *, variant: str | None = None) -> pd.Series:
    """Normalised sensitivity indices of R0: d log R0 / d log p for each parameter p.

    They are differences of fourth order, with the disease-free state found afresh each time. A parameter
    that is raised to the order counts as it enters the equations, and those derived from p follow it.

    Args:
        study: From `fracepi.load`.
        order: Replaces the model's order.
        variant: By default, the first that has an R0.

    Returns:
        The index by parameter. It is NaN where none exists, as for a birth rate that must equal the death
        rate; `attrs["notes"]` then gives the reason by parameter, and so does a `ReproductionWarning`.

    Raises:
        StudyError: The model has no R0.
        SolverError: R0 is zero or not defined.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> fracepi.sensitivity(study)[["beta", "gamma"]].round(3).to_dict()
        {'beta': 1.0, 'gamma': -1.0}
    """
    model = reproduction_model(study, variant)
    found = sensitivity_indices(model, order)
    values = {name: found[name].value if name in found else 0.0 for name in model.parameters}
    series = pd.Series(values, name="index", dtype=float).rename_axis("parameter")
    series.attrs["notes"] = notes = {name: index.note for name, index in found.items() if index.note}
    if ZERO_R0 in notes.values():
        raise SolverError(ZERO_R0)
    if notes:
        warnings.warn(" ".join(notes.values()), ReproductionWarning, stacklevel=2)
    return series


def sensitivity_indices(model: Model, order: float | None = None) -> dict[str, Index]:
    """For the parameters that bear on the model without control."""
    values = model.values(order)
    centre = described_number(model, {"order": values.order})
    if not centre.r0:
        return dict.fromkeys(model.dynamic_parameters, Index(math.nan, math.nan, ZERO_R0))
    return {name: _index(model, values, centre, name) for name in model.dynamic_parameters}


def _index(model: Model, values: Values, centre: Number, name: str) -> Index:
    exponent = 1 / values.order if name in model.section.raise_to_order else 1
    failures: list[str] = []

    def log_ratio(shift: float) -> float:
        changes = {"order": values.order, name: values.given[name] * math.exp(exponent * shift)}
        try:
            number = reproduction_number(model, changes, polish=True)
        except FracepiError as failure:
            failures.append(str(failure).split(". ")[0].rstrip("."))
            return math.nan
        return math.log(number / centre.r0) if number else math.nan

    # A kink or the edge of the parameter's domain may lie within the first step.
    for step in INDEX_STEP / np.array([1, 20, 400]):
        far_below, below, above, far_above = (log_ratio(step * k) for k in (-2, -1, 1, 2))
        if math.isnan(below) == math.isnan(above):
            logs = np.array([far_below, below, 0, above, far_above])
            slope = (8 * (above - below) - (far_above - far_below)) / (12 * step)
        else:
            side = step if math.isnan(below) else -step
            logs = np.array([0, *(log_ratio(side * k) for k in (1, 2, 3, 4))])
            slope = logs @ [-25, 48, -36, 16, -3] / (12 * side)
        roughness = np.abs(np.diff(logs, 3)).max() / step
        if roughness <= 1e-4 * max(1, abs(slope)):
            noise = INDEX_ERROR if model.autonomous else PERIODIC_ERROR / INDEX_STEP
            return Index(slope, noise * INDEX_STEP / step + 1e-9 * abs(slope))
    reason = f"once it moves, {failures[0]}" if failures else "R0 has a kink or a jump at its value"
    return Index(math.nan, math.nan, f"{name} has no sensitivity index: {reason}.")
