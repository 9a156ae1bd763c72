"""Acceptability curves and a summary of the solved draws."""

import pandas as pd

from fracepi.pipeline.job import job
from fracepi.robustness.decision import acceptability, decision_summary
from fracepi.tabular import read_table

with job(snakemake) as run:
    solved = pd.concat(map(read_table, run.input.batches), ignore_index=True)
    run.write(
        {
            "draws": solved,
            "acceptability": acceptability(run.study, solved),
            "acceptability_spent": acceptability(run.study, solved, cost="spent"),
            "decision": decision_summary(run.study, solved),
        }
    )
