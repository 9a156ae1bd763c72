"""Run one variant without control at one order, with its scenarios."""

import json
from pathlib import Path

from fracepi.layout import slug
from fracepi.pipeline.job import job
from fracepi.stages.uncontrolled import uncontrolled_runs
from fracepi.tabular import write_rows

with job(snakemake) as run:
    (variant,) = run.study.variants("simulate")
    (order,) = run.study.orders("simulate", variant)
    rows, trajectories = uncontrolled_runs(run.study, variant, order)
    folder = Path(run.output[0])
    files = {name: folder / (f"scenario-{slug(name)}.csv" if name else "trajectory.csv") for name in trajectories}
    for name, values in trajectories.items():
        write_rows(files[name], ["t", *run.study.model(variant).states], values.tolist())
    rows = [{**row, "file": "/".join(files[row["scenario"]].parts[-4:])} for row in rows]
    (folder / "summary.json").write_text(json.dumps({"runs": rows}), encoding="utf-8")
