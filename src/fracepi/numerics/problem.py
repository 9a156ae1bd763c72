"""The control problem that the optimisers are given."""

from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np

from fracepi.lazy import lazy
from fracepi.numerics.dynamics import Dynamics


class Fixed(Protocol):
    """Controls that are not optimised."""

    def inputs(self, times: np.ndarray) -> np.ndarray:
        """What the compiled equations are given, with a row per time and a column for every control."""

    def controls(self, times: np.ndarray, states: np.ndarray, inputs: np.ndarray) -> np.ndarray:
        """The controls' values along a run."""


@dataclass(frozen=True)
class Constraint:
    """An excess that must not be positive, or for an equality, must be zero."""

    text: str
    kind: Literal["path", "terminal", "budget"]
    equality: bool = False
    scale: float = 0.0
    """What the excess is measured against: the bound, or if that is zero or varies, the size of its terms."""
    has_control: bool = False


@dataclass(frozen=True)
class ControlProblem:
    dynamics: Dynamics
    horizon: float
    active: np.ndarray
    """Indices of the controls that may move. The rest are `fixed`, or stay at zero."""
    lower: np.ndarray
    upper: np.ndarray
    has_terminal_cost: bool = False
    """Or a terminal constraint, which acts on the adjoint in the same way."""
    budget: float | None = None
    singular_bounds: bool = False
    """A bound was moved off a value at which the Hamiltonian has no slope."""
    fixed: Fixed | None = None
    constraints: tuple[Constraint, ...] = ()
    """Those of the model's compiled function, in its order, or none."""
    hold: float | None = None
    levels: int = 0
    """If not zero, the grid has a jump every so many steps and the controls are constant between its jumps."""
    typical_cost: float = 1.0
    """The size of the cost at a middling or full effort, for weighing the constraints against it."""

    @lazy
    def ranges(self) -> np.ndarray:
        return self.upper - self.lower

    @lazy
    def bounded(self) -> bool:
        return bool(np.isfinite(self.ranges).all())

    @lazy
    def inside_bounds(self) -> np.ndarray:
        """A level for each control: half-way to a bound, or half a unit from zero when that is nearer."""
        levels = []
        for lower, upper in zip(self.lower.tolist(), self.upper.tolist(), strict=True):
            nearest = min(max(0.0, lower), upper)
            above, below = min(upper - nearest, 1.0), min(nearest - lower, 1.0)
            levels.append(nearest + (above if above >= below else -below) / 2)
        return np.array(levels)

    @lazy
    def full_effort(self) -> np.ndarray:
        """For each control, its bound further from zero, or a level inside if that is infinite."""
        far = np.where(np.abs(self.upper) >= np.abs(self.lower), self.upper, self.lower)
        return np.where(np.isfinite(far), far, self.inside_bounds)

    @lazy
    def diagonal(self) -> np.ndarray:
        """Where `control_terms` puts each active control's own curvature."""
        return len(self.dynamics.controls) * (self.active + 1) + self.active

    @lazy
    def limits(self) -> tuple[Constraint, ...]:
        """The constraints, and then the budget."""
        if self.budget is None:
            return self.constraints
        return (*self.constraints, Constraint(f"budget of {self.budget:g}", "budget", scale=self.budget))

    @lazy
    def along_path(self) -> np.ndarray:
        """Which of `limits` hold at all times."""
        return np.array([limit.kind == "path" for limit in self.limits], dtype=bool)

    @lazy
    def equalities(self) -> np.ndarray:
        return np.array([limit.equality for limit in self.limits], dtype=bool)

    def restricted(self, columns: list[int]) -> "ControlProblem":
        """With only these of the active controls."""
        return replace(self, active=self.active[columns], lower=self.lower[columns], upper=self.upper[columns])
