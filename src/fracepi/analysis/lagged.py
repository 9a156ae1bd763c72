"""What delays change about R0 and the equilibria. At a steady state, a lagged variable is the variable itself."""

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.dynamics import Dynamics


def _lag_derivatives(system: Dynamics, state: np.ndarray) -> np.ndarray:
    """For each delay, the derivatives of the rates in the lagged value."""
    shape = len(system.delays), len(state) + 1
    return system.uncontrolled(system.functions.lag_jacobian, state, shape)[:, :-1]


def without_waiting_states(
    system: Dynamics, state: np.ndarray, infected: np.ndarray, new: np.ndarray, jacobian: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """F and the Jacobian among the infected, less the states that are left after a fixed time.

    Such a state's outflow is its earlier inflow, so nothing depends on the state itself, and the chain from
    one generation to the next would break there. Its cases count as new when they leave it.
    """
    onward = (jacobian != np.diag(jacobian.diagonal())).any(axis=0) | new.any(axis=0)
    waiting, moved = new.any(axis=1) & ~onward, np.zeros(new.shape)
    for delay, slopes in zip(system.delays, _lag_derivatives(system, state)[:, infected], strict=True):
        if (slopes[waiting] < 0).any():
            moved[:, infected == delay.variable] += np.maximum(slopes, 0)[:, None]
    kept = np.flatnonzero(~waiting) if moved.any() else np.arange(len(infected))
    elsewhere = system.jacobian(np.where(state == 0, 0.37, 0.81 * state))
    for index in kept[new[kept].any(axis=1) & ~elsewhere[infected[kept]].any(axis=1)]:
        raise SolverError(
            f"all who enter {system.states[infected[index]]} leave it after a fixed time, which a next-generation "
            "matrix cannot show, so R0 is not found. Let them leave at a rate."
        )
    return np.maximum(new, moved)[np.ix_(kept, kept)], jacobian[np.ix_(kept, kept)]


def set_by_history(system: Dynamics, sizes: np.ndarray, totals: np.ndarray) -> list[str]:
    """The states in totals whose rate vanishes only at a steady state, as for R' = g I - g lag(I, tau)."""
    if not system.delays or not len(totals):
        return []
    slopes = _lag_derivatives(system, sizes / 2).T
    seeming = (np.abs(totals @ slopes) > 1e-9 * np.abs(totals) @ np.abs(slopes)).any(axis=1)
    return [system.states[index] for index in np.flatnonzero(totals[seeming].any(axis=0))]
