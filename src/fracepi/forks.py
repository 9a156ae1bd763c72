"""Sharing independent pieces of work among copies of this process."""

import os
import sys
from collections.abc import Callable, Sequence
from multiprocessing import get_context
from typing import TypeVar

Item = TypeVar("Item")


def for_each(work: Callable[[Item], None], items: Sequence[Item], processes: int) -> None:
    """For work that only writes files. The share of a copy that fails is done again here, where the error shows."""

    def do(share: Sequence[Item]) -> None:
        for item in share:
            work(item)

    # Elsewhere a fork is missing, or is not safe once system libraries are loaded.
    count = max(1, min(processes, len(items), len(os.sched_getaffinity(0)))) if sys.platform == "linux" else 1
    own, *shares = (items[first::count] for first in range(count))
    copies = [get_context("fork").Process(target=do, args=(share,), daemon=True) for share in shares]
    for copy in copies:
        copy.start()
    try:
        do(own)
    finally:
        for copy in copies:
            copy.join()
    for copy, share in zip(copies, shares, strict=True):
        if copy.exitcode:
            do(share)
