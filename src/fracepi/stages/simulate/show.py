"""The course without control."""

import math
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import courses, style
from fracepi.exhibits.results import Results
from fracepi.study.conservation import describe_unbalanced, unbalanced
from fracepi.study.study import Study

START = 0.02
"""The share of a run that its enlargement shows."""


def uncontrolled_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.uncontrolled(results, exhibit)


def phase_plane_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.phase_plane(results, exhibit)


class _Course(NamedTuple):
    label: str
    path: pd.DataFrame
    given: dict[str, float]

    def jumps(self, state: str) -> bool:
        return state in self.path and not math.isclose(self.path[state].iloc[0], self.given[state], abs_tol=1e-12)


def operators_figure(results: Results, exhibit: Exhibit) -> Figure:
    """A curve for each variant at its own order. Where a state jumps, a second row enlarges the start."""
    study, model = results.study, results.study.model(exhibit.variant)
    runs = [_course(results, exhibit, variant) for variant in exhibit.spec.variants or study.variants("simulate")]
    states = exhibit.spec.states or (model.states if len(model.states) <= 3 else (model.infected or model.states)[:3])
    jumping = [state for state in states if any(run.jumps(state) for run in runs)]
    enlarged = (states if len(states) <= style.MAX_COLUMNS else jumping) if jumping else []
    figure, axes = style.panels(len(states) + len(enlarged), max(2, len(states)))
    for state, ax in zip(states, axes, strict=False):
        for index, run in enumerate(runs):
            if state in run.path:
                ax.plot(run.path.index, run.path[state], label=run.label, **style.curve(index, len(runs)))
        ax.set_title(style.plain(textwrap.fill(model.section.states[state].label, 22)))
        if exhibit.spec.log and ax.dataLim.ymax > 0:
            ax.set_yscale("log", nonpositive="mask")
    for state, ax in zip(enlarged, axes[len(states) :], strict=True):
        _draw_start(ax, runs, state)
    for state, ax in zip(states + enlarged, axes, strict=True):
        ax.set(xlabel=style.time_label(study), ylabel=style.quantity_label(model, state))
        style.few_ticks(ax)
    style.shared_legend(figure, axes)
    return figure


def _course(results: Results, exhibit: Exhibit, variant: str) -> _Course:
    study, runs = results.study, results["runs"]
    order = (exhibit.spec.orders or [study.main_order("simulate", variant)])[0]
    own = runs[(runs["variant"] == variant) & (runs["scenario"] == "") & (runs["order"] == order)]
    given = study.model(variant).values(order).given
    return _Course(_operator_label(study, variant, order), results.trajectory(own["file"].iloc[0]), given)


def _draw_start(ax: Axes, runs: list[_Course], state: str) -> None:
    for index, run in enumerate(runs):
        if state in run.path:
            times = np.linspace(0, START * run.path.index[-1], 100)
            look = {**style.curve(index, len(runs)), "markevery": [0]}
            ax.plot(times, np.interp(times, run.path.index, run.path[state]), **look)
            ax.plot(0, run.given[state], "o", color="black", markersize=3, zorder=3, label="Initial value as given")
    ax.set_title("The start")


def _operator_label(study: Study, variant: str, order: float) -> str:
    label, section = study.variant_label(variant), study.model(variant).section
    if label == variant:
        label = f"{variant}: {section.operator.kind.title().replace('-', '–')}"
    return rf"{style.plain(label)}, $\alpha$ = {order:.4g}"


def jumps_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("jumps", exhibit)
    return rows if rows["scenario"].any() else rows.drop(columns="scenario")


def notes(results: Results) -> Iterator[str]:
    runs = results["runs"]
    errors = (runs["peak_error"] / runs[["peak", "lowest"]].abs().max(axis=1)).fillna(0)
    worst = runs.loc[errors.idxmax()]
    yield f"The largest relative error of a peak is {errors.max():.1e}: {worst.state} at order {worst.order:g}."
    if runs["below_zero"].any():
        yield f"These compartments go below zero: {', '.join(runs[runs['below_zero']]['state'].unique())}."
    noted = runs[runs["note"].fillna("") != ""] if "note" in runs else runs[:0]
    for row in noted.drop_duplicates("variant").itertuples():
        yield f"In '{row.variant}' at order {row.order:g}, {row.note}"
    if _has_jumps(results):
        yield from _jump_notes(results)
    for variant, order in runs[["variant", "order"]].drop_duplicates("variant").itertuples(index=False):
        model = results.study.model(variant)
        if model.section.orders and (pairs := unbalanced(model.transfers, model.states, model.values(order).operators)):
            yield f"In '{variant}', {describe_unbalanced(pairs)}."


def _has_jumps(results: Results) -> bool:
    return results.has("jumps") and not results["jumps"].empty


def _jump_notes(results: Results) -> Iterator[str]:
    """For each variant, the state that jumps most for its size; one that starts from zero has no size."""
    jumps = results["jumps"]
    for variant, rows in jumps[(jumps["scenario"] == "") & (jumps["jump"] != 0)].groupby("variant", sort=False):
        row = rows.loc[(rows["jump"] / rows["initial"].where(rows["initial"] != 0)).abs().fillna(0).idxmax()]
        yield (
            f"In '{variant}' the kernel is not singular, so the states jump at time 0: at order {row['order']:g}, "
            f"{row['state']} goes from {row['initial']:.4g} to {row['after_jump']:.4g} at once. "
            "`start: continuous` removes the jump."
        )
