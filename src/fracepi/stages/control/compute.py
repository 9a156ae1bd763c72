"""One optimum, with its outcomes and its evidence."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracepi.analysis.as_run_tables import as_run_tables
from fracepi.analysis.control import Optimum, optimal_control
from fracepi.analysis.courses import summarise_states, thinned
from fracepi.analysis.evidence import gather_evidence
from fracepi.analysis.outcomes import Measured, as_columns, baseline, measure, outcomes
from fracepi.errors import SolverError
from fracepi.layout import order_text, slug
from fracepi.numerics.objective import Point
from fracepi.stages.task import Tables, Task
from fracepi.study.study import Study

Row = dict[str, Any]


@dataclass(frozen=True)
class Solved:
    optimum: Optimum
    uncontrolled: Optimum
    numbers: dict[str, Measured]


def solve_control(task: Task) -> Tables:
    """Every strategy of one variant, at each of its orders."""
    study, variant = task.study, task.part["variant"]
    tables_of = as_run_tables if study.as_run(variant) else optimum_tables
    gathered: dict[str, list[Row]] = {}
    for order in study.orders("control", variant):
        for strategy in study.strategies(variant):
            with task.attempt():
                tables, trajectories = tables_of(study, variant, strategy, order)
                folder = f"optima/{slug(variant)}/{slug(strategy)}/{order_text(order)}"
                for name, (columns, values) in trajectories.items():
                    task.write_rows(f"{folder}/{name}.csv", ["t", *columns], values.tolist())
                tables["strategies"][0]["file"] = f"{folder}/controlled.csv"
                task.write_text(f"{folder}/summary.json", json.dumps(tables))
                for name, rows in tables.items():
                    gathered.setdefault(name, []).extend(rows)
    return gathered


def solve(study: Study, variant: str, strategy: str, order: float, **options: Any) -> Solved:
    optimum = optimal_control(study, strategy, order, variant=variant, **options)
    uncontrolled = baseline(study, variant, order, **options)
    for run in (optimum, uncontrolled):
        if not run.converged:
            raise SolverError(
                f"{study.name}, strategy '{strategy}', order {order:g}: the estimated error is still "
                f"{run.error:.2g} at {run.steps:,} steps. Raise `solver.tolerance`, or bound the controls."
            )
    return Solved(optimum, uncontrolled, outcomes(study, optimum, uncontrolled))


def optimum_tables(
    study: Study, variant: str, strategy: str, order: float
) -> tuple[dict[str, list[Row]], dict[str, tuple[list[str], np.ndarray]]]:
    """Rows for the `strategies`, `courses` and `efforts` tables, and the two trajectories."""
    solver = study.section("solver", variant)
    shown = converged = solve(study, variant, strategy, order)
    numbers = shown.numbers
    if solver.step or solver.method != "trapezoid":
        converged = solve(study, variant, strategy, order, tolerance=solver.tolerance, method="trapezoid")
        numbers = {name: number.beside(converged.numbers[name]) for name, number in numbers.items()}
    optimum, evidence = shown.optimum, gather_evidence(converged.optimum)
    place = {"variant": variant, "strategy": strategy, "order": order}
    headline = {name: numbers[name].value for name in ("objective", "averted", "cost")}
    summary = {
        **place,
        **headline,
        "converged": optimum.converged,
        **as_columns(numbers),
        "method": optimum.method,
        "steps": optimum.steps,
        "converged_objective": converged.optimum.objective,
        "converged_averted": converged.numbers["averted"].value,
        "grid_error": converged.optimum.error,
        "residual": optimum.residual,
        "direct_gap": evidence.direct_gap,
        "subset_margin": evidence.subset_margin,
        "verified": evidence.verified,
        "negative": " ".join(optimum.negative),
        "as_run": False,
    }
    runs = {
        "controlled": (optimum, converged.optimum),
        "uncontrolled": (shown.uncontrolled, converged.uncontrolled),
    }
    courses = [
        {**place, "run": name, **row}
        for name, (run, exact) in runs.items()
        for row in summarise_states(run.model.states, run.solved.solution, exact.solved)
    ]
    efforts = [{**place, **row} for row in _efforts(optimum, converged.optimum)]
    trajectories = {name: _trajectory(run) for name, (run, _) in runs.items()}
    return {"strategies": [summary], "courses": courses, "efforts": efforts}, trajectories


def _trajectory(run: Optimum) -> tuple[list[str], np.ndarray]:
    return run.model.states + run.model.controls, thinned(*run.course)


def _efforts(optimum: Optimum, converged: Optimum) -> list[Row]:
    """Each active control's mean level, and its time at the upper bound."""
    point, rows = optimum.solved.solution, []
    for column, index in enumerate(point.problem.active):

        def mean(p: Point, column: int = column) -> float:
            return float(p.mesh.quadrature @ p.active[:, column]) / p.mesh.horizon

        def at_upper(p: Point, column: int = column) -> float:
            return float(p.mesh.quadrature @ (p.active[:, column] >= p.problem.upper[column] - 1e-3 * p.scale[column]))

        numbers = {
            "mean": Measured(mean(point)).beside(measure(converged, mean)),
            "time_at_upper": Measured(at_upper(point), point.mesh.steps.max()),
        }
        rows.append({"control": optimum.model.controls[index], **as_columns(numbers)})
    return rows
