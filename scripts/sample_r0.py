"""Rank correlations of R0, and the threshold check, over seeded samples."""

from fracepi.pipeline.job import job
from fracepi.stages.sampling import sampling_tables

with job(snakemake) as run:
    run.write(sampling_tables(run.study, run.params.seed))
