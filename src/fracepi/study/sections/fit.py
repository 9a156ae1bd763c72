"""The `fit` and `identifiability` sections."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, model_validator

from fracepi.study.fields import (
    BASE,
    Bounds,
    Count,
    Expression,
    Number,
    Section,
)
from fracepi.study.sections.data import FIT_TABLE, CaseSource

if TYPE_CHECKING:
    from fracepi.study.checker import Checker


class Observable(Section):
    """What a data column is compared with. The short form is a level."""

    short_form = "level"
    level: Expression | None = None
    """The expression's value at each observation time."""
    running_sum: Expression | None = None
    """The sum of its values at the observation times so far, against cumulative counts."""
    incidence: Expression | None = None
    """A flow summed over each period, against per-period counts."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError("give exactly one of level, running_sum and incidence")
        return self

    @property
    def kind(self) -> str:
        return next(iter(self.model_dump(exclude_none=True)))

    @property
    def expression(self) -> str:
        return str(getattr(self, self.kind))


class Estimate(Section):
    short_form = "bounds"
    bounds: Bounds
    start: Number | None = None
    """By default the model's value."""


class FitSection(Section):
    data: CaseSource | None = None
    table: str = FIT_TABLE
    """One of `data.tables`, in place of `data`."""
    counts: Literal["per_period", "cumulative"] = "per_period"
    """What the file holds."""
    start: str | float | None = None
    """The data time of the initial state. By default the first observation; for incidence, its period's start."""
    observe: dict[str, Observable] = Field(min_length=1)
    estimate: dict[str, Estimate] = Field(min_length=1)
    """Parameters, initial states or `order`."""
    variant: str = BASE
    compare: list[str] = []
    """Other variants whose stated values are scored against the data."""
    likelihood: Literal["least-squares", "poisson", "negative-binomial"] | None = None
    """The error model of the fit, its intervals and its draws.

    Without one the fit is by least squares, and the intervals and draws are negative binomial.
    """
    holdout: int = Field(default=0, ge=0)
    """So many of the last periods are left out of the fit, and predicted."""
    season: Count | None = None
    """The periods in a season, for the naive forecasts; by default those in `model.period`, else in a year."""


class Identifiability(Section):
    incidence: dict[str, Expression] = {}
    """For each data column, the flow of new cases: the analysis is repeated with cases fitted as incidence."""


def check_fit(check: "Checker") -> None:
    fit = check.spec.fit
    assert fit
    if bool(fit.data) != (fit.table == FIT_TABLE):
        raise check.error(("fit",), "give either `data` or `table`")
    check.known(("fit", "table"), [fit.table], check.study.data_sources(), "table")
    check.known(("fit", "compare"), fit.compare, check.study.all_variants, "variant")
    for column, observable in fit.observe.items():
        check.expression(("fit", "observe", column), observable.expression)
    check.known(("fit", "estimate"), fit.estimate, check.numbers, "parameter")
    given = check.study.model(check.variant).values().given
    for name, estimate in fit.estimate.items():
        (lower, upper), start = estimate.bounds, given[name] if estimate.start is None else estimate.start
        if name == "order" and not 0 < lower < upper <= 1:
            raise check.error(("fit", "estimate", name), "the bounds of the order must be in (0, 1]")
        if not lower <= start <= upper:
            cause = f"'{name}' starts at {start:g}, outside its bounds [{lower:g}, {upper:g}]"
            raise check.error(("fit", "estimate", name), cause)
    if check.spec.identifiability and (flows := check.spec.identifiability.incidence):
        if set(flows) != set(fit.observe):
            raise check.error(("identifiability", "incidence"), f"list the columns {', '.join(fit.observe)}")
        for column, text in flows.items():
            check.expression(("identifiability", "incidence", column), text)
