"""A study file as a whole. These models validate it and generate its JSON Schema."""

from pydantic import Field

from fracepi.study.exhibit_schema import Figure, Table
from fracepi.study.fields import FORMAT, MAX_ENTRIES, Format, Name, Section, Source
from fracepi.study.model_schema import ModelChanges, ModelSection
from fracepi.study.sections.as_run import AsRun
from fracepi.study.sections.control import Budgets, ControlChanges, ControlSection
from fracepi.study.sections.data import Data
from fracepi.study.sections.economics import Economics, Uncertainty
from fracepi.study.sections.fit import FitSection, Identifiability
from fracepi.study.sections.ranges import SettingRange
from fracepi.study.sections.reproduction import Reproduction
from fracepi.study.sections.simulate import Simulate
from fracepi.study.sections.solver import Solver


class Variant(Section):
    label: str = ""
    note: str = ""
    model: ModelChanges = Field(default_factory=ModelChanges)
    solver: Solver | None = None
    control: ControlChanges = Field(default_factory=ControlChanges)
    baseline: str = ""
    """The variant whose uncontrolled run `averted` is measured against; by default its own."""
    as_run: AsRun | None = None
    """Compute this variant's strategies as a paper probably did, in place of the verified solver."""


class Setting(Section):
    """The source of a choice that is not a value in the model, such as a horizon or a step."""

    source: Source
    note: str
    affects: list[str] = Field(min_length=1)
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
    ranges: dict[Name, SettingRange] = Field(default={}, max_length=MAX_ENTRIES)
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
