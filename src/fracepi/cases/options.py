"""The arguments of `read_cases`, which are also the keys of a study file's `data` section."""

from numbers import Number
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

ACROSS_HEADER = "columns"


def _as_text(value: Any) -> Any:
    """Numbers and dates as a file would spell them, so that 2014 and "2014" are one option."""
    if hasattr(value, "isoformat"):
        return value.isoformat()
    return str(value) if isinstance(value, Number) or hasattr(value, "to_timestamp") else value


Text = Annotated[str, BeforeValidator(_as_text)]
Texts = Text | Annotated[list[Text], Field(min_length=1)]


def as_list(names: str | list[str] | None) -> list[str]:
    """An option that takes one name or several, as a list."""
    return [] if names is None else [names] if isinstance(names, str) else list(names)


class CaseOptions(BaseModel):
    """What to read from a case file, and how to settle what the file leaves open."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    time: Texts = Field(
        description="The time column; a list of columns (year and month, year and week, or year, month "
        "and day); or 'columns' when periods run across the header."
    )
    value: Texts | None = Field(
        None, description="The column, or columns, of numbers. Default: the only one that there is."
    )
    by: Texts | None = Field(None, description="The column, or columns, whose labels become the groups.")
    where: dict[Text, Texts] | None = Field(
        None, description="Keep the rows whose column holds this label, or any in this list of labels."
    )
    rename: dict[Text, Text] | None = Field(None, description="New names for columns of the result.")
    first: Text | None = Field(None, description="The first period to keep, such as 2014 or 2018-01.")
    last: Text | None = Field(None, description="The last period to keep.")
    missing: Literal["error", "zero", "keep", "skip"] = Field(
        "error",
        description="A missing period or an empty cell: refuse it, count it as zero, keep it as NaN, "
        "or skip the period.",
    )
    negative: Literal["error", "keep", "zero"] = Field(
        "error", description="A negative number: refuse it, keep it as a correction, or count it as zero."
    )
    duplicates: Literal["error", "sum", "drop"] = Field(
        "error", description="Rows that repeat each other: refuse them, add them up, or keep the first."
    )
    subtotals: Literal["auto", "named", "none"] = Field(
        "auto",
        description="'auto' leaves total rows out of the sums and looks for unmarked ones; 'named' leaves out "
        "only those marked as totals; 'none' takes every row as data.",
    )
    exclude: dict[Text, Texts] | None = Field(
        None, description="Leave out the rows whose column holds this label, or any in this list of labels."
    )
    fill_down: Texts | None = Field(
        None, description="The column, or columns, where an empty cell means the label above it."
    )
    check_totals: bool = Field(True, description="Refuse a file whose rows differ from its stated totals.")
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark; the other mark groups thousands. Default: from the file."
    )
    dayfirst: bool | None = Field(None, description="Whether 01/02/2024 is 1 February. Default: from the file.")
    date_format: str | None = Field(
        None, description="A strptime format such as %y%m%d, or 'excel' for a spreadsheet's day numbers."
    )
    weeks: Literal["iso", "epi"] | None = Field(
        None,
        description="ISO weeks start on Monday, epidemiological weeks on Sunday. Default: the system "
        "that the headings name; else ISO, unless the file's weeks 53 fit only the other.",
    )
    encoding: str | None = Field(
        None, description="The text encoding. Default: its byte-order mark, else UTF-8, else Windows-1252."
    )
    delimiter: str | None = Field(
        None, min_length=1, max_length=1, description="The character between cells. Default: from the file."
    )
    sheet: Text | None = Field(
        None, description="The name of a workbook's sheet. Default: the only one that has the columns."
    )
    header: int | None = Field(
        None, ge=1, description="The number of the row that names the columns. Default: from the file."
    )
    count: bool = Field(False, description="Each row is one case: count the rows. Periods without a row are zero.")
    per: Literal["day", "week", "month", "quarter", "year"] | None = Field(
        None, description="Add the rows up to these periods. Default: the file's own; days when counting dates."
    )
    suppressed: Literal["error", "keep", "zero", "midpoint"] = Field(
        "error",
        description="A hidden count such as <5 or *: refuse it, keep it as NaN, count it as zero, or take the "
        "middle of its range.",
    )
    era: Literal["common", "buddhist"] | None = Field(
        None, description="'buddhist' subtracts 543 from the years. Default: refuse years that look Buddhist."
    )
    year: int | None = Field(
        None, ge=1500, le=2200, description="The year in which days, weeks or months without one begin."
    )
    overlap: Literal["auto", "finest", "coarsest"] = Field(
        "auto",
        description="Which rows to keep where a year and its months, say, are both given. 'auto' keeps the "
        "finest, and refuses when that may lose cases.",
    )
    week53: Literal["error", "merge"] = Field(
        "error", description="Cases in week 53 of a year that has 52 weeks: refuse them, or add them to week 52."
    )
    member: Text | None = Field(
        None, description="The name of a file in an archive. Default: the only one that has the columns."
    )

    def conflict(self) -> str | None:
        """Why these options cannot be used together, if they cannot."""
        if self.count and self.value is not None:
            return "count=True counts the rows, so it takes no value=; name its column 'cases' anew with rename="
        if self.count and self.time == ACROSS_HEADER:
            return "count=True needs a column that gives each row's time; name it in time="
        return None
