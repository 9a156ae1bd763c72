"""The fitted curves, the estimates and the errors."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.axes import period_ticks, title
from fracepi.exhibits.results import Results

MEASURES = {"level": "Count", "running_sum": "Cumulative cases", "incidence": "Cases in the period"}


def fit_figure(results: Results, exhibit: Exhibit) -> Figure:
    study, curves = results.study, results["fit_curves"]
    errors = results["fit_errors"].set_index(["variant", "parameters", "column"])["mape"].sort_index()
    columns = list(curves.groupby("column", sort=False))
    figure, axes = style.panels(len(columns), 2, 2.8)
    for (column, rows), ax in zip(columns, axes, strict=True):
        reported, derived = rows[~rows["derived"]], rows[rows["derived"]]
        ax.plot(reported["t"], reported["observed"], "o", color="black", label="Data", markersize=3.5, zorder=3)
        if len(derived):
            ax.plot(derived["t"], derived["observed"], "o", color="black", fillstyle="none", label="Derived count")
        for index, values in enumerate(("stated", "refitted")):
            ax.plot(rows["t"], rows[values], label=f"{values.capitalize()} values", **style.line(index))
        stated, refitted = (errors[rows["variant"].iloc[0], values, column] for values in ("stated", "refitted"))
        ax.set_title(f"{title(str(column))}: MAPE {stated:.2f}% stated, {refitted:.2f}% refitted")
        ax.set_ylabel(MEASURES[study.section("fit").observe[column].kind])
        period_ticks(ax, rows["t"].to_numpy(), list(rows["period"]), 44, study.spec.time_unit)
    style.shared_legend(figure, axes)
    return figure


def estimates_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    fitted = results["estimates"].set_index("parameter")
    variant = fitted["variant"].iloc[0]
    model = results.study.model(variant)
    derived = results["data_quantities"].drop_duplicates("parameter").set_index("parameter")["value"]
    names = [name for name in model.numbers if name in fitted.index or name in model.dynamic_parameters]
    table = fitted.reindex(names).assign(variant=variant, stated=[model.values().given[name] for name in names])
    how = np.select([table.index.isin(fitted.index), table.index.isin(derived.index)], ["fit", "data"], "fixed")
    table["estimate"] = table["estimate"].fillna(derived.astype(float))
    table = table.assign(obtained_by=how).reset_index()
    return table[["variant", "parameter", "stated", "estimate", "obtained_by", "start", "lower", "upper", "at_bound"]]


def fit_errors_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("fit_errors", exhibit)
    rows = rows[rows["column"] == ""] if rows["column"].nunique() == 2 else rows
    return rows.assign(column=rows["column"].replace("", "all"))[
        ["variant", "parameters", "column", "sse", "mape", "r0"]
    ]
