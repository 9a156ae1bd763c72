"""What a run consists of: its studies, and each job's inputs, outputs and slice of a study."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from fracepi.claims.loader import load_claims
from fracepi.claims.record import RECORD
from fracepi.errors import StudyError, suggest
from fracepi.exhibits.captions import caption
from fracepi.exhibits.catalogue import Exhibit, exhibits
from fracepi.exhibits.kinds import STAGES
from fracepi.layout import Layout, order_text, slug
from fracepi.pipeline.code import code_digest
from fracepi.pipeline.config import Config
from fracepi.pipeline.slices import DESCRIPTIVE, cut, whole
from fracepi.study.loader import load
from fracepi.study.schema import BASE, FIT_TABLE
from fracepi.study.study import Study
from fracepi.study.tables import tables_by_stage


def find_study(name: str, home: Path) -> Path:
    if Path(name).is_absolute():
        return Path(name) / "study.yaml" if Path(name).is_dir() else Path(name)
    bundled = sorted(path.parent.name for path in home.glob("studies/*/study.yaml"))
    if name not in bundled:
        raise StudyError(f"no study '{name}'{suggest(name, bundled)}", "config", key="studies")
    return home / "studies" / name / "study.yaml"


class Plan:
    def __init__(self, config: Config, home: Path) -> None:
        self.config, self.home, self.layout = config, home, Layout(Path(config.output))
        if not config.studies:
            raise StudyError("name at least one study", "config", key="studies")
        self.studies: dict[str, StudyPlan] = {}
        for entry in config.studies:
            study = load(find_study(entry, home))
            if study.name.casefold() in ("report", "logs", *map(str.casefold, self.studies)):
                raise StudyError(f"the name '{study.name}' is taken; rename the file or its folder", study.path)
            if re.search(r"[{}\\\x00-\x1f]|^\.*$", study.name):
                raise StudyError("a study's name cannot hold braces or backslashes; rename it", study.path)
            self.studies[study.name] = StudyPlan(self, study)
        tables = [name for plan in self.studies.values() for name in plan.study.data_sources()]
        for key, known in (("overrides", list(self.studies)), ("data", tables)):
            for name in getattr(config, key).keys() - set(known):
                raise StudyError(f"nothing in this run is named '{name}'{suggest(name, known)}", "config", key=key)

    def __getitem__(self, wildcards: Any) -> "StudyPlan":
        return self.studies[wildcards.study]

    def path(self, pattern: str) -> str:
        """An output pattern under each study's results."""
        return str(self.layout.results / "{study}" / pattern)

    def log(self, pattern: str) -> str:
        return str(self.layout.results / "logs" / f"{pattern}.log")

    def code(self, *files: str) -> str:
        return code_digest(*(self.home / file for file in files))

    def manifest(self) -> list[dict[str, Any]]:
        def relative(files: Iterable[str]) -> str:
            return ";".join(Path(file).relative_to(self.layout.root).as_posix() for file in files)

        return [
            {
                "study": plan.name,
                "item": exhibit.title,
                "kind": exhibit.spec.kind,
                "in_paper": exhibit.key.isdigit()
                and not exhibit.suffix
                and bool(plan.spec.figures or plan.spec.tables),
                "files": relative(plan.exhibit_files(exhibit)),
                "rule": f"draw_stage:{plan.name}:{exhibit.stage}",
                "notebook": relative([str(self.layout.notebook(plan.name, exhibit.stage))]),
                "inputs": relative(plan.exhibit_inputs(exhibit)) or plan.study.path.name,
                "caption": caption(plan.study, exhibit),
            }
            for plan in self.studies.values()
            for exhibit in plan.exhibits
        ]

    @property
    def stage_names(self) -> list[str]:
        return list(dict.fromkeys([*STAGES, *(name for plan in self.studies.values() for name in plan.tables)]))

    def targets(self, stage: str | None = None) -> list[str]:
        return [file for plan in self.studies.values() for file in plan.targets(stage)]


class StudyPlan:
    def __init__(self, plan: Plan, stated: Study) -> None:
        config = plan.config
        self.config, self.layout, self.name = config, plan.layout, stated.name
        self.study = _configured(stated, config)
        self.spec = self.study.spec
        self.departures = config.departures(self.name, stated.data_sources(), bool(stated.spec.fit))
        self.tables = tables_by_stage(self.study, config.robustness.enabled)
        self.exhibits = exhibits(self.study, config.robustness.enabled)
        self.stages = list(dict.fromkeys(exhibit.stage for exhibit in self.exhibits))
        self.claims, self.stated_order = load_claims(stated), stated.model().values().order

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
        return [str(self.study.locate(source.file)) for source in self._fit_sources.values()]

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
    def _fit_sources(self) -> Mapping[str, Any]:
        if not self.spec.fit:
            return {}
        sources = self.study.data_sources()
        names = [self.spec.fit.table, getattr(sources[self.spec.fit.table], "complete_from", "")]
        return {name: sources[name] for name in names if name}

    def _fit_sections(self) -> dict[str, Any]:
        tables = {name: source for name, source in self._fit_sources.items() if name != FIT_TABLE}
        return {"fit": self.spec.fit, "data": {"tables": tables}}

    def _control_sections(self, **changes: Any) -> dict[str, Any]:
        control = self.spec.control and self.spec.control.model_copy(update={"scan": None, **changes})
        return {"control": control, "economics": self.spec.economics}

    def _with_baselines(self, *variants: str) -> list[str]:
        baselines = (self.spec.variants[name].baseline for name in variants if name != BASE)
        return [*variants, *filter(None, baselines)]

    def slice(self, purpose: str) -> str:
        study, spec = self.study, self.spec
        fitted = [spec.fit.variant, *spec.fit.compare] if spec.fit else []
        sampling = {"sampling": None, "threshold": None}
        maps = {"contours": {}, "forces": []}
        reproduction = study.variants("reproduction")
        match purpose:
            case "compile":
                return cut(study, None, DESCRIPTIVE - {"symbol"}, **self._control_sections())
            case "data":
                return cut(study, [], data=spec.data, fit=spec.fit)
            case "fit":
                return cut(study, fitted, **self._fit_sections())
            case "identifiability":
                return cut(study, fitted, identifiability=spec.identifiability, **self._fit_sections())
            case "reproduction" | "sampling":
                unused = sampling if purpose == "reproduction" else maps
                section = spec.reproduction.model_copy(update={**unused, "variants": reproduction})
                return cut(study, reproduction, reproduction=section)
            case "economics":
                return cut(study, None, **self._control_sections())
            case "scan":
                return cut(study, [], control=spec.control, economics=spec.economics)
            case "rounding":
                section = spec.reproduction.model_copy(update={**sampling, **maps})
                sections = self._fit_sections() | self._control_sections()
                return cut(study, None, DESCRIPTIVE - {"rounded"}, reproduction=section, **sections)
            case "uncertainty":
                return cut(
                    study,
                    None,
                    uncertainty=spec.uncertainty,
                    **self._fit_sections(),
                    **self._control_sections(),
                )
            case "budget":
                return cut(study, None, budgets=spec.budgets, **self._control_sections())
        return whole(study)

    def notebook_slice(self, stage: str) -> str:
        """The study with just this stage's figures and tables listed, defaults included."""
        drawn = self.drawn(stage)
        figures, tables = ({e.key: e.spec for e in drawn if e.is_figure == wanted} for wanted in (True, False))
        return whole(self.study, figures=figures, tables=tables)

    @property
    def fractional(self) -> bool:
        orders = [order for *_, order in [*self.runs.values(), *self.optima.values()]]
        fitted = bool(self.spec.fit and "order" in self.spec.fit.estimate)
        return fitted or any(order != 1 for order in [self.study.model().values().order, *orders])

    def run_slice(self, wildcards: Any) -> str:
        """The slice's one variant and order say which run it is."""
        variant, order = self.runs[wildcards.variant, wildcards.order]
        section = self.study.section("simulate").model_copy(update={"variants": [variant], "orders": [order]})
        return cut(self.study, [variant], simulate=section)

    def optimum_slice(self, wildcards: Any) -> str:
        variant, strategy, order = self.optima[wildcards.variant, wildcards.strategy, wildcards.order]
        only = {
            "variants": [variant],
            "orders": [order],
            "strategies": {strategy: self.study.strategies()[strategy]},
        }
        variants = {
            name: changes.model_copy(
                update={"control": changes.control.model_copy(update={"orders": None, "strategies": None})}
            )
            for name, changes in self.spec.variants.items()
        }
        narrowed = Study(self.name, self.study.path, self.spec.model_copy(update={"variants": variants}))
        return cut(narrowed, self._with_baselines(variant), **self._control_sections(**only))


def _configured(study: Study, config: Config) -> Study:
    """The study with the config's data files and values in place of its own."""
    spec = study.spec
    tables = {name: config.data.get(name, table) for name, table in spec.data.tables.items()}
    update: dict[str, Any] = {"data": spec.data.model_copy(update={"tables": tables})}
    if spec.fit and spec.fit.data and FIT_TABLE in config.data:
        update["fit"] = spec.fit.model_copy(update={"data": config.data[FIT_TABLE]})
    configured = Study(study.name, study.path, spec.model_copy(update=update))
    for source in configured.data_sources().values():
        if not configured.locate(source.file).is_file():
            raise StudyError(f"the data file {configured.locate(source.file)} does not exist", study.path)
    try:
        return configured.with_values(config.overrides.get(study.name, {}))
    except StudyError as failure:
        raise StudyError(failure.cause, "config", key=f"overrides.{study.name}") from None
