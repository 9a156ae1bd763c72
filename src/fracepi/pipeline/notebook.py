"""Running a notebook in this process. A kernel of its own would take longer to start than most notebooks run."""

import ast
import os
import sys
import tempfile
from collections.abc import Collection, Mapping
from contextlib import chdir
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from nbformat.v4 import new_code_cell, new_output
from traitlets.config import Config

from fracepi.cache import cache_entry

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def settle_font_cache() -> None:
    """Parallel first runs would race to build it, and a user's matplotlibrc would change the figures."""
    with cache_entry(f"matplotlib-{version('matplotlib')}") as folder:
        os.environ["MPLCONFIGDIR"] = str(folder)
        if not any(folder.iterdir()):
            import matplotlib.font_manager  # noqa: F401


def rehearse() -> None:
    """Draw a figure and check a cell, for what the libraries set up the first time."""
    settle_font_cache()
    import fracepi.stages.page  # noqa: F401
    from fracepi.exhibits.figures import style

    style.use_style()
    figure, (ax,) = style.panels(1)
    ax.set_ylabel("$x_1$")
    with tempfile.TemporaryDirectory() as scratch:
        style.save(figure, [Path(scratch, "figure.pdf")])
    nbformat.v4.new_notebook(cells=[new_code_cell()])


def prepared(source: Path | str, parameters: Mapping[str, Any], absent: Collection[str]) -> Any:
    """With its parameters set, and without the cells that need a result file which the study does not have."""
    notebook, cells, undefined = jupytext.read(source), list[Any](), set[str]()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            assigned, used = _names(cell.source)
            if any(f"{{results}}/{file}" in cell.source for file in absent) or (used - assigned) & undefined:
                undefined |= assigned
                if cells[-1].cell_type == "markdown":
                    cells.pop()
                continue
            if "parameters" in cell.metadata.get("tags", []):
                if unknown := parameters.keys() - assigned:
                    raise ValueError(f"{source} has no parameter {', '.join(sorted(unknown))}")
                own = [line for line in cell.source.splitlines() if line.partition("=")[0].strip() not in parameters]
                cell.source = "\n".join([*(f"{name} = {value!r}" for name, value in parameters.items()), *own])
        cells.append(cell)
    notebook.cells, notebook.metadata = cells, {"kernelspec": KERNEL}
    return notebook


def run_notebook(notebook: Any, folder: Path, executed: Path) -> None:
    """With `folder` as the working folder. Cells tagged `explore` are left for the reader to run."""
    settle_font_cache()
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(folder):
        shell = InteractiveShell.instance(ipython_dir=scratch, config=Config(HistoryManager={"enabled": False}))
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        for cell in (cell for cell in code if "explore" not in cell.metadata.get("tags", [])):
            _run_cell(shell, cell)
        # So that a notebook which forgets a kind still writes every figure and table.
        _run_cell(shell, rest := new_code_cell("page.show_rest()"))
    notebook.cells += [rest] if rest.outputs else []
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    executed.parent.mkdir(parents=True, exist_ok=True)
    executed.write_text(nbformat.v4.writes(notebook), encoding="utf-8", newline="\n")


def _run_cell(shell: InteractiveShell, cell: Any) -> None:
    cell.execution_count = shell.execution_count
    with capture_output() as captured:
        shell.display_trap.hook = sys.displayhook  # or the shell prints a cell's last value as plain text
        result = shell.run_cell(cell.source, store_history=True)
    result.raise_error()
    cell.outputs = [new_output("stream", text=captured.stdout)] if captured.stdout else []
    cell.outputs += [new_output("display_data", shown.data, metadata=shown.metadata) for shown in captured.outputs]


def _names(source: str) -> tuple[set[str], set[str]]:
    """Those that a cell assigns, and those that it reads."""
    names = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)]
    assigned = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    return assigned, {node.id for node in names if isinstance(node.ctx, ast.Load)}
