"""The `model` section of a study file, and the changes that a variant makes to it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from fracepi.study.fields import Bounds, Expression, Name, Section, Source
from fracepi.study.printed import read_printed

MAX_STATES = 2000
MAX_CONTROLS = 50
MAX_TERMS = 20_000


class Described(Section):
    label: str = ""
    """What it is, in words."""
    symbol: str = Field(default="", max_length=100)
    """How it is typeset, such as `Lambda_hm`; by default its name."""
    unit: str = ""


class Quantity(Described):
    """An initial value, a parameter, the order or a definition."""

    short_form = "value"
    value: Expression
    source: Source = "stated"
    """Whether the source states the value, or it was derived, recovered from results, or assumed."""
    note: str = ""
    rounded: bool = False
    """The value is a rounded print of a longer number; claims allow for half a unit of its last digit."""

    @model_validator(mode="after")
    def _rounded_is_a_plain_number(self) -> Self:
        if self.rounded:
            read_printed(self.value)
        return self


class Control(Described):
    short_form = "bounds"
    bounds: Bounds
    """Lower and upper bound; `.inf` is allowed. A control is zero when it is not in the strategy."""


class Flow(Section):
    origin: str | None = Field(default=None, alias="from")
    """The state that the flow leaves; none for a birth."""
    to: str | None = None
    """The state that the flow enters; none for a death."""
    rate: Expression
    infection: bool = False
    """The flow is new infections."""
    name: str = ""
    """A variant's flow of the same name replaces this one."""

    @model_validator(mode="after")
    def _goes_somewhere(self) -> Self:
        if self.origin == self.to:
            raise ValueError("a flow needs `from`, `to`, or both with different states")
        return self


class OperatorChoice(Section):
    short_form = "kind"
    kind: Literal["caputo", "caputo-fabrizio", "atangana-baleanu"] = "caputo"
    normalisation: Expression | None = None
    """An expression of `order`. By default 1 for Caputo-Fabrizio, and 1 - order + order / gamma(order) otherwise."""
    start: Literal["jump", "continuous"] = "jump"
    """With `jump`, as papers write it, the states jump at time 0; `continuous` subtracts the rates at time 0."""


class Input(Described):
    """A column of data as a function of time, constant within each period."""

    table: str
    column: str


class ModelSection(Section):
    order: Quantity = Field(default_factory=lambda: Quantity(value="1"))
    """Order of the derivative, in (0, 1]."""
    operator: OperatorChoice = Field(default_factory=OperatorChoice)
    """The fractional derivative."""
    orders: dict[str, Expression] = {}
    """The order by state; a state that is not listed takes `order`."""
    fractal_dimension: Expression = "1"
    """A dimension d multiplies every right-hand side by d * t^(d - 1)."""
    period: Expression | None = None
    """The model repeats with this period, which gives it a periodic R0."""
    states: dict[Name, Quantity] = Field(min_length=1, max_length=MAX_STATES)
    """Initial values."""
    parameters: dict[Name, Quantity] = Field(default={}, max_length=MAX_TERMS)
    """A value that names other parameters is derived from them."""
    raise_to_order: list[str] = []
    """Parameters that enter as value^order."""
    controls: dict[Name, Control] = Field(default={}, max_length=MAX_CONTROLS)
    inputs: dict[Name, Input] = Field(default={}, max_length=MAX_CONTROLS)
    history: dict[str, Expression] = {}
    """What `lag` reads before time 0; by default a state's initial value, and 0 for a control."""
    define: dict[Name, Quantity] = Field(default={}, max_length=MAX_TERMS)
    """Named expressions."""
    flows: list[Flow] = Field(default=[], max_length=MAX_TERMS)
    equations: dict[str, Expression] = {}
    """The derivative of each state, in place of flows."""
    new_infections: dict[str, Expression] = {}
    """With `equations`: the rate of new infections into each infected state."""
    infected: list[str] = []
    scale: Expression = "1"
    """A factor on the whole right-hand side, such as `sigma^(1 - order)`."""


class ModelChanges(Section):
    """Entries replace those of the same name, others are added, and `null` removes one."""

    order: Quantity | None = None
    operator: OperatorChoice | None = None
    orders: dict[str, Expression | None] = {}
    fractal_dimension: Expression | None = None
    period: Expression | None = None
    states: dict[Name, Quantity | None] = {}
    parameters: dict[Name, Quantity | None] = {}
    raise_to_order: list[str] | None = None
    controls: dict[Name, Control | None] = {}
    inputs: dict[Name, Input | None] = {}
    history: dict[str, Expression | None] = {}
    define: dict[Name, Quantity | None] = {}
    flows: list[Flow] = []
    equations: dict[str, Expression | None] = {}
    """Given for a model that has flows, these replace all the flows."""
    new_infections: dict[str, Expression | None] = {}
    infected: list[str] | None = None
    scale: Expression | None = None
