"""One study's part in a run: its jobs, and the files that each reads and writes."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from fracepi.claims.loader import load_claims
from fracepi.claims.record import RECORD
from fracepi.errors import StudyError
from fracepi.exhibits.catalogue import Exhibit, exhibits
from fracepi.layout import Layout, order_text, slug
from fracepi.pipeline.config import Config
from fracepi.pipeline.views import Views
from fracepi.study.document import read_document
from fracepi.study.sections.data import FIT_TABLE
from fracepi.study.study import Study
from fracepi.study.tables import tables_by_stage


class StudyPlan:
    def __init__(self, stated: Study, config: Config, layout: Layout) -> None:
        self.config, self.layout, self.name = config, layout, stated.name
        self.study = _configured(stated, config)
        self.spec, self.views = self.study.spec, Views(self.study)
        self.departures = config.departures(self.name, stated.data_sources(), bool(stated.spec.fit))
        self.tables = tables_by_stage(self.study, config.robustness.enabled)
        self.exhibits = exhibits(self.study, config.robustness.enabled)
        self.stages = list(dict.fromkeys(exhibit.stage for exhibit in self.exhibits))
        self.claims, self.stated_order = load_claims(stated), stated.model().values().order
        for path in [*self.data_files, *(self.claim_inputs["claims"] if self.claims else [])]:
            if {"{", "}"} & set(path):
                raise StudyError("Snakemake cannot read from a path with braces; rename it", path)

    def rule(self, name: str, *parts: str) -> str:
        """The name of the study's own copy of a rule. Cluster jobs cannot have a colon or a space in it."""
        return ".".join([name, slug(self.name), *parts])

    def file(self, name: str) -> str:
        return str(self.layout.file(self.name, name))

    def table_files(self, names: Iterable[str]) -> list[str]:
        return [str(self.layout.table(self.name, name)) for name in dict.fromkeys(names)]

    def outputs(self, stage: str) -> list[str]:
        return self.table_files(self.tables.get(stage, []))

    @property
    def data_files(self) -> list[str]:
        return [str(self.study.locate(source.file)) for source in self.study.data_sources().values()]

    @property
    def fit_files(self) -> list[str]:
        return [str(self.study.locate(source.file)) for source in self.views.fit_sources.values()]

    @property
    def refitted(self) -> list[str]:
        return self.table_files(["estimates"] if self.config.parameters == "refitted" and self.spec.fit else [])

    @cached_property
    def runs(self) -> dict[tuple[str, str], tuple[str, float]]:
        """Uncontrolled runs by their wildcards."""
        variants = self.study.variants("simulate") if self.spec.simulate else []
        return {(slug(v), order_text(o)): (v, o) for v in variants for o in self.study.orders("simulate", v)}

    @cached_property
    def optima(self) -> dict[tuple[str, str, str], tuple[str, str, float]]:
        return {(slug(v), slug(s), order_text(o)): (v, s, o) for v, s, o in self.study.optima()}

    @property
    def run_folders(self) -> list[str]:
        return [self.file("/".join(("runs", *key))) for key in self.runs]

    @property
    def optimum_summaries(self) -> list[str]:
        return [self.file("/".join(("optima", *key, "summary.json"))) for key in self.optima]

    @property
    def observations(self) -> list[str]:
        return ["as_fitted", "incidence"][: 1 + ("identifiability_incidence" in self.tables["identifiability"])]

    @property
    def batches(self) -> list[str]:
        size = self.config.robustness
        starts = range(0, size.draws, size.batch)
        return [self.file(f"draws/{first}-{min(first + size.batch, size.draws)}.csv") for first in starts]

    @property
    def claim_inputs(self) -> dict[str, list[str]]:
        assert self.claims
        record = self.study.companion(RECORD)
        return {
            "claims": [str(self.claims.document.file)],
            "record": [str(record)] * record.is_file(),
            "tables": self.table_files(self.claims.tables),
            "rounding": self.table_files(["rounding"] * bool(self.study.rounded_inputs())),
        }

    def drawn(self, stage: str) -> list[Exhibit]:
        return [exhibit for exhibit in self.exhibits if exhibit.stage == stage]

    def exhibit_files(self, exhibit: Exhibit) -> list[str]:
        return [str(path) for path in exhibit.files(self.layout, self.name, self.config.formats)]

    def exhibit_inputs(self, exhibit: Exhibit) -> list[str]:
        return self.table_files(exhibit.kind.tables)

    def notebook_inputs(self, stage: str) -> list[str]:
        files = [file for exhibit in self.drawn(stage) for file in self.exhibit_inputs(exhibit)]
        return list(dict.fromkeys(files + [self.file("optimality.json")] * (stage == "model")))

    def targets(self, stage: str | None = None) -> list[str]:
        """Without a stage, everything."""
        notebooks = [str(self.layout.notebook(self.name, name)) for name in self.stages if stage in (name, None)]
        tables = [file for name in self.tables if stage in (name, None) for file in self.outputs(name)]
        return notebooks + tables + self.table_files(["claims"] * bool(self.claims and not stage))

    @property
    def fractional(self) -> bool:
        orders = [order for *_, order in [*self.runs.values(), *self.optima.values()]]
        fitted = bool(self.spec.fit and "order" in self.spec.fit.estimate)
        return fitted or any(order != 1 for order in [self.study.model().values().order, *orders])


def _configured(study: Study, config: Config) -> Study:
    """The study with the config's data files and values in place of its own."""
    spec = study.spec
    tables = {name: config.data.get(name, table) for name, table in spec.data.tables.items()}
    update: dict[str, Any] = {"data": spec.data.model_copy(update={"tables": tables})}
    if spec.fit and spec.fit.data and FIT_TABLE in config.data:
        update["fit"] = spec.fit.model_copy(update={"data": config.data[FIT_TABLE]})
    configured = Study(study.name, study.path, spec.model_copy(update=update))
    for name, source in configured.data_sources().items():
        if not (file := configured.locate(source.file)).is_file():
            cause = f"the data file {file} does not exist"
            if name in config.data:
                raise StudyError(cause, "config", key=f"data.{name}.file")
            key = ("fit", "data") if name == FIT_TABLE else ("data", "tables", name)
            raise read_document(study.path).error((*key, "file"), cause)
    try:
        return configured.with_values(config.overrides.get(study.name, {}))
    except StudyError as failure:
        raise StudyError(failure.cause, "config", key=f"overrides.{study.name}") from None
