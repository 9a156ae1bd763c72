"""The `control` and `budgets` sections."""

from typing import TYPE_CHECKING

from pydantic import Field

from fracepi.study import lags
from fracepi.study.comparisons import ComparisonText, parse_comparison
from fracepi.study.expressions import Node, as_text, parse
from fracepi.study.fields import MAX_ENTRIES, Count, Expression, Number, Orders, Positive, Range, Repeated, Section

if TYPE_CHECKING:
    from fracepi.study.checker import Checker

MAX_BLOCKS = 20_000


class Strategy(Section):
    short_form = "controls"
    controls: list[str] = []
    """The controls to optimise."""
    label: str = ""
    fixed: dict[str, Expression] = {}
    """Controls that are not optimised, each as an expression of t, parameters and states."""

    @property
    def used(self) -> list[str]:
        """Every control that the strategy switches on."""
        return [*self.controls, *self.fixed]


class Scan(Section):
    """Optima over a Latin hypercube of parameter ranges, to search for omitted settings."""

    strategies: list[str] = Field(min_length=1)
    ranges: dict[str, Range] = Field(min_length=1)
    logarithmic: list[str] = []
    draws: Count = Field(default=100, le=100_000)


class ControlSection(Repeated):
    horizon: Positive
    cost: Expression = "0"
    """Running cost."""
    terminal_cost: Expression = "0"
    spending: Expression | None = None
    """The rate at which the budget is spent; by default the part of `cost` that is due to the controls."""
    budget: Number | None = Field(default=None, ge=0)
    """An upper bound on the integral of `spending`."""
    strategies: dict[str, Strategy] = Field(default={}, max_length=MAX_ENTRIES)
    """Subsets of the controls; by default one strategy, `all`."""
    orders: Orders = []
    """By default the model's order."""
    scan: Scan | None = None
    constraints: list[ComparisonText] = Field(default=[], max_length=MAX_ENTRIES)
    """Each holds at all times, as `I <= 100` or `u * S <= 20`."""
    terminal_constraints: list[ComparisonText] = Field(default=[], max_length=MAX_ENTRIES)
    """Each holds at the horizon, and uses no control."""
    hold: Positive | None = None
    """Optimised controls are constant on blocks of this length."""
    discount: Number = Field(default=0, ge=0)
    """The running and terminal costs are multiplied by exp(-discount * t)."""

    @property
    def excesses(self) -> list[Node]:
        """For each constraint, those along the path first, what must not be positive."""
        return [parse_comparison(text).excess for text in (*self.constraints, *self.terminal_constraints)]


class Budgets(Repeated):
    strategy: str
    limits: list[Positive] = Field(default=[], max_length=MAX_ENTRIES)
    """By default ten budgets up to what the unconstrained optimum spends."""


class ControlChanges(Section):
    horizon: Positive | None = None
    orders: Orders | None = None
    strategies: list[str] | None = None
    """Run only these."""


def check_control(check: "Checker") -> None:
    control = check.spec.control
    assert control
    if not check.model.controls:
        raise check.error(("control",), "the model has no `controls`")
    if not {"cost", "terminal_cost"} & control.model_fields_set:
        raise check.error(("control",), "the key 'cost' is required")
    for key in ("cost", "terminal_cost", "spending"):
        check.expression(("control", key), getattr(control, key))
    for name, strategy in check.study.strategies(check.variant).items():
        _check_strategy(check, name, strategy)
    _check_constraints(check, control)
    model = check.study.model(check.variant)
    if model.names_behind([model.terminal_cost]) & set(model.controls):
        raise check.error(("control", "terminal_cost"), "a terminal cost cannot depend on a control")


def _check_strategy(check: "Checker", name: str, strategy: Strategy) -> None:
    place, model = ("control", "strategies", name), check.study.model(check.variant)
    if not {"controls", "fixed"} & strategy.model_fields_set:
        raise check.error(place, "the key 'controls' or 'fixed' is required")
    check.known(place, strategy.controls, model.controls, "control")
    check.known((*place, "fixed"), strategy.fixed, model.controls, "control")
    for control, text in strategy.fixed.items():
        key = (*place, "fixed", control)
        if control in strategy.controls:
            raise check.error(key, f"'{control}' is both optimised and fixed")
        check.expression(key, text)
        used = model.names_behind([parse(text)])
        if used & set(model.controls):
            raise check.error(key, "a fixed control may use t, parameters and states, but no control")
        if used & set(model.states) and any(lag.args[0].value == control for lag in model.lags.values()):
            raise check.error(key, f"the model lags '{control}', so its expression cannot use a state")


def _check_constraints(check: "Checker", control: ControlSection) -> None:
    model = check.study.model(check.variant)
    for listing in ("constraints", "terminal_constraints"):
        for index, text in enumerate(getattr(control, listing)):
            key, excess = ("control", listing, index), parse_comparison(text).excess
            check.expression(key, as_text(excess))
            used = model.names_behind([excess])
            if not used & {*model.states, *model.controls}:
                raise check.error(key, f"'{text}' uses no state or control, so no control can affect it")
            if lags.found_in([excess], model.definitions):
                raise check.error(key, "a constraint cannot use lag")
            if listing == "terminal_constraints" and used & set(model.controls):
                raise check.error(key, "a terminal constraint cannot depend on a control")
    horizon = check.study.section("control", check.variant).horizon
    if control.hold and horizon / control.hold > MAX_BLOCKS:
        raise check.error(("control", "hold"), f"a horizon of {horizon:g} would have over {MAX_BLOCKS:,} blocks")


def check_control_references(check: "Checker") -> None:
    """Names of strategies that the variants, the budgets and the scan take from the `control` section."""
    spec = check.spec
    strategies = check.study.strategies() if spec.control else {}
    for name, variant in spec.variants.items():
        chosen = variant.control.strategies or []
        check.known(("variants", name, "control", "strategies"), chosen, strategies, "strategy")
    if spec.budgets:
        check.known(("budgets", "strategy"), [spec.budgets.strategy], strategies, "strategy")
        check.known(
            ("budgets", "variants"), spec.budgets.variants, check.study.variants("control"), "controlled variant"
        )
    if spec.control and (scan := spec.control.scan):
        check.known(("control", "scan", "strategies"), scan.strategies, strategies, "strategy")
        check.known(("control", "scan", "ranges"), scan.ranges, check.numbers[1:], "parameter")
        positive = [name for name, (lower, _) in scan.ranges.items() if lower > 0]
        check.known(("control", "scan", "logarithmic"), scan.logarithmic, positive, "positive range")
