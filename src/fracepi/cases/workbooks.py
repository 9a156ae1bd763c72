"""Files whose cells have types: xlsx, xls, xlsb, ods and parquet."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from fracepi.cases import grid as limits
from fracepi.cases.grid import Grid, check_size, index_cells
from fracepi.cases.options import CaseOptions
from fracepi.cases.words import fold
from fracepi.errors import CaseFileError, suggest

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

Merges = list[tuple[int, int, int]]  # column, first row, row after


def kind_of(archive: zipfile.ZipFile) -> str | None:
    """The kind of workbook that a zip file is, if it is one."""
    names = set(archive.namelist())
    if "xl/workbook.bin" in names:
        return "xlsb"
    if "[Content_Types].xml" in names:
        return "xlsx"
    return "ods" if {"mimetype", "content.xml"} <= names else None


def read_zipped(content: IO[bytes], archive: zipfile.ZipFile, kind: str, options: CaseOptions) -> list[Grid]:
    if kind == "xlsx":
        return _read_xlsx(content, archive, options)
    with _reading("ods workbook"):
        merges = _measure_ods(archive) if kind == "ods" else {}
    grids = read_with_calamine(content, kind, options)
    for grid in grids:
        grid.merged += merges.get(grid.sheet or "", [])
    return grids


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            yield
    except (CaseFileError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the libraries have no one error for damage, and a Rust panic is no Exception
        raise CaseFileError(f"this is not a readable {kind} ({error}); save it again, without a password") from error


def _chosen(visible: dict[str, bool], options: CaseOptions) -> list[str]:
    if options.sheet is None:
        return [name for name in visible if visible[name]]
    named = [name for name in visible if fold(name) == fold(options.sheet)]
    if not named:
        raise CaseFileError(f"there is no sheet '{options.sheet}'{suggest(options.sheet, visible)}")
    return named


def _read_xlsx(content: IO[bytes], archive: zipfile.ZipFile, options: CaseOptions) -> list[Grid]:
    """Through openpyxl, which tells a date that is shown as a month from one that is shown as a day."""
    import openpyxl  # slow to import, and most case files are text

    grids = []
    with _reading("xlsx workbook"):
        book = openpyxl.load_workbook(content, read_only=True, data_only=True)
        for name in _chosen({sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}, options):
            sheet = book[name]
            sheet.reset_dimensions()  # some programs write a wrong size
            grid = index_cells(([_shown(cell, options) for cell in row] for row in sheet.rows), None)
            # In read-only mode openpyxl does not report merged cells.
            grid.sheet, grid.merged = name, _merged_down(archive.read(sheet._worksheet_path))
            grids.append(grid)
    return grids


def _merged_down(xml: bytes) -> Merges:
    from openpyxl.utils import column_index_from_string

    return [
        (column_index_from_string(letters.decode()) - 1, int(top) - 1, int(bottom))
        for letters, top, bottom in re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', xml)
    ]


def _shown(cell: Any, options: CaseOptions) -> str:
    text = _as_text(cell.value, options)
    if isinstance(cell.value, date):
        shown = re.sub(r'\[.*?]|".*?"', "", cell.number_format.lower())
        return text[:7] if "m" in shown and "d" not in shown and "h" not in shown else text
    return text


def _as_text(value: Any, options: CaseOptions) -> str:
    """A typed value as text that can be read in only one way."""
    if isinstance(value, date):
        return re.sub(r"T00:00:00(?:[-+]\d\d:\d\d)?$", "", value.isoformat())
    if isinstance(value, float | Decimal):
        text = repr(float(value)).removesuffix(".0")
        if re.search(r"\.\d{3}$", text):
            text += "0"  # a fourth decimal tells 1.2340 from a thousand
        return text.replace(".", options.decimal or ".")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)


def read_with_calamine(content: IO[bytes], kind: str, options: CaseOptions) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    grids = []
    with _reading(f"{kind} workbook"):
        content.seek(0)
        book = CalamineWorkbook.from_filelike(content)
        visible = {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in book.sheets_metadata}
        for name in _chosen(visible, options):
            sheet = book.get_sheet_by_name(name)
            check_size(*(last + 1 for last in sheet.end or (0, 0)))
            rows = sheet.to_python(skip_empty_area=False)
            grid = index_cells(([_as_text(value, options) for value in row] for row in rows), None)
            grid.sheet = name
            grid.merged = [(left, top, bottom + 1) for (top, left), (bottom, _) in sheet.merged_cell_ranges or []]
            grids.append(grid)
    return grids


def _measure_ods(archive: zipfile.ZipFile) -> dict[str, Merges]:
    """Each sheet's merged cells. Also checks its size, since a few bytes can repeat a cell a billion times."""
    sheets: dict[str, Merges] = {}
    merges: Merges = []
    row = width = 0
    with archive.open("content.xml") as xml:
        for _, element in iterparse(xml):
            if element.tag == f"{_ODS}table":
                sheets[element.get(f"{_ODS}name", "")], merges, row, width = merges, [], 0, 0
            elif element.tag == f"{_ODS}table-row":
                after, column = row + int(element.get(f"{_ODS}number-rows-repeated", 1)), 0
                for cell in element:
                    if (spanned := int(cell.get(f"{_ODS}number-rows-spanned", 1))) > 1:
                        merges.append((column, row, row + spanned))
                    column += int(cell.get(f"{_ODS}number-columns-repeated", 1))
                    if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                        width = max(width, column)
                        check_size(after, width)
                row = after
                element.clear()
    return sheets


def read_parquet(content: IO[bytes], options: CaseOptions) -> Grid:
    try:
        from pyarrow import parquet
    except ImportError:
        raise CaseFileError('a parquet file needs pyarrow; install it with pip install "fracepi[parquet]"') from None
    with _reading("parquet file"):
        file = parquet.ParquetFile(content)
        about = file.metadata
        check_size(about.num_rows, about.num_columns)
        if sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups)) > limits.MAX_BYTES:
            raise CaseFileError(f"the file unpacks to over the limit of {limits.MAX_BYTES // 10**6} MB")
        batches = (_parquet_rows(batch, options) for batch in file.iter_batches())
        return index_cells(chain([file.schema_arrow.names], chain.from_iterable(batches)), None)


def _parquet_rows(batch: Any, options: CaseOptions) -> Iterator[tuple[str, ...]]:
    columns = []
    for column in batch.columns:
        if column.type.num_fields or column.null_count == len(column):  # a list or a record is no label
            columns.append([""] * len(column))
            continue
        coded = column.dictionary_encode()
        texts = [_as_text(value, options) for value in coded.dictionary.to_pylist()]
        columns.append(["" if index is None else texts[index] for index in coded.indices.to_pylist()])
    return zip(*columns, strict=True)
