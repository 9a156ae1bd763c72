"""A grid of cells, and how the bytes of a text file become one."""

import codecs
import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, count, islice
from typing import IO, Any

import numpy as np
import pandas as pd

from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.words import fold, tidy
from fracepi.errors import CaseFileError

MAX_BYTES = 250_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 16_384
HEADER_ROWS = 200
_LARGE_BYTES = 1_000_000
_CHUNK_CELLS = 300_000

_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Bytes that are not UTF-8 reach us as lone surrogates; Windows-1252 covers the letters of Latin-1.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


@dataclass
class Grid:
    """Cells as indices into their distinct texts, so that each text is interpreted only once."""

    codes: np.ndarray  # rows by columns; 0 is the empty cell
    texts: np.ndarray
    lengths: np.ndarray  # the number of cells that each row was written with
    delimiter: str | None = None
    sheet: str | None = None
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first row, row after
    member: str | None = None  # of an archive
    encoding: str | None = None

    def row(self, index: int) -> list[str]:
        return list(self.texts[self.codes[index]])

    def distinct(self, codes: np.ndarray) -> np.ndarray:
        """The codes that occur, in the order in which the file first has their texts."""
        occurs = np.zeros(len(self.texts), bool)
        occurs[codes] = True
        return np.flatnonzero(occurs)

    def apply(self, function: Callable[[str], Any], codes: np.ndarray, dtype: type = bool) -> np.ndarray:
        """The function of the text of each cell in `codes`."""
        distinct = self.distinct(codes)
        results: np.ndarray = np.zeros(len(self.texts), dtype)
        results[distinct] = [function(text) for text in self.texts[distinct]]
        return results[codes]


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS.items():
        if start.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8-sig"


def read_text(content: IO[bytes], options: CaseOptions) -> Grid:
    encoding = options.encoding or _encoding(content.read(4096))
    size = content.seek(0, io.SEEK_END)
    content.seek(0)
    errors = "strict" if options.encoding else "surrogateescape"
    try:
        with io.TextIOWrapper(content, encoding, errors, newline="") as stream:
            head = list(islice(stream, HEADER_ROWS))
            delimiter = options.delimiter or _delimiter(head, options)
            grid = None
            if size > _LARGE_BYTES and encoding == "utf-8-sig" and delimiter.isascii():
                grid = _read_large(content, head, delimiter, errors)
            if grid is None:
                stream.seek(0)
                grid = index_cells(csv.reader(stream, delimiter=delimiter, skipinitialspace=True), delimiter)
    except (UnicodeError, LookupError) as error:
        raise CaseFileError(f"the text is not in the encoding {encoding}; set encoding=") from error
    except CaseFileError:
        raise
    except (csv.Error, ValueError) as error:
        raise CaseFileError(f"the text is not a table ({error}); look for an unclosed quote") from error
    grid.encoding = grid.encoding or encoding.removesuffix("-sig")
    return grid


def _read_large(content: IO[bytes], head: list[str], delimiter: str, errors: str) -> Grid | None:
    """The same grid through the faster parser of pandas. None for a file that it might split in another way."""
    top = [len(row) for row in csv.reader(head, delimiter=delimiter, skipinitialspace=True)]
    width = max(top)
    check_size(len(top), width)
    content.seek(0)
    if any(b"\0" in block for block in iter(partial(content.read, 1 << 20), b"")):
        return None
    content.seek(0)
    content.seek(3 if content.read(3) == codecs.BOM_UTF8 else 0)
    pieces: list[np.ndarray] = [np.array([""], object)]
    blocks, known, rows = [], 1, 0
    try:
        # Latin-1 passes every byte through, so that only the distinct texts need decoding.
        with pd.read_csv(
            content,
            sep=delimiter,
            names=range(width + 1),
            dtype=object,
            encoding="latin-1",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            chunksize=max(_CHUNK_CELLS // width, 1),
            low_memory=False,
        ) as chunks:
            for chunk in chunks:
                if chunk.pop(width).any() or not isinstance(chunk.index, pd.RangeIndex):
                    return None  # a row that is wider than the first ones
                check_size(rows := rows + len(chunk), width)
                blocks.append(np.empty(chunk.shape, np.int32))
                for column in range(width):
                    codes, texts = pd.factorize(chunk[column].to_numpy())
                    blocks[-1][:, column], known = codes + known, known + len(texts)
                    pieces.append(texts)
    except pd.errors.ParserError:
        return None
    recoded, texts = pd.factorize(np.concatenate(pieces))
    del pieces
    for code in np.flatnonzero(~np.fromiter(map(str.isascii, texts), bool)):
        texts[code] = texts[code].encode("latin-1").decode("utf-8", errors)
    lengths = np.full(rows, width, np.int32)
    lengths[: len(top)] = top[:rows]
    for block in blocks:
        block[:] = recoded[block]
    grid = Grid(np.concatenate(blocks), texts, lengths, delimiter)
    del blocks, recoded
    _tidy_texts(grid)
    return grid


def _delimiter(head: list[str], options: CaseOptions) -> str:
    """The one that the file declares; else the one that reveals the named columns and splits rows evenly."""
    if head and (declared := re.fullmatch(r'"?sep=([^"\r\n])"?\s*', head[0])):
        return declared[1]
    wanted = set(map(fold, as_list(options.time) + as_list(options.value) + as_list(options.by)))

    def merit(delimiter: str) -> tuple[int, int]:
        rows = list(csv.reader((line[:20_000] for line in head), delimiter=delimiter, skipinitialspace=True))
        rows = [row for row in rows if len(row) > 1]
        named = wanted.intersection(map(fold, set(chain.from_iterable(rows))))
        even_rows = max(Counter(map(len, rows)).values(), default=0)
        # Commas also occur in numbers and prose, so they count for less.
        return len(named), even_rows * (1 if delimiter == "," else 2)

    return max(",\t;|", key=merit)


def check_size(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise CaseFileError(f"the table is over the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")


def index_cells(rows: Iterator[Sequence[str]], delimiter: str | None) -> Grid:
    code_of: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
    lengths: list[int] = []
    chunks = [np.zeros(0, np.int32)]
    width = 1
    while chunk := list(islice(rows, 256)):
        lengths += map(len, chunk)
        width = max(width, *lengths[-len(chunk) :])
        check_size(len(lengths), width)
        chunks.append(np.fromiter(map(code_of.__getitem__, chain.from_iterable(chunk)), np.int32))
    texts = np.array(list(code_of), object)
    del code_of
    grid = Grid(np.zeros((len(lengths), width), np.int32), texts, np.array(lengths, np.int32), delimiter)
    grid.codes[np.arange(width) < grid.lengths[:, None]] = np.concatenate(chunks)
    del chunks
    _tidy_texts(grid)
    return grid


def _tidy_texts(grid: Grid) -> None:
    changed = False
    is_plain = np.fromiter(map(str.isalnum, grid.texts), bool) & np.fromiter(map(str.isascii, grid.texts), bool)
    for code, text in zip(np.flatnonzero(~is_plain), grid.texts[~is_plain], strict=True):
        if text.isascii() and text.isprintable() and "  " not in text and text == text.strip():
            continue
        if fault := _fault(text, grid):
            raise CaseFileError(fault, row=int((grid.codes == code).any(axis=1).argmax()) + 1)
        decoded = text.translate(_WESTERN)
        if decoded != text:
            grid.encoding = "cp1252"
        grid.texts[code] = tidy(decoded)
        changed |= grid.texts[code] != text
    if changed:
        recoded, grid.texts = pd.factorize(grid.texts)
        grid.codes = recoded.astype(np.int32)[grid.codes]


def _fault(text: str, grid: Grid) -> str | None:
    """Why a cell shows that the file was decoded or split wrongly, if it does."""
    if re.search("[\udc80-\udcff]", text) and re.search(rb"[\x80-\xff]{4}", text.encode("utf-8", "surrogateescape")):
        return "the text is neither UTF-8 nor Western European; set encoding=, such as 'cp1251' or 'gbk'"
    if grid.delimiter and ("\n" in text or "\r" in text):
        lines = [line for line in text.splitlines()[1:] if re.search(r"\d", line)]
        if any(line.count(grid.delimiter) == grid.codes.shape[1] - 1 for line in lines):
            return "a quote opens here and takes in the rows below; close it or remove it"
    return None
