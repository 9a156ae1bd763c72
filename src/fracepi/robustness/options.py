"""The options of a decision: schedules that are settled once, at the study's values, before any draw."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

from fracepi.analysis.control import Optimum, optimal_control
from fracepi.analysis.derived_study import derived_study, unused_name
from fracepi.analysis.schedules import TOLERANCE, Schedule
from fracepi.analysis.settings import ToleranceWarning
from fracepi.errors import FracepiError, SolverError
from fracepi.robustness.decision import uncertainty_section
from fracepi.study.expressions import ZERO, Node, as_text, substitute
from fracepi.study.fields import BASE
from fracepi.study.model import Model
from fracepi.study.model_schema import Quantity
from fracepi.study.sections.control import Strategy
from fracepi.study.study import Study


@dataclass(frozen=True)
class Option:
    schedule: Schedule | None
    failure: str = ""
    """Why there is no schedule."""


def compared(study: Study, variant: str) -> dict[str, Strategy]:
    """The strategies that `economics` compares, with doing nothing added if it is not among them."""
    chosen = study.section("economics").strategies
    listed = study.strategies(variant).items()
    strategies = {name: s for name, s in listed if not (chosen and s.used) or name in chosen}
    if all(strategy.used for strategy in strategies.values()):
        return {"no control" if "none" in strategies else "none": Strategy(controls=[]), **strategies}
    return strategies


def widest(study: Study, variant: str) -> list[str]:
    """The optimised strategies that no other can imitate. The best of all schedules belongs to one of them."""
    controls = study.model(variant).section.controls
    may_rest = {name for name, control in controls.items() if control.bounds[0] <= 0 <= control.bounds[1]}

    def imitates(one: Strategy, other: Strategy) -> bool:
        more, fewer = set(one.controls), set(other.controls)
        return one.fixed == other.fixed and more > fewer and more - fewer <= may_rest

    strategies = compared(study, variant)
    return [
        name
        for name, strategy in strategies.items()
        if strategy.controls and not any(imitates(other, strategy) for other in strategies.values())
    ]


def sound_optimum(study: Study, variant: str, strategy: str, values: Mapping[str, float] | None = None) -> Optimum:
    """Raises SolverError for an optimum that misses the tolerance or has a negative compartment."""
    with warnings.catch_warnings(action="ignore", category=ToleranceWarning):
        optimum = optimal_control(
            study, strategy, variant=variant, values=values, tolerance=TOLERANCE, method="trapezoid"
        )
    if not optimum.converged:
        raise SolverError(f"the estimated error is {optimum.error:.2g}, above the tolerance of {TOLERANCE:g}")
    if optimum.negative:
        raise SolverError(f"{', '.join(optimum.negative)} went below zero")
    return optimum


def plan_options(study: Study, variant: str) -> dict[str, Option]:
    """Each compared strategy's optimum, then the widest strategies' for each of `uncertainty.plan_for`."""
    strategies = compared(study, variant)
    options = {name: _option(study, variant, name, strategy) for name, strategy in strategies.items()}
    if levels := uncertainty_section(study).plan_for:
        weighed, weight = _minimising_net_loss(study, variant)
        for name in widest(study, variant):
            for level in levels:
                options[f"{name} for {level:g}"] = _option(weighed, BASE, name, strategies[name], {weight: level})
    return options


def _option(
    study: Study, variant: str, name: str, strategy: Strategy, values: Mapping[str, float] | None = None
) -> Option:
    if not strategy.used:
        return Option(Schedule.idle(study.section("control", variant).horizon))
    try:
        optimum = sound_optimum(study, variant, name, values)
    except FracepiError as failure:
        return Option(None, f"there is no schedule at the study's values: {failure}")
    return Option(Schedule.of_optimum(optimum, strategy.controls, strategy.fixed))


def _minimising_net_loss(study: Study, variant: str) -> tuple[Study, str]:
    """The study with J = weight * burden + cost, discounted as they are scored, and the name of that weight."""
    model, economics = study.model(variant), study.section("economics")
    weight = unused_name("willingness", model)
    spending = as_text(model.spending or Node("+", (model.cost, Node("neg", (_without_controls(model, model.cost),)))))

    def discounted(text: str, rate: float) -> str:
        return f"exp(-{rate!r} * t) * ({text})" if rate else f"({text})"

    burden = discounted(economics.burden, economics.discount.burden)
    cost = discounted(economics.cost or spending, economics.discount.cost)
    changes = {"cost": f"{weight} * {burden} + {cost}", "terminal_cost": "0", "spending": spending, "discount": 0.0}
    control = study.section("control", variant).model_copy(update=changes)
    parameters = {**model.section.parameters, weight: Quantity(value="1")}
    return derived_study(study, variant, {"parameters": parameters}, control=control), weight


def _without_controls(model: Model, tree: Node) -> Node:
    replacements = dict.fromkeys(model.controls, ZERO)
    for name, definition in model.definitions.items():
        if (idle := substitute(definition, replacements)) != definition:
            replacements[name] = idle
    return substitute(tree, replacements)
