"""Which strategy is best, and how often, over the solved draws."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from fracepi.analysis.economics import frontier, ratio
from fracepi.analysis.net_benefit import expected_losses, winning_shares
from fracepi.errors import StudyError, suggest
from fracepi.study.sections.economics import Uncertainty
from fracepi.study.study import Study

COSTS = ("cost", "spent", "objective")
POINTS = 101
QUANTILES = {"median": 0.5, "lower": 0.025, "upper": 0.975}
REOPTIMISED = "reoptimised_objective"
EXACT = 1e-6
"""Relative: how nearly J must equal weight * burden + cost in every run, to be that sum."""


def uncertainty_section(study: Study) -> Uncertainty:
    """The study's own, or the defaults."""
    return study.spec.uncertainty or Uncertainty()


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
        strategies, good = _complete_draws(solved)
        # The uncontrolled run's error is in every `averted` alike, and cancels between strategies.
        effect_error = "burden_error" if "burden_error" in solved else "averted_error"
        tables = (
            good.pivot(index="draw", columns="strategy", values=column).reindex(columns=strategies)
            for column in (cost, f"{cost}_error", "averted", effect_error)
        )
        return cls(strategies, *(table.to_numpy(float) for table in tables))

    def best_share(self, willingness: float) -> np.ndarray:
        """Strategies that numerical error cannot tell from the best share its draw equally."""
        if not len(self.cost):
            return np.full(len(self.strategies), np.nan)
        return winning_shares(self.benefit(willingness), abs(willingness) * self.effect_error + self.cost_error)

    def benefit(self, willingness: float) -> np.ndarray:
        return willingness * self.effect - self.cost

    def levels(self, section: Uncertainty) -> np.ndarray:
        """Of the willingness to pay."""
        stated = section.willingness_to_pay
        levels = np.linspace(stated[0], stated[1], POINTS) if stated else self.covering_range()
        return np.union1d(levels, section.plan_for)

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


def _complete_draws(solved: pd.DataFrame) -> tuple[list[str], pd.DataFrame]:
    """The strategies, and the rows of the draws in which none of them failed."""
    for name in ("draw", "strategy", "failed", "averted"):
        if name not in solved.columns:
            raise StudyError(f"expected a table from `solve_draws`, which has a column '{name}'", key="solved")
    strategies = list(solved["strategy"].unique())
    good = solved[~solved["failed"]]
    return strategies, good[good.groupby("draw")["strategy"].transform("size") == len(strategies)]


def _alike(values: np.ndarray, errors: np.ndarray) -> np.ndarray:
    return np.abs(np.subtract.outer(values, values)) <= np.add.outer(errors, errors)


def _mean(by_draw: np.ndarray) -> np.ndarray:
    return by_draw.mean(axis=0) if len(by_draw) else np.full(by_draw.shape[1], np.nan)


def acceptability(study: Study, solved: pd.DataFrame, cost: str = "cost") -> pd.DataFrame:
    """The acceptability curves: how often each strategy has the greatest willingness * averted - cost.

    Strategies that numerical error cannot tell from the best share their draw (the curves are dampack's `ceac`).

    Args:
        study: The one that was solved.
        solved: From `solve_draws`. A draw in which any strategy failed is left out.
        cost: `cost` is `economics.cost`, or else what is spent; `spent` is always the intervention alone.

    Returns:
        `probability` and the mean `net_benefit` by `willingness_to_pay` and `strategy`; NaN if no draw is complete.

    Raises:
        StudyError: `solved` is not such a table, or the cost is unknown.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> solved = fracepi.robustness.solve_draws(study, pd.DataFrame({"draw": [0, 1], "beta": [1.5, 1.8]}))
        >>> curves = fracepi.robustness.acceptability(study, solved)
        >>> curves.query("willingness_to_pay == 0 and probability > 0")["strategy"].tolist()
        ['none']
    """
    section, comparison = uncertainty_section(study), Comparison.of(solved, cost)
    rows = [
        (section.variant, level, *entry)
        for level in comparison.levels(section)
        for entry in zip(
            comparison.strategies, comparison.best_share(level), _mean(comparison.benefit(level)), strict=True
        )
    ]
    return pd.DataFrame(rows, columns=["variant", "willingness_to_pay", "strategy", "probability", "net_benefit"])


def acceptability_frontier(study: Study, solved: pd.DataFrame, cost: str = "cost") -> pd.DataFrame:
    """The strategy to choose at each willingness to pay, and the expected value of perfect information.

    That strategy has the greatest mean net benefit, and need not be the one that wins most often (ISPOR-SMDM task
    force on uncertainty, Medical Decision Making 2012, 32, 722).

    Args:
        study: The one that was solved.
        solved: From `solve_draws`. A draw in which any strategy failed is left out.
        cost: `cost` is `economics.cost`, or else what is spent; `spent` is always the intervention alone.

    Returns:
        By `willingness_to_pay`: the `strategy`, its mean `net_benefit`, the `probability` that it is best, and the
        `evpi`. It has no rows if no draw is complete.

    Raises:
        StudyError: `solved` is not such a table, or the cost is unknown.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> solved = fracepi.robustness.solve_draws(study, pd.DataFrame({"draw": [0, 1], "beta": [1.5, 1.8]}))
        >>> fracepi.robustness.acceptability_frontier(study, solved)["strategy"].iloc[[0, -1]].tolist()
        ['none', 'both']
    """
    section, comparison = uncertainty_section(study), Comparison.of(solved, cost)
    rows = []
    for level in comparison.levels(section) if len(comparison.cost) else []:
        benefit = comparison.benefit(level)
        losses = expected_losses(benefit)
        best = int(np.argmin(losses))
        chosen = comparison.strategies[best], benefit[:, best].mean(), comparison.best_share(level)[best]
        rows.append((section.variant, level, *chosen, losses[best]))
    columns = ["variant", "willingness_to_pay", "strategy", "net_benefit", "probability", "evpi"]
    return pd.DataFrame(rows, columns=columns)


def perfect_information(study: Study, solved: pd.DataFrame) -> pd.DataFrame:
    """The burden's weight in J, and an upper bound on what knowing the true draw could gain at that weight.

    Optimising again in each draw presumes perfect information. Where J is weight * burden + cost, its mean gain
    over the best frozen schedule bounds from above the EVPI over all schedules, at that willingness to pay.

    Args:
        study: The one that was solved.
        solved: From `solve_draws`. A draw in which any strategy failed is left out.

    Returns:
        One row: the frozen `strategy` of least mean J, `frozen_objective`, `reoptimised_objective`, their difference
        `upper_bound`, and the `draws` behind them. `burden_weight` is exact where `bounds_evpi` is true. Otherwise
        it is the median of J less the spending, for each unit of burden, and the bound is one on J alone.

    Raises:
        StudyError: `solved` is not such a table.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> solved = fracepi.robustness.solve_draws(study, pd.DataFrame({"draw": [0, 1], "beta": [1.5, 1.8]}))
        >>> row = fracepi.robustness.perfect_information(study, solved).iloc[0]
        >>> round(float(row["burden_weight"]), 6), bool(row["bounds_evpi"]), bool(row["upper_bound"] > 0)
        (1.0, True, True)
    """
    good = _complete_draws(solved)[1]
    weights = ((good["objective"] - good["cost"]) / good["burden"].where(good["burden"] != 0)).dropna()
    exact = len(weights) > 1 and weights.max() - weights.min() <= EXACT * weights.min()
    if not exact:
        weights = ((good["objective"] - good["spent"]) / good["burden"].where(good["burden"] != 0)).dropna()
    # A draw counts only if every strategy that is optimised again has its optimum there.
    found = good.groupby("draw")[REOPTIMISED].transform("count")
    good = good[(found == found.max()) & (found > 0)]
    frozen = good.groupby("strategy", sort=False)["objective"].mean()
    informed = good.groupby("draw")[["objective", REOPTIMISED]].min().min(axis=1).mean()
    row = {
        "variant": uncertainty_section(study).variant,
        "burden_weight": weights.median() if len(weights) else math.nan,
        "bounds_evpi": exact,
        "strategy": frozen.idxmin() if len(frozen) else "",
        "frozen_objective": frozen.min(),
        REOPTIMISED: informed,
        "upper_bound": frozen.min() - informed,
        "draws": good["draw"].nunique(),
    }
    return pd.DataFrame([row])


def decision_summary(study: Study, solved: pd.DataFrame) -> pd.DataFrame:
    """For each strategy: its failures, medians with 95% ranges, and how often it is on the efficient frontier.

    Args:
        study: The one that was solved.
        solved: From `solve_draws`.

    Returns:
        A row for each strategy. The two shares leave out every draw in which a strategy failed.

    Raises:
        StudyError: `solved` is not such a table.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> solved = fracepi.robustness.solve_draws(study, pd.DataFrame({"draw": [0, 1], "beta": [1.5, 1.8]}))
        >>> fracepi.robustness.decision_summary(study, solved)["cheapest_share"].tolist()
        [1.0, 0.0, 0.0, 0.0]
    """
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
    table.insert(0, "variant", uncertainty_section(study).variant)
    return table
