"""What a notebook uses to draw, save and show the figures and tables of its stage."""

import json
from pathlib import Path

from IPython.display import Image, Markdown, display

from fracepi.exhibits.captions import caption
from fracepi.exhibits.catalogue import listed_exhibits
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables import sheet
from fracepi.exhibits.tables.present import build_sheet
from fracepi.layout import Layout
from fracepi.pipeline.slices import restore
from fracepi.tabular import write_rows


class Page:
    def __init__(self, settings: str, output: str, formats: list[str]) -> None:
        self.study = restore(Path(settings).read_text(encoding="utf-8"))
        self.results, self.formats = Results(self.study, Layout(Path(output))), formats
        self.exhibits = listed_exhibits(self.study)
        display(Markdown(f"**{sheet.markdown_text(self.study.title)}**"))

    def show(self, *kinds: str) -> None:
        """The study's figures and tables of these kinds, if it has any."""
        for exhibit in (exhibit for kind in kinds for exhibit in self.exhibits if exhibit.spec.kind == kind):
            paths = exhibit.files(self.results.layout, self.study.name, self.formats)
            text = caption(self.study, exhibit)
            if exhibit.is_figure:
                from fracepi.exhibits.figures.draw import PLOTTED_COLUMNS, draw, plotted
                from fracepi.exhibits.figures.style import save

                figure = draw(self.results, exhibit)
                save(figure, paths[:-1])
                write_rows(paths[-1], PLOTTED_COLUMNS, plotted(figure))
                display(Image(filename=str(paths[0]), retina=True))
                display(Markdown(f"**{sheet.markdown_text(exhibit.title)}.** {sheet.markdown_text(text)}"))
            else:
                sheet.save(build_sheet(self.results, exhibit), paths, exhibit.title, text)
                display(Markdown(paths[1].read_text(encoding="utf-8")))

    def show_equations(self) -> None:
        """The model and the optimality system that was derived from it."""
        path = self.results.layout.file(self.study.name, "optimality.json")
        for title, equations in json.loads(path.read_text(encoding="utf-8"))["base"].items():
            lines = (f"$${left} = {' '.join(terms)}$$" for left, terms in equations)
            display(Markdown("\n\n".join([f"**{title}**", *lines])))
