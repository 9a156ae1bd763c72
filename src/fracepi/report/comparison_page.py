"""A comparison of two runs for people to read: as lines of text, or as one HTML file with its pictures inside."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image

from fracepi.errors import FracepiError
from fracepi.report.comparison import StudyChanges, results_folder
from fracepi.report.rendering import render
from fracepi.report.text import counted

PICTURE_SIZE = (1100, 1400)
"""Pixels, at most: half of a wide screen at double density."""


def conclusion(studies: Sequence[StudyChanges]) -> str:
    verdicts = sum(len(study.changes.get("Verdicts", [])) for study in studies)
    others = sum(study.count for study in studies) - verdicts
    if not verdicts + others:
        return "No number moved beyond its tolerance, and no verdict changed."
    return f"{counted(verdicts, 'verdict')} changed, and {counted(others, 'result')} moved or went missing."


def headed(study: StudyChanges) -> list[tuple[str, Any]]:
    """What matters most comes first: verdicts, claims, what is missing, the inputs; then the other tables."""
    first = ["Verdicts", "Claims", "Missing", "parameters", "initial values", "r0", "strategies", "icer"]
    return sorted(study.changes.items(), key=lambda entry: [*first, entry[0]].index(entry[0]))


def as_lines(studies: Sequence[StudyChanges], limit: int | None) -> Iterator[str]:
    """`limit` is the most lines for one result table. Verdicts and claims are always listed in full."""
    for study in studies:
        yield f"{study.name}: {counted(study.count, 'change') if study.count else 'nothing moved'}"
        for heading, changes in headed(study):
            shown = changes if heading in ("Verdicts", "Claims") else changes[:limit]
            yield f"  {heading}"
            for change in shown:
                old, new, size = change.cells()
                yield f"    {change.what}: {old} -> {new}" + (f" ({size})" if size else "")
            if len(shown) < len(changes):
                yield f"    and {len(changes) - len(shown)} more; --all lists them"
        if study.added:
            yield f"  Only in the new run: {'; '.join(study.added)}"
    yield conclusion(studies)


def as_html(studies: Sequence[StudyChanges], old: Path, new: Path) -> str:
    figures = [results_folder(run).resolve().parent / "figures" for run in (old, new)]
    return render(
        "comparison.html",
        names=(str(old), str(new)),
        conclusion=conclusion(studies),
        studies=[(s, headed(s), list(_changed_figures(*(folder / s.name for folder in figures)))) for s in studies],
    )


def _changed_figures(old: Path, new: Path) -> Iterator[tuple[str, list[str]]]:
    """Each figure whose pixels differ, with its two pictures. One that a run lacks is empty."""
    for name in sorted({file.name for folder in (old, new) for file in folder.glob("*.png")}):
        files = old / name, new / name
        if len({file.read_bytes() if file.is_file() else None for file in files}) == 1:
            continue
        before, after = map(_pixels, files)
        if before != after:
            yield Path(name).stem, [_embedded(picture) if picture else "" for picture in (before, after)]


def _pixels(file: Path) -> Image.Image | None:
    if not file.is_file():
        return None
    try:
        with Image.open(file) as image:
            picture = image.convert("RGB")
    except OSError as failure:
        raise FracepiError(f"{file} is not a picture: {failure}") from None
    picture.info.clear()
    return picture


def _embedded(picture: Image.Image) -> str:
    picture.thumbnail(PICTURE_SIZE)
    stream = BytesIO()
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(stream, "png")
    return f"data:image/png;base64,{b64encode(stream.getvalue()).decode()}"
