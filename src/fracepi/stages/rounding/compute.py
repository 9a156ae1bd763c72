"""The result tables again, with each rounded input moved by half a unit of its last printed digit."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from fracepi.analysis.control import Optimum
from fracepi.analysis.outcomes import as_columns, outcomes
from fracepi.engine.compiled import dynamics
from fracepi.numerics.optimum import residual_target, solve_on
from fracepi.numerics.refinement import Refined
from fracepi.stages.control.compute import Solved, solve
from fracepi.stages.economics.compute import icer_table
from fracepi.stages.fit.compute import stated_errors
from fracepi.stages.reproduction.compute import threshold_tables
from fracepi.stages.task import Tables, Task
from fracepi.study.study import Study
from fracepi.tabular import row_key

COLUMNS = ["variant", "input", "table", "row", "column", "change", "key"]


def perturb_rounding(task: Task) -> Tables:
    return {"rounding": rounding_table(task.study, task.settings["keys"])}


def rounding_table(study: Study, keys: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """`change` is what moving `input` does to one `column` of a result `table`, in the row that `key` names."""
    optima = [solve(study, *problem) for problem in study.optima()]
    before = _tables(study, study, optima)
    changes = []
    for name, (value, half_unit) in study.rounded_inputs().items():
        # An order of 1.00 can only move down.
        moved = study.with_values({name: value - half_unit if name == "order" else value + half_unit})
        stated_orders = {moved.model().values().order: study.model().values().order}
        for table, after in _tables(study, moved, optima).items():
            if "order" in after:
                after = after.assign(order=after["order"].replace(stated_orders))
            changes += [{"input": name, "table": table, **cell} for cell in _changes(before[table], after, keys[table])]
    return pd.DataFrame(changes, columns=COLUMNS)


def _changes(before: pd.DataFrame, after: pd.DataFrame, keys: Sequence[str]) -> Iterator[dict[str, Any]]:
    """A row that the move removes, such as an equilibrium at a threshold, has no change to measure."""
    columns = [name for name in before.select_dtypes(float) if not name.endswith("_error") and name != "order"]
    moved = {row_key(row, keys): row for row in after.to_dict("records")}
    for number, row in enumerate(before.to_dict("records")):
        key = row_key(row, keys)
        for column in columns if key in moved else ():
            if abs(change := moved[key][column] - row[column]) > 0:
                yield {"variant": row["variant"], "row": number, "column": column, "change": change, "key": key}


def _tables(stated: Study, moved: Study, optima: Sequence[Solved]) -> dict[str, pd.DataFrame]:
    tables = threshold_tables(moved) if moved.variants("reproduction") else {}
    if moved.spec.fit:
        tables["fit_errors"] = stated_errors(moved)
    if moved.spec.control:
        tables["strategies"] = pd.DataFrame(_strategies(stated, moved, optima))
    if moved.spec.economics:
        tables["icer"] = icer_table(moved, tables["strategies"])
    return tables


def _strategies(stated: Study, moved: Study, optima: Sequence[Solved]) -> Iterator[dict[str, Any]]:
    models = {stated.model(name): moved.model(name) for name in stated.all_variants}

    def again(run: Optimum, order: float, tolerance: float) -> Optimum:
        """On the same grid, so that the difference owes nothing to refinement, and from the same control."""
        model, point = models[run.model], run.solved.solution
        values = model.values(order)
        problem = replace(point.problem, dynamics=dynamics(model, values))
        target = residual_target(tolerance)
        found = solve_on(problem, point.mesh, run.method, target, point.active, point.objective.penalty)
        return replace(run, model=model, values=values, solved=Refined(found, found, math.nan))

    for (variant, strategy, order), solved in zip(moved.optima(), optima, strict=True):
        tolerance = moved.section("solver", variant).tolerance
        runs = (again(run, order, tolerance) for run in (solved.optimum, solved.uncontrolled))
        yield {"variant": variant, "strategy": strategy, "order": order, **as_columns(outcomes(moved, *runs))}
