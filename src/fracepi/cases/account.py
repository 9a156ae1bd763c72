"""The account of a reading: what was guessed, which rows were left out, and what was done to the numbers."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd


class Entry(NamedTuple):
    kind: str  # read, guess, left out or note
    subject: str
    detail: str
    rows: np.ndarray  # numbers in the file, from 1


@dataclass
class Account:
    entries: list[Entry] = field(default_factory=list)

    def add(self, kind: str, subject: str, detail: str, rows: np.ndarray | None = None) -> None:
        """Record something. What concerns rows is recorded only if there are any."""
        if rows is None or len(rows):
            self.entries.append(Entry(kind, subject, detail, np.zeros(0, int) if rows is None else rows))

    def guess(self, subject: str, detail: str) -> None:
        self.add("guess", subject, detail)

    def leave_out(self, subject: str, reason: str, rows: np.ndarray) -> None:
        self.add("left out", subject, reason, rows)

    def note(self, subject: str, detail: str, rows: np.ndarray | None = None) -> None:
        self.add("note", subject, detail, rows)

    def copy(self) -> "Account":
        return Account(list(self.entries))

    def table(self, most_runs: int | None = 20) -> pd.DataFrame:
        """A line per entry: `kind`, `subject`, `detail`, the `count` of rows that it concerns, and those `rows`."""
        order = ["read", "guess", "left out", "note"]
        lines = [
            (entry.kind, entry.subject, entry.detail, len(entry.rows), as_runs(entry.rows, most_runs))
            for entry in sorted(self.entries, key=lambda entry: order.index(entry.kind))
        ]
        return pd.DataFrame(lines, columns=["kind", "subject", "detail", "count", "rows"])


def as_runs(rows: np.ndarray, most: int | None) -> str:
    """Sorted row numbers in words, as '2 to 5, 9'. A dash would let a spreadsheet take them for a date."""
    if not len(rows):
        return ""
    breaks = np.flatnonzero(np.diff(rows) != 1)
    firsts, lasts = rows[np.append(0, breaks + 1)], rows[np.append(breaks, len(rows) - 1)]
    runs = [str(a) if a == b else f"{a} to {b}" for a, b in zip(firsts[:most], lasts[:most], strict=True)]
    if len(runs) < len(firsts):
        runs.append(f"and {int((rows > lasts[len(runs) - 1]).sum()):,} more")
    return ", ".join(runs)


def quoted(labels: list[str], most: int = 6) -> str:
    shown = ", ".join(f"'{label[:60]}'" for label in labels[:most])
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most:,} more"
