"""The state, or with a period the cycle, in which nobody is infected."""

import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError, StudyError
from fracepi.numerics import floquet
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.steady import Balance, conserved_totals, typical_sizes, with_totals
from fracepi.study.expressions import ARITHMETIC, FUNCTIONS, ZERO, Node, fold, substitute
from fracepi.study.model import Model, Values
from fracepi.study.sections.reproduction import R0_NEEDS

MAX_NAMED = 6
NEUTRAL = 1e-12
"""An eigenvalue below this share of the fastest rate is zero."""


class ReproductionWarning(UserWarning):
    """R0, an index or an equilibrium rests on a choice, or does not exist."""


@dataclass(frozen=True)
class DiseaseFree:
    state: np.ndarray
    """For a cycle, the state at time 0."""
    linearised: np.ndarray
    """Among the `free` states: the Jacobian, or for a cycle (monodromy - 1) / period."""
    free: np.ndarray
    """The states that settled. The others are infected, given, or tallies."""
    neutral_below: float
    """An eigenvalue under this is zero: along its direction the state could as well be another."""
    cycle: floquet.Course | None = None
    note: str = ""
    """What a user should know about how it was chosen."""

    def at(self, times: np.ndarray) -> np.ndarray:
        return self.cycle(times) if self.cycle else np.tile(self.state, (len(times), 1))

    @cached_property
    def neutral_directions(self) -> int:
        return self.neutral_among(np.ones(len(self.state), dtype=bool))

    def neutral_among(self, marked: np.ndarray) -> int:
        block = self.linearised[marked[self.free]][:, marked[self.free]]
        return int((np.abs(np.linalg.eigvals(block)) <= self.neutral_below).sum()) if len(block) else 0


def infected_indices(model: Model) -> np.ndarray:
    if not (model.infected and model.new_infections and (model.autonomous or _is_periodic(model))):
        raise StudyError(R0_NEEDS)
    return np.array([model.states.index(name) for name in model.infected])


def _is_periodic(model: Model) -> bool:
    return model.period is not None and not (model.section.inputs or model.lags)


@lru_cache(maxsize=64)
def _names_used(model: Model) -> set[str]:
    return model.names_behind([*model.equations.values(), model.scale])


@lru_cache(maxsize=64)
def without_tallies(model: Model) -> np.ndarray:
    """The states that bear on the dynamics. A tally, such as cumulative deaths, does not, and need never settle."""
    used = _names_used(model) | set(model.infected)
    return np.flatnonzero([name in used for name in model.states])


@lru_cache(maxsize=64)
def settling(model: Model) -> np.ndarray:
    """The states whose disease-free values are to be found."""
    held = {*model.infected, *model.disease_free}
    return np.array([index for index in without_tallies(model) if model.states[index] not in held], dtype=np.int64)


def find_disease_free(model: Model, values: Values, system: Dynamics, edges: np.ndarray | None = None) -> DiseaseFree:
    """What the model reaches from its initial state with the infected states emptied.

    Where a conserved total leaves only one such state, the people who start infected are put back.
    A periodic model needs the `edges` of steps over its period.
    """
    search, start = _Search(model, values, system, edges), system.initial.copy()
    start[infected_indices(model)] = 0
    for name, tree in model.disease_free.items():
        start[model.states.index(name)] = model.evaluate(tree, values, np.zeros(1), system.initial[None])[0]
        if not 0 <= start[model.states.index(name)] < np.inf:
            raise StudyError("the value is negative or not finite", key=f"reproduction.disease_free.{name}")
    found = search.reach(start)
    if not model.disease_free and (found is None or found.neutral_directions):
        found = search.keeping_totals(start, found)
    if found is None:
        raise SolverError(
            f"the model reaches no disease-free {'steady state' if edges is None else 'cycle'}, so R0 is not defined. "
            "Check that births are balanced by deaths and that no rate divides by zero without infection, "
            "or give the state under `reproduction.disease_free`."
        )
    search.check_no_inflow(found)
    return search.with_unsteady_named(found) if model.disease_free else found


class _Search:
    def __init__(self, model: Model, values: Values, system: Dynamics, edges: np.ndarray | None) -> None:
        self.model, self.values, self.system, self.edges = model, values, system, edges
        self.free = settling(model)

    def reach(
        self, start: np.ndarray, totals: np.ndarray | None = None, weights: np.ndarray | None = None
    ) -> DiseaseFree | None:
        system, free = self.system, self.free
        if not len(free):
            return DiseaseFree(start, np.zeros((0, 0)), free, 0.0)
        if self.edges is not None and not (uninfected := _uninfected(self.model)).autonomous:
            reached = floquet.reach_cycle(dynamics(uninfected, self.values), self.edges, start, free)
            if reached is None:
                return None
            state, course, monodromy = reached
            period = self.edges[-1]
            return DiseaseFree(state, (monodromy - np.eye(len(free))) / period, free, 1e-7 / period, course)
        steady = Balance(system, free, totals, weights).settle(start)
        if steady is None:
            return None
        jacobian = system.jacobian(steady)
        jacobian[~np.isfinite(jacobian)] = 0
        return DiseaseFree(steady, jacobian[free][:, free], free, NEUTRAL * np.abs(jacobian.diagonal()).max())

    def keeping_totals(self, start: np.ndarray, emptied: DiseaseFree | None) -> DiseaseFree | None:
        """Keep each total whose members can settle in only one way. `emptied` is the state that keeps none."""
        guide = start if emptied is None else emptied.state
        sizes = typical_sizes(self.system, guide)
        times = (0.0, 0.0) if self.edges is None else tuple(np.quantile(self.edges, np.linspace(0.03, 0.98, 12)))
        totals = conserved_totals(self.system, sizes, without_tallies(self.model), times)
        found = emptied
        while len(totals):
            members, refilled = self.free[totals[:, self.free].any(axis=0)], start.copy()
            refilled[members] = guide[members] + 1e-9 * sizes[members]
            found = self.reach(with_totals(refilled, totals, self.system.initial), totals, refilled + 1e-12 * sizes)
            if found is None:
                return emptied
            unique = [found.neutral_among(totals[group].any(axis=0)) == group.sum() for group in _overlapping(totals)]
            if all(unique):
                break
            totals, found = totals[unique], emptied
        if found is not None and found.neutral_directions > len(totals):
            return replace(found, note=self._which_was_used(found))
        return found

    def _which_was_used(self, found: DiseaseFree) -> str:
        listed = [f"{self.model.states[index]} = {found.state[index]:.6g}" for index in self.free]
        if len(listed) > MAX_NAMED:
            listed[MAX_NAMED:] = ["..."]
        return (
            "The disease-free state is not unique. The one used is reached from the initial state without those who "
            f"start infected: {', '.join(listed)}. `reproduction.disease_free` chooses another."
        )

    def _rates(self, found: DiseaseFree) -> np.ndarray:
        if self.edges is None:
            return np.abs(self.system.rates(found.state))
        times, width = floquet.nodes(self.edges), len(found.state)
        return np.abs(floquet.table(self.system, self.system.functions.rates, times, found.at(times), width)).max(0)

    def check_no_inflow(self, found: DiseaseFree) -> None:
        infected = infected_indices(self.model)
        if (inflow := self._rates(found)[infected]).any():
            name = self.model.infected[int(np.argmax(inflow))]
            if np.isnan(inflow).any():
                raise SolverError(f"the rate of {name} has no value without infection, so R0 is not defined")
            raise SolverError(f"{name} fills even when nobody is infected, so R0 is not defined. Check its inflows.")

    def with_unsteady_named(self, found: DiseaseFree) -> DiseaseFree:
        fastest = np.nanmax(np.abs(self.system.jacobian(found.state).diagonal()), initial=0)
        moving = self._rates(found) > 1e-9 * fastest * np.abs(found.state)
        names = [self.model.states[index] for index in without_tallies(self.model) if moving[index]]
        if names := [name for name in names if name in self.model.disease_free]:
            note = f"The state given under `reproduction.disease_free` is not steady in {', '.join(names)}."
            return replace(found, note=note)
        return found


def _overlapping(totals: np.ndarray) -> np.ndarray:
    """For each total, a mask of those that share states with it, directly or through others."""
    linked = (totals != 0) @ (totals != 0).T
    while ((wider := linked @ linked) != linked).any():
        linked = wider
    return linked


@lru_cache(maxsize=64)
def _uninfected(model: Model) -> Model:
    """The model with nobody infected and no control, in which only the settling states move."""
    absent = dict.fromkeys([*model.infected, *model.controls], ZERO)
    reduced = copy.copy(model)
    reduced.definitions = {}
    for name, tree in model.definitions.items():
        reduced.definitions[name] = substitute(tree, absent)
        if reduced.definitions[name] == ZERO:
            absent[name] = ZERO
    moving = {model.states[index] for index in settling(model)}
    reduced.equations = {k: substitute(tree, absent) if k in moving else ZERO for k, tree in model.equations.items()}
    for cached in ("fingerprint", "autonomous"):
        vars(reduced).pop(cached, None)
    return reduced


def polished(model: Model, values: Values, found: DiseaseFree) -> DiseaseFree:
    """Newton's method with the residual in 40 digits.

    A stiff balance such as r N (1 - N/K) = mu S loses eight digits to cancellation, which is all
    of a sensitivity index of 1e-8.
    """
    if found.cycle or not len(found.free) or found.neutral_directions:
        return found
    import mpmath

    operations: dict[str, Any] = {**{name: getattr(mpmath, name, None) for name in FUNCTIONS}, **ARITHMETIC}
    operations |= {"number": mpmath.mpf, "abs": abs, "min": min, "max": max}
    numbers = {"pi": np.pi, "t": 0, "order": values.order, **values.entering, **dict.fromkeys(model.controls, 0)}
    numbers |= dict(zip(model.states, found.state, strict=True))
    reduced, moving = _uninfected(model), [model.states[index] for index in found.free]
    needed = _names_used(reduced)
    with mpmath.workdps(40):
        known = {name: mpmath.mpf(numbers[name]) for name in {*needed, *model.states} & numbers.keys()}
        for _ in range(3):
            try:
                for name in (name for name in model.definitions if name in needed):
                    known[name] = fold(reduced.definitions[name], operations, known)
                rates = [fold(Node("*", (model.scale, reduced.equations[name])), operations, known) for name in moving]
            except ZeroDivisionError:  # harmless in floats, as in 1 / (1 + K / I)
                return found
            changes = np.linalg.solve(found.linearised, [float(rate.real) for rate in rates])
            for name, change in zip(moving, changes, strict=True):
                known[name] -= change
            if (np.abs(changes) <= 1e-14 * np.abs(found.state[found.free])).all():
                break
        return replace(found, state=np.array([float(known[name]) for name in model.states]))
