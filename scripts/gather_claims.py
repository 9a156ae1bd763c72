"""Join every study's verdicts and check."""

import json

from fracepi.claims.assessment import COLUMNS
from fracepi.pipeline.job import job
from fracepi.tabular import join_tables

with job(snakemake) as run:
    studies = run.order["studies"]
    join_tables([run.layout.table(name, "claims") for name in studies], run.draft.claims, COLUMNS)
    checks = {name: json.loads(run.layout.file(name, "check.json").read_bytes()) for name in studies}
    run.draft.check.write_text(json.dumps(checks, indent=1), encoding="utf-8")
