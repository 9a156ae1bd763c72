"""Reading the tables that a study names."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from fracepi.cases.account import Account
from fracepi.cases.reader import Reading, read_with_account
from fracepi.errors import CaseFileError, StudyError, suggest
from fracepi.study.sections.data import CaseSource

if TYPE_CHECKING:
    from fracepi.study.study import Study


@dataclass(frozen=True)
class Counts:
    values: pd.DataFrame
    """A row per period and a column per group."""
    derived: pd.DataFrame
    """True where a value was derived from a total, not reported."""
    account: Account = field(default_factory=Account)
    """What was guessed in reading the file, and which rows were left out."""


def load_table(study: "Study", name: str, missing: str | None = None) -> Counts:
    """One of the study's tables. `missing` replaces the option of that name."""
    source = study.data_sources()[name]
    if missing is not None:
        source = source.model_copy(update={"missing": missing})
    totals = getattr(source, "complete_from", "")
    if not totals:
        reading = _read(study, source)
        return Counts(
            reading.counts, pd.DataFrame(False, reading.counts.index, reading.counts.columns), reading.account
        )
    reading = _read(study, source.model_copy(update={"missing": "keep"}))
    completed = _completed(reading.counts, _read(study, study.data_sources()[totals]).counts, source.file)
    derived = reading.counts.isna()
    if periods := ", ".join(map(str, derived.index[derived.any(axis=1)])):
        reading.account.note("derived", f"{periods}, as what the yearly total in table '{totals}' leaves")
    return Counts(completed, derived, reading.account)


def _read(study: "Study", source: CaseSource) -> Reading:
    options = source.model_dump(exclude={"file", "complete_from"}, exclude_defaults=True)
    return read_with_account(study.locate(source.file), options)


def _completed(values: pd.DataFrame, totals: pd.DataFrame, file: str) -> pd.DataFrame:
    """Give a year's one missing month what the yearly total leaves. Whole years must match their totals."""
    if not isinstance(values.index, pd.PeriodIndex):
        raise CaseFileError("`complete_from` needs monthly counts", file)
    completed = values.astype(float)
    for name in values.columns:
        yearly = column(totals, name, "the yearly totals")
        for year, months in values[name].groupby(values.index.year):
            gaps, whole = months.index[months.isna()], len(months) == 12 and year in yearly.index
            left = yearly[year] - months.sum() if whole else 0
            if len(gaps) > int(whole):
                raise CaseFileError(f"{', '.join(map(str, gaps))} cannot be derived from a total for {year}", file)
            if left < 0 or (left and not len(gaps)):
                raise CaseFileError(f"the months of {year} add up to {months.sum():g}, not {yearly[year]:g}", file)
            completed.loc[gaps, name] = left
    return completed


def column(table: pd.DataFrame, name: str, where: str) -> pd.Series:
    """By name, in any letter case."""
    matches = [found for found in table.columns if found.casefold() == name.casefold()]
    if not matches:
        raise StudyError(f"no column '{name}' in {where}{suggest(name, table.columns)}")
    return table[name if name in matches else matches[0]]
