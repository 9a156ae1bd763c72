"""From the bytes of a text file or workbook to a grid of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.words import fold, tidy
from fracepi.errors import CaseFileError, suggest

MAX_BYTES = 250_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 16_384
HEADER_ROWS = 200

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

    def row(self, index: int) -> list[str]:
        return list(self.texts[self.codes[index]])

    def apply(self, function: Callable[[str], Any], codes: np.ndarray, dtype: type = bool) -> np.ndarray:
        """The function of the text of each cell in `codes`."""
        distinct = pd.unique(codes.ravel())
        results: np.ndarray = np.zeros(len(self.texts), dtype)
        results[distinct] = [function(text) for text in self.texts[distinct]]
        return results[codes]


def read_grids(path: Path, options: CaseOptions) -> list[Grid]:
    """One grid for a text file, or one for each visible sheet of a workbook."""
    try:
        if not path.is_file():
            raise CaseFileError("this is a folder, not a file" if path.is_dir() else "there is no such file")
        if path.stat().st_size > MAX_BYTES:
            raise CaseFileError(f"the file is over the limit of {MAX_BYTES // 10**6} MB")
        with path.open("rb") as stream:
            start = stream.read(4096)
        if start.startswith(b"PK\x03\x04"):
            return _read_workbook(path, options)
        if start.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
            raise CaseFileError("this is an xls, encrypted, PDF or compressed file; save it as xlsx or CSV")
        return [_read_text(path, options.encoding or _encoding(start), options)]
    except OSError as error:
        raise CaseFileError(f"the file cannot be opened: {error.strerror}") from error


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS.items():
        if start.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8-sig"


def _read_text(path: Path, encoding: str, options: CaseOptions) -> Grid:
    errors = "strict" if options.encoding else "surrogateescape"
    try:
        with path.open(encoding=encoding, errors=errors, newline="") as stream:
            head = list(islice(stream, HEADER_ROWS))
            delimiter = options.delimiter or _delimiter(head, options)
            rows = csv.reader(chain(head, stream), delimiter=delimiter, skipinitialspace=True)
            grid = _index_cells(rows, delimiter)
    except (UnicodeError, LookupError) as error:
        raise CaseFileError(f"the text is not in the encoding {encoding}; set encoding=") from error
    except CaseFileError:
        raise
    except (csv.Error, ValueError) as error:
        raise CaseFileError(f"the text is not a table ({error}); look for an unclosed quote") from error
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


def _index_cells(rows: Iterator[Sequence[str]], delimiter: str | None) -> Grid:
    code_of: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
    lengths: list[int] = []
    chunks = [np.zeros(0, np.int32)]
    width = 1
    while chunk := list(islice(rows, 256)):
        lengths += map(len, chunk)
        width = max(width, *lengths[-len(chunk) :])
        if width > MAX_COLUMNS or width * len(lengths) > MAX_CELLS:
            raise CaseFileError(f"the table is over the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")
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
    for code, text in enumerate(grid.texts):
        if text.isascii() and text.isalnum():
            continue
        if fault := _fault(text, grid):
            raise CaseFileError(fault, row=int((grid.codes == code).any(axis=1).argmax()) + 1)
        grid.texts[code] = tidy(text.translate(_WESTERN))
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


def _read_workbook(path: Path, options: CaseOptions) -> list[Grid]:
    import openpyxl  # slow to import, and most case files are text

    content = io.BytesIO(path.read_bytes())
    try:
        with zipfile.ZipFile(content) as archive, warnings.catch_warnings():
            if sum(member.file_size for member in archive.infolist()) > 2 * MAX_BYTES:
                raise CaseFileError(f"the workbook unpacks to over the limit of {2 * MAX_BYTES // 10**6} MB")
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            if options.sheet is not None:
                sheets = [sheet for sheet in book.worksheets if fold(sheet.title) == fold(options.sheet)]
                if not sheets:
                    hint = suggest(options.sheet, book.sheetnames)
                    raise CaseFileError(f"there is no sheet '{options.sheet}'{hint}")
            return [_read_sheet(sheet, archive, options.decimal or ".") for sheet in sheets]
    except CaseFileError:
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise CaseFileError(f"this is not a readable xlsx workbook ({error})") from error


def _read_sheet(sheet: Any, archive: zipfile.ZipFile, decimal: str) -> Grid:
    sheet.reset_dimensions()  # some programs write a wrong size
    grid = _index_cells(([_cell_text(cell, decimal) for cell in row] for row in sheet.rows), None)
    grid.sheet = sheet.title
    # In read-only mode openpyxl does not report merged cells.
    grid.merged = list(_merged_down(archive.read(sheet._worksheet_path)))
    return grid


def _merged_down(xml: bytes) -> Iterable[tuple[int, int, int]]:
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', xml):
        yield column_index_from_string(letters.decode()) - 1, int(top) - 1, int(bottom)


def _cell_text(cell: Any, decimal: str) -> str:
    """A typed cell as text that can be read in only one way."""
    value = cell.value
    if isinstance(value, date):
        shown = re.sub(r'\[.*?]|".*?"', "", cell.number_format.lower())
        text = value.isoformat().removesuffix("T00:00:00")
        return text[:7] if "m" in shown and "d" not in shown and "h" not in shown else text
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A fourth decimal tells 1.2340 from a thousand.
        return (text + "0" * bool(re.search(r"\.\d{3}$", text))).replace(".", decimal)
    return "" if value is None else str(value)
