"""Telling what a file is from its first bytes, and opening archives within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from fracepi.cases import grid, workbooks
from fracepi.cases.grid import Grid, read_text
from fracepi.cases.options import CaseOptions
from fracepi.cases.words import fold
from fracepi.errors import CaseFileError, suggest

_MAX_DEPTH = 3
_MAX_MEMBERS = 1000
_MAX_GZIP_RATIO = 1032
_UNREADABLE = {
    b"%PDF": "a PDF file; copy its table into a spreadsheet",
    b"7z\xbc\xaf": "a 7z archive; unpack it first",
    b"Rar!\x1a": "a rar archive; unpack it first",
    b"\x28\xb5\x2f\xfd": "a zstd file; unpack it first",
}
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|\?xml|table|meta|head)", re.IGNORECASE)
_HIDDEN = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$)")
_DOCUMENT = re.compile(r"(?:^|/)(?:read_?me|licen[cs]e)[^/]*$|\.(?:md|pdf|docx?|html?|json|xml|png|jpe?g)$", re.I)
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, UnicodeError)

Member = tuple[int, Callable[[], Any]]  # its size unpacked, and what opens it


def read_grids(path: Path, options: CaseOptions) -> list[Grid]:
    """A grid for each table in the file: a text, a workbook's visible sheets, or an archive's members."""
    try:
        if not path.is_file():
            raise CaseFileError("this is a folder, not a file" if path.is_dir() else "there is no such file")
        if path.stat().st_size > grid.MAX_BYTES:
            raise CaseFileError(f"the file is over the limit of {grid.MAX_BYTES // 10**6} MB")
        with path.open("rb") as content:
            return _Opener(options).grids(content, depth=0)
    except OSError as error:
        raise CaseFileError(f"the file cannot be opened: {error.strerror}") from error


class _Opener:
    """Opens containers within containers. All that they unpack counts towards one limit."""

    def __init__(self, options: CaseOptions) -> None:
        self.options = options
        self.room = grid.MAX_BYTES

    def grids(self, content: IO[bytes], depth: int) -> list[Grid]:
        start = content.read(512)
        content.seek(0)
        if depth > _MAX_DEPTH:
            raise CaseFileError("there are archives within archives; unpack it first")
        for mark, advice in _UNREADABLE.items():
            if start.startswith(mark):
                raise CaseFileError(f"this is {advice}")
        if _MARKUP.match(start):
            raise CaseFileError("this is a web page or XML, whatever its name; open it and save it as xlsx or CSV")
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return workbooks.read_with_calamine(content, "xls", self.options)
        if start.startswith(b"PAR1"):
            return [workbooks.read_parquet(content, self.options)]
        try:
            if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                return self._zip(content, depth)
            if start[257:262] == b"ustar":
                return self._tar(content, depth)
            if start.startswith(b"\x1f\x8b"):
                return self._unpacked((_gzip_size(content), partial(gzip.open, content)), depth)
            if start.startswith(b"\xfd7zXZ\0"):
                return self._unpacked((_xz_size(content), partial(lzma.open, content)), depth)
            if re.match(rb"BZh\d1AY&SY", start):
                return self._unpacked((0, partial(bz2.open, content)), depth)
        except _DAMAGE as error:
            raise CaseFileError(f"the archive is damaged or cut short ({error}); download it again") from error
        return [read_text(content, self.options)]

    def _zip(self, content: IO[bytes], depth: int) -> list[Grid]:
        try:
            with zipfile.ZipFile(content) as archive:
                if kind := workbooks.kind_of(archive):
                    # A workbook's markup takes far more room than its cells.
                    self._spend(sum(info.file_size for info in archive.infolist()) // 2, times=2)
                    return workbooks.read_zipped(content, archive, kind, self.options)
                files = [info for info in archive.infolist() if not info.filename.endswith("/")]
                return self._members({f.filename: (f.file_size, partial(archive.open, f)) for f in files}, depth)
        except RuntimeError as error:  # a password, or a method that zipfile lacks
            raise CaseFileError("the archive is encrypted or packed in an unusual way; unpack it first") from error

    def _tar(self, content: IO[bytes], depth: int) -> list[Grid]:
        self.room = grid.MAX_BYTES if depth == 1 else self.room  # the members of a tar.gz are counted once
        with tarfile.open(fileobj=content, mode="r:") as archive:
            files = [info for info in archive if info.isfile()]
            return self._members({f.name: (f.size, partial(archive.extractfile, f)) for f in files}, depth)

    def _members(self, members: dict[str, Member], depth: int) -> list[Grid]:
        names = self._chosen([name for name in members if not _HIDDEN.search(name)])
        self._check(sum(members[name][0] for name in names))
        grids, errors = [], []
        for name in sorted(names, key=lambda name: -members[name][0]):
            try:
                found = self._unpacked(members[name], depth)
            except CaseFileError as error:
                errors.append(CaseFileError(f"member '{name}': {error.cause}", row=error.row))
                # A table that cannot be read may be the one that is wanted.
                if self.room < 0 or re.search(r"\.(?:csv|tsv|xlsx?|ods|parquet|gz|xz|zip)$", name.lower()):
                    advice = "; or choose another with member=" if len(names) > 1 else ""
                    raise CaseFileError(errors[-1].cause + advice, row=error.row) from None
                continue
            for one in found:
                one.member = name
            grids += found
        if errors and not grids:
            raise errors[0]
        return grids

    def _chosen(self, names: list[str]) -> list[str]:
        if not names:
            raise CaseFileError("the archive holds no file")
        if (wanted := self.options.member) is not None:
            named = [name for name in names if fold(wanted) in (fold(name), fold(PurePosixPath(name).name))]
            if not named:
                raise CaseFileError(f"there is no member '{wanted}'{suggest(wanted, names)}")
            return named
        if len(names) > _MAX_MEMBERS:
            raise CaseFileError(f"the archive holds over {_MAX_MEMBERS:,} files; set member=")
        return [name for name in names if not _DOCUMENT.search(name)] or names

    def _unpacked(self, member: Member, depth: int) -> list[Grid]:
        """The stated size refuses at once. It may be false, so the bytes are counted too, outside memory."""
        size, opened = member
        self._check(size)
        with tempfile.TemporaryFile() as plain:
            with opened() as packed:
                while block := packed.read(1 << 20):
                    self._spend(len(block))
                    plain.write(block)
            plain.seek(0)
            return self.grids(plain, depth + 1)

    def _spend(self, size: int, times: int = 1) -> None:
        self._check(size, times)
        self.room -= size

    def _check(self, size: int, times: int = 1) -> None:
        if size > self.room:
            self.room = -1
            raise CaseFileError(
                f"the file unpacks to over the limit of {times * grid.MAX_BYTES // 10**6} MB; "
                "save the rows and columns that you need as a smaller file"
            )


def _tail(content: IO[bytes], length: int) -> bytes:
    content.seek(max(0, content.seek(0, io.SEEK_END) - length))
    tail = content.read()
    content.seek(0)
    return tail


def _gzip_size(content: IO[bytes]) -> int:
    """The size that the last four bytes state (RFC 1952), unless no gzip file of this length can hold it."""
    packed = content.seek(0, io.SEEK_END)
    size = int.from_bytes(_tail(content, 4), "little")
    return size if size <= _MAX_GZIP_RATIO * packed else 0


def _xz_size(content: IO[bytes]) -> int:
    """The sum of the blocks' sizes in the index, which lies before a footer of twelve bytes."""
    footer = _tail(content, 12)
    length = 4 * (int.from_bytes(footer[4:8], "little") + 1)
    if not footer.endswith(b"YZ") or length > 1 << 16:
        return 0
    # A zero, the number of blocks, then each block's size packed and unpacked.
    numbers = list(_varints(_tail(content, length + 12)[: length - 4]))
    return sum(numbers[3::2])


def _varints(data: bytes) -> Iterator[int]:
    for digits in re.findall(rb"[\x80-\xff]{0,8}[\x00-\x7f]", data):
        yield sum((byte & 0x7F) << (7 * place) for place, byte in enumerate(digits))
