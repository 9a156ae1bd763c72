"""One job of a run, with all that decides its result."""

import json
import platform
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fracepi.cache import digest
from fracepi.layout import Layout
from fracepi.pipeline.checksums import checksum
from fracepi.pipeline.code import code_digest, code_files
from fracepi.pipeline.receipts import Receipt

NUMERICAL = ("numpy", "scipy", "pandas", "sympy", "mpmath", "numba", "llvmlite", "openpyxl", "python-calamine")
DRAWING = (*NUMERICAL, "matplotlib", "pillow", "jinja2", "latex2mathml")
_version = cache(version)


class Brief(str):
    """A long param, whose repr keeps Snakemake's log readable."""

    def __repr__(self) -> str:
        return f"<{zlib.crc32(self.encode()):08x}>"


@dataclass(eq=False, kw_only=True)
class PlannedJob:
    layout: Layout
    rule: str
    study: str = ""
    stage: str
    parts: Sequence[str] = ()
    """What tells it from the study's other jobs of the same rule."""
    outputs: Sequence[str]
    """The files that Snakemake knows of. Its receipt lists the rest."""
    needs: Sequence["PlannedJob"] = ()
    code: Sequence[Path]
    """Its script, and the files that the script runs by name."""
    given: Mapping[str, Any] = field(default_factory=dict)
    """Its slice of the study, and its settings."""
    places: Mapping[str, Any] = field(default_factory=dict)
    """Paths that it is told. They are no part of its recipe, so a folder can be moved."""
    files: Sequence[Path] = ()
    """What it reads from outside the results."""
    libraries: Sequence[str] = NUMERICAL

    @property
    def name(self) -> str:
        return "/".join(filter(None, [self.study, self.rule, *self.parts]))

    @property
    def receipt(self) -> Receipt:
        return Receipt(self.layout, self.name)

    @property
    def log(self) -> Path:
        return self.layout.log(self.name)

    @cached_property
    def _checksums(self) -> dict[str, str]:
        return {str(path): checksum(path) for path in self.files}

    @cached_property
    def made_from(self) -> dict[str, Any]:
        return {
            "study_and_settings": digest([json.dumps(self.given)]),
            "files": [[Path(path).name, content] for path, content in self._checksums.items()],
            "code": code_digest(*self.code),
            "versions": {"python": platform.python_version(), **{name: _version(name) for name in self.libraries}},
            "results": {needed.name: needed.recipe for needed in self.needs},
        }

    @cached_property
    def recipe(self) -> str:
        return digest([json.dumps(self.made_from)])

    @cached_property
    def is_current(self) -> bool:
        """As the folder stood when the run was planned."""
        return all(needed.is_current for needed in self.needs) and self.receipt.is_current(self.recipe)

    @cached_property
    def order(self) -> Brief:
        """All that its script is told, as JSON."""
        tracking = {"name": self.name, "recipe": self.recipe, "made_from": self.made_from, "files": self._checksums}
        places = {"output": str(self.layout.root), "code": list(map(str, code_files(*self.code))), **self.places}
        return Brief(json.dumps({"study": self.study, **self.given, **tracking, **places}))
