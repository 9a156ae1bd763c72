"""The workflow's config."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from fracepi.errors import StudyError
from fracepi.study.document import Document, read_document
from fracepi.study.fields import FORMAT, Count, Format, Number, Section
from fracepi.study.sections.data import FIT_TABLE, DataTable
from fracepi.study.study import Study

RECORDED_SEED = 2025
_ONE_OR_MORE = BeforeValidator(lambda given: [given] if isinstance(given, str) else given)


class Robustness(Section):
    enabled: bool = True
    """Run the identifiability, uncertainty and budget stages."""
    starts: Count = 8
    """Starting points of each multi-start fit."""
    draws: Count = 100
    """Parameter draws for each study."""
    batch: Count = 50
    """Draws in one job. It does not change the results."""


class Config(Section):
    """Settings of a run."""

    format: Format = FORMAT
    studies: Annotated[list[str], _ONE_OR_MORE] = []
    """Names of bundled studies, or paths of study files."""
    output: str = "."
    """The folder that gets `results` and `figures`."""
    formats: Annotated[list[Literal["png", "pdf", "svg"]], _ONE_OR_MORE] = ["png", "pdf"]
    """Of the figures. PNG is always written, for the notebooks and the report."""
    seed: int = Field(default=RECORDED_SEED, ge=0)
    parameters: Literal["stated", "refitted"] = "stated"
    """Which values the stages after the fit use."""
    overrides: dict[str, dict[str, Number]] = {}
    """By study: other values for parameters, initial states or the order."""
    data: dict[str, DataTable] = {}
    """By table name: another file in place of a study's own."""
    robustness: Robustness = Field(default_factory=Robustness)

    def departures(self, study: str, tables: Iterable[str], has_fit: bool) -> list[str]:
        """How a study's run differs from the one that its claims were recorded for."""
        found = {
            "refitted parameters": self.parameters == "refitted" and has_fit,
            "overridden values": bool(self.overrides.get(study)),
            "replaced data": any(name in self.data for name in tables),
            "another seed": self.seed != RECORDED_SEED,
        }
        return [name for name, applies in found.items() if applies]


def load_config(merged: Mapping[str, Any], files: Iterable[Path | str] = ()) -> Config:
    """Validate what Snakemake merged from its files and command line.

    Each file is read again on its own, since Snakemake keeps no line numbers and lets a repeated key win.
    Paths in a file are relative to it; others are relative to the working folder.
    """
    homes: dict[str, Path] = {}
    for file in files:
        document = read_document(file)
        own = document.validate(Config)
        homes |= dict.fromkeys([*own.studies, *(table.file for table in own.data.values())], Path(file).parent)
    config = Document(dict(merged), "config").validate(Config)

    def located(path: str) -> str:
        return str((homes.get(path, Path()) / path).absolute())

    studies = [located(name) if name.endswith((".yaml", ".yml")) or "/" in name else name for name in config.studies]
    data = {name: table.model_copy(update={"file": located(table.file)}) for name, table in config.data.items()}
    formats = list(dict.fromkeys(["png", *config.formats]))
    return config.model_copy(update={"studies": list(dict.fromkeys(studies)), "data": data, "formats": formats})


def configured(study: Study, config: Config) -> Study:
    """The study with the config's data files and values in place of its own."""
    spec = study.spec
    tables = {name: config.data.get(name, table) for name, table in spec.data.tables.items()}
    update: dict[str, Any] = {"data": spec.data.model_copy(update={"tables": tables})}
    if spec.fit and spec.fit.data and FIT_TABLE in config.data:
        update["fit"] = spec.fit.model_copy(update={"data": config.data[FIT_TABLE]})
    changed = Study(study.name, study.path, spec.model_copy(update=update))
    for name, source in changed.data_sources().items():
        if not (file := changed.locate(source.file)).is_file():
            cause = f"the data file {file} does not exist"
            if name in config.data:
                raise StudyError(cause, "config", key=f"data.{name}.file")
            key = ("fit", "data") if name == FIT_TABLE else ("data", "tables", name)
            raise read_document(study.path).error((*key, "file"), cause)
    try:
        return changed.with_values(config.overrides.get(study.name, {}))
    except StudyError as failure:
        raise StudyError(failure.cause, "config", key=f"overrides.{study.name}") from None
