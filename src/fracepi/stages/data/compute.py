"""Ingestion."""

import pandas as pd

from fracepi.analysis.ingestion import Counts, derive, load_table
from fracepi.stages.task import Tables, Task
from fracepi.study.fields import BASE
from fracepi.study.study import Study

_MOST_RUNS = 1000  # of rows in one cell; a spreadsheet holds 32,767 characters


def ingest_data(task: Task) -> Tables:
    return data_tables(task.study)


def data_tables(study: Study) -> dict[str, pd.DataFrame]:
    tables = {name: load_table(study, name) for name in study.data_sources()}
    cumulative_already = {study.spec.fit.table} if study.spec.fit and study.spec.fit.counts == "cumulative" else ()
    series = [
        pd.DataFrame(
            {
                "variant": BASE,
                "table": name,
                "group": group,
                "period": values.index.astype(str),
                "value": values.to_numpy(float),
                "cumulative": (values if name in cumulative_already else values.cumsum(skipna=False)).to_numpy(float),
                "derived": table.derived[group].to_numpy(),
            }
        )
        for name, table in tables.items()
        for group, values in table.values.items()
    ]
    given, quantities = study.model().values().given, []
    for name, quantity in study.spec.data.derive.items():
        value, periods = derive(quantity, tables)
        stated = given.get(quantity.parameter)
        quantities.append((BASE, name, value, str(periods[0]), str(periods[-1]), quantity.parameter, stated))
    columns = ["variant", "quantity", "value", "first", "last", "parameter", "stated"]
    return {
        "data": pd.concat(series),
        "data_quantities": pd.DataFrame(quantities, columns=columns),
        "data_account": pd.concat([_account(name, table) for name, table in tables.items()]),
    }


def _account(name: str, table: Counts) -> pd.DataFrame:
    account = table.account.copy()
    account.add("read", "sums", "; ".join(_sum(str(group), values) for group, values in table.values.items()))
    lines = account.table(_MOST_RUNS)
    heads = pd.DataFrame({"variant": BASE, "table": name, "item": lines.index + 1})
    return pd.concat([heads, lines], axis=1)


def _sum(group: str, values: pd.Series) -> str:
    unknown = f", without {values.isna().sum()} unknown" if values.isna().any() else ""
    return f"{group}: {values.sum():,.12g}{unknown}"
