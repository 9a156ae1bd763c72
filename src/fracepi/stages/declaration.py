"""What a stage says about itself. Rules, targets, reruns, schema choices and report sections all follow from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from fracepi.exhibits.kinds import Kind
from fracepi.study.checker import Checker
from fracepi.study.study import Study

if TYPE_CHECKING:
    from fracepi.exhibits.results import Results

Condition = str | Callable[[Study], object]
"""A key that the study file must set, such as `control.scan`, or a test of the study. An empty key always holds."""
Part = dict[str, Any]


def holds(condition: Condition, study: Study) -> bool:
    if callable(condition):
        return bool(condition(study))
    return not condition or bool(
        reduce(lambda part, key: part and getattr(part, key), condition.split("."), study.spec)
    )


@dataclass(frozen=True)
class Table:
    """A result table."""

    keys: Sequence[str]
    """The columns that together name a row."""
    when: Condition = ""
    """Without it the table is not used, and is written with no rows unless its step is `per_study`."""


@dataclass(frozen=True)
class Step:
    """One Snakemake rule. It calls the function of the same name in the stage's `compute.py`."""

    rule: str
    tables: Mapping[str, Table] = field(default_factory=dict)
    files: Sequence[str] = ()
    """Other outputs that later jobs or users ask for by name. Files that a table points to need no entry."""
    reads: Sequence[str] = ()
    """Sections of the study file besides `model`, `solver` and `time_unit`. A job can see no others."""
    ignores: Sequence[str] = ()
    """Keys within those sections that the step does not use, such as `control.scan`."""
    describes: Sequence[str] = ()
    """Descriptive keys that it does use, such as `symbol`. Without an entry, a label never reaches a job."""
    variants: Callable[[Study], Sequence[str]] | None = None
    """The variants that it uses; by default all."""
    needs: Sequence[str] = ()
    """The rules whose tables it reads."""
    settings: Sequence[str] = ()
    """What it uses of `seed`, `starts`, `draws` and `keys` (the key columns of every table)."""
    refitted: bool = True
    """With `parameters: refitted` in the config, it gets the fit's estimates."""
    parts: Callable[[Study, Mapping[str, Any]], Sequence[Part]] | None = None
    """Splits the step into jobs. A part's entries fill in `path`, and a `variant` narrows the job's view."""
    path: str = "{table}.csv"
    joins: str = ""
    """A rule with parts whose tables this one puts end to end. It then needs no function."""
    per_study: bool = False
    """Each study gets its own copy of the rule, named `RULE.STUDY`, which writes only the tables that it has."""


@dataclass(frozen=True)
class Stage:
    name: str
    title: str
    position: int
    """Stages are listed, and reported, in this order."""
    notebook: str
    """Stages that share a notebook share a section of the report."""
    steps: Sequence[Step]
    when: Condition = ""
    figures: Mapping[str, Kind] = field(default_factory=dict)
    """By kind. `show.py` has a function `KIND_figure` for each."""
    tables: Mapping[str, Kind] = field(default_factory=dict)
    """The printed tables by kind, each with a function `KIND_table` in `show.py`."""
    topics: Sequence[str] = ()
    """What a study's `settings` may say that they affect, besides the stage's name."""
    check: Callable[[Checker], None] | None = None
    """Runs for each variant when a study that has this stage is loaded."""
    robustness: bool = False
    """The config can switch it off, with the other robustness analyses."""
    on_demand: bool = False
    """It runs only for a claim or figure that reads it."""

    def module(self, part: str) -> str:
        return f"fracepi.stages.{self.name}.{part}"

    def results(self, study: Study | None = None) -> dict[str, Table]:
        """The tables at the top of a study's folder; without a study, all that it can have."""
        declared = {name: table for step in self.steps if not step.parts for name, table in step.tables.items()}
        return {name: table for name, table in declared.items() if study is None or holds(table.when, study)}

    def notes(self, results: "Results") -> list[str]:
        """Sentences for the report, from the function `notes` in `show.py`. A stage that failed has none."""
        complete = holds(self.when, results.study) and all(map(results.has, self.results(results.study)))
        if not complete or not find_spec(self.module("show")):
            return []
        write = getattr(import_module(self.module("show")), "notes", None)
        return list(write(results)) if write else []
