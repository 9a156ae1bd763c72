"""A claim under the as-run variant, and with each of that variant's departures undone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fracepi.claims.loader import references
from fracepi.claims.lookup import Lookup
from fracepi.claims.schema import Claim
from fracepi.claims.verdicts import Comparison, try_compare
from fracepi.claims.wording import listed
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.fields import BASE
from fracepi.study.printed import read_printed
from fracepi.study.study import Study

PREFIX = "departure_"
NAME = "as_run"
"""A variant of this name is the counterpart of `base` even if it only changes the model, and is solved correctly."""


@dataclass(frozen=True)
class Rerun:
    comparison: Comparison
    labels: Mapping[str, str]
    """Of each departure."""
    undone: Mapping[str, float]
    """A number's value with each departure undone; empty where those runs do not have it."""

    def sentence(self, claim: Claim) -> str:
        found = self.comparison
        if claim.holds:
            return f"As run it {({True: 'holds', False: 'fails', None: 'is too close to call'})[found.agrees]}."
        if not math.isfinite(found.estimate.value):
            return ""
        if self.to_the_digit(claim):
            return "The as-run computation matches every printed digit."
        gap = format_number(abs(found.estimate.value - read_printed(claim.printed).value), 2)
        return f"The as-run computation differs by {gap}, {'within' if found.agrees else 'beyond'} its tolerance."

    def to_the_digit(self, claim: Claim) -> bool:
        printed = read_printed(claim.printed)
        return abs(self.comparison.estimate.value - printed.value) <= printed.half_unit

    def cause(self) -> str:
        """Names the departure whose undoing moves the number most, or failing that, all of them."""
        value = self.comparison.estimate.value
        moves = {name: abs(other - value) for name, other in self.undone.items() if math.isfinite(other)}
        if moves:
            name = max(moves, key=moves.__getitem__)
            other = format_number(self.undone[name], 6)
            return f"It is matched by a computation with {self.labels[name]}; undoing that alone gives {other}."
        features = f", with {listed(list(self.labels.values()))}" if self.labels else ""
        return f"It is matched by the as-run computation{features}."


def counterparts(study: Study) -> dict[str, str]:
    """The as-run variant of each variant that has one; of several, the first."""
    pairs = [(options.of, name) for name in study.all_variants if (options := study.as_run(name))]
    if NAME in study.all_variants and not study.as_run(NAME):
        pairs.append((BASE, NAME))
    return dict(reversed(pairs))


def rerun(study: Study, claim: Claim, lookup: Lookup) -> Rerun | None:
    """None unless every result that the claim reads has an as-run counterpart."""
    read, faulty = references(claim), counterparts(study)
    meant = [(found.table, name) for found in read for name in lookup.variants(found)]
    if not meant or not all(name in faulty and lookup.has(table, faulty[name]) for table, name in meant):
        return None
    lookup = replace(lookup, swap=faulty)
    if not (comparison := try_compare(claim, lookup)):
        return None
    options = study.as_run(faulty[meant[0][1]])
    labels = {name: entry.label for name, entry in options.departures.items()} if options else {}
    undone = {}
    if not claim.holds and all(PREFIX + found.table in lookup.tables for found in read):
        others = {name: try_compare(claim, lookup.within(PREFIX, departure=name)) for name in labels}
        if any(others.values()):
            undone = {name: other.estimate.value if other else math.nan for name, other in others.items()}
    return Rerun(comparison, labels, undone)
