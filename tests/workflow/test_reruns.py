"""A change reruns what depends on it and nothing else."""

import pytest

pytestmark = pytest.mark.workflow
COMPUTING = {"ingest_data", "fit_model", "analyse_r0.school", "solve_control", "compare_strategies"}
STUDY = "studies/school/study.yaml"


def test_nothing_reruns_without_a_change(checkout):
    assert checkout.pending() == set()


@pytest.mark.parametrize(
    ("file", "old", "new", "computed"),
    [
        ("src/fracepi/exhibits/figures/style.py", "8.5", "9", set()),
        (STUDY, "gamma: 0.44", "gamma: {value: 0.44, label: Recovery}", set()),
        (STUDY, "horizon: 14", "horizon: 15", {"solve_control", "compare_strategies"}),
        ("studies/school/cases.csv", "6,294", "6,295", {"ingest_data", "fit_model"}),
        (
            "src/fracepi/numerics/sweep.py",
            "import numpy",
            "# Edited.\nimport numpy",
            {"solve_control", "compare_strategies"},
        ),
    ],
    ids=["plot style", "label", "horizon", "data", "library"],
)
def test_a_change_reruns_its_dependants(checkout, file, old, new, computed):
    checkout.edit(file, old, new)
    pending = checkout.pending()
    assert pending & COMPUTING == computed
    assert any(rule.startswith("draw_stage") for rule in pending)


@pytest.mark.parametrize(
    ("target", "computed"),
    [
        ("school", COMPUTING),
        ("fit", {"ingest_data", "fit_model"}),
        ("figures/school/figure02.png", {"solve_control"}),
    ],
)
def test_a_study_stage_or_figure_can_be_asked_for(fresh_checkout, target, computed):
    pending = fresh_checkout.pending(target)
    assert pending & COMPUTING == computed
    assert "build_report" not in pending


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("sed=1", "unknown key 'sed'; did you mean 'seed'?"),
        ("robustness={draws: many}", "robustness.draws"),
        ("overrides={school: {betta: 1}}", "did you mean 'beta'?"),
        ("studies=[shool]", "did you mean 'school'?"),
    ],
)
def test_a_wrong_config_stops_the_run_before_any_job(fresh_checkout, setting, message):
    printed = fresh_checkout.snakemake("--config", setting, succeeds=False)
    assert message in printed
    assert "Traceback" not in printed
    assert not (fresh_checkout.root / "results").exists()
