"""What a run consists of: its studies' jobs, and those that join them into a report."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from fracepi.errors import StudyError, suggest
from fracepi.exhibits.captions import caption
from fracepi.layout import Layout
from fracepi.pipeline.code import PACKAGE
from fracepi.pipeline.config import Config
from fracepi.pipeline.planned import DRAWING, PlannedJob
from fracepi.pipeline.study_plan import StudyPlan
from fracepi.report.provenance import commit
from fracepi.stages.loading import load
from fracepi.stages.registry import STEPS
from fracepi.study.slices import whole

RESERVED = ("report", "logs", "captions", "_receipts")
"""Folders under `results` that are not a study's."""
JOINT_RULES = ("gather_claims", "write_manifest", "build_report", "check_claims")
"""Those that serve all studies at once."""


def find_study(name: str, home: Path) -> Path:
    if Path(name).is_absolute():
        return Path(name) / "study.yaml" if Path(name).is_dir() else Path(name)
    bundled = sorted(path.parent.name for path in home.glob("studies/*/study.yaml"))
    if name not in bundled:
        raise StudyError(f"no study '{name}'{suggest(name, bundled)}", "config", key="studies")
    return home / "studies" / name / "study.yaml"


class Plan:
    def __init__(self, config: Config, home: Path) -> None:
        self.config, self.home, self.layout = config, home, Layout(Path(config.output))
        if not config.studies:
            raise StudyError("name at least one study", "config", key="studies")
        self.studies: dict[str, StudyPlan] = {}
        for entry in config.studies:
            study = load(find_study(entry, home))
            if study.name.casefold() in (*RESERVED, *map(str.casefold, self.studies)):
                raise StudyError(f"the name '{study.name}' is taken; rename the file or its folder", study.path)
            if re.search(r"[{}\\\x00-\x1f]|^\.*$", study.name):
                raise StudyError("a study's name cannot hold braces or backslashes; rename it", study.path)
            self.studies[study.name] = StudyPlan(study, config, self.layout, home)
        tables = [name for plan in self.studies.values() for name in plan.study.data_sources()]
        for key, known in (("overrides", list(self.studies)), ("data", tables)):
            for name in getattr(config, key).keys() - set(known):
                raise StudyError(f"nothing in this run is named '{name}'{suggest(name, known)}", "config", key=key)

    @cached_property
    def jobs(self) -> dict[str, PlannedJob]:
        """By name."""
        layout, plans = self.layout, self.studies.values()
        judged = [plan.judging for plan in plans if plan.judging]
        studies = [job.study for job in judged]
        claims = self._job("gather_claims", [layout.claims, layout.check], needs=judged, given={"studies": studies})
        manifest = self._job("write_manifest", [layout.manifest], given={"entries": self.manifest()})
        report = self._job(
            "build_report",
            [layout.report / "index.html", layout.archive],
            needs=[*self.wanted(), claims, manifest],
            code=sorted([*PACKAGE.glob("report/templates/*"), *PACKAGE.glob("stages/*/s*.py")]),
            given={
                "studies": {plan.name: whole(plan.study) for plan in plans},
                "settings": self.config.model_dump(mode="json"),
                "defaults": Config().model_dump(mode="json"),
                "commit": commit(self.home),
            },
            places={"paths": {plan.name: str(plan.study.path) for plan in plans}, "home": str(self.home)},
            files=[*(plan.study.path for plan in plans), *(file for job in self.wanted() for file in job.files)],
            libraries=DRAWING,
        )
        check = self._job("check_claims", [layout.passed], needs=[claims, report])
        return {
            job.name: job for job in [*(job for plan in plans for job in plan.jobs), claims, manifest, report, check]
        }

    def wanted(self, name: str | None = None) -> list[PlannedJob]:
        """Every study's jobs of a stage or notebook; without a name, all."""
        return [job for plan in self.studies.values() for job in plan.wanted(name)]

    def _job(self, rule: str, outputs: Sequence[Path], code: Sequence[Path] = (), **details: Any) -> PlannedJob:
        script, files = self.home / "scripts" / f"{rule}.py", [str(path) for path in outputs]
        return PlannedJob(layout=self.layout, rule=rule, stage=rule, outputs=files, code=[script, *code], **details)

    def manifest(self) -> list[dict[str, Any]]:
        def relative(paths: Iterable[Path | str]) -> str:
            return ";".join(Path(path).relative_to(self.layout.root).as_posix() for path in paths)

        return [
            {
                "study": plan.name,
                "item": exhibit.title,
                "kind": exhibit.spec.kind,
                "in_paper": exhibit.key.isdigit()
                and not exhibit.suffix
                and bool(plan.study.spec.figures or plan.study.spec.tables),
                "files": relative(plan.exhibit_files(exhibit)),
                "rule": plan.rule("draw_stage", exhibit.stage),
                "notebook": relative([self.layout.notebook(plan.name, exhibit.stage)]),
                "inputs": relative(self.layout.table(plan.name, name) for name in exhibit.kind.tables)
                or plan.study.path.name,
                "caption": caption(plan.study, exhibit),
                "name": exhibit.name,
            }
            for plan in self.studies.values()
            for exhibit in plan.exhibits
        ]


def outputs(jobs: Iterable[PlannedJob]) -> list[str]:
    return [file for job in jobs for file in job.outputs]


def awaited(jobs: Iterable[PlannedJob]) -> list[str]:
    """The inputs of what waits for these jobs. An executed notebook stands for its figures, to keep the graph small."""
    return [file for job in jobs for file in (job.outputs[:1] if job.rule == "draw_stage" else job.outputs)]


def job_name(rule: str) -> str:
    """As `PlannedJob.name`, with the rule's wildcards still to be filled in."""
    if rule in JOINT_RULES:
        return rule
    path = STEPS[rule].path if rule in STEPS else ""
    parts = "-".join(re.findall(r"\{(?!table)\w+\}", path))
    return f"{{study}}/{rule}/{parts}" if parts else f"{{study}}/{rule}"
