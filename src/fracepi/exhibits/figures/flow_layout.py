"""Placing compartments: each connected population in a band of its own, flowing from left to right."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from fracepi.study.expressions import ZERO, Node, number, parse, substitute, total
from fracepi.study.model import Model

BAND_GAP = 1.2
MAX_REORDERED = 6
Edge = tuple[str, str]
ONE = number(1)


class Place(NamedTuple):
    column: int
    row: float
    upper: bool
    """Above the middle of its band, so that its death arrow points up and out of the way."""


def arrange(states: list[str], edges: list[Edge], infections: Sequence[Edge] = ()) -> dict[str, Place]:
    """`infections` pairs each infectious state with one that it fills. Bands that infect each other are neighbours."""
    places: dict[str, Place] = {}
    top = 0.0
    for band in _neighbouring(_connected(states, edges), infections):
        columns = _columns(band, [edge for edge in edges if edge[0] in band])
        stacks = {column: [s for s in band if columns[s] == column] for column in columns.values()}
        height = max(map(len, stacks.values()))
        top += 0.45 * bool(places and height > 1)
        for column, stack in stacks.items():
            for index, state in enumerate(stack):
                row = index + (height - len(stack)) / 2
                places[state] = Place(column, top + row, row < (height - 1) / 2)
        top += height - 1 + BAND_GAP + 0.2 * any(abs(columns[a] - columns[b]) != 1 for a, b in edges if a in band)
    return places


def _neighbouring(bands: list[list[str]], infections: Sequence[Edge]) -> Sequence[list[str]]:
    def length(order: Sequence[list[str]]) -> int:
        row = {state: index for index, band in enumerate(order) for state in band}
        return sum(abs(row[a] - row[b]) for a, b in infections)

    return min(permutations(bands), key=length) if len(bands) <= MAX_REORDERED else bands


def _connected(states: list[str], edges: list[Edge]) -> list[list[str]]:
    group = {state: {state} for state in states}
    for a, b in edges:
        merged = group[a] | group[b]
        group |= dict.fromkeys(merged, merged)
    bands = (tuple(other for other in states if other in group[state]) for state in states)
    return [list(band) for band in dict.fromkeys(bands)]


def _columns(band: list[str], edges: list[Edge]) -> dict[str, int]:
    """The longest path to each state, leaving out the flows that close a loop."""
    finished: list[str] = []

    def visit(state: str, path: set[str]) -> None:
        if state not in finished and state not in path:
            for _, to in (edge for edge in edges if edge[0] == state):
                visit(to, path | {state})
            finished.insert(0, state)

    for state in band:
        visit(state, set())
    forward = [(a, b) for a, b in edges if finished.index(a) < finished.index(b)]
    columns: dict[str, int] = {}
    for state in finished:
        columns[state] = max((columns[a] + 1 for a, b in forward if b == state), default=0)
    for state in (state for state in band if not columns[state]):
        # A source stands next to where it flows, so that its arrow crosses nothing.
        columns[state] = min((columns[b] - 1 for a, b in forward if a == state), default=0)
    return columns


def per_head(rate: Node, origin: str | None) -> Node:
    """A flow's rate divided by the size of the state that it leaves."""
    if origin is None:
        return rate
    return _without_factor(rate, origin) or Node("/", (rate, Node("name", value=origin)))


def _without_factor(node: Node, name: str) -> Node | None:
    if node == Node("name", value=name):
        return ONE
    for index in {"*": (1, 0), "/": (0,)}.get(node.op, ()):
        if rest := _without_factor(node.args[index], name):
            if node.op == "*" and rest == ONE:
                return node.args[1 - index]
            return Node(node.op, (*node.args[:index], rest, *node.args[index + 1 :]))
    return None


def without_controls(model: Model, rate: Node) -> Node:
    """The rate with every control at zero, tidied: (1 - u) * beta becomes beta."""
    off = dict.fromkeys(model.controls, ZERO)
    for name, definition in model.definitions.items():
        if substitute(definition, off) == ZERO:
            off[name] = ZERO
    return _without_ones(substitute(rate, off))


def _without_ones(node: Node) -> Node:
    if not node.args:
        return node
    args = tuple(map(_without_ones, node.args))
    if node.op in ("*", "/") and args[1] == ONE:
        return args[0]
    if node.op == "*" and args[0] == ONE:
        return args[1]
    return total(list(args)) if node.op == "+" else node._replace(args=args)


def infectors(model: Model, rate: str) -> list[str]:
    """The infected states that drive a flow. One that only counts towards a denominator does not."""
    found: set[str] = set()
    pending = [parse(rate)]
    while pending:
        node = pending.pop()
        pending += node.args[:1] if node.op == "/" else node.args
        if node.op == "name" and node.value not in found:
            found.add(node.value)
            if node.value in model.definitions:
                pending.append(model.definitions[node.value])
    return [state for state in model.infected if state in found]
