"""The stages, found by their folders."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, holds
from fracepi.study.study import Study

_FOLDERS = sorted(path.parent.name for path in Path(__file__).parent.glob("*/stage.py"))
_DECLARED: list[Stage] = [import_module(f"{__package__}.{folder}.stage").STAGE for folder in _FOLDERS]
STAGES = {stage.name: stage for stage in sorted(_DECLARED, key=lambda stage: stage.position)}


def _kinds(group: str) -> dict[str, Kind]:
    return {
        name: replace(kind, stage=stage.name, notebook=kind.notebook or stage.notebook, module=stage.module("show"))
        for stage in STAGES.values()
        for name, kind in getattr(stage, group).items()
    }


FIGURES, TABLES = _kinds("figures"), _kinds("tables")
NOTEBOOKS = {
    name: STAGES[name].title if name in STAGES else name.capitalize()
    for name in (stage.notebook for stage in STAGES.values())
}
"""The title of each notebook, which is that of its section in the report."""
STEPS = {step.rule: step for stage in STAGES.values() for step in stage.steps}
KEYS = {name: list(table.keys) for stage in STAGES.values() for name, table in stage.results().items()}
"""The key columns of each result table."""
TOPICS = [topic for stage in STAGES.values() for topic in (stage.name, *stage.topics)]


def stages_of(study: Study, robustness: bool = True) -> list[Stage]:
    """A study gets only the stages that it describes."""
    return [stage for stage in STAGES.values() if holds(stage.when, study) and (robustness or not stage.robustness)]


def table_names(study: Study, robustness: bool = True) -> list[str]:
    return [name for stage in stages_of(study, robustness) for name in stage.results(study)]
