"""A loaded study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from os.path import normpath
from pathlib import Path
from typing import Any, Literal, overload

from fracepi.errors import StudyError, suggest
from fracepi.study.fields import BASE
from fracepi.study.model import Model
from fracepi.study.printed import Printed, read_printed
from fracepi.study.schema import StudyFile
from fracepi.study.sections.as_run import LABEL as AS_RUN_LABEL
from fracepi.study.sections.as_run import AsRun
from fracepi.study.sections.control import Budgets, ControlSection, Strategy
from fracepi.study.sections.data import FIT_TABLE, CaseSource
from fracepi.study.sections.economics import Economics, Uncertainty
from fracepi.study.sections.fit import FitSection, Identifiability
from fracepi.study.sections.simulate import Simulate
from fracepi.study.sections.solver import Solver
from fracepi.study.variants import apply_variant


@dataclass(frozen=True)
class Study:
    name: str
    path: Path
    spec: StudyFile = field(repr=False)
    """The validated file."""
    _resolved: dict[str, tuple[StudyFile, Model]] = field(default_factory=dict, repr=False, compare=False)
    texts: dict[Any, str] = field(default_factory=dict, init=False, repr=False, compare=False)
    """The file as JSON, in the forms that `slices` has asked for."""

    def _resolve(self, variant: str) -> tuple[StudyFile, Model]:
        if variant not in self._resolved:
            if variant not in self.all_variants:
                raise StudyError(f"no variant '{variant}'{suggest(variant, self.all_variants)}", self.path)
            spec = apply_variant(self.spec, variant)
            model = Model(spec.model, spec.control, partial(self._inputs, variant), spec.reproduction.disease_free)
            self._resolved[variant] = spec, model
        return self._resolved[variant]

    def _inputs(self, variant: str) -> Any:
        from fracepi.study.inputs import read_inputs  # it needs pandas, which loading a study does not

        return read_inputs(self, variant)

    def model(self, variant: str = BASE) -> Model:
        return self._resolve(variant)[1]

    @overload
    def section(self, name: Literal["solver"], variant: str = BASE) -> Solver: ...
    @overload
    def section(self, name: Literal["fit"], variant: str = BASE) -> FitSection: ...
    @overload
    def section(self, name: Literal["simulate"], variant: str = BASE) -> Simulate: ...
    @overload
    def section(self, name: Literal["control"], variant: str = BASE) -> ControlSection: ...
    @overload
    def section(self, name: Literal["economics"], variant: str = BASE) -> Economics: ...
    @overload
    def section(self, name: Literal["identifiability"], variant: str = BASE) -> Identifiability: ...
    @overload
    def section(self, name: Literal["uncertainty"], variant: str = BASE) -> Uncertainty: ...
    @overload
    def section(self, name: Literal["budgets"], variant: str = BASE) -> Budgets: ...
    @overload
    def section(self, name: str, variant: str = BASE) -> Any: ...
    def section(self, name: str, variant: str = BASE) -> Any:
        """A section of the file as a variant sees it; an error if the study has none."""
        found = getattr(self._resolve(variant)[0], name)
        if found is None:
            raise StudyError(f"the study has no `{name}` section", self.path)
        return found

    @property
    def title(self) -> str:
        return self.spec.title or self.name

    @property
    def all_variants(self) -> list[str]:
        return [BASE, *self.spec.variants]

    def variants(self, section: str) -> list[str]:
        """The variants that a section runs. Python calls use the first."""
        listed = getattr(getattr(self.spec, section), "variants", None)
        if listed:
            return list(dict.fromkeys(listed))
        if section in ("control", "economics"):
            return self.all_variants if section == "control" else self.variants("control")
        names = self.variants("control") if section == "budgets" else self.all_variants
        solved = [name for name in names if not self.as_run(name)]
        return [name for name in solved if self.model(name).has_r0] if section == "reproduction" else solved

    def as_run(self, variant: str) -> AsRun | None:
        """How the variant repeats a paper's computation; None for one that is solved correctly."""
        return None if variant == BASE else self.spec.variants[variant].as_run

    def variant_label(self, variant: str) -> str:
        label = self.spec.label if variant == BASE else self.spec.variants[variant].label
        if self.as_run(variant):
            return f"{AS_RUN_LABEL} ({label})" if label else AS_RUN_LABEL
        return label or variant

    def orders(self, section: str, variant: str = BASE) -> list[float]:
        return self.section(section, variant).orders or [self.model(variant).values().order]

    def main_order(self, section: str, variant: str = BASE) -> float:
        """The model's order if the section runs it, else the section's last."""
        orders, own = self.orders(section, variant), self.model(variant).values().order
        return own if own in orders else orders[-1]

    def strategies(self, variant: str = BASE) -> dict[str, Strategy]:
        listed = self.section("control", variant).strategies
        return listed or {"all": Strategy(controls=self.model(variant).controls)}

    def optima(self) -> list[tuple[str, str, float]]:
        """The variant, strategy and order of each control problem."""
        return [
            (variant, strategy, order)
            for variant in (self.variants("control") if self.spec.control else [])
            for order in self.orders("control", variant)
            for strategy in self.strategies(variant)
        ]

    def rounded_inputs(self) -> dict[str, Printed]:
        return {name: read_printed(q.value) for name, q in self.model().numbers.items() if q.rounded}

    def strategy_label(self, strategy: str) -> str:
        return self.strategies()[strategy].label or strategy

    def data_sources(self) -> dict[str, CaseSource]:
        """The data tables by name. A file that the fit names directly is one of them."""
        own = {FIT_TABLE: self.spec.fit.data} if self.spec.fit and self.spec.fit.data else {}
        return {**self.spec.data.tables, **own}

    def locate(self, file: str) -> Path:
        return Path(normpath(self.path.resolve().parent / file))

    def companion(self, name: str) -> Path:
        """`claims.yaml` beside `study.yaml`; beside `my.yaml`, `my.claims.yaml`."""
        return self.path.with_name(name if self.path.name == "study.yaml" else f"{self.path.stem}.{name}")

    def claims_file(self) -> Path | None:
        """Its own claims file, else a `claims.yaml` in its folder that belongs to no `study.yaml`."""
        shared = [] if self.path.with_name("study.yaml").exists() else [self.path.with_name("claims.yaml")]
        return next((path for path in [self.companion("claims.yaml"), *shared] if path.is_file()), None)

    def with_values(self, changes: Mapping[str, float]) -> "Study":
        """A copy with other values for parameters, initial states or `order`.

        A variant keeps a value of its own for a name that the base model has too. A section's order that
        equals the model's follows a change of `order`.
        """
        base, known = self.model(), {name for v in self.all_variants for name in self.model(v).numbers}
        for name in changes.keys() - known:
            raise StudyError(f"'{name}' is not a parameter or state{suggest(name, sorted(known))}", self.path)
        own = {name: value for name, value in changes.items() if name in base.numbers}
        added = {name: value for name, value in changes.items() if name not in own}
        variants = {
            name: variant.model_copy(update={"model": _with_values(variant.model, added)})
            for name, variant in self.spec.variants.items()
        }
        spec = self.spec.model_copy(update={"model": _with_values(self.spec.model, own), "variants": variants})
        return Study(self.name, self.path, _follow_order(spec, base.values().order, base.values(changes=own).order))


def _with_values(model: Any, changes: Mapping[str, float]) -> Any:
    def changed(quantities: Mapping[str, Any]) -> dict[str, Any]:
        return {
            name: old.model_copy(update={"value": repr(float(changes[name])), "rounded": False})
            if old and name in changes
            else old
            for name, old in quantities.items()
        }

    update = {"states": changed(model.states), "parameters": changed(model.parameters)}
    return model.model_copy(update={**update, **changed({"order": model.order})})


def _follow_order(part: Any, before: float, after: float) -> Any:
    if isinstance(part, dict):
        return {key: _follow_order(entry, before, after) for key, entry in part.items()}
    if before == after or not hasattr(part, "model_copy"):
        return part
    update = {key: _follow_order(entry, before, after) for key, entry in part}
    if isinstance(update.get("orders"), list):
        update["orders"] = list(dict.fromkeys(after if order == before else order for order in part.orders))
    return part.model_copy(update={key: entry for key, entry in update.items() if entry != getattr(part, key)})
