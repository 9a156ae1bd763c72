"""The numbers in the cells, and what to do with a cell that holds none."""

from functools import partial

import numpy as np

from fracepi.cases.account import Account
from fracepi.cases.layout import SETTLE_MISSING
from fracepi.cases.numerals import is_empty, is_suppressed, midpoint, to_number
from fracepi.cases.options import CaseOptions
from fracepi.cases.table import Table

_DONE = {
    "zero": "counted as zero",
    "keep": "kept as unknown",
    "skip": "their periods are skipped",
    "midpoint": "counted as the middle of their range",
}


def numbers_in(table: Table, codes: np.ndarray, decimal: str) -> np.ndarray:
    return table.grid.apply(partial(to_number, decimal=decimal), codes, float)


def settle_cells(
    table: Table, values: np.ndarray, used: np.ndarray, decimal: str, options: CaseOptions, account: Account
) -> np.ndarray:
    """Refuse the used cells that the options do not settle, and zero the empty ones if they say so.

    Returns the suppressed cells. They stay unknown for now, so that no stated total is held against a guess.
    """
    unknown = np.isnan(values) & used
    empty, hidden, no_range = np.zeros((3, *values.shape), bool)
    empty[unknown] = table.grid.apply(is_empty, table.cells[unknown])
    hidden[unknown] = table.grid.apply(is_suppressed, table.cells[unknown])
    hidden &= ~empty
    no_range[hidden] = np.isnan(table.grid.apply(midpoint, table.cells[hidden], float))
    negative = used & (values < 0)

    def refuse(faulty: np.ndarray, cause: str) -> None:
        if faulty.any():
            row, place = np.argwhere(faulty)[0]
            column = table.series[place].column
            text = table.text(row, column)[:60]
            content = f"holds '{text}'" if text else "has an empty cell"
            raise table.error(f"column '{table.header.name(column)}' {content}, {cause}", row)

    cause = f"which is not a number with decimal='{decimal}'; correct it, or set decimal= or exclude="
    refuse(unknown & ~empty & ~hidden, cause)
    if options.suppressed == "error":
        choices = "'keep' or 'zero'" if no_range.any() else "'midpoint', 'keep' or 'zero'"
        refuse(hidden, f"which is not a number but a hidden count; set suppressed={choices}")
    if options.suppressed == "midpoint":
        refuse(no_range, "a hidden count with no range to take the middle of; set suppressed='keep' or 'zero'")
    if options.missing == "error":
        refuse(empty, f"which is not a zero; {SETTLE_MISSING}")
    if options.negative == "error":
        refuse(negative, "which is negative; set negative='keep' or negative='zero'")

    account.note("empty cells", _DONE.get(options.missing, ""), table.rows[empty.any(axis=1)])
    account.note("suppressed counts", _DONE.get(options.suppressed, ""), table.rows[hidden.any(axis=1)])
    done = "kept" if options.negative == "keep" else _DONE["zero"]
    account.note("negative numbers", done, table.rows[negative.any(axis=1)])
    if options.missing == "zero":
        values[empty] = 0
    return hidden


def fill_cells(table: Table, values: np.ndarray, hidden: np.ndarray, options: CaseOptions) -> np.ndarray:
    """The values as they are added up."""
    if options.suppressed == "zero":
        values[hidden] = 0
    elif options.suppressed == "midpoint":
        values[hidden] = table.grid.apply(midpoint, table.cells[hidden], float)
    return np.maximum(values, 0) if options.negative == "zero" else values
