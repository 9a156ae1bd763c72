"""Equations that repeat with a period: the cycle that they reach, and the reproduction number along it.

Linear equations w' = A(t) w are stepped by Radau IIA collocation, which has order 5 and takes stiff rates.
A table of A has the shape (steps, 3, n, n), for the three nodes of each step.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fracepi.errors import SolverError
from fracepi.kernels import compiled as kernels
from fracepi.numerics.dynamics import Dynamics

Course = Callable[[np.ndarray], np.ndarray]
"""The states at given times, a row for each."""
Tables = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]

_NODES = np.array([4 - math.sqrt(6), 4 + math.sqrt(6), 10]) / 10
_POWERS = np.arange(1, 4)
# Row i integrates the parabola through the nodes, from 0 to node i.
_WEIGHTS = (_NODES[:, None] ** _POWERS / _POWERS) @ np.linalg.inv(_NODES[:, None] ** (_POWERS - 1))
FIRST_STEPS = 32
MAX_STEPS = 2**16
MAX_ENTRIES = 2**22
"""Of the arrays that are solved at once."""
CYCLE_TOLERANCE = 1e-10


def nodes(edges: np.ndarray) -> np.ndarray:
    return (edges[:-1, None] + np.diff(edges)[:, None] * _NODES).ravel()


def halved(edges: np.ndarray) -> np.ndarray:
    return np.sort(np.append(edges, (edges[:-1] + edges[1:]) / 2))


def table(system: Dynamics, address: int, times: np.ndarray, states: np.ndarray, width: int) -> np.ndarray:
    """One of the model's functions at each time, without control."""
    out = np.zeros((len(times), width))
    idle = np.zeros((len(times), len(system.controls)))
    kernels.tabulate(address, times, np.array(states), idle, system.constants, out)
    return out


def jacobian_table(system: Dynamics, edges: np.ndarray, states: np.ndarray, part: np.ndarray) -> np.ndarray:
    """The Jacobian among the states `part`, given all the states at the nodes."""
    times, size = nodes(edges), len(system.initial)
    batch = max(1, MAX_ENTRIES // size**2)
    entries = (part[:, None] * size + part).ravel()
    pieces = [
        table(system, system.functions.jacobian, times[i : i + batch], states[i : i + batch], size**2)[:, entries]
        for i in range(0, len(times), batch)
    ]
    return np.concatenate(pieces).reshape(-1, 3, len(part), len(part))


def _rates_at(system: Dynamics, state: np.ndarray, times: np.ndarray) -> np.ndarray:
    states = np.broadcast_to(state, (len(times), len(state))).copy()
    return np.nan_to_num(table(system, system.functions.rates, times, states, len(state)), posinf=0, neginf=0)


def repeats(system: Dynamics, period: float, state: np.ndarray, edges: np.ndarray) -> bool:
    """Whether the rates at `state` are the same a period later."""
    times = nodes(edges).reshape(-1, 3)[:, 1].copy()
    now, later = _rates_at(system, state, times), _rates_at(system, state, times + period)
    widths = np.diff(edges)
    return bool((widths @ np.abs(later - now) <= 1e-6 * widths @ np.abs(now)).all())


def seasonal_edges(system: Dynamics, period: float, state: np.ndarray) -> np.ndarray:
    """Steps over one period that are short wherever the rates at `state` change quickly."""

    def integrals(edges: np.ndarray) -> np.ndarray:
        rates = _rates_at(system, state, nodes(edges)).reshape(-1, 3, len(state))
        return np.diff(edges)[:, None] * (_WEIGHTS[-1] @ rates)

    edges = np.union1d(np.linspace(0, period, FIRST_STEPS + 1), system.landmarks(period) if system.landmarks else [])
    for _ in range(40):
        halves = integrals(halved(edges))
        miss = np.abs(halves[::2] + halves[1::2] - integrals(edges))
        rough = (miss > 1e-9 * np.abs(halves).sum(axis=0)).any(axis=1)
        if not rough.any() or len(edges) > MAX_STEPS / 8:
            break
        edges = np.union1d(edges, (edges[:-1] + edges[1:])[rough] / 2)
    return edges


def monodromy(edges: np.ndarray, coefficients: np.ndarray) -> tuple[np.ndarray, float]:
    """The map over all the steps, as a matrix and the logarithm of a factor on it, since it may underflow."""
    size, widths = coefficients.shape[-1], np.diff(edges)
    batch, starts = max(1, MAX_ENTRIES // (3 * size) ** 2), np.tile(np.eye(size), (1, 3, 1))
    pieces = []
    for i in range(0, len(widths), batch):
        scaled = widths[i : i + batch, None, None, None] * coefficients[i : i + batch]
        stages = (_WEIGHTS[:, None, :, None] * scaled.transpose(0, 2, 1, 3)[:, None]).reshape(-1, 3 * size, 3 * size)
        pieces.append(np.linalg.solve(np.eye(3 * size) - stages, starts)[:, -size:])
    maps, logarithm = np.concatenate(pieces), 0.0
    while len(maps) > 1:
        paired = len(maps) // 2 * 2
        maps = np.concatenate([maps[1:paired:2] @ maps[:paired:2], maps[paired:]])
        largest = np.abs(maps).max(axis=(1, 2)) + 1e-300
        maps, logarithm = maps / largest[:, None, None], logarithm + np.log(largest).sum()
    return maps[0], logarithm


def log_multiplier(edges: np.ndarray, coefficients: np.ndarray) -> float:
    """The logarithm of the dominant Floquet multiplier."""
    matrix, logarithm = monodromy(edges, coefficients)
    return logarithm + math.log(np.abs(np.linalg.eigvals(matrix)).max() + 1e-300)


def periodic_radius(edges: np.ndarray, tables: Tables, guess: float, tolerance: float) -> float:
    """The R at which w' = (F / R - V) w has a dominant multiplier of 1. `tables` gives F and V on any steps."""
    new, transitions = tables(edges)
    growth = np.linalg.eigvals(new[:, -1] / guess - transitions[:, -1]).real.max(axis=1)
    # Collocation cannot follow a rise of many e-folds in one step.
    parts = np.clip(np.ceil(np.abs(growth) * np.diff(edges)), 1, 256).astype(int)
    edges = np.interp(np.arange(parts.sum() + 1), np.append(0, parts.cumsum()), edges)
    previous = math.nan
    while len(edges) <= MAX_STEPS:
        found = _radius_on(edges, *tables(edges), guess, tolerance)
        if abs(found - previous) <= tolerance * found:
            return found
        edges, previous, guess = halved(edges), found, guess if math.isnan(found) else found
    raise SolverError(f"the periodic R0 did not converge in {MAX_STEPS:,} steps for each period")


def _radius_on(edges: np.ndarray, new: np.ndarray, transitions: np.ndarray, guess: float, tolerance: float) -> float:
    """The secant method in 1 / R, in which the multiplier's logarithm is nearly straight. NaN if it fails."""
    before, share = 1.0001 / guess, 1 / guess
    value_before = log_multiplier(edges, before * new - transitions)
    for _ in range(60):
        value = log_multiplier(edges, share * new - transitions)
        slope = (value - value_before) / (share - before)
        if not slope > 0:
            break
        before, value_before, share = share, value, float(np.clip(share - value / slope, share / 2, 2 * share))
        if abs(share - before) <= tolerance * share:
            return 1 / share
    return math.nan


def reach_cycle(
    system: Dynamics, edges: np.ndarray, start: np.ndarray, free: np.ndarray
) -> tuple[np.ndarray, Course, np.ndarray] | None:
    """The cycle reached from `start`: its state at time 0, its course, and the monodromy of the `free` states.

    Each step leaps over more periods than the last, and so ends as Newton's method. Unlike that, it keeps
    conserved totals and stays away from cycles that repel. None if there is no cycle.
    """
    from fracepi.numerics.adaptive import solve_path

    state, peak, leap, times = start.copy(), np.abs(start[free]), 1.0, nodes(edges)
    for _ in range(200):
        try:
            path = solve_path(replace(system, initial=state), edges[-1], CYCLE_TOLERANCE / 100, checked=False)
        except SolverError:
            return None
        states = path.at(times)
        peak = np.maximum(peak, np.abs(states[:, free]).max(axis=0))
        size = np.abs(states[:, free]).max(axis=0) + 1e-9 * peak
        matrix, logarithm = monodromy(edges, np.nan_to_num(jacobian_table(system, edges, states, free)))
        matrix *= math.exp(min(logarithm, 100))
        end, miss = states[-1, free], states[-1, free] - state[free]
        if (np.abs(miss) <= CYCLE_TOLERANCE * size).all():
            return state, path.at, matrix
        excess = np.abs(np.linalg.eigvals(matrix)).max() - 1
        leap = min(100 * leap, 0.5 / excess if excess > 1e-9 else 1e9)
        ahead = end + matrix @ np.linalg.solve((1 + 1 / leap) * np.eye(len(free)) - matrix, miss)
        state = state.copy()
        state[free] = np.where(end > 0, np.maximum(ahead, 1e-3 * end), ahead)
        state[free[np.abs(state[free]) < 1e-15 * peak]] = 0
    return None
