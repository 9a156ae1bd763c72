"""The one tolerance rule, and the four verdicts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fracepi.claims.lookup import Estimate, Lookup, NoSuchRow
from fracepi.claims.references import parse_statement
from fracepi.claims.schema import Claim, Verdict
from fracepi.claims.wording import listed, quantity, relation, statement_outcome
from fracepi.exhibits.captions import Inference
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.printed import read_printed

FLOATING_POINT = 1e-12
NO_VALUE = "No finite value can be computed."
EXTRACTION = "in our copy of the text, not checked against the PDF"


@dataclass(frozen=True)
class Comparison:
    estimate: Estimate
    """For a statement, the margin by which its tightest comparison holds."""
    tolerance: float
    agrees: bool | None
    """None when it is too close to call, or there is no value."""
    detail: str


def compare(claim: Claim, lookup: Lookup) -> Comparison:
    if claim.holds:
        links = [_link(*link, claim, lookup) for text in claim.holds for link in parse_statement(text)]
        severity = {False: 0, None: 1, True: 2}
        deciding = min(links, key=lambda link: severity[link.agrees])
        return replace(deciding, detail=f"{statement_outcome([link.agrees for link in links])} {deciding.detail}.")
    printed, estimate = read_printed(claim.printed), lookup.estimate(str(claim.computed), claim.given)
    if not math.isfinite(estimate.value + estimate.uncertainty):
        return Comparison(Estimate(math.nan), math.nan, None, NO_VALUE)
    allowed = min(estimate.uncertainty, lookup.reach(str(claim.computed), claim.given, printed.value))
    tolerance = printed.half_unit + allowed + FLOATING_POINT * abs(printed.value)
    gap = abs(estimate.value - printed.value)
    detail = f"Differs by {format_number(gap, 2)}; the tolerance is {format_number(tolerance, 2)}."
    if gap <= tolerance and estimate.numerical > abs(printed.value) + printed.half_unit:
        return Comparison(estimate, tolerance, None, f"{detail} Our numerical error is too large to confirm it.")
    return Comparison(estimate, tolerance, gap <= tolerance, detail)


def _link(left: str, operator: str, right: str, claim: Claim, lookup: Lookup) -> Comparison:
    values = [lookup.value(side, claim.given) for side in (left, right)]
    larger, smaller = (right, left) if "<" in operator else (left, right)
    margin = lookup.estimate(f"({larger}) - ({smaller})", claim.given)
    tolerance = margin.uncertainty + FLOATING_POINT * max(map(abs, values))
    agrees: bool | None
    if not math.isfinite(margin.value + tolerance):
        agrees = None
    elif operator == "==":
        agrees = abs(margin.value) <= tolerance
    elif "=" in operator:
        agrees = margin.value >= -tolerance
    else:
        agrees = margin.value > 0 if abs(margin.value) > tolerance or not margin.uncertainty else None
    digits = 5 if abs(margin.value) > 1e-3 * max(map(abs, values)) or not margin.value else 8
    sides = [quantity(side, format_number(value, digits)) for side, value in zip((left, right), values, strict=True)]
    return Comparison(margin, tolerance, agrees, relation(sides[0], operator, sides[1], agrees))


def try_compare(claim: Claim, lookup: Lookup) -> Comparison | None:
    """None where the tables lack the claim's rows."""
    try:
        return compare(claim, lookup)
    except NoSuchRow:
        return None


@dataclass(frozen=True)
class Explanations:
    """What else is known of a claim, besides its value at the study's own settings."""

    as_run: Comparison | None = None
    settled: frozenset[str] = frozenset()
    """Settings over whose whole range the statement comes out as it does at the study's values."""
    refuted: bool = False
    """Another claim contradicts the same printed number."""

    @property
    def matched(self) -> bool:
        return bool(self.as_run and self.as_run.agrees)


def judge(
    claim: Claim, comparison: Comparison, settings: Mapping[str, Inference], known: Explanations | None = None
) -> tuple[Verdict, str]:
    """The verdict, and the part of its reason that follows from the rules."""
    known = known or Explanations()
    assumed, recovered = (
        listed(
            [
                f"{name} = {settings[name].value}" if settings[name].value else f"the {name.replace('_', ' ')}"
                for name in claim.settings
                if settings[name].source == source and name not in known.settled
            ]
        )
        for source in ("assumed", "recovered")
    )
    if assumed:
        return "undetermined", f"This rests on what we assume: {assumed}."
    if comparison.agrees:
        return ("recovered", f"It agrees once we infer {recovered}.") if recovered else ("reproduced", "")
    # A ratio that has no value for the correct solution cannot be right as printed either.
    differs = comparison.agrees is False or (comparison.detail == NO_VALUE and known.matched)
    if not (differs or known.refuted):
        return "undetermined", ""
    if claim.extraction:
        return "undetermined", f"This is so {EXTRACTION}."
    if known.matched or known.refuted:
        return "contradicted", ""
    if recovered:
        return "undetermined", f"It does not agree, and rests on what we infer: {recovered}."
    return ("contradicted", "") if claim.evidence or claim.cause else ("undetermined", "The gap is unexplained.")
