"""Solve one strategy of one variant at one order, with the evidence for the optimum."""

import json
from pathlib import Path

from fracepi.pipeline.job import job
from fracepi.stages.optima import optimum_tables
from fracepi.tabular import write_rows

with job(snakemake) as run:
    ((variant, strategy, order),) = run.study.optima()
    tables, trajectories = optimum_tables(run.study, variant, strategy, order)
    for name, (columns, values) in trajectories.items():
        write_rows(run.output[name], ["t", *columns], values.tolist())
    tables["strategies"][0]["file"] = "/".join(Path(run.output.controlled).parts[-5:])
    Path(run.output.summary).write_text(json.dumps(tables), encoding="utf-8")
