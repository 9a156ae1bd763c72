"""Result tables as CSV files in which text stays text, both in a spreadsheet and when read back."""

import csv
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

TEXT_COLUMNS = (
    *("variant", "strategy", "scenario", "state", "control", "parameter", "column", "group", "table", "contour"),
    *("quantity", "period", "first", "last", "input", "signs", "file", "reason", "note", "negative", "key"),
    *("study", "id", "where", "what", "printed", "claim", "settings", "verdict", "expected", "problem", "open_side"),
    *("cause", "basis", "needs", "same_as", "range", "departure", "setting", "equation", "difference"),
)  # fmt: skip
_FORMULA = re.compile(r"\s*[=+\-@']|[\t\r]")
_HARMLESS = re.compile(r"[+\-0]*|[+-]?[0-9][0-9,]*\.?[0-9]*(?:[eE][+-]?[0-9]+)?%?")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) and not _HARMLESS.fullmatch(value) else value
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else value


def write_rows(path: Path | str, columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with Path(path).open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerows([_cell(value) for value in row] for row in [columns, *rows])


def write_numbers(path: Path | str, columns: Sequence[str], values: "np.ndarray") -> None:
    """With every digit, as `write_rows` gives them. Pydantic's JSON does that ten times as fast as Python's text."""
    from pydantic import TypeAdapter

    is_plain = values.size and math.isfinite(values.sum())
    write_rows(path, columns, [] if is_plain else values.tolist())
    if is_plain:
        with Path(path).open("ab") as stream:
            stream.write(TypeAdapter(list[list[float]]).dump_json(values.tolist())[2:-2].replace(b"],[", b"\n") + b"\n")


def write_records(path: Path | str, records: Sequence[Mapping[str, Any]], columns: Sequence[str] = ()) -> None:
    names = list(dict.fromkeys([*columns, *(name for record in records for name in record)]))
    write_rows(path, names, ([record.get(name) for name in names] for record in records))


def row_key(row: Mapping[Any, Any], keys: Sequence[str]) -> str:
    """A row's name, from its table's key columns. An order of 1 and of 1.0 give the same name."""
    return json.dumps(
        {key: row[key] if isinstance(row[key], str) else float(row[key]) for key in keys}, ensure_ascii=False
    )


def join_tables(parts: Iterable[Path | str], path: Path, first_columns: Sequence[str] = ()) -> None:
    """Several files of one table end to end, with every cell as it was written."""
    rows: list[dict[str, str]] = []
    columns = dict.fromkeys(first_columns)
    for part in parts:
        with Path(part).open(newline="", encoding="utf-8") as stream:
            reader = csv.DictReader(stream)
            rows += reader
            columns |= dict.fromkeys(reader.fieldnames or ())
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, list(columns), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_table(path: Path | str, table: "pd.DataFrame") -> None:
    write_rows(path, list(table.columns), table.itertuples(index=False))


def read_table(path: Path | str, text_columns: Sequence[str] = TEXT_COLUMNS) -> "pd.DataFrame":
    """A strategy named `NA` or `1` comes back as that text."""
    import pandas as pd

    as_text = dict.fromkeys(text_columns, lambda cell: cell.removeprefix("'"))
    table = pd.read_csv(path, converters=as_text, keep_default_na=False, na_values=[""])
    for name in table.columns:
        if name not in text_columns and pd.api.types.is_string_dtype(table[name].dropna()):
            table[name] = table[name].map(lambda cell: cell.removeprefix("'"), na_action="ignore")
    return table.assign(**{name: table[name].astype("str").fillna("") for name in text_columns if name in table})
