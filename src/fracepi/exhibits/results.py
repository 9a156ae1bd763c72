"""One study's result tables, read on demand."""

from dataclasses import dataclass, field

import pandas as pd

from fracepi.exhibits.exhibit import Exhibit
from fracepi.layout import Layout
from fracepi.study.study import Study
from fracepi.tabular import TEXT_COLUMNS, read_table


@dataclass
class Results:
    study: Study
    layout: Layout
    _read: dict[str, pd.DataFrame] = field(default_factory=dict)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            # A budget's columns are named after the controls, whatever those names mean in other tables.
            text = ["variant"] if name == "budget" else TEXT_COLUMNS
            self._read[name] = read_table(self.layout.table(self.study.name, name), text)
        return self._read[name]

    def has(self, name: str) -> bool:
        """A study has only the tables of its own stages, and none from a job that failed."""
        return self.layout.table(self.study.name, name).is_file()

    def rows(self, name: str, exhibit: Exhibit) -> pd.DataFrame:
        """The rows of the exhibit's variants, and of its strategies and orders if it names any."""
        table = self[name]
        wanted = {
            "variant": exhibit.variants,
            "strategy": exhibit.spec.strategies,
            "order": exhibit.spec.orders,
        }
        for column, values in wanted.items():
            if values and column in table:
                table = table[table[column].isin(values)]
        return table

    def trajectory(self, file: str) -> pd.DataFrame:
        """By the `file` cell of a row of `runs` or `strategies`."""
        return pd.read_csv(self.layout.file(self.study.name, file), index_col=0)
