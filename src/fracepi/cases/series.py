"""Which columns hold the numbers, and for periods across the header, which period each one holds."""

import re
from dataclasses import dataclass

import numpy as np

from fracepi.cases.account import Account, quoted
from fracepi.cases.grid import Grid
from fracepi.cases.header import Header, split_heading
from fracepi.cases.numerals import is_figure, is_number, midpoint
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.stamps import read_stamp
from fracepi.cases.words import fold, names_total
from fracepi.errors import CaseFileError, suggest

COUNTED = "cases"

Headings = list[tuple[tuple[str, ...], list[str]]]  # for each column, those that are periods and the others


@dataclass(frozen=True)
class Series:
    """A column of numbers."""

    column: int
    name: str  # of the result's column that it adds to
    period: tuple[str, ...] = ()  # the headings that say when
    is_total: bool = False


def gives_amount(text: str) -> bool:
    """Whether a cell holds a number, or the range of a hidden one."""
    return is_number(text) or not np.isnan(midpoint(text))


def _stands_for_a_count(text: str) -> bool:
    return is_figure(text) and not (len(text) <= 2 and text.isalpha())


def series_down(
    grid: Grid, header: Header, rows: np.ndarray, time_columns: list[int], options: CaseOptions, account: Account
) -> list[Series]:
    if options.count:
        return [Series(time_columns[0], COUNTED)]
    if options.value is not None:
        return [Series(header.find(name), name) for name in dict.fromkeys(as_list(options.value))]
    named = [*as_list(options.by), *(options.where or {}), *(options.exclude or {})]
    taken = {*time_columns, *map(header.find, named)}
    free = [column for column, parts in enumerate(header.parts) if parts and column not in taken]
    numeric = [column for column in free if grid.apply(is_number, grid.codes[rows[:1000], column]).any()]
    numeric = numeric or [
        column for column in free if grid.apply(_stands_for_a_count, grid.codes[rows[:1], column]).any()
    ]
    if len(numeric) != 1:
        choices = ", ".join(map(header.name, numeric[:20])) or "none holds numbers"
        cause = f"set value= to the column to read ({choices}), or count=True if each row is one patient"
        raise CaseFileError(cause, row=header.main + 1)
    account.guess("value", f"column '{header.name(numeric[0])}', the only one with numbers")
    return [Series(numeric[0], header.name(numeric[0]))]


def series_across(header: Header, options: CaseOptions, account: Account) -> list[Series]:
    """Headings that are not periods, such as Cases and Deaths under each year, name the result's columns."""
    plain = _plain_headings(header, options)
    found = _split_headings(plain, header.cells, options)
    dated = [set(words) for period, words in found if period]
    if not dated:
        raise CaseFileError("this row holds no periods; set header= or date_format=", row=header.main + 1)
    for period, words in found[[bool(period) for period, _ in found].index(True) :]:
        if not period and words and words[-1][0].isdigit():
            cause = f"'{words[-1]}' is not a period like the others; correct it, or set date_format="
            raise CaseFileError(cause, row=header.main + 1)
    caption = set.intersection(*dated)
    values = as_list(options.value)
    if found != plain:
        account.guess("headings", "each names a period and a measure")
        # The one measure of such headings is no mere caption: value= must agree with it.
        caption = caption.intersection(*(words for (period, _), (_, words) in zip(found, plain, strict=True) if period))
    # Where every period's heading says Total, there is nothing else for it to be the sum of.
    has_parts = any(not any(map(names_total, words - caption)) for words in dated)
    series = []
    for column, (period, words) in enumerate(found):
        own = [word for word in words if word not in caption]
        is_total = any(map(names_total, own)) and not any(fold(v) in map(fold, own) for v in values)
        is_total &= has_parts or not period
        name = " ".join(word for word in own if not (is_total and names_total(word)))
        if period or is_total:
            series.append(Series(column, name, period, is_total))
    names = list(dict.fromkeys(one.name for one in series if not one.is_total))
    if not names or (len(names) == 1 and len(values) > 1):
        raise CaseFileError("the header has one column per period, so value= takes one name")
    if len(names) == 1 and (found == plain or not values):
        return [Series(s.column, (values or [names[0] or COUNTED])[0], s.period, s.is_total) for s in series]
    if not values:
        return series
    chosen = [one for value in values for one in _measure(value, series, found, header, options)]
    read = {one.column for one in chosen}
    if others := dict.fromkeys(one.name for one in series if one.column not in read and not one.is_total):
        account.note("other measures", f"not read: {quoted(list(others))}")
    return chosen


def _measure(value: str, series: list[Series], found: Headings, header: Header, options: CaseOptions) -> list[Series]:
    """The columns of one measure. No period may drop out unseen because its heading is spelt another way."""
    chosen = [one for one in series if fold(one.name) == fold(value)]
    if not chosen:
        names = [one.name for one in series if not one.is_total]
        raise CaseFileError(f"no period has a column '{value}'{suggest(value, names)}", row=header.main + 1)
    covered = {one.period for one in chosen}
    for period in dict.fromkeys(one.period for one in series if one.period not in covered and not one.is_total):
        columns = [one for one in series if one.period == period and not one.is_total]
        with_more = [one for one in columns if fold(value) in map(fold, found[one.column][1])]  # a unit, say
        similar = [one for one in columns if fold(value)[:4] in fold(one.name)]
        if len(with_more) == 1:
            chosen += with_more
        elif similar and options.missing == "error" and len(as_list(options.value)) == 1:
            other = similar[0].name
            raise CaseFileError(
                f"'{' '.join(period)}' has no column '{value}', but one called '{other}'; correct the heading if they "
                "are the same, or set missing='skip' to do without that period",
                row=header.main + 1,
            )
    return [Series(one.column, value, one.period, one.is_total) for one in chosen]


def _plain_headings(header: Header, options: CaseOptions) -> Headings:
    parts = {part for column in header.parts for part in column}
    kinds = {part: stamp.kind for part in parts if (stamp := read_stamp(part, None, ".", options.date_format))}
    periods = set(kinds)
    if {"month name", "week number"} & set(kinds.values()):
        # Q1 among the months is their sum, and Q1 above them is a mere caption.
        periods -= {part for part in kinds if kinds[part] in ("quarter number", "half-year number")}
    quarters = kinds.keys() - periods
    return [
        ((), [])
        if quarters.intersection(column[-1:])
        else (tuple(part for part in column if part in periods), [part for part in column if part not in kinds])
        for column in header.parts
    ]


def _splits(plain: Headings, main_row: list[str], options: CaseOptions) -> dict[str, tuple[str, str] | None]:
    """The period and measure of each heading that has both. Beside plain periods, 'Population 2020' has none."""
    dated = [(period, words) for period, words in plain if period]
    without_brackets = {(*(part.split("(")[0] for part in period), *words) for period, words in dated}
    if len(without_brackets) < len(dated) and all("(" in period[-1] for period, _ in dated):
        pieces = {period[-1]: period[-1].split("(") for period, _ in dated}  # '2019 (Cases)', '2019 (Deaths)'
        return {heading: (when.strip(), measure.strip(" )")) for heading, (when, measure, *_) in pieces.items()}
    splits = {word: split_heading(word, options) for _, words in plain for word in words if word in main_row}
    if not any(splits.values()):
        splits = {word: split_heading(word, options) for _, words in plain[1:] for word in words}
    joined = sum(not period and any(map(splits.get, words)) for period, words in plain)
    # Months under 'Cases 2019' and 'Cases 2020' take their years from them. One such heading is only a caption.
    lend_a_year = sum(map(bool, splits.values())) > 1 and all(
        any(map(splits.get, words)) and not re.search(r"\d{4}|\D-\d\d", " ".join(period)) for period, words in dated
    )
    return splits if joined >= 2 * len(dated) or lend_a_year else {}


def _split_headings(plain: Headings, main_row: list[str], options: CaseOptions) -> Headings:
    """The headings with those such as 2019_Cases parted in two."""
    splits = _splits(plain, main_row, options)
    pairs = set(filter(None, splits.values()))
    spellings = {fold(measure): measure for _, measure in reversed(list(filter(None, splits.values())))}
    found: Headings = []
    for period, words in plain:
        parted = [pair for part in (*words, *period) if (pair := splits.get(part))]
        measures = [spellings[fold(_without_remark(when, measure, pairs))] for when, measure in parted]
        periods = (*(when for when, _ in parted), *(part for part in period if not splits.get(part)))
        found.append((periods, measures + [word for word in words if not splits.get(word)]))
    return found


def _without_remark(period: str, measure: str, pairs: set[tuple[str, str]]) -> str:
    """'Cases (provisional)' is the measure Cases, in a period that has no other."""
    short = measure.split("(")[0].strip(" _")
    is_usual = any(short == other for _, other in pairs)
    return short if is_usual and (period, short) not in pairs else measure
