"""Figures of case data and of the fit."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracepi.exhibits.catalogue import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.style import plain
from fracepi.exhibits.results import Results

MAX_BARS = 80
MEASURES = {"level": "Count", "running_sum": "Cumulative cases", "incidence": "Cases in the period"}


def _period_ticks(ax: Axes, positions: np.ndarray, periods: list[str], room: int, unit: str) -> None:
    """`room` is how many characters fit along the axis."""
    every = int(np.ceil(len(periods) * (max(map(len, periods)) + 2) / room))
    ax.set_xticks(positions[::every], [plain(period) for period in periods[::every]])
    ax.set_xlabel(plain(unit.capitalize()) if unit and "-" not in periods[0] else "Period")


def _title(name: str) -> str:
    return plain((name[:1].upper() + name[1:]).replace("_", " "))


def counts(results: Results, exhibit: Exhibit) -> Figure:
    study, table = results.study, results["data"]
    name = study.spec.fit.table if study.spec.fit else table["table"].iloc[0]
    groups = list(table[table["table"] == name].groupby("group", sort=False))[: len(style.COLOURS)]
    figure, (ax,) = style.panels(1)
    periods = list(groups[0][1]["period"])
    positions, width = np.arange(len(periods)), 0.8 / len(groups)
    for index, (group, rows) in enumerate(groups):
        places, values = positions + (index - (len(groups) - 1) / 2) * width, rows["value"].to_numpy()
        if len(periods) * len(groups) > MAX_BARS:
            ax.plot(positions, values, label=_title(str(group)), **style.line(index))
        else:
            ax.bar(places, values, width, label=_title(str(group)), color=style.COLOURS[index])
        if (derived := rows["derived"].to_numpy()).any():
            ax.plot(places[derived], values[derived], "kx", label="Derived from a total")
    _period_ticks(ax, positions, periods, 62, study.spec.time_unit)
    ax.set_ylabel("Reported cases")
    style.shared_legend(figure, [ax])
    return figure


def fit(results: Results, exhibit: Exhibit) -> Figure:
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
        ax.set_title(f"{_title(str(column))}: MAPE {stated:.2f}% stated, {refitted:.2f}% refitted")
        ax.set_ylabel(MEASURES[study.section("fit").observe[column].kind])
        _period_ticks(ax, rows["t"].to_numpy(), list(rows["period"]), 44, study.spec.time_unit)
    style.shared_legend(figure, axes)
    return figure
