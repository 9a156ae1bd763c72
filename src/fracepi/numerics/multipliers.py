"""The method of multipliers, for every kind of constraint: move the prices, and stiffen what is slow to yield."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.penalty import Penalty
from fracepi.numerics.problem import ControlProblem

MAX_ROUNDS = 60
FIRST_STIFFNESS = 10.0
"""In units of the typical cost and of each constraint's scale."""
HOPELESS = 1e4
"""The penalty bounds the optimum's cost from below. At so many typical costs, no control keeps the constraints."""
Minimise = Callable[[Point, float], Point]


class Infeasible(SolverError):
    """No control was found that keeps a constraint; `point` came nearest."""

    def __init__(self, point: Point) -> None:
        breach = point.pressure.breach
        node, column = np.unravel_index(np.argmax(breach), breach.shape)
        self.point, self.breach = point, float(breach[node, column])
        limit, amount = point.problem.limits[column], abs(point.pressure.excess[node, column])
        others = " together with the other constraints" if len(point.problem.limits) > 1 else ""
        if limit.kind == "budget":
            super().__init__(
                f"the {limit.text} could not be met{others}: the nearest control found spends {point.spent:g}. "
                "Check that the bounds of the controls allow so little spending, or raise the budget."
            )
            return
        time = point.mesh.times[node if limit.kind == "path" else -1]
        super().__init__(
            f"the problem is infeasible: the constraint '{limit.text}' could not be met{others}. The nearest "
            f"control found misses it by {amount:.4g} at t = {time:.4g}. Ease it, or widen the bounds of the controls."
        )


def allowed_miss(problem: ControlProblem, target: float) -> np.ndarray:
    """Relative to each constraint's scale. Along the path it is a third of the tolerance behind `target`."""
    return np.where(problem.along_path, 10.0, 1.0) * max(target, 1e-8)


def unmet(point: Point, target: float) -> np.ndarray:
    """Which constraints miss by too much, or by an amount that matters to the cost."""
    pressure = point.pressure
    costly = np.abs(pressure.worth) > 8 * max(target, 1e-8) * point.size + 2 * point.objective.penalty.barrier
    return (pressure.miss > allowed_miss(point.problem, target)) | costly


class Prices:
    """The penalty for each next round."""

    def __init__(self, target: float) -> None:
        self.target, self.misses, self.breaches = target, np.array(np.inf), [np.inf] * 2

    def after(self, point: Point) -> Penalty:
        """`point` minimises the last round's merit. Raises Infeasible when the breach no longer yields."""
        pressure, penalty = point.pressure, point.objective.penalty
        if not penalty.enforced:
            return opening_penalty(point)
        earlier, last, breach = *self.breaches[-2:], float(pressure.breach.max())
        stalled = breach > 0.8 * last and last - breach <= earlier - last + 1e-6 * breach
        if stalled and pressure.added_cost > HOPELESS * max(point.problem.typical_cost, point.magnitude):
            raise Infeasible(point)
        slow = unmet(point, self.target) & (pressure.miss > 0.2 * self.misses)
        self.misses, self.breaches = pressure.miss, [last, breach]
        stiffness = penalty.stiffness * np.where(slow, 10.0, 1.0)
        return Penalty(pressure.multipliers, stiffness, penalty.barrier, point.mesh)


def opening_penalty(point: Point) -> Penalty:
    """No price, and a stiffness that makes a breach of a constraint's own size cost several times J."""
    problem, scales = point.problem, point.pressure.scales.copy()
    if problem.budget is not None:
        scales[-1] = max(scales[-1], abs(point.spent))
    cost = FIRST_STIFFNESS * problem.typical_cost if problem.constraints else point.magnitude or 1.0
    return Penalty(0.0, cost / scales / scales)


def meet_constraints(start: Point, target: float, minimise: Minimise) -> Point:
    """Minimise under ever better penalties until the constraints hold. The caller checks the residual."""
    if start.problem.constraints and not start.objective.penalty.enforced:
        start = start.under(opening_penalty(start))
    if start.objective.penalty.barrier > target * start.size:
        start = start.under(replace(start.objective.penalty, barrier=0.0))
    point, prices, failures = start, Prices(target), 0
    for _ in range(MAX_ROUNDS):
        # Early rounds only estimate the prices, so they need not be solved closely.
        rough = 0.01 * min(float(point.pressure.miss.max()), 0.1) if point.objective.penalty.enforced else 0.0
        aim = max(target, rough) if unmet(point, target).any() else target
        point = minimise(point, aim)
        if not unmet(point, target).any():
            failures += point.residual > aim
            if point.residual <= target or failures > 1:
                return point
            if point.residual <= aim:
                continue
        point = point.under(prices.after(point))
    raise Infeasible(point)


def with_scales(problem: ControlProblem, mesh: Mesh) -> ControlProblem:
    """Measure the cost, and each constraint without a bound of its own, on runs at a middling and a full effort."""
    objective, runs = Objective(problem, mesh, "trapezoid"), []
    for level in (problem.inside_bounds, problem.full_effort):
        with suppress(SolverError):
            runs.append(objective.at(objective.constant(level)))
    constraints = list(problem.constraints)
    for column, constraint in enumerate(constraints):
        if not constraint.scale:
            terms = (np.abs(run.pressure.gradients[:, column] * np.hstack([run.states, run.inputs])) for run in runs)
            constraints[column] = replace(constraint, scale=next((float(part.max()) for part in terms), 0.0) or 1.0)
    typical = max((run.magnitude for run in runs if run.magnitude < 1e3 * runs[0].magnitude), default=0.0)
    return replace(problem, constraints=tuple(constraints), typical_cost=typical or 1.0)
