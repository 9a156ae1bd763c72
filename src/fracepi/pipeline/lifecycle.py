"""Before any job the config and studies are checked and the output is locked; after the last, a summary."""

import os
import shlex
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from fracepi.claims.summary import summary
from fracepi.errors import FracepiError
from fracepi.pipeline.config import load_config
from fracepi.pipeline.job import FAILURE_MARK
from fracepi.pipeline.plan import Plan

_held_locks: list[FileLock] = []
_report_at_start: dict[Path, int] = {}


@contextmanager
def _without_traceback() -> Iterator[None]:
    try:
        yield
    except FracepiError as failure:
        print(f"{FAILURE_MARK}{failure}", file=sys.stderr)
        raise SystemExit(1) from None


def _reach_interpreter_safely() -> None:
    """Snakemake puts sys.executable into shell commands unquoted, so a path with a space goes through PATH."""
    if os.name != "nt" and shlex.quote(sys.executable) != sys.executable:
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, os.environ.get("PATH", os.defpath)])


def make_plan(config: Mapping[str, Any], config_files: Iterable[Path | str], home: Path) -> Plan:
    _reach_interpreter_safely()
    with _without_traceback():
        return Plan(load_config(config, config_files), home)


def _report_stamp(plan: Plan) -> int:
    index = plan.layout.report / "index.html"
    return index.stat().st_mtime_ns if index.is_file() else 0


def start_run(plan: Plan) -> None:
    """The lock is held until the process ends, however it ends."""
    _report_at_start[plan.layout.root] = _report_stamp(plan)
    _held_locks.append(FileLock(plan.layout.results / ".lock", timeout=0, thread_local=False))
    with _without_traceback():
        try:
            _held_locks[-1].acquire()
        except Timeout:
            raise FracepiError(f"another run is writing to {plan.layout.results.resolve()}") from None


def end_run(plan: Plan) -> None:
    """An earlier run's verdicts are not this run's, so only a run that wrote the report prints them."""
    if _report_stamp(plan) not in (0, _report_at_start.get(plan.layout.root)):
        print(summary(plan.layout), flush=True)
