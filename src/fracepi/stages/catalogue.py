"""A study's figures and tables: those that it lists, and defaults for what it describes but does not list."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fracepi.errors import StudyError, suggest
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.kinds import Kind
from fracepi.stages.registry import FIGURES, NOTEBOOKS, STAGES, TABLES, stages_of, table_names
from fracepi.study.exhibit_schema import Figure, Table
from fracepi.study.fields import BASE
from fracepi.study.study import Study

_GROUPS: dict[str, tuple[Any, dict[str, Kind]]] = {"figures": (Figure, FIGURES), "tables": (Table, TABLES)}


def exhibits(study: Study, robustness: bool = True) -> list[Exhibit]:
    """In the order of the notebooks. Raises StudyError, with the entry's key, for one that cannot be drawn."""
    found: list[Exhibit] = []
    for group, (form, kinds) in _GROUPS.items():
        listed, possible = getattr(study.spec, group), _possible(study, kinds)
        for key, spec in listed.items():
            if spec.kind not in possible:
                cause = f"the study describes no analysis that a '{spec.kind}' could show"
                raise StudyError(cause, study.path, key=f"{group}.{key}")
            _check(study, f"{group}.{key}", spec, kinds[spec.kind])
        taken = {*listed, *(spec.kind for spec in listed.values())}
        defaults = [spec for spec in _defaults(study, form, possible) if spec.kind not in taken]
        ranked = [] if listed else [spec for spec in defaults if kinds[spec.kind].rank]
        ranked.sort(key=lambda spec: kinds[spec.kind].rank)
        entries = {**listed, **{str(number): spec for number, spec in enumerate(ranked, start=1)}}
        entries |= {spec.kind: spec for spec in defaults if spec not in ranked and kinds[spec.kind].added}
        found += [exhibit for key, spec in entries.items() for exhibit in _expand(study, key, spec, kinds[spec.kind])]
    if not robustness:
        switched_off = {stage.notebook for stage in STAGES.values() if stage.robustness}
        found = [exhibit for exhibit in found if exhibit.kind.notebook not in switched_off]
    return sorted(found, key=lambda exhibit: list(NOTEBOOKS).index(exhibit.kind.notebook))


def listed_exhibits(study: Study) -> list[Exhibit]:
    return [
        exhibit
        for group, (_, kinds) in _GROUPS.items()
        for key, spec in getattr(study.spec, group).items()
        for exhibit in _expand(study, key, spec, kinds[spec.kind])
    ]


def section_variants(study: Study, section: str) -> list[str]:
    """The variants that a section of the study file has results for."""
    if not section:
        return study.all_variants
    described = getattr(study.spec, section)
    if described is None:
        return [BASE]
    if hasattr(described, "variant"):
        return [described.variant, *getattr(described, "compare", [])]
    return study.variants(section)


def _expand(study: Study, key: str, spec: Figure | Table, kind: Kind) -> list[Exhibit]:
    known = section_variants(study, kind.section)
    variants = tuple(spec.variants or known[:1])
    if isinstance(spec, Table) or spec.compare == "variant":
        return [Exhibit(key, spec, kind, variants)]
    return [Exhibit(key, spec, kind, (name,), "" if name == known[0] else name) for name in variants]


def _possible(study: Study, kinds: Mapping[str, Kind]) -> dict[str, Kind]:
    stages, tables = {stage.name for stage in stages_of(study)}, set(table_names(study))
    return {name: kind for name, kind in kinds.items() if kind.stage in stages and tables >= set(kind.tables)}


def _defaults(study: Study, form: Any, kinds: Mapping[str, Kind]) -> Iterator[Any]:
    for name, kind in kinds.items():
        if kind.when(study):
            variants = section_variants(study, kind.section) if kind.section and kind.each_variant else []
            for options in kind.views(study):
                yield form.model_validate({"kind": name, "variants": variants if len(variants) > 1 else [], **options})


def _check(study: Study, key: str, spec: Figure | Table, kind: Kind) -> None:
    def known(field: str, allowed: Iterable[Any]) -> None:
        for name in getattr(spec, field, []):
            if name not in (allowed := list(allowed)):
                cause = f"'{name}' is not among the {field} here{suggest(str(name), map(str, allowed))}"
                raise StudyError(cause, study.path, key=f"{key}.{field}")

    variants = section_variants(study, kind.section)
    known("variants", variants)
    timed = {"simulate": "simulate", "control": "control", "economics": "control"}.get(kind.section)
    for variant in spec.variants or variants[:1]:
        known("states", study.model(variant).states)
        known("orders", study.orders(timed, variant) if timed else [])
        known("strategies", study.strategies(variant) if timed == "control" else [])
        if cause := kind.objection(study.model(variant), spec):
            raise StudyError(cause, study.path, key=key)
    known("scenarios", study.spec.simulate.scenarios if study.spec.simulate else [])
    known("contours", study.spec.reproduction.contours)
    if isinstance(spec, Figure) and spec.compare not in (None, *kind.compares):
        raise StudyError(f"a '{spec.kind}' figure cannot compare by {spec.compare}", study.path, key=f"{key}.compare")
