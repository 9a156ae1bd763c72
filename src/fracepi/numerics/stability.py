"""The local stability of a steady state, for any operators and delays.

A disturbance grows if det(G(s) - J(s)) has a root with Re s > 0. G is diagonal, with s^k / (a s^k + b) for a state
whose operator has order k, local term a and gain b, and J(s) is the Jacobian with exp(-s τ) on its lagged terms.
"""

import math
from collections.abc import Callable

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.dynamics import Dynamics

NEGLIGIBLE = 1e-12
"""A rate below this share of the fastest is a zero that a conserved total or a tally brings."""
MAX_TURNS = 500
"""Of exp(-s τ) up the imaginary axis. A delayed term that is still strong after so many gives as many roots."""


def unstable_roots(system: Dynamics, state: np.ndarray, eigenvalues: np.ndarray | None = None) -> int:
    """How many roots of the characteristic equation have a positive real part. Roots at zero do not count.

    With one operator and no delay, each eigenvalue λ gives the root s^k = b λ / (1 - a λ), as in Matignon's
    criterion for the Caputo derivative. Otherwise the roots are counted by the argument principle.

    Args:
        system: The equations. A fractal factor is taken as 1.
        state: A steady state.
        eigenvalues: Those of the Jacobian, if they are known.

    Returns:
        The count; where a local term and a delay give infinitely many roots, a large number.

    Raises:
        SolverError: The equations have no derivative at `state`.
    """
    jacobian = system.jacobian(state)
    if not np.isfinite(jacobian).all():
        name = system.states[int(np.argmin(np.isfinite(jacobian).all(axis=1)))]
        raise SolverError(f"the equation of {name} has no derivative at an equilibrium, so its stability is undefined")
    if system.delays or not system.one_operator:
        return _Characteristic(system, state, jacobian).count()
    rates = np.linalg.eigvals(jacobian) if eigenvalues is None else eigenvalues
    rates = rates[np.abs(rates) > NEGLIGIBLE * np.abs(rates).max()].astype(complex)
    order, local, _ = system.operators[0]
    return int((np.abs(np.angle(rates * np.conj(1 - local * rates))) <= order * math.pi / 2).sum())


class _Characteristic:
    """Points are given as log s, since low orders spread the roots over hundreds of decades."""

    def __init__(self, system: Dynamics, state: np.ndarray, jacobian: np.ndarray) -> None:
        size = len(state)
        self.orders, self.local, self.gain = np.array(system.operators).T
        columns = system.uncontrolled(system.functions.lag_jacobian, state, (len(system.delays), size + 1))
        acting = [index for index, delay in enumerate(system.delays) if delay.variable < size and delay.lag > 0]
        self.lags = np.array([system.delays[index].lag for index in acting])
        # The lagged terms are columns @ diag(exp(-s lags)) @ picks.
        self.columns = columns[acting, :size].T
        self.picks = np.eye(size)[[system.delays[index].variable for index in acting]]
        self.present = jacobian - self.columns @ self.picks
        magnitudes = np.abs(self.present) + np.abs(self.columns) @ self.picks
        self.fastest = float(np.abs(np.linalg.eigvals(magnitudes)).max())

    def count(self) -> int:
        """Follow the determinant's argument round the upper half of a ring, which the lower half mirrors."""
        if not self.fastest:
            return 0
        scales = np.log(self.gain * self.fastest)
        inner = ((scales + math.log(NEGLIGIBLE)) / self.orders).max()
        outer = ((scales + math.log(1e8)) / self.orders).max()
        inner = min(inner, outer - 1, math.log(1e-6 / self.lags.max()) if len(self.lags) else inner)
        heights = np.linspace(inner, outer, 20 + int(25 * self.orders.max() * (outer - inner)))
        up, arc = 0.5j * math.pi, 0.5j * np.linspace(0, math.pi, 8 + 4 * len(self.orders))
        if not len(self.lags):
            return round(
                -_turning(self._undelayed, np.hstack([inner + arc, heights + up, outer + arc[::-1]])) / math.pi
            )

        # Above `quiet` the delayed terms are too weak to carry the determinant round the origin.
        strength = np.abs(np.linalg.eigvals(np.abs(self._loop(heights + up)))).max(axis=1)
        quiet = heights[min(np.flatnonzero(strength > 0.98).max(initial=0) + 1, len(heights) - 1)]
        quiet = min(quiet, math.log(2 * math.pi * MAX_TURNS / self.lags.max()))
        spacing = 0.3 / self.lags.sum()
        low = np.union1d(heights[heights < quiet], np.log(np.arange(spacing, math.exp(quiet), spacing)))
        turned = _turning(self._delayed, np.hstack([inner + arc, low + up, quiet + up]))
        high = np.append(quiet, heights[heights > quiet])
        turned += _turning(self._undelayed, np.hstack([high + up, outer + arc[::-1]]))
        loop = self._loop(np.array([quiet + up]))[0] * np.exp(-1j * math.exp(quiet) * self.lags)
        turned -= np.angle(1 - np.linalg.eigvals(loop)).sum()
        return round(-turned / math.pi)

    def _undelayed(self, logs: np.ndarray) -> np.ndarray:
        """G(s) less the terms without delay, with a matrix for each point."""
        powers = np.exp(np.multiply.outer(logs, self.orders))
        return (powers / (self.local * powers + self.gain))[:, :, None] * np.eye(len(self.orders)) - self.present

    def _delayed(self, logs: np.ndarray) -> np.ndarray:
        phases = np.exp(-np.multiply.outer(np.exp(logs), self.lags))
        return self._undelayed(logs) - (self.columns * phases[:, None, :]) @ self.picks

    def _loop(self, logs: np.ndarray) -> np.ndarray:
        """How much of each lagged value comes back to each lagged variable."""
        return self.picks @ np.linalg.solve(self._undelayed(logs), self.columns[None])


def _turning(matrices: Callable[[np.ndarray], np.ndarray], path: np.ndarray) -> float:
    """The change in the determinant's argument along a path, whose steps are halved where it turns quickly."""

    def directions(points: np.ndarray) -> np.ndarray:
        return np.concatenate([np.linalg.slogdet(matrices(points[k : k + 200]))[0] for k in range(0, len(points), 200)])

    found = directions(path)
    for _ in range(45):
        turns = np.angle(found[1:] * found[:-1].conj())
        quick = np.flatnonzero(np.abs(turns) > 0.7)
        if not len(quick):
            break
        middles = (path[quick] + path[quick + 1]) / 2
        path, found = np.insert(path, quick + 1, middles), np.insert(found, quick + 1, directions(middles))
    return float(turns.sum())
