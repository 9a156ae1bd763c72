"""One figure or printed table of a study."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from fracepi.exhibits.kinds import Kind
from fracepi.layout import Layout, slug
from fracepi.study.exhibit_schema import Figure

TABLE_FORMATS = ("csv", "md", "tex")


@dataclass(frozen=True)
class Exhibit:
    key: str
    """The number in the paper, or a name."""
    spec: Any
    """A Figure or a Table."""
    kind: Kind
    variants: tuple[str, ...]
    suffix: str = ""
    """The variant, for a figure that is drawn once for each."""

    @property
    def is_figure(self) -> bool:
        return isinstance(self.spec, Figure)

    @property
    def stage(self) -> str:
        """The notebook that shows it, and its section of the report."""
        return self.kind.notebook

    @property
    def shown_by(self) -> Callable[..., Any]:
        """Its function in a stage's `show.py`, which takes the results and the exhibit."""
        return getattr(import_module(self.kind.module), f"{self.spec.kind}_{'figure' if self.is_figure else 'table'}")

    @property
    def variant(self) -> str:
        return self.variants[0]

    @property
    def stem(self) -> str:
        name = f"{'figure' if self.is_figure else 'table'}{int(self.key):02d}" if self.key.isdigit() else self.key
        return f"{name}-{slug(self.suffix)}" if self.suffix else name

    @property
    def name(self) -> str:
        """Unique in a study, where a figure and a table may share a stem."""
        return self.stem if self.key.isdigit() else f"{'figure' if self.is_figure else 'table'}-{self.stem}"

    @property
    def title(self) -> str:
        numbered = f"{'Figure' if self.is_figure else 'Table'} {self.key}"
        name = numbered if self.key.isdigit() else self.key.replace("_", " ").capitalize().replace("Icer", "ICER")
        return f"{name} ({self.suffix})" if self.suffix else name

    def files(self, layout: Layout, study: str, formats: Iterable[str]) -> list[Path]:
        """A figure's last file holds the numbers or words that it shows."""
        if self.is_figure:
            pictures = [layout.figure(study, self.stem, suffix) for suffix in formats]
            return [*pictures, layout.file(study, f"plotted/{self.stem}.csv")]
        return [layout.printed_table(study, self.stem, suffix) for suffix in TABLE_FORMATS]
