"""What happens before any job: the config and studies are checked, and the output folder is locked."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from fracepi.errors import FracepiError
from fracepi.pipeline.config import load_config
from fracepi.pipeline.job import FAILURE_MARK
from fracepi.pipeline.plan import Plan

_held_locks: list[FileLock] = []


@contextmanager
def _without_traceback() -> Iterator[None]:
    try:
        yield
    except FracepiError as failure:
        print(f"{FAILURE_MARK}{failure}", file=sys.stderr)
        raise SystemExit(1) from None


def make_plan(config: Mapping[str, Any], config_files: Iterable[Path | str], home: Path) -> Plan:
    with _without_traceback():
        return Plan(load_config(config, config_files), home)


def lock_output(plan: Plan) -> None:
    """Held until the process ends, however it ends."""
    _held_locks.append(FileLock(plan.layout.results / ".lock", timeout=0, thread_local=False))
    with _without_traceback():
        try:
            _held_locks[-1].acquire()
        except Timeout:
            raise FracepiError(f"another run is writing to {plan.layout.results.resolve()}") from None
