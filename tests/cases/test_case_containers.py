"""Archives, other workbooks and parquet, and the limits on what they unpack to."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pyarrow as arrow
import pytest
from pyarrow import parquet

from fracepi import CaseFileError, read_cases
from fracepi.cases import containers, grid

TEXT = b"day,area,n\n2022-03-01,a,4\n2022-03-01,b,1.125\n2022-03-02,a,9.5\n"
ROWS = [["day", "area", "n"], [date(2022, 3, 1), "a", 4], [date(2022, 3, 1), "b", 1.125], [date(2022, 3, 2), "a", 9.5]]
EXPECTED = {"2022-03-01": 5.125, "2022-03-02": 9.5}


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(data):
    content, info = io.BytesIO(), tarfile.TarInfo("../cases.csv")
    info.size = len(data)
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(info, io.BytesIO(data))
    return content.getvalue()


def xlsx():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ROWS:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def ods(rows):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f'<office:body><office:spreadsheet><table:table table:name="s">{rows}</table:table></office:spreadsheet>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:body></office:document-content>",
        }
    )


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(cells)}</table:table-row>'


def ods_cell(value, extra=""):
    kind = {str: "string", date: "date"}.get(type(value), "float")
    typed = {"string": "", "date": f'office:date-value="{value}"', "float": f'office:value="{value}"'}[kind]
    return f'<table:table-cell office:value-type="{kind}" {typed} {extra}><text:p>{value}</text:p></table:table-cell>'


def ods_with_a_merged_date():
    rows = [[ods_cell(value) for value in row] for row in ROWS]
    rows[1][0], rows[2][0] = ods_cell(ROWS[1][0], 'table:number-rows-spanned="2"'), "<table:covered-table-cell/>"
    return ods(
        "".join(map(ods_row, rows)) + ods_row(['<table:table-cell table:number-columns-repeated="1024"/>'], 10**6)
    )


@pytest.fixture
def read_bytes(tmp_path):
    def read(content, **options):
        (tmp_path / "download").write_bytes(content)
        frame = read_cases(tmp_path / "download", time="day", value="n", **options)
        return dict(zip(frame.index.astype(str), frame["n"], strict=True))

    return read


CONTAINERS = {
    "gz": lambda: gzip.compress(TEXT),
    "xz": lambda: lzma.compress(TEXT),
    "bz2": lambda: bz2.compress(TEXT),
    "tar.gz": lambda: tarred(TEXT),
    "gz in zip": lambda: zipped({"a.csv.gz": gzip.compress(TEXT)}),
    "xlsx in zip": lambda: zipped({"folder/": "", "folder/a.xlsx": xlsx()}),
    "ods": ods_with_a_merged_date,
    "xls": lambda: (Path(__file__).parent / "three-rows.xls").read_bytes(),
    "zip with company": lambda: zipped(
        {
            "README.txt": "day,n\n2000-01-01,1",
            "__MACOSX/._a.csv": b"\0\5\xff\xfe\xfd\xfc",
            "guide.pdf": b"%PDF-1.4",
            "columns.csv": "day,n\nonset,7",
            "people.csv": "area,people\n" + "a,1\n" * 50,
            "data/a.csv": TEXT,
        }
    ),
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_containers(read_bytes, kind):
    assert read_bytes(CONTAINERS[kind]()) == EXPECTED


def test_parquet(read_bytes):
    columns = {name: arrow.array(cells) for name, *cells in zip(*ROWS, strict=True)}
    columns |= {"area": columns["area"].dictionary_encode(), "tags": [[1], [], None], "nothing": [None] * 3}
    parquet.write_table(arrow.table(columns), content := io.BytesIO())
    assert read_bytes(content.getvalue()) == EXPECTED
    assert read_bytes(content.getvalue(), where={"area": "b"}) == {"2022-03-01": 1.125}


def test_parquet_names_what_to_install(read_bytes, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(CaseFileError, match=r"install.*fracepi\[parquet\]"):
        read_bytes(b"PAR1")


def test_two_members_with_the_columns_are_never_added(read_bytes):
    content = zipped({"x/old.csv": "day,n\n2022-03-01,1", "x/new.csv": TEXT})
    with pytest.raises(CaseFileError, match=r"x/new.csv.*x/old.csv.*member="):
        read_bytes(content)
    assert read_bytes(content, member="NEW.csv") == EXPECTED
    with pytest.raises(CaseFileError, match=r"did you mean 'x/new\.csv'"):
        read_bytes(content, member="x/neu.csv")


@pytest.mark.parametrize("kind", CONTAINERS)
def test_a_download_that_was_cut_short(read_bytes, kind):
    content = CONTAINERS[kind]()
    with pytest.raises(CaseFileError, match=r"damaged|not a readable"):
        read_bytes(content[: len(content) // 2])


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"%PDF-1.7", "PDF"), (b"<html><table>", "web page"), (b"Rar!\x1a\x07", "rar"), (zipped({}), "no file")],
)
def test_what_cannot_be_read_is_named(read_bytes, content, words):
    with pytest.raises(CaseFileError, match=words):
        read_bytes(content)


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, lambda data: zipped({"a.csv": data})])
def test_a_stated_size_over_the_limit_is_refused_unopened(read_bytes, monkeypatch, pack):
    monkeypatch.setattr(grid, "MAX_BYTES", 100_000)
    monkeypatch.setattr(containers.tempfile, "TemporaryFile", lambda: pytest.fail("it was unpacked"))
    with pytest.raises(CaseFileError, match="unpacks to over the limit"):
        read_bytes(pack(b"0" * 100_001))


@pytest.mark.parametrize(
    "content",
    [
        bz2.compress(b"0" * 100_001),
        gzip.compress(b"0" * 100_001) + gzip.compress(b"0"),  # the last four bytes state only the second part
        zipped({f"{n}.csv.gz": gzip.compress(b"0\n" * 20_000) for n in range(3)}),
    ],
    ids=["no size", "false size", "nested"],
)
def test_the_limit_holds_whatever_is_stated(read_bytes, monkeypatch, content):
    monkeypatch.setattr(grid, "MAX_BYTES", 100_000)
    with pytest.raises(CaseFileError, match="unpacks to over the limit"):
        read_bytes(content)


def test_a_cell_that_is_repeated_a_billion_times(read_bytes):
    with pytest.raises(CaseFileError, match="over the limit"):
        read_bytes(ods(ods_row([ods_cell(1, 'table:number-columns-repeated="1000"')], 10**6)))
