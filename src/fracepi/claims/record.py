"""The recorded values of a study's claims, and the check of a run against them."""

import csv
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fracepi.errors import StudyError
from fracepi.tabular import write_records

RECORD = "record.csv"
COLUMNS = ("id", "computed", "numerical_error")
AS_RUN_COLUMNS = ("as_run", "as_run_error")
"""Written only for a study that has as-run values."""
PLATFORM_NOISE = 1e-9
"""Relative: what another processor or library version may change in a value that has no error of its own."""
Row = Mapping[str, Any]
Record = Mapping[str, tuple[float, float]]


def write_record(path: Path, rows: Sequence[Row]) -> None:
    digits = {"computed": 12, "numerical_error": 3}
    if any(math.isfinite(row.get("as_run", math.nan)) for row in rows):
        digits |= dict(zip(AS_RUN_COLUMNS, (12, 3), strict=True))
    rounded = [{"id": row["id"], **{k: float(f"{row[k]:.{n}g}") for k, n in digits.items()}} for row in rows]
    write_records(path, rounded, COLUMNS)


def read_record(path: Path, as_run: bool = False) -> dict[str, tuple[float, float]]:
    """Each claim's recorded value and error; or those as run, of which a record may have none."""
    value, error = AS_RUN_COLUMNS if as_run else COLUMNS[1:]
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.DictReader(stream)
        try:
            if as_run and value not in (reader.fieldnames or ()):
                return {}
            return {row["id"].removeprefix("'"): (float(row[value] or "nan"), float(row[error] or 0)) for row in reader}
        except (KeyError, ValueError, csv.Error):
            cause = f"expected the columns {', '.join(COLUMNS)}; write it again with `fracepi record`"
            raise StudyError(cause, path, reader.line_num) from None


def differences(rows: Sequence[Row], record: Record | None, as_run: Record | None = None) -> Iterator[dict[str, Any]]:
    """Each claim whose verdict is not the expected one, or whose value or as-run value has left the recorded one."""
    for row in rows:
        problems = []
        if row["expected"] and row["verdict"] != row["expected"]:
            problems.append(f"the verdict is {row['verdict']}, not {row['expected']}")
        if record is not None and row["id"] not in record:
            problems.append("it has no recorded value")
        elif record is not None and _drifted(row["computed"], row["numerical_error"], *record[row["id"]]):
            problems.append(f"the recorded value is {record[row['id']][0]:.10g}")
        if as_run and row["id"] in as_run and _drifted(row["as_run"], row["as_run_error"], *as_run[row["id"]]):
            problems.append(f"as run it is {row['as_run']:.10g}, and {as_run[row['id']][0]:.10g} is recorded")
        if problems:
            place = {key: row[key] for key in ("study", "id", "where", "printed")}
            computed = f"{'a margin of ' if math.isnan(row['printed_value']) else ''}{row['computed']:.10g}"
            yield {**place, "computed": computed, "problem": "; ".join(problems)}


def _drifted(value: float, error: float, recorded: float, recorded_error: float) -> bool:
    if not (math.isfinite(value) and math.isfinite(recorded)):
        return str(value) != str(recorded)
    # A broken solver must not excuse itself by a large estimate, nor a better one fail for the record's own error.
    return abs(value - recorded) > recorded_error + min(error, recorded_error) + PLATFORM_NOISE * abs(recorded)
