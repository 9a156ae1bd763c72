"""Ways to get a stale result, lose a file or take a failure for a success."""

import os
import shutil
import signal
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from fracepi.tabular import read_table

pytestmark = pytest.mark.workflow
STUDY = "studies/school/study.yaml"
CONTROL = "src/fracepi/stages/control/compute.py"
SOLVING = "def solve_control(task: Task) -> Tables:\n"


def r0(checkout):
    return read_table(checkout.root / "results/school/r0.csv")["r0"].item()


def report(checkout):
    return (checkout.root / "results/report/index.html").read_text(encoding="utf-8")


def test_an_older_export_moved_over_the_data_is_noticed(checkout):
    cases, last_week = checkout.root / "studies/school/cases.csv", time.time() - 7 * 86400
    checkout.edit(cases, "6,294", "6,194")
    os.utime(cases, (last_week, last_week))
    checkout.snakemake("results/school/data.csv")
    assert 194 in read_table(checkout.root / "results/school/data.csv")["value"].tolist()
    # What was not asked for and is now stale has gone.
    assert not (checkout.root / "results/school/estimates.csv").exists()
    assert not (checkout.root / "results/check.passed").exists()


def test_a_copy_without_hidden_folders_and_with_future_dates_is_not_taken_for_current(checkout):
    shutil.rmtree(checkout.root / ".snakemake")
    for path in checkout.root.glob("results/**/*.csv"):
        os.utime(path, (time.time() + 86400,) * 2)
    checkout.edit(STUDY, "gamma: 0.44", "gamma: 0.88")
    checkout.snakemake("results/school/r0.csv")
    assert r0(checkout) == pytest.approx(1.66 / 0.88 * 762 / 763)


def test_no_job_outlives_a_run_whose_main_process_is_killed(checkout):
    stall = "    import os, time; open('new', 'w').write(str(os.getpid())); os.rename('new', 'pid'); time.sleep(99)\n"
    checkout.edit(CONTROL, SOLVING, SOLVING + stall)
    with checkout.start("results/school/strategies.csv") as run:
        checkout.wait_for(run, "pid")
        run.kill()
        run.stdout.read()  # ends only when every process of the run has closed its copy
    with suppress(FileNotFoundError):
        assert "zombie" in Path(f"/proc/{(checkout.root / 'pid').read_text()}/status").read_text()


def test_a_job_that_another_run_has_overtaken_leaves_no_result(checkout):
    """As on a cluster, where nothing stops the jobs of a killed run."""
    checkout.edit(CONTROL, SOLVING, SOLVING + "    open('results/.drafts/run', 'w').write('a later run')\n")
    assert "outlived its run" in checkout.snakemake("results/school/strategies.csv", succeeds=False)
    assert not (checkout.root / "results/school/optima").exists()


def test_data_that_changes_during_a_run_is_refused(checkout):
    fitting = "def fit_model(task: Task) -> Tables:\n"
    touch = "    with open('studies/school/cases.csv', 'a') as cases:\n        cases.write('15,2')\n"
    checkout.edit("src/fracepi/stages/fit/compute.py", fitting, fitting + touch)
    assert "cases.csv changed during the run" in checkout.snakemake("results/school/estimates.csv", succeeds=False)


def test_leftovers_go_deleted_files_return_and_the_users_files_stay(checkout):
    root = checkout.root
    mine = ["results/report/draft.md", "results/captions/mine.txt", "results/school/optima/base/both/1/notes.txt"]
    deleted = ["figures/school/figure01.pdf", "results/report/school/index.html"]
    deleted.append("results/school/optima/base/distancing/1/controlled.csv")
    for name in mine:
        (root / name).write_text("mine")
    for name in deleted:
        (root / name).unlink()
    (root / "figures/school/figure01.png").write_text("retouched")
    checkout.edit(STUDY, ", both: [u, v]", "")
    checkout.edit(STUDY, "  2: controls\n", "")
    checkout.snakemake()
    assert [name for name in deleted if not (root / name).is_file()] == []
    assert [(root / name).read_text() for name in mine] == ["mine"] * len(mine)
    assert [name for name in checkout.products() if "figure02" in name or "/both/" in name] == mine[-1:]
    assert (root / "fracepi-kept/figures/school/figure01.png").read_text() == "retouched"
    assert (root / "figures/school/figure01.png").read_bytes().startswith(b"\x89PNG")


def test_when_one_strategy_fails_the_rest_finishes_and_the_report_says_so(checkout):
    solving = "def solve(study: Study, variant: str, strategy: str, order: float, **options: Any) -> Solved:\n"
    checkout.edit(
        CONTROL, solving, solving + "    if strategy == 'distancing':\n        raise SolverError('no luck')\n"
    )
    checkout.edit(STUDY, "gamma: 0.44", "gamma: 0.5")
    checkout.snakemake(succeeds=False)
    assert "no luck" in report(checkout)
    assert r0(checkout) == pytest.approx(1.66 / 0.5 * 762 / 763)
    products = checkout.products()
    assert {"figures/school/figure01.png", "results/school/optima/base/both/1/controlled.csv"} <= products.keys()
    assert not {"results/check.passed", "results/school/icer.csv", "figures/school/figure02.png"} & products.keys()


def test_a_killed_job_is_named_with_its_signal(checkout):
    checkout.edit(CONTROL, SOLVING, SOLVING + f"    import os\n    os.kill(os.getpid(), {signal.SIGKILL:d})\n")
    printed = checkout.snakemake("results/school/strategies.csv", succeeds=False)
    for text in (printed, report(checkout)):
        assert "SIGKILL" in text
        assert "memory" in text


def test_a_study_that_cannot_be_read_leaves_no_mark_of_success(checkout):
    checkout.edit(STUDY, "horizon: 14", "horizn: 14")
    checkout.snakemake("--dry-run", succeeds=False)
    assert (checkout.root / "results/check.passed").exists()
    checkout.snakemake(succeeds=False)
    assert not {"results/check.passed", "results/report/index.html"} & checkout.products().keys()


def test_an_output_folder_of_the_first_release_is_taken_over_without_loss(checkout, snapshot):
    root = checkout.root
    for folder in ("results", "figures", ".snakemake"):
        shutil.rmtree(root / folder)
    with zipfile.ZipFile(Path(__file__).parents[1] / "released" / "school-output.zip") as archive:
        archive.extractall(root)
    (root / "results/report/draft.md").write_text("mine")
    earlier = checkout.products()
    checkout.snakemake()
    now = checkout.products()
    assert now.pop("results/report/draft.md") == earlier.pop("results/report/draft.md")
    assert now == snapshot[0].products()
    for name, content in earlier.items():
        assert now.get(name) == content or (root / "fracepi-kept" / name).read_bytes() == content
