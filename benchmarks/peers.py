"""The two West Java dengue models, written by hand for pycaputo and CasADi. Needs the `peers` extra."""

from types import SimpleNamespace

import casadi
import numpy as np
from pycaputo.controller import make_fixed_controller
from pycaputo.derivatives import CaputoDerivative
from pycaputo.events import StepAccepted
from pycaputo.fode import caputo
from pycaputo.stepping import evolve

ALIASES = {"Lambda_hm": "Lambda_m", "Lambda_hf": "Lambda_f", "mu_hm": "mu_m", "mu_hf": "mu_f", "delta": "theta"}
ALIASES |= {"C1": "A4", "C2": "A5"}


def parameters(values):
    """The two studies have one model under different names."""
    return SimpleNamespace(**{ALIASES.get(name, name): value for name, value in values.entering.items()})


def rates(p, x, u1=0.0, u2=0.0):
    s_v, i_v, s_m, s_f, i_m, i_f, r_m, r_f = x
    people, mosquito_deaths = s_m + s_f + i_m + i_f + r_m + r_f, p.mu_v + p.theta * u1
    mosquitoes, force = p.beta_v * (i_m + i_f) / people * s_v, (1 - u2) * p.beta_h * i_v / people
    return [
        p.Lambda_v - mosquitoes - mosquito_deaths * s_v,
        mosquitoes - mosquito_deaths * i_v,
        p.Lambda_m - (force + p.mu_m) * s_m,
        p.Lambda_f - (p.gamma * force + p.mu_f) * s_f,
        force * s_m - (p.theta_m + p.mu_m + p.tau_m) * i_m,
        p.gamma * force * s_f - (p.theta_f + p.mu_f + p.tau_f) * i_f,
        p.theta_m * i_m - p.mu_m * r_m,
        p.theta_f * i_f - p.mu_f * r_f,
    ]


def jacobian(p, x, u1=0.0, u2=0.0):
    s_v, i_v, s_m, s_f, i_m, i_f, r_m, r_f = x
    people = s_m + s_f + i_m + i_f + r_m + r_f
    a, b = p.beta_v / people, (1 - u2) * p.beta_h / people
    c, infected = p.gamma * b, i_m + i_f
    infections = np.array(
        [
            [a * infected, 0, 0, 0, a * s_v, a * s_v, 0, 0],
            [0, b * s_m, b * i_v, 0, 0, 0, 0, 0],
            [0, c * s_f, 0, c * i_v, 0, 0, 0, 0],
        ]
    )
    infections[:, 2:] -= np.array([[a * infected * s_v], [b * i_v * s_m], [c * i_v * s_f]]) / people
    exits = p.theta_m + p.mu_m + p.tau_m, p.theta_f + p.mu_f + p.tau_f
    matrix = -np.diag([*[p.mu_v + p.theta * u1] * 2, p.mu_m, p.mu_f, *exits, p.mu_m, p.mu_f])
    matrix[[0, 2, 3]] -= infections
    matrix[[1, 4, 5]] += infections
    matrix[6, 4], matrix[7, 5] = p.theta_m, p.theta_f
    return matrix


def cost(p, x, u1, u2):
    return p.A1 * x[1] + p.A2 * x[4] + p.A3 * x[5] + p.A4 / 2 * u1**2 + p.A5 / 2 * u2**2


def pycaputo_run(order, source, start, horizon, steps, source_jacobian=None):
    """`Trapezoidal` if there is a Jacobian, else `ForwardEuler`. A row for each node."""
    step = horizon / steps
    shared = {"ds": (CaputoDerivative(order),) * len(start), "source": source, "y0": (start,)}
    shared["control"] = make_fixed_controller(step, tstart=0.0, nsteps=steps)
    method = (
        caputo.Trapezoidal(**shared, source_jac=source_jacobian) if source_jacobian else caputo.ForwardEuler(**shared)
    )
    return np.array([event.y for event in evolve(method, dtinit=step) if isinstance(event, StepAccepted)])[: steps + 1]


def pycaputo_simulate(values, horizon, steps):
    p = parameters(values)
    return pycaputo_run(
        values.order, lambda t, x: np.array(rates(p, x)), values.initial, horizon, steps, lambda t, x: jacobian(p, x)
    )


def pycaputo_sweep(values, horizon, steps, target):
    """J by a forward-backward sweep over fractional Euler, undamped because that is its fastest here."""
    p, step, controls = parameters(values), horizon / steps, np.zeros((steps + 1, 2))
    weights = np.array([0, p.A1, 0, 0, p.A2, p.A3, 0, 0])

    def forward(t, x):
        return np.array(rates(p, x, *controls[min(round(t / step), steps)]))

    def backward(t, adjoint):
        node = max(steps - round(t / step), 0)
        return weights + adjoint @ jacobian(p, states[node], *controls[node])

    for sweeps in range(1, 200):
        states = pycaputo_run(values.order, forward, values.initial, horizon, steps)
        x, adjoint = states.T, pycaputo_run(values.order, backward, np.zeros(8), horizon, steps)[::-1].T
        exposure = x[2] * (adjoint[4] - adjoint[2]) + p.gamma * x[3] * (adjoint[5] - adjoint[3])
        fumigation = p.theta * (adjoint[0] * x[0] + adjoint[1] * x[1]) / p.A4
        best = np.clip([fumigation, p.beta_h * x[1] / x[2:].sum(axis=0) * exposure / p.A5], 0, 1).T
        if np.sqrt(((best - controls) ** 2).sum(axis=1).mean()) <= target:
            return np.trapezoid(cost(p, x, *controls.T), dx=step), sweeps
        controls = best
    raise RuntimeError("the sweep over pycaputo did not converge")


def casadi_problem(values, horizon, intervals):
    """Multiple shooting with RK4 and scaled states. Returns the call that solves it, so set-up is not timed."""
    p, step = parameters(values), horizon / intervals
    scale = np.array([6e7, 1e3, 2e7, 2e7, 1e4, 1e4, 1e4, 1e4])
    x, u = casadi.SX.sym("x", 8), casadi.SX.sym("u", 2)
    state = casadi.vertsplit(x * scale)
    derivative = casadi.vertcat(*rates(p, state, u[0], u[1])) / scale
    f = casadi.Function("f", [x, u], [derivative, cost(p, state, u[0], u[1]) / 1e5])
    stages = [f(x, u)]
    for share in (0.5, 0.5, 1):
        stages.append(f(x + share * step * stages[-1][0], u))
    rise, paid = (step / 6 * (a + 2 * b + 2 * c + d) for a, b, c, d in zip(*stages, strict=True))
    shoot = casadi.Function("shoot", [x, u], [x + rise, paid]).map(intervals)
    states, controls = casadi.SX.sym("X", 8, intervals), casadi.SX.sym("U", 2, intervals)
    ends, costs = shoot(casadi.horzcat(values.initial / scale, states[:, :-1]), controls)
    program = {"x": casadi.veccat(states, controls), "f": casadi.sum2(costs), "g": casadi.vec(ends - states)}
    options = {"ipopt": {"tol": 1e-8, "print_level": 0, "sb": "yes"}, "print_time": False}
    solver = casadi.nlpsol("solver", "ipopt", program, options)
    free, zeros = np.full(8 * intervals, np.inf), np.zeros(2 * intervals)
    guess = np.append(np.tile(values.initial / scale, intervals), zeros)

    def solve():
        result = solver(x0=guess, lbx=np.append(-free, zeros), ubx=np.append(free, zeros + 1), lbg=0, ubg=0)
        if not solver.stats()["success"]:
            raise RuntimeError("IPOPT did not converge")
        return 1e5 * float(result["f"])

    return solve
