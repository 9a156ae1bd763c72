"""Runs without control."""

import json
from typing import Any

import numpy as np

from fracepi.analysis.courses import summarise_states, thinned
from fracepi.analysis.settings import Scheme, choose_scheme
from fracepi.analysis.simulation import negative_compartments, run, trough_note
from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError
from fracepi.layout import order_text, slug
from fracepi.stages.task import Tables, Task
from fracepi.study.sections.simulate import Scenario
from fracepi.study.study import Study


def run_uncontrolled(task: Task) -> Tables:
    """One variant at each of its orders."""
    study, variant, table, jumps = task.study, task.part["variant"], [], []
    for order in study.orders("simulate", variant):
        with task.attempt():
            rows, trajectories = uncontrolled_runs(study, variant, order)
            folder = f"runs/{slug(variant)}/{order_text(order)}"
            files = {name: f"{folder}/scenario-{slug(name)}.csv" for name in trajectories} | {
                "": f"{folder}/trajectory.csv"
            }
            for name, values in trajectories.items():
                task.write_numbers(files[name], ["t", *study.model(variant).states], values)
            rows = [{**row, "file": files[row["scenario"]]} for row in rows]
            task.write_text(f"{folder}/summary.json", json.dumps({"runs": rows}))
            table += rows
            jumps += _jumps(study, variant, order, trajectories)
    return {"runs": table, "jumps": jumps}


def _jumps(study: Study, variant: str, order: float, trajectories: dict[str, np.ndarray]) -> list[dict[str, Any]]:
    """With a non-singular kernel, each state as given and just after time 0."""
    model, scenarios, rows = study.model(variant), study.section("simulate").scenarios, []
    for scenario, trajectory in trajectories.items():
        values = model.values(order, scenarios[scenario].set if scenario else None)
        if model.derivatives.continuous or not any(operator.local for operator in values.operators):
            continue
        for state, given, after in zip(model.states, values.initial.tolist(), trajectory[0, 1:].tolist(), strict=True):
            keys = {"variant": variant, "scenario": scenario, "order": order, "state": state}
            rows.append({**keys, "initial": given, "after_jump": after, "jump": after - given})
    return rows


def uncontrolled_runs(study: Study, variant: str, order: float) -> tuple[list[dict[str, Any]], dict[str, np.ndarray]]:
    """Summary rows, and a trajectory for the model itself (with no name) and for each scenario."""
    section, model, solver = study.section("simulate"), study.model(variant), study.section("solver", variant)
    rows, trajectories = [], {}
    for name, scenario in {"": Scenario(), **section.scenarios}.items():
        system, horizon = (
            dynamics(model, model.values(order, scenario.set)),
            scenario.horizon or section.horizon,
        )
        scheme = choose_scheme(solver, order, horizon, None, None, None)
        shown = run(system, horizon, scheme)
        converged = run(system, horizon, Scheme("trapezoid", scheme.tolerance, None)) if scheme.mesh else shown
        if converged.error > scheme.tolerance:
            raise SolverError(
                f"{study.name}, order {order:g}: the run without control has an estimated error of "
                f"{converged.error:.2g} at {len(converged.solution.mesh):,} steps. Raise `solver.tolerance`."
            )
        negative = negative_compartments(model, shown.solution.states, scheme.tolerance)
        trough = trough_note(system, converged.solution.mesh, converged.solution.states)
        rows += [
            {
                "variant": variant,
                "scenario": name,
                "order": order,
                **row,
                "below_zero": row["state"] in negative,
                "note": trough if trough.startswith(f"{row['state']} ") else "",
            }
            for row in summarise_states(model.states, shown.solution, converged)
        ]
        trajectories[name] = thinned(shown.solution.mesh, shown.solution.states)
    return rows, trajectories
