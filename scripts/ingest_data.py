"""Read a study's data files, and derive its cumulative series and demographic rates."""

from fracepi.pipeline.job import job
from fracepi.stages.data import data_tables

with job(snakemake) as run:
    run.write(data_tables(run.study))
