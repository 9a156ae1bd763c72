"""The cost of a control on a grid, and its gradient by the adjoint."""

import math
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fracepi.errors import SolverError
from fracepi.kernels import compiled as kernels
from fracepi.lazy import lazy
from fracepi.numerics.adjoint import CONTINUOUS, control_terms, solve_adjoint
from fracepi.numerics.blocks import Blocks
from fracepi.numerics.drivers import final_constants
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.penalty import Penalty, Pressure
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refinement import peaks
from fracepi.numerics.schemes import along, integrate

NUDGE = 3e-3


class Objective:
    """A problem on one grid, under one penalty."""

    def __init__(self, problem: ControlProblem, mesh: Mesh, method: str, penalty: Penalty | None = None) -> None:
        self.problem, self.mesh, self.method = problem, mesh, method
        self.penalty = penalty.on(mesh) if penalty else NO_PENALTY
        self.blocks = Blocks.held(mesh, problem.hold) if problem.hold else None
        if problem.levels:
            self.blocks = Blocks.between_jumps(mesh)
        self.scheme = "trapezoid" if method == CONTINUOUS else method
        nodes = len(mesh) + 1
        # Numpy is slow to broadcast over rows as short as these.
        self.lower, self.upper = problem.lower[None].repeat(nodes, axis=0), problem.upper[None].repeat(nodes, axis=0)
        self.idle_inputs = np.zeros((nodes, len(problem.dynamics.controls)))
        if problem.fixed:
            self.idle_inputs = problem.fixed.inputs(mesh.times)

    @property
    def exact(self) -> bool:
        """The gradient is that of the discrete cost, not a discretised continuous one."""
        return self.method == "trapezoid"

    def at(self, active: np.ndarray) -> "Point":
        """`active` has a row per node and a column per active control."""
        if self.blocks:
            active = self.blocks.levelled(active)
        return Point(self, np.minimum(np.maximum(active, self.lower, order="C"), self.upper))

    def inputs(self, active: np.ndarray) -> np.ndarray:
        """What the compiled equations are given for every control."""
        if active.shape == self.idle_inputs.shape:
            return active
        inputs = self.idle_inputs.copy()
        inputs[:, self.problem.active] = active
        return inputs

    def constant(self, level: np.ndarray | float) -> np.ndarray:
        return np.zeros((len(self.mesh) + 1, len(self.problem.active))) + level


NO_PENALTY = Penalty()
NO_SECANTS = np.empty((0, 2, 0))


class Update(NamedTuple):
    """The step to the control that minimises the Hamiltonian, and two integrals of it."""

    move: np.ndarray
    squared: float
    promised_fall: float


class Point:
    """A control with its states and cost. The adjoint is solved only if it is asked for."""

    def __init__(self, objective: Objective, active: np.ndarray, states: np.ndarray | None = None) -> None:
        problem, mesh = objective.problem, objective.mesh
        self.objective, self.problem, self.mesh, self.active = objective, problem, mesh, active
        self.inputs = objective.inputs(active)
        self.states = integrate(problem.dynamics, mesh, objective.scheme, self.inputs) if states is None else states
        rates, self.terminal = self._costs(self.states)
        (running, self.spent), (magnitude, _), _ = self._integrals(rates).tolist()
        self.magnitude = magnitude + abs(float(self.terminal[0]))
        self.cost = self.merit = running + float(self.terminal[0])
        if not math.isfinite(self.cost):
            where = mesh.times[np.argmin(np.isfinite(rates[:, 0])) if not np.isfinite(running) else -1]
            raise SolverError(
                f"the cost has no finite value at t = {where:.4g}. Check it for a division by zero or a "
                "logarithm of zero, and bound the controls away from such values."
            )
        self.secants = NO_SECANTS
        """The last steps of the sweep that led here, each followed by the change that it made to `move`."""
        self.price = 0.0
        """The budget's multiplier."""
        if problem.limits:
            self.merit += self.pressure.added_cost
        if problem.budget is not None:
            self.price = float(self.pressure.multipliers[-1, -1])

    def under(self, penalty: Penalty) -> "Point":
        """The same control and states under another penalty."""
        objective = copy(self.objective)
        objective.penalty = penalty.on(self.mesh)
        return Point(objective, self.active, self.states)

    @lazy
    def controls(self) -> np.ndarray:
        """Every control at every node, the fixed ones too."""
        fixed = self.problem.fixed
        return fixed.controls(self.mesh.times, self.states, self.inputs) if fixed else self.inputs

    @lazy
    def pressure(self) -> Pressure:
        problem, times = self.problem, self.mesh.times
        table = np.zeros((len(times), len(problem.constraints), 1 + self.states.shape[1] + self.inputs.shape[1]))
        if problem.constraints:
            table = self.along(problem.dynamics.functions.constraints, table[0].size).reshape(table.shape)
        pressure = Pressure(problem, self.mesh, self.objective.penalty, table, self.spent)
        if not np.isfinite(pressure.excess).all():
            node, column = np.argwhere(~np.isfinite(pressure.excess))[0]
            raise SolverError(
                f"the constraint '{problem.limits[column].text}' has no finite value at "
                f"t = {times[node if problem.along_path[column] else -1]:.4g}. Check it for a division by zero."
            )
        return pressure

    @property
    def settled_cost(self) -> float:
        """The cost if the constraints that have a price were met exactly, to first order."""
        return self.cost + float(self.pressure.worth.sum()) if self.problem.limits else self.cost

    def _costs(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The running cost and spending at each node, and the terminal cost followed by its gradient."""
        dynamics, terminal = self.problem.dynamics, np.zeros(1 + states.shape[1])
        if self.problem.has_terminal_cost:
            terminal = self.at_horizon(states, states[-1:])[0]
        return along(dynamics, dynamics.functions.costs, self.mesh, states, self.inputs, 2), terminal

    def along(self, address: int, width: int) -> np.ndarray:
        """One of the model's functions at every node."""
        return along(self.problem.dynamics, address, self.mesh, self.states, self.inputs, width)

    def at_horizon(self, states: np.ndarray, finals: np.ndarray) -> np.ndarray:
        """The terminal cost and its gradient after a run with these `states`, for each row of final states."""
        dynamics, out = self.problem.dynamics, np.zeros((len(finals), 1 + states.shape[1]))
        constants = final_constants(dynamics, self.mesh, states, self.inputs)
        times, inputs = np.full(len(finals), self.mesh.horizon), self.inputs[[-1] * len(finals)]
        kernels.tabulate(dynamics.functions.terminal, times, finals, inputs, constants, out)
        return out

    def _integrals(self, values: np.ndarray) -> np.ndarray:
        """Three rows: the integrals of each column, of its magnitude and of its square."""
        sums = np.empty((3, values.shape[1]))
        kernels.weighted_sums(self.mesh.quadrature, values, sums)
        return sums

    @lazy
    def size(self) -> float:
        """What errors in the cost are measured against.

        That is the cost, unless its terms cancel or it has a minimum of zero, as when a target is tracked
        exactly. Then it is a small share of those terms, or the cost of slightly missing the target.
        """
        shift, rises = NUDGE * peaks(self.states), []
        for states in (self.states + shift, self.states - shift):
            rates, terminal = self._costs(states)
            rises.append(float(self._integrals(rates)[0, 0]) + float(terminal[0]) - self.cost)
        rise = min(rises) if np.isfinite(rises).all() else 0.0
        # Where only the constraints call for any effort, the cost without control is zero.
        least = 1e-6 * self.problem.typical_cost if self.problem.constraints else 0.0
        return max(abs(self.cost), 1e-3 * self.magnitude, rise, least) or 1.0

    @lazy
    def constants(self) -> np.ndarray:
        """The model's constants, with this point's price."""
        if not self.price:
            return self.problem.dynamics.constants
        constants = self.problem.dynamics.constants.copy()
        constants[self.problem.dynamics.price_slot] = self.price
        return constants

    @lazy
    def priced(self) -> Dynamics:
        """The dynamics with those constants."""
        return replace(self.problem.dynamics, constants=self.constants) if self.price else self.problem.dynamics

    @lazy
    def adjoints(self) -> np.ndarray:
        dynamics, size = self.priced, self.states.shape[1]
        at_horizon, seeds = self.terminal[1:], None
        if self.problem.constraints and self.problem.along_path.any():
            seeds = self.pressure.force[:, :size]
        elif self.problem.constraints:
            at_horizon = at_horizon + self.pressure.force[-1, :size] * self.mesh.quadrature[-1]
        return solve_adjoint(dynamics, self.mesh, self.objective.method, self.inputs, self.states, at_horizon, seeds)

    @lazy
    def terms(self) -> np.ndarray:
        """At each node, the Hamiltonian's gradient and then its Hessian in the controls; on a block, their means."""
        size, count = self.states.shape[1], self.inputs.shape[1]
        terms = control_terms(self.priced, self.mesh, self.states, self.inputs, self.adjoints)
        if any(constraint.has_control for constraint in self.problem.constraints):
            pressure, times = self.pressure, self.mesh.quadrature[:, None]
            direct = pressure.gradients[:, :, size:]
            firmness = pressure.firmness()[:, : direct.shape[1]] * pressure.weights / times
            terms[:, :count] += pressure.force[:, size:]
            terms[:, count:] += np.einsum("nk,nki,nkj->nij", firmness, direct, direct).reshape(len(terms), -1)
        return self.objective.blocks.averaged(terms) if self.objective.blocks else terms

    @lazy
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

    @lazy
    def scale(self) -> np.ndarray:
        """A typical size of each control: its range, or if that is wide or infinite, its own size."""
        if max(self.problem.ranges.tolist(), default=0.0) <= 1:
            return self.problem.ranges
        _, _, squared = self._integrals(self.active)
        return np.minimum(self.problem.ranges, np.maximum(np.sqrt(squared / self.mesh.horizon), 1.0))

    @lazy
    def _usual_slope_and_curvature(self) -> tuple[np.ndarray, np.ndarray]:
        """For each control, the mean size of the slope, and the mean of the curvature's positive part."""
        problem, means = self.problem, np.empty((2, self.active.shape[1]))
        finite = kernels.mean_terms(self.terms, problem.active, problem.diagonal, self.mesh.quadrature, means)
        if finite and not problem.singular_bounds:
            return means[0], means[1]
        # Next to a singularity one node would set the mean.
        convex = np.nan_to_num(np.maximum(self.curvature, 0), posinf=0)
        return np.quantile(np.abs(self.slope), 0.1, axis=0), np.quantile(convex, 0.1, axis=0)

    @lazy
    def flat(self) -> np.ndarray:
        """Which controls enter linearly, or concavely."""
        _, curvature = self._usual_slope_and_curvature
        return curvature <= 0

    @property
    def has_flat(self) -> bool:
        return min(self._usual_slope_and_curvature[1].tolist(), default=1.0) <= 0

    @property
    def least_curvature(self) -> np.ndarray:
        """What the sweep assumes for each control where the Hamiltonian has less.

        For a control that enters linearly, it makes a typical slope move the control across its range.
        """
        slope, curvature = self._usual_slope_and_curvature
        if not self.has_flat:
            return 1e-6 * curvature
        natural = slope + 1e-3 * self.size / self.mesh.horizon / self.scale
        return np.where(self.flat, natural / self.scale, 1e-6 * curvature) + 1e-290

    @lazy
    def _update(self) -> Update:
        problem, move, sums = self.problem, np.zeros(self.active.shape), np.empty(2)
        limits = problem.lower, problem.upper, self.least_curvature, self.scale
        kernels.minimise_hamiltonian(self.terms, self.inputs, problem.active, *limits, self.mesh.quadrature, move, sums)
        return Update(move, *sums.tolist())

    @property
    def move(self) -> np.ndarray:
        """From this control to the one that minimises the Hamiltonian, for these states and adjoints."""
        return self._update.move

    @property
    def promised(self) -> float:
        """The first-order fall in the merit along `move`."""
        return self._update.promised_fall

    @lazy
    def residual(self) -> float:
        """The projected gradient: the root mean square of `move` over time, in units of `scale`.

        A control may matter while far below its `scale`, so the fall that `move` promises counts too.
        """
        if not len(self.problem.active):
            return 0.0
        moving = math.sqrt(self._update.squared / self.mesh.horizon)
        falling = abs(self.promised) / 16
        if falling > moving * moving * abs(self.cost):
            moving = max(moving, math.sqrt(falling / self.size))
        return math.inf if math.isnan(moving) else moving
