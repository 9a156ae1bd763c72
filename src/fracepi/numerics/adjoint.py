"""The adjoint of a scheme: what a change in the rates at each node does to a cost."""

import numpy as np

from fracepi.errors import SolverError, StudyError
from fracepi.kernels import compiled as kernels
from fracepi.numerics.drivers import drivers_on
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.schemes import EXPLICIT, along, memory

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
    seeds = along(dynamics, functions.cost_gradient, mesh, states, controls, size)
    if extra_seeds is not None:
        seeds += extra_seeds
    if method == CONTINUOUS:
        kernel, adjoints = kernels.trapezoid_adjoint, np.empty_like(seeds)
    else:
        kernel, adjoints = kernels.trapezoid_transpose, seeds
        if any(terminal_gradient.tolist()):
            seeds[-1] += terminal_gradient / mesh.quadrature[-1]
    *operators, weights = memory(dynamics, mesh)
    model = functions.jacobian, functions.lag_jacobian, functions.linear, *operators, weights
    grid = *drivers_on(dynamics, mesh), mesh.steps, mesh.quadrature
    space = np.zeros((len(dynamics.delays), size + 1)), *kernels.implicit_space(size, weights)
    kernel(*model, *grid, controls, states, seeds, adjoints, *space)
    return adjoints


def control_terms(
    dynamics: Dynamics, mesh: Mesh, states: np.ndarray, controls: np.ndarray, adjoints: np.ndarray
) -> np.ndarray:
    """At each node, the Hamiltonian's gradient and then its Hessian in the controls.

    The gradient in a lagged control includes the Hamiltonian's derivative a delay later.
    """
    functions, size, count = dynamics.functions, states.shape[1], controls.shape[1]
    run = *drivers_on(dynamics, mesh), states, controls
    terms = np.zeros((len(states), count * (count + 1)))
    kernels.tabulate_driven(functions.control_terms, *run, adjoints, np.empty(size + count), terms)
    if dynamics.delays and any(delay.variable >= size for delay in dynamics.delays):
        lagged = np.zeros((len(dynamics.delays), size + 1))
        kernels.lagged_control_slopes(functions.lag_jacobian, *run, adjoints, mesh.quadrature, lagged, terms)
    return terms


def _explicit(
    dynamics: Dynamics, mesh: Mesh, method: str, controls: np.ndarray, states: np.ndarray, terminal_gradient: np.ndarray
) -> np.ndarray:
    """In reversed time the right-sided adjoint equation is a left-sided one with +dH/dx on the right."""
    functions, size = dynamics.functions, states.shape[1]
    if dynamics.delays:
        raise StudyError(f"method '{method}' has no adjoint for a model with delays; use 'trapezoid'")
    *operators, weights = memory(dynamics, mesh)
    adjoints = np.empty_like(states)
    adjoints[0] = terminal_gradient
    drivers = drivers_on(dynamics, mesh)
    drivers = drivers._replace(times=drivers.times[::-1].copy(), values=drivers.values[::-1].copy())
    model = functions.cost_gradient, functions.jacobian, functions.linear, *operators, weights, *drivers
    backward = (part[::-1].copy() for part in (mesh.steps, np.hstack([states, controls])))
    space = kernels.explicit_space(size, weights, size + controls.shape[1])
    done = kernels.explicit(EXPLICIT[method], *model, *backward, adjoints, *space)
    if done < len(mesh):
        raise SolverError(
            f"the adjoint blows up near t = {mesh.times[len(mesh) - done]:.4g} with the {method} scheme. "
            "Take more steps, or method 'trapezoid'."
        )
    return np.ascontiguousarray(adjoints[::-1])
