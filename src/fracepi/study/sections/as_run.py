"""A variant's `as_run` key: a computation as a paper probably ran it, faults included."""

import math
from collections.abc import Collection, Set
from typing import TYPE_CHECKING, Self

from pydantic import Field, model_validator

from fracepi.study.expressions import Node, names, parse
from fracepi.study.fields import BASE, MAX_ENTRIES, Count, Expression, Name, Positive, Section

if TYPE_CHECKING:
    from fracepi.study.checker import Checker
    from fracepi.study.model_schema import ModelChanges

LABEL = "As run: inferred, not a verified solution"
OPTIONS = ("steps", "weights", "sweep", "fixed", "adjoints", "laws")
"""The keys of `as_run` that a departure can undo."""
_UNSUPPORTED = ("constraints", "terminal_constraints", "hold", "discount")
MAX_STEPS = 50_000
"""A convolution costs the square of its steps."""


class Sweep(Section):
    """The textbook forward-backward sweep, which starts from zero controls and reports its last pass."""

    relaxation: Positive = Field(default=0.5, le=1)
    """The share of the way from the old control to the clipped optimal one that each pass goes."""
    tolerance: Positive = Field(default=1e-3, lt=1)
    """It stops when the summed change of every control, state and adjoint is within this share of its summed size."""
    passes: Count = Field(default=500, le=100_000)
    """More passes than this are an error."""


class Departure(Section):
    """One way in which the as-run computation differs from the correct one."""

    label: str
    """What it is, as a phrase that can follow "matched by"."""
    undo: list[str] = Field(min_length=1)
    """Keys of `as_run`, or the variant's changes to the model, such as `define.N` or `raise_to_order`."""


class AsRun(Section):
    """How to compute the variant's strategies in place of the verified solver."""

    of: str = BASE
    """The variant that is its correct counterpart."""
    steps: Count = Field(default=1000, le=MAX_STEPS)
    """Equal steps over the horizon."""
    weights: Expression | None = None
    """x[n] = x[0] + the sum over j < n of weight * f[j], as an expression of k = n - j, the step h and `order`.

    By default RK4 is used at order 1, and the fractional Euler rule below it.
    """
    sweep: Sweep = Field(default_factory=Sweep)
    fixed: dict[str, Expression] = {}
    """Controls that are set to an expression of t and parameters wherever a strategy would optimise them."""
    adjoints: dict[str, Expression] = {}
    """By state: the printed counterpart of -dH/dx, with the adjoints as `lambda_STATE` or `lambda_1`, `lambda_2`..."""
    laws: dict[str, Expression] = {}
    """By control: the printed optimal value, before it is clipped to the bounds."""
    departures: dict[Name, Departure] = Field(default={}, max_length=MAX_ENTRIES)
    """Each is undone in turn, to show how much it matters."""

    @model_validator(mode="after")
    def _fixed_or_optimised(self) -> Self:
        for name in self.fixed.keys() & self.laws.keys():
            raise ValueError(f"'{name}' is under both `fixed` and `laws`")
        return self


def adjoint_names(states: list[str]) -> dict[str, int]:
    """Both names of each adjoint, with the position of its state."""
    by_number = {f"lambda_{index + 1}": index for index in range(len(states))}
    return by_number | {f"lambda_{state}": index for index, state in enumerate(states)}


def changed_keys(changes: "ModelChanges") -> list[str]:
    """What a variant changes in the model, as a departure names it."""
    keys: list[str] = []
    for key, change in changes:
        if isinstance(change, dict):
            keys += [f"{key}.{name}" for name in change]
        elif change is not None and change != type(changes).model_fields[key].default:
            keys.append(key)
    return keys


def check_as_run(check: "Checker") -> None:
    """For a variant that has the key."""
    spec, variant = check.spec, check.spec.variants[check.variant]
    as_run, model = variant.as_run, check.model
    assert as_run
    if not check.runs("control"):
        raise check.error(("as_run",), "an as-run variant must be among the variants of the `control` section")
    if check.study.variants("control")[0] == check.variant:
        raise check.error(("as_run",), "an as-run variant cannot be the first of `control.variants`")
    if variant.solver:
        raise check.error(("solver",), "an as-run variant takes its scheme from `as_run`, so it has no `solver`")
    correct = [name for name in check.study.variants("control") if name == BASE or not spec.variants[name].as_run]
    check.known(("as_run", "of"), [as_run.of], correct, "correctly solved variant")
    baseline = variant.baseline or check.variant
    horizons = {
        check.study.section("control", name).horizon for name in (baseline, check.variant) if name in spec.variants
    }
    if baseline not in spec.variants or not spec.variants[baseline].as_run or len(horizons) > 1:
        raise check.error(("baseline",), "the baseline of an as-run variant must be as run too, with the same horizon")
    if any(other.baseline == check.variant and not other.as_run for other in spec.variants.values()):
        raise check.error(("as_run",), "an as-run variant cannot be the baseline of a correctly solved one")
    for section in ("simulate", "reproduction", "budgets", "fit", "uncertainty"):
        described = getattr(spec, section)
        if check.variant in (*getattr(described, "variants", ()), getattr(described, "variant", None)):
            raise check.error(("as_run",), f"`{section}` cannot use an as-run variant")
    check.expression(("as_run", "weights"), as_run.weights, {"k", "h", "order", "pi"})
    adjoints = adjoint_names(list(model.states)).keys()
    scopes: dict[str, tuple[Collection[str], str, Set[str]]] = {
        "fixed": (model.controls, "control", {"t", "pi", "order", *model.parameters}),
        "adjoints": (model.states, "state", check.everything | adjoints),
        "laws": (model.controls, "control", check.everything | adjoints),
    }
    for key, (subjects, kind, allowed) in scopes.items():
        check.known(("as_run", key), getattr(as_run, key), subjects, kind)
        for name, text in getattr(as_run, key).items():
            check.expression(("as_run", key, name), text, allowed)
    for state, text in as_run.adjoints.items():
        if _degree(parse(text), adjoints - check.everything) > 1:
            raise check.error(("as_run", "adjoints", state), "an adjoint equation must be linear in the adjoints")
    _check_supported(check)
    undoable = [*OPTIONS, *changed_keys(variant.model)]
    for name, departure in as_run.departures.items():
        check.known(("as_run", "departures", name, "undo"), departure.undo, undoable, "option or change")


def _degree(tree: Node, adjoints: Set[str]) -> float:
    """As a polynomial in the adjoints; infinite if it is none."""
    if not adjoints & set(names(tree)):
        return 0
    degrees = [_degree(part, adjoints) for part in tree.args]
    if tree.op in ("name", "+", "neg"):
        return max(degrees, default=1)
    return sum(degrees) if tree.op == "*" or (tree.op == "/" and not degrees[1]) else math.inf


def _check_supported(check: "Checker") -> None:
    """The textbook schemes know one Caputo order and bounds on the controls, and nothing else."""
    control, model = check.study.section("control", check.variant), check.study.model(check.variant)
    present = {f"`control.{key}`": getattr(control, key) for key in _UNSUPPORTED}
    present["`control.budget`"] = control.budget is not None
    present["`economics.discount`"] = check.spec.economics and "discount" in check.spec.economics.model_fields_set
    present["`model.inputs`"] = model.section.inputs
    present["delays or an operator other than Caputo's with one order"] = not model.classical
    fixed = [parse(text) for entry in control.strategies.values() for text in entry.fixed.values()]
    present["a fixed control that depends on a state"] = model.names_behind(fixed) & set(model.states)
    for feature in (feature for feature, used in present.items() if used):
        raise check.error(("as_run",), f"an as-run variant cannot have {feature}")
