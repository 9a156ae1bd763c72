"""What a run consists of: its studies, its targets and its manifest."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fracepi.errors import StudyError, suggest
from fracepi.exhibits.captions import caption
from fracepi.exhibits.kinds import STAGES
from fracepi.layout import Layout
from fracepi.pipeline.code import PACKAGE, code_digest
from fracepi.pipeline.config import Config
from fracepi.pipeline.study_plan import StudyPlan
from fracepi.study.loader import load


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
            if study.name.casefold() in ("report", "logs", "captions", *map(str.casefold, self.studies)):
                raise StudyError(f"the name '{study.name}' is taken; rename the file or its folder", study.path)
            if re.search(r"[{}\\\x00-\x1f]|^\.*$", study.name):
                raise StudyError("a study's name cannot hold braces or backslashes; rename it", study.path)
            self.studies[study.name] = StudyPlan(study, config, self.layout)
        tables = [name for plan in self.studies.values() for name in plan.study.data_sources()]
        for key, known in (("overrides", list(self.studies)), ("data", tables)):
            for name in getattr(config, key).keys() - set(known):
                raise StudyError(f"nothing in this run is named '{name}'{suggest(name, known)}", "config", key=key)

    def __getitem__(self, wildcards: Any) -> StudyPlan:
        return self.studies[wildcards.study]

    def path(self, pattern: str) -> str:
        """An output pattern under each study's results."""
        return str(self.layout.results / "{study}" / pattern)

    def log(self, pattern: str) -> str:
        return str(self.layout.results / "logs" / f"{pattern}.log")

    def code(self, *files: str) -> str:
        return code_digest(*(self.home / file for file in files))

    def report_code(self) -> str:
        templates = sorted((PACKAGE / "report" / "templates").iterdir())
        return code_digest(self.home / "scripts" / "build_report.py", *templates)

    def manifest(self) -> list[dict[str, Any]]:
        def relative(files: Iterable[str]) -> str:
            return ";".join(Path(file).relative_to(self.layout.root).as_posix() for file in files)

        return [
            {
                "study": plan.name,
                "item": exhibit.title,
                "kind": exhibit.spec.kind,
                "in_paper": exhibit.key.isdigit()
                and not exhibit.suffix
                and bool(plan.spec.figures or plan.spec.tables),
                "files": relative(plan.exhibit_files(exhibit)),
                "rule": plan.rule("draw_stage", exhibit.stage),
                "notebook": relative([str(self.layout.notebook(plan.name, exhibit.stage))]),
                "inputs": relative(plan.exhibit_inputs(exhibit)) or plan.study.path.name,
                "caption": caption(plan.study, exhibit),
                "name": exhibit.name,
            }
            for plan in self.studies.values()
            for exhibit in plan.exhibits
        ]

    @property
    def stage_names(self) -> list[str]:
        return list(dict.fromkeys([*STAGES, *(name for plan in self.studies.values() for name in plan.tables)]))

    def targets(self, stage: str | None = None) -> list[str]:
        return [file for plan in self.studies.values() for file in plan.targets(stage)]
