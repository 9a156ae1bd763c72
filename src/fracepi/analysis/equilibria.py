"""Disease-free and endemic states, and their local stability."""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from fracepi.analysis.disease_free import (
    ReproductionWarning,
    find_disease_free,
    infected_indices,
    polished,
    without_tallies,
)
from fracepi.analysis.lagged import set_by_history
from fracepi.analysis.reproduction import reproduction_model
from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError, StudyError
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.stability import unstable_roots
from fracepi.numerics.steady import Balance, conserved_totals, spectrum, typical_sizes, with_totals
from fracepi.study.model import Model, Values
from fracepi.study.study import Study

STARTS = 24
LEVELS_PER_START = 4
MAX_STRAINS = 12
MAX_NEIGHBOURS = 8
ALONG_THE_RAY = (0.5, 0.1, 1e-2, 1e-4, 3, 30)
"""Multiples of an endemic state's distance from the disease-free one, from which to look for the next."""


@dataclass(frozen=True)
class Equilibrium:
    kind: str
    """Either "disease-free" or "endemic"."""
    state: pd.Series
    """NaN for a tally, such as cumulative cases, that has no steady value."""
    eigenvalues: np.ndarray
    """Of the Jacobian, with the largest real part first. A lagged variable counts as the variable itself."""
    order: float
    unstable_roots: int | None = None
    """Of the characteristic equation, where the eigenvalues' angles do not decide: other operators, and delays."""
    note: str = ""
    """What a user should know about how it was chosen."""

    @property
    def least_angle(self) -> float:
        """The least |arg λ|, leaving out the zeros that conserved totals and continua of states bring."""
        moving = self.eigenvalues[self.eigenvalues != 0]
        return float(np.abs(np.angle(moving)).min()) if len(moving) else math.pi

    @property
    def growing_modes(self) -> int:
        return _within_the_sector(self.eigenvalues, self.order) if self.unstable_roots is None else self.unstable_roots

    @property
    def stable(self) -> bool:
        """For a Caputo model the criterion |arg λ| > order π / 2, which at order 1 is a negative real part."""
        return self.growing_modes == 0


def _within_the_sector(eigenvalues: np.ndarray, order: float) -> int:
    return int((np.abs(np.angle(eigenvalues[eigenvalues != 0])) <= order * math.pi / 2).sum())


def equilibria(study: Study, order: float | None = None, *, variant: str | None = None) -> list[Equilibrium]:
    """The steady states without control, and their local stability.

    Endemic states come from following the flow and from Newton's method at seeded starts. They have the
    conserved totals of the initial state. With a Caputo derivative of order α a state is stable if every
    non-zero eigenvalue has |arg λ| > απ/2 (Matignon's criterion). With other operators, orders by state or
    delays, the roots of the characteristic equation in the right half-plane are counted.

    Args:
        study: From `fracepi.load`.
        order: Replaces the model's order.
        variant: By default, the first that has an R0.

    Returns:
        The disease-free state, then the endemic ones with the most infected first. Each has `kind`,
        `state`, `eigenvalues`, `stable` and `note`.

    Raises:
        StudyError: The model has no R0, or is periodic.
        SolverError: It has no disease-free state, or no derivative at an equilibrium.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> [(found.kind, found.stable) for found in fracepi.equilibria(study)]
        [('disease-free', False)]
    """
    found = find_equilibria(reproduction_model(study, variant), {} if order is None else {"order": order})
    if found[0].note:
        warnings.warn(found[0].note, ReproductionWarning, stacklevel=2)
    return found


def find_equilibria(model: Model, changes: Mapping[str, float], starts: int = STARTS) -> list[Equilibrium]:
    return Landscape(model, changes, polish=True).equilibria(starts)


def eigenvalues_at(system: Dynamics, state: np.ndarray, totals: np.ndarray) -> np.ndarray:
    jacobian = system.jacobian(state)
    if not np.isfinite(jacobian).all():
        name = system.states[int(np.argmin(np.isfinite(jacobian).all(axis=1)))]
        raise SolverError(f"the equation of {name} has no derivative at an equilibrium, so its stability is undefined")
    return spectrum(jacobian, totals)


def count_unstable(model: Model, values: Values, system: Dynamics, state: np.ndarray, eigenvalues: np.ndarray) -> int:
    """The number of growing modes at an equilibrium."""
    if model.classical:
        return _within_the_sector(eigenvalues, values.order)
    return unstable_roots(system, state, eigenvalues)


class Landscape:
    """A model at one set of values: its disease-free state, the sizes of its states and its conserved totals."""

    def __init__(self, model: Model, changes: Mapping[str, float], polish: bool = False) -> None:
        self.model, self.infected, self.moving = model, infected_indices(model), without_tallies(model)
        if not model.autonomous:
            raise StudyError("a periodic model has cycles, and no equilibria", key="model.period")
        self.values = model.values(changes=changes)
        self.system = system = dynamics(model, self.values)
        found = find_disease_free(model, self.values, system)
        self.free, self.note = (polished(model, self.values, found) if polish else found).state, found.note
        self.sizes = typical_sizes(system, self.free)
        self.totals = np.zeros((0, len(self.free)))
        # A total makes the Jacobian singular, and that is cheaper to rule out.
        if model.disease_free or found.neutral_directions:
            self.totals = conserved_totals(system, self.sizes, self.moving)
        self.endemic_note = ""
        if names := set_by_history(system, self.sizes, self.totals):
            self.endemic_note = (
                f"Endemic states were not looked for: the steady values of {', '.join(names)} depend on the history, "
                "since an outflow equals an earlier inflow."
            )
        self.totals_from = self.free if model.disease_free else system.initial
        self.balance = Balance(system, self.moving, self.totals, self.free + 1e-12 * self.sizes)

    def equilibria(self, starts: int = STARTS) -> list[Equilibrium]:
        endemic = (self._described("endemic", state) for state in self.endemic_states(starts))
        note = f"{self.note} {self.endemic_note}".strip()
        return [self._described("disease-free", self._with_tallies_settled(), note), *endemic]

    def _described(self, kind: str, state: np.ndarray, note: str = "") -> Equilibrium:
        eigenvalues, roots = eigenvalues_at(self.system, state, self.totals), None
        if not self.model.classical:
            roots = count_unstable(self.model, self.values, self.system, state, eigenvalues)
        named = pd.Series(self.without_growing_tallies(state), self.model.states)
        return Equilibrium(kind, named, eigenvalues, self.values.order, roots, note)

    def _with_tallies_settled(self) -> np.ndarray:
        """A tally that stops has still gathered what flowed into it on the way."""
        tallies = np.setdiff1d(np.arange(len(self.free)), self.moving)
        if not len(tallies) or self.model.disease_free or self.system.rates(self.free)[tallies].any():
            return self.free
        start, state = self.system.initial.copy(), self.free.copy()
        start[self.infected] = 0
        reached = Balance(self.system, np.setdiff1d(np.arange(len(start)), self.infected)).settle(start)
        if reached is not None:
            state[tallies] = reached[tallies]
        return state

    def without_growing_tallies(self, state: np.ndarray) -> np.ndarray:
        growing = self.system.rates(state) != 0
        growing[self.moving] = False
        return np.where(growing, np.nan, state)

    def endemic_states(self, starts: int = STARTS) -> list[np.ndarray]:
        """With the most infected first."""
        found: list[np.ndarray] = []
        if self.endemic_note:
            return found
        for guess, per_head in self._guesses(starts):
            self._look_from(guess, per_head, found)
        for state in found[:MAX_NEIGHBOURS]:
            for share in ALONG_THE_RAY:
                guess = self.free + share * (state - self.free)
                self._look_from(np.where(guess > 0, guess, 0.1 * state), True, found)
        for guess in self._sign_changes(found, LEVELS_PER_START * starts):
            self._look_from(guess, True, found)
        return sorted(found, key=lambda state: -state[self.infected].sum())

    def _look_from(self, guess: np.ndarray, per_head: bool, found: list[np.ndarray]) -> None:
        start = self.system.initial.copy()
        start[self.moving] = guess[self.moving]
        state = self.balance.newton(start, self.sizes, self.infected, self.totals_from, per_head)
        if state is not None and not any(self._same(state, other) for other in found):
            found.append(state)

    def _sign_changes(self, found: list[np.ndarray], levels: int) -> list[np.ndarray]:
        """Hold one infected state at each of many levels, let the others settle, and bisect where its rate turns.

        This finds what lies on a steep switch, or in a basin too small for a random start.
        """
        leading = self.leading()
        others = self.holding(leading)

        def reached(start: np.ndarray) -> tuple[np.ndarray, int]:
            """The state, and the sign of the held state's rate; 0 if the others do not settle."""
            state = others.settle(start, leaking=True)
            if state is None:
                return start, 0
            return state, 1 if self.system.rates(state)[leading] > 0 else -1

        scan, state = [], self.free
        for level in self.sizes[leading] * np.geomspace(1e-9, 10, levels):
            start = state.copy()
            start[leading] = level
            state, sign = reached(with_totals(start, self.totals, self.totals_from))
            scan.append((state, sign))
            if not sign:
                break
        for known in found[:MAX_NEIGHBOURS]:
            scan += [reached(self.free + share * (known - self.free)) for share in (0.9999, 1.0001) if known[leading]]
        guesses = []
        for (lower, below), (upper, above) in pairwise(sorted(scan, key=lambda entry: entry[0][leading])):
            if below * above >= 0 or any(lower[leading] < x[leading] < upper[leading] for x in found):
                continue
            for _ in range(20):
                middle, sign = reached((lower + upper) / 2)
                lower, upper = (middle, upper) if sign == below else (lower, middle)
            guesses.append(lower)
            if len(guesses) == MAX_NEIGHBOURS:
                break
        return guesses

    def leading(self) -> int:
        """The infected state that is largest, for its size, as an outbreak starts."""
        jacobian = np.nan_to_num(
            self.system.jacobian(self.free)[np.ix_(self.infected, self.infected)], posinf=0, neginf=0
        )
        growth, modes = np.linalg.eig(jacobian)
        return int(self.infected[np.argmax(np.abs(modes[:, np.argmax(growth.real)]) / self.sizes[self.infected])])

    def holding(self, index: int) -> Balance:
        """The equations of all states but one."""
        return Balance(self.system, self.moving[self.moving != index], self.totals, self.free + 1e-12 * self.sizes)

    def _same(self, state: np.ndarray, other: np.ndarray) -> bool:
        return bool((np.abs(state - other) <= 1e-5 * np.abs(other) + 1e-14 * self.sizes).all())

    def _guesses(self, starts: int) -> Iterator[tuple[np.ndarray, bool]]:
        """Each start, and whether Newton's method is to use the rates per head from it."""
        random, empty = np.random.default_rng(0), self.free == 0
        # Following the flow finds a stable state; Newton's method from random starts finds unstable ones too.
        seeded = np.where(empty, 1e-6 * self.sizes, self.free)
        strains = self._strains()
        alone = [np.where(absent, 0.0, seeded) for absent in strains]
        for start in (self.system.initial, seeded, *alone):
            if (reached := self.balance.settle(start)) is not None:
                yield reached, False
        for number in range(starts):
            # The empty states share a level, or many states would all but rule out a start with few infected.
            level = 10 ** (-6 * (number + random.uniform()) / starts)
            guess = np.where(empty, level * self.sizes, self.free) * 10 ** -random.uniform(size=len(empty))
            yield guess, number % 3 > 0
            if strains:
                yield np.where(strains[number % len(strains)], 0.0, guess), True

    def _strains(self) -> list[np.ndarray]:
        """For each group of infected states that can be present alone, a mask of those that are then absent."""
        leads_to = self.system.jacobian(self.free)[np.ix_(self.infected, self.infected)].T != 0
        reach = (leads_to | np.eye(len(leads_to), dtype=bool)).astype(np.float32)
        while ((wider := np.minimum(reach @ reach, 1)) != reach).any():
            reach = wider
        groups = list({row.tobytes(): row for row in reach if not row.all()}.values())
        masks = np.zeros((min(len(groups), MAX_STRAINS), len(self.free)), dtype=bool)
        for mask, present in zip(masks, groups, strict=False):
            mask[self.infected] = present == 0
        return list(masks)
