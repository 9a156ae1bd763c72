"""What a notebook uses to show the published figures and tables of its stages."""

import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from IPython.display import Image, Markdown, display

from fracepi.errors import FracepiError
from fracepi.exhibits.captions import caption
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures.draw import PLOTTED_COLUMNS, draw, plotted
from fracepi.exhibits.figures.style import save
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables import sheet
from fracepi.exhibits.tables.present import build_sheet
from fracepi.layout import Layout
from fracepi.stages.catalogue import listed_exhibits
from fracepi.study.slices import restore
from fracepi.tabular import write_rows

_destination: ContextVar[tuple[Layout, Path, Sequence[str]] | None] = ContextVar("destination", default=None)


@contextmanager
def publishing(layout: Layout, settings: Path, formats: Sequence[str]) -> Iterator[None]:
    """Only the pipeline saves what a page shows, so trying a change never alters a published file."""
    token = _destination.set((layout, settings, formats))
    try:
        yield
    finally:
        _destination.reset(token)


class Page:
    """One notebook's figures and tables. `study` is the study as the run saw it, with any overrides."""

    def __init__(self, results: str, notebook: str, study_file: str = "study.yaml") -> None:
        folder, self._destination = Path(results).resolve(), _destination.get()
        settings = self._destination[1] if self._destination else folder / "notebooks" / f"{notebook}.settings.json"
        if not settings.is_file():
            raise FracepiError(f"{folder} has no results for this notebook; run `make` or `fracepi run` first")
        saved = json.loads(settings.read_bytes())
        self.study = restore(saved["name"], Path(study_file).absolute(), saved["spec"])
        self.results = Results(self.study, Layout(folder.parents[1]))
        self.exhibits = listed_exhibits(self.study)
        self._shown: set[str] = set()

    def show(self, function: Callable[..., Any]) -> None:
        """The study's figures or tables that this function of a stage's `show.py` makes, if it has any."""
        for exhibit in self.exhibits:
            if exhibit.shown_by is function:
                self._show(exhibit)

    def show_rest(self) -> None:
        for exhibit in self.exhibits:
            if exhibit.name not in self._shown:
                self._show(exhibit)

    def _show(self, exhibit: Exhibit) -> None:
        self._shown.add(exhibit.name)
        text = caption(self.study, exhibit)
        with tempfile.TemporaryDirectory() as scratch:
            layout, _, formats = self._destination or (Layout(Path(scratch)), None, ["png"])
            paths = exhibit.files(layout, self.study.name, formats)
            if exhibit.is_figure:
                figure = draw(self.results, exhibit)
                save(figure, paths[:-1])
                write_rows(paths[-1], PLOTTED_COLUMNS, plotted(figure))
                display(Image(filename=str(paths[0]), width=round(96 * figure.get_figwidth())))
                display(Markdown(f"**{sheet.markdown_text(exhibit.title)}.** {sheet.markdown_text(text)}"))
            else:
                sheet.save(build_sheet(self.results, exhibit), paths, exhibit.title, text)
                display(Markdown(paths[1].read_text(encoding="utf-8")))
