"""Fail if a verdict or a value has moved. The report is written before this runs."""

import json
from pathlib import Path

from fracepi.claims.summary import failures
from fracepi.errors import FracepiError
from fracepi.pipeline.job import job

with job(snakemake) as run:
    if failed := failures(json.loads(Path(run.input.check).read_bytes())):
        raise FracepiError("\n".join(failed))
    Path(run.output[0]).write_text("No verdict or recorded value has moved in a run with the recorded inputs.\n")
