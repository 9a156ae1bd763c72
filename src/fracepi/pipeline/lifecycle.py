"""The start and end of a run: its lock, the clearing of stale results, and the report of a failure."""

import atexit
import json
import os
import shlex
import shutil
import sys
import tempfile
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from fracepi.cache import cache_root
from fracepi.claims.summary import summary
from fracepi.errors import FracepiError
from fracepi.layout import Layout
from fracepi.pipeline import checksums
from fracepi.pipeline.config import load_config
from fracepi.pipeline.logs import FAILURE_MARK, causes_in
from fracepi.pipeline.plan import Plan, awaited, outputs
from fracepi.pipeline.planned import PlannedJob
from fracepi.pipeline.receipts import Receipt, drop_identical, receipts_under, set_aside
from fracepi.pipeline.takeover import earlier_files
from fracepi.pipeline.warm import warm_process

FAR_FUTURE = 2**32 - 1
"""As a file's date, in the year 2106."""


class Run:
    def __init__(
        self, config: Mapping[str, Any], config_files: Iterable[Path | str], home: Path, dry: bool, main: bool
    ) -> None:
        """A cluster job reads the workflow too, but only the `main` process decides what runs."""
        self._main = main
        _reach_interpreter_safely()
        if main:
            checksums.recall(checksums.MEMORY)
            atexit.register(checksums.remember, checksums.MEMORY.absolute())
        with _without_traceback():
            settings = load_config(config, config_files)
            self.layout = Layout(Path(settings.output))
            try:
                self.plan = Plan(settings, home)
            except FracepiError:
                if main and not dry:
                    _withdraw_success(self.layout)
                raise
        self._held, self._warm = ExitStack(), ExitStack()
        self._set_aside: dict[Path, Path] = {}

    def inputs(self, job: PlannedJob) -> list[str]:
        """Snakemake goes by dates. So a job whose receipt does not hold gets an input that is newer than anything."""
        return awaited(job.needs) + ([self._out_of_date] if self._main and not job.is_current else [])

    def data_files(self, job: PlannedJob) -> list[str]:
        """Its receipt tracks them all. Snakemake cannot take one that is dated in the future, or that has braces."""
        files = (path for path in dict.fromkeys(job.files) if path.is_file() and path.stat().st_mtime <= time.time())
        return [str(path) for path in files if not {"{", "}"} & set(str(path))]

    @cached_property
    def _out_of_date(self) -> str:
        Path(".snakemake").mkdir(exist_ok=True)
        handle, path = tempfile.mkstemp(prefix="out-of-date-", dir=".snakemake")
        os.close(handle)
        os.utime(path, (FAR_FUTURE, FAR_FUTURE))
        atexit.register(Path(path).absolute().unlink, missing_ok=True)
        return os.path.relpath(path)

    def start(self, local: bool = True) -> None:
        """`local` says that the jobs run on this machine."""
        with _without_traceback():
            self._held.enter_context(_lock(self.layout))
        atexit.register(self._held.close)
        shutil.rmtree(self.layout.drafts, ignore_errors=True)
        self.layout.drafts.mkdir(exist_ok=True)
        self.layout.run_name.write_text(uuid.uuid4().hex, encoding="utf-8")
        cache_root()  # settles on one folder for all the jobs
        if local and sys.platform == "linux":
            self._warm.enter_context(warm_process())
            self._held.callback(self._warm.close)
        self._clear_stale_results()
        # Snakemake fails a job whose input is dated after its output.
        os.utime(self._out_of_date, (0, 0))
        for path in outputs(self.plan.jobs.values()):
            with suppress(FileNotFoundError):
                if Path(path).stat().st_mtime > time.time():
                    os.utime(path)

    def _clear_stale_results(self) -> None:
        """Whatever is asked for, no stale result stays beside the new ones."""
        layout, jobs = self.layout, self.plan.jobs
        in_the_way = list(earlier_files(layout, list(self.plan.studies)))
        stale = [job for job in jobs.values() if not job.is_current]
        dropped = [
            found for name in self.plan.studies for found in receipts_under(layout, name) if found.job not in jobs
        ]
        for receipt in [*(job.receipt for job in stale), *dropped]:
            in_the_way += receipt.withdraw()
            layout.log(receipt.job).unlink(missing_ok=True)
        self._set_aside = set_aside(layout, [*in_the_way, *map(Path, outputs(stale))])

    def succeed(self) -> None:
        with self._held, _without_traceback():
            for job in self.plan.jobs.values():
                if job.receipt.path.exists() and not job.receipt.is_current(job.recipe):
                    self.plan.jobs["check_claims"].receipt.withdraw()
                    raise FracepiError(f"something else changed the results of {job.name} during the run; run it again")
            self._end()

    def fail(self) -> None:
        """The report is written from what there is, and says what failed."""
        from fracepi.pipeline.job import drafting
        from fracepi.pipeline.reporting import write_report

        self._warm.close()
        with self._held:
            self.plan.jobs["check_claims"].receipt.withdraw()
            jobs = [job for job in self.plan.jobs.values() if job.rule != "check_claims"]
            failures = [(job.study, job.stage, cause) for job in jobs for cause in causes_in(job.log)]
            report = self.plan.jobs["build_report"]
            if failures or not report.receipt.path.exists():
                failures = failures or [("", "", "The run stopped before its end.")]
                with _without_traceback(), drafting(json.loads(report.order)) as work:
                    work.failures += [cause for *_, cause in failures]
                    write_report(work, failures)
            self._end()

    def _end(self) -> None:
        shutil.rmtree(self.layout.drafts, ignore_errors=True)
        drop_identical(self.layout, self._set_aside)
        if self.layout.kept.exists():
            print(f"Files that were in the way of results have been moved to {self.layout.kept.resolve()}")
        if self.layout.check.is_file() and self.layout.archive.is_file():
            print(summary(self.layout), flush=True)
        elif self.layout.archive.is_file():
            print(f"Report: {(self.layout.report / 'index.html').resolve()}", flush=True)


def clean_output(layout: Layout) -> list[Path]:
    """Delete every file that matches a receipt. Returns those that someone has changed."""
    changed = []
    if layout.receipts.exists():
        with _lock(layout):
            for receipt in receipts_under(layout, ""):
                changed += receipt.withdraw()
                layout.log(receipt.job).unlink(missing_ok=True)
    return changed


@contextmanager
def _without_traceback() -> Iterator[None]:
    try:
        yield
    except FracepiError as failure:
        print(f"{FAILURE_MARK}{failure}", file=sys.stderr)
        raise SystemExit(1) from None


@contextmanager
def _lock(layout: Layout) -> Iterator[None]:
    """The system releases it when the process ends, however it ends."""
    try:
        with FileLock(layout.results / ".lock", timeout=0, thread_local=False):
            yield
    except Timeout:
        raise FracepiError(f"another run is writing to {layout.results.resolve()}") from None


def _withdraw_success(layout: Layout) -> None:
    """A run that cannot even be planned has not passed, and the earlier report is not its report."""
    if layout.receipts.exists():
        with suppress(FracepiError), _lock(layout):
            for job in ("check_claims", "build_report"):
                Receipt(layout, job).withdraw()


def _reach_interpreter_safely() -> None:
    """Snakemake puts sys.executable into shell commands unquoted, so a path with a space goes through PATH."""
    if os.name != "nt" and shlex.quote(sys.executable) != sys.executable:
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, os.environ.get("PATH", os.defpath)])
