"""A statement over a range of the settings that a paper omits."""

from dataclasses import dataclass

from fracepi.claims.lookup import Lookup
from fracepi.claims.schema import Claim
from fracepi.claims.verdicts import compare
from fracepi.claims.wording import listed
from fracepi.study.sections.ranges import SPREAD, SPREADS
from fracepi.study.study import Study

PREFIX = "range_"
DRAWS = "range_draws"
MAX_LISTED = 12
_NAMES = {SPREAD: "one sampling spread for all parameters", SPREADS: "a sampling spread for each parameter"}


@dataclass(frozen=True)
class Coverage:
    outcomes: list[bool | None]
    """For each draw; None where it is too close to call, or could not be solved."""
    settings: frozenset[str]
    """Those that the range varies."""
    sentence: str

    def settles(self, agrees: bool | None) -> frozenset[str]:
        """The settings that cannot change the outcome found at the study's own values."""
        return self.settings if agrees is not None and set(self.outcomes) == {agrees} else frozenset()


def cover(study: Study, claim: Claim, name: str, lookup: Lookup) -> Coverage:
    entry, draws = study.spec.ranges[name], lookup.tables[DRAWS]
    draws = draws[draws["range"] == name].drop_duplicates("draw")
    outcomes = [
        compare(claim, lookup.within(PREFIX, range=name, draw=row.draw)).agrees if row.solved else None
        for row in draws.itertuples()
    ]
    sampled = [key for key, setting in study.spec.settings.items() if "sampling" in setting.affects]
    spans: dict[tuple[float, float], list[str]] = {}
    for setting, span in entry.vary.items():
        spans.setdefault(span, []).append(_NAMES.get(setting, setting))
    scope = "; ".join(f"{listed(names)} from {lower:g} to {upper:g}" for (lower, upper), names in spans.items())
    count, held = len(outcomes), outcomes.count(True)
    share = {count: "all", 0: "none of"}.get(held, f"{held} of")
    sentences = [f"It holds in {share} {count} cases with {scope}."]
    if 0 < held <= MAX_LISTED and held < count and len(entry.vary) == 1 and SPREADS not in entry.vary:
        places = [f"{value:.3g}" for value, outcome in zip(draws["value"], outcomes, strict=True) if outcome]
        sentences.append(f"Those are at {listed(places)}.")
    if None in outcomes:
        sentences.append(f"In {outcomes.count(None)} it is too close to call, or could not be solved.")
    return Coverage(outcomes, frozenset(sampled if entry.run == "sampling" else entry.vary), " ".join(sentences))
