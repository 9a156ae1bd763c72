import csv
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fracepi import CaseFileError, read_cases

CELLS = [
    *["", "-", "t", "n", "r", "a", ".. a", "Total", "NA", '"', "0", "1", "2", "-3", "53", "1e99", "1.085"],
    *['"1,5"', "2014", "2015", "Jan", "W53", "2020-01", "2020-W53", "01/02/2020", "2020-02-30", "99999999"],
    *[
        "<5",
        "*",
        "14-Mar",
        "2019/20",
        "2563",
        "2020-Q1",
        "2020-01-01",
        "2020-12-31",
        "Year",
        "Month",
        "2014_n",
        "World",
    ],
]
ROWS = st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4).map(",".join), max_size=6)
TABLES = st.tuples(st.sampled_from(["", "t,n,r\n", "r,2014,2015\n", "t,Jan,Feb,Total\n", "t,n,end,r\n"]), ROWS).map(
    lambda table: (table[0] + "\n".join(table[1])).encode()
)
BYTES = st.tuples(st.sampled_from([b"", b"t,n\n", b"\xff\xfe", b"PK\x03\x04"]), st.binary()).map(b"".join)
OPTIONS = st.fixed_dictionaries(
    {"time": st.sampled_from(["t", "columns", ["t", "r"]])},
    optional={
        "value": st.just("n"),
        "by": st.just("r"),
        "exclude": st.just({"r": "a"}),
        "missing": st.sampled_from(["zero", "keep", "skip"]),
        "duplicates": st.just("drop"),
        "first": st.sampled_from(CELLS),
        "per": st.sampled_from(["day", "week", "month", "quarter", "year"]),
        "count": st.booleans(),
        "suppressed": st.sampled_from(["keep", "midpoint"]),
        "era": st.just("buddhist"),
        "year": st.just(2020),
        "header": st.integers(1, 3),
    },
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "cases.csv"


@settings(max_examples=400)
@given(content=TABLES | BYTES, options=OPTIONS)
def test_any_bytes_give_a_frame_or_a_case_file_error(path, content, options):
    path.write_bytes(content)
    try:
        outcome = read_cases(path, **options)
    except CaseFileError as error:
        outcome = error
    if isinstance(outcome, CaseFileError):
        assert outcome.file == path
    else:
        assert not outcome.empty
        assert outcome.index.is_monotonic_increasing


@given(
    counts=st.lists(st.tuples(st.integers(0, 10**7), st.integers(0, 10**7)), min_size=1, max_size=14),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    thousands=st.sampled_from(["", ",", ".", "\xa0"]),
    month_form=st.sampled_from(["%Y-%m", "%b-%y", "%B %Y", "%m/%Y"]),
    layout=st.sets(st.sampled_from(["across", "newest first", "title", "total", "note"])),
)
def test_a_table_in_any_dialect_reads_back(
    path, counts, delimiter, encoding, line_end, quoting, thousands, month_form, layout
):
    counts = [
        (823, 12),
        (97, 1085),
        *counts,
    ]  # counts below a thousand show what the marks in the others mean
    months = pd.period_range("2018-11", periods=len(counts), freq="M", name="period")
    expected = pd.DataFrame(counts, months, ["São Paulo", "Bogotá"])
    table = expected[::-1] if "newest first" in layout else expected
    table = table.assign(Total=table.sum(axis=1)) if "total" in layout else table
    table = table.map(lambda n: f"{n:,}".replace(",", thousands)).set_axis(table.index.strftime(month_form))
    if "across" in layout:
        rows = [["Place", *table.index], *([place, *table[place]] for place in table)]
    else:
        rows = [["Period", "Place", "N"], *([*key, n] for key, n in table.stack().items())]
    rows = [["Dengue, by place"], []] * ("title" in layout) + rows + [["Source: a; b"]] * ("note" in layout)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=quoting).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))
    frame = read_cases(path, time="columns" if "across" in layout else "period", value="n", by="place")
    pd.testing.assert_frame_equal(frame, expected)
