"""The library code behind a job, since Snakemake does not follow imports."""

import re
from functools import cache
from pathlib import Path

import fracepi
from fracepi.cache import digest

PACKAGE = Path(fracepi.__file__).parent
KERNELS = PACKAGE / "kernels"
_FILES = {file.relative_to(PACKAGE).as_posix().removesuffix(".py"): file for file in PACKAGE.rglob("*.py")}
_PROSE = re.compile(r'"""[^"]*(?:"(?!"")[^"]*)*"""|#[^\n]*')
# Any dotted name counts, since a module may also be run by its name in another process.
_MENTION = re.compile(r"fracepi(?<!\wfracepi)((?:\.\w+)+|(?= import))(?: import (\([^)]*\)|.*))?")


@cache
def _content(file: Path) -> bytes:
    return file.read_bytes()


def _module(*names: str) -> Path | None:
    """The file that a dotted name leads into. A public name leads to its home."""
    if names and names[0] in fracepi.HOMES:
        names = tuple(fracepi.HOMES[names[0]].split("."))
    stems = ("/".join(names[:length]) for length in range(len(names), 0, -1))
    return next((_FILES[name] for stem in stems for name in (stem, f"{stem}/__init__") if name in _FILES), None)


@cache
def _imported(file: Path) -> frozenset[Path]:
    if file.suffix != ".py":
        return frozenset()
    found = set()
    for module, members in _MENTION.findall(_PROSE.sub("", _content(file).decode())):
        names = module.split(".")[1:]
        found |= {_module(*names, member) for member in re.findall(r"(?<!as )\b(?!as\b)\w+", members)}
        found |= set() if members else {_module(*names)}
    if file == KERNELS / "loader.py":
        found |= set(KERNELS.glob("*.py"))  # they are loaded by name
    return frozenset(path for path in found if path)


def modules_behind(*files: Path) -> set[Path]:
    found: set[Path] = set()
    pending = list(files)
    while pending:
        new = _imported(pending.pop()) - found
        found |= new
        pending += new
    return found


@cache
def code_files(*entries: Path) -> list[Path]:
    """The entries, then all that they import."""
    return [*entries, *sorted(modules_behind(*entries), key=str)]


@cache
def code_digest(*entries: Path) -> str:
    return digest(map(_content, code_files(*entries)))
