"""Singular arcs and switches, where a control enters the Hamiltonian linearly.

The cost hardly changes when such a control zigzags, so with a level at every node the optimum of the
discrete problem feeds on the trapezoid rule's error and swings about the true arc. With one level for
every few steps, that error is too small to feed on.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fracepi.numerics.mesh import Mesh
from fracepi.numerics.objective import Point
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refinement import peaks
from fracepi.numerics.terminal import jumps_at_horizon

STEPS_PER_LEVEL = 4
SWING = 0.01
"""The least zigzag from node to node, in units of a control's scale, that counts."""
JUMP = 0.1
"""The least change from one level to the next, in the same units, that counts as a switch."""
GRADING = 0.15
"""How fast the steps may grow with the distance from a switch."""
FINEST_CUT = 8
MISPLACED = 0.7
"""The error at a switch, in tolerances, at which the grid is fine enough."""
BOUNDARY_STEPS = 2


@dataclass(frozen=True)
class OnGrid:
    """A point as the refinement sees it: on `mesh`, which lacks the jumps that were added between levels."""

    point: Point
    mesh: Mesh

    @cached_property
    def _added(self) -> np.ndarray:
        return _level_ends(self.mesh, span) if (span := self.point.problem.levels) else np.empty(0, np.int64)

    def _without_added(self, values: np.ndarray) -> np.ndarray:
        return np.delete(values, self._added + np.arange(len(self._added)), axis=0) if len(self._added) else values

    @cached_property
    def states(self) -> np.ndarray:
        states, problem = self.point.states, self.point.problem
        if jumps_at_horizon(problem):
            # The last value of a control moves the final state by itself, which no grid smooths.
            states = np.vstack([states[:-1], states[-2]])
        return self._without_added(states)

    @property
    def active(self) -> np.ndarray:
        return self._without_added(self.point.active)

    def interpolation_errors(self) -> np.ndarray:
        """For each step, how far a straight line may be from the states, relative to their peaks."""
        steps, real = self.mesh.steps, np.flatnonzero(self.mesh.steps > 0)
        slopes = np.diff(self.states / peaks(self.states), axis=0)[real] / steps[real, None]
        kinks = np.where(np.diff(real) == 1, np.abs(np.diff(slopes, axis=0)).max(axis=1), 0.0)
        errors = np.zeros(len(steps))
        errors[real] = steps[real] / 8 * np.maximum(np.append(kinks, 0), np.append(0, kinks))
        return errors


def swings(point: Point) -> bool:
    """Whether a linear control turns sharply at four nodes in a row."""
    mixed = any(constraint.has_control for constraint in point.problem.constraints)
    if not (mixed or point.has_flat):
        return False
    linear = point.flat | mixed
    rises = np.diff(point.active[:, linear], axis=0) / point.scale[linear]
    turns = rises[1:] * rises[:-1] < -(SWING**2)
    return bool(turns.any() and (turns[3:] & turns[2:-1] & turns[1:-2] & turns[:-3]).any())


def with_levels(problem: ControlProblem) -> ControlProblem:
    """An arc that keeps a constraint is far less delicate than a singular one, and needs shorter levels."""
    return replace(problem, levels=BOUNDARY_STEPS if problem.along_path.any() else STEPS_PER_LEVEL)


def has_arc(point: Point) -> bool:
    """Whether a linear control stays between its bounds for two levels in a row."""
    assert point.objective.blocks
    levels, problem = point.active[point.objective.blocks.starts], point.problem
    between = point.flat & (np.minimum(levels - problem.lower, problem.upper - levels) > SWING * point.scale)
    return bool((between[1:] & between[:-1]).any())


def _level_ends(mesh: Mesh, span: int) -> np.ndarray:
    """Every few nodes, counted afresh from each jump that the grid already has."""
    nodes = np.arange(1, len(mesh))
    last_jump = np.maximum.accumulate(np.where(mesh.steps[:-1] == 0, nodes, 0))
    return nodes[((nodes - last_jump) % span == 0) & (nodes > last_jump) & (mesh.steps[1:] > 0)]


def in_levels(mesh: Mesh, span: int) -> Mesh:
    """The grid with a jump after every `span` steps."""
    ends = _level_ends(mesh, span)
    return Mesh(np.insert(mesh.times, ends, mesh.times[ends]), np.insert(mesh.steps, ends, 0.0))


def graded_to_switches(solved: OnGrid, tolerance: float) -> Mesh | None:
    """A grid that resolves the states between the switches and is finer at each; None if this one will do."""
    mesh, span = solved.mesh, solved.point.problem.levels or 1
    steps, errors = mesh.steps, solved.interpolation_errors()
    switching = (np.abs(np.diff(solved.active, axis=0)) > JUMP * solved.point.scale).any(axis=1)
    # A level that straddles a switch misplaces the states by a share of its whole length.
    misplaced = np.where(switching, span * errors / tolerance, 0.0)
    if misplaced.max() <= MISPLACED:
        return None
    around = np.lib.stride_tricks.sliding_window_view(np.pad(misplaced, span), 2 * span + 1).max(axis=1)
    cuts = np.maximum(np.clip(2 * around, 1, FINEST_CUT), np.minimum(np.sqrt(errors / tolerance), 4))
    wanted, reach = np.where(steps > 0, steps / cuts, np.inf), GRADING * (mesh.times[:-1] + steps / 2)
    after = np.minimum.accumulate(wanted - reach) + reach
    before = np.minimum.accumulate((wanted + reach)[::-1])[::-1] - reach
    return mesh.divided(np.maximum(np.ceil(steps / np.minimum(after, before) - 0.2), 1).astype(np.int64))[0]
