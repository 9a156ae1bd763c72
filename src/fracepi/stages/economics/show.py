"""Tables of costs, effects and their ratios."""

from collections.abc import Iterator

import pandas as pd

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.study import Study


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


def rebound_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    effects = ["averted", "averted_later", "infections_averted", "infections_averted_later"]
    table = results.rows("rebound", exhibit)[["variant", "strategy", "horizon", "until", *effects, "returned"]]
    return table.dropna(axis=1, how="all").rename(columns={"returned": "share_that_returns"})


def notes(results: Results) -> Iterator[str]:
    """For the first variant that is compared; the table `rebound` has the others."""
    study = results.study
    if results["rebound"].empty:
        return
    variant = results["rebound"]["variant"].iloc[0]
    rows = results["rebound"][results["rebound"]["variant"] == variant]
    counted = "infections_averted" if rows["infections_averted"].notna().any() else "averted"
    what = "infections" if counted == "infections_averted" else "units of burden"
    if len(rebounding := rows[rows["rebounds"]]):
        worst = rebounding.loc[rebounding[counted].idxmax()]
        others = [f"“{study.strategy_label(name)}”" for name in rebounding["strategy"] if name != worst["strategy"]]
        yield (
            f"Rebound: “{study.strategy_label(worst['strategy'])}” averts {format_number(worst[counted], 3)} {what} by "
            f"t = {worst['horizon']:g}, but {format_number(worst[f'{counted}_later'], 3)} by t = {worst['until']:.4g} "
            "once control has stopped. It postpones cases, so its benefit depends on the horizon."
            + (f" The same holds for {', '.join(others)}." if others else "")
        )
    for note in rows.loc[rows["note"] != "", "note"].head(1):
        yield f"A rebound after the horizon was not ruled out. {note}"
    yield accounting(study, variant)


def accounting(study: Study, variant: str) -> str:
    """The horizon and the rates of discount, which every economic result rests on."""
    rates, unit = study.section("economics").discount, study.spec.time_unit or "unit of time"
    horizon = f"Costs and burden are counted to t = {study.section('control', variant).horizon:g}"
    horizon += f" ({unit}s)" if unit in ("day", "week", "month", "year") else ""
    if not (rates.cost or rates.burden):
        return f"{horizon}, with no discounting."
    return f"{horizon}. Costs are discounted at {rates.cost:g} per {unit}, and the burden at {rates.burden:g}."


def _at_main_order(results: Results, exhibit: Exhibit, table: str, columns: list[str]) -> pd.DataFrame:
    """At one order unless the exhibit names several. Columns with no values are left out."""
    rows = results.rows(table, exhibit)
    if not exhibit.spec.orders:
        main = {variant: results.study.main_order("control", variant) for variant in exhibit.variants}
        rows = rows[rows["order"] == rows["variant"].map(main)]
    order = ["order"] if (results[table]["order"] != 1).any() else []
    return rows[["variant", *order, *columns]].dropna(axis=1, how="all")
