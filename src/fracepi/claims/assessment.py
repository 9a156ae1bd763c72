"""Judging all of a study's claims, with the evidence for recovered settings and the outcome of a search."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from fracepi.claims.as_run import Rerun, rerun
from fracepi.claims.coverage import Coverage, cover
from fracepi.claims.loader import PLACEHOLDER, PRINTED, Claims, references
from fracepi.claims.lookup import Estimate, Lookup, NoSuchRow
from fracepi.claims.schema import Basis, Claim, Recovery, Verdict
from fracepi.claims.verdicts import EXTRACTION, Comparison, Explanations, compare, judge, try_compare
from fracepi.claims.wording import listed
from fracepi.errors import StudyError
from fracepi.exhibits.captions import Inference, inferences
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.printed import read_printed
from fracepi.study.study import Study

Row = dict[str, Any]
COLUMNS = (
    *("study", "id", "where", "printed", "printed_value", "computed", "tolerance", "verdict", "reason"),
    *("what", "agrees", "expected", "numerical_error", "settings", "variant"),
    *("as_run", "as_run_agrees", "as_run_error", "cause", "basis", "needs", "same_as", "holds_in", "tested_in"),
)
INPUT_TABLES = {"data", "data_quantities"}
ARITHMETIC_TABLES = {"descartes"}
"""The rule of signs is the same for every model."""
_NO_RESULT = Comparison(Estimate(math.nan, math.nan), math.nan, None, "")


@dataclass(frozen=True)
class Assessment:
    study: Study
    claims: Claims
    lookup: Lookup
    strict: bool
    """A reference that matches no row is a mistake, unless the inputs differ or a record shows that it once did."""

    @contextmanager
    def _at(self, *key: str | int) -> Iterator[None]:
        try:
            yield
        except StudyError as failure:
            raise self.claims.document.error(key, failure.cause) from None

    @cached_property
    def _by_id(self) -> dict[str, Claim]:
        return {claim.id: claim for claim in self.claims.spec.claims}

    @cached_property
    def _settings(self) -> dict[str, Inference]:
        return inferences(self.study)

    @cached_property
    def reruns(self) -> dict[str, Rerun]:
        """By id, for the claims that an as-run variant bears on."""
        found = {}
        for index, claim in enumerate(self.claims.spec.claims):
            with self._at("claims", index):
                found[claim.id] = rerun(self.study, claim, self.lookup)
        return {name: entry for name, entry in found.items() if entry}

    def prose(self, text: str, given: Mapping[str, str]) -> str:
        def fill(match: re.Match[str]) -> str:
            if match[1].startswith(PRINTED):
                return self._by_id[match[1].removeprefix(PRINTED).strip()].printed
            try:
                value = self.lookup.value(match[1], given)
            except NoSuchRow:
                if self.strict:
                    raise
                value = math.nan
            return format_number(value, int(match[2] or (6 if abs(value) >= 1000 else 4)))

        return PLACEHOLDER.sub(fill, text)

    def text_at(self, text: str, *key: str | int) -> str:
        """Prose that belongs to no claim."""
        with self._at(*key):
            return self.prose(text, {})

    def verdicts(self) -> list[Row]:
        rows: dict[str, Row] = {}
        reruns = self.reruns
        # A claim that names another as being about the same number is judged after it.
        for index, claim in sorted(enumerate(self.claims.spec.claims), key=lambda entry: bool(entry[1].same_as)):
            refuted = bool(claim.same_as) and rows[claim.same_as]["verdict"] == "contradicted"
            with self._at("claims", index):
                rows[claim.id] = self._verdict(claim, reruns.get(claim.id), refuted)
        return [rows[name] for name in self._by_id]

    def _compared(self, claim: Claim) -> tuple[Comparison, list[Coverage]]:
        try:
            return compare(claim, self.lookup), [cover(self.study, claim, name, self.lookup) for name in claim.over]
        except NoSuchRow as failure:
            if self.strict:
                raise
            return Comparison(Estimate(math.nan), math.nan, None, f"This run has no such result: {failure}."), []

    def _verdict(self, claim: Claim, again: Rerun | None, refuted: bool) -> Row:
        comparison, ranges = self._compared(claim)
        settled = ranges[0].settles(comparison.agrees) if ranges else frozenset()
        known = Explanations(again.comparison if again else None, settled, refuted)
        verdict, ruling = judge(claim, comparison, self._settings, known)
        needs = self.prose(claim.needs, claim.given) if verdict == "undetermined" else ""
        parts = [
            comparison.detail,
            *(coverage.sentence for coverage in ranges),
            ruling,
            self._origin(claim) if verdict == "recovered" else "",
            again.sentence(claim) if again else "",
            self.prose(claim.evidence, claim.given),
            needs,
        ]
        as_run = known.as_run or _NO_RESULT
        return {
            "study": self.study.name,
            **{key: getattr(claim, key) for key in ("id", "where", "what", "printed", "same_as")},
            "printed_value": math.nan if claim.holds else read_printed(claim.printed).value,
            "computed": comparison.estimate.value,
            "tolerance": comparison.tolerance,
            "verdict": verdict,
            "reason": " ".join(filter(None, parts)),
            "agrees": comparison.agrees,
            "expected": claim.expect,
            "numerical_error": comparison.estimate.numerical,
            "settings": " ".join(claim.settings),
            "variant": " ".join(self._variants(claim)),
            "as_run": as_run.estimate.value,
            "as_run_agrees": as_run.agrees,
            "as_run_error": as_run.estimate.numerical,
            "cause": self._cause(claim, verdict, comparison, again),
            "basis": self._basis(claim),
            "needs": needs,
            "holds_in": ranges[0].outcomes.count(True) if ranges else None,
            "tested_in": len(ranges[0].outcomes) if ranges else None,
        }

    def _variants(self, claim: Claim) -> list[str]:
        return list(dict.fromkeys(name for found in references(claim) for name in self.lookup.variants(found)))

    def _cause(self, claim: Claim, verdict: Verdict, comparison: Comparison, again: Rerun | None) -> str:
        """A number that agrees has a cause too, where only the as-run computation gives its last digits."""
        if claim.cause:
            return self.prose(claim.cause, claim.given)
        if verdict == "contradicted":
            return again.cause() if again and again.comparison.agrees else self.prose(claim.evidence, claim.given)
        if again and not claim.holds and again.to_the_digit(claim):
            printed = read_printed(claim.printed)
            if abs(comparison.estimate.value - printed.value) > printed.half_unit:
                return again.cause()
        return ""

    def _basis(self, claim: Claim) -> Basis:
        tables = {found.table for found in references(claim)}
        if claim.basis:
            return claim.basis
        if any(claim.id in recovery.inferred_from for recovery in self.claims.spec.recovered):
            return "inferred-from"
        if tables - INPUT_TABLES - ARITHMETIC_TABLES:
            return "model"
        return "arithmetic" if tables & ARITHMETIC_TABLES or (claim.given and not tables) else "input"

    def _origin(self, claim: Claim) -> str:
        recoveries = [entry for entry in self.claims.spec.recovered if set(entry.settings) & set(claim.settings)]
        sources = dict.fromkeys(name for entry in recoveries for name in entry.inferred_from)
        if claim.id in sources:
            return "This number was itself used for the inference, so it confirms nothing."
        places = list(dict.fromkeys(self._by_id[name].where for name in sources))
        return f"The inference used other results, in {listed(places)}."

    def findings(self) -> list[str]:
        return [self.text_at(text, "findings", index) for index, text in enumerate(self.claims.spec.findings)]

    def slips(self) -> list[tuple[str, str]]:
        return [
            (slip.where, f"{slip.what} This is so {EXTRACTION}." if slip.extraction else slip.what)
            for slip in self.claims.spec.slips
        ]

    def recoveries(self) -> list[Row]:
        """Each printed number that rests on a recovered setting, at the inferred value and at the other."""
        rows = []
        for index, recovery in enumerate(self.claims.spec.recovered):
            for claim in self.claims.spec.claims:
                if not claim.holds and set(recovery.settings) & set(claim.settings):
                    with self._at("recovered", index):
                        rows += self._recovery(recovery, claim)
        return rows

    def _recovery(self, recovery: Recovery, claim: Claim) -> list[Row]:
        """No row for a claim that does not read the variant with the inferred values."""
        faulty = self.study.as_run(recovery.replaces)
        meant = faulty.of if faulty else recovery.replaces
        if meant not in self._variants(claim):
            return []
        row: Row = {"variant": recovery.replaces, "settings": " ".join(recovery.settings), "claim": claim.id}
        row["role"] = "inferred from" if claim.id in recovery.inferred_from else "independent"
        row |= {"printed": claim.printed, "instead": recovery.instead}
        for suffix, variant in (("", recovery.replaces), ("_instead", recovery.instead)):
            found = try_compare(claim, self.lookup.swapped(meant, variant)) if variant else None
            row[f"computed{suffix}"] = found.estimate.value if found else math.nan
            row[f"agrees{suffix}"] = found.agrees if found else None
        return [row]

    def search(self) -> list[Row]:
        """For each draw of the scan: how many of the sought claims it meets, and its worst relative miss."""
        sought = [claim for claim in self.claims.spec.claims if claim.id in self.claims.spec.search]
        scan = self.lookup.tables["scan"] if sought else pd.DataFrame(columns=["draw"])
        rows = []
        for draw, optima in scan.groupby("draw"):
            lookup = Lookup({**self.lookup.tables, "strategies": optima})
            found = {claim.id: compare(claim, lookup) for claim in sought}
            misses = [abs(found[c.id].estimate.value / (read_printed(c.printed).value or 1) - 1) for c in sought]
            row = {"variant": optima["variant"].iloc[0], "draw": draw, **optima.filter(like="set_").iloc[0]}
            row["met"] = sum(bool(comparison.agrees) for comparison in found.values())
            row["worst_miss"] = math.inf if any(map(math.isnan, misses)) else max(misses)
            rows.append(row | {name: comparison.estimate.value for name, comparison in found.items()})
        return sorted(rows, key=lambda row: row["worst_miss"])
