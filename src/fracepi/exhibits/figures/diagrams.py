"""Boxes and arrows: a model's flows, and the steps of the sweep. Coordinates are in inches."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.textpath import TextPath
from matplotlib.transforms import Bbox

from fracepi import typeset
from fracepi.exhibits.catalogue import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.flow_layout import arrange, per_head
from fracepi.exhibits.results import Results
from fracepi.study.expressions import parse, total

BOX = np.array([0.62, 0.4])
ROW, STUB, FONT = 1.2, 0.36, 9.5


def _canvas() -> tuple[Figure, Axes]:
    figure = Figure(figsize=(1, 1))
    ax = figure.add_axes((0, 0, 1, 1), autoscale_on=False)
    ax.set_axis_off()
    return figure, ax


def _fitted(figure: Figure, ax: Axes) -> Figure:
    """Grown round what was drawn, with room above for a heading."""
    extent = Bbox.union([artist.get_window_extent() for artist in [*ax.patches, *ax.texts]])
    left, bottom, right, top = extent.transformed(ax.transData.inverted()).padded(0.15).extents
    ax.set(xlim=(left, right), ylim=(bottom, top + 0.2))
    figure.set_size_inches(right - left, top + 0.2 - bottom)
    return figure


def _box(ax: Axes, centre: Any, size: Any, text: str, fill: str, fontsize: float) -> FancyBboxPatch:
    (x, y), (width, height) = centre, size
    corner = x - width / 2, y - height / 2
    box = FancyBboxPatch(corner, width, height, boxstyle="round,pad=0,rounding_size=0.07", fc=fill, ec=style.GREY)
    ax.add_patch(box)
    ax.text(x, y, text, ha="center", va="center", fontsize=fontsize)
    return box


def _arrow(ax: Axes, start: Any, end: Any, colour: str = style.GREY, **options: Any) -> None:
    look: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 11, "color": colour, "shrinkA": 0, "shrinkB": 1}
    ax.add_patch(FancyArrowPatch(tuple(start), tuple(end), **look, **options))


def _width(text: str) -> float:
    return float(TextPath((0, 0), text, size=FONT).get_extents().width) / 72


def flow_diagram(results: Results, exhibit: Exhibit) -> Figure:
    model = results.study.model(exhibit.variant)
    name, flows = typeset.entering_symbols(model), model.section.flows
    labels, infections = {}, {(flow.origin, flow.to) for flow in flows if flow.infection}
    for ends in dict.fromkeys((flow.origin, flow.to) for flow in flows):
        rates = [per_head(parse(flow.rate), flow.origin) for flow in flows if (flow.origin, flow.to) == ends]
        labels[ends] = f"${typeset.expression(total(rates), name)}$"
    places = arrange(model.states, [(a, b) for a, b in labels if a and b])
    widths = {ends: _width(text) for ends, text in labels.items()}
    gap = max([0.9, *(width + 0.3 for (a, b), width in widths.items() if b and (a or places[b].column))])
    centres = {state: np.array([p.column * (BOX[0] + gap), -p.row * ROW]) for state, p in places.items()}
    figure, ax = _canvas()
    boxes = {
        state: _box(ax, centre, BOX, f"${name(state)}$", "#FBE3D0" if state in model.infected else "#DCECF7", 12)
        for state, centre in centres.items()
    }
    for (origin, to), text in labels.items():
        colour = style.ORANGE if (origin, to) in infections else style.GREY
        if origin and to:
            start, end = centres[origin], centres[to]
            blocked = any(_lies_between(centre, start, end) for centre in centres.values())
            bend = -1.1 / float(np.hypot(*(end - start))) if blocked or (to, origin) in labels else 0.0
            bend /= 1 if blocked else 2.5
            _arrow(
                ax,
                start,
                end,
                colour,
                patchA=boxes[origin],
                patchB=boxes[to],
                connectionstyle=f"arc3,rad={bend}",
            )
            _label_transfer(ax, start, end, bend, text)
        elif to:
            end = centres[to] - (BOX[0] / 2, 0)
            if any(a and b == to and places[a].row == places[to].row for a, b in labels):
                top = centres[to] + (0, BOX[1] / 2)
                _arrow(ax, top + np.array([0, STUB]), top, colour)
                ax.text(top[0], top[1] + STUB + 0.03, text, ha="center", va="bottom", fontsize=FONT)
                continue
            length = max(widths[origin, to] + 0.25, 0.5)
            _arrow(ax, end - (length, 0), end, colour)
            ax.text(end[0] - length / 2 - 0.04, end[1] + 0.05, text, ha="center", va="bottom", fontsize=FONT)
        elif origin:
            sign = 1 if places[origin].upper else -1
            edge = centres[origin] + (0, sign * BOX[1] / 2)
            _arrow(ax, edge, edge + np.array([0, sign * STUB]))
            align = "bottom" if sign > 0 else "top"
            ax.text(edge[0], edge[1] + sign * (STUB + 0.02), text, ha="center", va=align, fontsize=FONT)
    return _fitted(figure, ax)


def _lies_between(point: np.ndarray, start: np.ndarray, end: np.ndarray) -> bool:
    along = float((point - start) @ (end - start) / ((end - start) @ (end - start)))
    return 0.01 < along < 0.99 and float(np.hypot(*(start + along * (end - start) - point))) < BOX[1]


def _label_transfer(ax: Axes, start: np.ndarray, end: np.ndarray, bend: float, text: str) -> None:
    """Along the arrow, on its outer side."""
    across, up = end - start
    middle = (start + end) / 2 + bend / 2 * np.array([up, -across])
    angle = np.degrees(np.arctan(up / across)) if across else 90.0
    side = -1 if bend * across > 0 else 1
    offset = side * 0.05 * np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    (x, y), align = middle + offset, "bottom" if side > 0 else "top"
    ax.text(x, y, text, rotation=angle, rotation_mode="anchor", fontsize=FONT, ha="center", va=align)


SWEEP = (
    "Start from no control on a coarse grid",
    r"Forward: solve $D^{\alpha} x = f(t, x, u)$ from $x(0)$",
    r"Backward: solve the adjoint $\lambda$ from $t = T$",
    r"Minimise $H(x, u, \lambda)$ over the bounds at each node",
    "Is the optimality residual small?",
    "Is the grid error within the tolerance?",
    "Return states, controls, $J$ and the evidence",
)
LOOPS = {
    4: (1, "No: mix recent\niterates, and keep\nthe step only\nif $J$ falls"),
    5: (-1, "No: refine\nthe grid"),
}


def sweep_flowchart(results: Results, exhibit: Exhibit) -> Figure:
    width, height, pitch = 3.3, 0.42, 0.72
    figure, ax = _canvas()
    for index, text in enumerate(SWEEP):
        y = -pitch * index
        _box(ax, (0, y), (width, height), text, "#FBE3D0" if index in LOOPS else "#DCECF7", 8.5)
        if index:
            _arrow(ax, (0, y + pitch - height / 2), (0, y + height / 2))
        if index in LOOPS:
            side, reason = LOOPS[index]
            edge, rail = side * width / 2, side * (width / 2 + 0.35)
            ax.plot([edge, rail, rail], [y, y, -pitch], color=style.GREY, linewidth=1)
            _arrow(ax, (rail, -pitch), (edge, -pitch))
            ax.text(rail + side * 0.08, (y - pitch) / 2, reason, ha="left" if side > 0 else "right", va="center")
            ax.text(0.1, y - pitch / 2, "Yes", va="center")
    return _fitted(figure, ax)
