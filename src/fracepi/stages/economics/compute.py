"""Comparing the strategies of each variant and order."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from fracepi.analysis.economics import icer, stepwise_elimination
from fracepi.analysis.schedules import Schedule, rebound
from fracepi.stages.task import Tables, Task
from fracepi.study.study import Study
from fracepi.tabular import read_table

KEYS = ["variant", "order"]
NOTHING = "(no control)"


def compare_strategies(task: Task) -> Tables:
    strategies, folder = task.table("strategies"), Path(task.inputs["strategies"][0]).parent
    return {**economics_tables(task.study, strategies), "rebound": rebound_table(task.study, strategies, folder)}


def rebound_table(study: Study, strategies: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """At each variant's main order, from the schedules that the control stage wrote in `folder`."""
    tables = []
    for place, group in _groups(study, strategies):
        if place["order"] == study.main_order("control", place["variant"]):
            schedules = {}
            for name, file in zip(group["strategy"], group["file"], strict=True):
                strategy, trajectory = study.strategies()[name], read_table(folder / file, ()).set_index("t")
                schedules[name] = Schedule.of(trajectory, strategy.controls, strategy.fixed)
            tables.append(pd.DataFrame({**place, **rebound(study, place["variant"], place["order"], schedules)}))
    return pd.concat(tables)


def _groups(study: Study, strategies: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    section = study.section("economics")
    compared = [name for name, s in study.strategies().items() if s.used and name in (section.strategies or [name])]
    rows = strategies[strategies["strategy"].isin(compared) & strategies["variant"].isin(study.variants("economics"))]
    for keys, group in rows.groupby(KEYS, sort=False):
        yield dict(zip(KEYS, keys, strict=True)), group


def icer_table(study: Study, strategies: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(pd.DataFrame({**place, **_as_papers_do(group)}) for place, group in _groups(study, strategies))


def economics_tables(study: Study, strategies: pd.DataFrame) -> dict[str, pd.DataFrame]:
    measures = [
        pd.DataFrame({**place, "cost_measure": cost, "effect_measure": effect, **_against_nothing(group, cost, effect)})
        for place, group in _groups(study, strategies)
        for cost in ("cost", "spent")
        for effect in ("averted", "infections_averted")
        if group[effect].notna().all()
    ]
    return {"icer": icer_table(study, strategies), "icer_measures": pd.concat(measures)}


def _options(group: pd.DataFrame, cost: str, effect: str, first: dict[str, Any]) -> pd.DataFrame:
    """The strategies under one choice of measures, after the row that they are compared with."""
    columns = {
        cost: "cost",
        effect: "effect",
        f"{cost}_error": "cost_error",
        f"{effect}_error": "effect_error",
    }
    listed = group[["strategy", *columns]].rename(columns=columns)
    start = {"cost": 0.0, "effect": 0.0, "cost_error": 0.0, "effect_error": 0.0, **first}
    return pd.concat([pd.DataFrame([start]), listed], ignore_index=True)


def _uncertainty(options: pd.DataFrame, strategy: str, against: str, ratio: float) -> tuple[float, bool]:
    """A ratio's numerical error, and whether its effect difference is within numerical error."""
    pair = options.set_index("strategy").loc[[strategy, against]]
    gain, doubt = abs(pair["effect"].diff().iloc[1]), pair["effect_error"].sum()
    return (pair["cost_error"].sum() + abs(ratio) * doubt) / gain if gain else math.nan, bool(gain <= doubt)


def _dominance(options: pd.DataFrame) -> pd.DataFrame:
    table = icer(options).assign(icer_error=math.nan, unresolved=False)
    kept = table[table["status"] == "frontier"].sort_values("cost")
    for against, (row, entry) in zip(kept["strategy"], kept[1:].iterrows(), strict=False):
        table.loc[row, ["icer_error", "unresolved"]] = _uncertainty(options, entry["strategy"], against, entry["icer"])
    return table


def _against_nothing(group: pd.DataFrame, cost: str, effect: str) -> pd.DataFrame:
    """Doing nothing spends nothing, but where the cost is J it still bears the disease's share."""
    first: dict[str, Any] = {"strategy": NOTHING}
    if cost == "cost":
        first |= {"cost": group["uncontrolled_cost"].iloc[0], "cost_error": group["uncontrolled_cost_error"].iloc[0]}
    return _dominance(_options(group, cost, effect, first))


def _as_papers_do(group: pd.DataFrame) -> pd.DataFrame:
    """From a (0, 0) row: dominance, and the first two rounds and the winner of stepwise elimination."""
    options = _options(group, "cost", "averted", {"strategy": ""})
    table = _dominance(options)[1:].set_index("strategy")
    rounds = stepwise_elimination(options[1:])
    for number, name in ((1, "first_round"), (2, "second_round")):
        table[[name, f"{name}_error"]] = math.nan
        for step in rounds[rounds["round"] == number].itertuples():
            error, unresolved = _uncertainty(options, step.strategy, step.against, step.icer)
            table.loc[step.strategy, [name, f"{name}_error"]] = step.icer, error
            table.loc[step.strategy, "unresolved"] |= unresolved
    table["removed_in"] = rounds[rounds["removed"]].set_index("strategy")["round"]
    table["chosen"] = table["removed_in"].isna()
    return table.reset_index()
