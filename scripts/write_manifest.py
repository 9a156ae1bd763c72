"""Map each figure and table to its study, its rule and its inputs."""

from fracepi.pipeline.job import job
from fracepi.tabular import write_records

with job(snakemake) as run:
    write_records(run.output[0], run.params.entries)
