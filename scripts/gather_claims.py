"""Join every study's verdicts and check."""

import json
from pathlib import Path

from fracepi.claims.assessment import COLUMNS
from fracepi.pipeline.job import job
from fracepi.tabular import read_table, write_records

with job(snakemake) as run:
    rows = [row for path in run.input.claims for row in read_table(path).to_dict("records")]
    write_records(run.output.claims, rows, COLUMNS)
    checks = {Path(path).parent.name: json.loads(Path(path).read_bytes()) for path in run.input.checks}
    Path(run.output.check).write_text(json.dumps(checks, indent=1), encoding="utf-8")
