"""The Newton system of a control problem, which a Riccati recursion solves in time linear in the nodes.

At order 1 it is exact. Below, a few exponentials stand for the memory, to about 1%. That costs a few more
iterations and no accuracy, since the gradient is exact.
"""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fracepi.kernels.loader import load
from fracepi.numerics.drivers import drivers_on
from fracepi.numerics.dynamics import Operator
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.objective import Point
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refinement import peaks

DIFFERENCE = 1e-7
MAX_ENTRIES = 7_000_000
MAX_WORK = 500_000_000
MAX_MODES = 250
SPACING = 1.8
"""Between the logarithms of the exponentials' rates."""
FASTEST = 30.0
"""The greatest rate, times the shortest step. Faster exponentials act at once."""


@cache
def _kernels() -> Any:
    return load("newton")


def has_newton(problem: ControlProblem, mesh: Mesh) -> bool:
    """Whether Newton's method applies, and the problem is small enough for it to pay."""
    dynamics = problem.dynamics
    variables = len(dynamics.initial) + len(problem.active)
    if dynamics.delays or variables**2 * len(mesh) > min(MAX_ENTRIES, MAX_WORK / variables):
        return False
    per_state = 0.0 if dynamics.order == 1 else 2 + math.log(FASTEST * mesh.horizon / _shortest(mesh)) / SPACING
    return sum(1 if operator.order == 1 else per_state for operator in dynamics.operators) <= MAX_MODES


def _shortest(mesh: Mesh) -> float:
    """The tiny first steps do not count, since so little depends on the controls there."""
    return float(mesh.steps[(mesh.steps > 0) & (mesh.times[1:] > 1e-3 * mesh.horizon)].min())


class Memory(NamedTuple):
    """By node: states = the sum of their modes + newest * rates, and next modes = decay * modes + intake * rates."""

    slots: np.ndarray
    """The state of each mode, the spending's last, and then the place of each control after the states."""
    newest: np.ndarray
    decay: np.ndarray
    intake: np.ndarray

    @classmethod
    def of(cls, problem: ControlProblem, mesh: Mesh) -> "Memory":
        operators = (*problem.dynamics.operators, Operator(1.0))
        tables = {operator: _modes(operator, mesh) for operator in set(operators)}
        newest, decay, intake = zip(*(tables[operator] for operator in operators), strict=True)
        owners = np.repeat(np.arange(len(operators)), [part.shape[1] for part in decay])
        slots = np.append(owners, len(operators) - 1 + np.arange(len(problem.active)))
        return cls(slots, np.column_stack(newest), np.hstack(decay), np.hstack(intake))


def _modes(operator: Operator, mesh: Mesh) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One state's `newest`, `decay` and `intake`."""
    before = np.append(0.0, mesh.steps)
    if operator.order == 1:
        newest = operator.local + operator.gain * before / 2
        return newest, np.ones((len(before), 1)), operator.gain * mesh.quadrature[:, None]
    rates, weights, instant = _exponentials(operator.order, _shortest(mesh), mesh.horizon)
    spans = np.maximum(mesh.steps[:, None] * rates, 1e-300)
    decay, whole = np.exp(-spans), -np.expm1(-spans) / spans
    right = np.where(spans < 1e-4, 0.5, (1 - whole) / spans)
    nothing, share = np.zeros((1, len(rates))), operator.gain * weights * mesh.steps[:, None]
    ending, decay = np.vstack([nothing, share * right]), np.vstack([decay, nothing])
    intake = decay * ending + np.vstack([share * (whole - right), nothing])
    instant = np.minimum(instant, mesh.times**operator.order / math.gamma(operator.order + 2))
    return operator.local + ending.sum(axis=1) + operator.gain * instant, decay, intake


def _exponentials(order: float, step: float, horizon: float) -> tuple[np.ndarray, np.ndarray, float]:
    """Rates and weights for the kernel t^(order - 1) / Γ(order), and the integral of the faster terms left out."""
    gap, slowest = 1 - order, math.log(0.5 / horizon)
    logs = np.arange(slowest, math.log(FASTEST / step), SPACING)
    weights = math.sin(math.pi * gap) / math.pi * SPACING * np.exp(gap * logs)
    tail_rate = math.exp(slowest) * math.expm1(gap * SPACING) / math.expm1((1 + gap) * SPACING)
    instant = weights[-1] / math.exp(logs[-1]) / math.expm1(order * SPACING)
    return np.append(tail_rate, np.exp(logs)), np.append(weights[0] / math.expm1(gap * SPACING), weights), instant


class NewtonSystem:
    """The merit's second derivatives at a point. `firmness` is how fast each multiplier rises with its excess."""

    def __init__(self, point: Point, memory: Memory, firmness: np.ndarray | None = None) -> None:
        problem, nodes, size = point.problem, *point.states.shape
        self.point, self.memory = point, memory
        variables = np.append(np.arange(size), size + problem.active)
        count, compiled = len(variables), len(problem.constraints)
        pulls = weighted = gradients = np.zeros((nodes, 0))
        if compiled and firmness is not None:
            pressure = point.pressure
            pulls, weighted = pressure.pulls, firmness[:, :compiled] * pressure.weights
            gradients = pressure.gradients.take(variables, axis=2).reshape(nodes, -1)
        self.budget_firmness = 0.0 if problem.budget is None or firmness is None else float(firmness[-1, -1])
        slopes, hessians = _derivatives(point, variables, pulls)
        self.rate_changes, self.excess_changes = np.empty_like(slopes), np.empty_like(gradients)
        self.curvatures = np.empty_like(hessians)
        results = self.rate_changes, self.excess_changes, self.curvatures
        space = np.zeros((size, size + count)), np.eye(count), np.zeros((count, count))
        self.singular = _kernels().condense(memory.newest, slopes, hessians, gradients, weighted, *results, *space) >= 0
        self.starts = np.ones(nodes, np.int64)
        if blocks := point.objective.blocks:
            self.starts[:] = 0
            self.starts[blocks.starts] = 1

    def step(self, slope: np.ndarray, extra_curvature: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The controls' step for this dH/du, and its effect on each excess. None if the system is not convex."""
        if self.singular:
            return None
        point, memory, size = self.point, self.memory, self.point.states.shape[1]
        (nodes, controls), total, weights = slope.shape, len(memory.slots), point.mesh.quadrature[:, None]
        count, gains = size + controls, np.empty((nodes, controls * total))
        shared = memory.slots, memory.decay, memory.intake, self.rate_changes
        gradient, damping = (np.ascontiguousarray(weights * part) for part in (slope, extra_curvature))
        shapes = [(rows, total + 1) for rows in (total, size + 1, count + 1)]
        shapes += [(size + 1, count), (count + 1, count + 1)]
        room = *_arrays(shapes), np.empty(total), np.empty(total, np.int64)
        given = self.curvatures, self.budget_firmness, self.starts, gradient, damping
        if _kernels().feedback(*shared, *given, gains, *room) >= 0:
            return None
        step, excess, last = np.empty((nodes, controls)), np.zeros((nodes, len(point.problem.limits))), np.zeros(total)
        space = np.empty(count), np.empty(size + 1)
        _kernels().advance(*shared, self.excess_changes, self.starts, gains, step, excess, last, *space)
        if point.problem.budget is not None:
            excess[-1, -1] = last[-controls - 1]
        return (step, np.where(point.problem.along_path, excess, excess[-1])) if np.isfinite(step).all() else None


def _arrays(shapes: Iterable[Any]) -> list[np.ndarray]:
    """Working space for a kernel."""
    return [np.zeros(shape) for shape in shapes]


def _derivatives(point: Point, variables: np.ndarray, pulls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By node, the first derivatives of the rates and the spending, and the Lagrangian's second ones."""
    (nodes, size), count, controls = point.states.shape, len(variables), point.inputs.shape[1]
    functions, units = point.problem.dynamics.functions, np.append(peaks(point.states), point.scale)
    slopes, hessians = np.empty((nodes, (size + 1) * count)), np.zeros((nodes, count * count))
    addresses = functions.rates, functions.jacobian, functions.costs, functions.cost_gradient, functions.control_terms
    drivers = drivers_on(point.priced, point.mesh)
    run = (
        drivers.constants,
        drivers.slot,
        drivers.values,
        drivers.times,
        point.mesh.quadrature,
        np.hstack([point.states, point.inputs]),
        point.adjoints,
        pulls,
    )
    shapes = (size, size), controls * (controls + 1), pulls.shape[1] * (1 + size + controls), (6, size + controls + 2)
    _kernels().differentiate(
        *addresses, functions.constraints, *run, variables, units, slopes, hessians, *_arrays(shapes)
    )
    if point.problem.has_terminal_cost:
        hessians[-1].reshape(count, count)[:size, :size] += _terminal_hessian(point, units[:size])
    return slopes, hessians


def _terminal_hessian(point: Point, units: np.ndarray) -> np.ndarray:
    shifts = DIFFERENCE * units
    gradients = point.at_horizon(point.states, point.states[-1] + np.diag(shifts))[:, 1:]
    hessian = (gradients - point.terminal[1:]) / shifts[:, None]
    return np.where(np.isfinite(hessian + hessian.T), (hessian + hessian.T) / 2, 0.0)
