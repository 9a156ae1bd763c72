"""Fit a study to its data, and score its stated values."""

from fracepi.pipeline.job import job
from fracepi.stages.fit import fit_tables

with job(snakemake) as run:
    run.write(fit_tables(run.study))
