"""The adjoint of a scheme: what a change in the rates at each node does to a cost."""

import numpy as np

from fracepi.errors import SolverError
from fracepi.kernels import compiled as kernels
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.schemes import EXPLICIT, history, tabulate

CONTINUOUS = "continuous trapezoid"
"""In place of a method: the trapezoid rule, with the adjoint equation discretised in place of the transpose."""


def solve_adjoint(
    dynamics: Dynamics,
    mesh: Mesh,
    method: str,
    controls: np.ndarray,
    states: np.ndarray,
    terminal_gradient: np.ndarray,
    extra_seeds: np.ndarray | None = None,
) -> np.ndarray:
    """A row per node. `extra_seeds` is added to the running cost's gradient in the states, by the trapezoid rule."""
    if method in EXPLICIT:
        assert extra_seeds is None
        return _explicit(dynamics, mesh, method, controls, states, terminal_gradient)
    functions, size = dynamics.functions, states.shape[1]
    rates, weights = history(dynamics.order, mesh)
    seeds = tabulate(functions.cost_gradient, mesh.times, states, controls, dynamics.constants, size)
    if extra_seeds is not None:
        seeds += extra_seeds
    adjoints = np.empty_like(seeds) if method == CONTINUOUS else seeds
    model = functions.jacobian, functions.factor, functions.solve_transposed, dynamics.constants
    grid = dynamics.order, rates, weights, mesh.times, mesh.steps
    arrays = controls, states, seeds, adjoints, *kernels.implicit_space(size, len(rates))
    if method == CONTINUOUS:
        kernels.trapezoid_adjoint(*model, *grid, *arrays)
    else:
        seeds[-1] += terminal_gradient / mesh.quadrature[-1]
        kernels.trapezoid_transpose(*model, *grid, mesh.quadrature, *arrays)
    return adjoints


def _explicit(
    dynamics: Dynamics, mesh: Mesh, method: str, controls: np.ndarray, states: np.ndarray, terminal_gradient: np.ndarray
) -> np.ndarray:
    """In reversed time the right-sided adjoint equation is a left-sided one with +dH/dx on the right."""
    functions, size = dynamics.functions, states.shape[1]
    rates, weights = history(dynamics.order, mesh)
    adjoints = np.empty_like(states)
    adjoints[0] = terminal_gradient
    model = functions.cost_gradient, functions.jacobian, dynamics.constants, dynamics.order, rates, weights
    backward = (part[::-1].copy() for part in (mesh.times, mesh.steps, np.hstack([states, controls])))
    space = kernels.explicit_space(size, len(rates), size + controls.shape[1])
    done = kernels.explicit(EXPLICIT[method], *model, *backward, adjoints, *space)
    if done < len(mesh):
        raise SolverError(
            f"the adjoint blows up near t = {mesh.times[len(mesh) - done]:.4g} with the {method} scheme. "
            "Take more steps, or method 'trapezoid'."
        )
    return np.ascontiguousarray(adjoints[::-1])
