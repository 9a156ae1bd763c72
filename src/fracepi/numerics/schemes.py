"""Integration on a given grid."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from fracepi.errors import SolverError, StudyError, suggest
from fracepi.kernels import compiled as kernels
from fracepi.kernels.interface import EULER, PREDICTOR_CORRECTOR, RK4
from fracepi.numerics.drivers import Drivers, drivers_on
from fracepi.numerics.dynamics import Dynamics, Operator
from fracepi.numerics.mesh import Mesh

EXPLICIT = {"euler": EULER, "predictor-corrector": PREDICTOR_CORRECTOR, "rk4": RK4}
METHODS = ("trapezoid", *EXPLICIT, "radau")
MAX_VALUES = 200_000_000
LANES = 4
HUGE = 1e100
SPACING = 0.45
LEAST_ERROR = 1e-10
"""Of the sum of exponentials and of method radau. No grid goes below it, and no two grids reveal it."""


class StepFailure(SolverError):
    """The scheme could not take the step that starts at `node`."""

    def __init__(self, dynamics: Dynamics, mesh: Mesh, states: np.ndarray, node: int, method: str) -> None:
        self.node = node
        with np.errstate(all="ignore"):
            controls = np.zeros((node + 1, len(dynamics.controls)))
            rates = along(dynamics, dynamics.functions.rates, mesh, states[: node + 1], controls, states.shape[1])[-1]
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


def _check_scheme(dynamics: Dynamics, method: str) -> None:
    if dynamics.jumps:
        reason = "an operator with a non-singular kernel makes each node an implicit equation"
    elif method in ("rk4", "radau") and (not dynamics.memoryless or dynamics.fractal_dimension):
        reason = "it is for order 1 with no delay and no fractal dimension"
    elif method == "radau" and not dynamics.ordinary:
        reason = "it takes neither inputs nor a rate that is infinite at the start"
    else:
        return
    raise StudyError(f"method '{method}' cannot solve this model: {reason}; use 'trapezoid'")


def memory(dynamics: Dynamics, mesh: Mesh) -> tuple[np.ndarray, ...]:
    """The operators as the kernels take them: see `kernels/operators.py`. Those of the last grid are kept."""
    last, found = dynamics.cache.get("memory", (None, ()))
    if last is not mesh:
        table, *rest = _memory(dynamics.operators, mesh.shortest, mesh.horizon)
        dynamics.cache["memory"] = mesh, (found := (table.copy(), *rest))
    return found


@lru_cache(maxsize=64)
def _memory(operators: tuple[Operator, ...], shortest: float, longest: float) -> tuple[np.ndarray, ...]:
    rows = {operator: row for row, operator in enumerate(dict.fromkeys(operators))}
    sums = [exponential_sum(operator.order, shortest, longest) for operator in rows]
    modes = max(len(own) for own, _ in sums)
    # The kernels' loops take several modes at a time, and are slow over a remainder.
    rates, weights = np.zeros((2, len(rows), modes if modes == 1 else modes + -modes % LANES))
    for (operator, row), (own_rates, own_weights) in zip(rows.items(), sums, strict=True):
        rates[row, : len(own_rates)], weights[row, : len(own_rates)] = own_rates, operator.gain * own_weights
    table = np.array([[operator.order, operator.local, operator.gain, 0.0] for operator in rows])
    return table, np.array([rows[operator] for operator in operators], np.int64), rates, weights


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
    """The states at every node, after the jump at the start if there is one.

    `controls` has a row per node and defaults to zero.
    """
    size = len(dynamics.initial)
    if len(mesh) * size > MAX_VALUES:
        raise StudyError(f"{len(mesh):,} steps of {size} states are more than {MAX_VALUES:,} values")
    if method != "trapezoid":
        _check_scheme(dynamics, method)
    if method == "radau":
        return _radau(dynamics, mesh)
    if controls is None:
        controls = np.zeros((len(mesh) + 1, len(dynamics.controls)))
    states = np.empty((len(mesh) + 1, size))
    states[0] = dynamics.initial
    functions, drivers = dynamics.functions, drivers_on(dynamics, mesh)
    *operators, weights = memory(dynamics, mesh)
    shared = functions.linear, *operators, weights, *drivers, mesh.steps
    if method == "trapezoid":
        origin = _jump(dynamics, drivers, states, controls) if dynamics.jumps else dynamics.initial
        space = kernels.implicit_space(size, weights)
        done = kernels.trapezoid(functions.rates, functions.jacobian, *shared, origin, controls, states, *space)
    else:
        space = kernels.explicit_space(size, weights, controls.shape[1])
        done = kernels.explicit(EXPLICIT[method], functions.rates, 0, *shared, controls, states, *space)
    if done < len(mesh):
        raise StepFailure(dynamics, mesh, states, done, method)
    return states


def _jump(dynamics: Dynamics, drivers: Drivers, states: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """Move the first row of `states` across the jump. Returns the constant term of the integral equation."""
    if dynamics.continuous_start and (dynamics.start_power or 0.0) < -1e-6:
        raise StudyError(
            "`start: continuous` subtracts the rates at time 0, and one is infinite there; use `start: jump`"
        )
    functions, initial, idle = dynamics.functions, dynamics.initial, np.zeros((1, controls.shape[1]))
    local, rates = np.array([operator.local for operator in dynamics.operators]), np.zeros((1, len(initial)))
    # This also leaves the constants as they are at the first node.
    kernels.tabulate_driven(functions.rates, *drivers, states, idle, states, idle[0].copy(), rates)
    origin = initial - local * rates[0] if dynamics.continuous_start else initial
    model = functions.rates, functions.jacobian, functions.linear, drivers.times[0], drivers.constants, controls[0]
    if not kernels.follow_jump(*model, local, initial, origin, states[0], *kernels.newton_space(len(initial))):
        worst = int(np.argmax(np.nan_to_num(np.abs(states[0] - initial) / (np.abs(initial) + 1), nan=np.inf)))
        raise SolverError(
            "the model has no state just after the start: with this operator it must solve x = x(0) + a f(x), "
            f"where a = (1 - order) / normalisation = {local.max():.3g}, and the root that begins at x(0) is lost "
            f"at {dynamics.states[worst]} = {states[0, worst]:.4g}. A rate is undefined there, or grows faster than "
            "1 / a. Raise the order, or use a shorter unit of time."
        )
    return origin


def along(
    dynamics: Dynamics, address: int, mesh: Mesh, states: np.ndarray, controls: np.ndarray, width: int
) -> np.ndarray:
    """One of a model's functions at every node of a run, with its lagged values, inputs and fractal factor."""
    room, out = np.empty(controls.shape[1]), np.zeros((len(states), width))
    kernels.tabulate_driven(address, *drivers_on(dynamics, mesh), states, controls, states, room, out)
    return out


def tabulate(
    address: int, times: np.ndarray, first: np.ndarray, second: np.ndarray, constants: np.ndarray, width: int
) -> np.ndarray:
    """One of a model's functions, with a row for each time and the drivers of a steady state. See `along`."""
    out = np.zeros((len(times), width))
    kernels.tabulate(address, times, first, second, constants, out)
    return out


def _radau(dynamics: Dynamics, mesh: Mesh) -> np.ndarray:
    """SciPy's L-stable method with its own step control, reported at the nodes. It restarts at each pulse."""
    from scipy.integrate import solve_ivp

    state, size = dynamics.initial, np.abs(dynamics.initial)
    if not np.isfinite(dynamics.rates(state)).all():
        raise StepFailure(dynamics, mesh, state[None], 0, "trapezoid")
    states = np.empty((len(mesh) + 1, len(state)))
    marks = dynamics.landmarks(mesh.horizon) if dynamics.landmarks else np.zeros(0)
    for start, end in pairwise(np.unique([0.0, *marks, mesh.horizon])):
        # SciPy cannot take values that are not finite. A huge rate makes it shorten a step that left the
        # equations' domain, and Newton's method can start without the derivative that sqrt(x) lacks at zero.
        with np.errstate(all="ignore"):
            result = solve_ivp(
                lambda t, x: np.nan_to_num(dynamics.rates(x, t), nan=HUGE, posinf=HUGE, neginf=-HUGE),
                (start, end),
                state,
                method="Radau",
                jac=lambda t, x: np.nan_to_num(dynamics.jacobian(x, t), posinf=0, neginf=0),
                rtol=LEAST_ERROR / 10,
                atol=1e-12 * (size[size > 0].min() if size.any() else 1.0),
                dense_output=True,
            )
        if not result.success:
            raise SolverError(f"the solution blows up near t = {result.t[-1]:.4g}, or an equation has no value there")
        first, after = np.searchsorted(mesh.times, start), np.searchsorted(mesh.times, end, side="right")
        if after > first:
            states[first:after] = result.sol(mesh.times[first:after]).T
        state = result.y[:, -1]
    return states


def fractional_integral(order: float, mesh: Mesh, values: np.ndarray) -> np.ndarray:
    """The solution of D^order c = values with c(0) = 0, for the Caputo derivative."""
    return _integral(Operator(order), mesh, values)


def accumulated(dynamics: Dynamics, mesh: Mesh, rate: np.ndarray, idle_rate: float | None = None) -> np.ndarray:
    """A count that starts at zero and has this rate under the model's own operator and fractal dimension.

    `idle_rate` is the rate at the initial state without control, which a continuous start takes off. By default
    it is the first of `rate`.
    """
    operator = dynamics.tally or Operator(dynamics.order)
    if dynamics.fractal_dimension:
        rate = rate * drivers_on(dynamics, mesh).values[:, -1]
    count = _integral(operator, mesh, rate)
    if dynamics.continuous_start:
        count -= operator.local * (rate[0] if idle_rate is None else idle_rate)
    return count


def _integral(operator: Operator, mesh: Mesh, values: np.ndarray) -> np.ndarray:
    column, out = np.array(values, dtype=float).reshape(-1, 1), np.zeros((len(values), 1))
    out[0] = operator.local * column[0]
    table, *operators, weights = _memory((operator,), mesh.shortest, mesh.horizon)
    space = *kernels.history_space(1, weights), np.zeros((2, 1))
    kernels.accumulate(table.copy(), *operators, weights, mesh.steps, column, out, *space)
    return out[:, 0]
