"""The result tables again, with each rounded input moved by half a unit of its last printed digit."""

import pandas as pd

from fracepi.analysis.outcomes import as_columns
from fracepi.stages.economics import economics_tables
from fracepi.stages.fit import stated_errors
from fracepi.stages.optima import solve
from fracepi.stages.reproduction import threshold_tables
from fracepi.study.study import Study


def rounding_table(study: Study) -> pd.DataFrame:
    """`change` is what moving `input` does to the cell at `row` and `column` of a result `table`."""
    before = _tables(study)
    changes = []
    for name, (value, half_unit) in study.rounded_inputs().items():
        # An order of 1.00 can only move down.
        moved = value - half_unit if name == "order" else value + half_unit
        for table, after in _tables(study.with_values({name: moved})).items():
            columns = [c for c in before[table].select_dtypes(float) if not c.endswith("_error") and c != "order"]
            if len(after) == len(before[table]):
                difference = after[columns].reset_index(drop=True) - before[table][columns].reset_index(drop=True)
                cells = difference.rename_axis(index="row", columns="column").stack().rename("change").reset_index()
                changes.append(pd.DataFrame({"input": name, "table": table, **cells[cells["change"].abs() > 0]}))
    return pd.concat(changes) if changes else pd.DataFrame(columns=["input", "table", "row", "column", "change"])


def _tables(study: Study) -> dict[str, pd.DataFrame]:
    """Rows come in the order in which the other stages write them."""
    tables = threshold_tables(study) if study.variants("reproduction") else {}
    if study.spec.fit:
        tables["fit_errors"] = stated_errors(study)
    if study.spec.control:
        tables["strategies"] = pd.DataFrame(
            {"variant": variant, "strategy": strategy, "order": order}
            | as_columns(solve(study, variant, strategy, order).numbers)
            for variant, strategy, order in study.optima()
        )
    if study.spec.economics:
        tables |= economics_tables(study, tables["strategies"])
    return tables
