"""The sections of a study file. These models validate it and generate its JSON Schema."""

from typing import Literal, Self

from pydantic import ConfigDict, Field, model_validator

from fracepi.cases.options import CaseOptions
from fracepi.study.exhibit_schema import Figure, Table
from fracepi.study.fields import (
    FORMAT,
    MAX_ENTRIES,
    Bounds,
    Count,
    Expression,
    Format,
    Name,
    Number,
    Orders,
    Positive,
    Range,
    Section,
    Source,
)
from fracepi.study.model_schema import ModelChanges, ModelSection

BASE = "base"
FIT_TABLE = "fitted-cases"
Method = Literal["trapezoid", "euler", "predictor-corrector", "rk4", "radau"]
Topic = Literal[
    "data", "derive", "fit", "reproduction", "sampling", "simulate", "control", "economics", "uncertainty", "budget"
]


class Solver(Section):
    method: Method = "trapezoid"
    step: Positive | None = None
    """A fixed step, in the study's time unit. Without one the grid is refined to the tolerance."""
    tolerance: Positive = Field(default=1e-4, ge=1e-12, lt=1)
    """Relative."""


class CaseSource(CaseOptions):
    """A file and the arguments of `read_cases`."""

    model_config = ConfigDict(defer_build=True, use_attribute_docstrings=True)
    file: str
    """Relative to the file that names it."""


class DataTable(CaseSource):
    complete_from: str = ""
    """A table of yearly totals, from which a year's one missing period is derived and flagged."""


class DataQuantity(Section):
    """A number computed from the data tables, over the periods that its columns share."""

    columns: dict[Name, tuple[str, str]]
    """Names for [table, column] pairs."""
    mean: Expression
    """The expression to average over periods."""
    per: Expression = "1"
    """The mean is divided by the mean of this."""
    parameter: str = ""
    """The model parameter that it estimates."""


class Data(Section):
    tables: dict[Name, DataTable] = {}
    derive: dict[Name, DataQuantity] = {}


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


class Scenario(Section):
    label: str = ""
    set: dict[str, Number] = {}
    """Other values for parameters or initial states."""
    horizon: Positive | None = None


class Repeated(Section):
    variants: list[str] = []
    """The variants to run; by default `base` and every variant. Python calls use the first."""


class Simulate(Repeated):
    horizon: Positive
    orders: Orders = []
    """By default the model's order."""
    scenarios: dict[str, Scenario] = Field(default={}, max_length=MAX_ENTRIES)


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


class Reproduction(Repeated):
    contours: dict[str, dict[str, Range]] = Field(default={}, max_length=MAX_ENTRIES)
    """Planes on which to map R0, each given by the ranges of two parameters."""
    formulas: Formulas | None = None
    forces: list[str] = []
    """Defined forces of infection. The endemic states are roots of a polynomial in the last."""
    sampling: Sampling | None = None
    threshold: Threshold | None = None


class Strategy(Section):
    short_form = "controls"
    controls: list[str]
    label: str = ""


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


class Identifiability(Section):
    incidence: dict[str, Expression] = {}
    """For each data column, the flow of new cases: the analysis is repeated with cases fitted as incidence."""


class Uncertainty(Section):
    ranges: dict[str, Range] = {}
    """Uniform ranges for parameters that are not drawn from the fit."""
    spread: Positive | None = Field(default=None, lt=1)
    """Without a fit: every other parameter of the uncontrolled model is uniform within this fraction."""
    willingness_to_pay: Range | None = None
    """By default a range that covers the ratios found."""
    variant: str = BASE


class Budgets(Repeated):
    strategy: str
    limits: list[Positive] = Field(default=[], max_length=MAX_ENTRIES)
    """By default ten budgets up to what the unconstrained optimum spends."""


class ControlChanges(Section):
    horizon: Positive | None = None
    orders: Orders | None = None
    strategies: list[str] | None = None
    """Run only these."""


class Variant(Section):
    label: str = ""
    note: str = ""
    model: ModelChanges = Field(default_factory=ModelChanges)
    solver: Solver | None = None
    control: ControlChanges = Field(default_factory=ControlChanges)
    baseline: str = ""
    """The variant whose uncontrolled run `averted` is measured against; by default its own."""


class Setting(Section):
    """The source of a choice that is not a value in the model, such as a horizon or a step."""

    source: Source
    note: str
    affects: list[Topic] = Field(min_length=1)
    variants: list[str] = []
    """By default all."""


class StudyFile(Section):
    """A model and what to do with it."""

    format: Format = FORMAT
    title: str = ""
    citation: str = ""
    time_unit: str = ""
    label: str = ""
    """What figures and tables call the base model, when they must tell it from a variant."""
    model: ModelSection
    variants: dict[str, Variant] = Field(default={}, max_length=MAX_ENTRIES)
    solver: Solver = Field(default_factory=Solver)
    settings: dict[Name, Setting] = {}
    data: Data = Field(default_factory=Data)
    fit: FitSection | None = None
    reproduction: Reproduction = Field(default_factory=Reproduction)
    simulate: Simulate | None = None
    control: ControlSection | None = None
    economics: Economics | None = None
    identifiability: Identifiability | None = None
    uncertainty: Uncertainty | None = None
    budgets: Budgets | None = None
    figures: dict[str, Figure] = {}
    """By number or by name. A study that lists none gets a default set."""
    tables: dict[str, Table] = {}
