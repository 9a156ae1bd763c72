"""A table for people to read: as Markdown, LaTeX or HTML. Its CSV holds the same rows at full precision."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracepi.tabular import write_table
from fracepi.typeset import latex_text


class Math(str):
    """LaTeX that fracepi built. Every other string is text."""


@dataclass(frozen=True)
class Sheet:
    data: pd.DataFrame
    headings: list[str]
    cells: list[list[Any]]
    numeric: list[bool]


def format_number(value: float, digits: int = 5) -> str:
    """Whole digits are kept up to ten million; beyond that, and below 0.0001, a power of ten."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "-∞" if value < 0 else "∞"
    if value and not 1e-4 <= abs(value) < 1e8:
        return re.sub(r"\.?0*e\+?(-?)0*", r"e\1", f"{value:.{digits - 1}e}")
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def as_text(cell: Any, digits: int = 5) -> str:
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, str):
        return cell
    return "–" if cell is None else format_number(float(cell), digits)


def _rows(sheet: Sheet, text: Callable[[str], str], formula: Callable[[str], str]) -> Iterator[list[str]]:
    for row in [sheet.headings, *sheet.cells]:
        yield [formula(cell) if isinstance(cell, Math) else text(cell) for cell in row]


def markdown_text(text: str) -> str:
    escaped = re.sub(r"([\\`*\[\]|$~#!]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))
    return escape(escaped, quote=False)


def to_markdown(sheet: Sheet, title: str, caption: str) -> str:
    head, *body = _rows(sheet, markdown_text, lambda latex: f"${latex}$")
    rule = ["---:" if numeric else ":---" for numeric in sheet.numeric]
    lines = [f"| {' | '.join(row)} |" for row in [head, rule, *body]]
    return "\n".join([f"**{markdown_text(title)}.** {markdown_text(caption)}", "", *lines, ""])


def to_latex(sheet: Sheet, caption: str) -> str:
    """Needs the booktabs and adjustbox packages."""
    head, *body = (f"{' & '.join(row)} \\\\" for row in _rows(sheet, latex_text, lambda latex: f"${latex}$"))
    columns = "".join("r" if numeric else "l" for numeric in sheet.numeric)
    start = [r"\begin{table}", r"\centering", rf"\caption{{{latex_text(caption)}}}"]
    start += [
        r"\begin{adjustbox}{max width=\linewidth, max totalheight=0.8\textheight}",
        rf"\begin{{tabular}}{{{columns}}}",
    ]
    end = [r"\end{tabular}", r"\end{adjustbox}", r"\end{table}", ""]
    return "\n".join([*start, r"\toprule", head, r"\midrule", *body, r"\bottomrule", *end])


def to_html(sheet: Sheet, formula: Callable[[str], str], text: Callable[[str], str] = escape) -> str:
    def row(cells: list[str], tag: str) -> str:
        kinds = (' class="number"' if numeric else "" for numeric in sheet.numeric)
        return (
            "<tr>" + "".join(f"<{tag}{kind}>{cell}</{tag}>" for cell, kind in zip(cells, kinds, strict=True)) + "</tr>"
        )

    head, *body = _rows(sheet, text, formula)
    return (
        f"<table><thead>{row(head, 'th')}</thead><tbody>{''.join(row(cells, 'td') for cells in body)}</tbody></table>"
    )


def save(sheet: Sheet, paths: list[Path], title: str, caption: str) -> None:
    csv, markdown, latex = paths
    write_table(csv, sheet.data)
    markdown.write_text(to_markdown(sheet, title, caption), encoding="utf-8", newline="\n")
    latex.write_text(to_latex(sheet, caption), encoding="utf-8", newline="\n")
