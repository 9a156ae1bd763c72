"""From a study to its verdicts, causes and check, on a decay whose every number is known."""

import json
import math

import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

import fracepi
from fracepi.claims.judging import judge
from fracepi.claims.loader import load_claims
from fracepi.claims.record import write_record
from fracepi.stages.control.compute import solve_control
from fracepi.stages.departures.compute import undo_departures
from fracepi.stages.ranges.compute import vary_settings
from fracepi.stages.simulate.compute import run_uncontrolled
from fracepi.stages.task import Task
from fracepi.tabular import read_table, write_table

COST = "strategies.objective[strategy=none]"
FINAL = "runs.final[state=x]"


def decay(rate=1, steps=2):
    """Two Euler steps give x = 1, 1/2, 1/4 and so a cost of 0.5625; the true cost is 1 - 1/e."""
    euler = {"label": "Euler's method", "undo": ["weights"]}
    return {
        "model": {
            "states": {"x": 1},
            "parameters": {"a": rate},
            "controls": {"u": [-5, 5]},
            "equations": {"x": "u - a * x"},
        },
        "variants": {"as_run": {"as_run": {"steps": steps, "weights": "h", "departures": {"euler": euler}}}},
        "settings": {"horizon": {"source": "assumed", "note": "Omitted.", "affects": ["simulate"]}},
        "simulate": {"horizon": 1},
        "control": {"horizon": 1, "cost": "x + u^2", "strategies": {"none": []}},
        "ranges": {"horizons": {"run": "simulate", "vary": {"horizon": [1, 4]}, "draws": 4}},
    }


def statement(name, holds):
    fields = {"settings": "horizon", "over": "horizons", "cause": "It decays.", "needs": "The horizon is missing."}
    return {"id": name, "where": "Figure 1", "printed": "A statement.", "holds": holds, **fields}


CLAIMS = {
    "recommendation": {"text": "Do nothing.", "claims": ["cost"]},
    "claims": [
        {"id": "cost", "where": "Table 1", "printed": "0.5625", "computed": COST},
        {"id": "neither", "where": "Table 1", "printed": "0.9000", "computed": COST},
        {"id": "sum", "where": "Table 1", "printed": "3.0", "computed": "a + b", "given": {"a": "1.0", "b": "2.0"}},
        {"id": "rate", "where": "Table 2", "printed": "0.25", "computed": "1 / 4"},
        statement("always", f"{FINAL} < 0.5"),
        statement("never", f"{FINAL} > 0.5"),
        statement("sometimes", f"{FINAL} > 0.1"),
    ],
}


def judged(study):
    folder, tables = study.path.parent / "results", {}
    steps = [(solve_control, "base"), (solve_control, "as_run"), (run_uncontrolled, "base")]
    for step, variant in [*steps, (undo_departures, ""), (vary_settings, "")]:
        for name, rows in step(Task(study, folder, {"seed": 1}, {"variant": variant})).items():
            tables.setdefault(name, []).append(pd.DataFrame(rows))
    for name, parts in tables.items():
        write_table(folder / f"{name}.csv", pd.concat(parts))
    judge(study, folder, folder, [], 1.0)
    return read_table(folder / "claims.csv").set_index("id", drop=False), json.loads(
        (folder / "check.json").read_text()
    )


def test_a_number_that_only_a_faulty_method_gives_is_contradicted(written):
    rows, check = judged(written(decay(), CLAIMS))
    cost = rows.loc["cost"]
    assert (cost["computed"], cost["as_run"]) == approx((1 - 1 / math.e, 0.5625), rel=1e-4)
    assert cost["verdict"] == "contradicted"
    assert cost["cause"].startswith(
        "It is matched by a computation with Euler's method; undoing that alone gives 0.645"
    )
    assert list(rows.loc["neither", ["verdict", "as_run_agrees", "cause"]]) == ["undetermined", False, ""]
    assert (check["matched_as_run"], check["recommendation"]["status"]) == (1, "falls")
    # The trapezoid rule on exp(-t), with two steps.
    assert check["undone"]["rows"][0]["values"] == {"euler": approx(0.25 + math.exp(-0.5) / 2 + math.exp(-1) / 4, 1e-3)}


def test_a_variant_named_as_run_may_only_change_the_model(written):
    study = decay() | {"variants": {"as_run": {"model": {"parameters": {"a": 2}}}}}
    claim = {"id": "cost", "where": "Table 1", "printed": "0.432", "computed": COST}
    row = judged(written(study, {"claims": [claim]}))[0].loc["cost"]
    assert (row["verdict"], row["as_run"]) == ("contradicted", approx((1 - math.exp(-2)) / 2, rel=1e-4))


def test_a_statement_is_decided_only_if_its_range_agrees(written):
    rows, check = judged(written(decay(), CLAIMS))
    found = rows.loc[["always", "never", "sometimes"]]
    assert list(found["verdict"]) == ["reproduced", "contradicted", "undetermined"]
    assert list(found["holds_in"]) == [4, 0, 2]
    assert "2 of 4 cases with horizon from 1 to 4. Those are at 1 and 2." in found["reason"]["sometimes"]
    assert list(found["needs"]) == ["", "", "The horizon is missing."]
    assert list(rows.loc[["cost", "sum", "rate"], "basis"]) == ["model", "arithmetic", "input"]
    assert [counts["reproduced"] for counts in check["counts_by_basis"].values()] == [1, 1, 1, 0]


@pytest.mark.parametrize(("changes", "fails"), [({}, False), ({"steps": 3}, True), ({"rate": 1.000001}, True)])
def test_a_moved_as_run_value_fails_the_check(written, changes, fails):
    study = written(decay(), CLAIMS)
    write_record(study.companion("record.csv"), judged(study)[0].to_dict("records"))
    problems = {found["id"]: found["problem"] for found in judged(written(decay(**changes)))[1]["differences"]}
    assert ("as run it is" in problems.get("cost", "")) == fails


def test_a_derivation_that_differs_unexpectedly_fails_the_check(written):
    derivations = [{"where": "(3)", "adjoints": {"x": "a * lambda_x"}, "laws": {"u": "-lambda_x / 2"}, "differ": []}]
    (found,) = judged(written(decay(), {"derivations": derivations}))[1]["differences"]
    assert (found["id"], found["problem"]) == ("adjoint x", "It lacks -1.")


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"printed": "1", "computed": "strategies.objective[variant=as_run]"}, "cannot rest on the as-run variant"),
        ({"holds": f"{COST} > 0", "over": "horizons"}, "must read runs"),
        ({"holds": f"{FINAL} > 0", "over": "horizon"}, "did you mean 'horizons'"),
        ({"printed": "1", "computed": FINAL, "over": "horizons"}, "only a statement"),
        ({"holds": f"{FINAL} > 0", "same_as": "x"}, "unknown claim"),
    ],
)
def test_a_mistake_in_a_claim(written, claim, message):
    with pytest.raises(fracepi.StudyError, match=message):
        load_claims(written(decay(), {"claims": [{"id": "x", "where": "Text", "printed": "So.", **claim}]}))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"vary": {"b": [1, 2]}}, "unknown setting 'b'"),
        ({"vary": {"horizon": [0, 2]}}, "must be positive"),
        ({"vary": {"a": [0, 2]}, "logarithmic": ["a"]}, "unknown positive range"),
        ({"vary": {"a": [1, 2]}, "variant": "as_run"}, "unknown correctly solved variant"),
        ({"vary": {"spread": [0.1, 0.2]}, "run": "sampling"}, "needs a `reproduction.sampling`"),
    ],
)
def test_a_mistake_in_a_range(written, entry, message):
    with pytest.raises(fracepi.StudyError, match=message):
        written(decay() | {"ranges": {"wide": entry}})
