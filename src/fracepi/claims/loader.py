"""Loading a claims file and checking it against its study."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from fracepi.claims.references import parse_formula, parse_statement
from fracepi.claims.schema import Claim, ClaimsFile
from fracepi.errors import suggest
from fracepi.exhibits.captions import inferences
from fracepi.study.document import Document, Key, read_document
from fracepi.study.expressions import ExpressionError, names
from fracepi.study.study import Study
from fracepi.study.tables import table_names

PLACEHOLDER = re.compile(r"\{([^{}]+)\}")
PRINTED = "printed:"


@dataclass(frozen=True)
class Claims:
    spec: ClaimsFile
    document: Document
    tables: list[str]
    """The result tables that the claims read."""


def formulas(claim: Claim) -> list[str]:
    sides = [side for text in claim.holds for left, _, right in parse_statement(text) for side in (left, right)]
    return sides or [str(claim.computed)]


def load_claims(study: Study) -> Claims | None:
    if not (path := study.claims_file()):
        return None
    document = read_document(path)
    spec = document.validate(ClaimsFile)
    ids, settings = [claim.id for claim in spec.claims], inferences(study)
    available, used = table_names(study, robustness=False), ["scan"] * bool(spec.search)

    def known(key: Key, listed: Iterable[str], allowed: Collection[str], kind: str) -> None:
        for name in listed:
            if name not in allowed:
                raise document.error(key, f"unknown {kind} '{name}'{suggest(name, allowed)}")

    def check_formula(key: Key, text: str, given: Collection[str] = ()) -> None:
        try:
            formula = parse_formula(text)
        except ExpressionError as failure:
            raise document.error(key, f"{failure}, in '{text}'") from None
        known(
            key,
            [name for name in names(formula.tree) if name not in formula.references],
            ["pi", *given],
            "name",
        )
        known(key, (reference.table for reference in formula.references.values()), available, "result table")
        used.extend(reference.table for reference in formula.references.values())

    def check_prose(key: Key, text: str, given: Collection[str] = ()) -> None:
        for inner in PLACEHOLDER.findall(text):
            if inner.startswith(PRINTED):
                known(key, [inner.removeprefix(PRINTED).strip()], ids, "claim")
            else:
                check_formula(key, inner, given)

    explained = {name for recovery in spec.recovered for name in recovery.settings}
    for index, claim in enumerate(spec.claims):
        key = ("claims", index, "holds" if claim.holds else "computed")
        if ids.index(claim.id) < index:
            raise document.error(("claims", index, "id"), f"the id '{claim.id}' is repeated")
        try:
            texts = formulas(claim)
        except ExpressionError as failure:
            raise document.error(key, str(failure)) from None
        for text in texts:
            check_formula(key, text, claim.given)
        check_prose(("claims", index, "evidence"), claim.evidence, claim.given)
        known(("claims", index, "settings"), claim.settings, settings, "assumed or recovered setting")
        for name in (name for name in claim.settings if settings[name].source == "recovered"):
            if name not in explained:
                raise document.error(("claims", index, "settings"), f"say under `recovered` how '{name}' was inferred")
    for index, recovery in enumerate(spec.recovered):
        known(("recovered", index, "settings"), recovery.settings, settings, "recovered setting")
        known(("recovered", index, "inferred_from"), recovery.inferred_from, ids, "claim")
        known(("recovered", index), [recovery.instead, recovery.replaces], study.all_variants, "variant")
    for index, finding in enumerate(spec.findings):
        check_prose(("findings", index), finding)
    known(("search",), spec.search, [claim.id for claim in spec.claims if not claim.holds], "number claim")
    known(("search",), used, available, "result table")
    return Claims(spec, document, list(dict.fromkeys(used)))
