"""Applying a variant's changes to a study."""

from typing import Any

from fracepi.study.fields import BASE
from fracepi.study.model_schema import ModelChanges, ModelSection, Quantity
from fracepi.study.schema import StudyFile


def apply_variant(spec: StudyFile, name: str) -> StudyFile:
    if name == BASE:
        return spec
    variant = spec.variants[name]
    control = spec.control
    if control:
        changes = variant.control.model_dump(exclude_none=True)
        if "strategies" in changes:
            changes["strategies"] = {k: v for k, v in control.strategies.items() if k in changes["strategies"]}
        control = control.model_copy(update=changes)
    model = _changed_model(spec.model, variant.model)
    return spec.model_copy(update={"model": model, "solver": variant.solver or spec.solver, "control": control})


def _changed_model(model: ModelSection, changes: ModelChanges) -> ModelSection:
    update: dict[str, Any] = {}
    for key, change in changes:
        if isinstance(change, dict):
            entries = getattr(model, key)
            merged = {**entries, **{name: _described(new, entries.get(name)) for name, new in change.items()}}
            update[key] = {name: entry for name, entry in merged.items() if entry is not None}
        elif key != "flows" and change is not None:
            update[key] = change
    replacements = {flow.name: flow for flow in changes.flows if flow.name}
    kept = [replacements.get(flow.name, flow) for flow in model.flows]
    added = [flow for flow in changes.flows if not flow.name]
    update["flows"] = [] if changes.equations else kept + added
    return model.model_copy(update=update)


def _described(new: Any, old: Any) -> Any:
    """A changed value keeps its label, symbol and unit."""
    if not (isinstance(new, Quantity) and isinstance(old, Quantity)):
        return new
    return new.model_copy(update={k: getattr(new, k) or getattr(old, k) for k in ("label", "symbol", "unit")})
