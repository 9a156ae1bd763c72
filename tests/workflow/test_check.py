"""The check fails when a result moves, and only then."""

import re

import pytest

from fracepi.tabular import read_table

pytestmark = pytest.mark.workflow


def test_a_run_ends_with_the_counts_and_the_report(snapshot):
    checkout, printed = snapshot
    assert "| school |          2 |         0 |            1 |            0 |" in printed
    assert f"Report: {checkout.root / 'results' / 'report' / 'index.html'}" in printed


@pytest.mark.parametrize(
    ("file", "old", "new", "complaint"),
    [
        ("studies/school/study.yaml", "C: 500", "C: 501", "Table 2 (cost): printed 1, computed"),
        ("studies/school/study.yaml", "distancing: [u]", "apart: [u]", "Table 2 (cost): printed 1, computed nan"),
        ("studies/school/cases.csv", "6,294", "6,295", "Table 1 (beta): printed 1.66, computed"),
        (
            "src/fracepi/analysis/reproduction.py",
            "return new, new - jacobian",
            "return new, new + jacobian",
            "Section 2 (r0): printed 3.77, computed",
        ),
        (
            "src/fracepi/numerics/schemes.py",
            "states[0] = dynamics.initial",
            "states[0] = -dynamics.initial",
            "Table 2 (cost): printed 1, computed",
        ),
    ],
    ids=["parameter", "vanished result", "data value", "sign in R0", "sign in the solver"],
)
def test_a_change_fails_the_run(checkout, file, old, new, complaint):
    checkout.edit(file, old, new)
    assert complaint in checkout.snakemake(succeeds=False)
    where, claim, values = re.fullmatch(r"(.*) \((.*)\): (.*)", complaint).groups()
    page = (checkout.root / "results" / "report" / "index.html").read_text(encoding="utf-8")
    assert f'#claim-{claim}">{where}</a>: {values}' in " ".join(page.split())
    assert not (checkout.root / "results" / "check.passed").exists()


def test_the_report_is_written_when_every_draw_fails(checkout):
    checkout.edit("config.yaml", "enabled: false", "enabled: true")
    checkout.edit("src/fracepi/robustness/options.py", "if optimum.negative:", "if True:")
    checkout.snakemake()
    page = checkout.root / "results" / "report" / "school" / "index.html"
    assert "Of 6 parameter draws, 6 failed." in page.read_text(encoding="utf-8")
    assert read_table(checkout.root / "results" / "school" / "acceptability.csv")["probability"].isna().all()


def test_refitted_values_and_overrides_are_reported_and_are_no_failure(checkout):
    printed = checkout.snakemake("--config", "parameters=refitted", "overrides={school: {C: 4e2}}")
    assert "school ran with refitted parameters and overridden values" in printed
    assert "Table 2 (cost)" in printed
    # The known estimates are 1.66385 and 0.44522.
    r0 = read_table(checkout.root / "results" / "school" / "r0.csv")["r0"].item()
    assert r0 == pytest.approx(1.66385 / 0.44522 * 762 / 763, rel=1e-4)
