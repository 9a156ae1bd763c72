"""Integration on a given grid."""

import math
from functools import lru_cache

import numpy as np

from fracepi.errors import SolverError, StudyError, suggest
from fracepi.kernels import compiled as kernels
from fracepi.kernels.interface import EULER, PREDICTOR_CORRECTOR, RK4
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh

EXPLICIT = {"euler": EULER, "predictor-corrector": PREDICTOR_CORRECTOR, "rk4": RK4}
METHODS = ("trapezoid", *EXPLICIT, "radau")
MAX_VALUES = 200_000_000
SPACING = 0.45
LEAST_ERROR = 1e-10
"""Of the sum of exponentials and of method radau. No grid goes below it, and no two grids reveal it."""


class StepFailure(SolverError):
    """The scheme could not take the step that starts at `node`."""

    def __init__(self, dynamics: Dynamics, mesh: Mesh, states: np.ndarray, node: int, method: str) -> None:
        self.node = node
        with np.errstate(all="ignore"):
            rates = dynamics.rates(states[node], mesh.times[node])
            growth = np.abs(states[node]) / (np.abs(dynamics.initial) + 1)
        undefined = np.isnan(rates) | (np.isinf(rates) & (growth.max() < 1e6))
        worst = int(np.argmax(undefined if undefined.any() else growth))
        name, value = dynamics.states[worst], states[node, worst]
        event = f"the equation of {name} has no finite value" if undefined.any() else "the solution blows up"
        advice = "Check the equations for a wrong sign, a division by zero or a root of a negative number"
        if method != "trapezoid":
            advice = f"The {method} scheme may be unstable at this step: take more steps, or method 'trapezoid'"
        super().__init__(
            f"{event} near t = {mesh.times[node]:.4g}, where {name} = {value:.4g} "
            f"(step {mesh.steps[node]:.3g}, order {dynamics.order:g}). {advice}, or shorten the horizon."
        )


def check_method(method: str, order: float) -> None:
    if method not in METHODS:
        raise StudyError(f"unknown method '{method}'{suggest(method, METHODS)}")
    if method in ("rk4", "radau") and order != 1:
        raise StudyError(f"method '{method}' is for order 1, not {order:g}; use 'trapezoid'")


def history(order: float, mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    return exponential_sum(order, mesh.shortest, mesh.horizon)


@lru_cache(maxsize=64)
def exponential_sum(order: float, shortest: float, longest: float) -> tuple[np.ndarray, np.ndarray]:
    """Rates s and weights w with sum w exp(-s t) = t^(order-1) / Γ(order) between the two times.

    The kernel is sin(π order)/π times the integral of exp(-t e^y + (1 - order) y) over y, to which
    the trapezoid rule applies with relative error near exp(-π² / SPACING). The slow tail is a
    geometric series, lumped into one term with the same total weight and mean rate.
    """
    if order == 1:
        return np.zeros(1), np.ones(1)
    gap, slowest = 1 - order, math.log(2e-5 / longest)
    y = slowest + SPACING * np.arange(math.ceil((math.log(25 / shortest) - slowest) / SPACING) + 1)
    weights = math.sin(math.pi * gap) / math.pi * SPACING * np.exp(gap * y)
    tail = weights[0] / math.expm1(gap * SPACING)
    tail_rate = math.exp(slowest) * math.expm1(gap * SPACING) / math.expm1((1 + gap) * SPACING)
    return np.append(tail_rate, np.exp(y)), np.append(tail, weights)


def integrate(dynamics: Dynamics, mesh: Mesh, method: str, controls: np.ndarray | None = None) -> np.ndarray:
    """The states at every node. `controls` has a row per node and defaults to zero."""
    size = len(dynamics.initial)
    if len(mesh) * size > MAX_VALUES:
        raise StudyError(f"{len(mesh):,} steps of {size} states are more than {MAX_VALUES:,} values")
    if method == "radau":
        return _radau(dynamics, mesh)
    if controls is None:
        controls = np.zeros((len(mesh) + 1, len(dynamics.controls)))
    states = np.empty((len(mesh) + 1, size))
    states[0] = dynamics.initial
    functions = dynamics.functions
    rates, weights = history(dynamics.order, mesh)
    shared = dynamics.constants, dynamics.order, rates, weights, mesh.times, mesh.steps, controls, states
    if method == "trapezoid":
        own = functions.rates, functions.jacobian, functions.factor, functions.solve
        done = kernels.trapezoid(*own, *shared, *kernels.implicit_space(size, len(rates)))
    else:
        space = kernels.explicit_space(size, len(rates), controls.shape[1])
        done = kernels.explicit(EXPLICIT[method], functions.rates, 0, *shared, *space)
    if done < len(mesh):
        raise StepFailure(dynamics, mesh, states, done, method)
    return states


def tabulate(
    address: int, times: np.ndarray, first: np.ndarray, second: np.ndarray, constants: np.ndarray, width: int
) -> np.ndarray:
    """One of a model's functions, with a row for each time."""
    out = np.zeros((len(times), width))
    kernels.tabulate(address, times, first, second, constants, out)
    return out


def _radau(dynamics: Dynamics, mesh: Mesh) -> np.ndarray:
    """SciPy's L-stable method with its own step control, reported at the nodes."""
    from scipy.integrate import solve_ivp

    size = np.abs(dynamics.initial)
    result = solve_ivp(
        lambda t, x: dynamics.rates(x, t),
        (0, mesh.horizon),
        dynamics.initial,
        method="Radau",
        jac=lambda t, x: dynamics.jacobian(x, t),
        rtol=LEAST_ERROR / 10,
        atol=1e-12 * (size[size > 0].min() if size.any() else 1.0),
        dense_output=True,
    )
    if not result.success:
        raise SolverError(f"the solution blows up near t = {result.t[-1]:.4g}: {result.message}")
    return np.ascontiguousarray(result.sol(mesh.times).T)


def fractional_integral(order: float, mesh: Mesh, values: np.ndarray) -> np.ndarray:
    """The solution of D^order c = values with c(0) = 0."""
    out = np.zeros((len(values), 1))
    rates, weights = history(order, mesh)
    column = np.array(values, dtype=float).reshape(-1, 1)
    kernels.accumulate(order, rates, weights, mesh.steps, column, out, *kernels.history_space(1, len(rates)))
    return out[:, 0]
