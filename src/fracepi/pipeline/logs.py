"""How a job's log says that it finished, or why it did not."""

import signal
from collections.abc import Iterable
from pathlib import Path

FAILURE_MARK = "fracepi error: "
DONE_MARK = "CPU seconds: "
_MEMORY = "The system does that when memory runs out: use fewer cores, or a looser tolerance."


def marked(causes: Iterable[str]) -> str:
    return "\n".join(FAILURE_MARK + line for cause in causes for line in cause.splitlines())


def killed_by(number: int) -> str:
    return f"the job was killed by signal {number} ({signal.Signals(number).name}). {_MEMORY}"


def causes_in(log: Path) -> list[str]:
    """Empty for a job that finished or never started."""
    if not log.is_file():
        return []
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
    if lines and lines[-1].startswith(DONE_MARK):
        return []
    found = [line.removeprefix(FAILURE_MARK) for line in lines if line.startswith(FAILURE_MARK)]
    return found or [f"the job ended without a word, as after signal 9 (SIGKILL). {_MEMORY}"]
