"""Lines round a diagram's boxes and labels: shortest paths on a grid, with a price on each turn and crossing."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

STEP = 0.05
"""Inches between the grid's lines."""
MARGIN = 0.5
CLEARANCE = 0.07
REACH = 3
"""The steps that a line runs straight before it meets a box or an arrow."""
# Prices, in steps. Nothing is forbidden, so that a crowded diagram still gets its lines.
TURN, CROSSING, SOLID = 6, 14, 200


class Port(NamedTuple):
    point: np.ndarray
    outward: np.ndarray
    """A unit step along one axis."""


class Tree(NamedTuple):
    lines: list[np.ndarray]
    joints: list[np.ndarray]
    tips: list[tuple[np.ndarray, np.ndarray]]
    """The two ends of each arrowhead."""


def snap(point: ArrayLike) -> np.ndarray:
    return STEP * np.round(np.asarray(point) / STEP)


class Router:
    """A node of its graph is a grid point and the axis along which a line passes it."""

    def __init__(self, solid: Sequence[Bbox], arrows: Sequence[Path]) -> None:
        extent = Bbox.union([*solid, *(arrow.get_extents() for arrow in arrows)]).padded(MARGIN)
        self.origin = snap(extent.p0)
        self.price = np.ones(self._cell(extent.p1) + 1)
        self.nodes = np.arange(2 * self.price.size).reshape(2, *self.price.shape)
        for arrow in arrows:
            segments: Iterable[Any] = arrow.iter_bezier()
            pieces = [curve(np.linspace(0, 1, 200)) for curve, code in segments if code != Path.MOVETO]
            self._discourage(self._cell(np.concatenate(pieces)))
        for box in solid:
            (left, bottom), (right, top) = self._cell(box.padded(CLEARANCE).get_points())
            self.price[left : right + 1, bottom : top + 1] = SOLID

    def connect(self, sources: Sequence[Sequence[Port]], targets: Sequence[Port]) -> Tree:
        """One tree from a port of each source to every target. Later trees keep away from it."""
        tree, cells = Tree([], [], []), np.empty((0, 2), int)
        graph = self._graph()
        branches = [sources[0], *([target] for target in targets[1:]), *sources[1:]]
        for ports in branches:
            starts = [self._node(port) for port in ports]
            goals = self.nodes[:, *cells.T].ravel() if len(cells) else np.array([self._node(targets[0])])
            cost, previous, _ = dijkstra(graph, indices=starts, min_only=True, return_predecessors=True)
            path = [goals[np.argmin(cost[goals])]]
            while previous[path[-1]] >= 0:
                path.append(previous[path[-1]])
            found = np.column_stack(np.unravel_index(path[::-1], self.nodes.shape)[1:])
            points, port = self.origin + STEP * found, ports[starts.index(path[-1])]
            if len(points) > 1 and (points[1] - points[0]) @ port.outward < 0:
                points = points[1:]
            if len(cells):
                tree.joints.append(points[-1])
            is_target = any(port is target for target in targets)
            tree.lines.append(points if is_target else np.vstack([self._foot(port), points]))
            cells = np.vstack([cells, found])
        for target in targets:
            tree.tips.append((snap(target.point) + REACH * STEP * target.outward, self._foot(target)))
        self._discourage(cells)
        return tree

    def _cell(self, points: ArrayLike) -> np.ndarray:
        return np.round((np.asarray(points) - self.origin) / STEP).astype(int)

    def _foot(self, port: Port) -> np.ndarray:
        """The port's point, moved sideways onto a line of the grid."""
        return np.where(port.outward, port.point, snap(port.point))

    def _node(self, port: Port) -> int:
        x, y = self._cell(snap(port.point)) + REACH * port.outward.astype(int)
        return int(self.nodes[1 if port.outward[1] else 0, x, y])

    def _discourage(self, cells: np.ndarray) -> None:
        near = np.zeros(self.price.shape, bool)
        for x, y in np.unique(cells, axis=0):
            near[max(x - 2, 0) : x + 3, max(y - 2, 0) : y + 3] = True
        self.price[near] += CROSSING
        self.price[*cells.T] += 2 * CROSSING

    def _graph(self) -> coo_array:
        across, up = self.nodes
        links = [
            (across[:-1], across[1:], self.price[:-1] + self.price[1:]),
            (up[:, :-1], up[:, 1:], self.price[:, :-1] + self.price[:, 1:]),
            (across, up, 2 * (TURN + self.price)),
        ]
        first, second, cost = (np.concatenate([link[part].ravel() for link in links]) for part in range(3))
        one_way = coo_array((cost, (first, second)), shape=(self.nodes.size, self.nodes.size))
        return one_way + one_way.T
