"""The bifurcation diagram, its table, and what they mean for control."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.results import Results
from fracepi.study.sections.reproduction import state_column
from fracepi.typeset import symbols

MAX_PANELS = 4
BRANCHES = {True: {"label": "Stable", **style.line(0)}, False: {"label": "Unstable", **style.line(1)}}
EVENTS = {"fold": ("Fold", "o"), "hopf": ("Hopf point", "D")}


def bifurcation_figure(results: Results, exhibit: Exhibit) -> Figure:
    model, rows = results.study.model(exhibit.variant), results.rows("branches", exhibit)
    events, moved = results.rows("bifurcation_points", exhibit), results["bifurcation"]["parameter"].iloc[0]
    states = exhibit.spec.states or model.infected[:MAX_PANELS]
    free = rows[rows["branch"] == 0]
    rises = np.diff(free["r0"])
    # R0 can stand for the parameter only if each value of it belongs to one value of the parameter.
    across = "r0" if (rises > 0).all() or (rises < 0).all() else "value"
    across_label = (
        f"$R_0$, as ${symbols(model)(moved)}$ moves" if across == "r0" else style.quantity_label(model, moved)
    )
    figure, axes = style.panels(len(states), 3, 2.5)
    for state, ax in zip(states, axes, strict=True):
        column = state_column(state)
        for _, branch in rows.groupby("branch"):
            _draw_branch(ax, branch[across].to_numpy(), branch[column].to_numpy(), branch["stable"].to_numpy(bool))
        for event, points in events.groupby("event"):
            label, marker = EVENTS[str(event)]
            ax.plot(points[across], points[column], marker, color="black", markerfacecolor="white", label=label, ms=5)
        own = model.values().given[moved]
        if free["value"].min() <= own <= free["value"].max():
            place = np.interp(own, free["value"], free[across])
            ax.axvline(place, color=style.GREY, linewidth=0.8, linestyle=":", label="The study's values")
        if across == "r0" and free["r0"].min() < 1 < free["r0"].max():
            ax.axvline(1, color=style.GREY, linewidth=0.5, zorder=0, label="$R_0$ = 1")
        ax.set(xlabel=across_label, ylabel=style.quantity_label(model, state))
        style.few_ticks(ax)
    style.shared_legend(figure, axes)
    return figure


def _draw_branch(ax: Axes, across: np.ndarray, up: np.ndarray, stable: np.ndarray) -> None:
    """A point at which stability changes is listed as not stable, and belongs to the stretch on either side."""
    segments = stable[:-1] | stable[1:]
    for stretch in np.split(np.arange(len(segments)), np.flatnonzero(np.diff(segments)) + 1):
        if len(stretch):
            part = slice(stretch[0], stretch[-1] + 2)
            ax.plot(across[part], up[part], **BRANCHES[bool(segments[stretch[0]])])


def bifurcation_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    events, rows = results.rows("bifurcation_points", exhibit), []
    for found in results.rows("bifurcation", exhibit).itertuples():
        if np.isnan(found.threshold):
            listed = [("R0 never reaches 1", np.nan, np.nan)]
        else:
            direction = "no endemic branch" if found.direction == "none" else found.direction
            listed = [(f"Threshold: {direction}", found.threshold, 1.0)]
        own = events[events["variant"] == found.variant]
        listed += [(EVENTS[point.event][0], point.value, point.r0) for point in own.itertuples()]
        rows += [(found.variant, event, found.parameter, value, number) for event, value, number in listed]
    return pd.DataFrame(rows, columns=["variant", "event", "parameter", "value", "r0"])


def notes(results: Results) -> Iterator[str]:
    summary, branches, events = results["bifurcation"], results["branches"], results["bifurcation_points"]
    by_text: dict[str, list[str]] = {}
    for found in summary.fillna({"note": ""}).itertuples():
        sentences = [
            _verdict(found, branches[branches["variant"] == found.variant]),
            _waves(found, events[events["variant"] == found.variant]),
            found.note,
        ]
        text = " ".join(filter(None, sentences))
        by_text.setdefault(text, []).append(results.study.variant_label(found.variant))
    for text, labels in by_text.items():
        yield text if len(labels) == len(summary) else f"{', '.join(labels)}: {text}"


def _verdict(found: Any, branches: pd.DataFrame) -> str:
    span = f"{found.parameter} from {branches['value'].min():.4g} to {branches['value'].max():.4g}"
    direction = "" if found.direction == "none" else f" The bifurcation at R0 = 1 is {found.direction}."
    if found.below_one_suffices == "yes":
        return f"Pushing R0 below 1 is enough: for {span}, no endemic state was found with R0 < 1.{direction}"
    if found.below_one_suffices == "unknown":
        reason = "the picture is incomplete" if found.note else "R0 is never below 1"
        return f"Whether pushing R0 below 1 is enough cannot be told: for {span}, {reason}.{direction}"
    if not found.least_r0 < 1:
        return (
            f"Pushing R0 below 1 is not enough.{direction} A wider range of {found.parameter} would show by how much."
        )
    cut_off = found.least_r0 <= branches.loc[branches["branch"] == 0, "r0"].min() * (1 + 1e-9)
    depth = f"R0 = {found.least_r0:.4g}" + (", where the range ends" if cut_off else "")
    return f"Pushing R0 below 1 is not enough: for {span}, endemic states persist down to {depth}.{direction}"


def _waves(found: Any, events: pd.DataFrame) -> str:
    places = ", ".join(f"{value:.5g}" for value in events.loc[events["event"] == "hopf", "value"])
    return places and f"Oscillations round the endemic state begin or end at {found.parameter} = {places}."
