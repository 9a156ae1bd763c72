"""The best cost against the budget."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.axes import say_why_empty
from fracepi.exhibits.figures.style import plain
from fracepi.exhibits.results import Results
from fracepi.typeset import symbols


def budget_figure(results: Results, exhibit: Exhibit) -> Figure:
    rows, model = results.rows("budget", exhibit), results.study.model(exhibit.variant)
    figure, (left, right) = style.panels(2, height=2.8)
    left.plot(rows["budget"], rows["objective"], marker="o", color="black", label="Best cost")
    left.set(xlabel="Budget", ylabel="Best cost $J$")
    if rows["objective"].isna().all():
        for ax in (left, right):
            say_why_empty(ax, "No budget has a converged optimum")
    for index, name in enumerate(model.controls):
        if name in rows:
            label = f"${symbols(model)(name)}$ {plain(model.section.controls[name].label)}"
            share = 100 * rows[name] / rows["spent"].replace(0, np.nan)
            right.plot(rows["budget"], share, label=label, marker=style.MARKERS[index % 11], **style.line(index))
    right.set(xlabel="Budget", ylabel="Share of spending (%)", ylim=(-4, 104))
    style.shared_legend(figure, [right])
    return figure


def budget_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return results.rows("budget", exhibit)
