"""`fracepi run` on a modeller's own studies, in awkward folders, and after it was stopped."""

import csv
import math
import os
import signal
import subprocess
import sys
import time

import pytest

from fracepi.cache import cache_root

pytestmark = pytest.mark.workflow

QUADRATIC = """\
model:
  states: {x: 1}
  controls: {u: [-.inf, .inf]}
  equations: {x: -x + u}
control: {horizon: 1, cost: (x^2 + u^2) / 2}
"""
BARE = "model: {states: {x: 1}, equations: {x: -x}}\n"
HOSTILE = r"""
title: '<script>alert(1)</script> $\frac{ {{7*7}} 100%'
time_unit: '$d_{ay <script>'
model:
  states:
    S: {value: 762, label: '$\input{x} <script>', symbol: '\input{x}$'}
    Λ: {value: 1, label: '=1+1'}
  parameters: {β: 1.66, lambda: 0.44}
  controls: {import: {bounds: [0, 1], label: '$u {0} %s'}}
  flows:
    - {from: S, to: Λ, rate: (1 - import) * β * S * Λ / 763}
    - {from: Λ, rate: lambda * Λ}
control:
  horizon: 14
  cost: 250 * import^2 + Λ
  terminal_cost: Λ
  budget: 10
  strategies: {'=../../$x {y} <script> 5% "q"': [import]}
"""
CLAIMS = "claims: [{id: spent, where: '<script>', printed: '10.00', computed: strategies.spent}]\n"
STUDIES = {"quadratic.yaml": QUADRATIC, "bare.yaml": BARE, "it's $(odd).yaml": HOSTILE}
OUT = 'the "résults" {1}'


def rows(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture(scope="module")
def folder(tmp_path_factory, fracepi):
    folder = tmp_path_factory.mktemp("runs") / "José's studies"
    folder.mkdir()
    for name, text in {**STUDIES, "it's $(odd).claims.yaml": CLAIMS}.items():
        (folder / name).write_text(text, encoding="utf-8")
    done = fracepi(folder, "run", *STUDIES, "--out", OUT, PATH=os.defpath)
    assert "jobs done" in done.stderr
    assert "jobid" not in done.stderr + done.stdout
    assert done.stdout.count("Report: ") == 1
    return folder


def test_the_quadratic_problem_has_its_riccati_cost(folder):
    root = math.sqrt(2)
    exact = math.sinh(root) / (root * math.cosh(root) + math.sinh(root)) / 2
    (row,) = rows(folder / OUT / "results/quadratic/strategies.csv")
    assert float(row["objective"]) == pytest.approx(exact, rel=1e-4)


def test_a_study_gets_only_the_stages_that_it_describes(folder):
    notebooks = {path.relative_to(folder / OUT / "results").parts for path in folder.glob("*/results/[bq]*/*/*.ipynb")}
    assert {(study, name) for study, _, name in notebooks} == {
        ("bare", "model.ipynb"),
        ("quadratic", "model.ipynb"),
        ("quadratic", "control.ipynb"),
    }


def test_text_stays_text_and_nothing_is_written_elsewhere(folder):
    results = folder / OUT / "results"
    pages = "".join(path.read_text(encoding="utf-8") for path in results.glob("report/**/*.html"))
    assert "&lt;script&gt;alert(1)" in pages
    assert "<script>" not in pages
    assert not any(r"\input" in path.read_text(encoding="utf-8") for path in results.rglob("*.tex"))
    assert rows(results / "it's $(odd)" / "strategies.csv")[0]["strategy"].startswith("'=../../$x")
    assert {path.name for path in folder.iterdir() if path.suffix != ".yaml"} == {OUT}
    assert {path.name for path in (folder / OUT).iterdir()} == {"results", "figures", ".snakemake"}


def test_the_summary_is_printed_when_nothing_is_left_to_do(folder, fracepi):
    done = fracepi(folder, "run", *STUDIES, "--out", OUT)
    assert done.stderr == "Everything is up to date.\n"
    assert done.stdout.splitlines()[-2].replace(" ", "") == "|it's$(odd)|1|0|0|0|"


def test_a_failed_job_is_reported_with_its_cause_and_log(tmp_path, fracepi):
    (tmp_path / "my.yaml").write_text(BARE.replace("-x", "x^2") + "simulate: {horizon: 2}\n")
    cause, place = fracepi(tmp_path, "run", "my.yaml", "results/my/runs.csv", status=1).stderr.splitlines()[-2:]
    assert cause.startswith("error: the solution blows up near t = 1")
    assert place.endswith(str(tmp_path / "results/logs/my/run_uncontrolled/base.log"))


def stopped(folder, arguments, signal_number, sign_of_work):
    """Signals the run and its jobs, as a terminal or a scheduler does, while the job that writes a file runs."""
    command = [sys.executable, "-m", "fracepi", *arguments]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True, start_new_session=True) as run:
        while run.poll() is None and not (folder / "out" / "results" / sign_of_work).exists():
            time.sleep(0.02)
        os.killpg(run.pid, signal_number)
        last_words = run.stderr.read()
    return run.returncode, last_words


def test_after_ctrl_c_and_a_kill_the_next_run_gives_the_same_results(folder, tmp_path, fracepi):
    arguments = ["run", str(folder / "quadratic.yaml"), "control", "--out", "out"]
    status, last_words = stopped(tmp_path, arguments, signal.SIGINT, "logs/quadratic/solve_control/base.log")
    assert (status, last_words.splitlines()[-1]) == (130, "Stopped. The same command goes on from here.")
    assert "Traceback" not in last_words
    status, _ = stopped(tmp_path, arguments, signal.SIGKILL, "logs/quadratic/draw_stage/control.log")
    assert status == -signal.SIGKILL
    assert not list(tmp_path.glob("out/figures/*/*"))
    fracepi(tmp_path, *arguments)
    products = [path for suffix in ("csv", "png", "pdf") for path in tmp_path.glob(f"out/*/quadratic/**/*.{suffix}")]
    assert len(products) > 10
    for path in products:
        assert path.read_bytes() == (folder / OUT / path.relative_to(tmp_path / "out")).read_bytes(), path


def test_an_account_with_no_name_and_no_writable_home_runs_normally(tmp_path, fracepi):
    (tmp_path / "my.yaml").write_text(BARE)
    (tmp_path / "sitecustomize.py").write_text(
        "import pwd\ndef getpwuid(uid):\n    raise KeyError(uid)\npwd.getpwuid = getpwuid\n"
    )
    nameless = dict.fromkeys(("LOGNAME", "USER", "LNAME", "USERNAME", "XDG_CACHE_HOME"), "")
    # Nothing can be made under a file, even by root.
    account = {"HOME": str(tmp_path / "my.yaml"), "FRACEPI_CACHE": str(cache_root()), "PYTHONPATH": str(tmp_path)}
    fracepi(tmp_path, "run", "my.yaml", "results/my/optimality.tex", **nameless, **account)
    assert "-x" in (tmp_path / "results/my/optimality.tex").read_text().replace(" ", "")
