"""A study's data tables, and the quantities derived from them."""

import numpy as np
import pandas as pd

from fracepi.errors import StudyError
from fracepi.study.data_tables import Counts, column, load_table
from fracepi.study.expressions import evaluate, parse
from fracepi.study.sections.data import DataQuantity

__all__ = ["Counts", "column", "derive", "load_table"]


def derive(quantity: DataQuantity, tables: dict[str, Counts]) -> tuple[float, pd.Index]:
    """The quantity, and the periods that it covers."""
    series = {
        alias: column(tables[table].values, name, f"table '{table}'")
        for alias, (table, name) in quantity.columns.items()
    }
    shared = pd.concat(series, axis=1, join="inner").dropna()
    if shared.empty:
        raise StudyError(f"the columns {', '.join(series)} share no period", key="data.derive")
    known = {alias: shared[alias].to_numpy(float) for alias in series}
    above, below = (np.mean(evaluate(parse(text), known)) for text in (quantity.mean, quantity.per))
    return float(above / below), shared.index
