"""The `economics` and `uncertainty` sections."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, Field

from fracepi.study.fields import BASE, MAX_ENTRIES, Expression, Number, Positive, Range, Repeated, Section

if TYPE_CHECKING:
    from fracepi.study.checker import Checker


class Discount(Section):
    """Rates per `time_unit`. What accrues at time t has the weight exp(-rate * t)."""

    cost: Number = Field(default=0.0, ge=0)
    burden: Number = Field(default=0.0, ge=0)
    """Infections and recoveries take this rate too."""


def _one_rate_for_both(given: Any) -> Any:
    return given if isinstance(given, dict | Discount) else {"cost": given, "burden": given}


class Economics(Repeated):
    burden: Expression
    """Averted is the integral of its drop from the uncontrolled run."""
    cost: Expression | None = None
    """A running cost. Without one, the ICER table compares J, and the draws what the controls add to J."""
    recovered: Expression | None = None
    """Its integral is the denominator of the infection averted ratio."""
    incidence: Expression | None = None
    """The rate of new infections to count; by default all the model's infection flows."""
    strategies: list[str] = []
    """The strategies to compare; by default all."""
    discount: Annotated[Discount, BeforeValidator(_one_rate_for_both, json_schema_input_type=Discount | Number)] = (
        Discount()
    )
    """One rate, or one each for `cost` and `burden`. It changes the scores, and not the optimum."""
    follow_up: Positive | None = None
    """How long after the horizon to look for a rebound; by default a third of the horizon."""


class Uncertainty(Section):
    ranges: dict[str, Range] = {}
    """Uniform ranges for parameters that are not drawn from the fit."""
    spread: Positive | None = Field(default=None, lt=1)
    """Without a fit: every other parameter of the uncontrolled model is uniform within this fraction."""
    willingness_to_pay: Range | None = None
    """By default a range that covers the ratios found."""
    plan_for: list[Positive] = Field(default=[], max_length=MAX_ENTRIES)
    """For each willingness to pay, one more option: the schedule that minimises willingness * burden + cost."""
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
