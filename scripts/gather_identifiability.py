"""Join the results for each way of observing the cases."""

from pathlib import Path

import pandas as pd

from fracepi.pipeline.job import job
from fracepi.tabular import read_table

with job(snakemake) as run:
    parts: dict[str, list[pd.DataFrame]] = {}
    for path in map(Path, run.input):
        # One row for each parameter, so the intervals under incidence get a table of their own.
        apart = path.stem == "identifiability" and path.parent.name == "incidence"
        parts.setdefault(path.stem + "_incidence" * apart, []).append(read_table(path))
    run.write({name: pd.concat(tables) for name, tables in parts.items()})
