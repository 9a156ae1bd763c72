"""Finding the labels that stand for a sum of other labels, although nothing calls them a total.

A nation beside its regions is known by its numbers: they match the sum of the others too well for chance.
Names such as World count as well, since the parts of such a whole may be incomplete.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fracepi.cases.ages import overlapping_ages
from fracepi.cases.columns import determines
from fracepi.cases.headings import names_age, names_place
from fracepi.cases.numerals import is_empty
from fracepi.cases.selection import label_key
from fracepi.cases.subsets import evidence, grain, sums_of_others
from fracepi.cases.table import Table, first_rows, row_keys

_MAX_SEARCHED_CELLS = 5_000_000
_MAX_EXCESS = 0.15  # of a whole over its parts in one period: the cases whose place or age is unknown
_MAX_SHORTFALL = 0.005  # from rounding
_MAX_HIDDEN = 10  # what a suppressed or empty cell may hide
_FRACTIONS = {2: "half", 3: "a third", 4: "a quarter"}

_WHOLE = re.compile(
    r"world|worldwide|global|mundo|mundial|monde|owid_wrl|wld|nationwide|whole country|(?:the|las) americas"
    r"|all[ _-](?!others?\b).*|(?:todo|toda|todos|todas|tout|toute|tous|toutes|semua|seluruh) .*|adm(?:in)?[ _]?0"
)
_PERHAPS_WHOLE = re.compile(r"national|nacional|nasional|nation|country|pais|statewide|persons|ensemble|全国|全國")
_REGION = re.compile(
    r"(?:(?:north|south|east|west|central|latin|middle|sub-saharan|south-east)(?:ern)? )?"
    r"(?:(?<!south )africa|americas?|asia|europe|oceania)(?: (?:and|&) .*)?"
    r"|western pacific|eastern mediterranean|european union.*"
    r"|.*\((?:who|wb|un|paho|ihme|gbd)\)|.*\bincome\b.*|.*\bsub-?region\b.*"
)


@dataclass(frozen=True)
class Suspects:
    column: int
    labels: list[str]  # the largest first
    rows: np.ndarray  # all that have one of those labels
    reason: str  # about the first label
    is_whole: bool  # the first label covers all the others
    is_complete: bool  # the labels that remain add up to no more than that whole


@dataclass(frozen=True)
class _Sums:
    """For each label in each cell where it has company: its own sum, and that of the other labels."""

    labels: np.ndarray
    own: np.ndarray
    rest: np.ndarray
    hidden: np.ndarray  # what the cells without a number may hold
    is_largest: np.ndarray
    row_ratios: np.ndarray  # by label: the others' rows for each of its own

    def total(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.labels, values, len(self.row_ratios))

    def mostly(self, holds: np.ndarray) -> np.ndarray:
        """The labels for which this holds in nine cells of ten; a long series has its revisions."""
        cells = self.total(np.ones(len(holds)))
        return (cells > 0) & (self.total(holds) >= 0.9 * cells)


def _sums(labels: np.ndarray, cells: np.ndarray, amounts: np.ndarray, size: int) -> _Sums:
    pairs, distinct = pd.factorize(cells * size + labels)
    cell, label = np.divmod(distinct, size)
    unknown = np.isnan(amounts)
    own, own_rows = np.bincount(pairs, np.where(unknown, 0, np.maximum(amounts, 0))), np.bincount(pairs)
    rest, rest_rows = np.bincount(cell, own)[cell] - own, np.bincount(cell, own_rows)[cell] - own_rows
    largest = np.zeros(cell.max() + 1)
    np.maximum.at(largest, cell, own)
    telling = (rest_rows > 0) & (own + rest > 0) & (np.bincount(pairs, unknown) < own_rows)
    rows = np.bincount(label[telling], own_rows[telling], size)
    ratios = np.bincount(label[telling], rest_rows[telling], size) / np.maximum(rows, 1)
    hidden = _MAX_HIDDEN * np.bincount(cells, unknown)[cell]
    is_largest = own >= 0.9 * largest[cell]
    return _Sums(label[telling], own[telling], rest[telling], hidden[telling], is_largest[telling], ratios)


def _matching(sums: _Sums, layers: int, unit: float) -> tuple[np.ndarray, np.ndarray]:
    """For each label, how far it exceeds the others' sum on average, and the evidence that this is no chance.

    With several layers, the others hold each case that many times: once in a region and once in a district, say.
    """
    excess = sums.own - sums.rest / layers
    fits = (excess >= -_MAX_SHORTFALL * sums.own) & (excess <= _MAX_EXCESS * sums.own + 3 + sums.hidden)
    unexplained = np.where(excess > 0, np.maximum(excess - sums.hidden, 0), -excess)
    gaps = sums.total(unexplained) / np.maximum(sums.total(sums.own), 1e-300)
    chances = 2 * gaps[sums.labels] + (1.5 * unit + sums.hidden) / np.maximum(sums.own, 1e-300)
    weights = sums.total(-np.log(np.minimum(chances, 1)))
    return gaps, np.where(sums.mostly(fits) & (gaps <= 0.125), weights, 0)


def _by_name(sums: _Sums, names: list[str], heading: str) -> dict[int, str]:
    """The labels that are named like a whole, or are a blank place, and are large enough to be one."""
    found = {}
    exceeds = sums.mostly(sums.own >= sums.rest) & (sums.total(sums.own) >= 20)
    for label in map(int, np.flatnonzero(sums.mostly(sums.is_largest))):
        has_parts = sums.row_ratios[label] >= 2
        if _WHOLE.fullmatch(names[label]) or (has_parts and _PERHAPS_WHOLE.fullmatch(names[label])):
            found[label] = "is named like a whole"
        elif has_parts and exceeds[label] and is_empty(names[label]) and names_place(heading):
            found[label] = "names no place, yet exceeds all the places together"
    return found


def _wholes(
    labels: np.ndarray, cells: np.ndarray, amounts: np.ndarray, names: list[str], heading: str
) -> dict[int, str]:
    """The labels that cover all the others in their cells, each with the reason to think so."""
    sums = _sums(labels, cells, amounts, len(names))
    if not len(sums.labels):
        return {}
    gaps, weights = _matching(sums, 1, grain(amounts))
    # Where the cells hold different labels, there are more that could match by chance.
    rivals = np.count_nonzero(sums.row_ratios) * len(pd.unique(cells)) / len(sums.labels)
    weights[[0, -1]] += np.log(2)  # a whole tends to come first or last
    has_parts = np.where(gaps == 0, sums.row_ratios > 1, (sums.row_ratios >= 1.5) & (len(names) > 2))
    found = _by_name(sums, names, heading)
    for label in np.flatnonzero(has_parts & (weights > np.log(40 * max(rivals, 1)))):
        nearly = f"is only {gaps[label]:.1%} away from" if gaps[label] > 0 else "equals"
        found[int(label)] = f"{nearly} the sum of the other rows"
    return found


def _over_layers(matrix: np.ndarray) -> dict[int, str]:
    """The largest label, if the others add up to nearly twice, three or four times as much in every cell."""
    top, second = matrix.sum(axis=1).argsort()[:-3:-1]
    own = matrix[top, matrix[top] > 0]
    rest = matrix[:, matrix[top] > 0].sum(axis=0) - own
    layers = round(rest.sum() / max(own.sum(), 1e-300))
    if not 2 <= layers <= 4 or len(matrix) < 2 * layers + 2 or not (matrix[top] >= matrix).all():
        return {}
    sums = _Sums(np.zeros(len(own), int), own, rest, np.zeros(len(own)), own > 0, np.ones(1))
    (gap,), (weight,) = _matching(sums, layers, grain(matrix))
    # Populations keep their shares from year to year, so many years are no more evidence than one.
    shares_vary = np.std(matrix[second, matrix[top] > 0] / own) > gap / 2
    if (gap == 0 and weight > np.log(100)) or (gap < 0.05 and shares_vary and weight > np.log(1000)):
        return {int(top): f"is {_FRACTIONS[layers]} of the sum of the other rows"}
    return {}


def _regions(matrix: np.ndarray, names: list[str]) -> dict[int, str]:
    """Continents and the like among countries."""
    named = np.array([bool(_REGION.fullmatch(name)) for name in names])
    totals = matrix.sum(axis=1)
    others = ~named & ~np.array([bool(_WHOLE.fullmatch(name)) for name in names])
    if not named.any() or others.sum() < 3 or totals[named].max() < totals[others].max():
        return {}
    return {int(label): "is named like a group of countries" for label in np.flatnonzero(named)}


def _twins(matrix: np.ndarray) -> dict[int, str]:
    """The labels that repeat an earlier one, as a region with a single district does."""
    unit = grain(matrix)
    repeats = pd.DataFrame(matrix).duplicated().to_numpy()
    return {
        int(label): "equals another label"
        for label in np.flatnonzero(repeats)
        if evidence(matrix[label], unit) > np.log(30 * len(matrix) ** 2)
    }


def _labels(table: Table, column: int) -> tuple[np.ndarray, list[str], list[str]]:
    """Each row's label in a column, whatever its case and accents, and the labels as compared and as written."""
    distinct = table.grid.distinct(table.codes[:, column])
    labels, names = pd.factorize(np.array([label_key(text) for text in table.grid.texts[distinct]], object))
    label_of = np.zeros(len(table.grid.texts), np.int64)
    label_of[distinct] = labels
    return label_of[table.codes[:, column]], list(names), list(table.grid.texts[distinct[first_rows(labels)]])


def _matrix(labels: np.ndarray, cells: np.ndarray, amounts: np.ndarray, size: int) -> np.ndarray:
    width = min(int(cells.max()) + 1, max(_MAX_SEARCHED_CELLS // size, 1))  # beyond that, cells are pooled
    sums = np.bincount(labels * width + cells % width, np.maximum(np.nan_to_num(amounts), 0), size * width)
    return sums.reshape(size, width)


def find_aggregates(
    table: Table, columns: list[int], values: np.ndarray, used: np.ndarray, targets: np.ndarray
) -> Iterator[Suspects]:
    """The suspects in each of the columns that are summed over. `targets` has each used cell's place in the result."""
    rows, amounts = np.nonzero(used)[0], values[used]
    columns = [column for column in columns if len(table.grid.distinct(table.codes[rows, column])) > 1]
    if not columns:
        return
    series = row_keys(table.codes[:, columns][rows])
    kinds = table.codes[:, columns][rows[first_rows(series)]]
    for place, column in enumerate(columns):
        of_row, names, spellings = _labels(table, column)
        labels, heading = of_row[rows], table.header.name(column)
        # A whole may be given for only some of the other labels, such as one sex or one country.
        crossing = [other for other in range(len(columns)) if not determines(kinds[:, other], kinds[:, place])]
        partitions = [targets]
        if crossing:
            partitions.append(row_keys(np.column_stack([targets, row_keys(kinds[:, crossing])[series]])))
        matrix = _matrix(labels, targets, amounts, len(names))
        present = np.flatnonzero(np.bincount(labels))
        # Most columns have no label that is either named like a whole or large enough, and need no closer look.
        is_plain = (3 * matrix.max(axis=0) <= matrix.sum(axis=0)).all() and matrix.shape[1] > targets.max()
        is_plain = is_plain and not any(_WHOLE.fullmatch(name) or _PERHAPS_WHOLE.fullmatch(name) for name in names)
        wholes = {} if is_plain else _wholes(labels, targets, amounts, names, heading)
        found: dict[int, str] = {}
        if len(present) > 2:
            here = matrix[present]
            wholes |= {present[label]: reason for label, reason in _over_layers(here).items()}
            found |= {present[label]: reason for label, reason in _regions(here, [names[i] for i in present]).items()}
            found |= dict.fromkeys(present[sums_of_others(here)], "equals the sum of other rows in every period")
        found |= wholes
        if names_age(heading):
            rest = np.setdiff1d(present, list(found))
            found |= {rest[at]: why for at, why in overlapping_ages(matrix[rest], [names[i] for i in rest]).items()}
        for cells in partitions if found else partitions[1:]:
            while (left := ~np.isin(labels, list(found))).any() and (
                more := _wholes(labels[left], cells[left], amounts[left], names, heading)
            ):
                found |= more
        if not found:
            continue
        rest = np.setdiff1d(present, list(found))
        found |= {rest[label]: reason for label, reason in _twins(matrix[rest]).items()}
        order = sorted(found, key=lambda label: -matrix[label].sum())
        whole = matrix[order[0]]
        parts = matrix[np.setdiff1d(present, order)].sum(axis=0)[whole > 0].sum()
        is_whole = order[0] in wholes or abs(parts - whole.sum()) <= 0.01 * parts
        yield Suspects(
            column,
            [spellings[label] for label in order],
            np.isin(of_row, order),
            found[order[0]],
            is_whole,
            is_complete=not is_whole or parts <= 1.01 * whole.sum(),
        )


def exceeded_whole(
    table: Table, columns: list[int], values: np.ndarray, used: np.ndarray, excluded: np.ndarray
) -> tuple[int, int, float] | None:
    """An excluded whole that the rows in use still exceed: its column, its first row, and how many times.

    Leaving out World is no cure while the continents remain.
    """
    cells = used | excluded
    rows, amounts, periods = np.nonzero(cells)[0], values[cells], table.periods[cells].astype(np.int64)
    for column in columns:
        of_row, names, _ = _labels(table, column)
        matrix = _matrix(of_row[rows], periods, amounts, len(names))
        top = int(matrix.sum(axis=1).argmax())
        if used[of_row == top].any() or len(names) < 3 or not matrix[top].any():
            continue
        kept = _matrix(of_row[rows], periods, np.where(used[cells], amounts, 0), len(names))
        times = kept[:, matrix[top] > 0].sum() / matrix[top].sum()
        if times > 1.05 and (_WHOLE.fullmatch(names[top]) or _over_layers(matrix[matrix.any(axis=1)])):
            return column, int((of_row == top).argmax()), times
    return None
