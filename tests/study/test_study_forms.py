"""A study reads the same however it was saved or typed."""

import math

import pytest

import fracepi


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_neither_the_study_nor_a_line_number(load, refusal, text, encoding, newline):
    text = text.replace("beta", "β")
    saved = text.replace("\n", newline)
    assert load(saved.encode(encoding)).spec == load(text).spec
    assert refusal(saved.replace("gamma * I", "gama * I").encode(encoding)).line == 13


def test_a_legacy_code_page_is_refused_at_its_line(refusal, text):
    error = refusal(text.replace("Influenza", "Grippe à l'école").encode("cp1252"))
    assert (error.line, "UTF-8" in error.cause) == (2, True)


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1e-9", 1e-9),
        ("1.0e9", 1e9),
        ("1E+3", 1000),
        (".5", 0.5),
        ("010", 10),
        ("'2.5'", 2.5),
        ("1/71.15", 1 / 71.15),
        ("2 × 10^−3", 0.002),
        ("2\u00a0*\u00a0gamma", 0.88),
        ("2 * pi", 2 * math.pi),
    ],
)
def test_numbers(load, text, written, value):
    assert load(text.replace("C: 500", f"C: {written}")).model().values().given["C"] == pytest.approx(value)


@pytest.mark.parametrize("name", ["β", "Λ_h", "lambda", "E", "NO", "on", "null", "import", "exp", "pi", "__class__"])
def test_any_name_is_the_users_own(load, text, name):
    renamed = text.replace("beta", name).replace(f"[{name},", f"['{name}',")
    assert fracepi.r0(load(renamed)) == pytest.approx(1.66 / 0.44)


@pytest.mark.parametrize(("declared", "used"), [("\u00b5", "\u03bc"), ("\u00e9", "e\u0301")])
def test_names_that_look_the_same_are_the_same(load, text, declared, used):
    study = load(text.replace("C: 500", f"{declared}: 500").replace("C / 2", f"{used} / 2"))
    assert len(study.model().parameters) == 3


def test_text_that_yaml_would_convert_stays_text(load, text):
    study = load(text.replace("Influenza", "2020-01-01").replace("distancing", "1.10").replace("day\n", "NO\n"))
    assert (study.title, list(study.strategies()), study.spec.time_unit) == ("2020-01-01", ["1.10"], "NO")


def test_anchors_merges_and_lists_without_spaces(load, text):
    shared = text.replace("simulate: {horizon: 14, orders: [0.9, 1]}", "simulate: &time {horizon: 9, orders: [0.9,1]}")
    control = load(shared.replace("  horizon: 14", "  <<: *time").replace("[0, 1]", "[0,1]")).spec.control
    assert (control.horizon, control.orders) == (9, [0.9, 1])


def test_a_study_is_named_by_its_folder_or_its_stem(tmp_path, text):
    (tmp_path / "flu").mkdir()
    for file in ("flu/study.yaml", "flu/other.yaml"):
        (tmp_path / file).write_text(text)
    assert [fracepi.load(tmp_path / "flu" / file).name for file in ("study.yaml", "other.yaml")] == ["flu", "other"]
