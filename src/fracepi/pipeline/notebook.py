"""Running a jupytext notebook with papermill, on this interpreter and without TCP ports."""

import os
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from fracepi.cache import cache_entry


def _settle_font_cache() -> None:
    """Parallel first runs would race to build it, and a user's matplotlibrc would change the figures."""
    with cache_entry(f"matplotlib-{version('matplotlib')}") as folder:
        os.environ["MPLCONFIGDIR"] = str(folder)
        if not any(folder.iterdir()):
            import matplotlib.font_manager  # noqa: F401


def run_notebook(source: Path | str, executed: Path | str, parameters: dict[str, Any]) -> None:
    notebook = jupytext.read(source)
    declared: dict[str, Any] = {}
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", []):
            declared = dict.fromkeys(line.partition("=")[0].strip() for line in cell.source.splitlines())
    # papermill would only warn, and run with the defaults.
    if unknown := parameters.keys() - declared.keys():
        raise ValueError(f"{source} has no parameter {', '.join(sorted(unknown))}")
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    _settle_font_cache()
    # A socket's path may have only about 100 characters, which a scheduler's own temporary folder can exceed.
    with tempfile.TemporaryDirectory(dir="/tmp" if len(tempfile.gettempdir()) > 60 else None) as scratch:
        os.environ |= {"IPYTHONDIR": scratch, "JUPYTER_RUNTIME_DIR": scratch, "MPLBACKEND": "agg"}

        class OwnKernel(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                sockets = {} if os.name == "nt" else {"transport": "ipc", "ip": f"{scratch}/kernel"}
                super().__init__(**options, **sockets)

            @property
            def kernel_spec(self) -> KernelSpec:
                command = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
                return KernelSpec(argv=[*command, "--HistoryManager.enabled=False"], language="python")

        nbformat.write(notebook, f"{scratch}/input.ipynb")
        papermill.execute_notebook(
            f"{scratch}/input.ipynb",
            str(executed),
            parameters,
            progress_bar=False,
            request_save_on_cell_execute=False,
            kernel_manager_class=OwnKernel,
            start_timeout=600,
            shutdown_kernel="immediate",
        )
