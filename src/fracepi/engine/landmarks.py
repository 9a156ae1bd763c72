"""The times at which a model's dependence on t turns, switches or peaks.

No sampling finds every short pulse. The equations do say where the pulses are: each part that depends on t alone
is monotone between the zeros and the extremes of the parts inside it. These are found from the inside out.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from fracepi.engine.clocks import clock_numbers, clocks
from fracepi.study.expressions import Node, evaluate, names, walk
from fracepi.study.model import Model, Values, in_dependency_order

MAX_LANDMARKS = 1_000_000
"""A wave with more turns than this is seen by any step."""
RESOLUTION = 1e-14
"""As a share of the horizon."""
_EVEN = np.arange(16) / 16
_NEAR = 0.5 ** np.arange(5, 32)
_SHARES = np.sort(np.concatenate([_EVEN, _NEAR, 1 - _NEAR]))
"""Where to look for an extreme between two landmarks. It may lie at any small distance from either."""
_NONE = np.zeros(0)


class _TimeParts(NamedTuple):
    trees: list[Node]
    """The largest parts of the equations and costs that vary with t or a clock, and with nothing else."""
    definitions: dict[str, Node]
    """Those that the trees use, in order of dependency."""
    varying: set[str]
    """`t`, and the definitions that depend on it."""
    parameters: list[str]
    clocks: list[str]
    angles: list[Node]
    """Those of the parts that are plain waves, such as 1 + a cos(w t + p). These are left out of `trees`."""


def landmarks(model: Model, values: Values, horizon: float) -> np.ndarray:
    """The sorted times, strictly between 0 and `horizon`, that no step should pass over."""
    parts = _time_parts(model)
    if not (parts.trees or parts.angles):
        return _NONE
    numbers = {"pi": math.pi, "order": values.order, **{name: values.entering[name] for name in parts.parameters}}
    for state in parts.clocks:
        numbers |= clock_numbers(model, values, state)
    return _landmarks(model, tuple(numbers.items()), horizon)


@lru_cache(maxsize=64)
def _landmarks(model: Model, numbers: tuple[tuple[str, float], ...], horizon: float) -> np.ndarray:
    parts = _time_parts(model)
    search = _Search(parts, dict(numbers), horizon)
    with np.errstate(all="ignore"):
        return search.joined([*map(search.marks, parts.trees), *map(search.even_turns, parts.angles)])[1:-1]


@lru_cache(maxsize=64)
def _time_parts(model: Model) -> _TimeParts:
    courses = clocks(model)
    defined = in_dependency_order({**courses, **model.definitions}) if courses else model.definitions
    known, varying = {"t", "pi", "order", *model.parameters}, {"t"}

    def is_known(tree: Node) -> bool:
        return all(part.op != "lag" and (part.op != "name" or part.value in known) for part in walk(tree))

    def largest(tree: Node) -> Iterator[Node]:
        if varying.isdisjoint(names(tree)):
            return
        if is_known(tree):
            yield tree
        else:
            for argument in tree.args:
                yield from largest(argument)

    def core(tree: Node) -> Node:
        """What is left of a tree without constant terms and factors."""
        inner = [argument for argument in tree.args if not varying.isdisjoint(names(argument))]
        if tree.op == "name" and tree.value != "t":
            return core(defined[tree.value])
        if len(inner) == 1 and (tree.op in ("+", "neg", "*") or (tree.op == "/" and inner[0] is tree.args[0])):
            return core(inner[0])
        return tree

    def is_wave(tree: Node) -> bool:
        return core(tree).op in ("sin", "cos") and core(core(tree).args[0]).op == "name"

    for name, tree in defined.items():
        if name in courses or is_known(tree):
            known.add(name)
            if not varying.isdisjoint(names(tree)):
                varying.add(name)
    roots = [*model.equations.values(), model.scale, model.cost, model.spending or model.cost, *model.constraints]
    used = model.names_behind(roots)
    roots += [tree for name, tree in model.definitions.items() if name in used and name not in known]
    trees = list(dict.fromkeys(part for root in roots for part in largest(root)))
    angles = list(dict.fromkeys(core(tree).args[0] for tree in trees if is_wave(tree)))
    trees = [tree for tree in trees if not is_wave(tree)]
    behind = model.names_behind(trees + angles)
    behind |= model.names_behind(courses.values())
    definitions = {name: tree for name, tree in defined.items() if name in behind}
    parameters = [name for name in model.parameters if name in behind]
    return _TimeParts(trees, definitions, varying, parameters, list(courses), angles)


class _Search:
    def __init__(self, parts: _TimeParts, numbers: dict[str, float], horizon: float) -> None:
        self.parts, self.numbers, self.horizon = parts, numbers, horizon
        self.ends = np.array([0.0, horizon])
        self.found: dict[Node, np.ndarray] = {}

    def value(self, tree: Node, times: np.ndarray) -> np.ndarray:
        known: dict[str, Any] = {**self.numbers, "t": times}
        needed = set(names(tree))
        for name, definition in reversed(self.parts.definitions.items()):
            if name in needed:
                needed.update(names(definition))
        for name, definition in self.parts.definitions.items():
            if name in needed:
                known[name] = evaluate(definition, known)
        return evaluate(tree, known)

    def varies(self, tree: Node) -> bool:
        return not self.parts.varying.isdisjoint(names(tree))

    def joined(self, groups: list[np.ndarray]) -> np.ndarray:
        """Sorted, with both ends, and without times that only rounding tells apart."""
        times, gap = np.sort(np.concatenate([self.ends, *groups])), 10 * RESOLUTION * self.horizon
        inside = times[1:][(np.diff(times) > gap) & (times[1:] < self.horizon - gap)]
        return np.concatenate([self.ends[:1], inside, self.ends[1:]])

    def marks(self, tree: Node) -> np.ndarray:
        """Times from 0 to the horizon, between which the tree is smooth, monotone and of one sign."""
        if tree not in self.found:
            self.found[tree] = self._marks(tree)
        return self.found[tree]

    def _marks(self, tree: Node) -> np.ndarray:
        if tree.op == "name":
            return self.ends if tree.value == "t" else self.marks(self.parts.definitions[tree.value])
        inner = [self.marks(argument) for argument in tree.args if self.varies(argument)]
        marks = inner[0] if len(inner) == 1 else self.joined(inner)
        if tree.op in ("sin", "cos"):
            return self.joined([marks, self.quarter_turns(tree.args[0], marks)])
        if tree.op in ("min", "max"):
            gaps = (Node("+", (first, Node("neg", (second,)))) for first, second in combinations(tree.args, 2))
            return self.joined([self.marks(gap) for gap in gaps if self.varies(gap)])
        if len(inner) > 1:
            marks = self.joined([marks, self.extremes(tree, marks)])
        if tree.op in ("+", "log"):
            values = self.value(tree, marks)
            crossed = np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) < 0)
            if len(crossed):
                return self.joined([marks, self.crossings(tree, marks, values, crossed, np.zeros(len(crossed)))])
        return marks

    def even_turns(self, angle: Node) -> np.ndarray:
        """The quarter turns of an angle that is a straight line in t."""
        start, end = (self.value(angle, self.ends) / (math.pi / 2)).tolist()
        if not 0 < abs(end - start) <= MAX_LANDMARKS:
            return _NONE
        turns = np.arange(math.ceil(min(start, end)), max(start, end))
        return (turns - start) * (self.horizon / (end - start))

    def quarter_turns(self, angle: Node, marks: np.ndarray) -> np.ndarray:
        values = self.value(angle, marks)
        quarters = values / (math.pi / 2)
        first = np.floor(np.minimum(quarters[:-1], quarters[1:])) + 1
        counts = np.maximum(np.ceil(np.maximum(quarters[:-1], quarters[1:])) - first, 0)
        if not 0 < counts.sum() <= MAX_LANDMARKS:
            return _NONE
        crossed = np.repeat(np.arange(len(counts)), counts.astype(np.int64))
        turns = first[crossed] + np.arange(len(crossed)) - (np.cumsum(counts) - counts)[crossed]
        return self.crossings(angle, marks, values, crossed, turns * (math.pi / 2))

    def crossings(
        self, tree: Node, marks: np.ndarray, values: np.ndarray, crossed: np.ndarray, levels: np.ndarray
    ) -> np.ndarray:
        """When the tree reaches each level, after the mark that `crossed` names and before the next.

        Each round tries the middle and both sides of the secant's guess, so a straight line takes one round.
        """
        left, right = marks[crossed], marks[crossed + 1]
        at_left, at_right = values[crossed] - levels, values[crossed + 1] - levels
        each, margin = np.arange(len(crossed)), RESOLUTION * self.horizon
        for _ in range(60):
            share = at_left / (at_left - at_right)
            guess = left + (right - left) * np.where(np.isfinite(share), share, 0.5).clip(0, 1)
            tried = np.sort(np.array([left, guess - margin, guess + margin, (left + right) / 2, right]), axis=0)
            misses = self.value(tree, tried.clip(left, right, out=tried)) - levels
            beyond = np.sign(misses[1:]) != np.sign(misses[0])
            beyond[-1] = True
            after = beyond.argmax(axis=0) + 1
            left, right = tried[after - 1, each], tried[after, each]
            at_left, at_right = misses[after - 1, each], misses[after, each]
            if (right - left).max() <= 3 * margin:
                break
        return guess.clip(left, right)

    def extremes(self, tree: Node, marks: np.ndarray) -> np.ndarray:
        """Where a sum or product of monotone parts turns."""
        shares = _SHARES if len(marks) * len(_SHARES) < MAX_LANDMARKS else _EVEN[::4]
        times = np.append(marks[:-1, None] + np.diff(marks)[:, None] * shares, self.horizon)
        values = self.value(tree, times)
        noise = 1e-12 * np.abs(values[np.isfinite(values)]).max(initial=0)
        moving = np.flatnonzero(np.abs(np.diff(values)) > noise)
        direction = np.sign(np.diff(values)[moving])
        turning = np.flatnonzero(direction[1:] != direction[:-1])
        before, after, sense = moving[turning], moving[turning + 1], direction[turning]
        left, best, right = times[before], times[before + 1], times[after + 1]
        each, eighths = np.arange(len(best)), np.linspace(0, 1, 9)[:, None]
        for _ in range(5 if len(best) else 0):
            tried = np.vstack([left + (best - left) * eighths[:-1], best + (right - best) * eighths])
            heights = sense * self.value(tree, tried)
            heights[8] += noise
            top = heights[1:-1].argmax(axis=0) + 1
            left, best, right = tried[top - 1, each], tried[top, each], tried[top + 1, each]
        # A turn at a mark is already known.
        following = np.searchsorted(marks, left)
        return best[marks[following] > right]
