"""Which slice of a study each kind of job gets."""

from collections.abc import Mapping, Sequence
from typing import Any

from fracepi.exhibits.catalogue import Exhibit
from fracepi.pipeline.slices import DESCRIPTIVE, cut, whole
from fracepi.study.fields import BASE
from fracepi.study.sections.data import FIT_TABLE, CaseSource
from fracepi.study.study import Study

_NO_SAMPLES: dict[str, Any] = {"sampling": None, "threshold": None}
_NO_MAPS: dict[str, Any] = {"contours": {}, "forces": []}


class Views:
    def __init__(self, study: Study) -> None:
        self.study, self.spec = study, study.spec

    @property
    def fit_sources(self) -> Mapping[str, CaseSource]:
        if not self.spec.fit:
            return {}
        sources = self.study.data_sources()
        names = [self.spec.fit.table, getattr(sources[self.spec.fit.table], "complete_from", "")]
        return {name: sources[name] for name in names if name}

    def _fit(self) -> dict[str, Any]:
        tables = {name: source for name, source in self.fit_sources.items() if name != FIT_TABLE}
        return {"fit": self.spec.fit, "data": {"tables": tables}}

    def _control(self, **changes: Any) -> dict[str, Any]:
        control = self.spec.control and self.spec.control.model_copy(update={"scan": None, **changes})
        return {"control": control, "economics": self.spec.economics}

    def stage(self, name: str) -> str:
        study, spec = self.study, self.spec
        fitted = [spec.fit.variant, *spec.fit.compare] if spec.fit else []
        match name:
            case "compile":
                return cut(study, None, DESCRIPTIVE - {"symbol"}, **self._control())
            case "data":
                return cut(study, [], data=spec.data, fit=spec.fit)
            case "fit":
                return cut(study, fitted, **self._fit())
            case "identifiability":
                return cut(study, fitted, identifiability=spec.identifiability, **self._fit())
            case "reproduction" | "sampling":
                variants, unused = study.variants("reproduction"), _NO_MAPS if name == "sampling" else _NO_SAMPLES
                section = spec.reproduction.model_copy(update={**unused, "variants": variants})
                return cut(study, variants, reproduction=section)
            case "economics":
                return cut(study, None, **self._control())
            case "scan":
                return cut(study, [], control=spec.control, economics=spec.economics)
            case "rounding":
                section = spec.reproduction.model_copy(update=_NO_SAMPLES | _NO_MAPS)
                hidden = DESCRIPTIVE - {"rounded"}
                return cut(study, None, hidden, reproduction=section, **self._fit(), **self._control())
            case "uncertainty":
                return cut(study, None, uncertainty=spec.uncertainty, **self._fit(), **self._control())
            case "budget":
                return cut(study, None, budgets=spec.budgets, **self._control())
        return whole(study)

    def notebook(self, drawn: Sequence[Exhibit]) -> str:
        """The study with just these figures and tables listed, defaults included."""
        figures, tables = ({e.key: e.spec for e in drawn if e.is_figure == wanted} for wanted in (True, False))
        return whole(self.study, figures=figures, tables=tables)

    def run(self, variant: str, order: float) -> str:
        """The slice's one variant and order say which run it is."""
        section = self.study.section("simulate").model_copy(update={"variants": [variant], "orders": [order]})
        return cut(self.study, [variant], simulate=section)

    def optimum(self, variant: str, strategy: str, order: float) -> str:
        study, unlisted = self.study, {"orders": None, "strategies": None}
        variants = {
            name: changes.model_copy(update={"control": changes.control.model_copy(update=unlisted)})
            for name, changes in self.spec.variants.items()
        }
        narrowed = Study(study.name, study.path, self.spec.model_copy(update={"variants": variants}))
        baseline = variants[variant].baseline if variant != BASE else ""
        only = self._control(variants=[variant], orders=[order], strategies={strategy: study.strategies()[strategy]})
        return cut(narrowed, [variant, baseline or variant], **only)
