"""The result tables again, with each rounded input moved by half a unit of its last printed digit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from fracepi.analysis.control import Optimum
from fracepi.analysis.outcomes import as_columns, outcomes
from fracepi.engine.compiled import dynamics
from fracepi.numerics.optimum import residual_target, solve_on
from fracepi.numerics.refinement import Refined
from fracepi.stages.economics import icer_table
from fracepi.stages.fit import stated_errors
from fracepi.stages.optima import Solved, solve
from fracepi.stages.reproduction import threshold_tables
from fracepi.study.study import Study

COLUMNS = ["variant", "input", "table", "row", "column", "change"]


def rounding_table(study: Study) -> pd.DataFrame:
    """`change` is what moving `input` does to the cell at `row` and `column` of a result `table`."""
    optima = [solve(study, *problem) for problem in study.optima()]
    before = _tables(study, study, optima)
    changes = []
    for name, (value, half_unit) in study.rounded_inputs().items():
        # An order of 1.00 can only move down.
        moved = study.with_values({name: value - half_unit if name == "order" else value + half_unit})
        for table, after in _tables(study, moved, optima).items():
            columns = [c for c in before[table].select_dtypes(float) if not c.endswith("_error") and c != "order"]
            if len(after) == len(before[table]):
                difference = after[columns].reset_index(drop=True) - before[table][columns].reset_index(drop=True)
                cells = difference.rename_axis(index="row", columns="column").stack().rename("change").reset_index()
                cells = cells.assign(variant=after["variant"].to_numpy()[cells["row"]], input=name, table=table)
                changes.append(cells[cells["change"].abs() > 0])
    return pd.concat(changes)[COLUMNS] if changes else pd.DataFrame(columns=COLUMNS)


def _tables(stated: Study, moved: Study, optima: Sequence[Solved]) -> dict[str, pd.DataFrame]:
    """Rows come in the order in which the other stages write them."""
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
