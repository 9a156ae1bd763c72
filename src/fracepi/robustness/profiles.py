"""Profile likelihoods, and the intervals that they give."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from fracepi.analysis.likelihood import Likelihood
from fracepi.analysis.reproduction import reproduction_number
from fracepi.analysis.search import Peak, distinct, highest, maximise, plausible
from fracepi.analysis.space import WIDENING
from fracepi.errors import SolverError, StudyError

RISE = 0.6
"""The rise in the root of the deviance at which a step aims."""
MAX_STEPS = 30
MAX_REFINEMENTS = 8
END_ERROR = 0.05
"""In the deviance at the end of an interval."""
SECOND_OPINIONS = 2
MAX_TANGENTS = 4
TANGENT_STEP = 1e-4
LEAP = 0.35
"""Of the search space. Peaks further apart than this may lie on different ridges."""


class Quantity(Protocol):
    """What is profiled, on a scale of its own."""

    longest_step: float
    longest_probe: float
    """How far beyond an end wider bounds would let a ridge go on, with a margin."""

    def locate(self, position: np.ndarray) -> float: ...
    def value(self, location: float) -> float: ...
    def hold(self, location: float, start: np.ndarray, step: float, widened: bool = False) -> Peak:
        """The greatest likelihood at `location`, or as near as the bounds allow."""


class Estimated:
    longest_step = 0.15

    def __init__(self, likelihood: Likelihood, name: str) -> None:
        self.likelihood, self.index = likelihood, likelihood.space.names.index(name)
        lower, upper = likelihood.space.axes[self.index].widened()
        self.longest_probe = max(-lower, upper - 1) / 2 or self.longest_step

    def locate(self, position: np.ndarray) -> float:
        return float(position[self.index])

    def value(self, location: float) -> float:
        return self.likelihood.space.axes[self.index].value(location)

    def hold(self, location: float, start: np.ndarray, step: float, widened: bool = False) -> Peak:
        box = self.likelihood.space.box(widened)
        box[:, self.index] = np.clip(location, *box[:, self.index])
        return maximise(self.likelihood, start, box)


class ReproductionNumber:
    """On a logarithmic scale. A penalty holds it, and a penalised peak lies on the profile."""

    longest_step = 1.0
    longest_probe = math.log(WIDENING) / 4

    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood = likelihood
        self._known: dict[bytes, float] = {}

    def of(self, values: Mapping[str, float]) -> float:
        """NaN where the model has no R0."""
        try:
            return reproduction_number(self.likelihood.model, values)
        except (SolverError, StudyError):
            return math.nan

    def at(self, position: np.ndarray) -> float:
        if (key := position.tobytes()) not in self._known:
            self._known[key] = self.of(self.likelihood.values(position))
        return self._known[key]

    def locate(self, position: np.ndarray) -> float:
        r0 = self.at(position)
        return math.log(r0) if r0 > 0 else math.nan

    def value(self, location: float) -> float:
        return math.exp(location)

    def hold(self, location: float, start: np.ndarray, step: float, widened: bool = False) -> Peak:
        # Just stiff enough to come within a few per cent of the step: stiffer would slow the search.
        stiffness, box = 6 / step, self.likelihood.space.box(widened)
        peak = Peak(np.clip(start, *box))
        # R0 can cost more than a run, so the search sees its tangent plane, which is laid anew until it fits.
        for _ in range(MAX_TANGENTS):
            origin = peak.position
            level, slopes = self._tangent(origin)
            if not np.isfinite([level, *slopes]).all():
                return Peak(origin)
            pull = partial(_on_plane, origin, stiffness * (level - location), stiffness * slopes)
            peak = maximise(self.likelihood, origin, box, pull)
            bend = self.locate(peak.position) - _on_plane(origin, level, slopes, peak.position)
            if not (peak.converged and abs(bend) > 0.02 * step):
                break
        return peak

    def _tangent(self, position: np.ndarray) -> tuple[float, np.ndarray]:
        level, slopes = self.locate(position), np.zeros(len(position))
        for index in self._bearing:
            moved = position.copy()
            moved[index] += (shift := TANGENT_STEP if position[index] < 0.5 else -TANGENT_STEP)
            slopes[index] = (self.locate(moved) - level) / shift
        return level, slopes

    @cached_property
    def _bearing(self) -> list[int]:
        """The estimates that R0 depends on, to judge by a long move of each from a point inside the bounds."""
        inside = np.linspace(0.37, 0.43, len(self.likelihood.space.names))
        moves = inside + 0.2 * np.eye(len(inside))
        return [index for index, moved in enumerate(moves) if not abs(self.locate(moved) - self.locate(inside)) < 1e-7]


def _on_plane(origin: np.ndarray, level: float, slopes: np.ndarray, position: np.ndarray) -> float:
    return level + float(slopes @ (position - origin))


@dataclass(frozen=True)
class End:
    value: float
    closed: bool
    """The data set this end, not a bound."""
    stalled: bool = False
    """It is open because the searches beyond it did not converge."""


class Profile:
    """Walks from the best of `peaks` in both directions, until the data or the bounds stop it."""

    def __init__(self, likelihood: Likelihood, quantity: Quantity, peaks: list[Peak]) -> None:
        self.likelihood, self.quantity, self.threshold = likelihood, quantity, likelihood.threshold
        self.points: dict[float, Peak] = {}
        self._seeds = [(quantity.locate(peak.position), peak) for peak in distinct(plausible(likelihood, peaks))]
        self._stalled: set[int] = set()
        self.best = highest(peaks)
        origin = self._record(self.best)
        for direction in (-1, 1):
            reached = self._walk(origin, direction)
            # Another mode that the data allow may lie beyond a valley.
            for location, peak in self._seeds:
                if direction * (location - reached) > 1e-3 and self.deviance(peak) < self.threshold:
                    reached = self._walk(self._record(peak), direction)

    def deviance(self, peak: Peak) -> float:
        return max(0.0, 2 * (self.best.log_likelihood - peak.log_likelihood))

    def _record(self, peak: Peak) -> float:
        """The peak's location. NaN, and nothing is kept, if it did not converge."""
        location = self.quantity.locate(peak.position) if peak.converged else math.nan
        if not math.isnan(location):
            self.points[location] = highest([peak, self.points.get(location, peak)])
            self.best = highest([self.best, peak])
        return location

    def _hold(self, location: float, start: np.ndarray, step: float, others: Sequence[Peak]) -> Peak:
        """A local search can only overstate a deviance, so a rejection is tried from `others` too."""
        peak = self.quantity.hold(location, start, step)
        for other in others:
            if self.deviance(peak) <= self.threshold:
                break
            second = self.quantity.hold(location, other.position, step)
            peak = max(peak, second, key=lambda found: found.log_likelihood)
        return peak

    def _walk(self, location: float, direction: int) -> float:
        step, aim = self.quantity.longest_step / 8, RISE * math.sqrt(self.likelihood.looseness)
        heading = np.zeros(len(self.best.position))
        self._stalled.discard(direction)
        for _ in range(MAX_STEPS):
            here = self.points[location]
            others = [peak for _, peak in self._seeds] if len(self._seeds) > 1 else []
            unlike = sorted(others, key=lambda peak: -np.abs(peak.position - here.position).sum())
            peak = self._hold(
                location + direction * step, here.position + step * heading, step, unlike[:SECOND_OPINIONS]
            )
            reached = self._record(peak)
            if math.isnan(reached):
                step /= 4
                if step < 1e-3 * self.quantity.longest_step:
                    break
                continue
            if self.deviance(peak) > self.threshold or direction * (reached - location) < 0.02 * step:
                return reached
            rise = abs(math.sqrt(self.deviance(peak)) - math.sqrt(self.deviance(here)))
            # The other estimates are likely to go on as they have, unless they have just leapt to another ridge.
            heading = (peak.position - here.position) / abs(reached - location)
            location, step = reached, min(step * aim / max(rise, aim / 3), self.quantity.longest_step)
            if np.abs(step * heading).max() > LEAP:
                heading = np.zeros(len(heading))
        self._stalled.add(direction)
        return location

    def _bracket(self, direction: int) -> tuple[float, float | None]:
        """The outermost location that the data allow, and the next one beyond it."""
        outward = sorted(self.points, key=lambda location: direction * location)
        last = max(i for i, x in enumerate(outward) if self.deviance(self.points[x]) <= self.threshold)
        return outward[last], outward[last + 1] if last + 1 < len(outward) else None

    def _crossing(self, direction: int) -> tuple[float, Peak | None]:
        """Where the profile meets the threshold, and the peak just inside; else its last point and None."""
        for _ in range(MAX_REFINEMENTS):
            inner, outer = self._bracket(direction)
            if outer is None:
                return inner, None
            low, high = (math.sqrt(self.deviance(self.points[x])) for x in (inner, outer))
            share = (math.sqrt(self.threshold) - low) / (high - low)
            crossing = inner + share * (outer - inner)
            if min(self.threshold - low**2, high**2 - self.threshold) < END_ERROR * self.likelihood.looseness:
                break
            # Interpolation alone would creep where the profile turns sharply.
            share = min(max(share, 0.15), 0.85)
            start, apart = self.points[inner].position, self.points[outer].position - self.points[inner].position
            start = start + share * apart if np.abs(apart).max() < LEAP else start
            self._record(self._hold(inner + share * (outer - inner), start, abs(outer - inner), []))
        return crossing, self.points[inner]

    def _meets_a_bound(self, direction: int, widened_best: Peak) -> bool:
        """Whether wider bounds could move the crossing: they hold an estimate next to it, or hide a higher peak."""
        lower, upper = self.likelihood.space.box(widened=True)
        near = np.array([self.points[x].position for x in self._bracket(direction) if x is not None])
        held = ((near < 1e-3) & (lower < 0)) | ((near > 1 - 1e-3) & (upper > 1))
        return bool(held.any()) or widened_best.log_likelihood > self.best.log_likelihood + END_ERROR

    def ends(self, best: Peak, widened_best: Peak) -> list[End]:
        """The lower and upper end, given the highest peaks found within the bounds and within wider ones."""
        self._record(best)
        crossings = {direction: self._crossing(direction) for direction in (-1, 1)}
        beyond = min((crossings[1][0] - crossings[-1][0]) / 2, self.quantity.longest_probe)
        ends = []
        for direction, (location, inside) in crossings.items():
            closed, stalled = False, direction in self._stalled
            if inside and not self._meets_a_bound(direction, widened_best):
                closed, stalled = True, False
            elif inside:
                # On a ridge the profile rises only because another estimate has met its bound.
                probes = (
                    self.quantity.hold(location + direction * beyond, start.position, beyond / 3, widened=True)
                    for start in (inside, widened_best)
                )
                probe = max(probes, key=lambda peak: peak.log_likelihood)
                rejected = 2 * (widened_best.log_likelihood - probe.log_likelihood) > self.threshold
                closed, stalled = rejected and probe.converged, not probe.converged
            ends.append(End(self.quantity.value(location), closed, stalled))
        return ends


@dataclass(frozen=True)
class Interval:
    profile: Profile
    lower: End
    upper: End

    @property
    def estimate(self) -> float:
        quantity = self.profile.quantity
        return quantity.value(quantity.locate(self.profile.best.position))


def profile_intervals(
    likelihood: Likelihood, quantities: dict[str, Quantity], peaks: list[Peak]
) -> tuple[dict[str, Interval], Peak]:
    """An interval for each quantity, and the highest peak found on the way."""
    profiles, peaks = {}, list(peaks)
    for name, quantity in quantities.items():
        profiles[name] = Profile(likelihood, quantity, peaks)
        # A profile is a search too, and may climb higher than any start did.
        if profiles[name].best is not highest(peaks):
            peaks += [profiles[name].best, maximise(likelihood, profiles[name].best.position)]
    best = highest(peaks)
    widened = highest([best, maximise(likelihood, best.position, likelihood.space.box(widened=True))])
    intervals = {name: Interval(profile, *profile.ends(best, widened)) for name, profile in profiles.items()}
    return intervals, best
