"""Ordinary differential equations by adaptive steps of high order, with every control at zero."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from fracepi.errors import SolverError
from fracepi.kernels.loader import load
from fracepi.kernels.outcome import FINISHED, LOST_IN_TROUGH, MODES, STAGES, STUCK, TERMS, VECTORS
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.path import Path
from fracepi.numerics.pulses import stepped_over
from fracepi.numerics.refinement import Refined, Run
from fracepi.numerics.schemes import StepFailure

TIGHTENING = 30
"""Each pass allows this many times less error in a step than the pass before."""
TIGHTEST = 3e-15
LEAST_ERROR = 1e-13
"""Rounding, which two passes may share."""
MAX_VALUES = 40_000_000
"""In the polynomials of one path."""
MAX_NODES = 10_000_000
"""Of a run, times its number of states."""
LINE_SHARE = 0.4
"""Of the tolerance, for the straight lines between a run's nodes."""
APPROACH = np.outer([-1, 1], 0.25 ** np.arange(1, 11)).ravel()
"""Stops on both sides of a pulse, as shares of the step that missed it. Its time moves from pass to pass."""
LEAST_PULSE, MAX_PULSE_ROUNDS = 1e-11, 200


class TooManySteps(SolverError):
    """The adaptive steps did not reach the horizon."""


def can_adapt(dynamics: Dynamics) -> bool:
    """Whether the equations are ordinary ones, perhaps with data inputs, so that `solve_path` applies."""
    return dynamics.memoryless and dynamics.fractal_dimension is None and dynamics.start_power is None


def solve_path(
    dynamics: Dynamics, horizon: float, tolerance: float, checked: bool = True, max_steps: int | None = None
) -> Path:
    """The solution of a model for which `can_adapt` holds.

    The steps are those of DOP853, or of Radau IIA where the model is stiff (Hairer, Nørsett and Wanner, Solving
    Ordinary Differential Equations I and II). Passes of ever smaller error are compared until two agree.

    Args:
        dynamics: The equations.
        horizon: The last time.
        tolerance: For the error at any time, relative to each state's peak.
        checked: If false, there is one pass and no estimate of the error. `tolerance` then bounds the error of each
            step, relative to each state's size at that time.
        max_steps: For one pass; by default as many as fit in memory.

    Returns:
        The last pass. Its `error` is above `tolerance` if rounding or `max_steps` kept it from being met.

    Raises:
        SolverError: The solution blows up, an equation has no value, or the steps are too many.
    """
    passes = _Passes(dynamics, horizon, max_steps)
    if not checked:
        return passes.take(max(tolerance, TIGHTEST))
    local = max(min(tolerance / 5, 3e-5), 1.01 * TIGHTENING * TIGHTEST)
    path = None
    while local >= TIGHTEST:
        try:
            rough, path = path, passes.take(local)
        except TooManySteps:
            if path is None or path.rough is None:
                raise
            break
        except StepFailure:
            # A rough pass may stray to where the model blows up, so a failure counts only when it is repeated.
            if passes.failures >= 2 or local < TIGHTENING * TIGHTEST:
                raise
            path = None
        else:
            if rough:
                rough.rough, path.rough, path.error = None, rough, max(path.distance(rough), LEAST_ERROR)
                if path.error <= max((1 - LINE_SHARE) * tolerance, LEAST_ERROR):
                    break
                passes.unit = min(passes.unit, float(path.peaks.min()))
        local /= TIGHTENING
    assert path
    if path.rough is None:
        path.error = np.inf
    return path


def simulate_adaptively(dynamics: Dynamics, horizon: float, tolerance: float) -> Refined[Any]:
    """A run without control, read at nodes between which straight lines are within the tolerance too."""
    path = solve_path(dynamics, horizon, tolerance)
    base = _starting_times(horizon)
    if dynamics.inputs:
        base = np.union1d(base, _input_edges(dynamics, horizon))
    times = path.nodes(base, LINE_SHARE * tolerance, MAX_NODES // len(dynamics.initial))
    run = Run(Mesh(times, times[1:] - times[:-1]), path.at(times))
    return Refined(run, _RoughRun(path.rough or path, times), path.error)


def cross_checked(dynamics: Dynamics, refined: Refined[Run], tolerance: float) -> Refined[Run]:
    """A run on a grid, whose error is at least its distance from the adaptive path. Two grids can share a mistake."""
    run = refined.solution
    try:
        path = solve_path(dynamics, run.mesh.horizon, tolerance / 10)
    except SolverError:
        return refined
    distance = float((np.abs(run.states - path.at(run.mesh.times)) / path.peaks).max())
    return replace(refined, error=max(refined.error, distance - path.error))


@lru_cache(maxsize=16)
def _starting_times(horizon: float) -> np.ndarray:
    return Mesh.starting(horizon).times


class _RoughRun:
    """The rougher pass at every second node, which shows the error of sums and peaks over the nodes too."""

    def __init__(self, path: Path, times: np.ndarray) -> None:
        self._path, self._times = path, times

    @cached_property
    def mesh(self) -> Mesh:
        times = np.append(self._times[:-1:2], self._times[-1])
        return Mesh(times, np.diff(times))

    @cached_property
    def states(self) -> np.ndarray:
        return self._path.at(self.mesh.times)


class _Passes:
    """Passes over one problem. Each learns from the last how much room it needs and whether troughs matter."""

    def __init__(self, dynamics: Dynamics, horizon: float, max_steps: int | None) -> None:
        self.dynamics, size = dynamics, len(dynamics.initial)
        self.stops = _stops(dynamics, horizon)
        self.inputs = _inputs_before(dynamics, self.stops)
        self.constants = dynamics.constants.copy() if dynamics.inputs else dynamics.constants
        self.most = min(max_steps or MAX_VALUES, MAX_VALUES // (TERMS * size))
        self.room = min(400 + 4 * len(self.stops), self.most)
        self.unit = min(filter(None, map(abs, dynamics.initial.tolist())), default=1.0)
        self.longest_share, self.follow_troughs, self.failures = 1.0, False, 0
        self.space = np.zeros(((2 + STAGES) * size, size)), np.zeros(1 + STAGES * size, np.int64)

    def take(self, tolerance: float) -> Path:
        """One pass, with `tolerance` for each step. It is taken again until it steps over no pulse."""
        for _ in range(MAX_PULSE_ROUNDS):
            path = self._take(tolerance)
            if self.dynamics.thresholds is None:
                return path
            sizes, centres = stepped_over(self.dynamics, path.times, path.at(path.times), path.at)
            if not (missed := sizes > max(tolerance, LEAST_PULSE)).any():
                return path
            near = centres[missed, None] + np.diff(path.times)[missed, None] * APPROACH
            self.stops = np.union1d(self.stops, near[(near > 0) & (near < self.stops[-1])])
            self.inputs = _inputs_before(self.dynamics, self.stops)
        raise TooManySteps("the states set off more short pulses than could be followed; shorten the horizon")

    def _take(self, tolerance: float) -> Path:
        dynamics, functions, size = self.dynamics, self.dynamics.functions, len(self.dynamics.initial)
        model = functions.rates, functions.jacobian, functions.linear, self.constants
        forcing = self.stops, dynamics.price_slot + 1, self.inputs
        while True:
            times, terms = np.empty(self.room + 1), np.empty((self.room, TERMS * size))
            vectors, settings = np.zeros((VECTORS, size)), np.zeros(MODES + len(dynamics.controls))
            vectors[0] = dynamics.initial
            options = tolerance, self.longest_share, self.unit, self.follow_troughs
            outcome = load("adaptive").advance(*model, *forcing, *options, times, terms, vectors, settings, *self.space)
            steps = self.space[1].item(0)
            if outcome == FINISHED:
                break
            if outcome == STUCK:
                self.failures += 1
                at_the_end = replace(dynamics, constants=self.constants, inputs=(), cache={})
                raise _failure(at_the_end, times[: steps + 1], vectors[0])
            if outcome == LOST_IN_TROUGH:
                self.follow_troughs = True
            elif self.room < self.most:
                self.room = min(16 * self.room, self.most)
            else:
                raise TooManySteps(
                    f"{steps:,} steps reached only t = {times[steps]:.4g} of {self.stops[-1]:g}. "
                    "Look for a very fast oscillation or a switch that keeps flipping, or shorten the horizon."
                )
        # Two passes with the same steps would agree whatever their error.
        self.longest_share = max(0.6 * self.longest_share, 0.1)
        self.room = min(max(self.room, 3 * steps), self.most)
        return Path(times[: steps + 1], terms[:steps], vectors[1])


def _failure(dynamics: Dynamics, times: np.ndarray, state: np.ndarray) -> StepFailure:
    step = times[-1] - times[-2] if len(times) > 1 else 0.0
    mesh = Mesh(times[-1] + np.array([0.0, step]), np.array([step]))
    return StepFailure(dynamics, mesh, np.array([state, state]), 0, "trapezoid")


def _stops(dynamics: Dynamics, horizon: float) -> np.ndarray:
    """The times at which a step must end: pulses, switches, jumps of data, the horizon."""
    if not (dynamics.timed or dynamics.inputs):
        return np.array([horizon], dtype=float)
    stops = dynamics.landmarks(horizon) if dynamics.landmarks else np.zeros(0)
    if dynamics.inputs:
        stops = np.union1d(stops, _input_edges(dynamics, horizon))
        stops = stops[(np.diff(stops, prepend=0.0) > 1e-13 * horizon) & (stops < (1 - 1e-13) * horizon)]
    return np.concatenate([stops, [horizon]])


def _input_edges(dynamics: Dynamics, horizon: float) -> np.ndarray:
    for data in dynamics.inputs:
        data.require(horizon)
    edges = np.concatenate([np.zeros(0), *(data.edges for data in dynamics.inputs)])
    return edges[(edges > 1e-13 * horizon) & (edges < (1 - 1e-13) * horizon)]


def _inputs_before(dynamics: Dynamics, stops: np.ndarray) -> np.ndarray:
    """A row for each stop, with the value of each input on the way to it."""
    inputs = np.empty((len(stops), len(dynamics.inputs)))
    for column, data in enumerate(dynamics.inputs):
        middles = stops - np.diff(stops, prepend=0.0) / 2
        inputs[:, column] = data.values[np.searchsorted(data.edges[1:-1], middles)]
    return inputs
