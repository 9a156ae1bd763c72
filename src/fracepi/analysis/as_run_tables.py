"""An as-run strategy as rows of the tables that optima fill. Its only estimated error is round-off."""

import math
import sys
from typing import Any

import numpy as np

from fracepi.analysis.as_run import AsRunResult, as_run, undone
from fracepi.analysis.courses import thinned
from fracepi.analysis.outcomes import MISSING, Measured, as_columns
from fracepi.analysis.simulation import negative_compartments
from fracepi.study.study import Study

Row = dict[str, Any]
METHOD = "as run"


def _measured(run: AsRunResult, value: float, size: float | None = None) -> Measured:
    """Round-off accumulates over the steps like a random walk."""
    return Measured(float(value), sys.float_info.epsilon * math.sqrt(run.steps) * abs(value if size is None else size))


def _integral(run: AsRunResult, expression: str | None) -> Measured:
    return MISSING if expression is None else _measured(run, run.integral(expression))


def as_run_baseline(study: Study, variant: str, order: float, undo: str | None = None) -> AsRunResult:
    """The uncontrolled run that an as-run variant's effects are measured against."""
    if undo is not None:
        study = undone(study, variant, undo)
    return as_run(study, None, order, variant=study.spec.variants[variant].baseline or variant)


def as_run_outcomes(study: Study, run: AsRunResult, idle: AsRunResult) -> dict[str, Measured]:
    objective, idle_objective = (_measured(each, each.objective) for each in (run, idle))
    found = {
        "objective": objective,
        "averted": MISSING,
        "cost": objective,
        "spent": _measured(run, run.spent, run.objective),
        "uncontrolled_objective": idle_objective,
        "uncontrolled_cost": idle_objective,
    }
    if not (economics := study.spec.economics):
        return found
    if economics.cost:
        found["cost"], found["uncontrolled_cost"] = (_integral(each, economics.cost) for each in (run, idle))
    found["burden"] = _integral(run, economics.burden)
    found["averted"] = _integral(idle, economics.burden) - found["burden"]
    found["infections_averted"] = MISSING
    found["iar"] = found["averted"] / _integral(run, economics.recovered)
    found["acer"] = found["cost"] / found["averted"]
    found["icer_against_none"] = (found["cost"] - found["uncontrolled_cost"]) / found["averted"]
    return found


def as_run_tables(
    study: Study, variant: str, strategy: str, order: float
) -> tuple[dict[str, list[Row]], dict[str, tuple[list[str], np.ndarray]]]:
    """Rows for the `strategies`, `courses` and `efforts` tables, and the two trajectories."""
    run, idle = as_run(study, strategy, order, variant=variant), as_run_baseline(study, variant, order)
    place, numbers = {"variant": variant, "strategy": strategy, "order": order}, as_run_outcomes(study, run, idle)
    summary = {
        **place,
        **{name: numbers[name].value for name in ("objective", "averted", "cost")},
        "converged": False,
        **as_columns(numbers),
        "method": METHOD,
        "steps": run.steps,
        "verified": False,
        "negative": " ".join(negative_compartments(run.model, run.last.states, 1e-9)),
        "as_run": True,
        "passes": run.passes,
    }
    runs = {"controlled": run, "uncontrolled": idle}
    courses = [{**place, "run": name, **row} for name, each in runs.items() for row in _courses(each)]
    efforts = [{**place, **_effort(run, control)} for control in study.strategies(variant)[strategy].used]
    trajectories = {
        name: (
            each.model.states + each.model.controls,
            thinned(each.last.mesh, np.hstack([each.last.states, each.last.controls])),
        )
        for name, each in runs.items()
    }
    return {"strategies": [summary], "courses": courses, "efforts": efforts}, trajectories


def _courses(run: AsRunResult) -> list[Row]:
    mesh, rows = run.last.mesh, []
    for name, values in zip(run.model.states, run.last.states.T, strict=True):
        size = np.abs(values).max()
        numbers = {
            "integral": _measured(run, mesh.quadrature @ values, size * mesh.horizon),
            "peak": _measured(run, values.max(), size),
            "peak_time": Measured(float(mesh.times[values.argmax()])),
            "lowest": _measured(run, values.min(), size),
            "final": _measured(run, values[-1], size),
        }
        rows.append({"state": name, **as_columns(numbers)})
    return rows


def _effort(run: AsRunResult, control: str) -> Row:
    mesh, levels = run.last.mesh, run.last.controls[:, run.model.controls.index(control)]
    lower, upper = run.model.section.controls[control].bounds
    margin = 1e-3 * (upper - lower) if math.isfinite(upper - lower) else 0.0
    numbers = {
        "mean": _measured(run, mesh.quadrature @ levels / mesh.horizon),
        "time_at_upper": _measured(run, mesh.quadrature[levels >= upper - margin].sum()),
    }
    return {"control": control, **as_columns(numbers)}
