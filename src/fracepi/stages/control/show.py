"""The optimal controls, their effect, their cost and the evidence for them."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import courses
from fracepi.exhibits.results import Results
from fracepi.layout import order_text


def controlled_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.controlled(results, exhibit)


def controls_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.controls(results, exhibit)


def objective_figure(results: Results, exhibit: Exhibit) -> Figure:
    return courses.objective(results, exhibit)


def objective_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    table = results.rows("strategies", exhibit).pivot_table("objective", ["variant", "strategy"], "order", sort=False)
    return table.set_axis([f"objective_at_{order_text(order)}" for order in table.columns], axis=1).reset_index()


def evidence_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("strategies", exhibit)
    fixed_grid = ["converged_objective"] if (rows["objective"] != rows["converged_objective"]).any() else []
    names = ["variant", "strategy", "order", "objective", *fixed_grid, "grid_error", "residual", "direct_gap"]
    return rows[[*names, "subset_margin", "verified"]].assign(negative_states=rows["negative"].replace("", "none"))


def notes(results: Results) -> Iterator[str]:
    optima = results["strategies"]
    yield (
        f"{optima['verified'].sum()} of {len(optima)} optima are confirmed by the direct method and are no worse than "
        f"any smaller set of controls. The largest estimated grid error is {optima['grid_error'].max():.1e}."
    )
    if (negative := optima["negative"] != "").any():
        yield f"In {negative.sum()} of them a compartment goes below zero, so the model leaves its meaning there."
