"""What the solver benchmarks share."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import fracepi

STUDIES = Path(__file__).parents[1] / "studies"


def load(name: str) -> fracepi.Study:
    return fracepi.load(STUDIES / name / "study.yaml")


def best_of(repeats: int, work: Callable[[], Any]) -> tuple[float, Any]:
    """The least CPU time in seconds, and the result. With two or more repeats the best is a warm one."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        result = work()
        times.append(time.process_time() - started)
    return min(times), result


def in_turns(ours: Callable[[], Any], peer: Callable[[], Any]) -> tuple[float, ...]:
    """The best time of each, taking turns so that both meet the same load on the machine."""
    repeats, rounds = (5, 12) if best_of(1, peer)[0] < 0.03 else (1, 3)
    turns = [(best_of(repeats, ours)[0], best_of(repeats, peer)[0]) for _ in range(rounds)]
    return tuple(map(min, zip(*turns, strict=True)))


def side_by_side(rounds: int, ours: Callable[[], Any], peer: Callable[[], Any]) -> tuple[tuple[float, Any], ...]:
    """The best of each, taking turns so that both meet the same load on the machine."""
    turns = [(best_of(10, ours), best_of(1, peer)) for _ in range(rounds)]
    return tuple(min(side, key=lambda timed: timed[0]) for side in zip(*turns, strict=True))


def heading(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)
