"""Result tables as CSV files in which text stays text, both in a spreadsheet and when read back."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

TEXT_COLUMNS = (
    *(
        "variant",
        "strategy",
        "scenario",
        "state",
        "control",
        "parameter",
        "column",
        "group",
        "table",
        "contour",
    ),
    *("quantity", "period", "first", "last", "input", "signs", "file", "reason", "note", "negative"),
    *("study", "id", "where", "what", "printed", "claim", "settings", "verdict", "expected", "problem", "open_side"),
)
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


def write_records(path: Path | str, records: Sequence[Mapping[str, Any]], columns: Sequence[str] = ()) -> None:
    names = list(dict.fromkeys([*columns, *(name for record in records for name in record)]))
    write_rows(path, names, ([record.get(name) for name in names] for record in records))


def write_table(path: Path | str, table: "pd.DataFrame") -> None:
    write_rows(path, list(table.columns), table.itertuples(index=False))


def read_table(path: Path | str, text_columns: Sequence[str] = TEXT_COLUMNS) -> "pd.DataFrame":
    """A strategy named `NA` or `1` comes back as that text."""
    import pandas as pd

    as_text = dict.fromkeys(text_columns, lambda cell: cell.removeprefix("'"))
    table = pd.read_csv(path, converters=as_text, keep_default_na=False, na_values=[""])
    return table.assign(**{name: table[name].astype("str").fillna("") for name in text_columns if name in table})
