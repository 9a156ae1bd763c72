"""A digest of the library code behind a script, since Snakemake does not follow imports."""

import re
from functools import cache
from pathlib import Path

from fracepi.cache import digest

PACKAGE = Path(__file__).parent.parent
# Any dotted name counts, since a module may also be run by its name in another process.
_MENTION = re.compile(r"\bfracepi((?:\.\w+)+|(?= import))(?: import (\([^)]*\)|.*))?")


@cache
def _imported(file: Path) -> frozenset[Path]:
    candidates = set()
    for module, members in _MENTION.findall(file.read_text(encoding="utf-8")):
        stem = PACKAGE.joinpath(*module.split("."))
        candidates |= {
            stem.with_suffix(".py"),
            *(stem / f"{name}.py" for name in re.findall(r"\w+", members)),
        }
    return frozenset(path for path in candidates if path.is_file())


def modules_behind(*files: Path) -> set[Path]:
    found: set[Path] = set()
    pending = list(files)
    while pending:
        new = _imported(pending.pop()) - found
        found |= new
        pending += new
    return found


@cache
def code_digest(*files: Path) -> str:
    return digest(path.read_bytes() for path in [*files, *sorted(modules_behind(*files))])
