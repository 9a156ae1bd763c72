"""`fracepi compare`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from fracepi.errors import FracepiError

LINES_PER_TABLE = 10
MOVED, TROUBLE = 1, 2


def command(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The output folder of one run.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The output folder of another.")],
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a page that has the changed figures side by side.")
    ] = None,
    tolerance: Annotated[
        float, typer.Option(min=0, metavar="X", help="Relative, for numbers that have no error estimate.")
    ] = 1e-4,
    everything: Annotated[
        bool, typer.Option("--all", help=f"List every change, not {LINES_PER_TABLE} for each table.")
    ] = False,
) -> None:
    """List the numbers that moved beyond their tolerance between two runs, and the verdicts that changed.

    The exit status is 0 if none did, 1 if any did, and 2 if the runs cannot be compared.
    """
    from fracepi.report.comparison import compare
    from fracepi.report.comparison_page import as_html, as_lines

    try:
        studies = compare(old, new, tolerance)
        print(*as_lines(studies, None if everything else LINES_PER_TABLE), sep="\n")
        if html:
            html.parent.mkdir(parents=True, exist_ok=True)
            html.write_text(as_html(studies, old, new), encoding="utf-8")
    except (FracepiError, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        raise typer.Exit(TROUBLE) from None
    raise typer.Exit(MOVED if any(study.count for study in studies) else 0)
