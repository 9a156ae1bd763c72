"""Steady states. They do not depend on the order, so they are found with the integer-order flow."""

import numpy as np

from fracepi.numerics.dynamics import Dynamics

MAX_ITERATIONS = 600
SETTLED = 1e-13


def _size(x: np.ndarray) -> np.ndarray:
    """Each state's size, with a floor so that those tending to zero can settle."""
    return np.abs(x) + 1e-9 * np.abs(x).max() + 1e-290


def _turnover(jacobian: np.ndarray, x: np.ndarray) -> np.ndarray:
    """About the size of the terms in each rate, against which a small net rate counts as zero."""
    return np.abs(jacobian) @ _size(x) + 1e-290


def settle(system: Dynamics, start: np.ndarray, free: np.ndarray) -> np.ndarray | None:
    """The steady state reached from `start` when only the `free` states move; None if there is none.

    Implicit Euler steps of growing length end as Newton's method. Unlike a root finder they keep
    conserved totals, which pick one state out of a continuum.
    """
    x, step, block = start.astype(float), 0.0, np.ix_(free, free)
    identity = np.eye(len(free))
    for _ in range(MAX_ITERATIONS):
        rates, full = system.rates(x)[free], system.jacobian(x)
        if not (np.isfinite(rates).all() and np.isfinite(full[free]).all()):
            return None
        if not rates.any():
            return x
        jacobian = full[block]
        settled = (np.abs(rates) <= SETTLED * _turnover(jacobian, x[free])).all()
        if not jacobian.any():
            return None
        eigenvalues = np.linalg.eigvals(jacobian)
        step = 10 * step or 1 / (np.abs(eigenvalues).max() or np.abs(jacobian).max())
        # Longer steps would converge to an unstable state, which the model never reaches.
        growth = eigenvalues.real.max()
        step = min(step, 0.5 / growth if growth > 0 else np.inf, 1e15 / np.abs(jacobian).max())
        change = _euler_change(identity, jacobian, rates, step)
        while step > 1e-290 and ((x[free] + change < -1e-9 * _size(x)[free]) & (x[free] > 0)).any():
            step /= 4
            change = _euler_change(identity, jacobian, rates, step)
        x[free] += change
        if settled:
            return np.where(np.abs(x) < 1e-18 * np.abs(x).max(), 0.0, x)
    return None


def _euler_change(identity: np.ndarray, jacobian: np.ndarray, rates: np.ndarray, step: float) -> np.ndarray:
    return np.linalg.solve(identity / step - jacobian, rates)


def conserved_totals(system: Dynamics, size: np.ndarray, free: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Rows c for which c . x[free] never changes."""
    samples = [system.rates(size * random.uniform(0.1, 1, len(size)))[free] for _ in range(3 * len(size) + 5)]
    rates = np.nan_to_num(np.array(samples), posinf=0, neginf=0)
    spread = np.abs(rates).max(axis=0)
    spread[spread == 0] = 1
    _, singular, rows = np.linalg.svd(rates / spread, full_matrices=False)
    return rows[singular < 1e-12 * max(singular[0], 1)] / spread


def newton(system: Dynamics, start: np.ndarray, free: np.ndarray, conserved: np.ndarray) -> np.ndarray | None:
    """A non-negative steady state of the `free` states near `start`, stable or not, with the initial totals."""
    state = start.copy()
    for _ in range(80):
        x = state[free]
        jacobian, size = np.vstack([system.jacobian(state)[np.ix_(free, free)], conserved]), _size(x)
        residual = np.append(system.rates(state)[free], conserved @ (x - system.initial[free]))
        if not (np.isfinite(jacobian).all() and np.isfinite(residual).all()):
            return None
        turnover = _turnover(jacobian, x)
        change = size * np.linalg.lstsq(jacobian * size / turnover[:, None], -residual / turnover, 1e-14)[0]
        state[free] = np.maximum(x + change, 0.01 * x)
        if (np.abs(residual) <= SETTLED * turnover).all() and (np.abs(change) <= 1e-7 * size).all():
            state[state < 1e-15 * x.max()] = 0
            # A population that has shrunk to nothing also stops the iteration, where rates that divide by it end.
            return state if np.isfinite(system.rates(state)).all() else None
    return None
