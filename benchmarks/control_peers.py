"""Peers for the optimum of any study at order 1: the textbook sweep compiled by numba, and CasADi with IPOPT."""

import math
import re
from functools import reduce

import casadi
import numba
import numpy as np
import sympy
from compiled_peers import FILL

from fracepi.study.comparisons import parse_comparison
from fracepi.study.expressions import ARITHMETIC, fold


def _expressions(model, values, algebra, t, x, u):
    """A function that turns the model's trees into this algebra."""
    operations = {**ARITHMETIC, "number": float, **{name: getattr(algebra, name) for name in ("exp", "sin", "cos")}}
    known = {"t": t, "pi": math.pi, "order": 1.0, **values.entering}
    known |= dict(zip([*model.states, *model.controls], [*x, *u], strict=True))
    for name, tree in model.definitions.items():
        known[name] = fold(tree, operations, known)
    return lambda tree: fold(tree, operations, known)


def _bounds(model):
    return np.array([control.bounds for control in model.section.controls.values()]).T.copy()


class Sweep:
    """RK4 forwards and backwards, then the clipped control law, relaxed. For a cost quadratic in each control."""

    def __init__(self, model, values, horizon):
        size, count = len(model.states), len(model.controls)
        x, v = sympy.symbols(f"x:{size}"), sympy.symbols(f"v:{size + count}")
        term = _expressions(model, values, sympy, sympy.Symbol("t"), v[:size], v[size:])
        rates, cost = [term(model.scale) * term(model.equations[name]) for name in model.states], term(model.cost)
        hamiltonian = cost + sum(adjoint * rate for adjoint, rate in zip(x, rates, strict=True))
        laws = [-hamiltonian.diff(u).subs(u, 0) / hamiltonian.diff(u, 2) for u in v[size:]]
        # Each function takes what it integrates as `x`, and the states and controls that it reads as `v`.
        forward = [rate.subs(dict(zip(v, x, strict=False))) for rate in (*rates, cost)]
        self.functions = [_compiled(parts) for parts in (forward, [-hamiltonian.diff(s) for s in v[:size]], laws)]
        self.given = values.initial, *_bounds(model), horizon

    def __call__(self, steps, relaxation, tolerance):
        """J, the times and the states."""
        run = _sweep(*self.functions, *self.given, steps, relaxation, tolerance)
        return run[-1, -1], np.linspace(0, self.given[-1], steps + 1), run[:, :-1]


def _compiled(parts):
    shared, results = sympy.cse(parts, sympy.numbered_symbols("c"))
    lines = [f"{symbol} = {sympy.pycode(value)}" for symbol, value in shared]
    lines += [f"out[{k}] = {sympy.pycode(value)}" for k, value in enumerate(results)]
    scope = {"math": math}
    exec(re.sub(r"\b([xv])(\d+)\b", r"\1[\2]", "\n    ".join(["def f(t, x, v, out):", *lines])), scope)
    return numba.cfunc(FILL, error_model="numpy")(scope["f"])


@numba.njit(error_model="numpy")
def _rk4(rates, t, step, x, first, last, space, out):
    middle, stage, slope = space
    for i in range(len(middle)):
        middle[i] = (first[i] + last[i]) / 2
    rates(t, x, first, slope)
    for i in range(len(x)):
        out[i] = x[i] + step / 6 * slope[i]
    for share in (0.5, 0.5, 1.0):
        for i in range(len(x)):
            stage[i] = x[i] + share * step * slope[i]
        rates(t + share * step, stage, middle if share < 1 else last, slope)
        for i in range(len(x)):
            out[i] += step / (6 * share) * slope[i]


@numba.njit(error_model="numpy")
def _sweep(forward, backward, law, initial, lower, upper, horizon, steps, relaxation, tolerance):
    size, count, step = len(initial), len(lower), horizon / steps
    run, adjoints = np.zeros((steps + 1, size + 1)), np.zeros((steps + 1, size))
    joined, best = np.zeros((steps + 1, size + count)), np.empty(count)
    space = np.empty(size + count), np.empty(size + 1), np.empty(size + 1)
    run[0, :size] = joined[0, :size] = initial
    for _ in range(300):
        for n in range(steps):
            _rk4(forward, n * step, step, run[n], joined[n], joined[n + 1], space, run[n + 1])
            for i in range(size):
                joined[n + 1, i] = run[n + 1, i]
        for n in range(steps, 0, -1):
            _rk4(backward, n * step, -step, adjoints[n], joined[n], joined[n - 1], space, adjoints[n - 1])
        change = 0.0
        for n in range(steps + 1):
            law(n * step, adjoints[n], joined[n], best)
            for c in range(count):
                move = min(max(best[c], lower[c]), upper[c]) - joined[n, size + c]
                joined[n, size + c] += relaxation * move
                change += abs(move) / (upper[c] - lower[c]) / steps
        if not change > tolerance:
            break
    return run


def ipopt(study, variant, scale, size, intervals):
    """Multiple shooting with one RK4 step and one control an interval, in SX, with the states and J scaled.

    Returns the call that solves it, so that building the problem is not timed.
    """
    model, section = study.model(variant), study.section("control", variant)
    values, step, count = model.values(1), section.horizon / intervals, len(model.controls)
    t, x, u = casadi.SX.sym("t"), casadi.SX.sym("x", len(scale)), casadi.SX.sym("u", count)
    term = _expressions(model, values, casadi, t, casadi.vertsplit(x * scale), casadi.vertsplit(u))
    rates = casadi.vertcat(*(term(model.scale) * term(model.equations[name]) for name in model.states)) / scale
    spending = term(model.spending) if model.spending else 0
    f = casadi.Function("f", [t, x, u], [rates, casadi.vertcat(term(model.cost) / size, spending)])
    stages = [f(t, x, u)]
    for share in (0.5, 0.5, 1):
        stages.append(f(t + share * step, x + share * step * stages[-1][0], u))
    rise, paid = (step / 6 * (a + 2 * b + 2 * c + d) for a, b, c, d in zip(*stages, strict=True))
    times = np.linspace(0, section.horizon, intervals + 1)[None]
    states, controls = casadi.SX.sym("X", len(scale), intervals), casadi.SX.sym("U", count, intervals)
    before = casadi.horzcat(values.initial / scale, states[:, :-1])
    ends, totals = casadi.Function("shoot", [t, x, u], [x + rise, paid]).map(intervals)(times[:, :-1], before, controls)

    def at(tree, *where):
        return casadi.vec(casadi.Function("g", [t, x, u], [casadi.SX(term(tree))])(*where))

    final = section.horizon, states[:, -1], controls[:, -1]
    rows = [(casadi.vec(ends - states), 0.0)]
    for text in (*section.constraints, *section.terminal_constraints):
        sides, where = (
            parse_comparison(text),
            (times[:, :-1], before, controls) if text in section.constraints else final,
        )
        rows.append((at(sides.excess, *where), 0.0 if sides.relation == "==" else -np.inf))
    if section.budget is not None:
        rows.append((casadi.sum2(totals[1, :]) - section.budget, -np.inf))
    cost = casadi.sum2(totals[0, :]) + at(model.terminal_cost, *final) / size
    program = {"x": casadi.veccat(states, controls), "f": cost, "g": casadi.vertcat(*(row for row, _ in rows))}
    options = {"ipopt": {"tol": 1e-9, "print_level": 0, "sb": "yes", "max_iter": 300}, "print_time": False}
    solver, free = casadi.nlpsol("solver", "ipopt", program, options), np.full(states.numel(), np.inf)
    lower, upper = (np.tile(bound, intervals) for bound in _bounds(model))
    least = reduce(np.append, (np.full(row.numel(), bound) for row, bound in rows))
    # It starts from the run at a small constant effort, and knows that no compartment is negative.
    advance, level, run = casadi.Function("advance", [t, x, u], [x + rise]), upper[:count] / 5, [values.initial / scale]
    for time in times[0, :-1]:
        run.append(np.array(advance(time, run[-1], level)).ravel())
    guess = np.append(run[1:], np.tile(level, intervals))

    def solve():
        """J, the times and the states."""
        result = solver(
            x0=guess, lbx=np.append(np.zeros(len(free)), lower), ubx=np.append(free, upper), lbg=least, ubg=0
        )
        path = np.array(result["x"][: states.numel()]).reshape(intervals, -1) * scale
        return size * float(result["f"]), times[0], np.vstack([values.initial, path])

    return solve
