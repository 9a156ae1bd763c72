"""Figures of trajectories and optimal costs."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.catalogue import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.style import plain
from fracepi.exhibits.results import Results
from fracepi.study.study import Study
from fracepi.typeset import symbols

MAX_PANELS = 12
Curve = tuple[str, pd.DataFrame, dict[str, Any]]


def _label(study: Study, compare: str, row: Any) -> str:
    if compare == "order":
        return rf"$\alpha$ = {row.order:.4g}"
    if compare == "scenario":
        return plain(study.section("simulate").scenarios[row.scenario].label or row.scenario)
    return plain(study.variant_label(row.variant) if compare == "variant" else study.strategy_label(row.strategy))


def _at_one_order(study: Study, exhibit: Exhibit, rows: pd.DataFrame, section: str) -> pd.DataFrame:
    return rows[rows["order"] == (exhibit.spec.orders or [study.main_order(section, exhibit.variant)])[0]]


def _state_panels(study: Study, exhibit: Exhibit, curves: list[Curve], preferred: list[str]) -> Figure:
    model = study.model(exhibit.variant)
    states = exhibit.spec.states or preferred[:MAX_PANELS]
    many = len(states) > 6
    figure, axes = style.panels(len(states), 4 if many else 3, 1.75 if many else 2.3)
    for state, ax in zip(states, axes, strict=True):
        for label, trajectory, look in curves:
            if state in trajectory:
                ax.plot(trajectory.index, trajectory[state], label=label, **look)
        title = textwrap.fill(model.section.states[state].label, 20 if many else 28 if len(states) > 2 else 45)
        ax.set(title=plain(title), xlabel=style.time_label(study), ylabel=style.quantity_label(model, state))
        ax.margins(x=0)
        style.few_ticks(ax)
        # A state that is never positive has nothing to show on a logarithmic axis.
        if exhibit.spec.log and ax.dataLim.ymax > 0:
            ax.set_yscale("log", nonpositive="mask")
    style.shared_legend(figure, axes)
    return figure


def _runs(results: Results, exhibit: Exhibit, compare: str) -> list[Curve]:
    study, rows = results.study, results.rows("runs", exhibit).drop_duplicates("file")
    scenarios = exhibit.spec.scenarios or list(study.section("simulate").scenarios)
    if compare == "scenario" and not scenarios:
        compare = "order"
    rows = rows[rows["scenario"].isin(scenarios if compare == "scenario" else [""])]
    if compare != "order":
        rows = _at_one_order(study, exhibit, rows, "simulate")
    return [
        (_label(study, compare, row), results.trajectory(row.file), style.line(index))
        for index, row in enumerate(rows.itertuples())
    ]


def uncontrolled(results: Results, exhibit: Exhibit) -> Figure:
    curves = _runs(results, exhibit, exhibit.spec.compare or "order")
    model = results.study.model(exhibit.variant)
    states = model.states if len(model.states) <= MAX_PANELS else model.infected or model.states
    return _state_panels(results.study, exhibit, curves, states)


def phase_plane(results: Results, exhibit: Exhibit) -> Figure:
    model, (across, up) = results.study.model(exhibit.variant), exhibit.spec.states
    figure, (ax,) = style.panels(1)
    for label, path, look in _runs(results, exhibit, "scenario"):
        ax.plot(path[across], path[up], label=label, **look, linewidth=1.2)
        ax.plot(path[across].iloc[0], path[up].iloc[0], "o", color=look["color"])
    for name, rows in results.rows("equilibria", exhibit).groupby("equilibrium"):
        point, endemic = rows.set_index("state")["value"], name != "disease-free"
        look = {"marker": "*" if endemic else "x", "markersize": 9 if endemic else 6, "color": "black"}
        ax.plot(point[across], point[up], linestyle="", label=f"{str(name).capitalize()} state", **look)
    ax.set(xlabel=style.quantity_label(model, across), ylabel=style.quantity_label(model, up))
    style.few_ticks(ax)
    style.shared_legend(figure, [ax])
    return figure


def _optima(results: Results, exhibit: Exhibit, compare: str) -> pd.DataFrame:
    study, rows = results.study, results.rows("strategies", exhibit)
    active = [name for name, strategy in study.strategies().items() if strategy.controls]
    rows = rows[rows["strategy"].isin(exhibit.spec.strategies or active or list(study.strategies()))]
    if compare != "strategy":
        rows = rows[rows["strategy"] == rows["strategy"].iloc[0]]
    return rows if compare == "order" else _at_one_order(study, exhibit, rows, "control")


def controlled(results: Results, exhibit: Exhibit) -> Figure:
    study, compare = results.study, exhibit.spec.compare or "strategy"
    rows = _optima(results, exhibit, compare)
    curves: list[Curve] = [
        (_label(study, compare, row), results.trajectory(row.file), style.line(index + (len(rows) == 1)))
        for index, row in enumerate(rows.itertuples())
    ]
    if exhibit.spec.uncontrolled and compare != "order":
        idle = results.trajectory(rows["file"].iloc[0].replace("/controlled.csv", "/uncontrolled.csv"))
        curves.insert(0, ("No control", idle, style.NO_CONTROL))
    model = study.model(exhibit.variant)
    return _state_panels(study, exhibit, curves, model.infected or model.states)


def controls(results: Results, exhibit: Exhibit) -> Figure:
    study, rows = results.study, _optima(results, exhibit, "strategy")
    model = study.model(exhibit.variant)
    figure, axes = style.panels(len(rows))
    for row, ax in zip(rows.itertuples(), axes, strict=True):
        trajectory, active = results.trajectory(row.file), study.strategies()[row.strategy].controls
        for name in active:
            label = f"${symbols(model)(name)}$ {plain(model.section.controls[name].label)}"
            ax.plot(trajectory.index, trajectory[name], label=label, **style.line(model.controls.index(name)))
        bounds = np.array([model.section.controls[name].bounds for name in active])
        if bounds.size and np.isfinite(bounds).all():
            margin = 0.04 * np.ptp(bounds)
            ax.set_ylim(bounds.min() - margin, bounds.max() + margin)
        ax.set(title=_label(study, "strategy", row), xlabel=style.time_label(study), ylabel="Control level")
        ax.margins(x=0.02)
        style.few_ticks(ax)
    style.shared_legend(figure, axes)
    return figure


def objective(results: Results, exhibit: Exhibit) -> Figure:
    figure, (ax,) = style.panels(1)
    figure.set_size_inches(6, 4)
    for index, (strategy, rows) in enumerate(results.rows("strategies", exhibit).groupby("strategy", sort=False)):
        rows = rows.sort_values("order")
        look = {**style.line(index), "marker": style.MARKERS[index % len(style.MARKERS)], "fillstyle": "none"}
        label = plain(results.study.strategy_label(str(strategy)))
        ax.plot(rows["order"], rows["objective"], label=label, **look, linewidth=1.2, markersize=6)
    ax.set(xlabel=r"Order $\alpha$", ylabel="Optimal cost $J$")
    style.shared_legend(figure, [ax])
    return figure
