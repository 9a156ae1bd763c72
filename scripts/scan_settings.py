"""Solve again over a sample of omitted settings."""

from fracepi.pipeline.job import job
from fracepi.stages.scan import scan_table

with job(snakemake) as run:
    run.write({"scan": scan_table(run.study, run.params.seed)})
