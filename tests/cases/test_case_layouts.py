"""Ordinary files read like clean ones, and ambiguous ones name the option that settles them."""

import re
import zipfile
from datetime import date, datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from fracepi import CaseFileError, read_cases
from fracepi.cases import grid
from fracepi.cases.options import CaseOptions

DOCS = Path(__file__).parents[2] / "docs" / "case-files.md"
YEARS = {"2014": 823, "2015": 1085, "2016": 0}
MONTHS = {"2018-11": 5, "2018-12": 6, "2019-01": 7}
DAYS = {"2020-03-12": 5, "2020-03-13": 6, "2020-03-14": 7}
LONG = {"time": "t", "value": "n"}
WIDE = {"time": "columns"}


def only_column(frame):
    (name,) = frame.columns
    return dict(zip(frame.index.astype(str), frame[name], strict=True))


def save_workbook(path, merge=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    book.save(path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-be", "utf-32"])
def test_encodings(read, encoding):
    frame = read("Año;Região;n\r|2014;São João;3\r|", encoding, time="año", value="N", by="REGIÃO")
    assert frame.to_dict() == {"São João": {2014: 3}}


def test_other_code_pages_need_the_option(read):
    text, options = "t,r,n|2014,Москва,3", LONG | {"by": "r"}
    with pytest.raises(CaseFileError, match=r"row 2.*encoding="):
        read(text, "cp1251", **options)
    assert list(read(text, "cp1251", encoding="cp1251", **options)) == ["Москва"]


@pytest.mark.parametrize(
    "text",
    [
        "t,n|2014,823|2015,1085|2016,0",
        " T \t N |2016\t-|2015\t1 085|2014\t823|",
        't,n|2014,823|2015,"1,085"|2016,0',
        "t;n|2014;823|2015;1.085|2016;-",
        "sep=;|t;n|2014;823,0|2015;1.085,0|2016;0",
        "Dengue, by year|Source:,office||t,n|,|2014,823|2015,1085|2016*,0||* provisional|Note, see over",
        "t,n|year,people|2014,823|2015,1085|2016,0|Total,1908",
        "t,n|2014,823|2015,1085|2016,0|,1908",
        "t,n|2014,823|2015,1085|2016 (provisional),0|Source: office, 2024",
        "t,r,n|2014,,823|2014,Total,823|2015,,1085|2015,Total,1085|2016,,0",
        "t,n|-,-|2014,8.230E+02|2015,1.085E+03|2016,０．０",
        "t,n|2014,823|t,n|2015,1085|2016,0",
        "t,r,n|2014,a,800|2014,b,23|2014,Total,823|2015,a,1085|2015,Total,1085|2016,a,0|Total,,1908",
        "r,t,n|a,2014,800|a,2015,85|Subtotal,,885|b,2014,23|b,2015,1000|b,2016,0|Subtotal,,1023",
        "t,unit,n|2014,total cases,823|2015,total cases,1085|2016,total cases,0",
    ],
)
def test_years_down(read, text):
    frame = read(text, **LONG)
    assert only_column(frame) == YEARS
    assert list(frame) == ["n"]
    assert frame.index.dtype == frame["n"].dtype == np.int64


@pytest.mark.parametrize(
    "text",
    [
        "2014,2015,2016|823,1085,0",
        "Title|r,2016,2015,2014,Total|a,-,1000,800,1800|b,-,85,23,108|Total,-,1085,823,1908||Source: office",
        "r;2014;2015;2016|North;820;1.080;-|.. a;800;1.000;-|.. b;20;80;-|Unknown;3;5;-|Total;823;1.085;-",
        "r,2014,2015,2016|Both towns,823,1085,0|a,800,1000,0|b,23,85,0|Total,823,1085,0",
        "r,2014,2015,2016|,-,-,-|a,823,1085,0",
        ",Cases,,|r,2014,2015,2016|a,823,1085,0",
    ],
)
def test_years_across(read, text):
    assert read(text, **WIDE).to_dict() == {"cases": {2014: 823, 2015: 1085, 2016: 0}}


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("t,n|2018-11,5|2018-12,6|2019-01,7", "t"),
        ("t,n|Jan-19,7|Dec-18,6|Nov-2018,5", "t"),
        ("t,n|11/2018,5|12/2018,6|1/2019,7", "t"),
        ("t,n|201811,5|201812,6|201901,7", "t"),
        ("t,n|noviembre de 2018,5|dic. 2018,6|enero de 2019,7", "t"),
        ("y,m,n|2018,11,5|2018,12,6|2019,1,7", ["y", "m"]),
        ("tahun,bulan,n|2018,Nopember,5|,Desember,6|,Jumlah,11|2019,Januari,7", ["bulan", "tahun"]),
        ("r,nov/2018,dez/2018,jan/2019|a,5,6,7", "columns"),
        ("r,2018,,2019|,Nov,Dec,Jan|a,5,6,7", "columns"),
        ("r,2018,,2019|,11,12,1|a,5,6,7", "columns"),
    ],
)
def test_months(read, text, time):
    frame = read(text, time=time)
    assert isinstance(frame.index, pd.PeriodIndex)
    assert only_column(frame) == MONTHS


def test_year_column_with_months_across(read):
    text = "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual|2018" + ",1" * 10 + ",5,6,21|2019,7"
    assert only_column(read(text, first="2018-11", last="2019-01", **WIDE)) == MONTHS


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%d %b %Y",
        '"%B %d, %Y"',
        "%Y%m%d",
        "%Y-%m-%dT00:00:00Z",
    ],
)
def test_dates(read, form):
    text = "t,n|" + "|".join(f"{date.fromisoformat(day):{form}},{n}" for day, n in DAYS.items())
    frame = read(text, **LONG)
    assert isinstance(frame.index, pd.DatetimeIndex)
    assert only_column(frame) == DAYS


def test_dates_in_three_columns_or_as_serial_numbers(read):
    text = "day,month,year,n|12,3,2020,5|13,3,2020,6|14,3,2020,7"
    assert only_column(read(text, time=["day", "month", "year"])) == DAYS
    assert only_column(read("date,n|43902,5|43903,6|43904,7", time="date")) == DAYS


def test_regular_spacing_shows_that_days_come_first(read):
    frame = read("t,n|01/11/2018,1|01/12/2018,2|01/01/2019,3|01/02/2019,4", **LONG)
    assert list(frame.index) == list(pd.date_range("2018-11-01", periods=4, freq="MS"))


@pytest.mark.parametrize(
    ("weeks", "start"),
    [
        ("2015,52|2015,53|2016,1", "2015-12-21"),  # 53 ISO weeks
        ("2014,52|2014,53|2015,1", "2014-12-21"),  # 53 epidemiological weeks
        ("2015,51|2015,52|2016,1", "2015-12-20"),  # 52 epidemiological weeks
        ("2020,52|2020,53|2021,1", "2020-12-21"),  # 53 of both
    ],
)
def test_weeks_over_new_year(read, weeks, start):
    expected = list(pd.date_range(start, periods=3, freq="7D"))
    text = "year,week,n|" + weeks.replace("|", ",1|") + ",1"
    assert list(read(text, time=["year", "week"]).index) == expected
    joined = "t,n|" + weeks.replace(",", "-W").replace("|", ",1|") + ",1"
    assert list(read(joined, **LONG).index) == expected


def test_week_53_may_be_blank_in_a_short_year(read):
    weeks = ",".join(f"W{week}" for week in range(1, 54))
    frame = read(f"year,{weeks},Total|2019{',1' * 52},,52|2020{',1' * 53},53", **WIDE)
    assert list(frame.index) == list(pd.date_range("2018-12-31", periods=105, freq="7D"))


@pytest.mark.parametrize("times", [[0, 1.5, 4, 9.2], [0, 1, 3, 7, 14], [0, 7, 14], [0.1, 0.2, 0.3]])
def test_plain_times_need_no_option(read, times):
    assert list(read("t,n|" + "|".join(f"{time},1" for time in times), **LONG).index) == times


def test_groups_filters_and_names(read):
    text = "t,sex,r,n,d|2014,M,a,1,0|2014,F,a,2,1|2014,m ,b,4,1|2014,F,c,oops,0|2015,M,a,8,0|2015,F,b,9,0"
    options = {"time": "t", "where": {"R": [" A", "b"]}}
    frame = read(text, value="n", by="sex", rename={"m": "men"}, **options)
    assert frame.to_dict("list") == {"men": [5, 8], "F": [2, 9]}
    assert read(text, value=["n", "D"], **options).to_dict("list") == {"n": [7, 17], "D": [2, 0]}
    for year in (2015, "2015"):
        assert only_column(read(text, where={"t": year}, **LONG)) == {"2015": 17}


def test_a_total_can_be_asked_for(read):
    text = "t,sex,n|2014,M,70.5|2014,F,74.5|2014,Total,72.5"
    assert only_column(read(text, where={"sex": "total"}, **LONG)) == {"2014": 72.5}


def test_a_total_is_not_added_to_its_parts_when_both_are_asked_for(read):
    text, options = "t,s,n|1,M,1|1,F,2|1,Total,3", LONG | {"where": {"s": ["M", "F", "Total"]}}
    assert only_column(read(text, **options)) == {"1": 3}
    assert read(text, by="s", **options).loc[1].to_dict() == {"M": 1, "F": 2, "Total": 3}


def test_a_stated_total_shows_the_decimal_mark(read):
    assert list(read("t,n|1,12|2,1.085|Total,1.097", **LONG)["n"]) == [12, 1085]


def test_faults_outside_the_window_do_not_matter(read):
    text = "t,n|2010,oops|2014,823|2015,1085|2016,0|2019,-4"
    assert only_column(read(text, first=2014, last="2016", **LONG)) == YEARS


@pytest.mark.parametrize(
    ("text", "row", "cause", "option", "expected"),
    [
        ("t,n|01/02/2024,1|02/02/2024,2", 2, "day or the month", {"dayfirst": True}, [1, 2]),
        ("t,n|1,1.234|2,2.345", 2, "1.234", {"decimal": ","}, [1234, 2345]),
        ("t,n|2014,1|2015,2|2017,3", 3, "2016 is missing", {"missing": "zero"}, [1, 2, 0, 3]),
        ("t,n|1,1|2,2|4,3|5,4", 3, "3 is missing", {"missing": "keep"}, [1, 2, np.nan, 3, 4]),
        ("t,n|2020-01,1|2020-03,2", 2, "2020-02 is missing", {"missing": "skip"}, [1, 2]),
        ("t,n|2020-W52,1|2021-W01,2", 2, "2020-W53 is missing", {"missing": "skip"}, [1, 2]),
        ("t,n|2020-01-31,1|2020-03-31,2|2020-04-30,3", 2, "2020-02-29", {"missing": "zero"}, [1, 0, 2, 3]),
        ("t,n|1,1|2,|3,3", 3, "empty cell", {"missing": "skip"}, [1, 3]),
        ("t,n|1,1|2,-2", 3, "negative", {"negative": "keep"}, [1, -2]),
        ("t,n|1,1|2,-2", 3, "negative", {"negative": "zero"}, [1, 0]),
        ("t,n|1,1|2,2|2,2", 4, "repeats row 3", {"duplicates": "drop"}, [1, 2]),
        ("t,n|1,1|2,2|2,2", 4, "repeats row 3", {"duplicates": "sum"}, [1, 4]),
        ("t,n|1,1|2,2|Total,4", 4, "total of 4", {"check_totals": False}, [1, 2]),
        ("t,n|1,1|,2|2,5", 3, "no time", {"fill_down": "t"}, [3, 5]),
        ("t,n|12Q2020,1", 2, "not a time", {"date_format": "%mQ%Y"}, [1]),
        ("t,r,n|1,J,30|1,a,10|1,b,20|2,J,45|2,a,5|2,b,40", 2, "subtotal", {"exclude": {"r": "J"}}, [30, 45]),
        ("t,r,n|1,a,10|1,b,20|1,J,30|2,a,5|2,b,40|2,J,45", 4, "subtotal", {"subtotals": "none"}, [60, 90]),
    ],
)
def test_ambiguity_is_refused_until_settled(read, text, row, cause, option, expected):
    with pytest.raises(CaseFileError, match=rf"cases.csv, row {row}: .*{cause}") as refusal:
        read(text, **LONG)
    assert f"{next(iter(option))}=" in str(refusal.value)
    np.testing.assert_array_equal(read(text, **LONG, **option)["n"], expected)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", LONG, "empty"),
        ("t,n", LONG, "no rows of data"),
        ("year,cases|1,2", {"time": "year", "value": "case"}, "did you mean 'cases'"),
        ("t,n,n|1,2,3", LONG, "heads 2 columns"),
        ("t,a,b|1,2,3", {"time": "t"}, "set value="),
        ("t,n|1,2", LONG | {"mising": "zero"}, "did you mean 'missing'"),
        ("t,n|1,2", LONG | {"missing": "fill"}, "option 'missing'"),
        ("t,n|1,2", LONG | {"first": "soon"}, "first='soon'"),
        ("t,r,n|1,North,2", LONG | {"where": {"r": "Nort"}}, "did you mean 'North'"),
        ("t,n|1,2|2,1,085", LONG, "row 3: .*more cells"),
        ("t,n|1,2|2,<5", LONG, "row 3: .*not a number"),
        ('t,n,r|1,2,"a|2,3,b|3,4,c', LONG, "row 2: a quote"),
        ("t,r,n|1,a,2|1,b,3|2,a,4", LONG | {"by": "r"}, "2 is missing for 'b'"),
        ("r,t,n|a,1,2|,2,3|b,1,4|,2,5", LONG | {"where": {"r": "a"}}, "row 3: .*fill_down="),
        ("t,n|Nov,1|Dec,2|Jan,3", LONG, "New Year"),
        ("t,n|2018-W52,1|2018-W53,2", LONG, "row 3: .*weeks="),
        ("t,n|1,1|2,1|3,1|9000000000,1", LONG | {"missing": "zero"}, "limit"),
        ("r,2014,2015,Total|a,1,2,4", WIDE, "row 2: .*total of 4"),
        ("r,2014,2015|A,5,5|.. a,1,2|.. b,3,3", WIDE, "row 2: .*total of 5"),
        ("r,2014,2015,2016,2016|a,1,2,3,3", WIDE, "two columns"),
        ("r,2014,2015,2O16|a,1,2,3", WIDE, "'2O16' is not a period"),
        ("r,2014,2015|a,1,2|b,x,y", WIDE, "row 3: .*not a number"),
        ("t,n|0,762|1,755.123|2,731.456", LONG, "decimal="),
        ("t,s,n|1,M,1|1,F,2|1,Total,4", LONG | {"where": {"s": "M"}}, "total of 4"),
        ("r,a,b|x,1,2|y,3,4", WIDE, "no row holds periods"),
    ],
)
def test_mistakes(read, text, options, message):
    with pytest.raises(CaseFileError, match=message):
        read(text, **options)


def test_workbook_with_a_header_of_two_rows(tmp_path):
    rows = [
        ["Dengue"],
        ["Year", "Cases", None, "Deaths"],
        [None, "Male", "Female", "Male", "Female"],
        [2014, 10, 1.234, 1, 0],
        [2015, 12, 2.345, 2, 1],
    ]
    path = save_workbook(tmp_path / "a.xlsx", ["A2:A3", "B2:C2", "D2:E2"], data=rows)
    frame = read_cases(path, time="year", value=["cases female", "deaths male"])
    assert frame.to_dict("list") == {"cases female": [1.234, 2.345], "deaths male": [1, 2]}
    with pytest.raises(CaseFileError, match="'Cases Male', 'Deaths Male'"):
        read_cases(path, time="year", value="male")


def test_workbook_with_groups_under_each_year(tmp_path):
    rows = [
        ["Region", 2014, None, None, 2015],
        [None, "L", "P", "Jumlah", "L", "P", "Jumlah"],
        ["a", 1, 2, 3, 4, 5, 9],
        ["b", 10, 20, 30, 40, 50, 90],
    ]
    path = save_workbook(tmp_path / "a.xlsx", data=rows)
    assert read_cases(path, time="columns").to_dict("list") == {"L": [11, 44], "P": [22, 55]}
    assert read_cases(path, time="columns", value="p").to_dict("list") == {"p": [22, 55]}


def test_workbook_dates_merged_labels_and_sheets(tmp_path):
    rows = [["r", "t", "n"], *(["a", datetime.fromisoformat(day), n] for day, n in DAYS.items())]
    path = save_workbook(tmp_path / "a.xlsx", ["A2:A4"], notes=[["About"]], data=rows)
    assert only_column(read_cases(path, where={"r": "a"}, **LONG)) == DAYS
    save_workbook(path, one=rows[:2], two=rows)
    with pytest.raises(CaseFileError, match="sheet="):
        read_cases(path, **LONG)
    assert only_column(read_cases(path, sheet="TWO", **LONG)) == DAYS


def test_workbook_dates_shown_as_months(tmp_path):
    rows = [["t", "n"], *([datetime.strptime(month, "%Y-%m"), n] for month, n in MONTHS.items())]
    book = openpyxl.load_workbook(path := save_workbook(tmp_path / "a.xlsx", data=rows))
    for cell in book["data"]["A"]:
        cell.number_format = "mmm-yy"
    book.save(path)
    assert only_column(read_cases(path, **LONG)) == MONTHS


def test_size_limits(tmp_path, monkeypatch, read):
    monkeypatch.setattr(grid, "MAX_BYTES", 1000)
    with pytest.raises(CaseFileError, match="file is over the limit"):
        read("t,n|" + "1,2|" * 300, **LONG)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", " " * 3000)
    with pytest.raises(CaseFileError, match="unpacks to over the limit"):
        read_cases(tmp_path / "a.xlsx", **LONG)


def test_a_file_that_is_not_there(tmp_path):
    with pytest.raises(CaseFileError, match=r"gone\.csv: there is no such file"):
        read_cases(tmp_path / "gone.csv", **LONG)


def test_the_reference_lists_every_option_and_its_example_runs(tmp_path, monkeypatch, capsys):
    page = DOCS.read_text(encoding="utf-8")
    assert [name for name in CaseOptions.model_fields if f"`{name}`" not in page] == []
    monkeypatch.chdir(tmp_path)
    code, printed = re.findall(r"```(?:python|text)\n(.*?)```", page, re.DOTALL)[:2]
    exec(code, {})
    assert capsys.readouterr().out.split() == printed.split()
