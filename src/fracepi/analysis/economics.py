"""Incremental cost-effectiveness ratios."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from fracepi.errors import StudyError


def _costs_and_effects(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    columns = []
    for name in ("cost", "effect"):
        if name not in frame.columns:
            raise StudyError(f"the table needs a column '{name}'; it has {', '.join(map(str, frame.columns))}")
        columns.append(pd.to_numeric(frame[name], errors="coerce").to_numpy(float))
        if not np.isfinite(columns[-1]).all():
            raise StudyError(f"the {name} in row {np.argmin(np.isfinite(columns[-1])) + 1} is not a finite number")
    return columns[0], columns[1]


def frontier(cost: np.ndarray, effect: np.ndarray) -> tuple[list[int], list[int]]:
    """The rows on the efficient frontier from the cheapest, and those removed by extended dominance."""
    kept: list[int] = []
    extended: list[int] = []
    for row in np.lexsort((-effect, cost)):
        if kept and effect[row] <= effect[kept[-1]]:
            continue
        while len(kept) > 1 and ratio(cost, effect, *kept[-2:]) > ratio(cost, effect, kept[-1], row) * (1 + 1e-12):
            extended.append(kept.pop())
        kept.append(int(row))
    return kept, extended


def ratio(cost: np.ndarray, effect: np.ndarray, reference: int, row: int) -> float:
    gain = effect[row] - effect[reference]
    return float((cost[row] - cost[reference]) / gain) if gain else math.nan


def dominance(cost: np.ndarray, effect: np.ndarray) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """Each row's ratio and status, and the rows of the frontier from the cheapest."""
    kept, extended = frontier(cost, effect)
    status = np.full(len(cost), "dominated", dtype=object)
    status[kept], status[extended] = "frontier", "extended"
    ratios = np.full(len(cost), math.nan)
    ratios[kept[1:]] = [ratio(cost, effect, *pair) for pair in pairwise(kept)]
    return ratios, status, kept


def icer(frame: pd.DataFrame) -> pd.DataFrame:
    """Incremental cost-effectiveness ratios along the efficient frontier, by strong and extended dominance.

    Only the rows given are compared; add a (0, 0) row to compare with doing nothing at no cost.

    Args:
        frame: A row for each strategy, with the columns `cost` and `effect`.

    Returns:
        A copy with `icer` and `status` added. The status is `frontier`, `dominated` (another row costs no more and
        achieves no less) or `extended` (a mix of two others does). Each frontier row but the cheapest has its ratio
        against the one before.

    Raises:
        StudyError: A column is missing, or an entry is not a finite number.

    Example:
        >>> rows = [("none", 0, 0), ("A", 100, 10), ("B", 300, 12), ("C", 400, 20)]
        >>> table = fracepi.icer(pd.DataFrame(rows, columns=["strategy", "cost", "effect"]))
        >>> table["status"].tolist(), table["icer"].dropna().tolist()
        (['frontier', 'frontier', 'extended', 'frontier'], [10.0, 30.0])
    """
    ratios, status, _ = dominance(*_costs_and_effects(frame))
    return frame.assign(icer=ratios, status=status)


class Elimination(NamedTuple):
    round: int
    row: int
    against: int | None
    """None for (0, 0)."""
    icer: float
    removed: bool


def elimination_rounds(cost: np.ndarray, effect: np.ndarray) -> Iterator[Elimination]:
    left, origin = [int(row) for row in np.lexsort((cost, effect))], len(cost)
    cost, effect = np.append(cost, 0.0), np.append(effect, 0.0)
    for number in range(1, max(origin, 2)):
        pairs = list(pairwise([origin, *left]))
        ratios = [ratio(cost, effect, *pair) for pair in pairs]
        # A strategy that adds no effect has no ratio, and loses.
        worse = left[int(np.argmax(np.nan_to_num(ratios[:2], nan=math.inf)))] if len(left) > 1 else None
        for (before, row), found in zip(pairs, ratios, strict=True):
            yield Elimination(number, row, None if before == origin else before, found, row == worse)
        left = [row for row in left if row != worse]


def stepwise_elimination(frame: pd.DataFrame) -> pd.DataFrame:
    """The procedure that control papers use, as a row per round and strategy still in it.

    Strategies are ranked by effect, and each is compared with the one before (`against`), the first with
    (0, 0). Of the first two, the one with the higher ratio is `removed`, and so on until one is left.
    """
    steps, names = elimination_rounds(*_costs_and_effects(frame)), list(frame["strategy"])
    rows = [(s.round, names[s.row], "" if s.against is None else names[s.against], s.icer, s.removed) for s in steps]
    return pd.DataFrame(rows, columns=["round", "strategy", "against", "icer", "removed"])
