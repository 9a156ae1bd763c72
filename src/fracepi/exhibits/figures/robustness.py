"""Figures of profile likelihoods, parameter draws and budgets."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from fracepi.exhibits.catalogue import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.style import plain
from fracepi.exhibits.results import Results
from fracepi.study.study import Study
from fracepi.typeset import symbols

OBSERVATIONS = {"as_fitted": "Counts as the study fits them", "incidence": "Counts as incidence"}
MAX_POINTS = 500


def _strategy(study: Study, name: Any) -> tuple[str, dict[str, Any]]:
    """A strategy's label and look. Doing nothing is black, whether or not the study lists it."""
    active = [key for key, strategy in study.strategies().items() if strategy.controls]
    if name not in active:
        return "No control", {"color": "black", "marker": "x"}
    index = active.index(name)
    return plain(study.strategy_label(name)), {
        **style.line(index),
        "marker": style.MARKERS[index % len(style.MARKERS)],
    }


def _say_why_empty(ax: Axes, reason: str) -> None:
    ax.text(0.5, 0.5, reason, ha="center", va="center", transform=ax.transAxes)
    ax.tick_params(bottom=False, left=False, labelbottom=False, labelleft=False)


def profiles(results: Results, exhibit: Exhibit) -> Figure:
    table, model = results["profiles"], results.study.model(exhibit.variant)
    parameters = list(table.groupby("parameter", sort=False))
    figure, axes = style.panels(len(parameters), 4 if len(parameters) > 6 else 3, 1.9)
    for (parameter, rows), ax in zip(parameters, axes, strict=True):
        for observation, curve in rows.sort_values("value").groupby("observation"):
            look = style.line(list(OBSERVATIONS).index(str(observation)))
            ax.plot(curve["value"], curve["deviance"], label=OBSERVATIONS[str(observation)], marker=".", **look)
        threshold = rows["threshold"].max()
        ax.axhline(threshold, label="95% threshold", **style.NO_CONTROL)
        label = style.quantity_label(model, str(parameter)) if parameter in model.numbers else "$R_0$"
        ax.set(xlabel=label.replace(" (", "\n("), ylabel="Deviance", ylim=(-0.1 * threshold, 2.5 * threshold))
        if np.isfinite(rows["deviance"]).any() and 0 < 30 * rows["value"].min() < rows["value"].max():
            ax.set_xscale("log")
            ax.xaxis.set_minor_formatter(NullFormatter())
        else:
            ax.locator_params(axis="x", nbins=3)
    style.shared_legend(figure, axes)
    return figure


def plane(results: Results, exhibit: Exhibit) -> Figure:
    table = results["draws"]
    figure, (ax,) = style.panels(1)
    figure.set_size_inches(6, 4)
    for name, rows in table[~table["failed"]].groupby("strategy", sort=False):
        label, look = _strategy(results.study, name)
        points = rows.head(MAX_POINTS)
        look |= {"linestyle": "", "fillstyle": "none", "markeredgewidth": 0.6}
        ax.plot(points["averted"], points["cost"], label=label, **look)
    if table["failed"].all():
        _say_why_empty(ax, "No strategy was solved in any draw")
    averted = table["averted"][table["averted"] > 0]
    if averted.max() > 100 * averted.median():
        lowest = np.ceil(np.log10(averted.quantile(0.05)))
        ax.set_xscale("symlog", linthresh=10**lowest)
        ax.set_xticks([0, *10 ** np.arange(lowest, np.log10(averted.max()))])
    failed = table.groupby("draw")["failed"].any()
    cost = "Cost" if results.study.section("economics").cost else "Cost $J$"
    ax.set(
        title=f"{len(failed)} draws, {failed.sum()} failed",
        xlabel="Burden averted (person-time)",
        ylabel=cost,
    )
    style.shared_legend(figure, [ax])
    return figure


def acceptability(results: Results, exhibit: Exhibit) -> Figure:
    figure, axes = style.panels(2, height=2.8)
    titles = {"acceptability": "The study's cost", "acceptability_spent": "Intervention cost alone"}
    for (table, title), ax in zip(titles.items(), axes, strict=True):
        curves = results[table].dropna(subset="probability")
        for name, rows in curves.groupby("strategy", sort=False):
            label, look = _strategy(results.study, name)
            look |= {"markevery": 0.15, "fillstyle": "none", "linewidth": 1.2}
            ax.plot(rows["willingness_to_pay"], rows["probability"], label=label, **look)
        if curves.empty:
            _say_why_empty(ax, "No draw was solved for every strategy")
        paid = curves["willingness_to_pay"]
        if 0 < 300 * paid[paid > 0].min() < paid.max():
            ax.set_xscale("log", nonpositive="mask")
        else:
            ax.locator_params(axis="x", nbins=4)
        ax.set(title=title, xlabel="Willingness to pay per unit averted", ylabel="Probability of being best")
        ax.set_ylim(-0.04, 1.04)
    style.shared_legend(figure, axes)
    return figure


def budget(results: Results, exhibit: Exhibit) -> Figure:
    rows, model = results.rows("budget", exhibit), results.study.model(exhibit.variant)
    figure, (left, right) = style.panels(2, height=2.8)
    left.plot(rows["budget"], rows["objective"], marker="o", color="black", label="Best cost")
    left.set(xlabel="Budget", ylabel="Best cost $J$")
    if rows["objective"].isna().all():
        for ax in (left, right):
            _say_why_empty(ax, "No budget has a converged optimum")
    for index, name in enumerate(model.controls):
        if name in rows:
            label = f"${symbols(model)(name)}$ {plain(model.section.controls[name].label)}"
            share = 100 * rows[name] / rows["spent"].replace(0, np.nan)
            right.plot(rows["budget"], share, label=label, marker=style.MARKERS[index % 11], **style.line(index))
    right.set(xlabel="Budget", ylabel="Share of spending (%)", ylim=(-4, 104))
    style.shared_legend(figure, [right])
    return figure
