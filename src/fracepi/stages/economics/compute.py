"""Comparing the strategies of each variant and order."""

import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracepi.analysis.economics import dominance, elimination_rounds
from fracepi.analysis.schedules import REBOUND_COLUMNS, Schedule, rebound
from fracepi.errors import StudyError
from fracepi.stages.task import Tables, Task
from fracepi.study.study import Study
from fracepi.tabular import read_table

KEYS = ["variant", "order"]
NOTHING = "(no control)"
ROUNDS = {1: "first_round", 2: "second_round"}
Row = dict[str, Any]


def compare_strategies(task: Task) -> Tables:
    strategies, folder = task.table("strategies"), Path(task.inputs["strategies"][0]).parent
    return {**economics_tables(task.study, strategies), "rebound": rebound_table(task.study, strategies, folder)}


def rebound_table(study: Study, strategies: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """At each variant's main order, from the schedules that the control stage wrote in `folder`."""
    tables = []
    for place, group in _groups(study, strategies):
        # A computation as a paper ran it need not solve the model, so it cannot be continued.
        if place["order"] == study.main_order("control", place["variant"]) and not study.as_run(place["variant"]):
            schedules = {}
            for name, file in zip(group["strategy"], group["file"], strict=True):
                strategy, trajectory = study.strategies()[name], read_table(folder / file, ()).set_index("t")
                schedules[name] = Schedule.of(trajectory, strategy.controls, strategy.fixed)
            tables.append(pd.DataFrame({**place, **rebound(study, place["variant"], place["order"], schedules)}))
    return pd.concat(tables) if tables else pd.DataFrame(columns=[*KEYS, *REBOUND_COLUMNS])


def _groups(study: Study, strategies: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    section = study.section("economics")
    compared = [name for name, s in study.strategies().items() if s.used and name in (section.strategies or [name])]
    rows = strategies[strategies["strategy"].isin(compared) & strategies["variant"].isin(study.variants("economics"))]
    for keys, group in rows.groupby(KEYS, sort=False):
        yield dict(zip(KEYS, keys, strict=True)), group


def icer_table(study: Study, strategies: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({**place, **row} for place, group in _groups(study, strategies) for row in _as_papers_do(group))


def economics_tables(study: Study, strategies: pd.DataFrame) -> dict[str, pd.DataFrame]:
    measures = [
        {**place, "cost_measure": cost, "effect_measure": effect, **row}
        for place, group in _groups(study, strategies)
        for cost in ("cost", "spent")
        for effect in ("averted", "infections_averted")
        if group[effect].notna().all()
        for row in _against_nothing(group, cost, effect)
    ]
    return {"icer": icer_table(study, strategies), "icer_measures": pd.DataFrame(measures)}


def _options(group: pd.DataFrame, cost: str, effect: str, first: Row) -> list[Row]:
    """The strategies under one choice of measures, after the row that they are compared with."""
    sources = {"cost": cost, "effect": effect, "cost_error": f"{cost}_error", "effect_error": f"{effect}_error"}
    rows = zip(*(group[column].tolist() for column in ("strategy", *sources.values())), strict=True)
    listed = [dict(zip(("strategy", *sources), row, strict=True)) for row in rows]
    for row in listed:
        if not math.isfinite(row["cost"] + row["effect"]):
            raise StudyError(f"the cost or the effect of '{row['strategy']}' is not a finite number", key="economics")
    return [{**dict.fromkeys(sources, 0.0), **first}, *listed]


def _arrays(options: list[Row]) -> tuple[np.ndarray, np.ndarray]:
    return np.array([row["cost"] for row in options]), np.array([row["effect"] for row in options])


def _uncertainty(row: Row, against: Row, ratio: float) -> tuple[float, bool]:
    """A ratio's numerical error, and whether its effect difference is within numerical error."""
    gain, doubt = abs(row["effect"] - against["effect"]), row["effect_error"] + against["effect_error"]
    return (row["cost_error"] + against["cost_error"] + abs(ratio) * doubt) / gain if gain else math.nan, gain <= doubt


def _dominance(options: list[Row]) -> list[Row]:
    ratios, statuses, kept = dominance(*_arrays(options))
    rows = [
        {**row, "icer": ratio, "status": status, "icer_error": math.nan, "unresolved": False}
        for row, ratio, status in zip(options, ratios.tolist(), statuses, strict=True)
    ]
    for against, row in pairwise(rows[index] for index in kept):
        row["icer_error"], row["unresolved"] = _uncertainty(row, against, row["icer"])
    return rows


def _against_nothing(group: pd.DataFrame, cost: str, effect: str) -> list[Row]:
    """Doing nothing spends nothing, but where the cost is J it still bears the disease's share."""
    first: Row = {"strategy": NOTHING}
    if cost == "cost":
        first |= {"cost": group["uncontrolled_cost"].iloc[0], "cost_error": group["uncontrolled_cost_error"].iloc[0]}
    return _dominance(_options(group, cost, effect, first))


def _as_papers_do(group: pd.DataFrame) -> list[Row]:
    """From a (0, 0) row: dominance, and the first two rounds and the winner of stepwise elimination."""
    origin, *rows = _dominance(_options(group, "cost", "averted", {}))
    for row in rows:
        row |= {name + end: math.nan for name in ROUNDS.values() for end in ("", "_error")}
        row |= {"removed_in": math.nan, "chosen": True}
    for step in elimination_rounds(*_arrays(rows)):
        row, against = rows[step.row], origin if step.against is None else rows[step.against]
        if name := ROUNDS.get(step.round):
            row[name] = step.icer
            row[f"{name}_error"], unresolved = _uncertainty(row, against, step.icer)
            row["unresolved"] |= unresolved
        if step.removed:
            row |= {"removed_in": step.round, "chosen": False}
    return rows
