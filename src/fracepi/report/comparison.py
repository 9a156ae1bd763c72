"""What moved between the results of two runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fracepi.errors import FracepiError
from fracepi.stages.registry import KEYS
from fracepi.tabular import TEXT_COLUMNS, read_table

DEFAULT_TOLERANCE = 1e-4
"""Relative, for a number that has no error estimate of its own."""
LEAST_TOLERANCE = 1e-6
"""Relative, for one that has: another processor or library may move it by more than a very small estimate."""
ROUND_OFF = 1e-12
"""Relative to the largest number of a column, for numbers that should be zero."""
OWN_FOLDERS = ("report", "logs", "captions")
WORKING_TABLES = ("claims", "rounding", "recovered", "search", "multistart")
"""Claims are compared by their own tolerance. The others hold the steps to a result that is in another table."""
DIAGNOSTICS = (
    *("method", "steps", "iterations", "residual", "direct_gap", "subset_margin", "r_hat"),
    *("file", "reason", "note", "description", "unit"),
)
"""How a result was reached or is described, which may change while the result does not."""
UNCERTAINTIES = ("_error", "_interval")


class Change(NamedTuple):
    what: str
    old: Any
    new: Any
    tolerance: float = math.nan

    def cells(self) -> tuple[str, str, str]:
        """The old value, the new one, and the size of the change."""
        if math.isnan(self.tolerance):
            return _shown(self.old), _shown(self.new), ""
        gap = self.new - self.old
        size = f"{100 * gap / abs(self.old):+.3g}%" if self.old else f"{gap:+.3g}"
        return _shown(self.old), _shown(self.new), f"{size}, tolerance {self.tolerance:.2g}"


def _shown(value: Any) -> str:
    if isinstance(value, str | bool | np.bool_):
        return str(value) or "none"
    return "none" if pd.isna(value) else f"{value:.8g}"


@dataclass
class StudyChanges:
    name: str
    changes: dict[str, list[Change]] = field(default_factory=dict)
    """Under the headings `Verdicts`, `Claims`, `Missing` and each table's name."""
    added: list[str] = field(default_factory=list)
    """What only the new run has. Nothing has moved by that."""

    @property
    def count(self) -> int:
        return sum(map(len, self.changes.values()))

    def note(self, heading: str, change: Change) -> None:
        self.changes.setdefault(heading, []).append(change)


def results_folder(folder: Path) -> Path:
    """An output folder's `results`. That folder itself is accepted too."""
    results = folder / "results" if (folder / "results").is_dir() else folder
    if not _studies(results):
        raise FracepiError(f"{folder} holds no results; name the folder that a run was given with --out")
    return results


def _studies(results: Path) -> list[str]:
    known = {*KEYS, "claims"}
    return sorted(
        {file.parent.name for file in results.glob("*/*.csv") if file.stem in known} - set(OWN_FOLDERS)
        | {file.parent.name for file in results.glob("*/optimality.json")}
    )


def compare(old: Path, new: Path, tolerance: float = DEFAULT_TOLERANCE) -> list[StudyChanges]:
    """Compare the claims, inputs and result tables of two runs.

    Args:
        old: The output folder of one run.
        new: That of the other.
        tolerance: Relative, for numbers without an error estimate. A claim has its own tolerance, and another number
            may move by twice the sum of its two error estimates.

    Returns:
        The changes of each study that either run has.

    Raises:
        FracepiError: A folder holds no results, or a table cannot be read.
    """
    old, new = results_folder(old), results_folder(new)
    before, after = _studies(old), _studies(new)
    studies = [StudyChanges(name) for name in sorted({*before, *after})]
    for study in studies:
        if study.name not in after:
            study.note("Missing", Change("the whole study", "there", "missing"))
        elif study.name not in before:
            study.added.append("the whole study")
        else:
            _compare_study(study, old / study.name, new / study.name, tolerance)
    return studies


def _read(file: Path) -> pd.DataFrame:
    try:
        # A budget's columns are named after the controls, whatever those names mean in other tables.
        return read_table(file, ["variant"] if file.stem == "budget" else TEXT_COLUMNS)
    except pd.errors.EmptyDataError:
        return pd.DataFrame()
    except ValueError as failure:
        raise FracepiError(f"{file} is not a table: {failure}") from None


def _tables(folder: Path) -> dict[str, pd.DataFrame]:
    """The result tables, and the model's values as the printed tables give them."""
    tables = {file.stem: _read(file) for file in sorted(folder.glob("*.csv")) if file.stem not in WORKING_TABLES}
    for printed in map(_read, sorted(folder.glob("tables/*.csv"))):
        for name, value in {"parameters": "value", "initial values": "initial_value"}.items():
            if {"source", value} <= set(printed):
                tables[name] = printed.drop(columns="source")
    return {name: table for name, table in tables.items() if len(table)}


def _compare_study(study: StudyChanges, old: Path, new: Path, tolerance: float) -> None:
    before, after = (_read(file) if (file := run / "claims.csv").is_file() else pd.DataFrame() for run in (old, new))
    _compare_claims(study, before, after)
    old_tables, new_tables = _tables(old), _tables(new)
    study.added += [f"the table {name}" for name in new_tables if name not in old_tables]
    for name, table in old_tables.items():
        if name in new_tables:
            _compare_table(study, name, table, new_tables[name], tolerance)
        else:
            study.note("Missing", Change(f"the table {name}", "there", "missing"))


def _compare_claims(study: StudyChanges, old: pd.DataFrame, new: pd.DataFrame) -> None:
    needed = {"id", "where", "printed", "printed_value", "computed", "tolerance", "verdict"}
    if lacking := [name for table in (old, new) if len(table) for name in sorted(needed - set(table))]:
        raise FracepiError(f"a claims.csv of {study.name} has no column '{lacking[0]}'")
    before, after = ({row["id"]: row for row in table.to_dict("records")} for table in (old, new))
    if added := after.keys() - before.keys():
        study.added.append(f"{len(added)} of the claims")
    for name, was in before.items():
        is_number, now = pd.notna(was["printed_value"]), after.get(name)
        words = f"{was.get('what', '')} printed as {was['printed']}".strip() if is_number else was["printed"]
        what = f"{was['where']}, {words} [{name}]"
        if now is None:
            study.note("Missing", Change(what, was["verdict"], "missing"))
            continue
        if was["verdict"] != now["verdict"]:
            study.note("Verdicts", Change(what, was["verdict"], now["verdict"]))
        if is_number:
            # The smaller tolerance counts: a broken run must not excuse itself by a large error estimate.
            allowed = np.nan_to_num(np.fmin(was["tolerance"], now["tolerance"]))
            for _, change in _moved(
                *(np.array([number], float) for number in (was["computed"], now["computed"], allowed))
            ):
                study.note("Claims", change._replace(what=what))
        elif str(was.get("agrees")) != str(now.get("agrees")):
            study.note("Claims", Change(f"{what} holds", was.get("agrees"), now.get("agrees")))


def _moved(old: np.ndarray, new: np.ndarray, allowed: np.ndarray) -> Iterator[tuple[int, Change]]:
    finite = np.isfinite(old) & np.isfinite(new)
    with np.errstate(invalid="ignore"):
        same = np.where(finite, np.abs(new - old) <= allowed, (old == new) | (np.isnan(old) & np.isnan(new)))
    for row in np.flatnonzero(~same):
        yield int(row), Change("", old[row], new[row], allowed[row] if finite[row] else math.nan)


def _by_name(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Indexed by words such as `strategy=both, order=1`. Rows that the keys do not tell apart are numbered."""
    names = pd.Series(
        [
            ", ".join(
                f"{key}={cell:.6g}" if isinstance(cell, float) else f"{key}={cell}" for key, cell in cells if cell != ""
            )
            for cells in (row.items() for row in table[keys].to_dict("records") or [{}] * len(table))
        ]
    )
    repeats = names.groupby(names).cumcount()
    return table.set_axis([f"{name} #{n + 1}" if n else name for name, n in zip(names, repeats, strict=True)])


def _compare_table(study: StudyChanges, name: str, old: pd.DataFrame, new: pd.DataFrame, tolerance: float) -> None:
    declared = KEYS.get(name) or [column for column in TEXT_COLUMNS if column not in DIAGNOSTICS]
    keys = [key for key in declared if key in old and key in new]
    old, new = _by_name(old, keys), _by_name(new, keys)
    if added := len(new.index.difference(old.index)):
        study.added.append(f"{added} of the rows of {name}")
    shared = old.index.intersection(new.index, sort=False)
    for column in map(str, old):
        if column in keys or column in DIAGNOSTICS or column.endswith(UNCERTAINTIES):
            continue
        if column not in new:
            study.note("Missing", Change(f"the column {column} of {name}", "there", "missing"))
            continue
        for row, change in _column_changes(old.loc[shared], new.loc[shared], column, tolerance):
            study.note(name, change._replace(what=f"{column} [{shared[row]}]"))
    for gone in old.index.difference(new.index, sort=False):
        study.note(name, Change(f"the row [{gone}]", "there", "missing"))


def _column_changes(
    old: pd.DataFrame, new: pd.DataFrame, column: str, tolerance: float
) -> Iterator[tuple[int, Change]]:
    if not all(table[column].dtype.kind in "if" for table in (old, new)):
        for row, (was, now) in enumerate(zip(old[column], new[column], strict=True)):
            if _shown(was) != _shown(now):
                yield row, Change("", was, now)
        return
    before, after = old[column].to_numpy(float), new[column].to_numpy(float)
    size = np.nan_to_num(np.abs(before), posinf=0)
    # The new run's estimate counts only so far: a broken run must not excuse itself by a large one.
    old_error = _uncertainty(old, column)
    errors = old_error + np.minimum(_uncertainty(new, column), np.maximum(old_error, tolerance * size))
    allowed = np.where(errors > 0, 2 * errors + min(tolerance, LEAST_TOLERANCE) * size, tolerance * size)
    yield from _moved(before, after, allowed + ROUND_OFF * size.max(initial=0))


def _uncertainty(table: pd.DataFrame, column: str) -> np.ndarray:
    estimates = table[[column + suffix for suffix in UNCERTAINTIES if column + suffix in table]]
    return np.nan_to_num(estimates.apply(pd.to_numeric, errors="coerce").to_numpy(float), posinf=0).sum(axis=1)
