"""Output folders that were written before jobs left receipts."""

import csv
import filecmp
from collections.abc import Iterable, Iterator
from pathlib import Path

from fracepi.layout import Layout, slug

FOLDER_MARK = ".snakemake_timestamp"


def earlier_files(layout: Layout, studies: Iterable[str]) -> Iterator[Path]:
    """The files that such a folder's own tables name. Whether anyone has edited them is not known."""
    if layout.receipts.exists():
        return
    manifest = _rows(layout.manifest)
    for study in {row.get("study", "") for row in manifest} | set(studies):
        folder = layout.results / study
        own = [row for row in manifest if row.get("study") == study]
        named = [layout.root / name for row in own for key in ("files", "notebook") for name in row[key].split(";")]
        for row in _rows(folder / "strategies.csv") + _rows(folder / "runs.csv"):
            trajectory = folder / row.get("file", "")
            named += [trajectory, *map(trajectory.with_name, ("summary.json", "uncontrolled.csv", FOLDER_MARK))]
        named = [path for path in named if path.is_file() and ".." not in path.relative_to(layout.root).parts]
        yield from _report_copies(layout.report / slug(study), [*named, *folder.glob("*.*")])
        yield from (layout.caption(study, row["name"]) for row in own)
        yield from named if study in studies else ()
    if manifest:
        yield layout.captions / FOLDER_MARK
        yield from (layout.report / name for name in ("report.css", "claims.csv", "manifest.csv"))


def _report_copies(page: Path, originals: list[Path]) -> Iterator[Path]:
    yield page / "index.html"
    for copy in page.glob("*/*"):
        if any(path.name == copy.name and filecmp.cmp(path, copy, shallow=False) for path in originals):
            yield copy


def _rows(table: Path) -> list[dict[str, str]]:
    """None from a file that is not fracepi's table."""
    try:
        with table.open(newline="", encoding="utf-8") as stream:
            rows = list(csv.DictReader(stream))
    except (OSError, ValueError, csv.Error):
        return []
    return [row for row in rows if {"variant", "file"} <= row.keys() or {"files", "notebook", "name"} <= row.keys()]
