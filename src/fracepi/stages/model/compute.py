"""Deriving and compiling a study's models, and writing their optimality systems."""

import json

from fracepi.engine.compiled import compiled
from fracepi.engine.optimality import Equation, as_latex, optimality_system
from fracepi.stages.task import Tables, Task
from fracepi.study.fields import BASE
from fracepi.study.study import Study


def compile_model(task: Task) -> Tables:
    study, systems = task.study, {}
    for variant in study.all_variants:
        model = study.model(variant)
        compiled(model)
        controlled = bool(study.spec.control) and variant in study.variants("control") and not study.as_run(variant)
        systems[variant] = optimality_system(model, is_fractional(study), controlled)
    # A variant that changes only values has the same equations.
    own = _dynamics(systems[BASE])
    distinct = {name: system for name, system in systems.items() if name == BASE or _dynamics(system) != own}
    task.write_text("optimality.json", json.dumps(distinct, indent=1))
    task.write_text("optimality.tex", as_latex(distinct))
    return {}


def is_fractional(study: Study) -> bool:
    """Whether any analysis runs the model at an order below 1."""
    if study.spec.fit and "order" in study.spec.fit.estimate:
        return True
    sections = [name for name in ("simulate", "control") if getattr(study.spec, name)]
    orders = [order for name in sections for variant in study.variants(name) for order in study.orders(name, variant)]
    operators = [operator for variant in study.all_variants for operator in study.model(variant).values().operators]
    return any(order != 1 for order in orders) or any(operator.order != 1 or operator.local for operator in operators)


def _dynamics(system: dict[str, list[Equation]]) -> list[Equation]:
    return [equation for block in ("Operator", "Model", "Definitions", "History") for equation in system.get(block, [])]
