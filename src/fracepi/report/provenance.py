"""What a run was made from."""

import hashlib
import platform
import subprocess
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fracepi.study.study import Study

PACKAGES = ("fracepi", "snakemake", "numpy", "scipy", "pandas", "sympy", "numba", "matplotlib", "papermill")


def commit(home: Path) -> str:
    """Of the checkout that holds the workflow. An installed package has none, whatever folder it lies in."""
    if not (home / ".git").exists():
        return "none (not a git checkout)"
    command = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
    try:
        return subprocess.run(command, cwd=home, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown (git did not answer)"


def provenance(studies: Iterable[Study], home: Path, seed: int) -> dict[str, Any]:
    files = {study.locate(source.file) for study in studies for source in study.data_sources().values()}
    return {
        "commit": commit(home),
        "seed": seed,
        "versions": {"Python": platform.python_version(), **{name: version(name) for name in PACKAGES}},
        "checksums": [(file.name, hashlib.sha256(file.read_bytes()).hexdigest()) for file in sorted(files)],
    }
