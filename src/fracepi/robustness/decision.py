"""Which strategy is best, and how often, over the solved draws."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from fracepi.analysis.economics import frontier, ratio
from fracepi.errors import StudyError, suggest
from fracepi.study.study import Study

COSTS = ("cost", "spent", "objective")
POINTS = 101
QUANTILES = {"median": 0.5, "lower": 0.025, "upper": 0.975}


@dataclass(frozen=True)
class Comparison:
    """The draws in which every strategy was solved. Arrays have a row per draw and a column per strategy."""

    strategies: list[str]
    cost: np.ndarray
    cost_error: np.ndarray
    effect: np.ndarray
    effect_error: np.ndarray

    @classmethod
    def of(cls, solved: pd.DataFrame, cost: str) -> "Comparison":
        if cost not in COSTS:
            raise StudyError(f"no cost '{cost}'{suggest(cost, COSTS)}")
        strategies = list(solved["strategy"].unique())
        good = solved[~solved["failed"]]
        good = good[good.groupby("draw")["strategy"].transform("size") == len(strategies)]
        # The uncontrolled run's error is in every `averted` alike, and cancels between strategies.
        effect_error = "burden_error" if "burden_error" in solved else "averted_error"
        tables = (
            good.pivot(index="draw", columns="strategy", values=column).reindex(columns=strategies)
            for column in (cost, f"{cost}_error", "averted", effect_error)
        )
        return cls(strategies, *(table.to_numpy(float) for table in tables))

    def best_share(self, willingness: float) -> np.ndarray:
        """Strategies that numerical error cannot tell from the best share its draw equally."""
        benefit = willingness * self.effect - self.cost
        error = abs(willingness) * self.effect_error + self.cost_error
        tied = benefit + error >= (benefit - error).max(axis=1, keepdims=True)
        return _mean(tied / tied.sum(axis=1, keepdims=True))

    def frontier_share(self) -> np.ndarray:
        """A strategy that numerical error cannot tell from one on the frontier is on it too."""
        on_frontier = np.zeros(self.cost.shape)
        for draw in range(len(self.cost)):
            kept = frontier(self.cost[draw], self.effect[draw])[0]
            same_cost = _alike(self.cost[draw], self.cost_error[draw])
            on_frontier[draw] = (same_cost & _alike(self.effect[draw], self.effect_error[draw]))[kept].any(0)
        return _mean(on_frontier)

    def covering_range(self) -> np.ndarray:
        """Zero, then geometric steps across the ratios at which the best strategy changes."""
        ratios = [
            ratio(cost, effect, *pair)
            for cost, effect, error in zip(self.cost, self.effect, self.effect_error, strict=True)
            for pair in pairwise(frontier(cost, effect)[0])
            if not _alike(effect, error)[pair]
        ]
        if not ratios:
            spread = np.ptp(self.effect) if self.effect.size else 0
            ratios = [np.ptp(self.cost) / spread or 1.0 if spread else 1.0]
        lowest, highest = np.quantile(ratios, [0.01, 0.99])
        return np.append(0, np.geomspace(lowest / 3, highest * 3, POINTS - 1))


def _alike(values: np.ndarray, errors: np.ndarray) -> np.ndarray:
    return np.abs(np.subtract.outer(values, values)) <= np.add.outer(errors, errors)


def _mean(by_draw: np.ndarray) -> np.ndarray:
    return by_draw.mean(axis=0) if len(by_draw) else np.full(by_draw.shape[1], np.nan)


def acceptability(study: Study, solved: pd.DataFrame, cost: str = "cost") -> pd.DataFrame:
    """The probability that each strategy has the greatest willingness * averted - cost.

    `cost="spent"` counts the intervention alone. If no draw is complete, the probabilities are NaN.
    """
    section, comparison = study.section("uncertainty"), Comparison.of(solved, cost)
    stated = section.willingness_to_pay
    levels = np.linspace(stated[0], stated[1], POINTS) if stated else comparison.covering_range()
    rows = [
        (section.variant, level, strategy, probability)
        for level in levels
        for strategy, probability in zip(comparison.strategies, comparison.best_share(level), strict=True)
    ]
    return pd.DataFrame(rows, columns=["variant", "willingness_to_pay", "strategy", "probability"])


def decision_summary(study: Study, solved: pd.DataFrame) -> pd.DataFrame:
    """For each strategy: its failures, medians with 95% ranges, and how often it is efficient."""
    comparison = Comparison.of(solved, "cost")
    failures = solved.groupby("strategy", sort=False)["failed"]
    good = solved[~solved["failed"]].groupby("strategy")
    columns = {
        "draws": failures.size(),
        "failed": failures.sum(),
        **{
            f"{measure}_{name}": good[measure].quantile(level)
            for measure in ("averted", "cost")
            for name, level in QUANTILES.items()
        },
        "cheapest_share": comparison.best_share(0.0),
        "on_frontier_share": comparison.frontier_share(),
    }
    table = pd.DataFrame(columns, index=pd.Index(comparison.strategies, name="strategy")).reset_index()
    table.insert(0, "variant", study.section("uncertainty").variant)
    return table
