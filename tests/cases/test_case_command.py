"""`fracepi cases`, and the same options and account in a study."""

import shlex
from inspect import signature
from pathlib import Path

import pytest
import yaml
from typer.testing import CliRunner

import fracepi
from fracepi.cases.options import CaseOptions
from fracepi.cli import app
from fracepi.cli.commands.cases import command
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.present import build_sheet
from fracepi.layout import Layout
from fracepi.stages.catalogue import exhibits
from fracepi.stages.data.compute import data_tables
from fracepi.tabular import write_table

WEEKLY = """Dengue by district
MMWR Year;MMWR Week;District;Cases
2021;1;Hill;1.085
2021;1;St Ann's;12
2021;2;Hill;823
2021;2;St Ann's;<5
2021;1;Total;1.097
"""
STUDY = """
format: 1
time_unit: week
model:
  states: {I: 1}
  parameters: {r: 0.1}
  equations: {I: -r * I}
data:
  tables:
    weekly: {file: a.csv, time: [MMWR Year, MMWR Week], value: Cases, by: District, suppressed: keep}
    patients: {file: b.csv, time: onset, count: true, per: month, era: buddhist}
"""


@pytest.fixture
def cases(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, flags=""):
        Path("a.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return CliRunner().invoke(app, ["cases", "a.csv", *shlex.split(flags)], catch_exceptions=False).output

    return run


def test_every_option_is_a_flag():
    assert CaseOptions.model_fields.keys() <= signature(command).parameters.keys()


def test_the_account_of_a_reading(cases):
    printed = " ".join(
        cases(WEEKLY, "--time 'MMWR Year' --time 'MMWR Week' --by District --suppressed midpoint").split()
    )
    for part in (
        "2021-01-03 1085 12 2021-01-10 823 2.5",
        "Hill 1908 St Ann's 14.5 all groups 1922.5",
        "separator semicolon header row 2",
        "week system epidemiological weeks, from Sunday",
        "decimal mark a comma",
        "above the header: row 1",
        "a sum of other rows: row 7",
        "middle of their range: row 6",
    ):
        assert part in printed
    assert "date order day before month" in " ".join(cases("t,n|13/01/2021,1|14/01/2021,2", "--time t").split())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Title|id,Year,Week,Deaths,Cases|1,2021,1,0,8|2,2021,2,1,5", [8, 5]),
        (
            "name,start_date,end_date,Year,dengue_total|a,2021-01-01,2021-01-31,2021,8|a,2021-02-01,2021-02-28,2021,5",
            [8, 5],
        ),
        ("birth date,onset,age|1990-01-01,2021-03-01,31|2001-05-05,2021-03-03,19", [1, 0, 1]),
        ("Title|State,2020,2021|a,8,5", [8, 5]),
        ("State,2020_Deaths,2020_Cases,2021_Deaths,2021_Cases|a,1,8,0,5", [8, 5]),
        ("data_iniSE,SE,casos_est,casos|2021-01-03,202101,9.5,8|2021-01-10,202102,6.5,5", [8, 5]),
        ("year,cases|2020,1987|2021,2004", [1987, 2004]),
        ("day,infected|0,8|1,5", [8, 5]),
    ],
)
def test_the_proposed_block_reads_the_file(cases, text, expected):
    printed = cases(text)
    assert printed.startswith("Columns")
    (source,) = yaml.safe_load(printed[printed.index("# For a study") :])["data"]["tables"].values()
    assert fracepi.read_cases(source.pop("file"), **source).sum(axis=1).tolist() == expected


def test_advice_is_given_as_flags_that_work(cases):
    text = "area,2020,2021|a,310,120|b,95,263|St Ann's,405,383"
    with pytest.raises(fracepi.CaseFileError, match="; set --exclude") as refusal:
        cases(text, "--time columns")
    flags = refusal.value.cause.split("; set ")[1].split(" if so")[0]
    assert "cases 788" in " ".join(cases(text, f"--time columns {flags}").split())
    assert "Still to settle" in cases(text)


def test_mistakes_on_the_command_line(cases):
    with pytest.raises(fracepi.FracepiError, match="COLUMN=LABEL"):
        cases("t,n|1,2", "--time t --where n")
    with pytest.raises(fracepi.CaseFileError, match="'day', 'week'"):
        cases("t,n|1,2", "--time t --per decade")
    assert "No column looks like a time" in cases("name,colour|a,red")
    assert "\x1b" not in cases("t,g,n|1,\x1b[2J,2", "--time t --by g")


def test_a_study_shows_what_it_read(tmp_path):
    (tmp_path / "a.csv").write_text(WEEKLY, encoding="utf-8")
    (tmp_path / "b.csv").write_text("onset,age\n2564-01-09,31\n2564-03-05,54\n2564-03-05,54\n", encoding="utf-8")
    (tmp_path / "study.yaml").write_text(STUDY, encoding="utf-8")
    study, layout = fracepi.load(tmp_path / "study.yaml"), Layout(tmp_path)
    tables = data_tables(study)
    patients = tables["data"].query("table == 'patients'")
    assert dict(zip(patients["period"], patients["value"], strict=True)) == {"2021-01": 1, "2021-02": 0, "2021-03": 2}
    left_out = tables["data_account"].query("kind == 'left out'")
    assert left_out[["table", "subject", "rows"]].to_numpy().tolist() == [
        ["weekly", "titles", "1"],
        ["weekly", "totals", "7"],
    ]

    for name, table in tables.items():
        write_table(layout.table(study.name, name), table)
    results, shown = Results(study, layout), {exhibit.spec.kind: exhibit for exhibit in exhibits(study)}
    lines = [" ".join(cells) for cells in build_sheet(results, shown["data_account"]).cells]
    assert "weekly Left out totals they state a sum of other rows 7" in lines
    weekly, counted = shown["data_read"].shown_by(results, shown["data_read"]).axes
    assert [bar.get_height() for bar in counted.patches] == [1, 0, 2]
    assert "Unknown" in weekly.get_legend_handles_labels()[1]


def test_options_that_conflict_are_refused_as_the_study_is_loaded(tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY.replace("count: true", "count: true, value: age"), encoding="utf-8")
    with pytest.raises(fracepi.StudyError, match=r"line \d+.*takes no value"):
        fracepi.load(tmp_path / "study.yaml")
