"""Receipts: what made each job's files, and their checksums.

A result is current if its receipt matches what would make it now and its files are as they were written.
A file belongs to fracepi only while it matches a receipt. Any other is never deleted or replaced.
"""

import filecmp
import json
import os
import re
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from fracepi.layout import Layout
from fracepi.pipeline.checksums import checksum

FAILED = "failed"
"""In place of a recipe: the files are fracepi's own, and are not current."""


@dataclass(frozen=True)
class Receipt:
    layout: Layout
    job: str

    @property
    def path(self) -> Path:
        return self.layout.receipts / f"{self.job}.json"

    def _read(self) -> tuple[str, dict[Path, str]]:
        """A damaged receipt counts as none."""
        try:
            content = json.loads(self.path.read_bytes())
            inside = (name for name in content["files"] if re.match(r"(results|figures)/(?!(.*/)?\.\./)", name))
            return content["recipe"], {self.layout.root / name: content["files"][name] for name in inside}
        except (OSError, ValueError, KeyError, TypeError):
            return "", {}

    def is_current(self, recipe: str) -> bool:
        recorded, files = self._read()
        return recorded == recipe and all(checksum(path) == written for path, written in files.items())

    def withdraw(self) -> list[Path]:
        """Delete the job's files and this receipt. Returns the files that someone has changed, which stay."""
        changed = []
        for path, written in self._read()[1].items():
            if checksum(path) == written:
                _remove(path, self.layout.root)
            elif os.path.lexists(path):
                changed.append(path)
        _remove(self.path, self.layout.results)
        return changed

    def publish(self, draft: Path, recipe: str, made_from: Mapping[str, Any]) -> None:
        """Move a job's files from `draft` into place. The receipt goes first, so that a kill orphans no file."""
        names = sorted(path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file())
        files = {name: checksum(draft / name) for name in names}
        self.withdraw()
        set_aside(self.layout, [self.layout.root / n for n in names if checksum(self.layout.root / n) != files[n]])
        content = {"recipe": recipe, "made_from": made_from, "files": files}
        (draft / "receipt").write_text(json.dumps(content, indent=1), encoding="utf-8")
        for source, target in [("receipt", self.path), *((name, self.layout.root / name) for name in names)]:
            _move(draft / source, target)


def receipts_under(layout: Layout, study: str) -> list[Receipt]:
    paths = sorted((layout.receipts / study).rglob("*.json"))
    return [Receipt(layout, path.relative_to(layout.receipts).as_posix().removesuffix(".json")) for path in paths]


def set_aside(layout: Layout, paths: Iterable[Path]) -> dict[Path, Path]:
    """Move files that stand where a result belongs into the `kept` folder. Returns where each went."""
    moved = {}
    for path in filter(os.path.lexists, paths):
        first = layout.kept / path.relative_to(layout.root)
        places = (first.with_stem(f"{first.stem}-{number}") if number else first for number in count())
        moved[path] = next(place for place in places if not os.path.lexists(place))
        _move(path, moved[path])
        _remove_empty_folders(path.parent, layout.root)
    return moved


def drop_identical(layout: Layout, moved: Mapping[Path, Path]) -> None:
    """A file that was set aside and then written again byte for byte needs no second copy."""
    for path, copy in moved.items():
        if path.is_file() and copy.is_file() and filecmp.cmp(path, copy, shallow=False):
            _remove(copy, layout.root)


def _move(source: Path, target: Path) -> None:
    # Another job may remove the folder, while it is empty, between these two steps.
    for last_try in (False, False, True):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
            return
        except FileNotFoundError:
            if last_try:
                raise


def _remove(path: Path, root: Path) -> None:
    path.unlink(missing_ok=True)
    _remove_empty_folders(path.parent, root)


def _remove_empty_folders(folder: Path, root: Path) -> None:
    with suppress(OSError):
        while folder != root:
            folder.rmdir()
            folder = folder.parent
