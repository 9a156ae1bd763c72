"""The textbook forward-backward sweep on equal steps. Nothing here estimates its error or verifies an optimum."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from fracepi.errors import SolverError
from fracepi.kernels.loader import load
from fracepi.numerics.dynamics import Dynamics, call
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.schemes import tabulate

Printed = Callable[[np.ndarray, np.ndarray, np.ndarray, np.ndarray], np.ndarray]
"""A hand-derived formula at each time, from the times, states, controls and adjoints (a row per adjoint)."""


@cache
def _kernels() -> Any:
    return load("as_run")


@dataclass(frozen=True)
class Grid:
    """Equal steps, taken by RK4 or by a convolution."""

    mesh: Mesh
    weights: np.ndarray | None = None
    """The weight of the rate 1, 2, 3... steps back; None for RK4."""

    def at_stages(self, values: np.ndarray) -> np.ndarray:
        """Where the scheme needs its inputs. RK4's half steps take the mean of their neighbours."""
        if self.weights is not None:
            return np.ascontiguousarray(values)
        halved = np.repeat(values, 2, axis=0)[:-1]
        halved[1::2] = (values[:-1] + values[1:]) / 2
        return halved

    def integrate(self, function: int, constants: np.ndarray, start: np.ndarray, inputs: np.ndarray) -> np.ndarray:
        steps, size, times = len(self.mesh), len(start), self.at_stages(self.mesh.times)
        values = np.tile(start.astype(float), (steps + 1, 1))
        if self.weights is None:
            step = float(self.mesh.steps[0])
            _kernels().runge_kutta(function, constants, times, inputs, step, values, np.zeros((5, size)))
        else:
            space = np.zeros((size, steps)), np.zeros(size)
            _kernels().convolve(function, constants, times, inputs, self.weights[::-1].copy(), values, *space)
        if not np.isfinite(values).all():
            done = int(np.argmin(np.isfinite(values).all(axis=1)))
            what, node = ("states", done) if function else ("adjoints", steps - done)
            raise SolverError(
                f"the {what} have no finite value near t = {self.mesh.times[node]:.4g}. "
                "The scheme may be unstable at this step: raise `as_run.steps`, or check its formulas."
            )
        return values

    def states(self, dynamics: Dynamics, controls: np.ndarray) -> np.ndarray:
        return self.integrate(dynamics.functions.rates, dynamics.constants, dynamics.initial, self.at_stages(controls))


@dataclass(frozen=True)
class Pass:
    """The states of the last pass, with the controls as that pass updated them."""

    mesh: Mesh
    states: np.ndarray
    controls: np.ndarray
    adjoints: np.ndarray
    count: int


@dataclass(frozen=True)
class TextbookSweep:
    """The sweep of Lenhart and Workman, as papers cite it."""

    dynamics: Dynamics
    grid: Grid
    bounds: Mapping[int, tuple[float, float]]
    """Of each control that is optimised, by its position."""
    adjoint_rates: Mapping[int, Printed] = field(default_factory=dict)
    """By a state's position: what stands in for dH/dx. It must be linear in the adjoints."""
    laws: Mapping[int, Printed] = field(default_factory=dict)
    """By a control's position: what stands in for the minimiser of H."""

    def run(self, controls: np.ndarray, relaxation: float, tolerance: float, passes: int) -> Pass:
        """`controls` is the start. Those that are not optimised keep their values."""
        before = None
        for count in range(1, passes + 1):
            states = self.grid.states(self.dynamics, controls)
            if not self.bounds:
                return Pass(self.grid.mesh, states, controls, np.full_like(states, np.nan), 0)
            adjoints = self._adjoints(states, controls)
            updated = controls + relaxation * (self._optimal(states, controls, adjoints) - controls)
            if before is None:
                before = np.hstack([controls, np.zeros_like(states), np.zeros_like(adjoints)])
            now = np.hstack([updated, states, adjoints])
            if (np.abs(now - before).sum(axis=0) <= tolerance * np.abs(now).sum(axis=0)).all():
                return Pass(self.grid.mesh, states, updated, adjoints, count)
            controls, before = updated, now
        raise SolverError(f"the textbook sweep did not settle in {passes} passes; lower its `relaxation`")

    def _adjoints(self, states: np.ndarray, controls: np.ndarray) -> np.ndarray:
        """Solved in reversed time, in which their rate is dH/dx."""
        dynamics, size = self.dynamics, states.shape[1]
        functions, constants = dynamics.functions, dynamics.constants
        times, x, u = (self.grid.at_stages(values)[::-1].copy() for values in (self.grid.mesh.times, states, controls))
        system = np.empty((len(times), size + 1, size))
        system[:, 0] = tabulate(functions.cost_gradient, times, x, u, constants, size)
        jacobian = tabulate(functions.jacobian, times, x, u, constants, size * size)
        system[:, 1:] = jacobian.reshape(-1, size, size).transpose(0, 2, 1)
        # A linear formula is known from its values with no adjoint, and with each in turn at 1.
        probes = np.eye(size + 1)[1:, :, np.newaxis]
        for state, formula in self.adjoint_rates.items():
            values = np.broadcast_to(formula(times, x, u, probes), (size + 1, len(times)))
            system[:, 0, state], system[:, 1 + state] = values[0], (values[1:] - values[0]).T
        terminal = np.zeros(1 + size)
        call(functions.terminal, times[0], x[0], u[0], constants, terminal)
        return self.grid.integrate(0, constants, terminal[1:], system.reshape(len(times), -1))[::-1].copy()

    def _optimal(self, states: np.ndarray, controls: np.ndarray, adjoints: np.ndarray) -> np.ndarray:
        """One Newton step on each control, which is the minimiser for a quadratic cost, clipped to its bounds."""
        dynamics, times, count = self.dynamics, self.grid.mesh.times, controls.shape[1]
        both = np.hstack([states, controls])
        terms = tabulate(
            dynamics.functions.control_terms, times, adjoints, both, dynamics.constants, count * (count + 1)
        )
        optimal = controls.copy()
        for index, (lower, upper) in self.bounds.items():
            slope, curvature = terms[:, index], terms[:, count * (index + 1) + index]
            if index in self.laws:
                free = self.laws[index](times, states, controls, adjoints.T)
            else:
                with np.errstate(all="ignore"):
                    at_bound = np.where(slope < 0, upper, lower)
                    free = np.where(curvature > 0, controls[:, index] - slope / curvature, at_bound)
            optimal[:, index] = np.clip(free, lower, upper)
        return optimal
