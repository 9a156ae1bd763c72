"""One optimum, with its outcomes and its evidence."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracepi.analysis.as_run_tables import as_run_tables
from fracepi.analysis.constraints import Binding
from fracepi.analysis.control import Optimum, optimal_control
from fracepi.analysis.courses import summarise_states, thinned
from fracepi.analysis.evidence import constant_effort, gather_evidence
from fracepi.analysis.outcomes import Measured, along, as_columns, baseline, measure, outcomes
from fracepi.errors import SolverError
from fracepi.layout import order_text, slug
from fracepi.numerics.objective import Point
from fracepi.stages.task import Tables, Task
from fracepi.study.comparisons import parse_comparison
from fracepi.study.study import Study

Row = dict[str, Any]
FIRST_COLUMNS = {"schedule": "start"}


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
                    task.write_numbers(f"{folder}/{name}.csv", [FIRST_COLUMNS.get(name, "t"), *columns], values)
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
    """Rows for the stage's tables, and the files of its folder."""
    solver = study.section("solver", variant)
    shown = converged = solve(study, variant, strategy, order)
    numbers = shown.numbers
    if solver.step or solver.method != "trapezoid":
        converged = solve(study, variant, strategy, order, tolerance=solver.tolerance, method="trapezoid")
        numbers = {name: number.beside(converged.numbers[name]) for name, number in numbers.items()}
    optimum, evidence = shown.optimum, gather_evidence(converged.optimum)
    constant = constant_effort(converged.optimum)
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
        "starts": converged.optimum.starts,
        "starts_agreeing": converged.optimum.starts_agreeing,
        "feasible": optimum.feasible,
        "breach": evidence.breach,
        "complementarity": evidence.complementarity,
        "constant_objective": constant.objective,
        "constant_share": constant.share,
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
    efforts = [
        {**place, **row, "constant": constant.levels.get(row["control"], math.nan)}
        for row in _efforts(optimum, converged.optimum)
    ]
    tables = {"strategies": [summary], "courses": courses, "efforts": efforts}
    tables["constraints"] = [{**place, **_binding(binding)} for binding in optimum.constraints]
    files = {name: _trajectory(run) for name, (run, _) in runs.items()}
    if optimum.solved.solution.problem.along_path.any():
        files["constraints"] = _along_path(optimum)
    if (schedule := optimum.schedule) is not None:
        used = [name for name in schedule if name in study.strategies(variant)[strategy].used]
        files["schedule"] = ["end", *used], np.column_stack([schedule.index.to_list(), schedule[used]])
        tables["schedules"] = [
            {**place, "block": block, "start": start, "end": end, "control": name, "level": level}
            for block, (start, end, *levels) in enumerate(files["schedule"][1].tolist(), 1)
            for name, level in zip(used, levels, strict=True)
        ]
    return tables, files


def _binding(binding: Binding) -> Row:
    periods = binding.periods
    return {
        "constraint": binding.constraint,
        "kind": binding.kind,
        "kept": binding.kept,
        "slack": binding.slack,
        "price": binding.price,
        "first": periods[0][0] if periods else math.nan,
        "last": periods[-1][1] if periods else math.nan,
        "duration": sum(end - start for start, end in periods),
        "periods": "; ".join(f"{start:.6g} to {end:.6g}" for start, end in periods),
    }


def _along_path(optimum: Optimum) -> tuple[list[str], np.ndarray]:
    """For each constraint along the path, numbered from 1: its two sides, and its price so far."""
    point, columns = optimum.solved.solution, {}
    for index in np.flatnonzero(point.problem.along_path):
        sides, rate = parse_comparison(point.problem.limits[index].text), point.pressure.multipliers[:, index]
        columns[f"left_{index + 1}"] = along(optimum, sides.left, point)
        columns[f"right_{index + 1}"] = along(optimum, sides.right, point)
        columns[f"price_{index + 1}"] = np.cumsum(point.mesh.quadrature * rate) / point.mesh.horizon
    return list(columns), thinned(optimum.course[0], np.column_stack(list(columns.values())))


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
