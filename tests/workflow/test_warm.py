"""The stand-in for Python, through which Snakemake starts the jobs of a local run."""

import subprocess
import sys

import pytest

from fracepi.pipeline.warm import warm_process

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a warm process")
MARK = "######## snakemake preamble end #########"


def run(folder, preamble, script):
    (folder / "a script.py").write_text(f"{preamble}\n{MARK}\n{script}")
    with warm_process():
        return subprocess.run(f"{sys.executable} 'a script.py'", shell=True, cwd=folder).returncode


def test_a_script_of_the_users_own_rule_gets_a_python_of_its_own(tmp_path):
    script = "import sys, numpy\nassert 'fracepi' not in sys.modules\nsys.exit(status)"
    assert run(tmp_path, "status = 7", script) == 7


def test_a_job_runs_in_the_warm_process_whatever_its_order_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    job = "# with job(snakemake)\nimport sys\nopen('log', 'w').write(str('fracepi.pipeline.job' in sys.modules))"
    (tmp_path / "job.py").write_text(job)
    order = f'{{"code": ["job.py"], "label": "{MARK}"}}'
    preamble = f"from types import SimpleNamespace as N; snakemake = N(log=['log'], params=N(order={order!r}))"
    python = sys.executable
    assert run(tmp_path, preamble, job) == 0
    assert (tmp_path / "log").read_text() == "True"
    assert sys.executable == python
