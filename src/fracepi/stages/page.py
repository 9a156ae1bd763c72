"""What a notebook uses to show the published figures and tables of its stages."""

import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

from IPython.display import Image, Markdown, display

from fracepi.errors import FracepiError
from fracepi.exhibits.captions import caption
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures.draw import PLOTTED_COLUMNS, draw, plotted
from fracepi.exhibits.figures.png import width_of
from fracepi.exhibits.figures.style import DPI, save
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables import sheet
from fracepi.exhibits.tables.present import build_sheet
from fracepi.forks import for_each
from fracepi.layout import Layout
from fracepi.stages.catalogue import listed_exhibits
from fracepi.study.slices import restore
from fracepi.tabular import write_rows


class _Destination(NamedTuple):
    layout: Layout
    settings: Path
    formats: Sequence[str]
    processes: int


_destination: ContextVar[_Destination | None] = ContextVar("destination", default=None)


@contextmanager
def publishing(layout: Layout, settings: Path, formats: Sequence[str], processes: int = 1) -> Iterator[None]:
    """Only the pipeline saves what a page shows, so trying a change never alters a published file."""
    token = _destination.set(_Destination(layout, settings, formats, processes))
    try:
        yield
    finally:
        _destination.reset(token)


class Page:
    """One notebook's figures and tables. `study` is the study as the run saw it, with any overrides."""

    def __init__(self, results: str, notebook: str, study_file: str = "study.yaml") -> None:
        folder, self._destination = Path(results).resolve(), _destination.get()
        settings = folder / "notebooks" / f"{notebook}.settings.json"
        settings = self._destination.settings if self._destination else settings
        if not settings.is_file():
            raise FracepiError(f"{folder} has no results for this notebook; run `make` or `fracepi run` first")
        saved = json.loads(settings.read_bytes())
        self.study = restore(saved["name"], Path(study_file).absolute(), saved["spec"])
        self.results = Results(self.study, Layout(folder.parents[1]))
        self.exhibits = listed_exhibits(self.study)
        self._shown: set[str] = set()

    def show(self, function: Callable[..., Any]) -> None:
        """The study's figures or tables that this function of a stage's `show.py` makes, if it has any."""
        self._show([exhibit for exhibit in self.exhibits if exhibit.shown_by is function])

    def show_rest(self) -> None:
        self._show([exhibit for exhibit in self.exhibits if exhibit.name not in self._shown])

    def _show(self, exhibits: list[Exhibit]) -> None:
        self._shown |= {exhibit.name for exhibit in exhibits}
        with tempfile.TemporaryDirectory() as scratch:
            layout, _, formats, processes = self._destination or (Layout(Path(scratch)), None, ["png"], 1)
            files = [(exhibit, exhibit.files(layout, self.study.name, formats)) for exhibit in exhibits]
            for_each(lambda entry: self._save(*entry), files, processes)
            for exhibit, paths in files:
                if exhibit.is_figure:
                    display(Image(filename=str(paths[0]), width=round(96 * width_of(paths[0]) / DPI)))
                    title, text = sheet.markdown_text(exhibit.title), sheet.markdown_text(caption(self.study, exhibit))
                    display(Markdown(f"**{title}.** {text}"))
                else:
                    display(Markdown(paths[1].read_text(encoding="utf-8")))

    def _save(self, exhibit: Exhibit, paths: list[Path]) -> None:
        if exhibit.is_figure:
            figure = draw(self.results, exhibit)
            save(figure, paths[:-1])
            write_rows(paths[-1], PLOTTED_COLUMNS, plotted(figure))
        else:
            sheet.save(build_sheet(self.results, exhibit), paths, exhibit.title, caption(self.study, exhibit))
