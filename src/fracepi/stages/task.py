"""What a function in a stage's `compute.py` is given."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fracepi.errors import FracepiError
from fracepi.study.study import Study
from fracepi.tabular import TEXT_COLUMNS, read_table, write_numbers

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

Tables = Mapping[str, "pd.DataFrame | Sequence[Mapping[str, Any]]"]
"""What the function returns: each of its step's tables, as a frame or as rows."""


@dataclass
class Task:
    study: Study
    """Only the parts that the step reads."""
    folder: Path
    """Stands for the study's results folder. What is written here appears there when the job ends."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    part: Mapping[str, Any] = field(default_factory=dict)
    inputs: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The files of each table of the rules that the step needs."""
    failures: list[str] = field(default_factory=list)

    def table(self, name: str, text_columns: Sequence[str] = TEXT_COLUMNS) -> "pd.DataFrame":
        """A table of a rule that the step needs, with all its parts."""
        import pandas as pd

        return pd.concat([read_table(path, text_columns) for path in self.inputs[name]], ignore_index=True)

    def write_numbers(self, file: str, columns: Sequence[str], values: "np.ndarray") -> None:
        write_numbers(self.folder / file, columns, values)

    def write_text(self, file: str, text: str) -> None:
        (self.folder / file).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / file).write_text(text, encoding="utf-8", newline="\n")

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """For one of several independent problems: the others are still solved, and the job fails at its end."""
        try:
            yield
        except FracepiError as failure:
            self.failures.append(str(failure))
