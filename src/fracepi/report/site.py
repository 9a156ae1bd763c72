"""The report's pages: the front page, a page for each study and notebook, and the provenance."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fracepi.claims.schema import VERDICTS
from fracepi.forks import for_each
from fracepi.layout import Layout, slug
from fracepi.report.folder import Folder
from fracepi.report.provenance import Failure, Run, input_checksums, own_files, provenance
from fracepi.report.rendering import TEMPLATES, render
from fracepi.report.study_page import StudyPage
from fracepi.stages.registry import NOTEBOOKS, STAGES
from fracepi.study.study import Study


def write_site(
    studies: Sequence[Study],
    layout: Layout,
    settings: Mapping[str, Any],
    home: Path,
    folder: Path | None = None,
    failures: Iterable[Sequence[str]] = (),
    defaults: Mapping[str, Any] | None = None,
    processes: int = 1,
) -> None:
    """Write the report of a run. It holds no time and no path of this machine, so equal runs give equal reports.

    Args:
        studies: As they were run.
        layout: Where the results are. What is missing there is marked as not made.
        settings: The workflow's config.
        home: The folder of the workflow, whose commit is reported.
        folder: Gets the pages and all that they link to; by default `results/report`. Nothing in it is deleted.
        failures: The study, stage and message of each job that failed.
        defaults: The config of a plain run. The commands on the pages name the settings that differ from it.
        processes: How many share the studies' pages.
    """
    site = Folder(folder or layout.report)
    run = Run(layout, settings, home, studies, [], defaults or settings)
    titles = {name: stage.title for name, stage in STAGES.items()}
    run = replace(run, failures=[Failure(name, titles.get(at, at), run.scrub(why)) for name, at, why in failures])
    pages = [StudyPage(study, run, Folder(site.path / slug(study.name))) for study in studies]
    shared = {"run": run, "made": provenance(studies, home, settings["seed"])}
    # Pages have the style inside, so that one sent alone keeps it. The file is for pages that a user adds.
    for name in ("report.css", "report.js"):
        site.copy(TEMPLATES / name)
    for_each(lambda page: _write_study(page, shared), pages, processes)
    inputs = [(page, _inputs(page)) for page in pages]
    site.write("provenance.html", render("provenance.html", **shared, inputs=inputs, root=""))
    files = {"claims": site.copy(layout.claims), "manifest": site.copy(layout.manifest)}
    site.write("index.html", render("index.html", **shared, **_totals(pages), pages=pages, files=files, root=""))


def _write_study(page: StudyPage, shared: Mapping[str, Any]) -> None:
    page.folder.write("index.html", render("study.html", **shared, page=page, root="../"))
    for name, notebook in page.notebooks.items():
        page.folder.write(f"notebooks/{name}.ipynb", notebook.without_outputs())
        text = render("notebook.html", **shared, page=page, notebook=notebook, title=NOTEBOOKS[name], root="../../")
        page.folder.write(f"notebooks/{name}.html", text)


def _inputs(page: StudyPage) -> list[tuple[str, str, str]]:
    """Each input's name, checksum and address. Data are not copied, since they may be large or confidential."""
    copies = {file.name: page.folder.copy(file, "inputs") for file in own_files(page.study)}
    folder = slug(page.study.name)
    return [
        (name, checksum, f"{folder}/{copies[name]}" if name in copies else "")
        for name, checksum in input_checksums(page.study)
    ]


def _totals(pages: Sequence[StudyPage]) -> dict[str, Any]:
    judged = [page.judgement for page in pages if page.judgement]
    return {
        "papers": len(judged),
        "counts": {verdict: sum(found.counts[verdict] for found in judged) for verdict in VERDICTS},
        "model_counts": {verdict: sum(found.model_counts[verdict] for found in judged) for verdict in VERDICTS},
        "advice": [advice["status"] for found in judged if (advice := found.written("recommendation"))],
    }
