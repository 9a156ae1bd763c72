"""Loading a claims file and checking it against its study."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from fracepi.claims.references import Reference, parse_formula, parse_statement
from fracepi.claims.schema import Claim, ClaimsFile, Derivation
from fracepi.errors import suggest
from fracepi.exhibits.captions import inferences
from fracepi.stages.registry import table_names
from fracepi.study.document import Document, Key, read_document
from fracepi.study.expressions import ExpressionError, names, parse
from fracepi.study.sections.as_run import adjoint_names
from fracepi.study.sections.ranges import REPEATED
from fracepi.study.study import Study

PLACEHOLDER = re.compile(r"\{([^{}]+?)(?:(?<!printed):([1-9]))?\}")
"""An expression, and perhaps the significant digits to show."""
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


def references(claim: Claim) -> list[Reference]:
    return [found for text in formulas(claim) for found in parse_formula(text).references.values()]


def load_claims(study: Study) -> Claims | None:
    if not (path := study.claims_file()):
        return None
    document = read_document(path)
    checker = _Checker(study, document.validate(ClaimsFile), document)
    checker.check()
    return Claims(checker.spec, document, list(dict.fromkeys(checker.used)))


class _Checker:
    def __init__(self, study: Study, spec: ClaimsFile, document: Document) -> None:
        self.study, self.spec, self.document = study, spec, document
        self.ids, self.settings = [claim.id for claim in spec.claims], inferences(study)
        self.available = table_names(study, robustness=False)
        self.used = ["scan"] if spec.search else []

    def check(self) -> None:
        spec = self.spec
        for index, claim in enumerate(spec.claims):
            self.claim(("claims", index), claim)
            if self.ids.index(claim.id) < index:
                raise self.document.error(("claims", index, "id"), f"the id '{claim.id}' is repeated")
        for index, recovery in enumerate(spec.recovered):
            key = ("recovered", index)
            self.known((*key, "settings"), recovery.settings, self.settings, "recovered setting")
            self.known((*key, "inferred_from"), recovery.inferred_from, self.ids, "claim")
            self.known(key, filter(None, [recovery.instead, recovery.replaces]), self.study.all_variants, "variant")
        for index, derivation in enumerate(spec.derivations):
            self.derivation(("derivations", index), derivation)
        self.report()
        self.known(("search",), spec.search, [claim.id for claim in spec.claims if not claim.holds], "number claim")
        self.known(("search",), self.used, self.available, "result table")
        if set(self.used) & {"strategies", "icer"}:
            self.used += [name for name in self.available if name.startswith("departure_")]

    def known(self, key: Key, listed: Iterable[str], allowed: Collection[str], kind: str) -> None:
        for name in listed:
            if name not in allowed:
                raise self.document.error(key, f"unknown {kind} '{name}'{suggest(name, allowed)}")

    def formula(self, key: Key, text: str, given: Collection[str] = ()) -> None:
        try:
            formula = parse_formula(text)
        except ExpressionError as failure:
            raise self.document.error(key, f"{failure}, in '{text}'") from None
        tables = [reference.table for reference in formula.references.values()]
        self.known(
            key, [name for name in names(formula.tree) if name not in formula.references], ["pi", *given], "name"
        )
        self.known(key, tables, self.available, "result table")
        self.used += tables

    def prose(self, key: Key, text: str, given: Collection[str] = ()) -> None:
        for inner, _ in PLACEHOLDER.findall(text):
            if inner.startswith(PRINTED):
                self.known(key, [inner.removeprefix(PRINTED).strip()], self.ids, "claim")
            else:
                self.formula(key, inner, given)

    def claim(self, place: Key, claim: Claim) -> None:
        key = (*place, "holds" if claim.holds else "computed")
        try:
            texts = formulas(claim)
        except ExpressionError as failure:
            raise self.document.error(key, str(failure)) from None
        for text in texts:
            self.formula(key, text, claim.given)
        for reference in references(claim):
            for variant in dict(reference.filters).get("variant", ()):
                if variant in self.study.all_variants and self.study.as_run(variant):
                    cause = f"a verdict cannot rest on the as-run variant '{variant}', whose value is reported anyway"
                    raise self.document.error(key, cause)
        for part in ("evidence", "cause", "needs"):
            self.prose((*place, part), getattr(claim, part), claim.given)
        self.known((*place, "settings"), claim.settings, self.settings, "assumed or recovered setting")
        explained = {name for recovery in self.spec.recovered for name in recovery.settings}
        for name in claim.settings:
            if self.settings[name].source == "recovered" and name not in explained:
                raise self.document.error((*place, "settings"), f"say under `recovered` how '{name}' was inferred")
        originals = [other.id for other in self.spec.claims if not other.same_as] if claim.same_as else []
        self.known((*place, "same_as"), filter(None, [claim.same_as]), originals, "claim without a `same_as`")
        self.ranges((*place, "over"), claim)

    def ranges(self, key: Key, claim: Claim) -> None:
        """A range that does not repeat what a statement reads would seem to bear it out everywhere."""
        self.known(key, claim.over, self.study.spec.ranges, "range")
        for name in claim.over:
            entry, tables = self.study.spec.ranges[name], {reference.table for reference in references(claim)}
            if not tables or not tables <= set(REPEATED[entry.run]):
                cause = f"a statement over '{name}' must read {' or '.join(REPEATED[entry.run])}, and no other table"
                raise self.document.error(key, cause)
            self.used += ["range_draws", *(f"range_{table}" for table in sorted(tables))]

    def derivation(self, place: Key, entry: Derivation) -> None:
        self.known((*place, "variant"), [entry.variant], self.study.all_variants, "variant")
        model, control = self.study.model(entry.variant), self.study.spec.control
        if (entry.adjoints or entry.laws) and (not control or control.discount or control.constraints or model.lags):
            cause = "adjoints and laws need a `control` section with no `discount` or `constraints`, and no delay"
            raise self.document.error(place, cause)
        if entry.r0 and not model.has_r0:
            raise self.document.error((*place, "r0"), "the model has no R0")
        if entry.polynomial and not self.study.spec.reproduction.forces:
            raise self.document.error((*place, "polynomial"), "a polynomial needs `reproduction.forces` in the study")
        self.known((*place, "adjoints"), entry.adjoints, model.states, "state")
        self.known((*place, "laws"), entry.laws, model.controls, "control")
        self.known((*place, "held"), entry.held, model.parameters, "parameter")
        self.known((*place, "differ"), entry.differ or [], entry.equations, "formula")
        constants = {"pi", "order", *model.parameters}
        everything = {"t", *constants, *model.states, *model.controls, *model.definitions, *model.section.inputs}
        everything |= adjoint_names(model.states).keys()
        for name, text in entry.define.items():
            self.known((*place, "define", name), names(parse(text)), everything, "name")
            everything.add(name)
            if set(names(parse(text))) <= constants:
                constants.add(name)
        for part in ("adjoints", "laws"):
            for name, text in getattr(entry, part).items():
                self.known((*place, part, name), names(parse(text)), everything, "name")
        for part, texts in (("r0", [entry.r0 or "0"]), ("polynomial", entry.polynomial)):
            self.known((*place, part), [name for text in texts for name in names(parse(text))], constants, "parameter")

    def report(self) -> None:
        """What only the report shows."""
        spec = self.spec
        self.prose(("summary",), spec.summary)
        for index, finding in enumerate(spec.findings):
            self.prose(("findings", index), finding)
        if spec.recommendation:
            self.prose(("recommendation", "reason"), spec.recommendation.reason)
            self.known(("recommendation", "claims"), spec.recommendation.claims, self.ids, "claim")
        if self.study.spec.figures:
            self.known(("key_figure",), filter(None, [spec.key_figure]), self.study.spec.figures, "figure")
        for number, table in spec.tables.items():
            for label, cells in table.rows.items():
                key = ("tables", number, "rows", label)
                self.known(key, [name for cell in cells for name in cell or ()], self.ids, "claim")
                if len(cells) != len(table.columns) - 1:
                    raise self.document.error(key, f"expected {len(table.columns) - 1} cells, found {len(cells)}")
