"""Solve every strategy again for one batch of draws."""

from fracepi.pipeline.job import job
from fracepi.robustness.draws import solve_draws
from fracepi.tabular import read_table, write_table

with job(snakemake) as run:
    batch = read_table(run.input.draws, ["variant"])[int(run.params.first) : int(run.params.last)]
    write_table(run.output[0], solve_draws(run.study, batch))
