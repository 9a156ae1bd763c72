"""The cost of a control on a grid, and its gradient by the adjoint."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fracepi.errors import SolverError
from fracepi.kernels import compiled as kernels
from fracepi.numerics.adjoint import CONTINUOUS, solve_adjoint
from fracepi.numerics.dynamics import call
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refinement import peaks
from fracepi.numerics.schemes import integrate, tabulate

NUDGE = 3e-3


@dataclass(frozen=True)
class Penalty:
    """The augmented Lagrangian of the budget: (max(0, price + stiffness * excess)² - price²) / (2 stiffness)."""

    price: float = 0.0
    stiffness: float = 0.0


class Objective:
    def __init__(self, problem: ControlProblem, mesh: Mesh, method: str, penalty: Penalty | None = None) -> None:
        self.problem, self.mesh, self.method, self.penalty = problem, mesh, method, penalty or Penalty()
        # Numpy is slow to broadcast over rows as short as these.
        self._lower, self._upper = (np.tile(bound, (len(mesh) + 1, 1)) for bound in (problem.lower, problem.upper))
        self.scheme = "trapezoid" if method == CONTINUOUS else method
        self.idle_inputs = np.zeros((len(mesh) + 1, len(problem.dynamics.controls)))
        if problem.fixed:
            self.idle_inputs = problem.fixed.inputs(mesh.times)

    @property
    def exact(self) -> bool:
        """The gradient is that of the discrete cost, not a discretised continuous one."""
        return self.method == "trapezoid"

    def at(self, active: np.ndarray) -> "Point":
        """`active` has a row per node and a column per active control."""
        return Point(self, np.minimum(np.maximum(active, self._lower, order="C"), self._upper))

    def constant(self, level: np.ndarray | float) -> np.ndarray:
        return np.zeros((len(self.mesh) + 1, len(self.problem.active))) + level


class Point:
    """A control with its states and cost. The adjoint is solved only if it is asked for."""

    def __init__(self, objective: Objective, active: np.ndarray) -> None:
        problem, mesh = objective.problem, objective.mesh
        dynamics = problem.dynamics
        self.objective, self.problem, self.mesh, self.active = objective, problem, mesh, active
        self.inputs = objective.idle_inputs.copy()
        """What the compiled equations are given for every control."""
        self.inputs[:, problem.active] = active
        self.states = integrate(dynamics, mesh, objective.scheme, self.inputs)
        rates, self.terminal = self._costs(self.states)
        (running, self.spent), (magnitude, _), _ = self._sums(rates).tolist()
        self.magnitude = magnitude + abs(float(self.terminal[0]))
        self.cost = self.merit = running + float(self.terminal[0])
        if not math.isfinite(self.cost):
            where = mesh.times[np.argmin(np.isfinite(rates[:, 0])) if not np.isfinite(running) else -1]
            raise SolverError(
                f"the cost has no finite value at t = {where:.4g}. Check it for a division by zero or a "
                "logarithm of zero, and bound the controls away from such values."
            )
        self.secants: list[np.ndarray] = []
        """The last steps of the sweep that led here, each with the change that it made to `move`."""
        self.price = 0.0
        penalty = objective.penalty
        if penalty.stiffness and problem.budget is not None:
            self.price = max(0.0, penalty.price + penalty.stiffness * (self.spent - problem.budget))
            self.merit += (self.price - penalty.price) * (self.price + penalty.price) / (2 * penalty.stiffness)

    @cached_property
    def controls(self) -> np.ndarray:
        """Every control at every node, the fixed ones too."""
        fixed = self.problem.fixed
        return fixed.controls(self.mesh.times, self.states, self.inputs) if fixed else self.inputs

    def _costs(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The running cost and spending at each node, and the terminal cost followed by its gradient."""
        dynamics, terminal = self.problem.dynamics, np.zeros(1 + states.shape[1])
        if self.problem.has_terminal_cost:
            call(
                dynamics.functions.terminal,
                self.mesh.horizon,
                states[-1],
                self.inputs[-1],
                dynamics.constants,
                terminal,
            )
        return tabulate(dynamics.functions.costs, self.mesh.times, states, self.inputs, dynamics.constants, 2), terminal

    def _sums(self, values: np.ndarray) -> np.ndarray:
        """The integrals of each column, of its magnitude and of its square."""
        sums = np.empty((3, values.shape[1]))
        kernels.weighted_sums(self.mesh.quadrature, values, sums)
        return sums

    @cached_property
    def size(self) -> float:
        """What errors in the cost are measured against.

        That is the cost, unless its terms cancel or it has a minimum of zero, as when a target is tracked
        exactly. Then it is a small share of those terms, or the cost of slightly missing the target.
        """
        shift, rises = NUDGE * peaks(self.states), []
        for states in (self.states + shift, self.states - shift):
            rates, terminal = self._costs(states)
            rises.append(float(self._sums(rates)[0, 0]) + float(terminal[0]) - self.cost)
        rise = min(rises) if np.isfinite(rises).all() else 0.0
        return max(abs(self.cost), 1e-3 * self.magnitude, rise) or 1.0

    @cached_property
    def constants(self) -> np.ndarray:
        """The model's constants, with this point's price."""
        constants = self.problem.dynamics.constants.copy()
        constants[self.problem.dynamics.price_slot] = self.price
        return constants

    @property
    def _joined(self) -> np.ndarray:
        return np.concatenate([self.states, self.inputs], axis=1)

    @cached_property
    def adjoints(self) -> np.ndarray:
        dynamics = replace(self.problem.dynamics, constants=self.constants)
        return solve_adjoint(dynamics, self.mesh, self.objective.method, self.inputs, self.states, self.terminal[1:])

    @cached_property
    def terms(self) -> np.ndarray:
        """At each node, the Hamiltonian's gradient and then its Hessian in all the controls."""
        count = self.inputs.shape[1]
        address = self.problem.dynamics.functions.control_terms
        return tabulate(address, self.mesh.times, self.adjoints, self._joined, self.constants, count * (count + 1))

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
        return self.terms[:, self.problem.diagonal]

    @cached_property
    def scale(self) -> np.ndarray:
        """A typical size of each control: its range, or if that is wide or infinite, its own size."""
        if all(width <= 1 for width in self.problem.ranges.tolist()):
            return self.problem.ranges
        size = np.sqrt(self._sums(self.active)[2] / self.mesh.horizon)
        return np.minimum(self.problem.ranges, np.maximum(size, 1.0))

    @cached_property
    def _typical(self) -> tuple[np.ndarray, np.ndarray]:
        """For each control, the mean size of the slope, and the mean of the curvature's positive part."""
        signed, size, _ = self._sums(self.terms) / self.mesh.horizon
        if not self.problem.singular_bounds and np.isfinite(size).all():
            return size[self.problem.active], (signed + size)[self.problem.diagonal] / 2
        # Next to a singularity one node would set the mean.
        convex = np.nan_to_num(np.maximum(self.curvature, 0), posinf=0)
        return np.quantile(np.abs(self.slope), 0.1, axis=0), np.quantile(convex, 0.1, axis=0)

    @property
    def flat(self) -> np.ndarray:
        """Which controls enter linearly, or concavely."""
        return self._typical[1] <= 0

    @cached_property
    def floor(self) -> np.ndarray:
        """The least curvature to assume for each control.

        For a control that enters linearly, it makes a typical slope move the control across its range.
        """
        slope, convex = self._typical
        if not self.flat.any():
            return 1e-6 * convex
        natural = slope + 1e-3 * self.size / self.mesh.horizon / self.scale
        return np.where(self.flat, natural / self.scale, 1e-6 * convex) + 1e-290

    @cached_property
    def _update(self) -> tuple[np.ndarray, np.ndarray]:
        problem, moves, sums = self.problem, np.zeros(self.active.shape), np.zeros((2, self.active.shape[1]))
        limits = problem.lower, problem.upper, self.floor
        kernels.minimise_hamiltonian(
            self.terms, self.inputs, problem.active, *limits, self.mesh.quadrature, moves, sums
        )
        return moves, sums

    @property
    def move(self) -> np.ndarray:
        """From this control to the one that minimises the Hamiltonian, for these states and adjoints."""
        return self._update[0]

    @cached_property
    def promised(self) -> float:
        """The first-order fall in the merit along `move`."""
        return float(self._update[1][1].sum())

    @cached_property
    def residual(self) -> float:
        """The projected gradient: the root mean square of `move` over time, in units of `scale`.

        A control may matter while far below its `scale`, so the fall that `move` promises counts too.
        """
        moving = math.sqrt((self._update[1][0] / self.scale**2).sum() / self.mesh.horizon)
        falling = abs(self.promised) / 16
        if falling > moving * moving * abs(self.cost):
            moving = max(moving, math.sqrt(falling / self.size))
        return math.inf if math.isnan(moving) else moving
