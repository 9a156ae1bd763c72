"""Finding the header among titles and notes, and the columns that options name."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from fracepi.cases.grid import HEADER_ROWS, Grid
from fracepi.cases.numerals import is_figure, is_number
from fracepi.cases.options import ACROSS_HEADER, CaseOptions, as_list
from fracepi.cases.stamps import BUDDHIST_YEARS, is_year, read_stamp
from fracepi.cases.words import fold
from fracepi.errors import CaseFileError, suggest

_EXTRA_ROWS = 2  # above or below the main row of a header
_TOKEN = re.compile(r"\([^()]*\)|\d+\*?|[^\W\d_]+")


@dataclass(frozen=True)
class Header:
    main: int  # the index of the row that names the columns
    rows: range
    cells: list[str]  # of the main row
    parts: list[list[str]]  # for each column, its headings from the top down

    def name(self, column: int) -> str:
        """The column's own heading if that is unique, else all of its headings."""
        own = self.cells[column]
        return own if own and self.cells.count(own) == 1 else " ".join(self.parts[column])

    def find(self, name: str) -> int:
        wanted = fold(name)
        for spellings in (
            [[" ".join(parts)] for parts in self.parts],
            [parts[-1:] for parts in self.parts],
            self.parts,
        ):
            found = [column for column, names in enumerate(spellings) if wanted in map(fold, names)]
            if len(found) == 1:
                return found[0]
            if found:
                choices = ", ".join(f"'{' '.join(self.parts[column])}'" for column in found[:10])
                cause = f"'{name}' heads {len(found)} columns ({choices}); name one, or rename it in the file"
                raise CaseFileError(cause, row=self.main + 1)
        names = [" ".join(parts)[:60] for parts in self.parts if parts]
        raise CaseFileError(f"there is no column '{name}'{suggest(name, names)}", row=self.main + 1)


def periods_across(options: CaseOptions) -> bool:
    return options.time == ACROSS_HEADER


def find_header(grid: Grid, options: CaseOptions) -> Header:
    if not grid.codes.any():
        raise CaseFileError("the file is empty")
    if options.header and options.header > len(grid.codes):
        raise CaseFileError(f"header={options.header} is past the last row")
    if options.header:
        main = options.header - 1
    else:
        top = [grid.row(index) for index in range(min(HEADER_ROWS, len(grid.codes)))]
        main = _row_of_periods(top, options) if periods_across(options) else _row_of_names(top, options)
    first = last = main
    while first > max(0, main - _EXTRA_ROWS) and _heads_groups(grid.row(first - 1)):
        first -= 1
    while last < min(len(grid.codes) - 1, main + _EXTRA_ROWS) and _continues(grid, last, options):
        last += 1
    rows = range(first, last + 1)
    return Header(main, rows, grid.row(main), _headings([grid.row(index) for index in rows]))


def _row_of_names(top: list[list[str]], options: CaseOptions) -> int:
    """The row with the most of the named columns; among equals, the first of the fullest."""
    wanted = set(map(fold, as_list(options.time) + as_list(options.value) + as_list(options.by)))

    def merit(row: list[str]) -> tuple[int, int]:
        cells = [cell for cell in row if cell]
        named = len(wanted.intersection(map(fold, cells))) if len(cells) > 1 or len(row) == 1 else 0
        return named, sum(not is_number(cell) for cell in cells)

    return max(range(len(top)), key=lambda index: merit(top[index]))


def _row_of_periods(top: list[list[str]], options: CaseOptions) -> int:
    """The first row of periods that is not a short line of details about the export."""
    extents = [max((column + 1 for column, cell in enumerate(row) if cell), default=0) for row in top]
    usual = Counter(extent for extent in extents if extent > 1).most_common(1) or [(0, 0)]
    for least in (2, 1):
        for index, row in enumerate(top):
            if extents[index] >= usual[0][0] and _joins_periods_and_measures(row, least, options):
                return index
            if 2 * extents[index] > usual[0][0] and len(_periods_in(row, options)) >= least:
                # Numbers under a full row of words are data, and that row is the header.
                above = top[index - 1] if index else [""]
                if all(above[1 : extents[index]] or [""]) and len(set(above[1:])) > 1:
                    if _periods_in(above, options):
                        return index - 1
                    break
                return index
    raise CaseFileError("no row holds periods; name the time column in time=, or set header= or date_format=")


def _joins_periods_and_measures(row: list[str], least: int, options: CaseOptions) -> bool:
    """Whether a row has headings such as 2019_Cases. The pieces of a title share neither part."""
    if len(_periods_in(row, options)) > 1 or sum(map(is_number, row)) > 1:
        return False
    pairs = [pair for cell in row[1 if least == 1 else 0 :] if (pair := split_heading(cell, options))]
    if least == 1:  # a title may be the only cell of its row
        return len(pairs) == 1 and not _periods_in(row, options)
    return any(len(set(map(fold, parts))) < len(pairs) for parts in zip(*pairs, strict=True))


def split_heading(heading: str, options: CaseOptions) -> tuple[str, str] | None:
    """The period and the measure in a heading such as 2019_Cases or 'Deaths Jan 2020'."""
    tokens = list(_TOKEN.finditer(heading))
    if len(tokens) > 12:
        return None
    for length in range(len(tokens) - 1, 0, -1):
        for first, last in zip(tokens, tokens[length - 1 :], strict=False):
            period = heading[first.start() : last.end()]
            period = period[1:-1] if period.startswith("(") else period
            before, after = heading[: first.start()].strip(" _-.:/,"), heading[last.end() :].strip(" _-.:/,*")
            measure = re.sub(r" (?:in|for|de|en|em|tahun|year)$", "", f"{before} {after}".strip(), flags=re.I)
            cuts_a_range = length > 1 and (before[-1:].isdigit() or after[:1].isdigit())
            if re.search(r"[^\W\d_]", measure) and not cuts_a_range and is_dated(period, options):
                return period, measure
    return None


def is_dated(text: str, options: CaseOptions) -> bool:
    stamp = read_stamp(text, None, ".", options.date_format)
    if stamp and stamp.kind == "number":
        return is_year(stamp.parts[0]) or stamp.parts[0] in BUDDHIST_YEARS
    return stamp is not None


def _periods_in(row: list[str], options: CaseOptions) -> list[int]:
    return [column for column, cell in enumerate(row) if cell and read_stamp(cell, None, ".", options.date_format)]


def _heads_groups(row: list[str]) -> bool:
    """Whether a row above the column names belongs to the header; a title has only a first cell."""
    return any(row[1:]) and not row[0].endswith(":")


def _continues(grid: Grid, last: int, options: CaseOptions) -> bool:
    above, below = grid.row(last), grid.row(last + 1)
    if not any(below[1:]) or (options.count and all(above)):
        return False
    periods = _periods_in(above, options)
    if periods_across(options) and not periods:
        periods = [column for column, cell in enumerate(above) if column and split_heading(cell, options)]
    has_figures = any(is_number(cell) for cell in below if cell != "-")
    if periods_across(options) and periods:
        if periods[0] and not has_figures and set(below[: periods[0]]) <= {"", "-"}:
            return True  # a row of units
        under = below[periods[0] :]
        if not any(map(is_number, under)):
            return any(cell[:1].isalpha() and not is_figure(cell) for cell in under)
        # Years that each span several columns leave the numbers below them to be months or weeks.
        spanned = above[periods[0] : periods[-1] + 1]
        return 2 * len(set(spanned) - {""}) <= len(spanned) + 1 > 2 and all(
            cell in ("", heading) or not heading for cell, heading in zip(below[: periods[0]], above, strict=False)
        )
    return not has_figures and not _periods_in(below, options)


def _headings(rows: list[list[str]]) -> list[list[str]]:
    """A heading spans the empty cells to its right, until a row above starts a new heading."""
    cells = np.array(rows, object)
    written = cells != ""
    for level in range(len(rows) - 1):
        for column in range(1, cells.shape[1]):
            if not written[: level + 1, column].any() and written[level + 1 :, column].any():
                cells[level, column] = cells[level, column - 1]
    return [list(dict.fromkeys(filter(None, column))) for column in cells.T]
