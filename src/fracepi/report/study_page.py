"""What a study's page shows. Any table, figure or notebook may be missing, since a job may have failed."""

import heapq
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from markupsafe import Markup

from fracepi.exhibits import captions
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.present import build_sheet
from fracepi.exhibits.tables.sheet import Sheet, to_html
from fracepi.layout import slug
from fracepi.report.folder import Folder
from fracepi.report.highlights import highlights
from fracepi.report.judgement import Claim, Judgement
from fracepi.report.notebooks import Notebook
from fracepi.report.pictures import picture
from fracepi.report.provenance import Run
from fracepi.report.text import mathml, prose, symbols_of
from fracepi.stages.catalogue import exhibits
from fracepi.stages.registry import NOTEBOOKS, stages_of
from fracepi.study.study import Study

_STUDY_FILE = re.compile(r"^study_file = .*$", re.MULTILINE)
KEY_KINDS = ("controlled", "uncontrolled", "fit")
"""Unless the claims file names one, the key figure is the first of these kinds that the study has."""
STATED_BLOCKS = ("Operator", "Model", "Definitions", "History", "Objective", "Constraints")
"""The equations that the study file states. The others are derived from them."""


@dataclass(frozen=True)
class View:
    """A table, or a figure for one variant."""

    exhibit: Exhibit
    label: str
    warning: str
    settings: str
    """The assumed and recovered settings that it rests on."""
    files: list[tuple[str, str]]
    data: list[tuple[str, str]]
    command: str
    picture: dict[str, Any] | None
    page: "StudyPage"

    @cached_property
    def sheet(self) -> Sheet | None:
        return build_sheet(self.page.results, self.exhibit) if self.files and not self.exhibit.is_figure else None

    @cached_property
    def table(self) -> Markup | None:
        return Markup(to_html(self.sheet, mathml, self.page.prose)) if self.sheet else None

    @property
    def rows(self) -> int:
        return len(self.sheet.cells) if self.sheet else 0


@dataclass(frozen=True)
class Item:
    """A figure with its variants side by side, or a table."""

    id: str
    title: str
    topic: str
    description: str
    notebook: str
    numbered: bool
    views: list[View]
    claims: list[Claim]
    layout: dict[str, Any] | None
    """The paper's own rows and columns."""


class StudyPage:
    def __init__(self, study: Study, run: Run, folder: Folder) -> None:
        self.study, self.run, self.folder = study, run, folder
        self.address = f"{slug(study.name)}/index.html"
        self.results, self.symbols = Results(study, run.layout), symbols_of(study)
        self.prose = partial(prose, symbols=self.symbols)
        self.judgement = Judgement.read(run.layout, study.name) if study.claims_file() else None
        self.failures = [failure for failure in run.failures if failure.study == study.name]
        self.highlights = self._despite_failures(highlights)
        self.items = list(self._items())

    @cached_property
    def notebooks(self) -> dict[str, Notebook]:
        files = {name: self.run.layout.notebook(self.study.name, name) for name in NOTEBOOKS}
        return {name: Notebook(file, self.folder, self._scrub) for name, file in files.items() if file.is_file()}

    def _despite_failures(self, describe: Callable[[Results], list[Any]]) -> list[Any]:
        """A failed job may leave a table without the rows that a description expects. The failure is the news then."""
        try:
            return describe(self.results)
        except (LookupError, ValueError, FileNotFoundError):
            if not self.failures:
                raise
            return []

    def _scrub(self, text: str) -> str:
        """A notebook reaches the study file by a path that depends on where the run was made."""
        copy = f"../inputs/{self.study.path.name}"
        return _STUDY_FILE.sub(lambda _: f"study_file = {copy!r}", self.run.scrub(text))

    def written(self, key: str) -> Any:
        return self.judgement.written(key) if self.judgement else None

    def data(self, table: str) -> str:
        return self.folder.copy(self.run.layout.table(self.study.name, table), "data")

    def file(self, name: str) -> str:
        return self.folder.copy(self.run.layout.file(self.study.name, name), "data")

    def notebook_address(self, view: View) -> str:
        notebook = self.notebooks.get(view.exhibit.stage)
        if not notebook:
            return ""
        anchor = f"#{view.exhibit.stem}" if view.picture and view.exhibit.stem in notebook.anchors else ""
        return f"notebooks/{notebook.name}.html{anchor}"

    @property
    def key_figure(self) -> Item | None:
        named = str(self.judgement.check.get("key_figure")) if self.judgement else ""

        def rank(item: Item) -> tuple[bool, int]:
            exhibit = item.views[0].exhibit
            return exhibit.key != named, [*KEY_KINDS, exhibit.spec.kind].index(exhibit.spec.kind)

        return min((item for item in self.items if item.views[0].picture), key=rank, default=None)

    @property
    def paper_items(self) -> list[Item]:
        """A paper's figures and tables in its own order; where that is not given, interleaved by stage."""
        if not self.judgement:
            return []
        numbered = sorted((item for item in self.items if item.numbered), key=lambda i: int(i.views[0].exhibit.key))
        figures = [item for item in numbered if item.views[0].exhibit.is_figure]
        tables = [item for item in numbered if not item.views[0].exhibit.is_figure]
        merged = heapq.merge(figures, tables, key=lambda item: list(NOTEBOOKS).index(item.notebook))
        order = self.judgement.check.get("order") or []
        return sorted(merged, key=lambda item: [*order, item.title].index(item.title))

    def sections(self) -> list[dict[str, Any]]:
        """For each notebook, its stages' notes and the figures and tables that are not the paper's."""
        stages, taken = stages_of(self.study, self.run.robustness), {item.id for item in self.paper_items}
        found = []
        for name, title in NOTEBOOKS.items():
            own = [stage for stage in stages if stage.notebook == name]
            notes = [note for stage in own for note in self._despite_failures(stage.notes)]
            items = [item for item in self.items if item.notebook == name and item.id not in taken]
            if notes or items:
                found.append({"id": name, "title": title, "notes": notes, "entries": items})
        return found

    def equations(self) -> list[dict[str, Any]]:
        """For each variant that has equations of its own: its model, and what is derived from it."""
        file = self.run.layout.file(self.study.name, "optimality.json")
        return [
            {
                "variant": variant,
                "model": {title: lines for title, lines in blocks.items() if title in STATED_BLOCKS},
                "derived": {title: lines for title, lines in blocks.items() if title not in STATED_BLOCKS},
            }
            for variant, blocks in (json.loads(file.read_bytes()) if file.is_file() else {}).items()
        ]

    def settings(self) -> list[captions.Inference]:
        return list(captions.inferences(self.study).values())

    def recoveries(self) -> list[dict[str, Any]]:
        judgement = self.judgement
        return judgement.recoveries(self.results["recovered"]) if judgement and self.results.has("recovered") else []

    def search(self) -> str:
        return self.judgement.search(self.results["search"]) if self.judgement and self.results.has("search") else ""

    def _groups(self) -> dict[tuple[bool, str], list[Exhibit]]:
        """The variants of each figure. A figure that only repeats another as the paper ran it joins that one."""
        groups: dict[tuple[bool, str], list[Exhibit]] = {}
        correct: dict[str, str] = {}
        for exhibit in exhibits(self.study, self.run.robustness):
            key, content = exhibit.key, exhibit.spec.model_dump_json(exclude={"variants", "caption", "heading"})
            if exhibit.is_figure and not captions.shows_as_run(self.study, exhibit):
                correct.setdefault(content, key)
            elif exhibit.is_figure and not key.isdigit() and (True, key) not in groups:
                key = correct.get(content, key)
            groups.setdefault((exhibit.is_figure, key), []).append(exhibit)
        return groups

    def _items(self) -> Iterator[Item]:
        for (is_figure, key), (first, *others) in self._groups().items():
            title = first.title.removesuffix(f" ({first.suffix})")
            # A computation as the paper ran it stands next to the correct one.
            others.sort(key=lambda exhibit: not captions.shows_as_run(self.study, exhibit))
            judgement = self.judgement if key.isdigit() else None
            yield Item(
                id=first.name,
                title=title,
                topic=captions.topic(self.study, first) if key.isdigit() else "",
                description=captions.description(self.study, first, labelled=not others),
                notebook=first.stage,
                numbered=key.isdigit(),
                views=[self._view(exhibit) for exhibit in (first, *others)],
                claims=judgement.beside(title) if judgement else [],
                layout=judgement.table(key) if judgement and not is_figure else None,
            )

    def _view(self, exhibit: Exhibit) -> View:
        study, layout = self.study, self.run.layout
        paths = exhibit.files(layout, study.name, self.run.settings["formats"])
        made = all(path.is_file() for path in paths) and all(map(self.results.has, exhibit.kind.tables))
        subfolder = "figures" if exhibit.is_figure else "tables"
        files = [(path.suffix[1:].upper(), self.folder.copy(path, subfolder)) for path in paths] if made else []
        tables = [name for name in (*exhibit.kind.tables, *exhibit.kind.uses) if self.results.has(name)]
        as_run = captions.shows_as_run(study, exhibit)
        return View(
            exhibit=exhibit,
            label=study.variant_label(exhibit.variant)
            if as_run
            else "; ".join(map(study.variant_label, exhibit.variants)),
            warning=captions.AS_RUN if as_run else "",
            settings=captions.settings_behind(study, exhibit),
            files=files,
            data=[(f"{name}.csv", self.data(name)) for name in tables],
            command=self.run.command(study, paths[0]),
            picture=picture(paths[0], files[0][1]) if made and exhibit.is_figure else None,
            page=self,
        )
