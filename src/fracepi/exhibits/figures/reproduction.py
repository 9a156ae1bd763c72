"""Figures of R0."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fracepi.exhibits.catalogue import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.results import Results
from fracepi.typeset import symbols

MAX_BARS = 30
OUTPUTS = {"model": "$R_0$ of the model", "formula": "$R_0$ by the closed form"}


def sensitivity(results: Results, exhibit: Exhibit) -> Figure:
    rows = results.rows("sensitivity", exhibit).sort_values("index", key=abs, kind="stable").tail(MAX_BARS)
    name = symbols(results.study.model(exhibit.variant))
    figure, (ax,) = style.panels(1)
    figure.set_figheight(1.2 + 0.22 * len(rows))
    colours = np.where(rows["index"] > 0, style.ORANGE, style.BLUE)
    ax.barh(
        range(len(rows)),
        rows["index"],
        color=colours,
        label="Index",
        tick_label=[f"${name(p)}$" for p in rows["parameter"]],
    )
    ax.axvline(0, **style.NO_CONTROL)
    ax.set(xlabel="Sensitivity index of $R_0$", ylabel="Parameter")
    return figure


def contours(results: Results, exhibit: Exhibit) -> Figure:
    planes, table = results.study.spec.reproduction.contours, results["contours"]
    model, names = results.study.model(table["variant"].iloc[0]), exhibit.spec.contours or list(planes)
    figure, axes = style.panels(len(names), 2, 2.6)
    for name, ax in zip(names, axes, strict=True):
        grid = table[table["contour"] == name].pivot(index="y", columns="x", values="r0")
        filled = ax.contourf(grid.columns, grid.index, grid, levels=12, cmap="viridis")
        figure.colorbar(filled, ax=ax).ax.set_title("$R_0$")
        if grid.min(axis=None) < 1 < grid.max(axis=None):
            ax.contour(grid.columns, grid.index, grid, levels=[1], colors="white", linewidths=1.8)
        across, up = planes[name]
        given = model.values().given
        ax.plot(
            given[across],
            given[up],
            "o",
            color="white",
            markeredgecolor="black",
            label="Values",
            scalex=False,
            scaley=False,
        )
        ax.set(xlabel=style.quantity_label(model, across), ylabel=style.quantity_label(model, up))
        style.few_ticks(ax)
    return figure


def correlations(results: Results, exhibit: Exhibit) -> Figure:
    outputs = list(results.rows("prcc", exhibit).groupby("output", sort=False))
    name = symbols(results.study.model(exhibit.variant))
    figure, axes = style.panels(len(outputs), 2)
    figure.set_figheight(1.4 + 0.24 * len(outputs[0][1]))
    for (output, rows), ax in zip(outputs, axes, strict=True):
        places = np.arange(len(rows))
        for index, (column, label) in enumerate((("prcc", "Partial (PRCC)"), ("spearman", "Plain (Spearman)"))):
            reach = np.abs(rows[[f"{column}_lower", f"{column}_upper"]].sub(rows[column], axis=0)).T.to_numpy()
            look: dict[str, Any] = {"color": style.COLOURS[4 * index], "error_kw": {"linewidth": 0.7}}
            ax.barh(places + 0.4 * index - 0.2, rows[column], 0.4, xerr=reach, label=label, **look)
        ax.axvline(0, **style.NO_CONTROL)
        ax.set_yticks(places, [f"${name(parameter)}$" for parameter in rows["parameter"]], fontsize=9)
        ax.set(title=OUTPUTS[str(output)], xlabel="Rank correlation", ylabel="Parameter", xlim=(-1.05, 1.05))
        ax.set_ylim(len(rows) - 0.4, -0.6)
    style.shared_legend(figure, axes)
    return figure
