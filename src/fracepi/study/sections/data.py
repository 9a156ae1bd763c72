"""The `data` section."""

from typing import TYPE_CHECKING, Self

from pydantic import ConfigDict, model_validator

from fracepi.cases.options import CaseOptions
from fracepi.study.expressions import names, parse
from fracepi.study.fields import Expression, Name, Section

if TYPE_CHECKING:
    from fracepi.study.checker import Checker

FIT_TABLE = "fitted-cases"


class CaseSource(CaseOptions):
    """A file and the arguments of `read_cases`."""

    model_config = ConfigDict(defer_build=True)
    file: str
    """Relative to the file that names it."""

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if conflict := self.conflict():
            raise ValueError(conflict)
        return self


class DataTable(CaseSource):
    complete_from: str = ""
    """A table of yearly totals, from which a year's one missing period is derived and flagged."""


class DataQuantity(Section):
    """A number computed from the data tables, over the periods that its columns share."""

    columns: dict[Name, tuple[str, str]]
    """Names for [table, column] pairs."""
    mean: Expression
    """The expression to average over periods."""
    per: Expression = "1"
    """The mean is divided by the mean of this."""
    parameter: str = ""
    """The model parameter that it estimates."""


class Data(Section):
    tables: dict[Name, DataTable] = {}
    derive: dict[Name, DataQuantity] = {}


def check_data(check: "Checker") -> None:
    tables = check.spec.data.tables
    for name, table in tables.items():
        check.known(("data", "tables", name, "complete_from"), [table.complete_from or name], tables, "table")
    for name, quantity in check.spec.data.derive.items():
        key = ("data", "derive", name)
        check.known((*key, "columns"), [table for table, _ in quantity.columns.values()], tables, "table")
        check.known((*key, "parameter"), [quantity.parameter or "order"], check.numbers, "parameter")
        for part in ("mean", "per"):
            check.known((*key, part), names(parse(getattr(quantity, part))), quantity.columns, "column")
