"""Join the rows that many jobs wrote into one table of each name."""

import json
from pathlib import Path

from fracepi.pipeline.job import job
from fracepi.tabular import write_records

with job(snakemake) as run:
    parts = [
        json.loads((path / "summary.json" if path.is_dir() else path).read_bytes()) for path in map(Path, run.input)
    ]
    for output in map(Path, run.output):
        write_records(output, [row for part in parts for row in part[output.stem]], ["variant"])
