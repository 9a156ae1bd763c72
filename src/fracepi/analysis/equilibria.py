"""Disease-free and endemic states, and their local stability."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fracepi.analysis.reproduction import disease_free, infected_indices, reproduction_model, without_tallies
from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.steady import conserved_totals, newton, settle
from fracepi.study.model import Model
from fracepi.study.study import Study

STARTS = 24


@dataclass(frozen=True)
class Equilibrium:
    kind: str
    """Either "disease-free" or "endemic"."""
    state: pd.Series
    """NaN for a tally, such as cumulative cases, that has no steady value."""
    eigenvalues: np.ndarray
    """Of the Jacobian, with the largest real part first."""
    order: float

    @property
    def least_angle(self) -> float:
        """The least |arg λ|, leaving out the zeros that conserved totals and continua of states bring."""
        moving = self.eigenvalues[self.eigenvalues != 0]
        return float(np.abs(np.angle(moving)).min()) if len(moving) else math.pi

    @property
    def stable(self) -> bool:
        """The fractional criterion |arg λ| > order π / 2, which at order 1 is a negative real part."""
        return self.least_angle > self.order * math.pi / 2


def equilibria(study: Study, order: float | None = None, *, variant: str | None = None) -> list[Equilibrium]:
    """The disease-free state, then each endemic state that a seeded search from many starts finds."""
    model = reproduction_model(study, variant)
    return find_equilibria(model, {} if order is None else {"order": order})


def find_equilibria(model: Model, changes: Mapping[str, float], starts: int = STARTS) -> list[Equilibrium]:
    values = model.values(changes=changes)
    system = dynamics(model, values)
    free = disease_free(model, values, system)
    states = [("disease-free", free), *(("endemic", x) for x in _endemic_states(model, system, free, starts))]
    return [Equilibrium(kind, _named(model, system, x), _eigenvalues(system, x), system.order) for kind, x in states]


def _named(model: Model, system: Dynamics, state: np.ndarray) -> pd.Series:
    growing = system.rates(state) != 0
    growing[without_tallies(model)] = False
    return pd.Series(np.where(growing, np.nan, state), model.states)


def _eigenvalues(system: Dynamics, state: np.ndarray) -> np.ndarray:
    jacobian = system.jacobian(state)
    if not np.isfinite(jacobian).all():
        name = system.states[int(np.argmin(np.isfinite(jacobian).all(axis=1)))]
        raise SolverError(f"the equation of {name} has no derivative at an equilibrium, so its stability is undefined")
    found = np.linalg.eigvals(jacobian).astype(complex)
    # A repeated real eigenvalue splits into a pair with a tiny imaginary part.
    found.imag[np.abs(found.imag) < 1e-7 * np.abs(found)] = 0
    found[np.abs(found) < 1e-13 * np.abs(found).max()] = 0
    return np.sort(found)[::-1]


def _endemic_states(model: Model, system: Dynamics, free: np.ndarray, starts: int) -> list[np.ndarray]:
    random, infected = np.random.default_rng(0), infected_indices(model)
    population = max(np.abs(free).max(), np.abs(system.initial).max()) or 1.0
    size = np.where(free > 0, free, population)
    moving = without_tallies(model)
    conserved = conserved_totals(system, size, moving, random)
    spans = np.where(free > 0, 2, 6)
    guesses = [size * 10 ** (-spans * random.uniform(size=len(size))) for _ in range(starts)]
    # Following the flow finds a stable state; Newton's method from random starts finds unstable ones too.
    seeded = free + np.where(free > 0, 0, 1e-6 * population)
    reached = (settle(system, start, moving) for start in (system.initial, seeded))
    found: list[np.ndarray] = []
    pending = [*(state for state in reached if state is not None), *guesses]
    for guess in pending:
        start = system.initial.copy()
        start[moving] = guess[moving]
        state = newton(system, start, moving, conserved)
        if state is None or state[infected].max() <= 1e-9 * population:
            continue
        if not any(np.allclose(state, other, 1e-5, 1e-10 * population) for other in found):
            # Between two stable states there is an unstable one, whose basin may be too small for chance.
            if not found:
                pending += [free + share * (state - free) for share in (0.5, 0.2, 0.05, 1e-2, 1e-3)]
            found.append(state)
    return sorted(found, key=lambda state: -state[infected].sum())
