"""The commands that start no job."""

import json

import pytest

from fracepi import __version__
from fracepi.claims.record import read_record
from fracepi.cli import places
from fracepi.cli.recording import record_studies
from fracepi.cli.scaffold import write_example
from fracepi.errors import FracepiError

CLAIMS = """\
claims:
  - {id: r0, where: p. 1, printed: "3.65", computed: r0.r0, expect: contradicted}
"""


@pytest.fixture
def example(tmp_path):
    write_example(tmp_path / "flu")
    return tmp_path / "flu"


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_version(fracepi, tmp_path):
    assert fracepi(tmp_path, "--version").stdout == f"fracepi {__version__}\n"


@pytest.mark.parametrize("name", ["study.yaml", "cases.csv"])
def test_new_writes_nothing_beside_a_file_that_it_would_overwrite(fracepi, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert name in fracepi(tmp_path, "new", ".", status=1).stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "mine"}


def test_new_on_a_file_is_an_error(fracepi, tmp_path):
    (tmp_path / "flu").touch()
    assert fracepi(tmp_path, "new", "flu", status=1).stderr.startswith("error: flu: ")


def test_the_examples_optional_lines_are_valid(fracepi, example):
    for key in ("orders", "identifiability", "uncertainty", "budgets"):
        edit(example / "study.yaml", f"# {key}:", f"{key}:")
    assert "identifiability, uncertainty, budget" in fracepi(example, "check", ".").stdout


def test_check_prints_text_as_it_is_on_any_terminal(fracepi, example):
    edit(example / "study.yaml", "Influenza in a boarding school", "'β [red]x[/] :smile: {0}'")
    printed = fracepi(example, "check", "study.yaml", PYTHONIOENCODING="ascii").stdout
    assert printed.startswith("\\u03b2 [red]x[/] :smile: {0}")


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("study.yaml", "(gamma + u2)", "(gama + u2)", "study.yaml, line 29: model.flows[2].rate: unknown name"),
        ("study.yaml", "in_bed: I", "inbed: I", "line 38: fit.observe.inbed: no column 'inbed'"),
        ("study.yaml", "start: 0", "start: 5", "line 36: fit.start: "),
        ("study.yaml", "file: cases.csv", "file: case.csv", "case.csv does not exist"),
        ("study.yaml", "(gamma + u2) * I", "u2 * I", "line 30: model.infected: R0 is not finite"),
        ("cases.csv", "3,25", "3,-25", "cases.csv, row 4: "),
        ("claims.yaml", "r0.r0", "ro.r0", "claims.yaml, line 2: "),
    ],
)
def test_check_places_a_mistake_in_any_file(fracepi, example, file, old, new, message):
    (example / "claims.yaml").write_text(CLAIMS)
    edit(example / file, old, new)
    assert message in fracepi(example, "check", "study.yaml", status=1).stderr


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("time_unit: fortnight", "line 1: time_unit: "),
        ("time_unit: day\nsolver: {step: 1e-5}", "line 2: solver.step: "),
    ],
)
def test_check_refuses_a_fit_that_could_not_be_run(fracepi, tmp_path, settings, message):
    (tmp_path / "cases.csv").write_text("month,cases\n2020-01,5\n2020-02,4\n2020-03,3\n2020-04,2\n2020-05,2\n")
    model = "model: {states: {x: 5}, parameters: {k: 0.01}, equations: {x: -k * x}}"
    fit = "fit: {data: {file: cases.csv, time: month, value: cases}, observe: {cases: x}, estimate: {k: [0, 1]}}"
    (tmp_path / "my.yaml").write_text("\n".join([settings, model, fit]))
    assert message in fracepi(tmp_path, "check", "my.yaml", status=1).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["stdy.yaml"], "did you mean 'study.yaml'?"),
        (["study.yaml", "contrl"], "did you mean 'control'?"),
        (["study.yaml", "--coers", "2"], "unrecognized arguments: --coers"),
        (["study.yaml", "--config", "sed=1"], "did you mean 'seed'?"),
        (["study.yaml", "--config", "overrides={flu: {bta: 1}}"], "did you mean 'beta'?"),
        (["study.yaml", "--configfile", "absent.yaml"], "absent.yaml: cannot be read"),
    ],
)
def test_run_explains_a_mistake_in_a_line(fracepi, example, arguments, message):
    (line,) = fracepi(example, "run", *arguments, "--out", "out", status=1).stderr.splitlines()
    assert message in line


def test_run_takes_the_bundled_studies_when_none_is_named(fracepi, tmp_path):
    printed = fracepi(tmp_path, "run", "-n", "--out", "out").stdout
    assert len(places.bundled_studies()) == 5
    assert all(f"draw_stage.{name}.model" in printed for name in places.bundled_studies())
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_run_finds_paths_from_where_they_were_written(fracepi, example):
    (example / "cases.csv").rename(example / "new cases.csv")
    (example / "my.yml").write_text("studies: [study.yaml]\nformats: [svg]\n", encoding="utf-16")
    data = "data={fitted-cases: {file: flu/new cases.csv, time: day}}"
    options = ["-n", "--verbose", "--out", "out", "--configfile", "flu/my.yml", "--config", data]
    printed = fracepi(example.parent, "run", *options).stdout
    assert f"input: {example / 'new cases.csv'}" in printed
    assert "figures/flu/figure01.svg" in printed


@pytest.fixture
def finished(example):
    """What a run leaves for `record`."""
    (example / "claims.yaml").write_text(CLAIMS)
    results = example / "out" / "results" / "flu"
    results.mkdir(parents=True)
    (results / "claims.csv").write_text("id,computed,numerical_error,verdict\nr0,3.652,1e-11,reproduced\n")
    (results / "check.json").write_text(json.dumps({"departures": []}))
    return example


def test_record_writes_the_values_and_lists_other_verdicts(fracepi, finished):
    printed = fracepi(finished, "record", "study.yaml", "--out", "out").stdout
    assert read_record(finished / "record.csv") == {"r0": (3.652, 1e-11)}
    assert "r0: the verdict is reproduced, but `expect` says contradicted" in printed


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("out/results/flu/check.json", "[]", '["another seed"]', "had another seed"),
        ("claims.yaml", "id: r0", "id: other", "changed since its last run"),
    ],
)
def test_record_refuses_another_run(finished, file, old, new, message):
    edit(finished / file, old, new)
    with pytest.raises(FracepiError, match=message):
        record_studies([str(finished)], finished / "out")
    assert not (finished / "record.csv").exists()


def test_record_refuses_an_installed_package_and_a_folder_without_a_run(finished, monkeypatch):
    with pytest.raises(FracepiError, match="run the study first"):
        record_studies([str(finished)], finished)
    monkeypatch.setattr(places, "INSTALLED", True)
    monkeypatch.setattr(places, "PACKAGE", finished.parent.resolve())
    with pytest.raises(FracepiError, match="installed package"):
        record_studies([str(finished)], finished / "out")
