"""Derive and compile a study's models, and write their optimality systems."""

import json
from pathlib import Path

import fracepi.kernels.compiled  # noqa: F401  (compiled once here, so that no later job waits)
from fracepi.engine.compiled import compiled
from fracepi.engine.optimality import Equation, as_latex, optimality_system
from fracepi.pipeline.job import job
from fracepi.study.model import Model


def dynamics(system: dict[str, list[Equation]]) -> list[Equation]:
    return system["Model"] + system.get("Definitions", [])


with job(snakemake) as run:
    study, systems = run.study, {}
    for variant in study.all_variants:
        model = study.model(variant)
        compiled(model)
        compiled(Model(model.section))  # as jobs that cannot see the costs have it
        controlled = bool(study.spec.control) and variant in study.variants("control")
        systems[variant] = optimality_system(model, run.params.fractional, controlled)
    # A variant that changes only values has the same equations.
    own = dynamics(systems["base"])
    distinct = {name: system for name, system in systems.items() if name == "base" or dynamics(system) != own}
    Path(run.output.json).write_text(json.dumps(distinct, indent=1), encoding="utf-8")
    Path(run.output.latex).write_text(as_latex(distinct), encoding="utf-8")
