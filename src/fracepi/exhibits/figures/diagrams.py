"""Boxes and arrows: a model's flows, and the steps of the sweep. Coordinates are in inches."""

from functools import cache
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch, Polygon
from matplotlib.textpath import TextPath
from matplotlib.transforms import Bbox

from fracepi import typeset
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.flow_layout import arrange, infectors, per_head, without_controls
from fracepi.exhibits.figures.routing import Port, Router, snap
from fracepi.exhibits.results import Results
from fracepi.study.expressions import ZERO, Node, parse, total
from fracepi.study.model import Model

BOX = np.array([0.62, 0.4])
ROW, STUB, FONT = 1.2, 0.3, 11
WARM, COOL = "#FBE3D0", "#DCECF7"
ROUTES = (("#8F3A00", (0, (4, 2))), ("#005A8D", (0, (1.5, 1.5))), ("#006B4E", (0, (6, 2, 1.5, 2))))
Ends = tuple[str | None, str | None]
"""The states that a flow leaves and enters."""


def _canvas() -> tuple[Figure, Axes]:
    figure = Figure(figsize=(1, 1), dpi=style.DPI)  # so that a formula is typeset once for measuring and drawing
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


@cache
def _width(text: str) -> float:
    return float(TextPath((0, 0), text, size=FONT).get_extents().width) / 72


def flow_diagram(results: Results, exhibit: Exhibit) -> Figure:
    """The model without control."""
    return _FlowDiagram(results.study.model(exhibit.variant), controlled=False).draw()


def control_diagram(results: Results, exhibit: Exhibit) -> Figure:
    """The model with its controls."""
    return _FlowDiagram(results.study.model(exhibit.variant), controlled=True).draw()


class _FlowDiagram:
    def __init__(self, model: Model, controlled: bool) -> None:
        self.model, self.name = model, typeset.entering_symbols(model)
        rates: dict[Ends, list[Node]] = {}
        self.infectors: dict[Ends, list[str]] = {}
        """For each arrow of new infections, the states that cause them."""
        for flow in model.section.flows:
            ends = flow.origin, flow.to
            rate = parse(flow.rate) if controlled else without_controls(model, parse(flow.rate))
            if rate != ZERO:
                rates.setdefault(ends, []).append(per_head(rate, flow.origin))
                if flow.infection:
                    self.infectors[ends] = sorted({*self.infectors.get(ends, []), *infectors(model, flow.rate)})
        self.labels = {
            ends: f"${typeset.expression(total(parts), self.name)}$".replace(r"\frac", r"\dfrac")
            for ends, parts in rates.items()
        }
        infections = [(state, to) for (_, to), states in self.infectors.items() for state in states if to]
        self.places = arrange(model.states, [(a, b) for a, b in self.labels if a and b], infections)
        self.widths = {ends: _width(text) for ends, text in self.labels.items()}
        between = [width for (a, b), width in self.widths.items() if b and (a or self.places[b].column)]
        pitch = BOX[0] + max([0.6, *between]) + 0.3
        self.centres = {state: snap([p.column * pitch, -p.row * ROW]) for state, p in self.places.items()}
        self.figure, self.ax = _canvas()
        self.boxes: dict[str, FancyBboxPatch] = {}
        self.targets: dict[Ends, Port] = {}
        """Where a dashed arrow meets each arrow of new infections."""

    def draw(self) -> Figure:
        for state, centre in self.centres.items():
            infected = state in self.model.infected
            self.boxes[state] = _box(self.ax, centre, BOX, f"${self.name(state)}$", WARM if infected else COOL, 13)
            self.boxes[state].set_linewidth(1.8 if infected else 0.8)
        for origin, to in self.labels:
            if origin and to:
                self._transfer(origin, to)
            elif to:
                self._birth(to)
            elif origin:
                self._death(origin)
        self._infection_routes()
        return _fitted(self.figure, self.ax)

    def _look(self, ends: Ends) -> dict[str, Any]:
        return {"colour": style.ORANGE, "linewidth": 2} if ends in self.infectors else {}

    def _label_side(self, ends: Ends, height: float) -> int:
        """Above its arrow (1), unless the dashed arrow comes from there."""
        heights = [self.centres[state][1] for state in self.infectors.get(ends, [])]
        return -1 if heights and np.mean(heights) > height + BOX[1] else 1

    def _transfer(self, origin: str, to: str) -> None:
        ends, start, end = (origin, to), self.centres[origin], self.centres[to]
        across, up = end - start
        bend = 0.0
        if any(_lies_between(centre, start, end) for centre in self.centres.values()):
            bend = -1.1 / float(np.hypot(across, up))
        elif (to, origin) in self.labels:
            bend = -0.44 / float(np.hypot(across, up))
        boxes: dict[str, Any] = {"patchA": self.boxes[origin], "patchB": self.boxes[to]}
        _arrow(self.ax, start, end, connectionstyle=f"arc3,rad={bend}", **boxes, **self._look(ends))
        middle = (start + end) / 2 + bend / 2 * np.array([up, -across])
        outer_side = -1 if bend * across > 0 else 1
        side = outer_side if bend else self._label_side(ends, middle[1])
        self._label(ends, middle, np.arctan(up / across) if across else np.pi / 2, side)

    def _birth(self, to: str) -> None:
        ends, centre = (None, to), self.centres[to]
        if any(a and b == to and self.places[a].row == self.places[to].row for a, b in self.labels):
            top = centre + np.array([0, BOX[1] / 2])
            _arrow(self.ax, top + np.array([0, STUB]), top, **self._look(ends))
            self.ax.text(top[0], top[1] + STUB + 0.03, self.labels[ends], ha="center", va="bottom", fontsize=FONT)
            self.targets[ends] = Port(top + np.array([0, 0.6 * STUB]), np.array([-1, 0]))
            return
        end, along = centre - (BOX[0] / 2, 0), np.array([max(self.widths[ends] + 0.25, 0.5), 0])
        _arrow(self.ax, end - along, end, **self._look(ends))
        self._label(ends, end - along / 2 - (0.04, 0), 0.0, self._label_side(ends, end[1]))

    def _death(self, origin: str) -> None:
        sign = 1 if self.places[origin].upper else -1
        x, y = self.centres[origin] + (0, sign * BOX[1] / 2)
        _arrow(self.ax, (x, y), (x, y + sign * STUB))
        align = "bottom" if sign > 0 else "top"
        self.ax.text(x, y + sign * (STUB + 0.02), self.labels[origin, None], ha="center", va=align, fontsize=FONT)

    def _label(self, ends: Ends, middle: np.ndarray, angle: float, side: int) -> None:
        """Along the arrow, on one side of it. The other side is left for a dashed arrow."""
        normal = side * np.array([-np.sin(angle), np.cos(angle)])
        (x, y), align = middle + 0.06 * normal, "bottom" if side > 0 else "top"
        turned: dict[str, Any] = {"rotation": np.degrees(angle), "rotation_mode": "anchor"}
        self.ax.text(x, y, self.labels[ends], fontsize=FONT, ha="center", va=align, **turned)
        upright = abs(normal[1]) >= abs(normal[0])
        self.targets[ends] = Port(middle, -np.sign(normal) * ((0, 1) if upright else (1, 0)))

    def _infection_routes(self) -> None:
        """Dashed arrows from the infectious states. Infections that have the same causes share one tree."""
        trees: dict[tuple[str, ...], list[Port]] = {}
        for ends, states in self.infectors.items():
            if states:
                trees.setdefault(tuple(states), []).append(self.targets[ends])
        if not trees:
            return
        to_inches = self.ax.transData.inverted()
        solid = [artist.get_window_extent().transformed(to_inches) for artist in [*self.boxes.values(), *self.ax.texts]]
        arrows = [patch.get_path() for patch in self.ax.patches if isinstance(patch, FancyArrowPatch)]
        router = Router(solid, arrows)
        for (causes, targets), (colour, dashes) in zip(trees.items(), cycle(ROUTES)):
            tree = router.connect([self._exits(state) for state in causes], targets)
            for line in tree.lines:
                self.ax.add_patch(Polygon(line, closed=False, fill=False, color=colour, linestyle=dashes))
            for joint in tree.joints:
                self.ax.add_patch(Circle(tuple(joint), 0.022, color=colour))
            for tail, tip in tree.tips:
                _arrow(self.ax, tail, tip, colour)

    def _exits(self, state: str) -> list[Port]:
        """Either side of the middle of the top and the bottom, which a birth or a death may take; and the right."""
        centre = self.centres[state]
        corners = [(x, sign) for x in (-0.2, 0.2) for sign in (1, -1)]
        upright = [Port(centre + np.array([x, sign * BOX[1] / 2]), np.array([0, sign])) for x, sign in corners]
        leaves = any(a == state and b for a, b in self.labels)
        return upright if leaves else [*upright, Port(centre + np.array([BOX[0] / 2, 0]), np.array([1, 0]))]


def _lies_between(point: np.ndarray, start: np.ndarray, end: np.ndarray) -> bool:
    along = float((point - start) @ (end - start) / ((end - start) @ (end - start)))
    return 0.01 < along < 0.99 and float(np.hypot(*(start + along * (end - start) - point))) < BOX[1]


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
        _box(ax, (0, y), (width, height), text, WARM if index in LOOPS else COOL, 8.5)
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
