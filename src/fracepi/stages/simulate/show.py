"""The course without control."""

import textwrap
from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import courses, style
from fracepi.exhibits.results import Results
from fracepi.study.conservation import describe_unbalanced, unbalanced
from fracepi.study.study import Study

MAX_PANELS = 6


def uncontrolled_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.uncontrolled(results, exhibit)


def phase_plane_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.phase_plane(results, exhibit)


def operators_figure(results: Results, exhibit: Exhibit) -> Figure:
    """A curve for each variant at its own order, with the jump at the start where there is one."""
    study, runs = results.study, results["runs"]
    variants, first = exhibit.spec.variants or study.variants("simulate"), study.model(exhibit.variant)
    states = exhibit.spec.states or (first.states if len(first.states) <= 3 else first.infected or first.states)
    figure, axes = style.panels(len(states[:MAX_PANELS]), height=2.4)
    for index, variant in enumerate(variants):
        model, order = study.model(variant), (exhibit.spec.orders or [study.main_order("simulate", variant)])[0]
        own = runs[(runs["variant"] == variant) & (runs["scenario"] == "") & (runs["order"] == order)]
        path, given = results.trajectory(own["file"].iloc[0]), model.values(order).given
        look, label = style.curve(index, len(variants)), _operator_label(study, variant, order)
        for state, ax in zip(states, axes, strict=False):
            if state not in path:
                continue
            ax.plot(path.index, path[state], label=label, **look)
            ax.plot(0, given[state], "o", color="black", markersize=4, zorder=3)
            if abs(jump := path[state].iloc[0] - given[state]) > 1e-9 * path[state].abs().max():
                ax.plot([0, 0], [given[state], given[state] + jump], color=look["color"], linewidth=0.8)
                ax.plot(0, given[state] + jump, "^" if jump > 0 else "v", color=look["color"], markersize=5)
    for state, ax in zip(states, axes, strict=False):
        title = style.plain(textwrap.fill(first.section.states[state].label, 22))
        ax.set(title=title, xlabel=style.time_label(study), ylabel=style.quantity_label(first, state))
        if exhibit.spec.log and ax.dataLim.ymax > 0:
            ax.set_yscale("log", nonpositive="mask")
        style.few_ticks(ax)
    style.shared_legend(figure, axes)
    return figure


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
