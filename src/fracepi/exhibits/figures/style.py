"""How figures look, and how they are saved so that two runs give the same bytes."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, ScalarFormatter

from fracepi import typeset
from fracepi.exhibits.figures.fonts import FAMILIES, lighten_fonts
from fracepi.exhibits.figures.png import as_png
from fracepi.exhibits.figures.remembering import remembering
from fracepi.study.model import Model
from fracepi.study.study import Study

DPI = 300
WIDTH = 6.3
"""Inches: a journal's full width, 160 mm. Shrunk to one column of 89 mm, the tick labels still have 5 points."""
SINGLE = (4.2, 3.2)
"""Inches: a figure of one panel."""
MAX_COLUMNS = 3
# Okabe and Ito's palette for colour-blind readers, with its pale yellow darkened.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C7A00")
BLUE, ORANGE, GREY = COLOURS[0], COLOURS[1], "#555555"
DASHES = ("-", (0, (5, 2)), (0, (1.2, 1.4)), (0, (6, 1.5, 1.2, 1.5)), (0, (3, 1, 1, 1, 1, 1)))
MARKERS = "os^vDP<>X*h"
HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\", "----", "++++")
MARKER_SPACING = 0.24
"""Along a curve, as a share of the panel's diagonal."""
NO_CONTROL: dict[str, Any] = {"color": "black", "linewidth": 1.0}
STYLE: Any = {
    "font.family": FAMILIES,
    "font.size": 9,
    "axes.titlesize": 9,
    # A fixed place spares matplotlib from measuring every tick label again for each title.
    "axes.titley": 1.0,
    "figure.titlesize": 10,
    "legend.fontsize": 9,
    "legend.columnspacing": 1.4,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "hatch.linewidth": 0.6,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "fracepi",
}
_UNDATED: dict[str, dict[str, None]] = {
    ".pdf": {"CreationDate": None},
    ".svg": {"Date": None},
}


def use_style() -> None:
    lighten_fonts()
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(STYLE)


def plain(text: str) -> str:
    """A user's text, in which a dollar sign must not start mathematics, nor an underscore hide a legend entry."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def line(index: int) -> dict[str, Any]:
    """Curves differ in dashes as well as colour, so that coinciding ones show and grey print works."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def curve(index: int, count: int) -> dict[str, Any]:
    """As `line`, for one of `count` curves that may coincide: each has open markers at places of its own."""
    if count < 2:
        return line(index)
    first = MARKER_SPACING * (index % count + 0.5) / count
    return {**points(index), **line(index), "markevery": (first, MARKER_SPACING)}


def points(index: int) -> dict[str, Any]:
    """Open markers without a line, in the colour of `line(index)`."""
    marker = MARKERS[index % len(MARKERS)]
    return {**line(index), "linestyle": "", "marker": marker, "fillstyle": "none", "markersize": 5}


def bars(index: int) -> dict[str, Any]:
    """Bars differ in hatching as well as colour."""
    fill = COLOURS[4 * index % len(COLOURS)]
    return {"facecolor": fill, "hatch": HATCHES[index % len(HATCHES)], "edgecolor": "black", "linewidth": 0.4}


def say_why_empty(ax: Axes, reason: str) -> None:
    ax.text(0.5, 0.5, textwrap.fill(reason, 30), ha="center", va="center", transform=ax.transAxes)
    ax.tick_params(bottom=False, left=False, labelbottom=False, labelleft=False)


def quantity_label(model: Model, name: str) -> str:
    described = model.numbers.get(name) or model.section.inputs.get(name) or model.section.controls[name]
    return f"${typeset.symbols(model)(name)}$" + (f" ({plain(described.unit)})" if described.unit else "")


def control_label(model: Model, name: str) -> str:
    """For a legend: the symbol, the words and the unit."""
    control = model.section.controls[name]
    unit = f"({control.unit})" if control.unit else ""
    return f"${typeset.symbols(model)(name)}$ {plain(control.label)} {plain(unit)}".strip()


def time_units(study: Study) -> str:
    """Such as `days`; empty if the study names no unit."""
    unit = study.spec.time_unit
    return plain(f"{unit}s" if unit in ("second", "minute", "hour", "day", "week", "month", "year") else unit)


def time_label(study: Study) -> str:
    return f"Time ({time_units(study)})" if study.spec.time_unit else "Time"


def person_time(study: Study) -> str:
    """The unit of a burden, such as `person-days`."""
    return f"person-{time_units(study) or 'time'}"


def panels(count: int, columns: int = 3, height: float = 2.1) -> tuple[Figure, list[Axes]]:
    """A figure of lettered panels, in rows of `height` inches."""
    columns = 2 if count == 4 else min(count, columns, MAX_COLUMNS)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=SINGLE if count == 1 else (WIDTH, 0.5 + height * rows), layout="constrained")
    grid = figure.add_gridspec(rows, columns)
    axes = [figure.add_subplot(grid[index]) for index in range(count)]
    if count > 1:
        for letter, ax in zip(ascii_lowercase, axes, strict=False):
            ax.set_title(f"({letter})", loc="left", x=-0.1, ha="right")
    return figure, axes


def few_ticks(axes: Axes) -> None:
    narrow = axes.get_position().width < 0.3
    axes.xaxis.set_major_locator(MaxNLocator(4 if narrow else 6, steps=[1, 2, 5, 10]))


def shared_legend(figure: Figure, axes: Sequence[Axes]) -> None:
    """Below the panels, where it covers nothing."""
    entries = {label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    if not entries:
        return
    # About 14 characters fit in an inch, and each entry's line takes the room of eight.
    widest = max(len(label) - 4 * label.count("$") for label in entries)
    columns = max(1, min(len(entries), int(14 * figure.get_figwidth() / (widest + 8))))
    rows = math.ceil(len(entries) / columns)
    figure.set_figheight(figure.get_figheight() + 0.19 * (rows - 1))
    columns = math.ceil(len(entries) / rows)
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def _shorten_large_ticks(axis: Axis) -> None:
    """20k and 1.5M leave more room than their digits, and cannot be overlooked as a factor in the corner can."""
    if axis.get_scale() != "linear" or type(axis.get_major_formatter()) is not ScalarFormatter:
        return
    largest = max(map(abs, axis.get_view_interval()))
    if 1e4 <= largest < 1e12:
        size, suffix = (1e9, "bn") if largest >= 1e9 else (1e6, "M") if largest >= 1e6 else (1e3, "k")
        axis.set_major_formatter(
            FuncFormatter(lambda value, _: f"{value / size:.10g}{suffix}".replace("-", "−") if value else "0")
        )


@remembering()
def save(figure: Figure, paths: Iterable[Path]) -> None:
    """As PNG, PDF or SVG, by each path's suffix."""
    axes = [axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
    for axis in axes:
        _shorten_large_ticks(axis)
    figure.set_dpi(DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    # The layout is now settled, so every format has the same one and none pays for it again.
    figure.set_layout_engine(None)
    for axis in axes:
        in_axes = axis.label.get_transform() - axis.axes.transAxes
        axis.set_label_coords(*in_axes.transform(axis.label.get_position()))
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".png":
            path.write_bytes(as_png(np.asarray(canvas.buffer_rgba()), DPI))
        else:
            figure.savefig(path, metadata=_UNDATED[path.suffix])
