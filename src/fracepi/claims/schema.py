"""The format of a claims file."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from fracepi.study.fields import BASE, FORMAT, Expression, Format, Name, Section
from fracepi.study.printed import read_printed

Verdict = Literal["reproduced", "recovered", "contradicted", "undetermined"]
VERDICTS = get_args(Verdict)
Basis = Literal["model", "arithmetic", "input", "inferred-from"]
BASES = get_args(Basis)


def _printed(text: str) -> str:
    read_printed(text)
    return text


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


Text = Annotated[str, WithJsonSchema({"type": ["string", "number"]})]
Texts = Annotated[
    list[str],
    BeforeValidator(_listed),
    WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}}),
]


class Claim(Section):
    id: Text = Field(min_length=1)
    where: Text
    """Its place in the paper."""
    what: str = ""
    """What a number is."""
    printed: Text
    """A number with the digits that the paper prints, or a statement in your own words."""
    computed: Text | None = None
    """For a number: an expression over result tables and `given` numbers."""
    holds: Texts = []
    """For a statement: comparisons that must all be true."""
    given: dict[Name, Annotated[Text, AfterValidator(_printed)]] = {}
    """Other numbers that the paper prints, for checking its own arithmetic."""
    settings: Texts = []
    """The study's assumed or recovered settings on which the computed value depends."""
    extraction: bool = False
    """The mismatch may come from a faulty copy of the text, so it is never held against the authors."""
    evidence: str = ""
    """Why the two differ. A mismatch without it is unexplained. Expressions in braces are computed."""
    cause: str = ""
    """What separates the printed result from the correct one, in a sentence. It counts as evidence."""
    needs: str = ""
    """Shown if the claim is undetermined: which input is missing, and what would decide it."""
    over: Texts = []
    """For a statement: `ranges` of the study over which it is tested. The first decides, and the rest are reported."""
    same_as: str = ""
    """Another claim about the same printed number."""
    basis: Basis | None = None
    """What the claim tests. By default this follows from what it reads."""
    expect: Verdict | None = None
    """The check fails if the computed verdict is another."""

    @model_validator(mode="after")
    def _number_or_statement(self) -> Self:
        if (self.computed is None) != bool(self.holds):
            raise ValueError("give either `computed` (for a number) or `holds` (for a statement)")
        if self.computed is not None:
            read_printed(self.printed)
            if self.over:
                raise ValueError("only a statement can be tested `over` a range")
        return self


class Recovery(Section):
    """The evidence for recovered settings."""

    settings: Texts = Field(min_length=1)
    inferred_from: Texts = Field(min_length=1)
    """The claims that were used to infer them. The others that depend on them are independent checks."""
    instead: str = ""
    """A variant that has the stated values, or if there are none, plausible others."""
    replaces: str = BASE
    """The variant that has the inferred values."""


class Slip(Section):
    """An error in the text or in a formula that is not a result, and so has no verdict."""

    where: Text
    what: str
    """What the paper has, what it should be, and what is used here."""
    extraction: bool = False
    """It may come from a faulty copy of the text."""


class Derivation(Section):
    """Formulas as the paper derives them by hand, to compare with those derived from the model."""

    where: Text
    variant: str = BASE
    define: dict[Name, Expression] = {}
    """The paper's abbreviations."""
    adjoints: dict[str, Expression] = {}
    """By state: the right-hand side, with the adjoints as `lambda_STATE` or `lambda_1`, `lambda_2`..."""
    derivative: Literal["forward", "backward"] = "forward"
    """On the left of the adjoint equations: d/dt, which equals -dH/dx, or a right-sided one, which equals dH/dx."""
    laws: dict[str, Expression] = {}
    """By control: its optimal value before it is clipped to the bounds."""
    r0: Expression | None = None
    held: Texts = []
    """Parameters whose values the formula for R0 takes for granted."""
    polynomial: list[Expression] = []
    """The coefficients of the endemic polynomial of `reproduction.forces`, highest power first."""
    extraction: bool = False
    """A difference may come from a faulty copy of the text."""
    note: str = ""
    """Shown with each difference."""
    differ: Texts | None = None
    """The check fails unless just these differ: states, controls, `r0`, or coefficients as `c0`, `c1`..."""

    @model_validator(mode="after")
    def _has_a_formula(self) -> Self:
        if not self.equations:
            raise ValueError("give `adjoints`, `laws`, `r0` or `polynomial`")
        return self

    @property
    def equations(self) -> list[str]:
        coefficients = [f"c{index}" for index in range(len(self.polynomial))]
        return [*self.adjoints, *self.laws, *(["r0"] if self.r0 else []), *coefficients]


class Recommendation(Section):
    """What the paper advises. It stands or falls with its claims."""

    text: str
    claims: Texts = Field(min_length=1)
    reason: str = ""
    """Expressions in braces are computed."""


class PrintedTable(Section):
    """A table as the paper lays it out."""

    columns: list[Text] = Field(min_length=2)
    """The first heads the row labels."""
    rows: dict[Text, list[Texts | None]]
    """By label: for each cell, the claims about its number."""


class ClaimsFile(Section):
    """What a paper prints."""

    format: Format = FORMAT
    summary: str = ""
    """What was found, in two or three short sentences. Expressions in braces are computed."""
    recommendation: Recommendation | None = None
    key_figure: Text = ""
    """The figure that stands for the paper on the report's first page."""
    order: list[str] = []
    """The paper's figures and tables as it prints them, such as `Table 1`, `Figure 1`."""
    findings: list[str] = []
    """The few points that matter most, for the report's first page. Expressions in braces are computed."""
    recovered: list[Recovery] = []
    search: Texts = []
    """Claims to look for among the draws of the study's `control.scan`."""
    slips: list[Slip] = []
    derivations: list[Derivation] = []
    tables: dict[Text, PrintedTable] = {}
    """By the paper's numbers."""
    claims: list[Claim] = []

    @model_validator(mode="after")
    def _has_something_to_check(self) -> Self:
        if not (self.claims or self.derivations):
            raise ValueError("the key 'claims' is required, unless there are `derivations`")
        return self
