"""The Newton system of a control problem at order 1, which is banded because the model has no memory."""

import numpy as np

from fracepi.numerics.objective import Point
from fracepi.numerics.refinement import peaks
from fracepi.numerics.schemes import tabulate

DIFFERENCE = 1e-7
MAX_ENTRIES = 10_000_000


def is_banded(point: Point) -> bool:
    block = 2 * point.states.shape[1] + point.active.shape[1]
    return point.problem.dynamics.order == 1 and 3 * block**2 * len(point.mesh) <= MAX_ENTRIES


class NewtonSystem:
    """At each node the unknowns are the multipliers of the step that ends there, the states and the controls.

    All are scaled to size 1. Second derivatives are differences of the exact first ones.
    """

    def __init__(self, point: Point) -> None:
        self.point, size = point, point.states.shape[1]
        self.units = np.append(peaks(point.states), point.scale)
        self.weights = point.mesh.quadrature[:, None] / point.size
        derivatives = self._derivatives()
        rates, spending, hessian = derivatives[:, :size], derivatives[:, size], derivatives[:, size + 1 :]
        self.spending = spending * self.weights
        hessian = (hessian + hessian.transpose(0, 2, 1)) / 2 * self.weights[:, :, None]
        hessian[-1, :size, :size] += self._terminal_hessian() / point.size

        self.block = block = size + len(self.units)
        self.band = np.zeros((2 * block - 1, len(hessian), block))
        identity, half = np.eye(size, len(self.units)), point.mesh.steps[:, None, None] / 2
        ending = identity - np.concatenate([0 * rates[:1], half * rates[1:]])
        starting = -identity - half * rates[:-1]
        # LAPACK's band storage keeps entry (i, j) at [width + i - j, j].
        width, rows, columns = block - 1, np.arange(size)[:, None], size + np.arange(len(self.units))
        self.band[width + columns[:, None] - columns, :, columns] = hessian.transpose(1, 2, 0)
        self.band[width + rows - columns, :, columns] = ending.transpose(1, 2, 0)
        self.band[width + columns - rows, :, rows] = ending.transpose(1, 2, 0)
        self.band[width + block + rows - columns, :-1, columns] = starting.transpose(1, 2, 0)
        self.band[width + columns - block - rows, 1:, rows] = starting.transpose(1, 2, 0)

    def step(self, slope: np.ndarray, extra_curvature: np.ndarray) -> np.ndarray:
        """The Newton step in the controls for this dH/du, with more curvature at each node."""
        from scipy.linalg import solve_banded

        point, size, width = self.point, self.point.states.shape[1], self.block - 1
        band, sides = self.band.copy(), np.zeros((len(slope), self.block, 2))
        band[width, :, 2 * size :] += extra_curvature * point.scale**2 * self.weights
        sides[:, 2 * size :, 0], sides[:, size:, 1] = -slope * point.scale * self.weights, self.spending
        sides = sides.reshape(-1, 2)
        step, response = solve_banded((width, width), band.reshape(len(band), -1), sides, check_finite=False).T
        # The budget's penalty couples all nodes, but has rank one.
        stiffness = point.objective.penalty.stiffness * point.size if point.price else 0.0
        step = step - response * stiffness * (sides[:, 1] @ step) / (1 + stiffness * (sides[:, 1] @ response))
        return step.reshape(len(slope), -1)[:, 2 * size :] * point.scale

    def _derivatives(self) -> np.ndarray:
        """Of `_values`, with an axis each for the node, the value and the variable."""
        point, size = self.point, self.point.states.shape[1]
        joined = np.hstack([point.states, point.inputs])
        base, columns = self._values(joined), []
        for unit, index in zip(self.units, [*range(size), *(size + point.problem.active)], strict=True):
            moved = joined.copy()
            moved[:, index] += DIFFERENCE * (np.abs(joined[:, index]) + 1e-2 * unit)
            columns.append((self._values(moved) - base) * unit / (moved - joined)[:, [index]])
        return np.nan_to_num(np.stack(columns, axis=2), posinf=0, neginf=0)

    def _values(self, joined: np.ndarray) -> np.ndarray:
        """The rates, the spending, and the Hamiltonian's gradient in states and controls."""
        point, size, count = self.point, self.point.states.shape[1], self.point.inputs.shape[1]
        functions, times = point.problem.dynamics.functions, point.mesh.times
        where = times, joined[:, :size].copy(), joined[:, size:].copy(), point.constants
        jacobian = tabulate(functions.jacobian, *where, size * size).reshape(-1, size, size)
        in_states = tabulate(functions.cost_gradient, *where, size) + np.einsum("ni,nij->nj", point.adjoints, jacobian)
        terms = tabulate(functions.control_terms, times, point.adjoints, joined, point.constants, count * (count + 1))
        gradient = np.hstack([in_states, terms[:, point.problem.active]]) * self.units
        rates = tabulate(functions.rates, *where, size) / self.units[:size]
        return np.hstack([rates, tabulate(functions.costs, *where, 2)[:, 1:], gradient])

    def _terminal_hessian(self) -> np.ndarray:
        point, size = self.point, self.point.states.shape[1]
        units, address = self.units[:size], point.problem.dynamics.functions.terminal
        moved = point.states[-1] + DIFFERENCE * np.diag(units)
        where = np.full(size, point.mesh.horizon), moved, np.tile(point.inputs[-1], (size, 1))
        gradients = tabulate(address, *where, point.constants, size + 1)[:, 1:]
        return np.nan_to_num((gradients - point.terminal[1:]) * units / DIFFERENCE, posinf=0, neginf=0)
