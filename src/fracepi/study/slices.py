"""The part of a study that a job may see.

A job gets its slice and never opens the study file. So it cannot depend on a setting that is not tracked,
and it does not rerun for one that it cannot see.
"""

import json
import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fracepi.study.model_schema import Described, Quantity
from fracepi.study.schema import StudyFile, Variant
from fracepi.study.sections.control import Strategy
from fracepi.study.sections.simulate import Scenario
from fracepi.study.study import Study

Slice = dict[str, Any]
"""A study file as JSON data."""
ALWAYS_READ = ("model", "solver", "time_unit", "variants")
DESCRIPTIVE: dict[type[BaseModel], tuple[str, ...]] = {
    Described: ("label", "symbol", "unit"),
    Quantity: ("source", "note", "rounded"),
    Variant: ("label", "note"),
    Strategy: ("label",),
    Scenario: ("label",),
}
"""The keys that change no number."""


def whole(study: Study) -> Slice:
    return json.loads(_as_text(study, None))


def _as_text(study: Study, describes: tuple[str, ...] | None) -> str:
    """Kept with the study, since a run cuts dozens of slices from each."""
    if describes not in study.texts:
        study.texts[describes] = json.dumps(_plain(study.spec, describes))
    return study.texts[describes]


def cut(
    study: Study,
    reads: Collection[str],
    ignores: Collection[str] = (),
    describes: Collection[str] = (),
    variants: Sequence[str] | None = None,
) -> Slice:
    """The arguments are those of a stage's `Step`."""
    sections = {*ALWAYS_READ, *reads}
    if any(study.model(name).section.inputs for name in study.all_variants):
        sections.add("fit")  # it sets the clock of the inputs
    content = json.loads(_as_text(study, tuple(describes)))
    tables = content.get("data", {}).get("tables", {})
    disease_free = content.get("reproduction", {}).get("disease_free")
    content = {name: part for name, part in content.items() if name in sections}
    if disease_free:  # it is part of the model wherever an R0 is reported
        content.setdefault("reproduction", {})["disease_free"] = disease_free
    for section, key in (path.split(".") for path in ignores):
        content.get(section, {}).pop(key, None)
    if variants is not None:
        _keep_variants(content, variants)
    for changes in content.get("variants", {}).values():
        for section in changes.keys() & (StudyFile.model_fields.keys() - sections):
            del changes[section]
    if "data" not in sections:
        content["data"] = {"tables": tables}
        _drop_unmentioned(content, [tables])
    models = [content["model"], *(changes.get("model", {}) for changes in content.get("variants", {}).values())]
    _drop_unmentioned(content, [model.get("parameters", {}) for model in models])
    return content


def restore(name: str, path: Path | str, content: Slice) -> Study:
    return Study(name, Path(path), StudyFile.model_validate(content))


def _plain(part: Any, describes: tuple[str, ...] | None) -> Any:
    """With `describes`, it has no other descriptive keys."""
    if isinstance(part, BaseModel):
        shown = _shown_fields(type(part), describes)
        # A default that the file spells out stays: naming a method, for one, is not the same as leaving it open.
        return {
            key: _plain(value, describes)
            for name, key, default in shown
            if (value := getattr(part, name)) != default or (value is not None and name in part.model_fields_set)
        }
    if isinstance(part, dict):
        return {key: _plain(value, describes) for key, value in part.items()}
    return [_plain(value, describes) for value in part] if isinstance(part, list | tuple) else part


@cache
def _shown_fields(section: type[BaseModel], describes: tuple[str, ...] | None) -> list[tuple[str, str, Any]]:
    """The name, the key in the file and the default of each."""
    descriptive = {name for form, names in DESCRIPTIVE.items() if issubclass(section, form) for name in names}
    hidden = set() if describes is None else descriptive - set(describes)
    fields = section.model_fields.items()
    return [(name, field.alias or name, field.default) for name, field in fields if name not in hidden]


def _keep_variants(content: Slice, wanted: Sequence[str]) -> None:
    """Those that are wanted, and those that they or the fit refer to."""
    variants, fit = content.get("variants", {}), content.get("fit", {})
    kept = {*wanted, fit.get("variant"), *fit.get("compare", ())}
    kept |= {variants[name].get("baseline") for name in kept if name in variants}
    content["variants"] = {name: changes for name, changes in variants.items() if name in kept}
    for section in content.values():
        if section is not content["variants"] and isinstance(section, dict) and "variants" in section:
            section["variants"] = [name for name in section["variants"] if name in wanted]


def _drop_unmentioned(content: Slice, groups: Sequence[dict[str, Any]]) -> None:
    """Remove from these parts of `content` the entries that nothing else in it names, such as a cost weight."""
    entries = [dict(group) for group in groups]
    for group in groups:
        group.clear()
    mentioned: set[str] = set()
    found = _words(content)
    while new := found - mentioned:
        mentioned |= new
        found = _words([group[name] for group in entries for name in new if name in group])
    for group, original in zip(groups, entries, strict=True):
        group.update({name: entry for name, entry in original.items() if name in mentioned})


def _words(content: Any) -> frozenset[str]:
    parts = content.items() if isinstance(content, dict) else content
    return frozenset().union(*(_words_in(json.dumps(part, ensure_ascii=False)) for part in parts))


@lru_cache(maxsize=4096)
def _words_in(as_json: str) -> frozenset[str]:
    text = re.sub(r"\\.", " ", as_json)
    return frozenset(re.findall(r"[^\W\d]\w*", f"{text} {unicodedata.normalize('NFKC', text)}"))
