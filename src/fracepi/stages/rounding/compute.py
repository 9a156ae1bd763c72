"""The result tables again, with each rounded input moved by half a unit of its last printed digit."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import pandas as pd

from fracepi.analysis.as_run import AsRunResult, as_run, under_same_controls
from fracepi.analysis.as_run_tables import as_run_baseline, as_run_outcomes
from fracepi.analysis.control import Optimum, again, optimal_control
from fracepi.analysis.outcomes import as_columns, baseline, baseline_variant, outcomes
from fracepi.stages.economics.compute import icer_table
from fracepi.stages.fit.compute import stated_errors
from fracepi.stages.reproduction.compute import threshold_tables
from fracepi.stages.task import Tables, Task
from fracepi.study.study import Study
from fracepi.tabular import row_key

Problem = tuple[str, str | None, float]
"""A variant, a strategy or None for no control, and an order."""
Run = Optimum | AsRunResult
COLUMNS = ["variant", "input", "table", "row", "column", "change", "key"]


def perturb_rounding(task: Task) -> Tables:
    return {"rounding": rounding_table(task.study, task.settings["keys"])}


def rounding_table(study: Study, keys: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """`change` is what moving `input` does to one `column` of a result `table`, in the row that `key` names."""
    runs = _solved(study)
    before = _tables(study, runs, study)
    changes = []
    for name, (value, half_unit) in study.rounded_inputs().items():
        # An order of 1.00 can only move down.
        moved = study.with_values({name: value - half_unit if name == "order" else value + half_unit})
        stated_orders = {moved.model().values().order: study.model().values().order}
        for table, after in _tables(moved, runs, study).items():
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


def _tables(moved: Study, runs: Mapping[Problem, Run], stated: Study) -> dict[str, pd.DataFrame]:
    tables = threshold_tables(moved) if moved.variants("reproduction") else {}
    if moved.spec.fit:
        tables["fit_errors"] = stated_errors(moved)
    if moved.spec.control:
        tables["strategies"] = pd.DataFrame(_strategies(moved, runs, stated))
    if moved.spec.economics:
        tables["icer"] = icer_table(moved, tables["strategies"])
    return tables


def _solved(study: Study) -> dict[Problem, Run]:
    """Each optimum, and each uncontrolled run that one is measured against."""
    runs: dict[Problem, Run] = {}
    for variant, strategy, order in study.optima():
        idle = variant, None, order
        if study.as_run(variant):
            runs[variant, strategy, order] = as_run(study, strategy, order, variant=variant)
            runs[idle] = runs.get(idle) or as_run_baseline(study, variant, order)
        else:
            runs[variant, strategy, order] = optimal_control(study, strategy, order, variant=variant)
            runs[idle] = runs.get(idle) or baseline(study, variant, order)
    return runs


def _strategies(moved: Study, runs: Mapping[Problem, Run], stated: Study) -> Iterator[dict[str, Any]]:
    """Each on its own grid, so that the difference owes nothing to refinement, and from its own control."""
    follows = {stated.model().values().order: moved.model().values().order}

    @cache
    def repeated(variant: str, strategy: str | None, order: float) -> Any:
        run, source = runs[variant, strategy, order], variant if strategy else baseline_variant(moved, variant)
        if order not in moved.orders("control", variant):
            order = follows[order]
        if isinstance(run, AsRunResult):
            return under_same_controls(run, moved, source, order)
        model = moved.model(source)
        return again(run, model, model.values(order), moved.section("solver", variant).tolerance)

    for variant, strategy, order in stated.optima():
        measured = as_run_outcomes if moved.as_run(variant) else outcomes
        numbers = measured(moved, repeated(variant, strategy, order), repeated(variant, None, order))
        yield {"variant": variant, "strategy": strategy, "order": order, **as_columns(numbers)}
