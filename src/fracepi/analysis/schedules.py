"""Running a model under a schedule of controls that was settled beforehand."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fracepi.analysis.control import Optimum
from fracepi.analysis.fixed_controls import fixed_dynamics
from fracepi.analysis.outcomes import baseline_variant, outcomes
from fracepi.analysis.simulation import negative_compartments
from fracepi.errors import FracepiError, SolverError
from fracepi.numerics.breaks import with_breaks
from fracepi.numerics.drivers import horizon_power
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import Refined, difference_to_error, graded_start, refine
from fracepi.numerics.schemes import along, integrate
from fracepi.study.expressions import ZERO
from fracepi.study.model import Model, Values
from fracepi.study.study import Study

TOLERANCE = 1e-4
MAX_VALUES = 4_000_000
ASIDE = 1e-7
"""The share of the horizon before and after a jump at which its two sides are read."""
REBOUND = 0.25
"""A strategy rebounds if more than this share of what it averted comes back in the follow-up."""
REBOUND_COLUMNS = (
    *("strategy", "horizon", "until", "averted", "averted_later", "infections_averted", "infections_averted_later"),
    *("returned", "rebounds", "note"),
)


@dataclass(frozen=True)
class Schedule:
    """Controls over time: straight lines between the rows of `levels`, and zero after the last.

    Two rows at one time, or nearly so, are a jump.
    """

    times: np.ndarray
    levels: Mapping[str, np.ndarray] = field(default_factory=dict)
    fixed: Mapping[str, str] = field(default_factory=dict)
    """Controls that keep to their expression, which may follow the states."""

    @classmethod
    def of(cls, trajectory: pd.DataFrame, controls: list[str], fixed: Mapping[str, str] | None = None) -> "Schedule":
        """From the trajectory of an optimum, which has a time index and a column per control."""
        levels = {name: trajectory[name].to_numpy(float) for name in controls}
        return cls(trajectory.index.to_numpy(float), levels, fixed or {})

    @classmethod
    def of_optimum(cls, optimum: Optimum, controls: list[str], fixed: Mapping[str, str] | None = None) -> "Schedule":
        point = optimum.solved.solution
        levels = {name: point.controls[:, optimum.model.controls.index(name)].copy() for name in controls}
        return cls(point.mesh.times, levels, fixed or {})

    @classmethod
    def idle(cls, horizon: float) -> "Schedule":
        return cls(Mesh.starting(horizon).times)

    @property
    def horizon(self) -> float:
        return float(self.times[-1])

    def first_mesh(self, until: float) -> Mesh:
        """Every other row, since the error estimate halves each step, and a step of zero at each jump."""
        steps = np.diff(self.times)
        jumps = 1 + np.flatnonzero(steps[1:-1] < 1e-4 * np.minimum(steps[:-2], steps[2:]))
        rows = np.setdiff1d(np.arange(0, len(steps), 2), [*jumps, *(jumps + 1)])
        # Times so near the horizon have lost the digits of their steps; refinement cuts the last step anew.
        rows = rows[self.times[rows] < (1 - ASIDE) * self.horizon]
        times = np.union1d(self.times[rows], np.linspace(self.horizon, until, 50))
        return Mesh(times, np.diff(times)).with_jumps(np.append(self.times[jumps], self.horizon))

    def reading_times(self, mesh: Mesh) -> np.ndarray:
        """The nodes' times, with the two nodes of each jump moved apart."""
        times, jumps = mesh.times.copy(), np.flatnonzero(mesh.steps == 0)
        times[jumps] -= ASIDE * self.horizon
        times[jumps + 1] += ASIDE * self.horizon
        return times


@dataclass(frozen=True)
class Course:
    """A run on one grid, which is scored as an optimum is."""

    model: Model
    values: Values
    system: Dynamics
    mesh: Mesh
    states: np.ndarray
    given: np.ndarray
    """What the compiled equations got for each control; for a fixed one, that may be a switch."""
    controls: np.ndarray

    @cached_property
    def _integrals(self) -> list[float]:
        rates = along(self.system, self.system.functions.costs, self.mesh, self.states, self.given, 2)
        return list((self.mesh.quadrature @ rates).tolist())

    @property
    def cost(self) -> float:
        """J."""
        model = self.model
        if model.terminal_cost == ZERO:
            return self._integrals[0]
        final = model.evaluate(model.terminal_cost, self.values, self.mesh.times, self.states, self.controls)[-1]
        return self._integrals[0] + float(final) * math.exp(-model.discount * self.mesh.horizon)

    @property
    def spent(self) -> float:
        return self._integrals[1]


@dataclass(frozen=True)
class Followed:
    model: Model
    values: Values
    solved: Refined[Course]
    method: str = "trapezoid"
    residual: float = 0.0


def follow(
    study: Study, variant: str, schedule: Schedule, changes: Mapping[str, float], until: float | None = None
) -> Followed:
    """The run under a schedule at other values, to `TOLERANCE`. Raises SolverError if it has none that is sound."""
    model, section = study.model(variant), study.section("control", variant)
    values = model.values(changes={name: value for name, value in changes.items() if name in model.numbers})
    system, fixed = fixed_dynamics(model, section, values, schedule.fixed)

    def solve(mesh: Mesh, *_: Any) -> Course:
        given = fixed.inputs(mesh.times)
        times = schedule.reading_times(mesh)
        for name, levels in schedule.levels.items():
            given[:, model.controls.index(name)] = np.interp(times, schedule.times, levels)
        stopped = times > schedule.horizon
        given[stopped] = 0.0
        states = integrate(system, mesh, "trapezoid", given)
        controls = fixed.controls(mesh.times, states, given)
        controls[stopped] = 0.0
        return Course(model, values, system, mesh, states, given, controls)

    mesh = graded_start(system, with_breaks(system, schedule.first_mesh(until or schedule.horizon)))
    factor = difference_to_error("trapezoid", values.order)
    # A cost with a weight such as (T - t)^(order - 1) needs short steps at the horizon.
    power = horizon_power(system, mesh.horizon)
    exponents = system.start_exponent, 1.0 if power is None else min(1 + power, 0.999)
    with np.errstate(all="ignore"):
        solved = refine(solve, mesh, exponents, TOLERANCE, factor, MAX_VALUES // len(model.states), dynamics=system)
    if solved.error > TOLERANCE:
        raise SolverError(f"the estimated error is {solved.error:.2g}, above the tolerance of {TOLERANCE:g}")
    if negative := negative_compartments(model, solved.solution.states, TOLERANCE):
        raise SolverError(f"{', '.join(negative)} went below zero")
    return Followed(model, values, solved)


def rebound(study: Study, variant: str, order: float, schedules: Mapping[str, Schedule]) -> pd.DataFrame:
    """For each schedule, what it has averted at the horizon, and after a follow-up without control.

    `returned` is the share that came back: of the infections if the study counts them, else of the burden.
    A follow-up that cannot be run leaves its numbers missing, and `note` says why.
    """
    horizon = study.section("control", variant).horizon
    later = horizon + (study.section("economics").follow_up or horizon / 3)
    reference, changes = baseline_variant(study, variant), {"order": order}
    uncontrolled: dict[float, Followed] = {}
    rows = []
    for name, schedule in schedules.items():
        row: dict[str, Any] = {"strategy": name, "horizon": horizon, "until": later, "rebounds": False, "note": ""}
        try:
            for until, suffix in ((horizon, ""), (later, "_later")):
                if until not in uncontrolled:
                    uncontrolled[until] = follow(study, reference, Schedule.idle(horizon), changes, until)
                found = outcomes(study, follow(study, variant, schedule, changes, until), uncontrolled[until])
                row |= {effect + suffix: found[effect].value for effect in ("averted", "infections_averted")}
                if until == horizon:
                    effect = "averted" if math.isnan(row["infections_averted"]) else "infections_averted"
                    averts = found[effect].value > 10 * found[effect].error
            if averts:
                row["returned"] = 1 - row[f"{effect}_later"] / row[effect]
                row["rebounds"] = row["returned"] > REBOUND
        except FracepiError as failure:
            row["note"] = f"The follow-up could not be run: {failure}"
        rows.append(row)
    return pd.DataFrame(rows, columns=list(REBOUND_COLUMNS))
