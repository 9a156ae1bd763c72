"""Optima, uncontrolled runs or rank correlations for each draw of a range of settings."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from fracepi.analysis.control import Optimum, optimal_control
from fracepi.analysis.courses import summarise_states
from fracepi.analysis.outcomes import as_columns, baseline_variant, outcomes
from fracepi.analysis.reproduction import reproduction_number
from fracepi.analysis.sampling import latin_hypercube, prcc, sampling_ranges
from fracepi.analysis.settings import Scheme, ToleranceWarning
from fracepi.analysis.simulation import run
from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError
from fracepi.stages.task import Tables, Task
from fracepi.study.expressions import evaluate, parse
from fracepi.study.model import Model, in_dependency_order
from fracepi.study.sections.ranges import HORIZON, REPEATED, SPREAD, SPREADS, SettingRange
from fracepi.study.sections.reproduction import Formulas
from fracepi.study.sections.simulate import Scenario
from fracepi.study.study import Study

Rows = dict[str, list[dict[str, Any]]]
Draw = Mapping[str, float]


def vary_settings(task: Task) -> Tables:
    study, seed = task.study, task.settings["seed"]
    tables: Rows = {f"range_{name}": [] for names in (["draws"], *REPEATED.values()) for name in names}
    for name, entry in study.spec.ranges.items():
        for number, draw in enumerate(_draws(study, entry, seed)):
            found = _repeat(study, entry, draw, seed)
            found["draws"] = [{"setting": key, "value": value, "solved": bool(found)} for key, value in draw.items()]
            place = {"variant": entry.variant, "range": name, "draw": number}
            for table, rows in found.items():
                tables[f"range_{table}"] += [place | row for row in rows]
    return tables


def _draws(study: Study, entry: SettingRange, seed: int) -> list[Any]:
    spans, logarithmic = entry.vary, entry.logarithmic
    if entry.run == "sampling" and SPREADS in spans:
        spans = dict.fromkeys(_sampled(study, entry.variant), spans[SPREADS])
        logarithmic = list(spans) if logarithmic else []
    if len(spans) > 1:
        return latin_hypercube(spans, entry.draws, seed, logarithmic).to_dict("records")
    ((name, span),) = spans.items()
    spaced = np.geomspace if logarithmic else np.linspace
    return [{name: float(value)} for value in spaced(*span, entry.draws)]


def _repeat(study: Study, entry: SettingRange, draw: Draw, seed: int) -> Rows:
    """Nothing for a draw that cannot be solved to the tolerance."""
    if entry.run == "sampling":
        return _correlations(study, entry, draw, seed)
    values = {name: value for name, value in draw.items() if name != HORIZON}
    try:
        with warnings.catch_warnings(action="error", category=ToleranceWarning):
            return (_optima if entry.run == "control" else _runs)(study, entry, draw.get(HORIZON), values)
    except (SolverError, ToleranceWarning):
        return {}


def _optima(study: Study, entry: SettingRange, horizon: float | None, values: Draw) -> Rows:
    horizon = horizon or study.section("control", entry.variant).horizon
    options: dict[str, Any] = {"tolerance": entry.tolerance, "method": "trapezoid"}
    reference = baseline_variant(study, entry.variant)
    shared = {name: value for name, value in values.items() if name in study.model(reference).numbers}
    rows: Rows = {"strategies": [], "courses": []}
    for order in entry.orders or study.orders("control", entry.variant):
        idle = optimal_control(study, [], order, horizon, variant=reference, values=shared, **options)
        idle_course = _course(idle, "uncontrolled")
        for strategy in entry.strategies or study.strategies(entry.variant):
            best = optimal_control(study, strategy, order, horizon, variant=entry.variant, values=values, **options)
            place = {"strategy": strategy, "order": order}
            rows["strategies"].append(place | as_columns(outcomes(study, best, idle)))
            rows["courses"] += [place | row for row in (*_course(best, "controlled"), *idle_course)]
    return rows


def _course(optimum: Optimum, name: str) -> list[dict[str, Any]]:
    summaries = summarise_states(optimum.model.states, optimum.solved.solution, optimum.solved)
    return [{"run": name, **row} for row in summaries]


def _runs(study: Study, entry: SettingRange, horizon: float | None, values: Draw) -> Rows:
    section, model, rows = study.section("simulate"), study.model(entry.variant), []
    for order in entry.orders or study.orders("simulate", entry.variant):
        for name, scenario in {"": Scenario(), **section.scenarios}.items():
            system = dynamics(model, model.values(order, {**values, **scenario.set}))
            found = run(
                system, scenario.horizon or horizon or section.horizon, Scheme("trapezoid", entry.tolerance, None)
            )
            if found.error > entry.tolerance:
                raise SolverError("the run did not reach its tolerance")
            summaries = summarise_states(model.states, found.solution, found)
            rows += [{"scenario": name, "order": order, **row} for row in summaries]
    return {"runs": rows}


def _sampled(study: Study, variant: str) -> list[str]:
    """The parameters that `reproduction.sampling` varies by its spread."""
    sampling = study.spec.reproduction.sampling
    assert sampling
    return [name for name in sampling_ranges(study.model(variant), sampling) if name not in sampling.ranges]


def _correlations(study: Study, entry: SettingRange, draw: Draw, seed: int) -> Rows:
    """Of the study's closed form for R0 if it has one, which is what a paper samples; else of the model's R0."""
    model, section = study.model(entry.variant), study.spec.reproduction
    assert section.sampling
    given, spans = model.values().given, dict(section.sampling.ranges)
    for name in _sampled(study, entry.variant):
        spread = draw[name] if name in draw else draw[SPREAD]
        spans[name] = given[name] * (1 - spread), given[name] * (1 + spread)
    sample = latin_hypercube(spans, section.sampling.draws, seed)
    if section.formulas and section.formulas.r0:
        output, numbers = "formula", _closed_form(model, section.formulas, sample.to_dict("series"))
    else:
        output, numbers = "model", [reproduction_number(model, changes) for changes in sample.to_dict("records")]
    if not np.isfinite(numbers).all():
        return {}
    table = prcc(sample, numbers).reset_index()
    reach = {f"{r}_interval": (table[f"{r}_upper"] - table[f"{r}_lower"]) / 2 for r in ("prcc", "spearman")}
    return {"prcc": table.assign(output=output, **reach).to_dict("records")}


def _closed_form(model: Model, formulas: Formulas, sample: Mapping[Any, Any]) -> Any:
    """For the whole sample at once."""
    known: dict[str, Any] = {"pi": math.pi}
    for name, tree in in_dependency_order({name: parse(q.value) for name, q in model.numbers.items()}).items():
        known[name] = np.asarray(sample[name]) if name in sample else evaluate(tree, known)
    known |= {name: known[name] ** known["order"] for name in model.section.raise_to_order}
    for name, text in formulas.define.items():
        known[name] = evaluate(parse(text), known)
    return evaluate(parse(str(formulas.r0)), known)
