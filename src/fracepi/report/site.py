"""The report's pages. Everything that they link to is copied beside them, so the folder can be mailed."""

import json
import shutil
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from latex2mathml.converter import convert
from markupsafe import Markup

from fracepi.claims.schema import VERDICTS
from fracepi.claims.summary import failures, read_check
from fracepi.exhibits.captions import caption, inferences
from fracepi.exhibits.catalogue import Exhibit, exhibits
from fracepi.exhibits.kinds import STAGES
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.present import build_sheet
from fracepi.exhibits.tables.sheet import as_text, to_html
from fracepi.layout import Layout, slug
from fracepi.report import notes
from fracepi.report.provenance import provenance
from fracepi.study.study import Study
from fracepi.study.tables import table_names

TEMPLATES = Path(__file__).with_name("templates")
FOLDED_ABOVE = 30
"""A table with more rows starts folded."""


@cache
def mathml(latex: str) -> Markup:
    return Markup(convert(latex).replace('display="inline"', 'displaystyle="true"'))


def write_site(studies: Sequence[Study], layout: Layout, settings: Mapping[str, Any], home: Path) -> None:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {"math": mathml, "number": as_text, "slug": slug}
    check = read_check(layout)
    shared = {"verdicts": VERDICTS, "check": check, "run": provenance(studies, home, settings["seed"])}
    shutil.rmtree(layout.report, ignore_errors=True)
    layout.report.mkdir(parents=True)
    for file in (TEMPLATES / "report.css", layout.claims, layout.manifest):
        shutil.copyfile(file, layout.report / file.name)
    pages = {study.name: _StudyPage(study, layout, settings, study.name in check).content() for study in studies}
    for name, content in pages.items():
        text = environment.get_template("study.html").render(**shared, **content, root="../")
        (layout.report / slug(name) / "index.html").write_text(text, encoding="utf-8")
    index = environment.get_template("index.html").render(**shared, pages=pages, failed=failures(check), root="")
    (layout.report / "index.html").write_text(index, encoding="utf-8")


class _StudyPage:
    def __init__(self, study: Study, layout: Layout, settings: Mapping[str, Any], judged: bool) -> None:
        self.study, self.layout, self.judged = study, layout, judged
        self.results, self.formats = Results(study, layout), settings["formats"]
        self.robustness = settings["robustness"]["enabled"]

    def bundle(self, file: Path, folder: str = "data") -> str:
        """Copy a file beside the page, and give its address from there."""
        address = f"{folder}/{file.name}"
        target = self.layout.report / slug(self.study.name) / address
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, target)
        return address

    def content(self) -> dict[str, Any]:
        study, results = self.study, self.results
        tables, shown = table_names(study, self.robustness), exhibits(study, self.robustness)
        remarks = {
            "reproduction": list(notes.polynomial_notes(results, tables)),
            "simulate": list(notes.run_notes(results, tables)),
            "control": list(notes.control_notes(results, tables)),
            "robustness": list(notes.robustness_notes(results, tables)),
        }
        stages = [
            {"id": stage, "title": title, "notes": remarks.get(stage, []), "exhibits": items}
            for stage, title in STAGES.items()
            if (
                items := [self.item(exhibit) for exhibit in sorted(shown, key=_reading_order) if exhibit.stage == stage]
            )
        ]
        content: dict[str, Any] = {
            "study": study,
            "stages": stages,
            "equations": json.loads(self.layout.file(study.name, "optimality.json").read_bytes()),
            "latex": self.bundle(self.layout.file(study.name, "optimality.tex")),
            "settings": list(inferences(study).values()),
            "robustness": remarks["robustness"],
            "claims": [],
            "recovered": [],
            "search": "",
        }
        if self.judged:
            for name in ("claims", "recovered", "search"):
                self.bundle(self.layout.table(study.name, name))
            content["claims"] = results["claims"].to_dict("records")
            content["recovered"] = [
                rows.to_dict("records") for _, rows in results["recovered"].groupby("settings", sort=False)
            ]
            content["search"] = notes.search_note(results)
        return content

    def item(self, exhibit: Exhibit) -> dict[str, Any]:
        name = self.study.name
        folder = "figures" if exhibit.is_figure else "tables"
        files = [self.bundle(path, folder) for path in exhibit.files(self.layout, name, self.formats)]
        links = [(file.rpartition(".")[2].upper(), file) for file in files]
        item: dict[str, Any] = {
            "title": exhibit.title,
            "caption": caption(self.study, exhibit),
            "image": "",
            "table": "",
            "rows": 0,
        }
        item["id"] = exhibit.name
        if exhibit.is_figure:
            item["image"] = files[0]
            links += [(f"{table}.csv", self.bundle(self.layout.table(name, table))) for table in exhibit.kind.tables]
        else:
            sheet = build_sheet(self.results, exhibit)
            item |= {"table": Markup(to_html(sheet, mathml)), "rows": len(sheet.cells)}
        links.append(("notebook", self.bundle(self.layout.notebook(name, exhibit.stage), "notebooks")))
        return {**item, "links": links, "folded": item["rows"] > FOLDED_ABOVE}


def _reading_order(exhibit: Exhibit) -> tuple[bool, bool, int]:
    """A paper's figures by number, then its tables, then what is added here."""
    return not exhibit.key.isdigit(), not exhibit.is_figure, int(exhibit.key) if exhibit.key.isdigit() else 0
