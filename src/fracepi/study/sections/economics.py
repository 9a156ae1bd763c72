"""The `economics` and `uncertainty` sections."""

from typing import TYPE_CHECKING

from pydantic import Field

from fracepi.study.fields import BASE, Expression, Positive, Range, Repeated, Section

if TYPE_CHECKING:
    from fracepi.study.checker import Checker


class Economics(Repeated):
    burden: Expression
    """Averted is the integral of its drop from the uncontrolled run."""
    cost: Expression | None = None
    """A running cost to use in place of J."""
    recovered: Expression | None = None
    """Its integral is the denominator of the infection averted ratio."""
    incidence: Expression | None = None
    """The rate of new infections to count; by default all the model's infection flows."""
    strategies: list[str] = []
    """The strategies to compare; by default all."""


class Uncertainty(Section):
    ranges: dict[str, Range] = {}
    """Uniform ranges for parameters that are not drawn from the fit."""
    spread: Positive | None = Field(default=None, lt=1)
    """Without a fit: every other parameter of the uncontrolled model is uniform within this fraction."""
    willingness_to_pay: Range | None = None
    """By default a range that covers the ratios found."""
    variant: str = BASE


def check_economics(check: "Checker") -> None:
    for key in ("burden", "cost", "recovered", "incidence"):
        check.expression(("economics", key), getattr(check.spec.economics, key))


def check_economics_references(check: "Checker") -> None:
    """Names of strategies, variants and parameters that these sections take from others."""
    spec, controlled = check.spec, check.study.variants("control")
    strategies = check.study.strategies() if spec.control else {}
    if spec.economics:
        check.known(("economics", "strategies"), spec.economics.strategies, strategies, "strategy")
        check.known(("economics", "variants"), spec.economics.variants, controlled, "controlled variant")
    if spec.uncertainty:
        check.known(("uncertainty", "ranges"), spec.uncertainty.ranges, check.numbers, "parameter")
        check.known(("uncertainty", "variant"), [spec.uncertainty.variant], controlled, "controlled variant")
        if not (spec.fit or spec.uncertainty.ranges or spec.uncertainty.spread):
            raise check.error(("uncertainty",), "without a fit, give `ranges` or `spread`")
