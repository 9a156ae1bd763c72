"""Progress and errors in place of Snakemake's job log, from the events that it logs."""

import logging
import os
import re
import signal
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

from fracepi.pipeline.logs import FAILURE_MARK, causes_in

_NOTHING_TO_DO = "Nothing to be done"


class Monitor:
    """While it is open, all that Snakemake and its jobs write to standard error is set aside, unless `verbose`."""

    def __init__(self, verbose: bool, dry_run: bool) -> None:
        self.verbose, self.dry_run = verbose, dry_run
        self.planned = False
        """Snakemake has said which jobs must run. Options such as --lint end before that."""
        self.interrupted = False
        self.unknown_target = ""
        self._running: dict[int, str] = {}
        self._failed_jobs: dict[str, list[Path]] = {}
        self._errors: list[str] = []
        self.full_log = ""
        """All that was set aside."""
        self._tenths = 0
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        terminal = self._exits.enter_context(os.fdopen(os.dup(2), "w", errors="backslashreplace"))
        self._console = Console(file=terminal, markup=False, emoji=False, highlight=False, soft_wrap=True)
        columns = BarColumn(20), MofNCompleteColumn(), TimeElapsedColumn()
        self._bar = Progress(
            *columns,
            TextColumn("{task.description}", markup=False),
            console=self._console,
            refresh_per_second=2,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=self.verbose or self.dry_run or not self._console.is_interactive,
        )
        self._task = self._bar.add_task("", total=None)
        if not self.verbose:
            scratch = self._exits.enter_context(tempfile.TemporaryFile("a+", encoding="utf-8", errors="replace"))
            os.dup2(scratch.fileno(), 2)
            self._exits.callback(self._restore, terminal, scratch)
        self._exits.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, self._interrupt))
        # Snakemake replaces its logger's handlers, and leaves its filters alone.
        logger.addFilter(self._observe)
        self._exits.callback(logger.removeFilter, self._observe)
        return self

    def __exit__(self, kind: Any, failure: BaseException | None, traceback: Any) -> bool:
        if self._bar.live.is_started:
            self._bar.update(self._task, description="")
            self._bar.stop()
        self._exits.close()
        if failure is None and not (self.planned or self._errors):
            print(self.full_log, end="", file=sys.stderr)
        if isinstance(failure, Exception):
            self._errors.append(str(failure))
        return failure is not None

    def _restore(self, terminal: Any, scratch: Any) -> None:
        sys.stderr.flush()
        os.dup2(terminal.fileno(), 2)
        scratch.seek(0)
        self.full_log = scratch.read()

    def _interrupt(self, *_: Any) -> None:
        self.interrupted = True
        raise KeyboardInterrupt

    def _observe(self, record: logging.LogRecord) -> bool:
        details, message = vars(record), str(record.msg)
        match details.get("event"):
            case LogEvent.RUN_INFO if not self.planned:
                self.planned = True
                self._start(details["stats"]["total"], message)
            case LogEvent.JOB_INFO if self.interrupted:
                # Snakemake swallows an interrupt that comes while it is logging.
                raise KeyboardInterrupt
            case LogEvent.JOB_INFO:
                self._running[details["jobid"]] = " ".join([details["rule_name"], *details["wildcards"].values()])
                self._bar.update(self._task, description=self._running[details["jobid"]][:50])
            case LogEvent.JOB_FINISHED:
                self._running.pop(details["job_id"], None)
                self._bar.update(self._task, description=next(iter(self._running.values()), "")[:50])
            case LogEvent.PROGRESS:
                self._advance(details["done"], details["total"])
            case LogEvent.JOB_ERROR:
                job = self._running.pop(details["jobid"], details["rule_name"])
                self._failed_jobs.setdefault(job, [Path(log).absolute() for log in details["log"]])
            case _ if record.levelno >= logging.ERROR:
                self._errors.append(message)
                if found := re.search(r"No rule to produce (.*?)( \(if you use input functions|$)", message):
                    self.unknown_target = found[1]
            case _ if message.startswith(_NOTHING_TO_DO):
                self.planned = True
                self._say("Everything is up to date.")
        # In a dry run the job log goes to standard output.
        return self.verbose or not self.dry_run

    def _say(self, text: str) -> None:
        if not self.verbose:
            print(text) if self.dry_run else self._console.print(text)

    def _start(self, total: int, table: str) -> None:
        self._bar.update(self._task, total=total)
        if self._bar.disable:
            self._say(f"{table.strip()}\nThis was a dry run." if self.dry_run else f"Running {total} jobs.")
        else:
            self._bar.start()

    def _advance(self, done: int, total: int) -> None:
        self._bar.update(self._task, completed=done, total=total)
        if self._bar.disable and not self.dry_run and 10 * done // total > self._tenths:
            self._tenths = 10 * done // total
            self._say(f"{done} of {total} jobs done")

    def explain_failure(self) -> None:
        """Each cause once. Snakemake's own account is the last resort."""
        lines = []
        for job, logs in self._failed_jobs.items():
            # A job that dies in its imports has no log yet.
            causes = causes_in(logs[0]) if logs else []
            lines += [f"error: {cause}" for cause in causes or self._traceback().splitlines()[-1:]]
            lines.append(f"  in the job {job}" + (f"; its log is {logs[0]}" if causes else ""))
        if not lines and FAILURE_MARK in self.full_log:
            lines = [f"error: {self.full_log[self.full_log.index(FAILURE_MARK) :].replace(FAILURE_MARK, '')}"]
        if not lines and not self.verbose:
            lines = [f"error: {error}" for error in self._errors]
        for line in dict.fromkeys(lines):
            print(line.rstrip(), file=sys.stderr)

    def _traceback(self) -> str:
        found = re.search(r"^Traceback .*\n(?: .*\n)+.*", self.full_log, re.MULTILINE)
        return found[0] if found else ""
