"""Variants of a model, checked through R0, which is known in closed form."""

import pytest

import fracepi

BASE = 1.66 / 0.44


def with_variant(text, changes):
    return f"{text}variants:\n  other:\n    model:\n      {changes}\n"


@pytest.mark.parametrize(
    ("changes", "r0"),
    [
        ("parameters: {gamma: 0.83}", 2),
        ("parameters: {k: 4, gamma: beta / k}", 4),
        ("order: 0.5", BASE**0.5),
        ("define: {N: 2 * (S + I + R)}", BASE / 2),
        ("flows: [{from: I, to: R, rate: 2 * gamma * I, name: recovery}]", BASE / 2),
        ("flows: [{from: I, rate: 0.56 * I}]", 1.66),
        (
            "{states: {R: null}, define: {N: 1524}, new_infections: {I: beta * S * I / N}, "
            "equations: {S: -beta * S * I / N, I: beta * S * I / N - gamma * I}}",
            BASE / 2,
        ),
    ],
)
def test_a_variant_changes_its_own_model_only(load, text, changes, r0):
    study = load(with_variant(text, changes))
    assert fracepi.r0(study, variant="other") == pytest.approx(r0)
    assert fracepi.r0(study) == pytest.approx(BASE)


@pytest.mark.parametrize(
    ("changes", "line", "message"),
    [
        ("parameters: {bta: 2}", 28, "did you mean 'beta'?"),
        ("parameters: {gama: null}", 28, "did you mean 'gamma'?"),
        ("flows: [{from: I, rate: I, name: recovry}]", 28, "did you mean 'recovery'?"),
        ("flows:\n        - {from: I, rate: I}\n        - {from: R, rate: gama * R}", 30, "did you mean 'gamma'?"),
        ("order: 2", 28, "(0, 1]"),
        ("parameters: {C: null}", 26, "unknown name 'C'"),
        ("states: {D: 0}\n      equations: {D: I}", 29, "has no equation"),
    ],
)
def test_a_mistake_in_a_variant_is_placed_there(refusal, text, changes, line, message):
    error = refusal(with_variant(text, changes))
    assert (error.line, message in error.cause) == (line, True), str(error)


def test_a_changed_value_keeps_its_label(load, text):
    labelled = text.replace("C: 500", "C: {value: 500, label: Cost}")
    changed = load(with_variant(labelled, "parameters: {C: 9}")).model("other").numbers["C"]
    assert (changed.value, changed.label) == ("9", "Cost")


def test_an_unknown_variant(load, text):
    with pytest.raises(fracepi.StudyError, match="did you mean 'other'"):
        fracepi.r0(load(with_variant(text, "order: 0.5")), variant="othr")
