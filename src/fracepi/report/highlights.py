"""The few numbers that sum up a study, for the top of its page. Each is read from a result table."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.sheet import format_number


class Highlight(NamedTuple):
    label: str
    value: str
    detail: str


def highlights(results: Results) -> list[Highlight]:
    sources = {"r0": _threshold, "runs": _peak, "fit_errors": _fit, "strategies": _best_strategy, "icer": _frontier}
    found: list[Highlight] = []
    for name, describe in sources.items():
        if results.has(name) and not (rows := results[name]).empty:
            found += describe(results, rows[rows["variant"] == rows["variant"].iloc[0]])
    return found


def _at_main_order(results: Results, rows: pd.DataFrame, section: str) -> tuple[pd.DataFrame, str]:
    order = results.study.main_order(section, rows["variant"].iloc[0])
    return rows[rows["order"] == order], "" if order == 1 else f", at order {order:.4g}"


def _threshold(results: Results, rows: pd.DataFrame) -> Iterator[Highlight]:
    if pd.notna(r0 := rows["r0"].iloc[0]):
        meaning = "above 1: a few cases can start an outbreak" if r0 > 1 else "not above 1: a few cases die out"
        yield Highlight("R0 without control", format_number(r0, 4), meaning)


def _peak(results: Results, rows: pd.DataFrame) -> Iterator[Highlight]:
    rows, order = _at_main_order(results, rows[rows["scenario"] == ""], "simulate") if len(rows) else (rows, "")
    if rows.empty:
        return
    model, unit = results.study.model(rows["variant"].iloc[0]), results.study.spec.time_unit
    infected = rows[rows["state"].isin(model.infected)].dropna(subset="peak")
    if len(infected):
        row = infected.loc[infected["peak"].idxmax()]
        state = model.section.states[row["state"]]
        when = f"at {unit or 'time'} {format_number(row['peak_time'], 3)}{order}"
        value = f"{format_number(row['peak'], 3)} {state.unit}".strip()
        yield Highlight("Peak without control", value, f"{state.label or row['state']}, {when}")


def _fit(results: Results, rows: pd.DataFrame) -> Iterator[Highlight]:
    errors = rows[rows["column"] == ""].set_index("parameters")["sse"].dropna()
    if {"stated", "refitted"} <= set(errors.index):
        stated, refitted = (format_number(errors[name], 4) for name in ("stated", "refitted"))
        yield Highlight("Squared error of the fit", refitted, f"against {stated} at the stated values")


def _best_strategy(results: Results, rows: pd.DataFrame) -> Iterator[Highlight]:
    rows, order = _at_main_order(results, rows, "control")
    # A strategy that breaks a constraint may well cost least.
    rows = rows[rows["feasible"].eq(True)] if "feasible" in rows else rows
    if (rows := rows.dropna(subset="objective")).empty:
        return
    best = rows.loc[rows["objective"].idxmin()]
    idle = format_number(best["uncontrolled_objective"], 4)
    detail = f"J = {format_number(best['objective'], 4)}, against {idle} without control{order}"
    yield Highlight("Strategy of least cost J", results.study.strategy_label(best["strategy"]), detail)
    if pd.notna(best["averted"]) and (total := best["averted"] + best["burden"]) > 0:
        amounts = f"{format_number(best['averted'], 4)} of {format_number(total, 4)}"
        yield Highlight("Burden that it averts", f"{best['averted'] / total:.0%}", amounts)


def _frontier(results: Results, rows: pd.DataFrame) -> Iterator[Highlight]:
    rows, order = _at_main_order(results, rows, "control")
    names = [name for name in rows[rows["status"] == "frontier"]["strategy"] if name in results.study.strategies()]
    if names and len(rows) > 1:
        listed = "; ".join(map(results.study.strategy_label, names))
        yield Highlight("Not dominated", listed, f"in cost and effect, of {len(rows)} strategies{order}")
