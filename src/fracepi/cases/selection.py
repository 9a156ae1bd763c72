"""Which rows the options keep, and the group that each belongs to."""

from functools import partial

import numpy as np
import pandas as pd

from fracepi.cases.header import periods_across
from fracepi.cases.headings import attribute_in, names_counts, names_numbering, names_patient, names_population
from fracepi.cases.numerals import to_number
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.table import Table, first_rows, row_keys
from fracepi.cases.words import fold, unindented
from fracepi.errors import CaseFileError, suggest

BLANK_GROUP = "(blank)"


def label_key(label: str) -> str:
    key = fold(unindented(label))
    return key.removesuffix(".0") if key[:-2].isdigit() else key


def holding(table: Table, name: str, labels: str | list[str], must_occur: bool) -> np.ndarray:
    """The rows whose cell in the named column is one of the labels."""
    codes = table.codes[:, table.header.find(name)]
    texts = table.grid.texts[table.grid.distinct(codes)]
    present = set(map(label_key, texts))
    for label in as_list(labels):
        if must_occur and label_key(label) not in present:
            hint = suggest(label, map(unindented, texts[:5000]))
            raise CaseFileError(f"no row has '{label}' in column '{name}'{hint}")
    wanted = set(map(label_key, as_list(labels)))
    return table.grid.apply(lambda text: label_key(text) in wanted, codes)


def wanted_rows(table: Table, options: CaseOptions) -> np.ndarray:
    wanted = np.ones(len(table.rows), bool)
    for name, labels in (options.where or {}).items():
        wanted &= holding(table, name, labels, must_occur=True)
    return wanted


def excluded_rows(table: Table, options: CaseOptions) -> np.ndarray:
    excluded = np.zeros(len(table.rows), bool)
    for name, labels in (options.exclude or {}).items():
        excluded |= holding(table, name, labels, must_occur=False)
    return excluded


def advise_where(table: Table, labels: dict[int, str]) -> str:
    """`where` with these labels and its other columns, so that the advice can replace it as it stands."""
    kept = {name: given for name, given in (table.options.where or {}).items() if table.header.find(name) not in labels}
    return f"where={kept | {table.header.name(column): label for column, label in labels.items()}}"


def advise_exclude(table: Table, column: int, labels: list[str]) -> str:
    """`exclude` with these labels as well as its own."""
    joined = dict(table.options.exclude or {})
    name = next((name for name in joined if table.header.find(name) == column), table.header.name(column))
    labels = as_list(joined.get(name)) + labels
    return f"exclude={joined | {name: labels if len(labels) > 1 else labels[0]}}"


def refuse_patients(table: Table, wanted: np.ndarray, options: CaseOptions) -> None:
    """Refuse to add up what describes single patients, such as their ages or serial numbers."""
    if options.count or periods_across(options) or not wanted.any():
        return
    for series in table.series:
        heading = table.header.name(series.column)
        if not names_counts(heading) and (cause := _sign_of_patients(table, series.column, wanted, options)):
            advice = " in place of value=" if options.value else f", or value={heading!r} if it does hold counts"
            raise table.error(
                f"column '{heading}' {cause}; set count=True to count each row as one case{advice}", wanted.argmax()
            )


def _sign_of_patients(table: Table, column: int, wanted: np.ndarray, options: CaseOptions) -> str | None:
    def repeats(columns: list[int]) -> bool:
        keys = row_keys(table.codes[:, table.time_columns + columns][wanted])
        return bool(keys.max() + 1 < len(keys))

    heading, labels = table.header.name(column), [table.header.name(c) for c in table.label_columns]
    attribute = attribute_in(heading)
    if options.value and attribute in (None, "measurements"):
        return None
    is_summed = options.per is not None or repeats([table.header.find(name) for name in as_list(options.by)])
    of_patients = any(map(names_patient, labels + [table.header.name(c) for c in table.time_columns]))
    if attribute and (is_summed or of_patients or (attribute != "measurements" and not options.value)):
        return f"holds {attribute}, not counts"
    if options.value:
        return None
    numbers = table.grid.apply(partial(to_number, decimal="."), table.codes[:1000, column], float)
    steps = np.diff(np.sort(numbers))
    is_serial = len(steps) > 2 and (steps > 0).all() and (steps == 1).mean() > 0.7
    if (is_serial and (is_summed or of_patients)) or (names_numbering(heading) and len(steps) and (steps == 1).all()):
        return "holds serial numbers, not counts"
    if (of_patients or any(map(names_population, labels))) and repeats(table.label_columns) and len(heading) > 1:
        return "may not hold counts, since rows share their time and all their labels"
    return None


def refuse_outline(table: Table, detail: np.ndarray, options: CaseOptions) -> None:
    """Refuse a column whose labels are each written once over a run of blanks, as merged cells are saved."""
    if options.count:
        return  # a patient's record may well have blanks
    rows = np.flatnonzero(detail)
    for name in [*as_list(options.by), *(options.where or {})]:
        codes = table.codes[rows, table.header.find(name)]
        if len(codes) and codes[0] and not codes.all():
            followed_by_blank = np.append(codes[1:], 1)[codes != 0] == 0
            if 2 * followed_by_blank.sum() > len(followed_by_blank):
                raise table.error(
                    f"column '{name}' is empty; set fill_down='{name}' if that means the label above, "
                    f"or exclude={{'{name}': ''}} to leave such rows out",
                    rows[codes.argmin()],
                )


def refuse_overflow(table: Table, used: np.ndarray) -> None:
    """Refuse a row with more cells than the header, since its cells may have slipped to the right."""
    width = table.grid.lengths[table.header.rows].max()
    overflows = used & table.codes[:, width:].any(axis=1)
    if table.grid.delimiter and overflows.any():
        raise table.error(
            f"the row has more cells than the header; put quotes round a cell that holds "
            f"{table.grid.delimiter!r}, or set delimiter= or header=",
            overflows.argmax(),
        )


def repeated_rows(table: Table, detail: np.ndarray, used: np.ndarray, options: CaseOptions) -> np.ndarray:
    """The rows to drop as copies of earlier ones."""
    repeats = np.zeros(len(detail), bool)
    if options.duplicates == "sum" or (options.count and options.duplicates == "error"):
        return repeats
    if len(table.grid.distinct(table.codes[:, 0])) == len(detail):
        return repeats  # a serial number tells all the rows apart
    keys = row_keys(table.codes)
    repeats[detail] = pd.Index(keys[detail]).duplicated()
    if options.duplicates == "error" and (repeats & used).any():
        row = int((repeats & used).argmax())
        advice = "set duplicates='drop' to count it once or duplicates='sum' to count both"
        if table.grid.apply("1".__eq__, table.cells[used]).mean() > 0.8:
            advice = "set duplicates='sum' if the rows are patients, as they seem, or duplicates='drop' if not"
        raise table.error(f"the row repeats row {table.rows[(keys == keys[row]).argmax()]} exactly; {advice}", row)
    return repeats & (options.duplicates == "drop")


def group_rows(table: Table, options: CaseOptions) -> tuple[np.ndarray, list[str]]:
    """Each row's group, and the groups' names as first spelt, whatever the case and accents later."""
    codes = table.codes[:, [table.header.find(name) for name in as_list(options.by)]]
    keys = row_keys(codes)
    spellings = [
        " / ".join(unindented(text) or BLANK_GROUP for text in texts)
        for texts in table.grid.texts[codes[first_rows(keys)]]
    ]
    groups = pd.factorize(np.array([fold(spelling) for spelling in spellings], object))[0]
    return groups[keys], [spellings[first] for first in first_rows(groups)]
