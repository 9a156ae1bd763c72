"""Judging all of a study's claims, with the evidence for recovered settings and the outcome of a search."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fracepi.claims.loader import PLACEHOLDER, PRINTED, Claims, formulas
from fracepi.claims.lookup import Estimate, Lookup, NoSuchRow
from fracepi.claims.references import parse_formula
from fracepi.claims.schema import Claim
from fracepi.claims.verdicts import EXTRACTION, Comparison, compare, judge, try_compare
from fracepi.errors import StudyError
from fracepi.exhibits.captions import inferences
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.printed import read_printed
from fracepi.study.study import Study

Row = dict[str, Any]
COLUMNS = (
    *("study", "id", "where", "printed", "printed_value", "computed", "tolerance", "verdict", "reason"),
    *("what", "agrees", "expected", "numerical_error", "settings", "variant"),
)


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

    def prose(self, text: str, given: Mapping[str, str]) -> str:
        printed = {claim.id: claim.printed for claim in self.claims.spec.claims}

        def fill(match: re.Match[str]) -> str:
            if match[1].startswith(PRINTED):
                return printed[match[1].removeprefix(PRINTED).strip()]
            try:
                value = self.lookup.estimate(match[1], given).value
            except NoSuchRow:
                if self.strict:
                    raise
                value = math.nan
            return format_number(value, 6 if abs(value) >= 1000 else 4)

        return PLACEHOLDER.sub(fill, text)

    def verdicts(self) -> list[Row]:
        rows = []
        for index, claim in enumerate(self.claims.spec.claims):
            with self._at("claims", index):
                rows.append(self._verdict(claim))
        return rows

    def _verdict(self, claim: Claim) -> Row:
        try:
            comparison = compare(claim, self.lookup)
        except NoSuchRow as failure:
            if self.strict:
                raise
            comparison = Comparison(Estimate(math.nan), math.nan, None, f"This run has no such result: {failure}.")
        verdict, ruling = judge(claim, comparison, inferences(self.study))
        origins = [
            f"Inferred from {', '.join(recovery.inferred_from)}."
            for recovery in self.claims.spec.recovered
            if verdict == "recovered" and set(recovery.settings) & set(claim.settings)
        ]
        parts = [comparison.detail, ruling, *dict.fromkeys(origins), self.prose(claim.evidence, claim.given)]
        references = (found for text in formulas(claim) for found in parse_formula(text).references.values())
        return {
            "study": self.study.name,
            **{key: getattr(claim, key) for key in ("id", "where", "what", "printed")},
            "printed_value": math.nan if claim.holds else read_printed(claim.printed).value,
            "computed": comparison.estimate.value,
            "tolerance": comparison.tolerance,
            "verdict": verdict,
            "reason": " ".join(filter(None, parts)),
            "agrees": comparison.agrees,
            "expected": claim.expect,
            "numerical_error": comparison.estimate.numerical,
            "settings": " ".join(claim.settings),
            "variant": " ".join(dict.fromkeys(name for found in references for name in self.lookup.variants(found))),
        }

    def findings(self) -> list[str]:
        found = []
        for index, text in enumerate(self.claims.spec.findings):
            with self._at("findings", index):
                found.append(self.prose(text, {}))
        return found

    def slips(self) -> list[tuple[str, str]]:
        return [
            (slip.where, slip.what + f" This is so {EXTRACTION}." * slip.extraction) for slip in self.claims.spec.slips
        ]

    def recoveries(self) -> list[Row]:
        """Each printed number that rests on a recovered setting, at the inferred value and at the other."""
        rows = []
        for index, recovery in enumerate(self.claims.spec.recovered):
            other = self.lookup.swapped(recovery.replaces, recovery.instead)
            for claim in self.claims.spec.claims:
                if claim.holds or not set(recovery.settings) & set(claim.settings):
                    continue
                row: Row = {
                    "variant": recovery.replaces,
                    "settings": " ".join(recovery.settings),
                    "claim": claim.id,
                }
                row["role"] = "inferred from" if claim.id in recovery.inferred_from else "independent"
                row |= {"printed": claim.printed, "instead": recovery.instead}
                for suffix, lookup in (("", self.lookup), ("_instead", other)):
                    with self._at("recovered", index):
                        found = try_compare(claim, lookup)
                    row[f"computed{suffix}"] = found.estimate.value if found else math.nan
                    row[f"agrees{suffix}"] = found.agrees if found else None
                rows.append(row)
        return rows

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
