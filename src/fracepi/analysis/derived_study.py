"""Copies of a study with a model or a cost of the analysis's own making."""

from collections.abc import Collection
from typing import Any

from fracepi.study.model import Model
from fracepi.study.study import Study
from fracepi.study.variants import apply_variant


def derived_study(study: Study, variant: str, model: dict[str, Any], **sections: Any) -> Study:
    """A study whose base is this variant, with these keys of `model` and these sections replaced."""
    spec = apply_variant(study.spec, variant)
    changes = {"model": spec.model.model_copy(update=model), "variants": {}, **sections}
    return Study(study.name, study.path, spec.model_copy(update=changes))


def unused_name(wanted: str, model: Model, taken: Collection[str] = ()) -> str:
    used = {*model.numbers, *model.controls, *model.definitions, *model.section.inputs, *taken}
    while wanted in used:
        wanted += "_"
    return wanted
