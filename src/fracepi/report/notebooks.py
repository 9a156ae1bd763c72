"""An executed notebook as the cells of a page."""

import json
import re
from base64 import b64decode
from collections.abc import Callable, Iterator
from functools import cache
from html.parser import HTMLParser
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from fracepi.report.folder import Folder
from fracepi.report.pictures import picture
from fracepi.report.text import mathml

_SHOW_CALL = re.compile(r"page\.show\([\w.]+\)")
"""Such a cell has no output when the study lacks that figure or table, and is then left off the page."""
_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")


def _formula(latex: str, options: dict[str, Any]) -> str:
    try:
        return mathml(latex)
    except Exception:  # the converter has a dozen errors with no common base
        return Markup("<code>{}</code>").format(latex)


# A link or a picture would lead out of the report, and HTML in a cell stays text.
_MARKDOWN = MarkdownIt("js-default").disable(["link", "image", "autolink"]).use(dollarmath_plugin, renderer=_formula)


@cache
def _highlighted(source: str) -> Markup:
    return Markup(highlight(source, PythonLexer(), HtmlFormatter(nowrap=True)))


class _TableOnly(HTMLParser):
    """The rows and cells of a data frame's HTML, without its styles or anything else."""

    TAGS = ("table", "thead", "tbody", "tr", "th", "td")

    def __init__(self, html: str) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.in_cell = False
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in self.TAGS:
            spans = (f' {key}="{escape(value)}"' for key, value in attrs if key in ("rowspan", "colspan"))
            self.parts.append(f"<{tag}{''.join(spans)}>")
            self.in_cell = tag in ("th", "td")

    def handle_endtag(self, tag: str) -> None:
        if tag in self.TAGS:
            self.parts.append(f"</{tag}>")
            self.in_cell = False

    def handle_data(self, data: str) -> None:
        if self.in_cell:
            self.parts.append(escape(data))


class Notebook:
    def __init__(self, file: Path, folder: Folder, scrub: Callable[[str], str]) -> None:
        """`folder` is the study's, and has its figures already. `scrub` takes this machine's paths out of a text."""
        self.name, self.folder, self.scrub = file.stem, folder, scrub
        self.content = json.loads(file.read_bytes())
        self.anchors: list[str] = []
        """The stem of each picture."""
        self.blocks = [block for cell in self.content["cells"] for block in self._blocks(cell)]

    def without_outputs(self) -> str:
        """To open in Jupyter. The page has the outputs, and a second copy of each picture would double the report."""
        cells = []
        for index, cell in enumerate(self.content["cells"]):
            source, tags = self._text(cell["source"]), cell["metadata"].get("tags", [])
            bare = {"id": f"cell-{index}", "cell_type": cell["cell_type"], "metadata": {"tags": tags}, "source": source}
            cells.append(bare | {"outputs": [], "execution_count": None} if cell["cell_type"] == "code" else bare)
        metadata = {key: value for key, value in self.content["metadata"].items() if key == "kernelspec"}
        return json.dumps({"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells}, indent=1)

    def _text(self, lines: str | list[str]) -> str:
        return self.scrub(_COLOUR_CODES.sub("", "".join(lines)))

    def _blocks(self, cell: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        source, tags = self._text(cell["source"]), cell["metadata"].get("tags", [])
        if cell["cell_type"] == "markdown":
            yield "prose", Markup(_MARKDOWN.render(source))
        elif source.strip() and (cell.get("outputs") or not _SHOW_CALL.fullmatch(source.strip())):
            code = _highlighted(source)
            yield "explore" if "explore" in tags else "code", code
            yield from map(self._output, cell.get("outputs", []))

    def _output(self, output: dict[str, Any]) -> tuple[str, Any]:
        data = output.get("data", {})
        if "image/png" in data:
            return "picture", self._picture(b64decode("".join(data["image/png"])))
        for kind in ("text/markdown", "text/latex"):
            if kind in data:
                return "result", Markup(_MARKDOWN.render(self._text(data[kind])))
        if table := _TableOnly(self._text(data.get("text/html", ""))).parts:
            return "result", Markup("".join(table))
        return "text", self._text(data.get("text/plain") or output.get("text") or output.get("evalue", ""))

    def _picture(self, content: bytes) -> dict[str, Any]:
        own_name = f"notebooks/{self.name}-{len(self.anchors) + 1}.png"
        address = self.folder.address_of(content) or self.folder.write(own_name, content)
        stem = PurePosixPath(address).stem
        self.anchors.append(f"{stem}-{len(self.anchors)}" if stem in self.anchors else stem)
        return {**picture(BytesIO(content), f"../{address}"), "id": self.anchors[-1]}
