"""The frame round a script: its log, its study, its outputs, and errors without a traceback."""

import csv
import sys
import time
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fracepi.errors import FracepiError
from fracepi.pipeline.slices import restore
from fracepi.study.study import Study
from fracepi.tabular import write_table

FAILURE_MARK = "fracepi error: "


def with_estimates(study: Study, estimates: Path | str) -> Study:
    """The study at its refitted values."""
    with Path(estimates).open(encoding="utf-8") as stream:
        values = {row["parameter"]: float(row["estimate"]) for row in csv.DictReader(stream)}
    known = {name for variant in study.all_variants for name in study.model(variant).numbers}
    return study.with_values({name: value for name, value in values.items() if name in known})


@dataclass
class Job:
    input: Any
    output: Any
    params: Any

    @cached_property
    def study(self) -> Study:
        stated = restore(self.params.study)
        refitted = self.input.get("refitted")
        return with_estimates(stated, refitted[0]) if refitted else stated

    def write(self, tables: Mapping[str, Any]) -> None:
        """Each table to the output that has its name."""
        for path in map(Path, self.output):
            write_table(path, tables[path.stem])


@contextmanager
def job(snakemake: Any) -> Iterator[Job]:
    terminal, start_up = sys.stderr, time.process_time()
    with (
        Path(snakemake.log[0]).open("w", encoding="utf-8") as log,
        redirect_stdout(log),
        redirect_stderr(log),
    ):
        try:
            yield Job(snakemake.input, snakemake.output, snakemake.params)
        except FracepiError as failure:
            for stream in (log, terminal):
                print("\n".join(FAILURE_MARK + line for line in str(failure).splitlines()), file=stream)
            raise SystemExit(1) from None
        except Exception:
            traceback.print_exc(file=log)
            raise
        print(f"CPU seconds: {start_up:.2f} to start, {time.process_time() - start_up:.2f} to work")
