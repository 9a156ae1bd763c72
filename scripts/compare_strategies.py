"""Incremental cost-effectiveness ratios."""

from fracepi.pipeline.job import job
from fracepi.stages.economics import economics_tables
from fracepi.tabular import read_table

with job(snakemake) as run:
    run.write(economics_tables(run.study, read_table(run.input.strategies)))
