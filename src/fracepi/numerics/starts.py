"""Several starts, since doing little, suppressing an outbreak and releasing it in time can all be local optima."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fracepi.errors import SolverError
from fracepi.numerics.curvature import has_newton
from fracepi.numerics.interior import COLD, interior_point
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.multipliers import Infeasible, opening_penalty, unmet
from fracepi.numerics.objective import Objective, Point
from fracepi.numerics.optimum import PATIENCE, NotConverged, completed, needs_newton, refuse_runaway, settle
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refinement import peaks
from fracepi.numerics.sweep import NOISE, attempt, sweep

NEARBY = 0.1
"""The mean distance, in units of `scale`, within which a second start is taken to lead to the same optimum."""
SAME_COST = 1e-3
ROUGH = 3e-4
"""The residual to which a start is followed. The error in J is near its square."""
LEAST_STARTS, MOST_STARTS, ENOUGH_AGREE = 6, 16, 4
HOPELESS = 3
"""If so many starts get nowhere near an optimum, more will not."""
MAX_HALVINGS = 3
SHAPE = 0.1


class Starts(NamedTuple):
    tried: int = 1
    agreeing: int = 1


def from_both_ends(start: Point, target: float) -> tuple[Point, bool]:
    """Where `start` leads, and whether full effort plainly leads there too. The point may be unfinished."""
    problem = start.problem
    if needs_newton(start) or problem.constraints:
        try:
            point = settle(start, target)
        except Infeasible as failure:
            point = failure.point
        other = _follow(point.objective, point.objective.constant(problem.full_effort), COLD)
        if _keeps_constraints(point):
            return point, other is None or not _keeps_constraints(other) or _same(point, other)
        if other is None or (not _keeps_constraints(other) and _breach(other) > 0.9 * _breach(point)):
            raise Infeasible(point)
        return other, False
    point = sweep(start, target, 2 * PATIENCE, PATIENCE // 2)
    if problem.budget is not None or problem.singular_bounds or not problem.bounded:
        point = settle(point, target)
    if point.residual > target:
        return point, False
    effort = point.objective.constant(problem.full_effort)
    # A sweep can step over a valley that lies between the two ends.
    between = attempt(point.objective, effort / 2)
    if between and between.merit < point.merit - NOISE * point.magnitude - abs(point.promised):
        return point, False
    other = attempt(point.objective, effort)
    with suppress(SolverError):
        for residual, sweeps in ((0.1, 15), (1e-3, 30)):
            if other is None or _distance(point, other := sweep(other, residual, sweeps)) <= NEARBY:
                return point, True
        return point, other is None or abs(other.merit - point.merit) <= SAME_COST * point.size
    return point, True


def from_many(problem: ControlProblem, mesh: Mesh, target: float, known: np.ndarray) -> tuple[Point, Starts]:
    """The best optimum from `known`, a few levels and ramps, and then kicks to the best so far until enough agree."""
    objective, random = Objective(problem, mesh, "trapezoid"), np.random.default_rng(0)
    guesses, tried = _guesses(objective, known), 0
    found: list[Point] = []
    most = MOST_STARTS if has_newton(problem, mesh) else LEAST_STARTS
    while tried < most:
        guess = next(guesses, None)
        if guess is None:
            guess = _kicked(_best(found) if found else objective.at(known), random)
        # A high barrier forgets much of the guess, and a low one stays near it.
        if point := _follow(objective, guess, (COLD, 0.3)[tried % 2] if tried else 1e-4):
            found.append(point)
        tried += 1
        if tried == HOPELESS and all(point.residual > 100 * ROUGH for point in found):
            break
        if found and tried >= LEAST_STARTS and _agreeing(found) >= min(ENOUGH_AGREE, len(found)):
            break
    best = _best(found) if found else objective.at(known)
    return completed(settle(best, target, warm=bool(found)), target), Starts(tried, _agreeing(found) if found else 1)


def resolving_any_control(problem: ControlProblem, mesh: Mesh) -> Mesh:
    """The grid, halved until it shows the course at no, half and full effort. Else it would mislead the starts."""

    def runs(grid: Mesh) -> list[Point | None]:
        objective = Objective(replace(problem, levels=0), grid, "trapezoid")
        return [attempt(objective, objective.constant(share * problem.full_effort)) for share in (0, 0.5, 1)]

    def alike(coarse: Point | None, fine: Point | None, shared: np.ndarray) -> bool:
        if coarse is None or fine is None:
            return False
        return bool((np.abs(fine.states[shared] - coarse.states) <= SHAPE * peaks(fine.states)).all())

    coarse = runs(mesh)
    for _ in range(MAX_HALVINGS):
        finer, positions = mesh.divided(np.full(len(mesh), 2))
        fine = runs(finer)
        if all(alike(*pair, positions % 1 == 0) for pair in zip(coarse, fine, strict=True)):
            break
        mesh, coarse = finer, fine
    return mesh


def _guesses(objective: Objective, known: np.ndarray) -> Iterator[np.ndarray]:
    yield known
    elapsed = objective.mesh.times[:, None] / objective.mesh.horizon
    for share in (0.5, 0.0, 1.0, 0.25, elapsed, 1 - elapsed, 0.75):
        yield objective.constant(share * objective.problem.full_effort)


def _kicked(point: Point, random: np.random.Generator) -> np.ndarray:
    """The control, switched off or fully on for a while."""
    elapsed, guess = point.mesh.times / point.mesh.horizon, point.active.copy()
    during = np.abs(elapsed - random.uniform(0, 0.9)) < random.uniform(0.03, 0.15)
    effort = point.problem.full_effort
    guess[during] = np.where(np.abs(guess[during]).sum(axis=0) > np.abs(effort) * during.sum() / 2, 0.0, effort)
    return guess


def _follow(objective: Objective, guess: np.ndarray, barrier: float) -> Point | None:
    """Roughly where a guess leads, even if that breaks a constraint. None if it leads nowhere."""
    problem = objective.problem
    try:
        start = Objective(problem, objective.mesh, "trapezoid").at(guess)
        if not has_newton(problem, objective.mesh) or problem.singular_bounds:
            return settle(start, 10 * ROUGH)
        point = interior_point(start.under(opening_penalty(start)) if problem.limits else start, ROUGH, barrier)
        refuse_runaway(point)
        return point
    except (Infeasible, NotConverged) as failure:
        return failure.point
    except SolverError:
        return None


def _breach(point: Point) -> float:
    return float(point.pressure.breach.max()) if point.problem.limits else 0.0


def _keeps_constraints(point: Point) -> bool:
    return not point.problem.limits or not unmet(point, ROUGH).any() or _breach(point) <= ROUGH


def _best(found: list[Point]) -> Point:
    return min(found, key=lambda point: (0.0 if _keeps_constraints(point) else _breach(point), point.settled_cost))


def _agreeing(found: list[Point]) -> int:
    best = _best(found)
    return sum(_same(best, point) and _keeps_constraints(point) for point in found)


def _same(point: Point, other: Point) -> bool:
    return abs(other.settled_cost - point.settled_cost) <= SAME_COST * point.size


def _distance(point: Point, other: Point) -> float:
    gaps = np.abs((other.active - point.active) / point.scale).max(axis=1)
    return float(point.mesh.quadrature @ gaps) / point.mesh.horizon
