"""The format of a claims file."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from fracepi.study.fields import BASE, FORMAT, Format, Name, Section
from fracepi.study.printed import read_printed

Verdict = Literal["reproduced", "recovered", "contradicted", "undetermined"]
VERDICTS = get_args(Verdict)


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
    expect: Verdict | None = None
    """The check fails if the computed verdict is another."""

    @model_validator(mode="after")
    def _number_or_statement(self) -> Self:
        if (self.computed is None) != bool(self.holds):
            raise ValueError("give either `computed` (for a number) or `holds` (for a statement)")
        if self.computed is not None:
            read_printed(self.printed)
        return self


class Recovery(Section):
    """The evidence for recovered settings."""

    settings: Texts = Field(min_length=1)
    inferred_from: Texts = Field(min_length=1)
    """The claims that were used to infer them. The others that depend on them are independent checks."""
    instead: str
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


class ClaimsFile(Section):
    """What a paper prints."""

    format: Format = FORMAT
    findings: list[str] = []
    """The few points that matter most, for the report's first page. Expressions in braces are computed."""
    recovered: list[Recovery] = []
    search: Texts = []
    """Claims to look for among the draws of the study's `control.scan`."""
    slips: list[Slip] = []
    claims: list[Claim] = Field(min_length=1)
