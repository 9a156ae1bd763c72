"""Each mistake gives the file, the line and the cause, and no text is ever run."""

import pytest

import fracepi

END = "economics: {burden: I}"
MISTAKES = [
    # what is right, what was typed, the line, and part of the message
    ("parameters:", "paramters:", 7, "did you mean 'parameters'?"),
    ("model:", "Model:", 4, "did you mean 'model'?"),
    ("from: S", "form: S", 12, "did you mean 'from'?"),
    ("time: day", "tme: day", 17, "did you mean 'time'?"),
    ("S: 762", "S: {valeu: 762}", 6, "did you mean 'value'?"),
    ("  infected", "infected", 14, "indent it under `model`"),
    ("simulate", "  simulate", 15, "top level"),
    ("{horizon: 14", "{horizon:14", 15, "a space after the colon"),
    ("S: 762", "S:762", 6, "a space after the colon"),
    ("C: 500", "C: 500, beta: 2", 7, "'beta' is repeated"),
    (END, f"{END}\ntitle: Again", 25, "repeated (first on line 2)"),
    ("C: 500", "C: 500, S: 2", 7, "already one of the states"),
    ("C: 500", "C: 500, t: 2", 7, "reserved"),
    (", rate: gamma * I", "", 13, "'rate' is required"),
    ("gamma * I", "gama * I", 13, "did you mean 'gamma'?"),
    ("to: R", "to: r", 13, "did you mean 'R'?"),
    ("[beta, gamma]", "[beta, gama]", 8, "did you mean 'gamma'?"),
    ("[u]}", "[U]}", 23, "did you mean 'u'?"),
    ("{beta: [0.1", "{bta: [0.1", 19, "did you mean 'beta'?"),
    ("gamma * I", "epx(I)", 13, "did you mean 'exp'?"),
    ("gamma * I", "ln(I)", 13, "did you mean 'log'?"),
    ("C: 500", "C: 2 * I", 7, "'I' cannot be used here"),
    ("N: S + I + R", "N: M + I, M: N - I", 10, "circular definition: N -> M -> N"),
    ("C: 500", "C: 2 * C", 7, "circular definition: C -> C"),
    ("order: 1", "order: 1.2", 5, "(0, 1], found 1.2"),
    ("order: 1", "order: 0", 5, "(0, 1], found 0"),
    ("[0.9, 1]", "[0.9, 2]", 15, "(0, 1], found 2"),
    ("[0.1, 5]", "[2, 5]", 19, "starts at 1.66, outside its bounds [2, 5]"),
    ("[0.1, 5]", "{bounds: [0.1, 5], start: 6}", 19, "starts at 6, outside"),
    ("[0, 1]", "[1, 0]", 9, "not below the upper bound"),
    ("1.66", "1,66", 7, "decimal comma"),
    ("762", "1,762", 6, "thousands separator"),
    ("762", "1 762", 6, "thousands separator"),
    ("order: 1", "order: 0,9", 5, "decimal comma"),
    ("[0.9, 1]", "[0,9, 1]", 15, "decimal comma"),
    ("[0.1, 5]", "[0,1,5]", 19, "decimal comma"),
    ("gamma * I", "0,44 * I", 13, "decimal comma"),
    ("I + C", "max(0,5 * I, 1) + C", 22, "decimal comma"),
    (END, f"{END}\nbudgets: {{strategy: distancing, limits: [1,5, 2,5]}}", 25, "decimal comma"),
    ("gamma * I", "min(gamma, 1) * I", 13, "put quotes round"),
    ("gamma * I", "gamma I", 13, "write a product with *"),
    ("u^2", "u²", 22, "write a power with ^"),
    ("  horizon: 14", "  horizon: 14 days", 21, "no unit"),
    ("  horizon: 14", "  horizon: -1", 21, "greater than 0"),
    ("C: 500", "C: 1 / 0", 7, "not a finite number"),
    ("infection: true", "infection: ture", 12, "true or false"),
    ("Influenza", "Influenza: a school", 2, "put quotes round"),
    ("cases.csv", '"data\\file.csv"', 17, "single quotes"),
    ("Influenza", "ééééééééééééééé\n\x07", 3, "control character"),
    ("  states", "\tstates", 6, "not tabs"),
    ("format: 1", "```yaml", 1, "backticks"),
    ("format: 1", "format: 2\nnovelty: 1", 1, "format 2 is not known"),
    (END, f"{END}\nuncertainty:", 25, "the section is empty"),
    (END, f"{END}\nsolver: {{method: rk4}}", 25, "for order 1, not 0.9"),
    (END, f"{END}\nfigures: {{1: flow_diagrm}}", 25, "did you mean 'flow_diagram'?"),
    (END, f"{END}\n---\ntitle: Another", 25, "second YAML document"),
    ("distancing: [u]", "a: [u], A: [u]", 23, "only in letter case"),
]


@pytest.mark.parametrize(("right", "typed", "line", "message"), MISTAKES)
def test_a_mistake_is_placed_and_explained(refusal, text, right, typed, line, message):
    assert right in text
    error = refusal(text.replace(right, typed, 1))
    assert message in error.cause
    assert str(error).startswith(f"{error.file}, line {line}: ")
    assert error.file.name == "my.yaml"


@pytest.mark.parametrize(
    ("content", "message"),
    [("", "empty"), ("# nothing\n", "empty"), ("day,cases\n1,2\n", "keys and values"), ("title: x", "'model'")],
)
def test_a_file_that_is_no_study(refusal, content, message):
    assert message in refusal(content).cause


def test_a_file_that_cannot_be_read(tmp_path):
    for path in (tmp_path / "absent.yaml", tmp_path):
        with pytest.raises(fracepi.StudyError, match="cannot be read"):
            fracepi.load(path)


@pytest.mark.parametrize(
    "code",
    [
        "\"__import__('pathlib').Path('ran').touch()\"",
        "\"open('ran', 'w')\"",
        "\"1\\nopen('ran', 'w')\"",
        "gamma.__class__",
        "'[I for I in (1, 2)]'",
        "'(lambda: 1)()'",
        "I if S else R",
        "!!python/object/apply:open [ran, w]",
    ],
)
@pytest.mark.parametrize("place", ["gamma * I", "500", "14", "C"])
def test_code_is_refused_as_a_value_and_as_a_name(refusal, text, tmp_path, monkeypatch, code, place):
    monkeypatch.chdir(tmp_path)
    assert refusal(text.replace(place, code, 1)).line
    assert not (tmp_path / "ran").exists()
