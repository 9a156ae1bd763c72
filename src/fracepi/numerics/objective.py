"""The cost of a control on a grid, and its gradient by the adjoint."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fracepi.errors import SolverError
from fracepi.kernels import compiled as kernels
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.problem import ControlProblem, call
from fracepi.numerics.schemes import EXPLICIT, history, integrate


@dataclass(frozen=True)
class Penalty:
    """The augmented Lagrangian of the budget: (max(0, price + stiffness * excess)² - price²) / (2 stiffness)."""

    price: float = 0.0
    stiffness: float = 0.0


class Objective:
    def __init__(self, problem: ControlProblem, mesh: Mesh, method: str, penalty: Penalty | None = None) -> None:
        self.problem, self.mesh, self.method, self.penalty = problem, mesh, method, penalty or Penalty()
        self.evaluations = 0

    @property
    def exact(self) -> bool:
        """The gradient is that of the discrete cost, not a discretised continuous one."""
        return self.method == "trapezoid"

    def at(self, active: np.ndarray) -> "Point":
        """`active` has a row per node and a column per active control."""
        self.evaluations += 1
        return Point(self, np.ascontiguousarray(np.clip(active, self.problem.lower, self.problem.upper)))

    def constant(self, level: np.ndarray | float) -> np.ndarray:
        return np.zeros((len(self.mesh) + 1, len(self.problem.active))) + level


class Point:
    """A control with its states and cost. The adjoint is solved only if it is asked for."""

    def __init__(self, objective: Objective, active: np.ndarray) -> None:
        problem, mesh = objective.problem, objective.mesh
        dynamics = problem.dynamics
        self.objective, self.problem, self.mesh, self.active = objective, problem, mesh, active
        self.controls = np.zeros((len(active), len(dynamics.controls)))
        self.controls[:, problem.active] = active
        self.states = integrate(dynamics, mesh, objective.method, self.controls)
        rates = self._tabulate(dynamics.functions.costs, self.states, self.controls, 2, dynamics.constants)
        self.terminal = np.zeros(1 + self.states.shape[1])
        call(
            dynamics.functions.terminal,
            mesh.horizon,
            self.states[-1],
            active,
            dynamics.constants,
            self.terminal,
        )
        with np.errstate(all="ignore"):
            running, self.spent = (float(total) for total in mesh.quadrature @ rates)
            self.magnitude = float(mesh.quadrature @ np.abs(rates[:, 0]) + abs(self.terminal[0]))
        self.cost = self.merit = running + float(self.terminal[0])
        if not np.isfinite(self.cost):
            where = mesh.times[np.argmin(np.isfinite(rates[:, 0])) if not np.isfinite(running) else -1]
            raise SolverError(
                f"the cost has no finite value at t = {where:.4g}. Check it for a division by zero or a "
                "logarithm of zero, and bound the controls away from such values."
            )
        self.price = 0.0
        penalty = objective.penalty
        if penalty.stiffness and problem.budget is not None:
            self.price = max(0.0, penalty.price + penalty.stiffness * (self.spent - problem.budget))
            self.merit += (self.price - penalty.price) * (self.price + penalty.price) / (2 * penalty.stiffness)

    def _tabulate(
        self, address: int, first: np.ndarray, second: np.ndarray, width: int, constants: np.ndarray
    ) -> np.ndarray:
        out = np.zeros((len(first), width))
        kernels.tabulate(address, self.mesh.times, first, second, constants, out)
        return out

    @cached_property
    def _constants(self) -> np.ndarray:
        constants = self.problem.dynamics.constants.copy()
        constants[self.problem.dynamics.price_slot] = self.price
        return constants

    @cached_property
    def _joined(self) -> np.ndarray:
        return np.hstack([self.states, self.controls])

    @cached_property
    def adjoints(self) -> np.ndarray:
        dynamics = replace(self.problem.dynamics, constants=self._constants)
        functions, mesh = dynamics.functions, self.mesh
        shared = dynamics.constants, dynamics.order, *history(dynamics.order, mesh)
        adjoints = np.empty_like(self.states)
        if self.objective.exact:
            weights = mesh.quadrature[:, None]
            seeds = self._tabulate(
                functions.cost_gradient, self.states, self.controls, adjoints.shape[1], dynamics.constants
            )
            seeds *= weights
            seeds[-1] += self.terminal[1:]
            kernels.trapezoid_transpose(
                functions.jacobian,
                *shared,
                mesh.times,
                mesh.steps,
                self.controls,
                self.states,
                seeds,
                adjoints,
            )
            adjoints /= weights
            return adjoints
        # In reversed time the right-sided adjoint equation is a left-sided one with +dH/dx on the right.
        adjoints[0] = self.terminal[1:]
        backward = (np.ascontiguousarray(part[::-1]) for part in (mesh.times, mesh.steps, self._joined))
        scheme = EXPLICIT[self.objective.method]
        done = kernels.explicit(scheme, functions.cost_gradient, functions.jacobian, *shared, *backward, adjoints)
        if done < len(mesh):
            raise SolverError(
                f"the adjoint blows up near t = {mesh.times[len(mesh) - done]:.4g} with the "
                f"{self.objective.method} scheme. Take more steps, or method 'trapezoid'."
            )
        return np.ascontiguousarray(adjoints[::-1])

    @cached_property
    def terms(self) -> np.ndarray:
        """At each node, the Hamiltonian's gradient and then its Hessian in all the controls."""
        count = self.controls.shape[1]
        address = self.problem.dynamics.functions.control_terms
        return self._tabulate(address, self.adjoints, self._joined, count * (count + 1), self._constants)

    @cached_property
    def slope(self) -> np.ndarray:
        """dH/du. Times the quadrature weights, it is the gradient of the merit."""
        slope = self.terms[:, self.problem.active]
        if not np.isfinite(slope).all():
            where = self.mesh.times[np.argmin(np.isfinite(slope).all(axis=1))]
            raise SolverError(
                f"the Hamiltonian has no finite derivative in a control at t = {where:.4g}. "
                "Bound the controls away from values at which a root or logarithm is singular."
            )
        return slope

    @property
    def curvature(self) -> np.ndarray:
        """The Hessian's diagonal."""
        return self.terms[:, self.controls.shape[1] * (self.problem.active + 1) + self.problem.active]

    @cached_property
    def scale(self) -> np.ndarray:
        """A typical size of each control: its range, or if that is wide or infinite, its own size."""
        size = np.sqrt(self.mesh.quadrature @ self.active**2 / self.mesh.horizon)
        return np.minimum(self.problem.upper - self.problem.lower, np.maximum(size, 1.0))

    @cached_property
    def floor(self) -> np.ndarray:
        """The least curvature to assume for each control.

        For a control that enters linearly, it makes a typical slope move the control across its range.
        """
        weights = self.mesh.quadrature / self.mesh.horizon
        natural = weights @ np.abs(self.slope) + 1e-3 * self.magnitude / self.mesh.horizon / self.scale
        convex = weights @ np.nan_to_num(np.maximum(self.curvature, 0), posinf=0)
        return np.where(convex > 0, 1e-6 * convex, natural / self.scale) + 1e-290

    @cached_property
    def move(self) -> np.ndarray:
        """From this control to the one that minimises the Hamiltonian, for these states and adjoints."""
        problem, moves = self.problem, np.zeros_like(self.active)
        kernels.minimise_hamiltonian(
            self.terms, self.controls, problem.active, problem.lower, problem.upper, self.floor, moves
        )
        return moves

    @cached_property
    def residual(self) -> float:
        """The projected gradient: the root mean square of `move` over time, in units of `scale`."""
        squares = self.mesh.quadrature @ self.move**2 / self.scale**2
        return float(np.sqrt(squares.sum() / self.mesh.horizon))

    @cached_property
    def promised(self) -> float:
        """The first-order fall in the merit along `move`."""
        return -float((self.mesh.quadrature @ (self.slope * self.move)).sum())
