"""The control problem that the optimisers are given."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from fracepi.numerics.dynamics import Dynamics


class Fixed(Protocol):
    """Controls that are not optimised."""

    def inputs(self, times: np.ndarray) -> np.ndarray:
        """What the compiled equations are given, with a row per time and a column for every control."""

    def controls(self, times: np.ndarray, states: np.ndarray, inputs: np.ndarray) -> np.ndarray:
        """The controls' values along a run."""


@dataclass(frozen=True)
class ControlProblem:
    dynamics: Dynamics
    horizon: float
    active: np.ndarray
    """Indices of the controls that may move. The rest are `fixed`, or stay at zero."""
    lower: np.ndarray
    upper: np.ndarray
    has_terminal_cost: bool = False
    budget: float | None = None
    singular_bounds: bool = False
    """A bound was moved off a value at which the Hamiltonian has no slope."""
    fixed: Fixed | None = None

    @cached_property
    def ranges(self) -> np.ndarray:
        return self.upper - self.lower

    @cached_property
    def diagonal(self) -> np.ndarray:
        """Where `control_terms` puts each active control's own curvature."""
        return len(self.dynamics.controls) * (self.active + 1) + self.active

    def restricted(self, columns: list[int]) -> "ControlProblem":
        """With only these of the active controls."""
        return replace(self, active=self.active[columns], lower=self.lower[columns], upper=self.upper[columns])
