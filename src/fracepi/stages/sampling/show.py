"""Rank correlations of R0, and the check of the threshold."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.results import Results
from fracepi.typeset import symbols

OUTPUTS = {"model": "$R_0$ of the model", "formula": "$R_0$ by the closed form"}


def prcc_figure(results: Results, exhibit: Exhibit) -> Figure:
    outputs = list(results.rows("prcc", exhibit).groupby("output", sort=False))
    name = symbols(results.study.model(exhibit.variant))
    figure, axes = style.panels(len(outputs), 2)
    figure.set_figheight(1.4 + 0.24 * len(outputs[0][1]))
    for (output, rows), ax in zip(outputs, axes, strict=True):
        places = np.arange(len(rows))
        for index, (column, label) in enumerate((("prcc", "Partial (PRCC)"), ("spearman", "Plain (Spearman)"))):
            reach = np.abs(rows[[f"{column}_lower", f"{column}_upper"]].sub(rows[column], axis=0)).T.to_numpy()
            look: dict[str, Any] = {**style.bars(index), "error_kw": {"linewidth": 0.7}}
            ax.barh(places + 0.4 * index - 0.2, rows[column], 0.4, xerr=reach, label=label, **look)
        ax.axvline(0, **style.NO_CONTROL)
        ax.set_yticks(places, [f"${name(parameter)}$" for parameter in rows["parameter"]], fontsize=9)
        ax.set(title=OUTPUTS[str(output)], xlabel="Rank correlation", ylabel="Parameter", xlim=(-1.05, 1.05))
        ax.set_ylim(len(rows) - 0.4, -0.6)
    style.shared_legend(figure, axes)
    return figure


def prcc_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return results.rows("prcc", exhibit)[
        ["variant", "output", "parameter", "prcc", "prcc_lower", "prcc_upper", "prcc_p", "spearman"]
    ]


def threshold_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("threshold", exhibit)
    counts = rows.assign(one=rows["endemic"] == 1, several=rows["endemic"] > 1, stable=rows["endemic_stable"] > 0)
    summary = counts.groupby(["variant", "side"], sort=False).agg(
        sets=("draw", "size"),
        disease_free_stable=("disease_free_stable", "sum"),
        one_endemic_state=("one", "sum"),
        several=("several", "sum"),
        endemic_stable=("stable", "sum"),
        far_starts_attracted=("attracts", "sum"),
    )
    return summary.reset_index()
