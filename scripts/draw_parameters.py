"""Draw parameter sets from the fit or from stated ranges."""

from fracepi.pipeline.job import job
from fracepi.robustness.draws import parameter_draws

with job(snakemake) as run:
    run.write({"parameter_draws": parameter_draws(run.study, run.params.draws, run.params.seed)})
