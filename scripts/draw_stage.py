"""Run a stage's notebook, which draws its figures and tables."""

from pathlib import Path

from fracepi.pipeline.job import job
from fracepi.pipeline.notebook import run_notebook
from fracepi.pipeline.slices import whole

with job(snakemake) as run:
    Path(run.output.settings).write_text(whole(run.study), encoding="utf-8")
    parameters = {"settings": run.output.settings, "output": run.params.output, "formats": run.params.formats}
    run_notebook(run.params.notebook, run.output.notebook, parameters)
