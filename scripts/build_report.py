"""Write the report as a folder that needs nothing outside itself, and as one zip file."""

from fracepi.pipeline.job import job
from fracepi.pipeline.reporting import write_report

with job(snakemake) as run:
    write_report(run, processes=snakemake.threads)
