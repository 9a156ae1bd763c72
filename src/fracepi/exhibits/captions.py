"""Captions, which name every assumed or recovered setting that bears on what they describe."""

import re
from dataclasses import dataclass

from fracepi.exhibits.exhibit import Exhibit
from fracepi.study.expressions import parse
from fracepi.study.model import Model
from fracepi.study.study import Study

INFERRED = ("assumed", "recovered")
AS_RUN = (
    "The as-run results repeat a computation inferred from the printed numbers; "
    "they are neither optima nor verified solutions of the model's equations."
)
OPTIMA_ONLY = ("evidence", "constant_effort", "constraints")
"""The kinds that leave out the rows of as-run variants."""
TOPICS = {
    "against_none": "Against no control",
    "controlled": "With control",
    "data_quantities": "Derived from the data",
    "descartes": "Descartes' rule",
    "icer": "ICER",
    "objective": "Cost J",
    "prcc": "Rank correlations",
    "r0_contour": "Contours of R0",
    "ratios": "IAR and ACER",
    "sweep_flowchart": "The sweep",
    "uncontrolled": "Without control",
}
"""The kinds whose names do not speak for themselves."""


@dataclass(frozen=True)
class Inference:
    """A setting that the source does not state."""

    name: str
    source: str
    value: str
    """Empty for a setting that is not a value in the model."""
    note: str


def inferences(study: Study) -> dict[str, Inference]:
    found: dict[str, Inference] = {}
    for variant in study.all_variants:
        for name, quantity in study.model(variant).numbers.items():
            if quantity.source in INFERRED:
                found.setdefault(name, Inference(name, quantity.source, quantity.value, quantity.note))
    settings = study.spec.settings.items()
    return found | {name: Inference(name, s.source, "", s.note) for name, s in settings if s.source in INFERRED}


def _numbers_behind(model: Model, topics: set[str]) -> set[str]:
    """R0 is unmoved by initial values and by a factor on all rates, and an uncontrolled run by the costs."""
    if "control" in topics:
        return set(model.numbers)
    if "reproduction" in topics:
        return set(model.dynamic_parameters) - model.names_behind([parse(model.section.scale)])
    if {"fit", "simulate"} & topics:
        return {"order", *model.states, *model.dynamic_parameters}
    return set(model.states) if "states" in topics else set()


def caption(study: Study, exhibit: Exhibit) -> str:
    warning = AS_RUN if shows_as_run(study, exhibit) else ""
    return " ".join(filter(None, [description(study, exhibit), warning, settings_behind(study, exhibit)]))


def shows_as_run(study: Study, exhibit: Exhibit) -> bool:
    return exhibit.spec.kind not in OPTIMA_ONLY and any(study.as_run(variant) for variant in exhibit.variants)


def description(study: Study, exhibit: Exhibit, labelled: bool = True) -> str:
    """What it shows. Unless `labelled`, its variant is not named."""
    spec = exhibit.spec
    sentences = [spec.caption] if spec.caption else _described(study, exhibit)
    if all(study.as_run(variant) for variant in exhibit.variants):
        sentences[0] = re.sub(r"\boptimal ", "", sentences[0])
    if labelled and (label := _variant_label(study, exhibit)) and (not spec.caption or study.as_run(exhibit.variant)):
        sentences.append(f"{label}.")
    if spec.kind == "fit" and any(o.kind == "running_sum" for o in study.section("fit").observe.values()):
        sentences.append("The model curve is a running sum of prevalence at the observation times, not incidence.")
    return " ".join(sentences)


def settings_behind(study: Study, exhibit: Exhibit) -> str:
    """The assumed and the recovered settings that bear on it."""
    topics, sentences = set(exhibit.kind.topics), []
    values: dict[str, dict[str, None]] = {source: {} for source in INFERRED}
    for variant in exhibit.variants:
        model = study.model(variant)
        behind = _numbers_behind(model, topics)
        for name, quantity in model.numbers.items():
            if name in behind and quantity.source in INFERRED:
                symbol = f"{name}(0)" if name in model.states else name
                values[quantity.source][f"{symbol} = {quantity.value}"] = None
    for source, listed in values.items():
        notes = [f"{', '.join(listed)}."] if listed else []
        notes += [
            setting.note
            for setting in study.spec.settings.values()
            if setting.source == source
            and set(setting.affects) & topics
            and set(setting.variants or exhibit.variants) & set(exhibit.variants)
        ]
        sentences += [f"{source.capitalize()}:", *notes] if notes else []
    return " ".join(sentences)


def topic(study: Study, exhibit: Exhibit) -> str:
    """A few words that tell it from the others in a list of contents."""
    spec, states = exhibit.spec, getattr(exhibit.spec, "states", [])
    parts = [TOPICS.get(spec.kind) or spec.kind.replace("_", " ").capitalize()]
    if len(states) == 1:
        parts = [study.model(exhibit.variant).section.states[states[0]].label or states[0]]
    if len(spec.strategies) == 1:
        parts.append(study.strategy_label(spec.strategies[0]))
    if len(spec.orders) == 1:
        parts.append(f"α = {spec.orders[0]:.4g}")
    return " · ".join(parts)


def _described(study: Study, exhibit: Exhibit) -> list[str]:
    spec, parts = exhibit.spec, [exhibit.kind.caption]
    states = getattr(spec, "states", [])
    if 0 < len(states) <= 3:
        described = study.model(exhibit.variant).section.states
        parts.append(f"Shown: {', '.join(described[name].label.lower() or name for name in states)}.")
    if spec.strategies:
        parts.append(f"Strategy {'; '.join(map(study.strategy_label, spec.strategies))}.")
    if orders := spec.orders or _single_order(study, exhibit):
        parts.append(f"Order α = {', '.join(f'{order:.4g}' for order in orders)}.")
    if spec.kind == "descartes":
        parts.append(f"These are the cases with R0 {spec.r0} 1.")
    return parts


def _variant_label(study: Study, exhibit: Exhibit) -> str:
    """An exhibit of one variant is labelled if its entry lists variants."""
    return study.variant_label(exhibit.variant) if exhibit.spec.variants and len(exhibit.variants) == 1 else ""


def _single_order(study: Study, exhibit: Exhibit) -> list[float]:
    """The one order that a figure of trajectories shows, unless the study has none but 1."""
    spec, section = exhibit.spec, exhibit.kind.section
    default = {"controlled": "strategy", "controls": "strategy", "uncontrolled": "order"}
    if not exhibit.is_figure or section not in ("simulate", "control"):
        return []
    if (spec.compare or default.get(spec.kind, "order")) == "order" or study.orders(section, exhibit.variant) == [1]:
        return []
    return spec.orders[:1] or [study.main_order(section, exhibit.variant)]


def heading(study: Study, exhibit: Exhibit) -> str:
    """What tells a figure from its siblings when it is seen without its caption."""
    spec = exhibit.spec
    strategies = spec.strategies[:1] if spec.compare == "order" else []
    orders = (f"α = {order:.4g}" for order in _single_order(study, exhibit))
    return " · ".join(
        filter(None, [spec.heading, _variant_label(study, exhibit), *map(study.strategy_label, strategies), *orders])
    )
