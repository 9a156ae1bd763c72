"""The best cost and its split between the controls at each budget."""

import pandas as pd

from fracepi.pipeline.job import job
from fracepi.robustness.budget import budget_curve

with job(snakemake) as run:
    run.write({"budget": pd.concat(budget_curve(run.study, name) for name in run.study.variants("budgets"))})
