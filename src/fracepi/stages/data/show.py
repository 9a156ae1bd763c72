"""The case data, and the quantities derived from it."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.axes import period_ticks, title
from fracepi.exhibits.results import Results

MAX_BARS = 80


def data_figure(results: Results, exhibit: Exhibit) -> Figure:
    study, table = results.study, results["data"]
    name = study.spec.fit.table if study.spec.fit else table["table"].iloc[0]
    groups = list(table[table["table"] == name].groupby("group", sort=False))[: len(style.COLOURS)]
    figure, (ax,) = style.panels(1)
    periods = list(groups[0][1]["period"])
    positions, width = np.arange(len(periods)), 0.8 / len(groups)
    for index, (group, rows) in enumerate(groups):
        places, values = positions + (index - (len(groups) - 1) / 2) * width, rows["value"].to_numpy()
        if len(periods) * len(groups) > MAX_BARS:
            ax.plot(positions, values, label=title(str(group)), **style.line(index))
        else:
            ax.bar(places, values, width, label=title(str(group)), color=style.COLOURS[index])
        if (derived := rows["derived"].to_numpy()).any():
            ax.plot(places[derived], values[derived], "kx", label="Derived from a total")
    period_ticks(ax, positions, periods, 62, study.spec.time_unit)
    ax.set_ylabel("Reported cases")
    style.shared_legend(figure, [ax])
    return figure


def data_quantities_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return results.rows("data_quantities", exhibit)[
        ["variant", "quantity", "first", "last", "value", "parameter", "stated"]
    ]
