"""Fail if a verdict or a value has moved. The report is written before this runs."""

from fracepi.claims.summary import failures, read_check
from fracepi.errors import FracepiError
from fracepi.pipeline.job import job

with job(snakemake) as run:
    if failed := failures(read_check(run.layout)):
        raise FracepiError("\n".join(failed))
    run.draft.results.mkdir()
    run.draft.passed.write_text("No verdict or recorded value has moved in a run with the recorded inputs.\n")
