"""The `reproduction` section."""

from typing import TYPE_CHECKING

from pydantic import Field

from fracepi.study.fields import MAX_ENTRIES, Count, Expression, Name, Positive, Range, Repeated, Section

if TYPE_CHECKING:
    from fracepi.study.checker import Checker
    from fracepi.study.document import Key

R0_NEEDS = (
    "R0 needs `infected` states, flows marked `infection: true` (or `new_infections`), and equations that "
    "do not depend on t. Equations that repeat have an R0 too, given `model.period`, order 1 and no delay."
)


class Formulas(Section):
    """Closed forms to evaluate beside the computed values."""

    define: dict[Name, Expression] = {}
    r0: Expression | None = None
    disease_free: dict[str, Expression] = {}
    endemic: dict[str, Expression] = {}


class Sampling(Section):
    """Latin hypercube sampling of R0."""

    parameters: list[str] = []
    """By default all that enter the uncontrolled model."""
    spread: Positive = Field(default=0.2, lt=1)
    """Each parameter is uniform within this fraction of its value."""
    ranges: dict[str, Range] = {}
    """Ranges that replace the spread."""
    draws: Count = Field(default=1000, le=1_000_000)


class Threshold(Sampling):
    """A sample on which to test the threshold at R0 = 1: existence and stability of equilibria."""

    draws: Count = Field(default=40, le=100_000)


class Bifurcation(Section):
    """The equilibria, followed as one parameter moves."""

    parameter: str
    """A parameter, or `order`."""
    range: Range


class Reproduction(Repeated):
    disease_free: dict[str, Expression] = {}
    """Values of uninfected states, where the disease-free state is not unique. A state's name is its initial value."""
    contours: dict[str, dict[str, Range]] = Field(default={}, max_length=MAX_ENTRIES)
    """Planes on which to map R0, each given by the ranges of two parameters, of which one may be `order`."""
    formulas: Formulas | None = None
    forces: list[str] = []
    """Defined forces of infection. The endemic states are roots of a polynomial in the last."""
    sampling: Sampling | None = None
    threshold: Threshold | None = None
    bifurcation: Bifurcation | None = None


def state_column(name: str) -> str:
    """A state's column in the tables of branches, which have columns of their own."""
    taken = name in ("variant", "branch", "event", "point", "parameter", "value", "r0", "stable")
    return f"{name} (model)" if taken else name


def check_reproduction(check: "Checker") -> None:
    section, parameters = check.spec.reproduction, check.model.parameters
    if section.model_fields_set and not check.study.model(check.variant).has_r0:
        raise check.error(("reproduction",), R0_NEEDS)
    if not check.study.model(check.variant).autonomous:
        for key in ("forces", "threshold", "bifurcation"):
            if getattr(section, key):
                raise check.error(("reproduction", key), "this is about equilibria, and a periodic model has none")
    _check_disease_free(check)
    if bifurcation := section.bifurcation:
        place = ("reproduction", "bifurcation")
        check.known((*place, "parameter"), [bifurcation.parameter], ["order", *parameters], "parameter")
        _check_span(check, (*place, "range"), bifurcation.parameter, bifurcation.range)
    for name, plane in section.contours.items():
        check.known(("reproduction", "contours", name), plane, ["order", *parameters], "parameter")
        if len(plane) != 2:
            raise check.error(("reproduction", "contours", name), "give the ranges of two parameters")
        for axis, span in plane.items():
            _check_span(check, ("reproduction", "contours", name, axis), axis, span)
    check.known(("reproduction", "forces"), section.forces, check.model.define, "definition")
    for key in ("sampling", "threshold"):
        sampling: Sampling | None = getattr(section, key)
        for part in ("parameters", "ranges") if sampling else ():
            check.known(("reproduction", key, part), getattr(sampling, part), parameters, "parameter")
    if formulas := section.formulas:
        allowed = {"pi", "order", *parameters}
        for name, text in formulas.define.items():
            check.expression(("reproduction", "formulas", "define", name), text, allowed)
            allowed.add(name)
        check.expression(("reproduction", "formulas", "r0"), formulas.r0, allowed)
        for key in ("disease_free", "endemic"):
            check.known(("reproduction", "formulas", key), getattr(formulas, key), check.model.states, "state")
            for state, text in getattr(formulas, key).items():
                check.expression(("reproduction", "formulas", key, state), text, allowed)


def _check_disease_free(check: "Checker") -> None:
    listed, place = check.spec.reproduction.disease_free, ("reproduction", "disease_free")
    check.known(place, listed, check.model.states, "state")
    for state, text in listed.items():
        if state in check.model.infected:
            raise check.error((*place, state), f"'{state}' is infected, so it is zero in the disease-free state")
        check.expression((*place, state), text, {"pi", *check.numbers, *check.model.define})


def _check_span(check: "Checker", place: "Key", name: str, span: tuple[float, float]) -> None:
    if name != "order":
        return
    if not 0 < span[0] < span[1] <= 1:
        raise check.error(place, "the order must stay in (0, 1]")
    if not check.study.model(check.variant).autonomous:
        raise check.error(place, "the R0 of a periodic model is defined at order 1 only")
