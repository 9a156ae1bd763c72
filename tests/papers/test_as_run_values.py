"""The as-run variants against a separate implementation of the same computations."""

import pytest
from pytest import approx  # noqa: PT013

import fracepi
from fracepi.analysis.as_run_tables import as_run_tables


def rows(study, order=1, variant="as_run"):
    return [as_run_tables(study, variant, name, order)[0]["strategies"][0] for name in study.strategies(variant)]


def column(found, name):
    return [row[name] for row in found]


@pytest.mark.parametrize(
    ("name", "passes", "averted", "cost"),
    [
        ("dengue-sex", [10, 7, 10], [13660.7268, 143276.247, 143857.838], [429435.859, 336551.015, 335157.658]),
        (
            "dengue-logistic",
            [12, 25, 22],
            [31124.05697, 43946.82167, 43945.26562],
            [3146031666, 1962222727, 5081346061],
        ),
    ],
)
def test_the_textbook_sweep(papers, name, passes, averted, cost):
    found = rows(papers[name])
    assert column(found, "passes") == passes
    assert column(found, "averted") + column(found, "cost") == approx(averted + cost, rel=5e-9)


def test_extra_protection(papers):
    assert column(rows(papers["dengue-sex"], variant="as_run_zeta"), "averted") == approx([152471.636], rel=5e-9)


@pytest.mark.parametrize(
    ("order", "costs"),
    [
        (0.95, [1327136.5, 510422.3, 509123.7]),
        (0.9718, [2196556.2, 526267.0, 524305.4]),
        (1, [4799189.2, 550714.4, 547630.5]),
    ],
)
def test_shifted_euler_weights(papers, order, costs):
    assert column(rows(papers["dengue-sex-fractional"], order), "objective") == approx(costs, abs=0.05)


@pytest.mark.parametrize(
    ("strategy", "cost", "burden"),
    [
        ("none", 490.932983, 1995.7209437),
        ("S1", 494.861194, 1995.7188773),
        ("u2_u3", 481.194312, 1919.9738573),
        ("S4", 492.930569, 1995.7208891),
        ("u1_u2_u4", 491.224870, 1919.9718663),
        ("S3", 486.830139, 1995.7209433),
        ("S8", 487.122123, 1919.9718663),
    ],
)
def test_fixed_controls(papers, strategy, cost, burden):
    found = fracepi.as_run(papers["leishmaniasis"], strategy)
    assert found.objective == approx(cost, abs=5e-7)
    assert found.integral("I_h") == approx(burden, abs=5e-8)


def test_the_quadratic_agrees_without_its_surplus_factor(papers, tmp_path):
    study = papers["dengue-sex"]
    (tmp_path / "claims.yaml").write_text(
        study.claims_file().read_text("utf-8").replace("gamma * mu_hf * K", "mu_hf * K"), "utf-8"
    )
    found = fracepi.compare_derivations(fracepi.Study(study.name, tmp_path / "study.yaml", study.spec))
    assert list(found.query("not agrees")["equation"]) == ["S_f"]
