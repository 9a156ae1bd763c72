"""Multi-start fits and profile likelihoods under one way of observing the cases."""

from fracepi.pipeline.job import job
from fracepi.robustness.identifiability import identify

with job(snakemake) as run:
    run.write(identify(run.study, run.params.observation, run.params.starts, run.params.seed))
