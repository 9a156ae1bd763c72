"""The strategies over the parameter draws."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.axes import say_why_empty
from fracepi.exhibits.figures.style import plain
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.study import Study

MAX_POINTS = 500


def strategy_look(study: Study, name: Any) -> tuple[str, dict[str, Any]]:
    """A strategy's label and look. Doing nothing is black, whether or not the study lists it."""
    active = [key for key, strategy in study.strategies().items() if strategy.used]
    if name not in active:
        return "No control", {"color": "black", "marker": "x"}
    index = active.index(name)
    return plain(study.strategy_label(name)), {
        **style.line(index),
        "marker": style.MARKERS[index % len(style.MARKERS)],
    }


def draws_figure(results: Results, exhibit: Exhibit) -> Figure:
    table = results["draws"]
    figure, (ax,) = style.panels(1)
    figure.set_size_inches(6, 4)
    for name, rows in table[~table["failed"]].groupby("strategy", sort=False):
        label, look = strategy_look(results.study, name)
        points = rows.head(MAX_POINTS)
        look |= {"linestyle": "", "fillstyle": "none", "markeredgewidth": 0.6}
        ax.plot(points["averted"], points["cost"], label=label, **look)
    if table["failed"].all():
        say_why_empty(ax, "No strategy was solved in any draw")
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


def acceptability_figure(results: Results, exhibit: Exhibit) -> Figure:
    figure, axes = style.panels(2, height=2.8)
    titles = {"acceptability": "The study's cost", "acceptability_spent": "Intervention cost alone"}
    for (table, title), ax in zip(titles.items(), axes, strict=True):
        curves = results[table].dropna(subset="probability")
        for name, rows in curves.groupby("strategy", sort=False):
            label, look = strategy_look(results.study, name)
            look |= {"markevery": 0.15, "fillstyle": "none", "linewidth": 1.2}
            ax.plot(rows["willingness_to_pay"], rows["probability"], label=label, **look)
        if curves.empty:
            say_why_empty(ax, "No draw was solved for every strategy")
        paid = curves["willingness_to_pay"]
        if 0 < 300 * paid[paid > 0].min() < paid.max():
            ax.set_xscale("log", nonpositive="mask")
        else:
            ax.locator_params(axis="x", nbins=4)
        ax.set(title=title, xlabel="Willingness to pay per unit averted", ylabel="Probability of being best")
        ax.set_ylim(-0.04, 1.04)
    style.shared_legend(figure, axes)
    return figure


def decision_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return results.rows("decision", exhibit)


def notes(results: Results) -> Iterator[str]:
    failed = results["draws"].groupby("draw")["failed"].any()
    yield f"Of {len(failed)} parameter draws, {failed.sum()} failed. {_favourites(results)}"


def _favourites(results: Results) -> str:
    """The option that wins most often, for each stretch of the willingness to pay."""
    curves, study = results["acceptability"].dropna(subset="probability"), results.study
    best = curves.loc[curves.groupby("willingness_to_pay")["probability"].idxmax()]
    stretches = best.groupby((best["strategy"] != best["strategy"].shift()).cumsum())
    described = [
        f"“{study.strategy_label(name) if name in study.strategies() else 'No control'}” from "
        f"{format_number(start, 2)} (in up to {share:.0%} of draws)"
        for name, start, share in stretches.agg(
            {"strategy": "first", "willingness_to_pay": "first", "probability": "max"}
        ).itertuples(index=False)
    ]
    return f"By willingness to pay, the option most often best is {', then '.join(described)}." if described else ""
