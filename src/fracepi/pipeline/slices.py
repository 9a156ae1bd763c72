"""The part of a study that a job may see.

A job gets its slice as a Snakemake param and never opens the study file. So it cannot depend on a
setting that Snakemake does not track, and it does not rerun for one that it cannot see.
"""

import json
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fracepi.cache import digest
from fracepi.study.fields import BASE
from fracepi.study.schema import StudyFile
from fracepi.study.study import Study

DESCRIPTIVE = frozenset({"label", "symbol", "unit", "source", "note", "rounded"})


class Brief(str):
    """A long param. Snakemake compares and prints a param's repr, so a digest keeps its log readable."""

    def __repr__(self) -> str:
        return f"<{digest([self])[:16]}>"


def plain(part: Any, without: Collection[str]) -> Any:
    """As JSON data, with no defaults and none of the fields in `without`."""
    if isinstance(part, BaseModel):
        fields = type(part).model_fields
        return {
            fields[name].alias or name: plain(value, without)
            for name, value in part
            if name not in without and value != fields[name].default
        }
    if isinstance(part, dict):
        return {key: plain(value, without) for key, value in part.items()}
    return [plain(value, without) for value in part] if isinstance(part, list | tuple) else part


def cut(study: Study, variants: Iterable[str] | None, without: Collection[str] = DESCRIPTIVE, **sections: Any) -> str:
    """The model, the given variants (None for all) and the given sections."""
    spec = study.spec
    kept = spec.variants if variants is None else {name: spec.variants[name] for name in variants if name != BASE}
    if "control" not in sections:
        without = {*without, "control", "baseline"}
    parts = {
        "model": spec.model,
        "variants": kept,
        "solver": spec.solver,
        "time_unit": spec.time_unit,
        **sections,
    }
    content = {name: plain(part, without) for name, part in parts.items() if part is not None}
    return Brief(json.dumps({"name": study.name, "path": str(study.path), "spec": content}))


def whole(study: Study, **changes: Any) -> str:
    """Every section, with its labels and notes."""
    return cut(study, None, (), **{name: part for name, part in study.spec if name != "variants"} | changes)


def restore(text: str) -> Study:
    content = json.loads(text)
    return Study(content["name"], Path(content["path"]), StudyFile.model_validate(content["spec"]))
