"""A paper's hand-derived formulas, against those derived from its model."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from fracepi.claims.loader import Claims, load_claims
from fracepi.claims.schema import Derivation
from fracepi.claims.verdicts import EXTRACTION
from fracepi.claims.wording import listed
from fracepi.errors import StudyError
from fracepi.exhibits.tables.sheet import format_number
from fracepi.study.expressions import evaluate, names, parse
from fracepi.study.model import Model
from fracepi.study.study import Study

Row = dict[str, Any]
COLUMNS = ("variant", "where", "kind", "equation", "agrees", "difference", "extraction", "expected")
CLOSE = 1e-6
"""Relative. R0 rests on a disease-free state that is found numerically."""
NUDGE = 1.05


def compare_derivations(study: Study) -> pd.DataFrame:
    """Compare the `derivations` of a study's claims file with those that follow from its model.

    Adjoint equations and control laws are derived from Pontryagin's minimum principle and compared term by term.
    A formula for R0 is compared with the spectral radius of the next-generation matrix as each parameter moves.

    Args:
        study: From `fracepi.load`, with a claims file beside it.

    Returns:
        A row for each formula: its `kind` and `equation`, whether it `agrees`, and the `difference` in words.

    Raises:
        StudyError: There are no derivations, or one of them does not fit the model.

    Example:
        >>> found = fracepi.compare_derivations(fracepi.load("as-run/study.yaml"))
        >>> print(found.query("not agrees")["difference"].item())
        It lacks -gamma * lambda_R.
    """
    claims = load_claims(study)
    if not (claims and claims.spec.derivations):
        raise StudyError(f"there is nothing to compare; write `derivations` in {study.companion('claims.yaml')}")
    return pd.DataFrame(derivation_rows(study, claims), columns=list(COLUMNS))


def derivation_rows(study: Study, claims: Claims) -> list[Row]:
    rows = []
    for index, entry in enumerate(claims.spec.derivations):
        try:
            found = list(_differences(study, entry))
        except StudyError as failure:
            raise claims.document.error(("derivations", index), failure.cause) from None
        remarks = [entry.note, f"This is so {EXTRACTION}." if entry.extraction else ""]
        rows += [
            {
                "variant": entry.variant,
                "where": entry.where,
                "kind": kind,
                "equation": name,
                "agrees": not difference,
                "difference": " ".join(filter(None, [difference, *remarks])) if difference else "",
                "extraction": entry.extraction and bool(difference),
                "expected": None if entry.differ is None else name not in entry.differ,
            }
            for kind, name, difference in found
        ]
    return rows


def _differences(study: Study, entry: Derivation) -> Iterator[tuple[str, str, str]]:
    """The kind and name of each formula, and how it differs, which is empty if it does not."""
    model = study.model(entry.variant)
    if entry.adjoints or entry.laws:
        from fracepi.claims.algebra import Hamiltonian  # sympy is slow to import

        hamiltonian = Hamiltonian(model, entry.define)
        for state, text in entry.adjoints.items():
            yield "adjoint", state, hamiltonian.adjoint_difference(state, text, entry.derivative == "forward")
        for control, text in entry.laws.items():
            yield "law", control, hamiltonian.law_difference(control, text)
    if entry.r0:
        yield "r0", "r0", _r0_difference(model, entry, entry.r0)
    if entry.polynomial:
        for index, difference in enumerate(_coefficient_differences(study, entry)):
            yield "polynomial", f"c{index}", difference


def _value(model: Model, entry: Derivation, text: str, changes: Mapping[str, float]) -> float:
    values = model.values(changes=changes)
    known = {"pi": math.pi, "order": values.order, **values.entering}
    for name, definition in entry.define.items():
        known[name] = evaluate(parse(definition), known | dict.fromkeys(_unknown(definition, known), math.nan))
    return float(evaluate(parse(text), known))


def _unknown(text: str, known: Mapping[str, float]) -> set[str]:
    """An abbreviation that is meant for the adjoints may name states, which have no value here."""
    return set(names(parse(text))) - known.keys()


def _r0_difference(model: Model, entry: Derivation, text: str) -> str:
    """Names the parameters on which the ratio of the two depends, as a power of them where it is one."""
    from fracepi.analysis.reproduction import reproduction_number

    def ratio(changes: Mapping[str, float]) -> float:
        derived = reproduction_number(model, changes)
        return _value(model, entry, text, changes) / derived if derived else math.nan

    values, stated = model.values(), ratio({})
    powers, others = [], []
    for name in (name for name in model.free_parameters if name not in entry.held and values.given[name]):
        # Both nudges are downward, so that a share stays below 1.
        once, twice = (ratio({name: values.given[name] / NUDGE**steps}) for steps in (1, 2))
        if math.isclose(once, stated, rel_tol=CLOSE):
            continue
        raised = values.order if name in model.section.raise_to_order else 1
        if stated * once > 0 and math.isclose(twice * stated, once**2, rel_tol=CLOSE):
            power = math.log(stated / once) / math.log(NUDGE) / raised
            powers.append(name if round(power, 3) == 1 else f"{name}^{power:.3g}")
        else:
            others.append(name)
    if math.isclose(stated, 1, rel_tol=CLOSE) and not (powers or others):
        return ""
    printed, derived = _value(model, entry, text, {}), reproduction_number(model, {})
    parts = [f"It gives {format_number(printed)} where the next-generation matrix gives {format_number(derived)}."]
    if math.isclose(printed, derived**2, rel_tol=CLOSE):
        return f"{parts[0]} It is the square of that, and has the same threshold."
    if powers:
        parts.append(f"It has a surplus factor {' * '.join(powers)}.")
    if others:
        parts.append(f"It depends on {listed(others)} in another way.")
    return " ".join(parts)


def _coefficient_differences(study: Study, entry: Derivation) -> list[str]:
    """At the study's values. A polynomial has a free factor, which is taken from the median of the coefficients."""
    from fracepi.analysis.polynomial import endemic_polynomial

    model = study.model(entry.variant)
    derived = endemic_polynomial(model, study.spec.reproduction.forces)
    printed = np.array([_value(model, entry, text, {}) for text in entry.polynomial])
    if len(printed) != len(derived):
        return [f"The degree is {len(printed) - 1} where the derivation gives {len(derived) - 1}."] * len(printed)
    if not np.isfinite(printed).all():
        return ["" if math.isfinite(value) else "It has no finite value." for value in printed]
    ratios = np.sort(printed[derived != 0] / derived[derived != 0])
    scaled = derived * ratios[(len(ratios) - 1) // 2]
    roots = f"The positive roots are then {_positive_roots(printed)} in place of {_positive_roots(derived)}."
    return [
        ""
        if math.isclose(value, right, rel_tol=1e-9)
        else f"It is {format_number(value)} where the derivation gives {format_number(right)}. {roots}"
        for value, right in zip(printed, scaled, strict=True)
    ]


def _positive_roots(coefficients: np.ndarray) -> str:
    roots = sorted(root.real for root in np.roots(coefficients) if not root.imag and root.real > 0)
    return listed([format_number(root, 4) for root in roots]) or "none"
