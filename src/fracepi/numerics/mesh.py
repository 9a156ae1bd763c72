"""Time grids that refine by halving, so that a finer grid holds every node of a coarser one."""

import math
from dataclasses import dataclass

import numpy as np

from fracepi.errors import StudyError
from fracepi.kernels import compiled as kernels
from fracepi.lazy import lazy
from fracepi.numerics import MAX_STEPS
from fracepi.numerics.delays import SAME_TIME, earlier_positions

SMALLEST_STEP = 1e-45
"""As a fraction of the horizon."""


@dataclass(frozen=True)
class Mesh:
    times: np.ndarray
    steps: np.ndarray
    """Kept apart from `times`, whose differences lose the tiny steps next to the horizon.

    A step of zero is a jump: its two nodes hold the limits from the left and from the right.
    """

    @classmethod
    def uniform(cls, horizon: float, count: float) -> "Mesh":
        if not 1 <= count <= MAX_STEPS or count != int(count):
            raise StudyError(f"the number of steps must be a whole number from 1 to {MAX_STEPS:,}, found {count}")
        times = np.arange(int(count) + 1) * float(horizon) / count
        times[-1] = horizon
        return cls(times, np.full(int(count), horizon / count))

    @classmethod
    def starting(cls, horizon: float) -> "Mesh":
        """A coarse grid, with a node at every whole time unless there are very many."""
        whole = int(horizon) if float(horizon).is_integer() and horizon <= 1000 else 1
        return cls.uniform(horizon, whole * math.ceil(100 / whole))

    @classmethod
    def through(cls, times: np.ndarray, longest: float) -> "Mesh":
        """A grid from zero with a node at each of `times` and no step above `longest`."""
        nodes = np.union1d([0.0], times)
        counts = np.ceil(np.diff(nodes) / longest * (1 - 1e-12)).astype(np.int64)
        if counts.sum() > MAX_STEPS:
            raise StudyError(f"a step of {longest:g} needs more than {MAX_STEPS:,} steps")
        return cls(nodes, np.diff(nodes)).divided(counts)[0]

    def __len__(self) -> int:
        return len(self.steps)

    @lazy
    def horizon(self) -> float:
        return float(self.times[-1])

    @lazy
    def shortest(self) -> float:
        return float(self.steps.min() or self.steps[self.steps > 0].min())

    @lazy
    def quadrature(self) -> np.ndarray:
        """Trapezoid weights."""
        return np.convolve(self.steps, [0.5, 0.5])

    def divided(self, counts: np.ndarray) -> tuple["Mesh", np.ndarray]:
        """Each step cut into `counts` equal parts, and where the new nodes lie, counted in old steps."""
        counts = np.where(self.steps > 0, counts, 1).astype(np.int64, copy=False)
        total = int(counts.sum())
        times, steps, positions = np.empty(total + 1), np.empty(total), np.empty(total + 1)
        kernels.divide(self.times, self.steps, counts, times, steps, positions)
        return Mesh(times, steps), positions

    def refined(self, halvings: np.ndarray, exponents: tuple[float, float]) -> tuple["Mesh", np.ndarray]:
        """Halve each step so many times. Returns the mesh, and positions as `divided` does.

        Where the solution behaves like distance^exponent at an end, the end step is cut
        geometrically, deep enough that its error too falls fourfold for each halving.
        """
        counts = 2**halvings
        singular = [end for end in (0, -1) if exponents[end] < 1 and halvings[end]]
        for end in singular:
            counts[end] = 1
        mesh, positions = self.divided(counts)
        times, steps = mesh.times, mesh.steps
        for end in singular:
            room = math.log2(steps[end] / (SMALLEST_STEP * self.horizon))
            depth = max(1, min(math.ceil(2 * halvings[end] / exponents[end]), int(room)))
            cuts = 0.5 ** np.arange(depth, 0, -1)
            pieces = steps[end] * np.concatenate([cuts[:1], cuts])
            if end == 0:
                times = np.concatenate([times[:1], steps[0] * cuts, times[1:]])
                positions, steps = np.concatenate([[0.0], cuts, positions[1:]]), np.concatenate([pieces, steps[1:]])
            else:
                times = np.concatenate([times[:-1], self.horizon - steps[-1] * cuts[::-1], times[-1:]])
                # Positions this near the end would round to it and be taken for the last node.
                inside = np.minimum(len(self) - cuts[::-1], np.nextafter(len(self), 0))
                positions = np.concatenate([positions[:-1], inside, positions[-1:]])
                steps = np.concatenate([steps[:-1], pieces[::-1]])
        return Mesh(times, steps), positions

    def with_jumps(self, times: np.ndarray) -> "Mesh":
        """With a step of zero at each of these times that lies inside the grid."""
        slack = 0.4 * SAME_TIME * self.horizon
        times = np.unique(times)
        times = times[(times > slack) & (times < self.horizon - slack) & (np.diff(times, prepend=0.0) > slack)]
        after = np.searchsorted(self.times, times - slack)
        new = self.times[after] > times + slack
        nodes = np.insert(self.times, after[new], times[new])
        is_new = np.insert(np.zeros(len(self.times), bool), after[new], True)
        steps = np.where(is_new[1:] | is_new[:-1], np.diff(nodes), np.insert(self.steps, after[new], 0.0))
        at = np.searchsorted(nodes, times - slack)
        at = np.unique(at[steps[at] > 0])
        return Mesh(np.insert(nodes, at, nodes[at]), np.insert(steps, at, 0.0)) if len(at) else self

    def earlier(self, lag: float) -> np.ndarray:
        """Where each node's time less `lag` lies, as a fractional node number; negative before the start."""
        return earlier_positions(self.times, lag)

    def distinct(self) -> np.ndarray | slice:
        """The nodes that have a time of their own in floating point."""
        rising = self.times[1:] > self.times[:-1]
        return slice(None) if np.count_nonzero(rising) == len(rising) else np.append(rising, True)


def interpolate(values: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """The rows of a table, or of each in a stack of tables, at fractional row numbers."""
    *stack, rows, width = values.shape
    count, out = math.prod(stack), np.empty((*stack, len(positions), width))
    kernels.interpolate(
        values.reshape(count, rows * width), width, positions, out.reshape(count, len(positions) * width)
    )
    return out
