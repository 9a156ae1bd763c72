"""Optima over a sample of omitted settings."""

import pandas as pd

from fracepi.analysis.outcomes import as_columns
from fracepi.analysis.sampling import latin_hypercube
from fracepi.errors import SolverError
from fracepi.stages.control.compute import solve
from fracepi.stages.task import Tables, Task
from fracepi.study.fields import BASE
from fracepi.study.study import Study


def scan_settings(task: Task) -> Tables:
    return {"scan": scan_table(task.study, task.settings["seed"])}


def scan_table(study: Study, seed: int) -> pd.DataFrame:
    """The columns of `strategies` for each draw, solved to the tolerance. A failed solve has no numbers."""
    scan, rows = study.section("control").scan, []
    assert scan
    options = {"tolerance": study.section("solver").tolerance, "method": "trapezoid"}
    for draw, values in enumerate(latin_hypercube(scan.ranges, scan.draws, seed, scan.logarithmic).to_dict("records")):
        for strategy in scan.strategies:
            for order in study.orders("control"):
                row = {"variant": BASE, "draw": draw, "strategy": strategy, "order": order}
                row |= {f"set_{name}": value for name, value in values.items()}
                try:
                    numbers = solve(study, BASE, strategy, order, values=values, **options).numbers
                    rows.append({**row, "converged": True, **as_columns(numbers)})
                except SolverError:
                    rows.append({**row, "converged": False})
    return pd.DataFrame(rows)
