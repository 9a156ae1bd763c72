"""The tolerance rule, the verdicts and the record, on tables small enough to work by hand."""

import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fracepi.claims.lookup import Lookup
from fracepi.claims.record import differences, read_record, write_record
from fracepi.claims.schema import Claim
from fracepi.claims.verdicts import compare, judge
from fracepi.errors import StudyError
from fracepi.exhibits.captions import Inference
from fracepi.study.printed import read_printed
from fracepi.tabular import row_key

TABLE = pd.DataFrame(
    {
        "variant": ["base", "base", "other"],
        "strategy": ["a", "b", "a"],
        "cost": [100.0, 90.0, 50.0],
        "cost_error": [0.1, 0.2, 0.0],
    }
)
KEYS = [row_key({"variant": "base", "strategy": name}, ["variant", "strategy"]) for name in "ba"]
ROUNDING = pd.DataFrame({"input": "beta", "table": "strategies", "key": KEYS, "column": "cost", "change": [1.5, 2]})
LOOKUP = Lookup({"strategies": TABLE}, ROUNDING)
A, B = "strategies.cost[strategy=a]", "strategies.cost[strategy=b]"
SETTINGS = {source: Inference(source, source, "", "") for source in ("assumed", "recovered")}


def claim(printed="A statement.", **fields):
    return Claim(id="x", where="Table 1", printed=printed, **fields)


@pytest.mark.parametrize(
    ("text", "value", "half_unit"),
    [("429,440", 429440, 5), ("-0.240", -0.24, 5e-4), ("1.3661 × 10^4", 13661, 0.5), ("4.28%", 4.28, 0.005)],
)
def test_half_a_unit_of_the_last_significant_digit(text, value, half_unit):
    assert read_printed(text) == pytest.approx((value, half_unit))


@given(st.floats(-1e6, 1e6), st.integers(1, 6))
def test_a_correctly_rounded_print_always_agrees(value, decimals):
    assert compare(claim(f"{value:.{decimals}f}", computed=repr(value)), LOOKUP).agrees


@pytest.mark.parametrize(
    ("expression", "value", "tolerance"),
    [
        (A, 100, 0.05 + 2 + 0.1),
        # One input moves both costs together, while their numerical errors are independent.
        (f"{A} - {B}", 10, 0.05 + 0.5 + 0.3),
        ("strategies.cost[variant=other]", 50, 0.05),
        ("strategies.cost.min", 90, 0.05 + 1.5 + 0.2),
    ],
)
def test_the_tolerance_adds_printing_rounding_and_numerical_error(expression, value, tolerance):
    found = compare(claim("1.0", computed=expression), LOOKUP)
    assert (found.estimate.value, found.tolerance) == pytest.approx((value, tolerance))


def test_rounding_cannot_excuse_what_it_cannot_reach():
    """The ratio lies between -3000 and -333, although its first-order range is 0 to -2000."""
    numbers = {"c": "5.24e5", "d": "5.26e5", "e": "1916544", "f": "1916542"}
    found = compare(claim("-1.00", computed="(c - d) / (e - f)", given=numbers), LOOKUP)
    assert found.tolerance == pytest.approx(1000 - 1000 / 3 + 0.005)
    assert not found.agrees


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"printed": "101", "computed": A}, "reproduced"),
        ({"printed": "101", "computed": A, "settings": "recovered"}, "recovered"),
        ({"printed": "101", "computed": A, "settings": "assumed"}, "undetermined"),
        ({"printed": "111", "computed": A}, "undetermined"),
        ({"printed": "111", "computed": A, "evidence": "Why."}, "contradicted"),
        ({"printed": "111", "computed": A, "evidence": "Why.", "extraction": True}, "undetermined"),
        ({"printed": "111", "computed": A, "evidence": "Why.", "settings": "recovered"}, "undetermined"),
        ({"printed": "1", "computed": "1 / (a - a)", "given": {"a": "1.5"}, "evidence": "Why."}, "undetermined"),
        ({"printed": "0.01", "computed": f"{A} - {B} - 10"}, "undetermined"),
        ({"holds": f"{B} < {A} < 200"}, "reproduced"),
        ({"holds": [f"{B} < {A}", f"{A} < 50"], "evidence": "Why."}, "contradicted"),
        ({"holds": f"{A} < 101", "evidence": "Why."}, "undetermined"),
    ],
)
def test_verdicts(fields, verdict):
    stated = claim(**fields)
    assert judge(stated, compare(stated, LOOKUP), SETTINGS)[0] == verdict


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("strategies.cots[strategy=a]", "did you mean 'cost'"),
        ("strategies.cost", "add a condition on strategy"),
        ("strategies.cost[strategy=c]", "no row of strategies has strategy=c"),
    ],
)
def test_a_wrong_reference_is_explained(expression, message):
    with pytest.raises(StudyError, match=message):
        compare(claim("1", computed=expression), LOOKUP)


@pytest.mark.parametrize(
    ("now", "problem"),
    [
        ({}, None),
        ({"computed": 100.15}, None),
        ({"computed": 100.25}, "the recorded value is 100"),
        ({"computed": 100.25, "numerical_error": 50}, "the recorded value is 100"),
        ({"computed": 100.09, "numerical_error": 1e-9}, None),
        ({"computed": 100.11, "numerical_error": 1e-9}, "the recorded value is 100"),
        ({"computed": math.nan}, "the recorded value is 100"),
        ({"verdict": "undetermined"}, "the verdict is undetermined, not reproduced"),
        ({"id": "new"}, "it has no recorded value"),
    ],
)
def test_drift_from_the_record(tmp_path, now, problem):
    row = {"study": "s", "id": "x", "where": "Table 1", "printed": "100", "computed": 100, "numerical_error": 0.1}
    row |= {"printed_value": 100, "verdict": "reproduced", "expected": "reproduced"}
    write_record(tmp_path / "record.csv", [row])
    found = differences([row | now], read_record(tmp_path / "record.csv"))
    assert [difference["problem"] for difference in found] == [problem] * bool(problem)
