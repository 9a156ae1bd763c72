"""What a run was made from."""

import hashlib
import json
import platform
import shlex
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from fracepi.claims.record import RECORD
from fracepi.layout import Layout
from fracepi.study.study import Study

PACKAGES = ("fracepi", "snakemake", "numpy", "scipy", "pandas", "sympy", "numba", "matplotlib", "ipython")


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
        "checksums": _checksums(sorted(files)),
    }


def _checksums(files: Iterable[Path]) -> list[tuple[str, str]]:
    return [(file.name, hashlib.sha256(file.read_bytes()).hexdigest()) for file in files if file.is_file()]


def own_files(study: Study) -> list[Path]:
    """The study file, and its claims and record if it has them."""
    return [file for file in (study.path, study.claims_file(), study.companion(RECORD)) if file and file.is_file()]


def input_checksums(study: Study) -> list[tuple[str, str]]:
    data = sorted({study.locate(source.file) for source in study.data_sources().values()})
    return _checksums([*own_files(study), *data])


class Failure(NamedTuple):
    study: str
    stage: str
    message: str


@dataclass(frozen=True)
class Run:
    layout: Layout
    settings: Mapping[str, Any]
    """The workflow's config."""
    home: Path
    """The folder of the workflow."""
    studies: Sequence[Study]
    failures: Sequence[Failure]
    defaults: Mapping[str, Any]
    """The config that a command gets unless it says otherwise."""

    @property
    def robustness(self) -> bool:
        return self.settings["robustness"]["enabled"]

    def scrub(self, text: str) -> str:
        """Without this machine's folders, which mean nothing to a reader and differ between runs."""
        data = [Path(table["file"]) for table in self.settings.get("data", {}).values()]
        parents = [file.parent for file in data] + [study.path.parent.parent for study in self.studies]
        folders = {str(folder.absolute()) for folder in (self.layout.root, self.home, *parents) if folder.name}
        for folder in sorted(folders, key=len, reverse=True):
            text = text.replace(f"{folder}/", "").replace(f'"{folder}"', '"."')
        return text

    def shown_settings(self) -> dict[str, str]:
        """The config, but for where this machine keeps things."""
        kept = {key: value for key, value in self.settings.items() if key not in ("format", "studies", "output")}
        return {key: self.scrub(_as_argument(value)) for key, value in kept.items()}

    def command(self, study: Study, file: Path | None = None) -> str:
        """It makes one file, or all of the study's, with this run's settings."""
        bundled = study.path.resolve() == (self.home / "studies" / study.name / "study.yaml").resolve()
        words = ["fracepi", "run", study.name if bundled else f"{study.path.parent.name}/{study.path.name}"]
        if file:
            words.append(file.relative_to(self.layout.root).as_posix())
        own = dict(self.settings)
        own["overrides"] = {name: values for name, values in own.get("overrides", {}).items() if name == study.name}
        keys = [key for key in self.shown_settings() if key != "formats" and own[key] != self.defaults.get(key)]
        changed = [f"{key}={self.scrub(_as_argument(own[key]))}" for key in keys]
        return shlex.join([*words, "--config", *changed] if changed else words)


def _as_argument(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
