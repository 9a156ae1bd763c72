"""The optimal controls, their effect, their cost and the evidence for them."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import courses, style
from fracepi.exhibits.results import Results
from fracepi.layout import order_text
from fracepi.stages.control.stage import has_constraints
from fracepi.study.comparisons import parse_comparison
from fracepi.study.expressions import as_text

MAX_CONSTRAINTS = 4
MAX_PERIODS = 4
BINDING: dict[str, Any] = {"color": "black", "alpha": 0.25, "linewidth": 7, "zorder": 1}
BINDING |= {"marker": "o", "markersize": 7, "markeredgewidth": 0, "markevery": 49}  # a single time shows as a dot


def controlled_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.controlled(results, exhibit)


def controls_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.controls(results, exhibit)


def objective_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.objective(results, exhibit)


def objective_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    table = results.rows("strategies", exhibit).pivot_table("objective", ["variant", "strategy"], "order", sort=False)
    return table.set_axis([f"objective_at_{order_text(order)}" for order in table.columns], axis=1).reset_index()


def constraints_figure(results: Results, exhibit: Exhibit) -> Figure:
    study, rows = results.study, _solved(results.rows("strategies", exhibit))
    order = (exhibit.spec.orders or [study.main_order("control", exhibit.variant)])[0]
    rows = rows[(rows["order"] == order) & (rows["variant"] == exhibit.variant)]
    texts, model = study.section("control").constraints[:MAX_CONSTRAINTS], study.model(exhibit.variant)
    bindings = results.rows("constraints", exhibit).query(
        "order == @order and kind == 'path' and variant == @exhibit.variant"
    )
    figure, axes = style.panels(2 * len(texts), 2, 2.2)
    for index, row in enumerate(rows.itertuples()):
        path = results.trajectory(row.file.replace("/controlled.csv", "/constraints.csv"))
        label, look = style.plain(study.strategy_label(row.strategy)), style.curve(index, len(rows))
        for number, text in enumerate(texts, 1):
            sides, (course, price) = parse_comparison(text), axes[2 * number - 2 : 2 * number]
            turned = not model.names_behind([sides.left]) & {*model.states, *model.controls}
            shown, limit = (path[f"{side}_{number}"] for side in (("right", "left") if turned else ("left", "right")))
            course.plot(path.index, shown, label=label, **look)
            course.plot(path.index, limit, label="Limit", color=style.GREY, linewidth=1, linestyle=(0, (8, 3)))
            if study.strategies()[row.strategy].controls:
                price.plot(path.index, path[f"price_{number}"], **look)
                periods = bindings.loc[
                    (bindings["strategy"] == row.strategy) & (bindings["constraint"] == text), "periods"
                ]
                for start, end in _periods(periods.iloc[0]):
                    times = np.linspace(start, end)
                    course.plot(times, np.interp(times, path.index, limit), label="Binds", **BINDING)
            quantity = as_text(sides.right if turned else sides.left)
            unit = style.quantity_label(model, quantity) if quantity in model.states else style.plain(quantity)
            course.set(title=style.plain(textwrap.fill(text, 36)), ylabel=unit)
            price.set(title="Its price so far", ylabel="Fall in $J$ per unit")
    for ax in axes:
        ax.set_xlabel(style.time_label(study))
        ax.margins(x=0)
        style.few_ticks(ax)
    style.shared_legend(figure, axes)
    return figure


def _periods(text: object) -> list[tuple[float, float]]:
    pairs = (part.partition(" to ") for part in text.split("; ") if part) if isinstance(text, str) else ()
    return [(float(start), float(end)) for start, _, end in pairs]


def _solved(rows: pd.DataFrame) -> pd.DataFrame:
    """Without the rows that repeat a paper's own computation, which are no optima."""
    return rows[~rows["as_run"].eq(True)] if "as_run" in rows else rows


def evidence_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = _solved(results.rows("strategies", exhibit))
    fixed_grid = ["converged_objective"] if (rows["objective"] != rows["converged_objective"]).any() else []
    constrained = ["breach", "complementarity"] if has_constraints(results.study) else []
    names = ["variant", "strategy", "order", "objective", *fixed_grid, "grid_error", "residual", "direct_gap"]
    table = rows[[*names, "subset_margin", *constrained, "verified"]].assign(
        negative_states=rows["negative"].replace("", "none")
    )
    if "starts" in rows:
        table["starts_agreeing"] = [f"{row.starts_agreeing:.0f} of {row.starts:.0f}" for row in rows.itertuples()]
    return table


def constraints_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("constraints", exhibit)
    return rows.assign(binds=list(map(_when, rows.itertuples())))[
        ["variant", "strategy", "order", "constraint", "binds", "slack", "price"]
    ]


def _when(row: Any) -> str:
    periods = _periods(row.periods)
    if row.kind != "path":
        when = "at the horizon" if row.kind == "terminal" else "in total"
    else:
        spans = (
            f"at {start:.4g}" if start == end else f"{start:.4g} to {end:.4g}" for start, end in periods[:MAX_PERIODS]
        )
        when = ", ".join(spans) + (f" and {len(periods) - MAX_PERIODS} more" if len(periods) > MAX_PERIODS else "")
    if not row.kept:
        return f"broken {when}"
    return when if periods else "never"


def schedule_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows, study = results.rows("schedules", exhibit), results.study
    place = ["variant", "strategy", "order", "start", "end"]
    # Levels below the solver's accuracy would print as noise.
    levels = rows["level"].where(rows["level"].abs() > 1e-5 * rows.groupby("control")["level"].transform(_largest), 0.0)
    table = rows.assign(level=levels).pivot_table("level", place, "control", sort=False)
    controls = {
        name: control for variant in exhibit.variants for name, control in study.model(variant).section.controls.items()
    }
    table.columns = pd.Index([_heading(name, controls[name]) for name in table.columns])
    unit = f" ({study.spec.time_unit})" if study.spec.time_unit else ""
    return table.reset_index().rename(columns={"start": f"From{unit}", "end": f"Until{unit}"})


def _largest(levels: pd.Series) -> float:
    return float(levels.abs().max())


def _heading(name: str, control: Any) -> str:
    return f"{control.label or 'Control'}, {name}" + (f" ({control.unit})" if control.unit else "")


def constant_effort_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    place, efforts = ["variant", "strategy", "order"], results.rows("efforts", exhibit)
    levels = efforts.assign(levels=[f"{row.control} = {row.constant:.3g}" for row in efforts.itertuples()])
    levels = levels.groupby(place, sort=False)["levels"].agg(", ".join).reset_index()
    table = _solved(results.rows("strategies", exhibit)).merge(levels, on=place)
    return (
        table[[*place, "converged_objective", "constant_objective"]]
        .assign(
            constant_levels=table["levels"].where(table["constant_objective"].notna(), "none found"),
            percent_of_benefit=(100 * table["constant_share"]).round(1),
        )
        .rename(columns={"converged_objective": "objective"})
    )


def notes(results: Results) -> Iterator[str]:
    study, rows = results.study, _solved(results["strategies"])
    optima = rows[rows["feasible"].eq(True)] if "feasible" in rows else rows
    if not optima.empty:
        yield (
            f"{optima['verified'].sum()} of {len(optima)} optima are confirmed by the direct method and are no worse "
            f"than any smaller set of controls. The largest estimated grid error is {optima['grid_error'].max():.1e}."
        )
    if (negative := optima["negative"] != "").any():
        yield f"In {negative.sum()} of them a compartment goes below zero, so the model leaves its meaning there."
    if "starts" not in rows:
        return
    if (split := optima["starts_agreeing"] < optima["starts"]).any():
        yield (
            f"In {split.sum()} of them some starts ended at a worse local optimum. The best is reported, "
            "and a better one cannot be ruled out."
        )
    for strategy in rows.loc[~rows["feasible"].eq(True), "strategy"].unique():
        yield f"“{study.strategy_label(strategy)}” optimises nothing and breaks a constraint, so its J is no rival."
    if not (shares := optima["constant_share"].dropna()).empty:
        least, most = f"{shares.min():.1%}", f"{shares.max():.1%}"
        share = least if least == most else f"{least} to {most}"
        yield f"The best effort that never changes gets {share} of an optimum's fall in J."
