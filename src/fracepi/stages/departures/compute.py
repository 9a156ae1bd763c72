"""An as-run variant's strategies at its main order, with one departure undone at a time."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from fracepi.analysis.as_run import as_run
from fracepi.analysis.as_run_tables import as_run_baseline, as_run_outcomes
from fracepi.analysis.outcomes import as_columns
from fracepi.errors import SolverError
from fracepi.stages.economics.compute import icer_table
from fracepi.stages.task import Tables, Task
from fracepi.study.study import Study


def undo_departures(task: Task) -> Tables:
    study, strategies, ratios = task.study, [], []
    for variant in study.variants("control"):
        options = study.as_run(variant)
        for departure in options.departures if options else ():
            rows = list(_strategies(study, variant, departure))
            strategies += rows
            compared = study.spec.economics and variant in study.variants("economics")
            if compared and not any(row["problem"] for row in rows):
                table = icer_table(study, pd.DataFrame(rows))
                ratios += table.assign(departure=departure, as_run=True).to_dict("records")
    return {"departure_strategies": strategies, "departure_icer": ratios}


def _strategies(study: Study, variant: str, departure: str) -> Iterator[dict[str, Any]]:
    """The other departures remain, so a run may blow up. Its row then has the `problem` and no numbers."""
    order, idle = study.main_order("control", variant), None
    for strategy in study.strategies(variant):
        place = {"variant": variant, "departure": departure, "strategy": strategy, "order": order, "as_run": True}
        try:
            idle = idle or as_run_baseline(study, variant, order, departure)
            run = as_run(study, strategy, order, variant=variant, undo=departure)
        except SolverError as failure:
            yield {**place, "problem": str(failure)}
        else:
            yield {**place, **as_columns(as_run_outcomes(study, run, idle)), "passes": run.passes, "problem": ""}
