"""Incremental cost-effectiveness ratios."""

import math
from itertools import pairwise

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


def icer(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy of a table of `strategy`, `cost` and `effect`, with `icer` and `status` added.

    The status is `frontier`, `dominated` (another row costs no more and achieves no less) or `extended`
    (a mix of two others does). Each frontier row but the cheapest has its ratio against the one before.
    Only the rows given are compared; add a (0, 0) row to compare with doing nothing at no cost.
    """
    cost, effect = _costs_and_effects(frame)
    kept, extended = frontier(cost, effect)
    status = np.full(len(frame), "dominated", dtype=object)
    status[kept], status[extended] = "frontier", "extended"
    ratios = np.full(len(frame), math.nan)
    ratios[kept[1:]] = [ratio(cost, effect, *pair) for pair in pairwise(kept)]
    return frame.assign(icer=ratios, status=status)


def stepwise_elimination(frame: pd.DataFrame) -> pd.DataFrame:
    """The procedure that control papers use, as a row per round and strategy still in it.

    Strategies are ranked by effect, and each is compared with the one before (`against`), the first with
    (0, 0). Of the first two, the one with the higher ratio is `removed`, and so on until one is left.
    """
    cost, effect = (np.append(values, 0.0) for values in _costs_and_effects(frame))
    names, origin = [*frame["strategy"], ""], len(frame)
    left = [int(row) for row in np.lexsort((cost[:-1], effect[:-1]))]
    rows = []
    for step in range(1, max(len(frame), 2)):
        pairs = list(pairwise([origin, *left]))
        ratios = [ratio(cost, effect, *pair) for pair in pairs]
        # A strategy that adds no effect has no ratio, and loses.
        worse = left[int(np.argmax(np.nan_to_num(ratios[:2], nan=math.inf)))] if len(left) > 1 else None
        rows += [
            (step, names[row], names[before], r, row == worse) for (before, row), r in zip(pairs, ratios, strict=True)
        ]
        left = [row for row in left if row != worse]
    return pd.DataFrame(rows, columns=["round", "strategy", "against", "icer", "removed"])
