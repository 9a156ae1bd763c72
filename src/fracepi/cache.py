"""The compile cache: folders that are built under a lock and checked against checksums before use."""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from platformdirs import user_cache_path

_SEAL = "checksum"


def cache_root() -> Path:
    """FRACEPI_CACHE, else the user's cache folder; where neither is writable, a private temporary one."""
    root = Path(os.environ.get("FRACEPI_CACHE") or user_cache_path("fracepi")).absolute()
    if is_writable(root):
        return root
    # Child processes inherit the choice, so a run still compiles only once.
    os.environ["FRACEPI_CACHE"] = tempfile.mkdtemp(prefix="fracepi-")
    atexit.register(shutil.rmtree, os.environ["FRACEPI_CACHE"], ignore_errors=True)
    return Path(os.environ["FRACEPI_CACHE"])


def is_writable(folder: Path) -> bool:
    """It is created if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def digest(parts: Iterable[bytes | str]) -> str:
    checksum = hashlib.sha256()
    for part in parts:
        checksum.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return checksum.hexdigest()[:32]


@contextmanager
def cache_entry(name: str) -> Iterator[Path]:
    """A folder that is either complete or empty. An empty one is the caller's alone to fill."""
    folder = cache_root() / name
    if not _is_intact(folder):
        from filelock import FileLock

        with FileLock(folder.with_name(f"{name}.lock")):
            if not _is_intact(folder):
                shutil.rmtree(folder, ignore_errors=True)
                folder.unlink(missing_ok=True)
                folder.mkdir()
                yield folder
                (folder / _SEAL).write_text(_checksum(folder))
                return
    yield folder


def _checksum(folder: Path) -> str:
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path.name != _SEAL)
    return digest(part for path in files for part in (path.name, path.read_bytes()))


def _is_intact(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _checksum(folder).encode()
    except OSError:
        return False
