"""R0, its sensitivity, and the equilibria."""

from fracepi.pipeline.job import job
from fracepi.stages.reproduction import reproduction_tables

with job(snakemake) as run:
    run.write(reproduction_tables(run.study))
