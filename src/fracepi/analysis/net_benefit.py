"""Choosing between strategies by their net benefit over parameter draws."""

import math
from numbers import Real

import numpy as np
import pandas as pd

from fracepi.errors import StudyError

COLUMNS = ("draw", "strategy", "cost", "effect")
ROUNDING = 1e-14
"""Net benefits that differ by no more than this share of their terms are a tie."""


def acceptability(frame: pd.DataFrame, willingness_to_pay: float) -> pd.Series:
    """The share of draws in which each strategy has the greatest net benefit.

    Net benefit is willingness_to_pay × effect − cost, and strategies that tie share a draw equally. This is one
    point of the cost-effectiveness acceptability curves, as the R package dampack defines them. Only the
    strategies given are compared, so include doing nothing.

    Args:
        frame: A row for each draw and strategy, with the columns `draw`, `strategy`, `cost` and `effect`.
        willingness_to_pay: The value of one unit of effect, in the unit of the cost.

    Returns:
        Probabilities by strategy, in the order of the frame. They add up to 1.

    Raises:
        StudyError: A column or a number is missing, or a draw lacks a strategy or has one twice.

    Example:
        >>> rows = [(1, "none", 0, 0), (1, "nets", 50, 8), (2, "none", 0, 0), (2, "nets", 50, 4)]
        >>> frame = pd.DataFrame(rows, columns=["draw", "strategy", "cost", "effect"])
        >>> fracepi.acceptability(frame, 10).to_dict()
        {'none': 0.5, 'nets': 0.5}
    """
    strategies, cost, value = _cost_and_value(frame, willingness_to_pay)
    shares = winning_shares(value - cost, ROUNDING * (np.abs(value) + np.abs(cost)))
    return pd.Series(shares, pd.Index(strategies, name="strategy"), name="probability")


def evpi(frame: pd.DataFrame, willingness_to_pay: float) -> float:
    """The expected value of perfect information: the most that resolving all uncertainty is worth.

    It is the mean of each draw's greatest net benefit, less the greatest mean net benefit of one strategy
    (ISPOR-SMDM task force on uncertainty, Medical Decision Making 2012, 32, 722).

    Args:
        frame: A row for each draw and strategy, with the columns `draw`, `strategy`, `cost` and `effect`.
        willingness_to_pay: The value of one unit of effect, in the unit of the cost.

    Returns:
        A number in the unit of the cost. It is zero when one strategy is best in every draw.

    Raises:
        StudyError: A column or a number is missing, or a draw lacks a strategy or has one twice.

    Example:
        >>> rows = [(1, "none", 0, 0), (1, "nets", 50, 8), (2, "none", 0, 0), (2, "nets", 50, 4)]
        >>> fracepi.evpi(pd.DataFrame(rows, columns=["draw", "strategy", "cost", "effect"]), 10)
        5.0
    """
    _, cost, value = _cost_and_value(frame, willingness_to_pay)
    return float(expected_losses(value - cost).min())


def winning_shares(benefit: np.ndarray, error: np.ndarray) -> np.ndarray:
    """By column, the share of rows that it wins. Those that `error` cannot tell from the best share the row."""
    tied = benefit + error >= (benefit - error).max(axis=1, keepdims=True)
    return (tied / tied.sum(axis=1, keepdims=True)).mean(axis=0)


def expected_losses(benefit: np.ndarray) -> np.ndarray:
    """By column, its mean shortfall from each row's best. The least of these is the EVPI."""
    return (benefit.max(axis=1, keepdims=True) - benefit).mean(axis=0)


def _cost_and_value(frame: pd.DataFrame, willingness: float) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The strategies, and the cost and the value of the effect with a row per draw and a column per strategy."""
    if isinstance(willingness, bool) or not isinstance(willingness, Real) or not 0 <= float(willingness) < math.inf:
        raise StudyError(f"must be one number, zero or more, found {willingness!r}", key="willingness_to_pay")
    if not isinstance(frame, pd.DataFrame):
        raise StudyError(f"expected a DataFrame with the columns {', '.join(COLUMNS)}", key="frame")
    for name in COLUMNS:
        if name not in frame.columns:
            raise StudyError(f"the table needs a column '{name}'; it has {', '.join(map(str, frame.columns))}")
    if frame.empty:
        raise StudyError("the table has no rows")
    (rows, draws), (columns, strategies) = pd.factorize(frame["draw"]), pd.factorize(frame["strategy"])
    if (unnamed := (rows < 0) | (columns < 0)).any():
        raise StudyError(f"row {np.argmax(unnamed) + 1} names no draw or no strategy")
    entries = np.zeros((len(draws), len(strategies)), int)
    np.add.at(entries, (rows, columns), 1)
    for row, column in np.argwhere(entries != 1)[:1]:
        found = "more than one row" if entries[row, column] else "no row"
        raise StudyError(f"draw {draws[row]} has {found} for the strategy '{strategies[column]}'")
    tables = {}
    for name in ("cost", "effect"):
        tables[name] = np.empty(entries.shape)
        tables[name][rows, columns] = pd.to_numeric(frame[name], errors="coerce").to_numpy(float)
        for row, column in np.argwhere(~np.isfinite(tables[name]))[:1]:
            raise StudyError(f"the {name} of '{strategies[column]}' in draw {draws[row]} is not a finite number")
    return list(strategies), tables["cost"], float(willingness) * tables["effect"]
