"""A study's figures and tables: those that it lists, and defaults for what it describes but does not list."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fracepi.errors import StudyError, suggest
from fracepi.exhibits.kinds import FIGURES, STAGES, TABLES, Kind
from fracepi.layout import Layout, slug
from fracepi.study.exhibit_schema import Figure, Table
from fracepi.study.fields import BASE
from fracepi.study.study import Study
from fracepi.study.tables import table_names

TABLE_FORMATS = ("csv", "md", "tex")
MAX_DIAGRAM_STATES = 24


@dataclass(frozen=True)
class Exhibit:
    key: str
    """The number in the paper, or a name."""
    spec: Any
    """A Figure or a Table."""
    variants: tuple[str, ...]
    suffix: str = ""
    """The variant, for a figure that is drawn once for each."""

    @property
    def is_figure(self) -> bool:
        return isinstance(self.spec, Figure)

    @property
    def kind(self) -> Kind:
        return (FIGURES if self.is_figure else TABLES)[self.spec.kind]

    @property
    def stage(self) -> str:
        return self.kind.stage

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


def section_variants(study: Study, section: str) -> list[str]:
    if not section:
        return study.all_variants
    described = getattr(study.spec, section)
    if section == "fit":
        return [described.variant, *described.compare] if described else [BASE]
    return [described.variant] if section == "uncertainty" else study.variants(section)


def exhibits(study: Study, robustness: bool = True) -> list[Exhibit]:
    """In the order of the stages. Raises StudyError, with the entry's key, for one that cannot be drawn."""
    found: list[Exhibit] = []
    for group, defaults in (("figures", _default_figures(study)), ("tables", _default_tables(study))):
        listed = getattr(study.spec, group)
        for key, spec in listed.items():
            _check(study, f"{group}.{key}", Exhibit(key, spec, (BASE,)))
        kinds = {spec.kind for spec in listed.values()}
        unlisted = [spec for spec in defaults if spec.kind not in kinds and spec.kind not in listed]
        # With none listed, the defaults take the numbers; those of the optional stage never do.
        numbered = [] if listed else [s for s in unlisted if Exhibit("", s, ()).stage != "robustness"]
        entries = {**listed, **{str(number): spec for number, spec in enumerate(numbered, start=1)}}
        entries |= {spec.kind: spec for spec in unlisted if spec not in numbered}
        found += [exhibit for key, spec in entries.items() for exhibit in _expand(study, key, spec)]
    available = set(table_names(study, robustness))
    shown = [e for e in found if set(e.kind.tables) <= available and (robustness or e.stage != "robustness")]
    return sorted(shown, key=lambda exhibit: list(STAGES).index(exhibit.stage))


def listed_exhibits(study: Study) -> list[Exhibit]:
    entries: list[tuple[str, Figure | Table]] = [*study.spec.figures.items(), *study.spec.tables.items()]
    return [exhibit for key, spec in entries for exhibit in _expand(study, key, spec)]


def _expand(study: Study, key: str, spec: Figure | Table) -> list[Exhibit]:
    known = section_variants(study, Exhibit(key, spec, ()).kind.section)
    variants = tuple(spec.variants or known[:1])
    if isinstance(spec, Table) or spec.compare == "variant":
        return [Exhibit(key, spec, variants)]
    return [Exhibit(key, spec, (name,), "" if name == known[0] else name) for name in variants]


def _possible(study: Study, kinds: dict[str, Kind]) -> Iterator[tuple[str, list[str]]]:
    """The kinds that the study has results for, each with the variants that it could show if there are several."""
    available = set(table_names(study))
    for name, kind in kinds.items():
        if set(kind.tables) <= available:
            variants = section_variants(study, kind.section) if kind.section else []
            yield name, variants if len(variants) > 1 else []


def _default_figures(study: Study) -> Iterator[Figure]:
    model, listed = study.model(), bool(study.spec.figures)
    wanted = {
        "flow_diagram": bool(model.section.flows) and len(model.states) <= MAX_DIAGRAM_STATES,
        "sweep_flowchart": False,
        "data": bool(study.spec.fit),
        "phase_plane": False,
        "objective": bool(study.spec.control) and len(study.orders("control")) > 1,
    }
    for kind, variants in _possible(study, FIGURES):
        if wanted.get(kind, True) and not (listed and FIGURES[kind].stage != "robustness"):
            once = kind in ("fit", "profiles", "r0_contour")
            yield Figure.model_validate({"kind": kind, "variants": [] if once else variants})
            if kind == "uncontrolled" and study.section("simulate").scenarios:
                yield Figure.model_validate({"kind": kind, "variants": variants, "compare": "scenario"})


def _default_tables(study: Study) -> Iterator[Table]:
    spec, listed = study.spec, bool(study.spec.tables)
    wanted = {
        "states": not listed,
        "parameters": not listed and bool(spec.model.parameters),
        "controls": not listed and bool(spec.model.controls),
        "data_quantities": bool(spec.data.derive),
        "objective": not listed,
        "outcomes": bool(spec.economics) and not listed,
        "ratios": bool(spec.economics) and not listed,
        "against_none": False,
        "icer": not listed,
    }
    for kind, variants in _possible(study, TABLES):
        if wanted.get(kind, True):
            # Variants that are listed only as evidence for a setting would crowd the robustness tables.
            once = kind in ("icer_measures", "identifiability", "model_comparison", "estimates")
            yield Table.model_validate({"kind": kind, "variants": [] if once else variants})


def _check(study: Study, key: str, exhibit: Exhibit) -> None:
    spec, kind = exhibit.spec, exhibit.kind
    needs_economics = kind.section == "economics" and not study.spec.economics
    if set(kind.tables) - set(table_names(study)) or needs_economics:
        raise StudyError(f"the study describes no analysis that a '{spec.kind}' could show", study.path, key=key)
    variants = section_variants(study, kind.section)

    def known(field: str, allowed: Iterable[Any]) -> None:
        for name in getattr(spec, field, []):
            if name not in (allowed := list(allowed)):
                cause = f"'{name}' is not among the {field} here{suggest(str(name), map(str, allowed))}"
                raise StudyError(cause, study.path, key=f"{key}.{field}")

    known("variants", variants)
    for variant in spec.variants or variants[:1]:
        timed = {"simulate": "simulate", "control": "control", "economics": "control"}.get(kind.section)
        known("states", study.model(variant).states)
        known("orders", study.orders(timed, variant) if timed else [])
        known("strategies", study.strategies(variant) if timed == "control" else [])
        if spec.kind == "flow_diagram" and not study.model(variant).section.flows:
            raise StudyError("a flow diagram needs a model with `flows`", study.path, key=key)
    known("scenarios", study.spec.simulate.scenarios if study.spec.simulate else [])
    known("contours", study.spec.reproduction.contours)
    if spec.kind == "phase_plane" and len(spec.states) != 2:
        raise StudyError("a phase plane needs two `states`", study.path, key=key)
    comparisons = {
        "uncontrolled": ("order", "scenario", "variant"),
        "controlled": ("strategy", "order", "variant"),
    }
    if getattr(spec, "compare", None) not in (None, *comparisons.get(spec.kind, ())):
        raise StudyError(f"a '{spec.kind}' figure cannot compare by {spec.compare}", study.path, key=f"{key}.compare")
