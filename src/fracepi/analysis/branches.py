"""The equilibria as one parameter moves: branches, folds, Hopf points and the direction at R0 = 1."""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fracepi.analysis.disease_free import ReproductionWarning, find_disease_free, infected_indices, without_tallies
from fracepi.analysis.equilibria import Landscape, count_unstable, eigenvalues_at
from fracepi.analysis.reproduction import reproduction_model, reproduction_number, reproduction_numbers
from fracepi.engine.compiled import dynamics
from fracepi.errors import FracepiError, StudyError
from fracepi.numerics.continuation import WIDTH, Curve, Point, Span, distance
from fracepi.numerics.dynamics import Dynamics
from fracepi.study.model import Model, Values
from fracepi.study.sections.reproduction import state_column
from fracepi.study.study import Study

DISEASE_FREE_POINTS = 101
SEARCHED = (0.001, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.999)
"""Shares of the range at which to look for endemic states that no branch so far passes through."""
MAX_BRANCHES = 20


@dataclass(frozen=True)
class Branches:
    parameter: str
    direction: str | None
    """At R0 = 1, "forward" or "backward". None if the parameter never brings R0 to 1, or no branch starts there."""
    threshold: float
    """The parameter at which R0 = 1, which may lie outside the range; NaN if there is none."""
    branches: pd.DataFrame
    """`parameter`, `r0`, a column for each state, `stable`, and `branch`, which is 0 for the disease-free states."""
    folds: pd.DataFrame
    hopf: pd.DataFrame
    notes: tuple[str, ...] = ()
    """What makes the picture incomplete."""

    @property
    def least_r0(self) -> float:
        """Among the endemic states in the range; NaN if there are none."""
        return float(self.branches.loc[self.branches["branch"] > 0, "r0"].min())

    @property
    def below_one_suffices(self) -> bool | None:
        """Whether no endemic state remains once R0 < 1. None if the range cannot tell."""
        # Where a branch meets the threshold, a stiff balance may leave R0 a few parts in ten million under 1.
        if self.least_r0 < 1 - 1e-5 or self.direction == "backward":
            return False
        return True if self.branches["r0"].min() < 1 and not self.notes else None


class _Threshold(NamedTuple):
    value: float
    rising: bool
    """R0 rises with the parameter."""


def bifurcation(
    study: Study,
    order: float | None = None,
    *,
    variant: str | None = None,
    parameter: str | None = None,
    range: tuple[float, float] | None = None,
) -> Branches:
    """The equilibria without control and their stability, as one parameter moves through a range.

    Branches are followed from each value at which R0 = 1, and from the endemic states that a search finds at
    eleven values. The direction is backward if the small endemic states near R0 = 1 have R0 < 1, which is
    the sign of the coefficient a of Castillo-Chavez and Song (2004, Mathematical Biosciences and Engineering
    1, 361–404). At a fold the parameter turns back. At a Hopf point a complex pair of roots changes stability.

    Args:
        study: From `fracepi.load`.
        order: Replaces the model's order.
        variant: By default, the first that has an R0.
        parameter: A parameter or `order`. By default that of `reproduction.bifurcation`.
        range: Its lower and upper value. By default that of `reproduction.bifurcation`.

    Returns:
        `direction`, and the DataFrames `folds`, `hopf` and `branches`. Each has the columns `parameter`, `r0`
        and one for each state; `branches` also has `stable` and `branch`. `threshold`, `least_r0` and
        `below_one_suffices` say how far R0 must fall.

    Raises:
        StudyError: There is no parameter and range, or the model has no R0 or is periodic.
        SolverError: The model has no disease-free state anywhere in the range.

    Example:
        >>> study = fracepi.load("backward/study.yaml")
        >>> found = fracepi.bifurcation(study)
        >>> found.direction, found.folds["r0"].round(3).tolist()
        ('backward', [0.528])
    """
    model, stated = reproduction_model(study, variant), study.spec.reproduction.bifurcation
    if stated and parameter in (None, stated.parameter):
        parameter, range = stated.parameter, range or stated.range
    if parameter is None or range is None:
        raise StudyError(
            "give a parameter and its range, as arguments or here", study.path, key="reproduction.bifurcation"
        )
    if len(range) != 2 or not -math.inf < range[0] < range[1] < math.inf:
        raise StudyError(f"expected a lower and an upper value, found {range}", key="range")
    found = follow_branches(model, parameter, Span(*map(float, range)), order)
    for note in found.notes:
        warnings.warn(note, ReproductionWarning, stacklevel=2)
    return found


def follow_branches(model: Model, parameter: str, span: Span, order: float | None = None) -> Branches:
    diagram = _Diagram(model, parameter, span, {} if order is None else {"order": order})
    thresholds = diagram.add_disease_free()
    directions = [diagram.add_from_threshold(threshold) for threshold in thresholds]
    if not thresholds and (thresholds := diagram.thresholds_outside()):
        directions = [diagram.add_from_threshold(thresholds[0], follow=False)]
    for share in SEARCHED:
        diagram.add_found_at(span.value(share * WIDTH))
    direction = "backward" if "backward" in directions else "forward" if "forward" in directions else None
    return Branches(
        parameter,
        direction,
        thresholds[directions.index(direction)].value if thresholds else math.nan,
        diagram.table(diagram.rows, "stable", "branch"),
        diagram.table(diagram.folds),
        diagram.table(diagram.hopf),
        tuple(dict.fromkeys(diagram.notes)),
    )


class _Diagram:
    def __init__(self, model: Model, parameter: str, span: Span, changes: dict[str, float]) -> None:
        self.model, self.parameter, self.span, self._changes = model, parameter, span, changes
        self.infected, self.moving = infected_indices(model), without_tallies(model)
        self.rows: list[list] = []
        self.folds: list[list] = []
        self.hopf: list[list] = []
        self.notes: list[str] = []
        self.thresholds: list[_Threshold] = []
        self.traced: list[tuple[Curve, list[Point]]] = []
        self.instance = lru_cache(maxsize=8)(self._instance)

    def changes(self, value: float) -> dict[str, float]:
        return {**self._changes, self.parameter: value}

    def _instance(self, value: float) -> tuple[Values, Dynamics]:
        values = self.model.values(changes=self.changes(value))
        return values, dynamics(self.model, values)

    def family(self, value: float) -> tuple[Dynamics, np.ndarray]:
        values, system = self.instance(value)
        pinned = self.model.disease_free
        return system, find_disease_free(self.model, values, system).state if pinned else system.initial

    def r0(self, values: list[float]) -> np.ndarray:
        return reproduction_numbers(self.model, [self.changes(value) for value in values])

    def table(self, rows: list[list], *last: str) -> pd.DataFrame:
        names = [state_column(name) for name in self.model.states]
        table = pd.DataFrame(rows, columns=["parameter", *names, *last])
        table = table.astype(dict.fromkeys(["parameter", *names], float))
        table.insert(1, "r0", self.r0(table["parameter"].tolist()))
        return table

    def row(self, value: float, state: np.ndarray) -> list:
        """A tally has no one value along a branch."""
        shown = np.full(len(state), np.nan)
        shown[self.moving] = state[self.moving]
        return [value, *shown]

    def unstable(self, value: float, state: np.ndarray, totals: np.ndarray) -> int:
        values, system = self.instance(value)
        return count_unstable(self.model, values, system, state, eigenvalues_at(system, state, totals))

    def add_disease_free(self) -> list[_Threshold]:
        grid = [self.span.value(position) for position in np.linspace(0, WIDTH, DISEASE_FREE_POINTS)]
        self.thresholds = self._crossings(grid)
        at_threshold, failures = {threshold.value for threshold in self.thresholds}, []
        for value in sorted({*grid, *at_threshold}):
            try:
                found = Landscape(self.model, self.changes(value))
                stable = value not in at_threshold and not self.unstable(value, found.free, found.totals)
            except FracepiError as failure:
                failures.append((value, failure))
            else:
                self.rows.append([*self.row(value, found.free), stable, 0])
        if not self.rows:
            raise failures[0][1]
        if inside := [(value, failure) for value, failure in failures if grid[0] < value < grid[-1]]:
            value, cause = inside[0]
            self.notes.append(f"{len(inside)} values are left out. At {self.parameter} = {value:.6g}, {cause}")
        return self.thresholds

    def _crossings(self, grid: list[float]) -> list[_Threshold]:
        def excess(value: float) -> float:
            return reproduction_number(self.model, self.changes(value), polish=True) - 1

        found = []
        for (lower, upper), (before, after) in zip(pairwise(grid), pairwise(self.r0(grid)), strict=True):
            if before <= 1 < after or after <= 1 < before:
                with suppress(FracepiError):
                    ends = excess(lower), excess(upper)
                    if ends[0] * ends[1] < 0:
                        value = brentq(excess, lower, upper, xtol=1e-14 * (upper - lower), rtol=1e-14)
                    else:
                        value = lower if abs(ends[0]) < abs(ends[1]) else upper
                    if abs(excess(value)) < 1e-6:
                        found.append(_Threshold(value, bool(after > before)))
        return found

    def thresholds_outside(self) -> list[_Threshold]:
        """The nearest, within a factor of 1,000 of either end of the range."""
        lower, upper = self.span.lower, self.span.upper
        factors = 10 ** np.linspace(0, 3, 31)
        above = self._crossings(list(upper * factors))[:1] if upper > 0 else []
        below = self._crossings(list(lower / factors[::-1]))[-1:] if lower > 0 else []
        self.thresholds = sorted(above + below, key=lambda found: max(found.value / upper, lower / found.value))[:1]
        return self.thresholds

    def add_from_threshold(self, threshold: _Threshold, follow: bool = True) -> str | None:
        """Follow the branch that leaves the disease-free state here, and give its direction."""
        span = self.span if follow else Span(threshold.value / 2, 2 * threshold.value)
        start = self._small_endemic(threshold.value, span)
        if start is None:
            return None
        curve, point = start
        ends = [points[end].place[-1] for _, points in self.traced for end in (0, -1)]
        if follow and not any(abs(end - point.place[-1]) < 1e-3 for end in ends):
            self._add(curve, *curve.follow(point))
        return "forward" if (point.tangent[-1] > 0) == threshold.rising else "backward"

    def _small_endemic(self, value: float, span: Span) -> tuple[Curve, Point] | None:
        """So near the threshold that the first term in the number infected sets the direction."""
        at = Landscape(self.model, self.changes(value))
        leading = at.leading()
        others = at.holding(leading)
        for amplitude in 10.0 ** np.arange(-4, -17, -1):
            start = at.free.copy()
            start[leading] = amplitude * at.sizes[leading]
            seed = others.settle(start, leaking=True)
            if seed is None:
                continue
            curve = Curve(self.family, span, seed, self.moving, at.totals, at.sizes)
            point = curve.solve(curve.place_of(seed, value), list(curve.present).index(leading))
            near = point is not None and abs(point.place[-1] - span.position(value)) < 1e-4
            if point is not None and near and abs(point.tangent[-1]) < 1e-4:
                return (curve, point) if abs(point.tangent[-1]) > 1e-13 else None
        return None

    def add_found_at(self, value: float) -> None:
        try:
            at = Landscape(self.model, self.changes(value))
        except FracepiError:
            return
        if at.endemic_note:
            self.notes.append(at.endemic_note)
        for state in at.endemic_states():
            curve = Curve(self.family, self.span, state, self.moving, at.totals, at.sizes)
            place = curve.place_of(state, value)
            alike = (points for other, points in self.traced if np.array_equal(other.present, curve.present))
            if any(distance(place, points) < 0.02 for points in alike) or self._at_a_threshold(value, state, at):
                continue
            start = curve.solve(place, len(place) - 1)
            if start is None or len(self.traced) >= MAX_BRANCHES:
                self.notes.append("Some endemic states lie on no branch that could be followed, as in a continuum.")
                continue
            points, ending = curve.follow(start)
            if ending != "loop":
                earlier, other_ending = curve.follow(start.reversed())
                points = [point.reversed() for point in earlier[:0:-1]] + points
                ending = "lost" if other_ending == "lost" else ending
            self._add(curve, points, ending)

    def _at_a_threshold(self, value: float, state: np.ndarray, at: Landscape) -> bool:
        small = (state[self.infected] < 1e-6 * at.sizes[self.infected]).all()
        return bool(small) and self._threshold_near(self.span.position(value)) is not None

    def _threshold_near(self, position: float) -> float | None:
        near = (found.value for found in self.thresholds if abs(self.span.position(found.value) - position) < 1e-3)
        return next(near, None)

    def _add(self, curve: Curve, points: list[Point], ending: str) -> None:
        def row(point: Point) -> list:
            return self.row(self.span.value(point.place[-1]), curve.state(point.place))

        def unstable(point: Point) -> int:
            return self.unstable(self.span.value(point.place[-1]), curve.state(point.place), curve.totals)

        def heading(point: Point) -> int:
            return int(point.tangent[-1] > 0)

        self.traced.append((curve, points))
        if ending == "lost":
            self.notes.append(f"Branch {len(self.traced)} could not be followed to its end.")
        counts = [unstable(point) for point in points]
        folds = curve.changes(points, [heading(point) for point in points], heading)
        # A real root crosses alone, at a fold or where another branch meets this one.
        hopf = [change for change in curve.changes(points, counts, unstable) if change[2] % 2 == 0]
        self.folds += [row(point) for _, point, _ in folds]
        self.hopf += [row(point) for _, point, _ in hopf]
        ordered = [(index, 0.0, row(point), not counts[index]) for index, point in enumerate(points)]
        for index, point, _ in folds + hopf:
            ordered.append((index, float(np.abs(point.place - points[index].place).max()), row(point), False))
        rows = [[*entries, stable] for *_, entries, stable in sorted(ordered, key=lambda entry: entry[:2])]
        rows = self._meeting(points[0].reversed()) + rows + self._meeting(points[-1])
        self.rows += [[*entries, len(self.traced)] for entries in rows]

    def _meeting(self, end: Point) -> list[list]:
        """The disease-free state at R0 = 1, if the branch ends there."""
        value = self._threshold_near(end.place[-1])
        if value is None or abs(end.tangent[-1]) > 1e-3 or end.tangent[:-1].min() > -0.5:
            return []
        return [[*self.row(value, Landscape(self.model, self.changes(value)).free), False]]
