"""Newton's method: primal-dual interior-point steps at first, then steps with the controls on their bounds.

Singular arcs, nearly free controls and constraints on the states have their curvature in the states,
where the sweep and L-BFGS-B cannot see it. The constraints' prices move each time that the barrier falls.
"""

from dataclasses import replace

import numpy as np

from fracepi.numerics.curvature import Memory, NewtonSystem
from fracepi.numerics.multipliers import Prices, unmet
from fracepi.numerics.objective import Point
from fracepi.numerics.sweep import NOISE, attempt

MAX_ROUNDS = 40
MAX_STEPS = 70
"""For one barrier."""
ROUGH = 1e-4
"""For a residual above this, the controls need not end exactly on their bounds."""
COLD, WARM = 1e-2, 1e-6
"""The first barrier, relative to the cost: from any control, and from the optimum of a similar problem."""
MAX_PINNINGS = 4
MAX_REJECTED = 400
"""Trial steps in all. At a kink nearly every one is rejected."""
LEAST_BARRIER = 1e-15
NEAR_BOUND = 1e-3
"""In units of a control's scale."""
PINNED = 1e18
"""The curvature that holds a control on its bound, in units of the cost."""
SIDES = np.array([1.0, -1.0])[:, None, None]


def interior_point(start: Point, target: float, level: float | None = None) -> Point:
    """Iterate towards a residual of `target` and met constraints. The caller checks whether they were reached."""
    problem, linear = start.problem, start.has_flat
    level = level or min(start.residual / 10, COLD)
    memory, prices = Memory.of(problem, start.mesh), Prices(target)
    if level <= WARM and not linear and (finished := _finish(_Newton(start, memory, level * start.size), target)):
        return finished
    if start.objective.penalty.enforced and level < COLD:
        # The barrier must leave room to mend the constraints, and the penalty must be soft enough to follow it.
        level, penalty = float(np.clip(start.pressure.breach.max() / 3, level, COLD)), start.objective.penalty
        stiffest = problem.typical_cost / start.pressure.scales**2 / level / 3
        start = start.under(replace(penalty, stiffness=np.minimum(penalty.stiffness, stiffest)))
    barrier = level * (problem.typical_cost if problem.constraints and level >= COLD else start.size)
    margin = level * start.scale
    inside = attempt(start.objective, np.clip(start.active, problem.lower + margin, problem.upper - margin))
    newton = _Newton(inside or start, memory, barrier, interior=True)
    # Projected steps are safe once the controls that rest on a bound stand out, which linear ones are slow to do.
    leave = 0.0 if linear else 1e-4
    for _ in range(MAX_ROUNDS):
        if not newton.centre():
            break
        relative = newton.barrier / newton.point.size
        if newton.is_done(target):
            if target < ROUGH and (finished := _finish(_Newton(newton.on_bounds(), memory, newton.barrier), target, 2)):
                return finished
            return newton.point
        if relative <= leave and newton.miss <= 1e-3:
            if finished := _finish(_Newton(newton.on_bounds(), memory, newton.barrier), target):
                return finished
            leave = relative / 1000
        newton.tighten(prices, LEAST_BARRIER)
    return newton.point if newton.constrained or newton.point.merit < start.merit else start


def _finish(newton: "_Newton", target: float, max_steps: int = 15) -> Point | None:
    """Projected steps, which converge quickly if they converge at all."""
    prices = Prices(target)
    for _ in range(max_steps):
        if not newton.advance(tries=30 if max_steps > 2 else 1):
            break
        if newton.is_done(target):
            return newton.point
        if newton.constrained and newton.gain < 10 * newton.barrier and not newton.keeps_constraints(target):
            newton.tighten(prices, target / 30)
    return None


class _Newton:
    """The iteration's state. In the `interior` the barrier keeps the controls off their bounds too."""

    def __init__(self, point: Point, memory: Memory, barrier: float, interior: bool = False) -> None:
        self.constrained = point.objective.penalty.enforced
        if self.constrained:
            point = point.under(replace(point.objective.penalty, barrier=barrier))
        self.point, self.memory, self.barrier, self.interior = point, memory, barrier, interior
        self.bound_duals = self._density / _room(point)
        self.duals = point.pressure.multipliers if self.constrained else None
        self.rejected, self.damping, self.gain = 0, 0.0, np.inf
        """`gain` is the fall in the merit that the last full step promised."""

    @property
    def _density(self) -> float:
        """The barrier on the bounds, per unit of time."""
        return self.barrier / self.point.mesh.horizon if self.interior else 0.0

    @property
    def miss(self) -> float:
        return float(self.point.pressure.miss.max()) if self.constrained else 0.0

    def keeps_constraints(self, target: float) -> bool:
        if not self.constrained:
            return True
        return self.barrier <= target * self.point.size / 2 and not unmet(self.point, target).any()

    def is_done(self, target: float) -> bool:
        return self.point.residual <= target and self.keeps_constraints(target)

    def tighten(self, prices: Prices, least: float) -> None:
        """Move the prices, and lower the barrier unless the constraints lag behind it."""
        point, relative = self.point, self.barrier / self.point.size
        penalty = point.objective.penalty if self.constrained else None
        if penalty and unmet(point, prices.target).any():
            penalty = prices.after(point)
        if self.miss <= max(30 * relative, 10 * prices.target):
            self.barrier = max(self.barrier * np.clip(relative**0.4, 0.01, 0.1), least * point.size)
        if penalty:
            self.point = point.under(replace(penalty, barrier=self.barrier))

    def on_bounds(self) -> Point:
        """The controls that only the barrier keeps off a bound, put on it."""
        point, objective = self.point, self.point.objective
        push = self.bound_duals * point.scale * point.mesh.horizon / point.size
        at_lower, at_upper = _room(point) / point.scale < np.minimum(push, 10 * NEAR_BOUND)
        active = np.where(at_lower, objective.lower, np.where(at_upper, objective.upper, point.active))
        return attempt(objective, active) or point

    def centre(self) -> bool:
        """Step until little is left to gain under this barrier. False if that fails."""
        for _ in range(MAX_STEPS):
            if self.rejected > MAX_REJECTED or not self.advance():
                return False
            if self.gain <= self.barrier:
                return True
        return False

    def advance(self, tries: int = 30) -> bool:
        """Take a step that lowers the merit, damped as much as that takes. False if there is none."""
        point, room = self.point, _room(self.point)
        unit = point.size / point.mesh.horizon / point.scale**2
        if self.interior:
            slope = aim = point.slope - (SIDES * self._density / room).sum(axis=0)
            curvature = (self.bound_duals / room).sum(axis=0)
        else:
            slope, distance = point.slope, np.where(point.slope > 0, room[0], room[1])
            pinned = distance <= np.minimum(np.abs(point.move) * (1 + 1e-9), NEAR_BOUND * point.scale) + 1e-99
            curvature = np.where(pinned, PINNED * unit, 0.0)
            aim = np.where(pinned, curvature * np.sign(slope) * distance, slope)
        firmness = point.pressure.firmness(self.duals) if self.constrained else None
        system, damping = NewtonSystem(point, self.memory, firmness), 0.0
        for _ in range(tries):
            solved = self._step(system, aim, curvature + (damping + 1e-14) * unit, PINNED * unit)
            if solved and (trial := self._search(solved[0], slope, room)):
                break
            damping = max(10 * damping, self.damping / 30, 1e-8)
        else:
            return False
        step, excess_change = solved
        self.gain = -float((point.mesh.quadrature @ (slope * step)).sum())
        if self.duals is not None:
            self.duals = np.maximum(point.pressure.multipliers + firmness * excess_change, 0.01 * self.duals)
        if self.interior:
            estimate = (self._density - self.bound_duals * SIDES * step) / room
            self.bound_duals = np.clip(estimate, 0.01 * self.bound_duals, 1e10 * self._density / _room(trial))
        self.point, self.damping = trial, damping
        return True

    def _step(
        self, system: NewtonSystem, slope: np.ndarray, curvature: np.ndarray, pinning: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray] | None:
        """Newton's step. Outside the interior, a control that it would push through its bound at once is held."""
        solved, room = system.step(slope, curvature), _room(self.point)
        for _ in range(0 if self.interior else MAX_PINNINGS):
            if not solved:
                break
            blocked = (-SIDES * solved[0] > 30 * room).any(axis=0) & (curvature < pinning)
            if not blocked.any():
                break
            curvature = np.where(blocked, pinning, curvature)
            solved = system.step(slope, curvature)
        return solved

    def _search(self, step: np.ndarray, slope: np.ndarray, room: np.ndarray) -> Point | None:
        point, merit = self.point, self._merit(self.point)
        # Each node stops at or short of its own bound, so that one of them does not hold back the rest.
        reach = (0.995 if self.interior else 1 + 1e-9) * room
        lengths = [1.0, 0.3, 0.1]
        if self.interior:
            # Cutting single nodes short can ruin the step. Up to this length none is cut.
            whole = 1 / max(float((-SIDES * step / reach).max()), 1.0)
            lengths = [1.0, whole**0.5, whole, whole / 3, whole / 10] if whole < 0.3 else lengths
        for length in lengths:
            taken = np.clip(length * step, -reach[0], reach[1])
            fall = -float((point.mesh.quadrature @ (slope * taken)).sum())
            trial = attempt(point.objective, point.active + taken) if fall >= -NOISE * point.magnitude else None
            if trial and self._merit(trial) <= merit - 1e-4 * fall + NOISE * point.magnitude:
                return trial
            self.rejected += 1
        return None

    def _merit(self, point: Point) -> float:
        if not self.interior:
            return point.merit
        room = _room(point)
        logarithms = np.log(np.where(np.isfinite(room), room, 1.0))
        return point.merit - self._density * float((point.mesh.quadrature @ logarithms).sum())


def _room(point: Point) -> np.ndarray:
    """The distances to the lower and to the upper bounds."""
    return np.maximum([point.active - point.objective.lower, point.objective.upper - point.active], 1e-100)
