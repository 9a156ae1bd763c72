"""The checksums of files. As in git, a file is read again only if the system's record of it has changed."""

import hashlib
import json
import os
import time
from contextlib import suppress
from pathlib import Path

MEMORY = Path(".snakemake", "fracepi-checksums.json")
SETTLED = 2
"""Seconds. A file that is written twice within a tick of the file system's clock would keep its record."""
_known: dict[str, str] = {}
_used: dict[str, str] = {}


def checksum(path: Path | str) -> str:
    """Empty for what cannot be read."""
    try:
        status = os.stat(path)  # noqa: PTH116
        # No program can set the time of the last change, except on Windows.
        record = f"{path} {status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
        settled = os.name != "nt" and time.time() - status.st_ctime > SETTLED
        if not (found := _used.get(record) or _known.get(record)):
            with Path(path).open("rb") as stream:
                found = hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""
    if settled:
        _used[record] = found
    return found


def recall(file: Path) -> None:
    with suppress(OSError, ValueError, TypeError):
        _known.update(json.loads(file.read_bytes()))


def remember(file: Path) -> None:
    with suppress(OSError):
        file.write_text(json.dumps(_used), encoding="utf-8")
