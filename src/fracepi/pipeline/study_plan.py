"""One study's jobs, from the declarations of its stages."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from fracepi.claims.loader import load_claims
from fracepi.claims.record import RECORD
from fracepi.exhibits.exhibit import Exhibit
from fracepi.layout import Layout, slug
from fracepi.pipeline.code import PACKAGE
from fracepi.pipeline.config import Config, configured
from fracepi.pipeline.planned import DRAWING, PlannedJob
from fracepi.stages.catalogue import exhibits
from fracepi.stages.declaration import Part, Stage, Step, holds
from fracepi.stages.registry import KEYS, stages_of
from fracepi.study.slices import Slice, cut, whole
from fracepi.study.study import Study

CLAIM_FILES = ("claims.csv", "recovered.csv", "search.csv", "check.json")


def step_files(step: Step, study: Study | None = None) -> list[str]:
    """A step's outputs under its study's folder, with the wildcards of its parts."""
    tables = [name for name, table in step.tables.items() if not (study and step.per_study) or holds(table.when, study)]
    return [*(step.path.replace("{table}", name) for name in tables), *step.files]


class StudyPlan:
    def __init__(self, stated: Study, config: Config, layout: Layout, home: Path) -> None:
        self.config, self.layout, self.home, self.name = config, layout, home, stated.name
        self.study = configured(stated, config)
        self.departures = config.departures(self.name, stated.data_sources(), bool(stated.spec.fit))
        self.stages = stages_of(self.study, config.robustness.enabled)
        self.exhibits = exhibits(self.study, config.robustness.enabled)
        self.claims, self.stated_order = load_claims(stated), stated.model().values().order
        self.settings = {"seed": config.seed, "keys": KEYS, **config.robustness.model_dump()}
        self.jobs: list[PlannedJob] = []
        self._makers: dict[str, PlannedJob] = {}
        """By the name of a file at the top of the study's folder."""
        for stage in self.stages:
            for step in stage.steps:
                self.jobs += [self._step_job(stage, step, part) for part in self._parts(step)]
        self.notebooks = {name: self._notebook_job(name) for name in dict.fromkeys(e.stage for e in self.exhibits)}
        self.jobs += self.notebooks.values()
        self.judging = self._claims_job() if self.claims else None
        self.jobs += [self.judging] if self.judging else []

    def rule(self, name: str, *parts: str) -> str:
        """The name of the study's own copy of a rule. Cluster jobs cannot have a colon or a space in it."""
        return ".".join([name, slug(self.name), *parts])

    def file(self, name: str) -> str:
        return str(self.layout.file(self.name, name))

    def drawn(self, notebook: str) -> list[Exhibit]:
        return [exhibit for exhibit in self.exhibits if exhibit.stage == notebook]

    def exhibit_files(self, exhibit: Exhibit) -> list[str]:
        return [str(path) for path in exhibit.files(self.layout, self.name, self.config.formats)]

    def wanted(self, name: str | None = None) -> list[PlannedJob]:
        """The jobs of a stage or notebook; without a name, of the whole study."""
        on_demand = {stage.name for stage in self.stages if stage.on_demand}
        return [job for job in self.jobs if job.stage == name or (name is None and job.stage not in on_demand)]

    def _parts(self, step: Step) -> Sequence[Part]:
        return step.parts(self.study, self.settings) if step.parts else [{}]

    def _step_job(self, stage: Stage, step: Step, part: Part) -> PlannedJob:
        wildcards = {name: slug(str(value)) for name, value in part.items()}
        names = [name.format(**wildcards) for name in step_files(step, self.study)]
        needs = [job for job in self.jobs if job.rule in (*step.needs, step.joins)]
        inputs: dict[str, list[str]] = {}
        for needed in needs:
            for table, path in zip(needed.given["tables"], needed.outputs, strict=False):
                inputs.setdefault(table, []).append(path)
        variants = [part["variant"]] if "variant" in part else step.variants and step.variants(self.study)
        tables = [name for name, table in step.tables.items() if not step.per_study or holds(table.when, self.study)]
        job = self._job(
            step.rule,
            stage.name,
            cut(self.study, step.reads, step.ignores, step.describes, [] if step.joins else variants),
            refitted=step.refitted,
            parts=["-".join(wildcards.values())] if part else [],
            outputs=[self.file(name) for name in names],
            needs=needs,
            code=[self.home / "scripts" / "compute.py", PACKAGE / "stages" / stage.name / "compute.py"],
            given={
                "function": "" if step.joins else f"{stage.module('compute')}:{step.rule}",
                "part": part,
                "settings": {name: self.settings[name] for name in step.settings},
                "tables": {table: [file, step.tables[table].keys] for table, file in zip(tables, names, strict=False)},
            },
            places={"inputs": inputs},
        )
        self._makers |= dict.fromkeys(names, job)
        return job

    def _notebook_job(self, name: str) -> PlannedJob:
        source, drawn = self.home / "notebooks" / f"{name}.py", self.drawn(name)
        content = whole(self.study)
        content["figures"], content["tables"] = (
            {e.key: e.spec.model_dump(mode="json", exclude_defaults=True) for e in drawn if e.is_figure == wanted}
            for wanted in (True, False)
        )
        mentioned = set(re.findall(r"\{results\}/([\w.]+)", source.read_text(encoding="utf-8")))
        read = [*sorted(mentioned), *(f"{table}.csv" for e in drawn for table in (*e.kind.tables, *e.kind.uses))]
        present = {f"{table}.csv" for stage in self.stages for table in stage.results(self.study)}
        present |= {file for stage in self.stages for step in stage.steps for file in step.files}
        notebook = self.layout.notebook(self.name, name)
        return self._job(
            "draw_stage",
            name,
            content,
            refitted=name not in ("model", "fit"),
            parts=[name],
            outputs=[
                str(notebook),
                *(file for exhibit in drawn for file in self.exhibit_files(exhibit)),
                self.file(f"notebooks/{name}.settings.json"),
            ],
            needs=self._makers_of(file for file in read if file in present),
            code=[self.home / "scripts" / "draw_stage.py", source, *_show_files(drawn)],
            given={
                "notebook": name,
                "formats": self.config.formats,
                "absent": sorted(mentioned - present),
                "study_file": _from_folder(notebook.parent, self.study.path),
                "kinds": [[exhibit.kind.caption, exhibit.kind.topics, exhibit.kind.section] for exhibit in drawn],
            },
            places={"source": str(source)},
            libraries=DRAWING,
        )

    def _claims_job(self) -> PlannedJob:
        assert self.claims
        tables = [*self.claims.tables, *(["rounding"] if self.study.rounded_inputs() else [])]
        return self._job(
            "judge_claims",
            "claims",
            whole(self.study),
            refitted=True,
            outputs=[self.file(name) for name in CLAIM_FILES],
            needs=self._makers_of(f"{name}.csv" for name in tables),
            code=[self.home / "scripts" / "judge_claims.py"],
            given={"departures": self.departures, "stated_order": self.stated_order, "keys": KEYS},
            files=[Path(str(self.claims.document.file)), self.study.companion(RECORD)],
        )

    def _makers_of(self, files: Iterable[str]) -> list[PlannedJob]:
        return list(dict.fromkeys(self._makers[file] for file in files))

    def _job(self, rule: str, stage: str, content: Slice, refitted: bool, **details: Any) -> PlannedJob:
        refitted = refitted and self.config.parameters == "refitted" and "estimates.csv" in self._makers
        if refitted:
            details["needs"] = list(dict.fromkeys([*details["needs"], self._makers["estimates.csv"]]))
        # A data file counts by its content and its name, wherever it lies.
        located, content = content, json.loads(json.dumps(content))
        files = [self.study.locate(source["file"]) for source in _data_sources(content)]
        for source in _data_sources(content):
            source["file"] = Path(source["file"]).name
        details["files"] = [*files, *details.get("files", ())]
        details["given"] |= {"slice": content, "refitted": refitted}
        details["places"] = {"slice": located, "path": str(self.study.path), **details.get("places", {})}
        return PlannedJob(layout=self.layout, rule=rule, study=self.name, stage=stage, **details)


def _data_sources(content: Slice) -> Iterator[dict[str, Any]]:
    yield from content.get("data", {}).get("tables", {}).values()
    if "data" in content.get("fit", {}):
        yield content["fit"]["data"]


def _show_files(drawn: Iterable[Exhibit]) -> list[Path]:
    return sorted({PACKAGE / "stages" / exhibit.kind.stage / "show.py" for exhibit in drawn})


def _from_folder(folder: Path, file: Path) -> str:
    """Relative, unless the two are on different drives."""
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:
        return file.as_posix()
