"""The augmented Lagrangian of all constraints: along the path, at the horizon, and the budget.

Each constraint is a column of excesses g with a row per node. One that holds only once has the same value
all the way down. The cost gains the mean over time of

    (m² - price²) / (2 stiffness),   m = max(0, price + stiffness * g),

so that the mean of the multiplier m is the fall in the cost for each unit by which the constraint is eased.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fracepi.numerics.blocks import resampled
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.problem import ControlProblem


@dataclass(frozen=True)
class Penalty:
    price: float | np.ndarray = 0.0
    """The multipliers so far: one number, or a row per node of `mesh` and a column per constraint."""
    stiffness: float | np.ndarray = 0.0
    """One number, or one per constraint. Zero switches the constraints off."""
    barrier: float = 0.0
    """Rounds the corner of the max: m times the constraint's slack equals this, in place of zero."""
    mesh: Mesh | None = None

    @cached_property
    def enforced(self) -> bool:
        return bool(np.any(self.stiffness))

    def on(self, mesh: Mesh) -> "Penalty":
        if self.mesh is None or self.mesh is mesh or not isinstance(self.price, np.ndarray):
            return self
        return replace(self, price=resampled(self.price, self.mesh, mesh), mesh=mesh)


class Pressure:
    """What a penalty makes of one run's excesses."""

    def __init__(self, problem: ControlProblem, mesh: Mesh, penalty: Penalty, table: np.ndarray, spent: float) -> None:
        """`table` has, by node and compiled constraint, the excess and its gradient in the states and controls."""
        self.problem, self.mesh, self.penalty = problem, mesh, penalty
        self.excess = np.empty((len(mesh.times), len(problem.limits)))
        self.weights: np.ndarray = np.zeros(table.shape[:2])
        """Of each node in each compiled constraint's mean."""
        for column, limit in enumerate(problem.limits):
            if limit.kind == "path":
                self.excess[:, column], self.weights[:, column] = table[:, column, 0], mesh.quadrature / mesh.horizon
            elif limit.kind == "terminal":
                self.excess[:, column], self.weights[-1, column] = table[-1, column, 0], 1.0
            else:
                self.excess[:, column] = spent - limit.scale
        self._table = table
        self.multipliers: np.ndarray = np.zeros_like(self.excess)
        self.added_cost = 0.0
        if penalty.enforced:
            self.multipliers = self._multipliers()
            added = (self.multipliers - penalty.price) * (self.multipliers + penalty.price) / (2 * penalty.stiffness)
            if penalty.barrier:
                added += np.where(problem.equalities, 0.0, penalty.barrier * np.log(self.multipliers / penalty.barrier))
            self.added_cost = float(self.mean(added).sum())

    def _multipliers(self) -> np.ndarray:
        penalty = self.penalty
        pushed = penalty.price + penalty.stiffness * self.excess
        kept = np.maximum(pushed, 0.0)
        if penalty.barrier:
            rounding = penalty.stiffness * penalty.barrier
            kept += 2 * rounding / (np.sqrt(pushed * pushed + 4 * rounding) + np.abs(pushed))
        return np.where(self.problem.equalities, pushed, kept)

    def mean(self, values: np.ndarray) -> np.ndarray:
        return self.mesh.quadrature @ values / self.mesh.horizon

    @cached_property
    def gradients(self) -> np.ndarray:
        """By node, compiled constraint, and state or control."""
        gradients = self._table[:, :, 1:]
        return np.where(np.isfinite(gradients), gradients, 0.0)

    @cached_property
    def prices(self) -> np.ndarray:
        return self.mean(self.multipliers)

    @cached_property
    def pulls(self) -> np.ndarray:
        """The merit's derivative in each compiled constraint at each node."""
        return self.weights * self.multipliers[:, : self.weights.shape[1]]

    @cached_property
    def force(self) -> np.ndarray:
        """The gradient of what the compiled constraints add, per unit of time, in the states and then the controls."""
        return np.einsum("nk,nkj->nj", self.pulls / self.mesh.quadrature[:, None], self.gradients)

    def firmness(self, duals: np.ndarray | None = None) -> np.ndarray:
        """How fast each multiplier rises with its excess. `duals` stand in for them in a primal-dual step."""
        penalty, multipliers = self.penalty, self.multipliers
        if not penalty.barrier:
            return np.where(multipliers != 0, penalty.stiffness, 0.0)
        product = multipliers * (multipliers if duals is None else duals)
        rounded = penalty.stiffness * product / (product + penalty.stiffness * penalty.barrier)
        return np.where(self.problem.equalities, penalty.stiffness, rounded)

    @cached_property
    def scales(self) -> np.ndarray:
        """A budget of zero is measured against the cost."""
        return np.array([limit.scale or self.problem.typical_cost for limit in self.problem.limits])

    @cached_property
    def breach(self) -> np.ndarray:
        """By how much each constraint is broken at each node, relative to its scale."""
        return np.where(self.problem.equalities, np.abs(self.excess), np.maximum(self.excess, 0.0)) / self.scales

    @cached_property
    def miss(self) -> np.ndarray:
        """For each constraint, its largest breach, or its largest slack where it still has a price."""
        if not self.penalty.enforced:
            return self.breach.max(axis=0)
        return np.abs(self.multipliers - self.penalty.price).max(axis=0) / self.penalty.stiffness / self.scales

    @cached_property
    def worth(self) -> np.ndarray:
        """For each constraint, what the cost would gain if the excess were brought to zero, to first order."""
        return self.mean(self.multipliers * self.excess)
