"""The strategies over the parameter draws."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.style import plain, say_why_empty
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.expressions import parse, walk
from fracepi.study.study import Study

MAX_POINTS = 500
WIDE = 30
"""An axis is logarithmic when most of its numbers span this factor."""


def option_label(study: Study, name: str) -> str:
    """Of a strategy, of its schedule for a willingness in `uncertainty.plan_for`, or of doing nothing."""
    strategies = study.strategies()
    if name in strategies:
        return study.strategy_label(name) if strategies[name].used else "No control"
    strategy, _, willingness = name.rpartition(" for ")
    return f"{study.strategy_label(strategy)}, planned for {willingness}" if strategy in strategies else "No control"


def _acting(study: Study, table: pd.DataFrame) -> list[str]:
    return [name for name in table["strategy"].unique() if option_label(study, name) != "No control"]


def _burden_unit(study: Study) -> str:
    """Person-time where the burden adds up states. Any other burden, such as a flow, has no unit that is known."""
    parts = walk(parse(study.section("economics").burden))
    states = study.model(study.section("uncertainty").variant).states
    adds_states = all(part.op == "+" or (part.op == "name" and part.value in states) for part in parts)
    return style.person_time(study) if adds_states else ""


def draws_figure(results: Results, exhibit: Exhibit) -> Figure:
    study, table = results.study, results["draws"]
    acting, good = _acting(study, table), table[~table["failed"]]
    idle = good[~good["strategy"].isin(acting)].groupby("draw")["cost"].first()
    points = good[good["strategy"].isin(acting)].assign(cost=lambda rows: rows["cost"] - rows["draw"].map(idle))
    figure, axes = style.panels(max(len(acting), 1), height=2.3)
    unit = _burden_unit(study)
    for index, (name, ax) in enumerate(zip(acting, axes, strict=False)):
        if index:
            ax.sharex(axes[0])
            ax.sharey(axes[0])
        rows = points[points["strategy"] == name]
        ax.set_title(textwrap.fill(plain(option_label(study, name)), 22))
        ax.set(xlabel="Burden averted" + (f"\n({unit})" if unit else ""), ylabel="Added cost")
        if rows.empty:
            say_why_empty(ax, "It was solved in no draw")
            continue
        ax.plot(*rows[["averted", "cost"]].head(MAX_POINTS).to_numpy().T, **style.points(index), markeredgewidth=0.6)
        ax.plot(rows["averted"].median(), rows["cost"].median(), "D", color="black")
    if len(points):
        _scale_plane(axes, points)
    failed = table.groupby("draw")["failed"].any()
    figure.suptitle(f"{len(failed)} draws, {failed.sum()} failed")
    return figure


def _scale_plane(axes: list[Axes], points: pd.DataFrame) -> None:
    """The panels share their axes, so the first one's scales hold for all."""
    first = axes[0]
    for column, axis, rescale, zero in (
        ("averted", first.xaxis, first.set_xscale, Axes.axvline),
        ("cost", first.yaxis, first.set_yscale, Axes.axhline),
    ):
        lowest, highest = points[column].quantile([0.05, 0.95])
        if points[column].min() > 0 and highest > WIDE * lowest:
            rescale("log")
            axis.set_major_locator(LogLocator(numticks=4))
            axis.set_minor_formatter(NullFormatter())
        else:
            axis.set_major_locator(MaxNLocator(4))
            for ax in axes:
                zero(ax, 0, color="0.7", linewidth=0.8, zorder=0)


def acceptability_figure(results: Results, exhibit: Exhibit) -> Figure:
    """A study with a cost of its own also gets the curves for what J says is spent, where those differ."""
    study, curves = results.study, results["acceptability"]
    titles = {"acceptability": "Acceptability"}
    if not curves["probability"].equals(results["acceptability_spent"]["probability"]):
        titles = {"acceptability": "The study's cost", "acceptability_spent": "The controls' part of $J$"}
    frontier = results["frontier"] if results.has("frontier") else pd.DataFrame()
    figure, axes = style.panels(len(titles) + (1 if len(frontier) else 0), height=2.6)
    for (table, title), ax in zip(titles.items(), axes, strict=False):
        _draw_curves(ax, study, results[table].dropna(subset="probability"))
        ax.set(title=title, ylabel="Probability of being best", ylim=(-0.04, 1.04))
    if len(frontier):
        for index, (_, rows) in enumerate(_stretches(frontier)):
            band: dict[str, Any] = {"color": "0.82", "linewidth": 7, "zorder": 0, "label": "" if index else "Frontier"}
            axes[0].plot(rows["willingness_to_pay"], rows["probability"], **band)
        axes[-1].plot(frontier["willingness_to_pay"], frontier["evpi"], **style.NO_CONTROL)
        _scale_willingness(axes[-1], frontier["willingness_to_pay"])
        axes[-1].set(title="Perfect information", ylabel="EVPI (in units of cost)")
    for ax in axes:
        ax.set_xlabel("Willingness to pay\nper unit averted")
    style.shared_legend(figure, axes)
    return figure


def _draw_curves(ax: Axes, study: Study, curves: pd.DataFrame) -> None:
    acting = _acting(study, curves)
    for name, rows in curves.groupby("strategy", sort=False):
        look = style.curve(acting.index(name), len(acting)) if name in acting else style.NO_CONTROL
        ax.plot(rows["willingness_to_pay"], rows["probability"], label=plain(option_label(study, str(name))), **look)
    if curves.empty:
        say_why_empty(ax, "No draw was solved for every strategy")
    _scale_willingness(ax, curves["willingness_to_pay"])


def _scale_willingness(ax: Axes, levels: pd.Series) -> None:
    steps = np.diff(levels[levels > 0].unique())
    if len(steps) and steps[-1] > WIDE * steps[0] > 0 and steps[-1] > 2 * np.median(steps):
        ax.set_xscale("log", nonpositive="mask")
        ax.xaxis.set_major_locator(LogLocator(numticks=4))
        ax.xaxis.set_minor_formatter(NullFormatter())
    else:
        ax.locator_params(axis="x", nbins=4)


def _stretches(frontier: pd.DataFrame) -> Any:
    """The runs of rows in which one strategy is the choice."""
    return frontier.groupby((frontier["strategy"] != frontier["strategy"].shift()).cumsum())


def decision_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return results.rows("decision", exhibit)


def frontier_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return _stretches(results["frontier"]).agg(
        variant=("variant", "first"),
        strategy=("strategy", "first"),
        willingness_from=("willingness_to_pay", "first"),
        willingness_to=("willingness_to_pay", "last"),
        least_probability=("probability", "min"),
        greatest_probability=("probability", "max"),
        greatest_evpi=("evpi", "max"),
    )


def notes(results: Results) -> Iterator[str]:
    failed = results["draws"].groupby("draw")["failed"].any()
    yield f"Of {len(failed)} parameter draws, {failed.sum()} failed. {_choices(results)}".strip()
    if not results["frontier"].empty:
        yield _information_note(results)
    if (
        results.has("model_comparison")
        and (results["model_comparison"].get("variance_inflation", pd.Series()) > 1).any()
    ):
        yield "The draws take the counts to be independent, which their residuals deny, so they understate the doubt."


def _choices(results: Results) -> str:
    described = [
        f"“{option_label(results.study, rows['strategy'].iloc[0])}” from "
        f"{format_number(rows['willingness_to_pay'].iloc[0], 2)} (best in {_shares(rows['probability'])} of draws)"
        for _, rows in _stretches(results["frontier"])
    ]
    if not described:
        return ""
    return f"By willingness to pay, the option of greatest mean net benefit is {', then '.join(described)}."


def _shares(probabilities: pd.Series) -> str:
    least, most = f"{probabilities.min():.0%}", f"{probabilities.max():.0%}"
    return least if least == most else f"{least} to {most}"


def _information_note(results: Results) -> str:
    frontier, informed = results["frontier"], results["perfect_information"].iloc[0]
    most, weight = frontier.loc[frontier["evpi"].idxmax()], format_number(informed["burden_weight"], 2)
    sentences = [
        f"Perfect information on which option to choose is worth up to {format_number(most['evpi'], 3)}, at a "
        f"willingness of {format_number(most['willingness_to_pay'], 2)}."
    ]
    if informed["bounds_evpi"]:
        sentences.append(
            f"The strategies' schedules are optimal for a willingness of {weight}, the burden's weight in J."
        )
    else:
        sentences.append(f"The strategies' schedules minimise J, which weighs a unit of burden at about {weight}.")
    sentences.append("At another willingness, a schedule made for it (uncertainty.plan_for) may do better.")
    if informed["draws"]:
        meaning = (
            "the value of information at that weight" if informed["bounds_evpi"] else "what information can do for J"
        )
        sentences.append(
            f"Optimising again in each draw lowers the mean J by {format_number(informed['upper_bound'], 3)}. That "
            f"presumes that the true draw is known, so it is only an upper bound on {meaning}."
        )
    return " ".join(sentences)
