"""Following a branch of steady states as one parameter moves.

A point's coordinates are the logarithms of the states that are present, and then its position in the
parameter's range. So units do not matter, and a branch ends where a state vanishes. Each step holds the
coordinate that changes fastest and solves for the others, which carries it round a fold.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fracepi.errors import FracepiError
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.steady import echelon

WIDTH = 20.0
"""The length of the parameter's range, in the units of the other coordinates."""
LONGEST_STEP = 0.2
SHORTEST_STEP = 1e-5
MAX_POINTS = 3000


@dataclass(frozen=True)
class Span:
    """A parameter's range, as positions from 0 to WIDTH. A range of many decades is logarithmic."""

    lower: float
    upper: float

    @property
    def logarithmic(self) -> bool:
        return 0 < 50 * self.lower < self.upper

    def value(self, position: float) -> float:
        share = position / WIDTH
        if self.logarithmic:
            return self.lower ** (1 - share) * self.upper**share
        return self.lower * (1 - share) + self.upper * share

    def position(self, value: float) -> float:
        if self.logarithmic:
            return WIDTH * math.log(value / self.lower) / math.log(self.upper / self.lower)
        return WIDTH * (value - self.lower) / (self.upper - self.lower)


class Point(NamedTuple):
    place: np.ndarray
    tangent: np.ndarray
    """In the direction of travel. Its largest entry has size 1."""

    def reversed(self) -> "Point":
        return Point(self.place, -self.tangent)


class Curve:
    """The steady states in which the same states are present as in `seed`.

    `family` gives the model at a value of the parameter, and a state that has the wanted `totals`.
    """

    def __init__(
        self,
        family: Callable[[float], tuple[Dynamics, np.ndarray]],
        span: Span,
        seed: np.ndarray,
        moving: np.ndarray,
        totals: np.ndarray,
        sizes: np.ndarray,
    ) -> None:
        self.family, self.span, self.seed, self.totals = family, span, seed, totals
        self.present, self._absent = moving[seed[moving] != 0], moving[seed[moving] == 0]
        self._usual = np.log(sizes[self.present])
        rows, leading = echelon(totals, np.abs(seed))
        self._rows = rows[np.isin(leading, self.present)]
        self._replaced = [list(self.present).index(index) for index in leading if index in self.present]

    def place_of(self, state: np.ndarray, value: float) -> np.ndarray:
        return np.append(np.log(np.abs(state[self.present])), self.span.position(value))

    def state(self, place: np.ndarray) -> np.ndarray:
        state = self.seed.copy()
        state[self.present] = np.sign(state[self.present]) * np.exp(place[:-1])
        return state

    def _residual(self, state: np.ndarray, position: float) -> tuple[np.ndarray, Dynamics]:
        system, totals_from = self.family(self.span.value(position))
        residual = system.rates(state)[self.present] / state[self.present]
        residual[self._replaced] = self._rows @ (state - totals_from)
        return residual, system

    def _linearise(self, place: np.ndarray) -> tuple[np.ndarray, np.ndarray, bool]:
        """The residual, its derivative in each coordinate, and whether the equations left out hold too."""
        state, nudge = self.state(place), 1e-6 if place[-1] < WIDTH / 2 else -1e-6
        residual, system = self._residual(state, place[-1])
        parts, rates = state[self.present], system.rates(state)
        matrix = system.jacobian(state)[np.ix_(self.present, self.present)] * parts / parts[:, None]
        per_head = rates[self.present] / parts
        holds = not rates[self._absent].any() and np.abs(per_head).max() <= 1e-6 * np.abs(matrix).max()
        matrix -= np.diag(per_head)
        matrix[self._replaced] = self._rows[:, self.present] * parts
        matrix = np.column_stack([matrix, (self._residual(state, place[-1] + nudge)[0] - residual) / nudge])
        weights = np.abs(matrix).max(axis=1)
        return residual / weights, matrix / weights[:, None], bool(holds)

    def solve(self, guess: np.ndarray, held: int, sense: float = 1.0) -> Point | None:
        """The point near `guess` with the same coordinate `held`, heading the way that has its sign `sense`."""
        place, others = guess.copy(), np.delete(np.arange(len(guess)), held)
        for _ in range(12):
            try:
                with np.errstate(all="ignore"):
                    residual, matrix, holds = self._linearise(place)
                change, slope = -np.linalg.solve(matrix[:, others], np.column_stack([residual, matrix[:, held]])).T
            except (FracepiError, np.linalg.LinAlgError):
                return None
            if not np.abs(change).max() < 3:
                return None
            place[others] += change
            if np.abs(change).max() < 1e-8 or np.abs(residual).max() < 1e-14:
                tangent = np.ones(len(place))
                tangent[others] = slope
                return Point(place, math.copysign(1, sense) * tangent / np.abs(tangent).max()) if holds else None
        return None

    def follow(self, start: Point) -> tuple[list[Point], str]:
        """The points from `start` on, and why they end: "range", "limit", "loop" or "lost"."""
        points, step = [start], LONGEST_STEP
        while len(points) < MAX_POINTS:
            place, tangent = points[-1]
            if (place[-1] <= 0 and tangent[-1] < 0) or (place[-1] >= WIDTH and tangent[-1] > 0):
                return points, "range"
            found = self._advance(points[-1], step) if step >= SHORTEST_STEP else self._round_corner(points[-1])
            if found is None and step < SHORTEST_STEP:
                break
            if found is None:
                step /= 2
                continue
            points.append(found)
            step = min(1.5 * max(step, 10 * SHORTEST_STEP), LONGEST_STEP)
            if len(points) > 5 and found.tangent @ start.tangent > 0 and distance(start.place, points[-2:]) < 0.01:
                return [*points[:-1], start], "loop"
            if self._at_limit(points[-3:]):
                return points, "limit"
        return points, "lost"

    def _advance(self, point: Point, step: float) -> Point | None:
        place, tangent = point
        guess, held = place + step * tangent, int(np.argmax(np.abs(tangent)))
        if not 0 < guess[-1] < WIDTH and tangent[-1]:
            end = float(np.clip(guess[-1], 0, WIDTH))
            guess, held = place + tangent * (end - place[-1]) / tangent[-1], len(place) - 1
            guess[-1] = end
        found = self.solve(guess, held, tangent[held])
        close = found is not None and np.abs(found.place - guess).max() <= 0.05 * step
        return found if found is not None and close and 0 <= found.place[-1] <= WIDTH else None

    def _round_corner(self, point: Point) -> Point | None:
        """A rate with min or max bends the branch sharply. Some coordinate goes on as it was."""
        place, tangent = point
        for held in np.argsort(-np.abs(tangent))[:10]:
            if abs(tangent[held]) > 1e-3:
                found = self.solve(place + 1e-3 * tangent / abs(tangent[held]), held, tangent[held])
                if found is not None and np.abs(found.place - place).max() < LONGEST_STEP:
                    return found
        return None

    def _at_limit(self, last: list[Point]) -> bool:
        """A state heads for zero or infinity, while the parameter has stopped."""
        speeds = [abs(point.tangent[-1]) for point in last]
        if len(last) < 3 or max(speeds) > 1e-4 or speeds[-1] > max(speeds[0], 1e-11):
            return False
        place, tangent = last[-1]
        leading = int(np.argmax(np.abs(tangent[:-1])))
        return bool((place[leading] - self._usual[leading]) * tangent[leading] > 0)

    def changes(
        self, points: list[Point], marks: list[Any], mark: Callable[[Point], Any]
    ) -> list[tuple[int, Point, Any]]:
        """Where a whole number that `mark` gives each point changes: after which of `points`, where, and by what."""
        found: list[tuple[int, Point, Any]] = []
        for index, (ends, (before, after)) in enumerate(zip(pairwise(points), pairwise(marks), strict=True)):
            for point, jump in self._bisect(*ends, before, after, mark):
                # On the boundary itself the mark may flicker.
                if found and np.abs(point.place - found[-1][1].place).max() < 1e-4:
                    jump += found.pop()[2]
                found.append((index, point, jump))
        return [change for change in found if change[2]]

    def _bisect(
        self, first: Point, last: Point, before: Any, after: Any, mark: Callable[[Point], Any]
    ) -> list[tuple[Point, Any]]:
        if before == after:
            return []
        chord = last.place - first.place
        # At a corner some coordinates turn back, and those cannot be held.
        onward = np.where(first.tangent * last.tangent > 0, np.abs(chord), 0)
        held = int(np.argmax(onward))
        middle = self.solve(first.place + chord / 2, held, chord[held]) if onward[held] > 1e-9 else None
        if middle is None:
            return [(first, after - before)]
        between = mark(middle)
        return self._bisect(first, middle, before, between, mark) + self._bisect(middle, last, between, after, mark)


def distance(place: np.ndarray, points: list[Point]) -> float:
    """From a place to the line through the points."""
    places = np.array([point.place for point in (*points, points[-1])])
    chords, offsets = np.diff(places, axis=0), place - places[:-1]
    shares = np.clip((offsets * chords).sum(axis=1) / ((chords**2).sum(axis=1) + 1e-300), 0, 1)
    return float(np.abs(offsets - shares[:, None] * chords).max(axis=1).min())
