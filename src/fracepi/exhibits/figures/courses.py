"""Figures of trajectories and optimal costs."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.captions import shows_as_run
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.style import plain
from fracepi.exhibits.results import Results
from fracepi.study.comparisons import parse_comparison
from fracepi.study.expressions import Node, evaluate, names
from fracepi.study.study import Study

MAX_PANELS = 12
HIDDEN = 0.015
"""Curves that are closer than this share of a panel's height look like one."""
IDENTICAL = 1e-4
"""A smaller difference may be the solver's error, and is not magnified."""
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
    """A panel for each state. Where one strategy hides another, a second row shows the difference."""
    model = study.model(exhibit.variant)
    states = exhibit.spec.states or preferred[:MAX_PANELS]
    compares_strategies = exhibit.kind.section == "control" and exhibit.spec.compare != "order"
    has_room = len(states) <= style.MAX_COLUMNS and not exhibit.spec.log
    twins = _twins(curves, states) if compares_strategies and has_room else []
    if twins:
        figure, axes = style.panels(2 * len(states), max(2, len(states)), 2.1 if len(states) == 1 else 1.9)
    else:
        figure, axes = style.panels(len(states), height=1.55 if len(states) > 6 else 2.1)
    for state, ax in zip(states, axes, strict=False):
        for label, trajectory, look in curves:
            if state in trajectory:
                ax.plot(trajectory.index, trajectory[state], label=label, **look)
        title = textwrap.fill(model.section.states[state].label, 22 if len(states) > 2 else 36)
        ax.set(title=plain(title), ylabel=style.quantity_label(model, state))
        for limit in _limits(study, exhibit, state):
            ax.axhline(limit, label="Limit", color=style.GREY, linewidth=1, linestyle=(0, (8, 3)))
        # A state that is never positive has nothing to show on a logarithmic axis.
        if exhibit.spec.log and ax.dataLim.ymax > 0:
            ax.set_yscale("log", nonpositive="mask")
    for state, above, ax in zip(states, axes, axes[len(states) :], strict=False):
        least = 5 * IDENTICAL * above.dataLim.height
        ax.update_datalim([(0, -least), (0, least)], updatex=False)
        ax.axhline(0, color=style.GREY, linewidth=0.5)
        for upper, lower in twins:
            gap = _gap(upper, lower, state)
            look = {**upper[2], "fillstyle": "full", "markersize": 4}
            ax.plot(gap.index, gap, label=f"“{upper[0]}” minus “{lower[0]}”", **look)
        ax.set(title="Difference", ylabel=style.quantity_label(model, state))
    for ax in axes:
        ax.set_xlabel(style.time_label(study))
        ax.margins(x=0)
        style.few_ticks(ax)
    style.shared_legend(figure, axes)
    return figure


def _limits(study: Study, exhibit: Exhibit, state: str) -> Iterator[float]:
    """Of the constraints that compare this state with a constant."""
    if exhibit.kind.section != "control":
        return
    constants, alone = study.model(exhibit.variant).values().entering, Node("name", value=state)
    for left, _, right in map(parse_comparison, study.section("control").constraints):
        limit = right if left == alone else left
        if alone in (left, right) and set(names(limit)) <= constants.keys():
            yield float(evaluate(limit, constants))


def _gap(upper: Curve, lower: Curve, state: str) -> pd.Series:
    own, other = upper[1][state], lower[1][state]
    return own - np.interp(own.index, other.index, other)


def _twins(curves: list[Curve], states: list[str]) -> list[tuple[Curve, Curve]]:
    """Each curve that differs from an earlier one, but by too little to see in one of the panels."""
    whole = [curve for curve in curves if set(states) <= set(curve[1])]
    if len(whole) < 2:
        return []
    spans = {state: np.ptp(np.concatenate([curve[1][state] for curve in whole])) or 1.0 for state in states}

    def distances(upper: Curve, lower: Curve) -> list[float]:
        # A quantile, since interpolating between two grids is poor in a steep first step.
        return [_gap(upper, lower, state).abs().quantile(0.9) / spans[state] for state in states]

    found = []
    for index, upper in enumerate(whole[1:], start=1):
        nearest = min(whole[:index], key=lambda lower: sum(distances(upper, lower)))
        if any(IDENTICAL < distance < HIDDEN for distance in distances(upper, nearest)):
            found.append((upper, nearest))
    return found


def _runs(results: Results, exhibit: Exhibit, compare: str) -> list[Curve]:
    study, rows = results.study, results.rows("runs", exhibit).drop_duplicates("file")
    scenarios = exhibit.spec.scenarios or list(study.section("simulate").scenarios)
    if compare == "scenario" and not scenarios:
        compare = "order"
    rows = rows[rows["scenario"].isin(scenarios if compare == "scenario" else [""])]
    if compare != "order":
        rows = _at_one_order(study, exhibit, rows, "simulate")
    return [
        (_label(study, compare, row), results.trajectory(row.file), style.curve(index, len(rows)))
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
        ax.plot(path[across].iloc[0], path[up].iloc[0], look.get("marker", "o"), color=look["color"], markersize=6)
    equilibria = results.rows("equilibria", exhibit).groupby("equilibrium") if results.has("equilibria") else []
    for name, rows in equilibria:
        point, endemic = rows.set_index("state")["value"], name != "disease-free"
        look = {"marker": "*" if endemic else "x", "markersize": 9 if endemic else 6, "color": "black"}
        ax.plot(point[across], point[up], linestyle="", label=f"{str(name).capitalize()} state", **look)
    ax.set(xlabel=style.quantity_label(model, across), ylabel=style.quantity_label(model, up))
    style.few_ticks(ax)
    style.shared_legend(figure, [ax])
    return figure


def _optima(results: Results, exhibit: Exhibit, compare: str) -> pd.DataFrame:
    study, rows = results.study, results.rows("strategies", exhibit)
    active = [name for name, strategy in study.strategies().items() if strategy.used]
    rows = rows[rows["strategy"].isin(exhibit.spec.strategies or active or list(study.strategies()))]
    if compare != "strategy":
        rows = rows[rows["strategy"] == rows["strategy"].iloc[0]]
    return rows if compare == "order" else _at_one_order(study, exhibit, rows, "control")


def controlled(results: Results, exhibit: Exhibit) -> Figure:
    study, compare = results.study, exhibit.spec.compare or "strategy"
    rows = _optima(results, exhibit, compare)
    # A lone strategy is dashed and marked, so that it shows where it follows the run without control.
    looks = [style.curve(index, len(rows)) for index in range(len(rows))] if len(rows) > 1 else [style.curve(1, 2)]
    curves: list[Curve] = [
        (_label(study, compare, row), results.trajectory(row.file), look)
        for row, look in zip(rows.itertuples(), looks, strict=False)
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
        trajectory, active = results.trajectory(row.file), study.strategies()[row.strategy].used
        held = study.strategies()[row.strategy].controls if study.section("control").hold else []
        for name in active:
            look = style.curve(model.controls.index(name), len(model.controls))
            look["drawstyle"] = "steps-post" if name in held else "default"
            ax.plot(trajectory.index, trajectory[name], label=style.control_label(model, name), **look)
        bounds = np.array([model.section.controls[name].bounds for name in active])
        if bounds.size and np.isfinite(bounds).all():
            margin = 0.04 * np.ptp(bounds)
            ax.set_ylim(bounds.min() - margin, bounds.max() + margin)
        title = textwrap.fill(_label(study, "strategy", row), 22 if len(rows) > 2 else 36)
        ax.set(title=title, xlabel=style.time_label(study), ylabel="Control level")
        ax.margins(x=0.02)
        style.few_ticks(ax)
    style.shared_legend(figure, axes)
    return figure


def objective(results: Results, exhibit: Exhibit) -> Figure:
    figure, (ax,) = style.panels(1)
    figure.set_size_inches(5.6, 4)
    for index, (strategy, rows) in enumerate(results.rows("strategies", exhibit).groupby("strategy", sort=False)):
        rows = rows.sort_values("order")
        # Markers of different sizes nest where two strategies cost the same.
        look = {**style.points(index), **style.line(index), "markersize": 4 + 2.5 * (index % 3)}
        label = plain(results.study.strategy_label(str(strategy)))
        ax.plot(rows["order"], rows["objective"], label=label, **look, linewidth=1.2)
    ax.set(xlabel=r"Order $\alpha$", ylabel="Cost $J$" if shows_as_run(results.study, exhibit) else "Optimal cost $J$")
    style.shared_legend(figure, [ax])
    return figure
