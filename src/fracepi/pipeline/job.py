"""The frame round a script: its order, its log, and files that appear only when they are complete."""

import csv
import json
import shutil
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from fracepi.cache import digest
from fracepi.errors import FracepiError
from fracepi.layout import Layout
from fracepi.pipeline.checksums import checksum
from fracepi.pipeline.logs import DONE_MARK, marked
from fracepi.pipeline.receipts import FAILED, Receipt
from fracepi.study.slices import restore
from fracepi.study.study import Study


def with_estimates(study: Study, estimates: Path | str) -> Study:
    """The study at its refitted values."""
    with Path(estimates).open(encoding="utf-8") as stream:
        values = {row["parameter"]: float(row["estimate"]) for row in csv.DictReader(stream)}
    known = {name for variant in study.all_variants for name in study.model(variant).numbers}
    return study.with_values({name: value for name, value in values.items() if name in known})


@dataclass
class Job:
    order: Mapping[str, Any]
    """From `PlannedJob.order`."""
    draft: Layout
    """Where the script writes."""
    failures: list[str] = field(default_factory=list)
    """Problems that did not stop the rest of the job."""

    @property
    def layout(self) -> Layout:
        """Where the script reads."""
        return Layout(Path(self.order["output"]))

    @cached_property
    def study(self) -> Study:
        study = restore(self.order["study"], self.order["path"], self.order["slice"])
        if self.order["refitted"]:
            return with_estimates(study, self.layout.table(study.name, "estimates"))
        return study


@contextmanager
def drafting(order: Mapping[str, Any]) -> Iterator[Job]:
    layout = Layout(Path(order["output"]))
    run = layout.current_run()
    layout.drafts.mkdir(parents=True, exist_ok=True)
    draft = Path(tempfile.mkdtemp(dir=layout.drafts)).absolute()
    try:
        work = Job(order, Layout(draft))
        yield work
        if layout.current_run() != run:
            raise SystemExit("this job has outlived its run, so its result was dropped")
        _refuse_changed_inputs(order)
        Receipt(layout, order["name"]).publish(draft, FAILED if work.failures else order["recipe"], order["made_from"])
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _refuse_changed_inputs(order: Mapping[str, Any]) -> None:
    changed = [path for path, expected in order["files"].items() if checksum(path) != expected]
    if digest(Path(path).read_bytes() for path in order["code"]) != order["made_from"]["code"]:
        changed.append("the code")
    if changed:
        raise FracepiError(f"{changed[0]} changed during the run; run it again")


@contextmanager
def job(snakemake: Any) -> Iterator[Job]:
    terminal, start_up = sys.stderr, time.process_time()
    with Path(snakemake.log[0]).open("w", encoding="utf-8") as log, redirect_stdout(log), redirect_stderr(log):
        try:
            with drafting(json.loads(snakemake.params.order)) as work:
                yield work
            failures = work.failures
        except FracepiError as failure:
            failures = [str(failure)]
        except Exception as failure:
            traceback.print_exc()
            failures = [f"{type(failure).__name__}: {failure}"]
        if failures:
            for stream in (log, terminal):
                print(marked(failures), file=stream, flush=True)
            raise SystemExit(1)
        print(f"{DONE_MARK}{start_up:.2f} to start, {time.process_time() - start_up:.2f} to work")
