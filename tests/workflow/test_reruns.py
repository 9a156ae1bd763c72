"""A change reruns what depends on it and nothing else."""

import os
import shutil
import time

import pytest

pytestmark = pytest.mark.workflow
COMPUTING = {"ingest_data", "fit_model", "analyse_r0.school", "solve_control", "compare_strategies"}
STUDY = "studies/school/study.yaml"


def test_nothing_reruns_in_a_renamed_folder_with_data_dated_tomorrow(checkout):
    tomorrow = time.time() + 86400
    os.utime(checkout.root / "studies/school/cases.csv", (tomorrow, tomorrow))
    assert checkout.pending() == set()


def test_editing_one_study_touches_no_other(checkout):
    shutil.copytree(checkout.root / "studies/school", checkout.root / "studies/college")
    checkout.edit("config.yaml", "[school]", "[school, college]")
    jobs = checkout.snakemake("--dry-run")
    assert "results/logs/college/" in jobs
    assert "results/logs/school/" not in jobs


def test_another_version_of_a_library_reruns_the_solvers(checkout):
    found_first = checkout.root / "src" / "scipy-99.0.dist-info"
    found_first.mkdir()
    (found_first / "METADATA").write_text("Metadata-Version: 2.1\nName: scipy\nVersion: 99.0\n")
    assert checkout.pending() >= COMPUTING


@pytest.mark.parametrize(
    ("file", "old", "new", "computed"),
    [
        ("src/fracepi/exhibits/figures/style.py", "DPI = 300", "DPI = 150", set()),
        ("src/fracepi/stages/control/stage.py", "The optimal controls over time.", "Controls.", set()),
        (STUDY, "C: 500", "C: 400", {"solve_control", "compare_strategies"}),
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
    ids=["plot style", "caption", "cost weight", "label", "horizon", "data", "library"],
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
        ("results/school/optima/base/both/1/controlled.csv", {"solve_control"}),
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
