"""Drawing an exhibit by its kind."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from fracepi.exhibits.captions import heading
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures.style import plain, use_style
from fracepi.exhibits.results import Results

PLOTTED_COLUMNS = ("panel", "series", "x", "y")
MAX_POINTS = 300
LETTERS_PER_INCH = 12


def draw(results: Results, exhibit: Exhibit) -> Figure:
    use_style()
    figure = exhibit.shown_by(results, exhibit)
    if label := heading(results.study, exhibit):
        figure.suptitle(plain(textwrap.fill(label, max(20, int(LETTERS_PER_INCH * figure.get_figwidth())))))
    return figure


def plotted(figure: Figure) -> Iterator[tuple[str, str, Any, Any]]:
    """The points of each labelled curve, the ends of each bar, and the place of each word of a diagram."""
    for ax in figure.axes:
        panel = " ".join(f"{ax.get_title()} {ax.get_ylabel()} against {ax.get_xlabel()}".split()) if ax.axison else ""
        series = [(line.get_label(), np.asarray(line.get_xydata())) for line in ax.lines]
        series += [(text.get_text(), np.array([text.get_position()])) for text in ax.texts]
        for bars in (found for found in ax.containers if isinstance(found, BarContainer)):
            along = int(bars.orientation == "vertical")
            ends = np.array([bar.get_center() for bar in bars])
            ends[:, along] = bars.datavalues
            series.append((bars.get_label(), ends))
        for label, points in series:
            rows = np.unique(np.linspace(0, len(points) - 1, min(len(points), MAX_POINTS)).round().astype(int))
            if not str(label).startswith("_"):
                yield from ((panel, str(label), float(f"{x:.7g}"), float(f"{y:.7g}")) for x, y in points[rows].tolist())
