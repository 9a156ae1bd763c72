"""Tables of costs, effects and their ratios."""

import pandas as pd

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.results import Results


def outcomes_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return _at_main_order(results, exhibit, "strategies", ["strategy", "cost", "burden", "averted"])


def ratios_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return _at_main_order(results, exhibit, "strategies", ["strategy", "averted", "cost", "iar", "acer"])


def against_none_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return _at_main_order(results, exhibit, "strategies", ["strategy", "cost", "averted", "icer_against_none"])


def icer_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return _at_main_order(
        results,
        exhibit,
        "icer",
        ["strategy", "effect", "cost", "first_round", "second_round", "removed_in", "status", "icer", "unresolved"],
    )


def icer_measures_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return _at_main_order(
        results,
        exhibit,
        "icer_measures",
        ["cost_measure", "effect_measure", "strategy", "cost", "effect", "status", "icer", "unresolved"],
    )


def _at_main_order(results: Results, exhibit: Exhibit, table: str, columns: list[str]) -> pd.DataFrame:
    """At one order unless the exhibit names several. Columns with no values are left out."""
    rows = results.rows(table, exhibit)
    if not exhibit.spec.orders:
        main = {variant: results.study.main_order("control", variant) for variant in exhibit.variants}
        rows = rows[rows["order"] == rows["variant"].map(main)]
    order = ["order"] if (results[table]["order"] != 1).any() else []
    return rows[["variant", *order, *columns]].dropna(axis=1, how="all")
