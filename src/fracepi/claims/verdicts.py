"""The one tolerance rule, and the four verdicts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fracepi.claims.lookup import Estimate, Lookup, NoSuchRow
from fracepi.claims.references import parse_statement
from fracepi.claims.schema import Claim, Verdict
from fracepi.exhibits.captions import Inference
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.printed import read_printed

FLOATING_POINT = 1e-12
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
        return min(links, key=lambda link: severity[link.agrees])
    printed, estimate = read_printed(claim.printed), lookup.estimate(str(claim.computed), claim.given)
    if not math.isfinite(estimate.value + estimate.uncertainty):
        return Comparison(Estimate(math.nan), math.nan, None, "No finite value can be computed.")
    allowed = min(estimate.uncertainty, lookup.reach(str(claim.computed), claim.given, printed.value))
    tolerance = printed.half_unit + allowed + FLOATING_POINT * abs(printed.value)
    gap = abs(estimate.value - printed.value)
    detail = f"Differs by {format_number(gap, 2)}; the tolerance is {format_number(tolerance, 2)}."
    if gap <= tolerance and estimate.numerical > abs(printed.value) + printed.half_unit:
        return Comparison(estimate, tolerance, None, f"{detail} Our numerical error is too large to confirm it.")
    return Comparison(estimate, tolerance, gap <= tolerance, detail)


def _link(left: str, operator: str, right: str, claim: Claim, lookup: Lookup) -> Comparison:
    values = [lookup.estimate(side, claim.given).value for side in (left, right)]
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
    outcome = {True: "holds", False: "fails", None: "is within the tolerance of equality"}[agrees]
    digits = 5 if abs(margin.value) > 1e-3 * max(map(abs, values)) or not margin.value else 8
    shown = f" {operator.replace('==', '=')} ".join(format_number(value, digits) for value in values)
    return Comparison(margin, tolerance, agrees, f"The test {shown} {outcome}.")


def try_compare(claim: Claim, lookup: Lookup) -> Comparison | None:
    """None where the tables lack the claim's rows."""
    try:
        return compare(claim, lookup)
    except NoSuchRow:
        return None


def judge(claim: Claim, comparison: Comparison, settings: Mapping[str, Inference]) -> tuple[Verdict, str]:
    """The verdict, and the part of its reason that follows from the rules."""
    assumed, recovered = (
        ", ".join(
            f"{name} = {settings[name].value}" if settings[name].value else name.replace("_", " ")
            for name in claim.settings
            if settings[name].source == source
        )
        for source in ("assumed", "recovered")
    )
    if assumed:
        outcome = {True: "It agrees", False: "It does not agree", None: "It is open"}[comparison.agrees]
        return "undetermined", f"{outcome} under our assumptions ({assumed})."
    if comparison.agrees:
        return ("recovered", f"It agrees once we infer {recovered}.") if recovered else ("reproduced", "")
    if comparison.agrees is None:
        return "undetermined", ""
    if claim.extraction:
        return "undetermined", f"This is so {EXTRACTION}."
    if recovered:
        return "undetermined", f"It does not agree, and rests on inferred settings ({recovered})."
    return ("contradicted", "") if claim.evidence else ("undetermined", "The gap is unexplained.")
