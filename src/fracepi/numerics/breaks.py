"""Grids with a jump wherever an input or a delay can bring one."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fracepi.errors import StudyError
from fracepi.numerics.delays import HISTORY, SAME_TIME
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh

MAX_ECHOES = 2000
"""Of the sums of delays that get a node. Each echo of a jump is weaker than the one before."""
MAX_COPIES = 20_000
MAX_CYCLES = 400
MAX_CYCLES_OF_CONTROLS = 5000


def with_breaks(dynamics: Dynamics, mesh: Mesh, repeating: bool = False) -> Mesh:
    """The grid with a step of zero at each jump of an input, and at the sums of the delays.

    Args:
        dynamics: The equations.
        mesh: Its nodes are kept, unless the result repeats: then only its jumps and its longest step are.
        repeating: For optimal control: make the grid repeat with the delays, so that each node is one delay after
            another node. Otherwise a control could act through the few nodes that later ones happen to read.

    Returns:
        `mesh` itself for a model with neither delays nor inputs.

    Raises:
        StudyError: An input ends before the horizon, or the delays of the controls have no common step.
    """
    if not (dynamics.delays or dynamics.inputs) or isinstance(mesh, RepeatingMesh):
        return mesh
    for data in dynamics.inputs:
        data.require(mesh.horizon)
    edges = np.concatenate([[0.0], *(data.edges for data in dynamics.inputs)])
    if repeating and (period := _period(dynamics, mesh.horizon)):
        # Pulses and switches must keep a node, which here is copied into every cycle.
        marks = dynamics.landmarks(mesh.horizon) if dynamics.timed and dynamics.landmarks else np.zeros(0)
        if len(marks) * mesh.horizon / period <= MAX_COPIES:
            edges = np.append(edges, marks)
        return RepeatingMesh.like(mesh.with_jumps(edges), period)
    # An input's jump reaches the states, and so comes back after a delay, only through a local term.
    echoes = _echoes(edges if dynamics.jumps else edges[:1], {delay.lag for delay in dynamics.delays}, mesh.horizon)
    return mesh.with_jumps(np.append(edges, echoes))


def _echoes(times: np.ndarray, lags: set[float], horizon: float) -> np.ndarray:
    """These times plus sums of the delays. Where there are too many, the sums of fewest delays are kept."""
    terms, limit = np.zeros(len(times)), len(times) + MAX_ECHOES
    for lag in sorted(lags - {0.0}):
        multiples = np.arange(math.ceil(min(horizon / lag, MAX_ECHOES)))
        times, terms = np.add.outer(times, lag * multiples).ravel(), np.add.outer(terms, multiples).ravel()
        inside = np.flatnonzero(times < horizon)
        kept = inside[np.argsort(terms[inside], kind="stable")[:limit]]
        times, terms = times[kept], terms[kept]
    return times


def _period(dynamics: Dynamics, horizon: float) -> float | None:
    """A time of which the delays are multiples: all of them if it is not too short, else those of the controls."""
    acting = [delay for delay in dynamics.delays if 0 < delay.lag < horizon]
    of_controls = [delay.lag for delay in acting if delay.variable >= len(dynamics.initial)]
    if acting and (period := _common_step([delay.lag for delay in acting], horizon / MAX_CYCLES)):
        return period
    if not of_controls:
        return None
    if period := _common_step(of_controls, horizon / MAX_CYCLES_OF_CONTROLS):
        return period
    raise StudyError(
        f"the delays of the controls ({', '.join(f'{lag:g}' for lag in of_controls)}) must be multiples of one "
        f"step of at least {horizon / MAX_CYCLES_OF_CONTROLS:g}; round them"
    )


def _common_step(lags: list[float], shortest: float) -> float | None:
    least = min(lags)
    ratios = [Fraction(lag / least).limit_denominator(MAX_CYCLES_OF_CONTROLS) for lag in lags]
    step = least / math.lcm(*(ratio.denominator for ratio in ratios))
    exact = all(math.isclose(ratio * least, lag, rel_tol=1e-12) for ratio, lag in zip(ratios, lags, strict=True))
    return step if exact and step >= shortest else None


@dataclass(frozen=True)
class RepeatingMesh(Mesh):
    """A grid whose first `cycle` steps repeat until the horizon. What is done to one step is done to its copies.

    A cycle has a jump at its end, and another where the horizon falls in it.
    """

    cycle: int

    @classmethod
    def like(cls, mesh: Mesh, period: float) -> "RepeatingMesh":
        """With the jumps of `mesh`, no step longer than its longest, and at least two between jumps."""
        slack = SAME_TIME * mesh.horizon
        cycles = math.ceil((mesh.horizon - slack) / period) - 1
        end = mesh.horizon - cycles * period
        end = period if period - end <= slack else end
        phases = np.unique(np.append(mesh.times[:-1][mesh.steps == 0] % period, period))
        phases = phases[(np.diff(phases, prepend=0.0) > slack) & (np.abs(phases - end) > slack)]
        edges = np.unique([0.0, *phases[phases < period - slack], end, period])
        counts = np.maximum(np.ceil(np.diff(edges) / mesh.steps.max() - 1e-9), 2).astype(np.int64)
        inner = Mesh(edges, np.diff(edges)).divided(counts)[0].with_jumps(edges)
        pattern = Mesh(np.append(inner.times, period), np.append(inner.steps, 0.0))
        return cls._repeat(pattern, cycles, int(np.searchsorted(pattern.times, end - slack / 2)), mesh.horizon)

    @classmethod
    def _repeat(cls, pattern: Mesh, cycles: int, more: int, horizon: float) -> "RepeatingMesh":
        """So many whole cycles and `more` steps."""
        turn, phase = np.divmod(np.arange(cycles * len(pattern) + more + 1), len(pattern))
        times, steps = turn * pattern.horizon + pattern.times[phase], pattern.steps[phase[:-1]]
        jumps = np.flatnonzero(steps == 0)
        times[jumps], times[-1] = times[jumps + 1], horizon
        times[: len(pattern) + 1] = pattern.times
        return cls(np.minimum(np.maximum.accumulate(times), horizon), steps, len(pattern))

    def divided(self, counts: np.ndarray) -> tuple[Mesh, np.ndarray]:
        head, tail = self._parts()
        counts = self._folded(counts)
        return self._joined(head.divided(counts[: len(head)]), tail.divided(counts[len(head) :]))

    def refined(self, halvings: np.ndarray, exponents: tuple[float, float]) -> tuple[Mesh, np.ndarray]:
        head, tail = self._parts()
        halvings = self._folded(halvings)
        return self._joined(head.refined(halvings[: len(head)], exponents), tail.divided(2 ** halvings[len(head) :]))

    def earlier(self, lag: float) -> np.ndarray:
        cycles = lag / self.times[self.cycle]
        if not math.isclose(cycles, round(cycles), rel_tol=1e-11):
            return super().earlier(lag)
        return np.maximum(np.arange(len(self) + 1.0) - round(cycles) * self.cycle, HISTORY)

    def _parts(self) -> tuple[Mesh, Mesh]:
        """The first cycle, before and after the place of the horizon."""
        cut = len(self) % self.cycle
        head = Mesh(self.times[: cut + 1], self.steps[:cut])
        return head, Mesh(self.times[cut : self.cycle + 1], self.steps[cut : self.cycle])

    def _folded(self, numbers: np.ndarray) -> np.ndarray:
        """The largest among the copies of each step."""
        return np.pad(numbers, (0, -len(numbers) % self.cycle)).reshape(-1, self.cycle).max(axis=0)

    def _joined(self, head: tuple[Mesh, np.ndarray], tail: tuple[Mesh, np.ndarray]) -> tuple[Mesh, np.ndarray]:
        (first, in_first), (second, in_second) = head, tail
        pattern = Mesh(np.append(first.times[:-1], second.times), np.append(first.steps, second.steps))
        mesh = self._repeat(pattern, len(self) // self.cycle, len(first), self.horizon)
        part, whole = np.modf(np.append(in_first[:-1], in_second[:-1] + in_first[-1]))
        # A new node next to an old one must not round to it in a later cycle.
        part = np.where(part > 0, np.clip(part, 1e-7, 1 - 1e-7), 0.0)
        turn, phase = np.divmod(np.arange(len(mesh) + 1), len(pattern))
        return mesh, turn * self.cycle + whole[phase] + part[phase]
