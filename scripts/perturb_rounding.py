"""Measure what the rounding of each printed input does to each result."""

from fracepi.pipeline.job import job
from fracepi.stages.rounding import rounding_table

with job(snakemake) as run:
    run.write({"rounding": rounding_table(run.study)})
