"""Printed formulas against the textbook ones for an SEIR model with births."""

import pytest

import fracepi

SEIR = {
    "model": {
        "states": {"S": 990, "E": 0, "I": 10, "R": 0},
        "parameters": {"b": 20, "mu": 0.02, "beta": 0.9, "k": 0.3, "gamma": 0.2, "C": 4},
        "controls": {"u": [0, 1]},
        "define": {"N": "S + E + I + R", "force": "beta * I / N"},
        "flows": [
            {"to": "S", "rate": "b"},
            {"from": "S", "to": "E", "rate": "force * S", "infection": True},
            {"from": "E", "to": "I", "rate": "k * E"},
            {"from": "I", "to": "R", "rate": "(gamma + u) * I"},
            *({"from": state, "rate": f"mu * {state}"} for state in "SEIR"),
        ],
        "infected": ["E", "I"],
    },
    "reproduction": {"forces": ["force"]},
    "control": {"horizon": 10, "cost": "I + C / 2 * u^2"},
}
ADJOINT = "(lambda_S - lambda_E) * beta * I * (N - S) / N^2 + mu * lambda_S"
R0 = "beta * k / ((k + mu) * (gamma + mu))"


@pytest.mark.parametrize(
    ("entry", "difference"),
    [
        ({"adjoints": {"S": ADJOINT}}, ""),
        ({"adjoints": {"S": "(lambda_1 - lambda_2) * force * (E + I + R) / (S + E + I + R) + mu * lambda_1"}}, ""),
        ({"adjoints": {"S": f"-({ADJOINT})"}, "derivative": "backward"}, ""),
        ({"adjoints": {"S": ADJOINT}, "derivative": "backward"}, "Every term has the opposite sign."),
        (
            {"adjoints": {"S": ADJOINT.replace("mu", "k")}},
            "It has k * lambda_S where the derivation gives lambda_S * mu.",
        ),
        (
            {"adjoints": {"R": "mu * lambda_R"}},
            "It lacks -I * S * beta * lambda_S / N^2 and I * S * beta * lambda_E / N^2.",
        ),
        ({"laws": {"u": "gap * I / C"}, "define": {"gap": "lambda_I - lambda_R"}}, ""),
        ({"laws": {"u": "lambda_I * I / C"}}, "It lacks -I * lambda_R / C."),
        ({"r0": R0}, ""),
        ({"r0": f"{R0} * b / mu"}, "It has a surplus factor b * mu^-1."),
        ({"r0": "beta / (gamma + mu)"}, "It depends on mu and k in another way."),
        ({"r0": f"({R0})^2"}, "It is the square of that, and has the same threshold."),
        ({"polynomial": ["7", f"-7 * mu * ({R0} - 1)"]}, ""),
        ({"polynomial": ["1", "0", "1"]}, "The degree is 2 where the derivation gives 1."),
    ],
)
def test_the_difference_is_named(written, entry, difference):
    found = fracepi.compare_derivations(written(SEIR, {"derivations": [{"where": "Section 2", **entry}]}))
    assert set(found["agrees"]) == {not difference}
    assert found["difference"].iloc[0].endswith(difference)


@pytest.mark.parametrize(("law", "agrees"), [("((lambda_I - lambda_R) * I / C)^(1/3)", True), ("lambda_I * I", False)])
def test_a_cost_that_is_not_quadratic(written, law, agrees):
    study = SEIR | {"control": {"horizon": 10, "cost": "I + C / 4 * u^4"}}
    found = fracepi.compare_derivations(written(study, {"derivations": [{"where": "(5)", "laws": {"u": law}}]}))
    assert found["agrees"].item() == agrees


def test_a_faulty_copy_is_said_to_be_one(written):
    entry = {"where": "(4)", "adjoints": {"S": ADJOINT, "R": "0"}, "extraction": True}
    found = fracepi.compare_derivations(written(SEIR, {"derivations": [entry]}))
    assert list(found["extraction"]) == [False, True]
    assert found["difference"][1].endswith("not checked against the PDF.")


@pytest.mark.parametrize(
    ("entry", "control", "message"),
    [
        ({}, {}, "give `adjoints`"),
        ({"adjoints": {"V": "0"}}, {}, "unknown state 'V'"),
        ({"adjoints": {"S": "lambda_5"}}, {}, "unknown name 'lambda_5'"),
        ({"r0": "beta * S"}, {}, "unknown parameter 'S'"),
        ({"r0": R0, "differ": ["S"]}, {}, "unknown formula 'S'"),
        ({"laws": {"u": "1"}}, {"cost": "I + u"}, "H is linear in 'u'"),
        ({"laws": {"u": "1"}}, {"discount": 0.1}, "no `discount`"),
    ],
)
def test_a_mistake_is_explained(written, entry, control, message):
    study = written(SEIR | {"control": SEIR["control"] | control}, {"derivations": [{"where": "(1)", **entry}]})
    with pytest.raises(fracepi.StudyError, match=message):
        fracepi.compare_derivations(study)
