"""How figures look, and how they are saved so that two runs give the same bytes."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from fracepi import typeset
from fracepi.study.model import Model
from fracepi.study.study import Study

DPI = 200
WIDTH = 7.2
"""Inches: two columns of a journal page."""
# Okabe and Ito's palette for colour-blind readers, with its pale yellow darkened.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C7A00")
BLUE, ORANGE, GREY = COLOURS[0], COLOURS[1], "#555555"
DASHES = ("-", (0, (5, 2)), (0, (1.2, 1.4)), (0, (6, 1.5, 1.2, 1.5)), (0, (3, 1, 1, 1, 1, 1)))
MARKERS = "os^vDP<>X*h"
NO_CONTROL: dict[str, Any] = {"color": "black", "linewidth": 1.0}
STYLE: Any = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "figure.titlesize": 9.5,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "fracepi",
}
_UNDATED: dict[str, dict[str, None]] = {
    ".pdf": {"CreationDate": None},
    ".svg": {"Date": None},
}


def use_style() -> None:
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(STYLE)


def plain(text: str) -> str:
    """A user's text, in which a dollar sign must not start mathematics, nor an underscore hide a legend entry."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def line(index: int) -> dict[str, Any]:
    """Curves differ in dashes as well as colour, so that coinciding ones show and grey print works."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def quantity_label(model: Model, name: str) -> str:
    described = model.numbers.get(name) or model.section.controls[name]
    return f"${typeset.symbols(model)(name)}$" + (f" ({plain(described.unit)})" if described.unit else "")


def time_label(study: Study) -> str:
    unit = study.spec.time_unit
    plural = unit + "s" * (unit in ("second", "minute", "hour", "day", "week", "month", "year"))
    return f"Time ({plain(plural)})" if unit else "Time"


def panels(count: int, columns: int = 3, height: float = 2.3) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else min(count, columns)
    rows = math.ceil(count / columns)
    size = (4.8, 3.5) if count == 1 else (WIDTH, 0.5 + height * rows)
    figure = Figure(figsize=size, layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def few_ticks(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))


def shared_legend(figure: Figure, axes: Sequence[Axes]) -> None:
    """Below the panels, where it covers nothing."""
    entries = {label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    if not entries:
        return
    # About 15 characters fit in an inch, and each entry's line takes the room of eight.
    widest = max(len(label) - 4 * label.count("$") for label in entries)
    columns = max(1, min(len(entries), int(15 * figure.get_figwidth() / (widest + 9))))
    rows = math.ceil(len(entries) / columns)
    figure.set_figheight(figure.get_figheight() + 0.17 * (rows - 1))
    columns = math.ceil(len(entries) / rows)
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def save(figure: Figure, paths: Iterable[Path]) -> None:
    figure.set_dpi(DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    # The layout is now settled, so every format has the same one and none pays for it again.
    figure.set_layout_engine("none")
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".png":
            # A palette makes the file a third of the size, which keeps the report small enough to mail.
            picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(path, dpi=(DPI, DPI))
        else:
            figure.savefig(path, metadata=_UNDATED[path.suffix])
