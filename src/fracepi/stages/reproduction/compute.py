"""R0, its sensitivity, the equilibria, and a study's closed forms beside them."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from fracepi.analysis.equilibria import Equilibrium, Landscape
from fracepi.analysis.reproduction import described_number, reproduction_numbers, sensitivity_indices
from fracepi.stages.task import Tables, Task
from fracepi.study.expressions import evaluate, parse
from fracepi.study.model import Model
from fracepi.study.sections.reproduction import Formulas
from fracepi.study.study import Study

CONTOUR_POINTS = 25
STATE_ERROR = 1e-7
"""Relative. Newton's method stops at this change, and a stiff balance can lose as much to cancellation."""
Row = dict[str, Any]


def analyse_r0(task: Task) -> Tables:
    return reproduction_tables(task.study)


def formula_values(model: Model, formulas: Formulas, changes: Mapping[str, float] | None = None) -> Row:
    """Everything that a closed form may name."""
    values = model.values(changes=changes)
    return with_definitions(formulas, {"order": values.order, **values.entering})


def with_definitions(formulas: Formulas, parameters: Row) -> Row:
    """The parameters may be numbers or arrays."""
    known = {"pi": math.pi, **parameters}
    for name, text in formulas.define.items():
        known[name] = evaluate(parse(text), known)
    return known


def threshold_tables(study: Study) -> dict[str, pd.DataFrame]:
    """The tables that hold printed numbers, and so are recomputed for rounded inputs."""
    rows: dict[str, list[Row]] = {name: [] for name in ("r0", "sensitivity", "equilibria", "stability", "eigenvalues")}
    formulas: list[Row] = []
    for variant in study.variants("reproduction"):
        model = study.model(variant)
        number = described_number(model)
        landscape = Landscape(model, {}, polish=True) if model.autonomous else None
        found = landscape.equilibria() if landscape else []
        rows["r0"].append(
            {
                "variant": variant,
                "r0": number.r0,
                "r0_error": number.error,
                "endemic": len(found) - 1 if landscape and not landscape.endemic_note else None,
                "note": found[0].note if found else number.note,
            }
        )
        rows["sensitivity"] += [
            {"variant": variant, "parameter": name, "index": index, "index_error": error, "note": note}
            for name, (index, error, note) in sensitivity_indices(model).items()
        ]
        for position, equilibrium in enumerate(found):
            place = {"variant": variant, "equilibrium": equilibrium.kind + (f" {position}" if position > 1 else "")}
            for table, entries in _describe(equilibrium).items():
                rows[table] += [place | entry for entry in entries]
        if closed := study.spec.reproduction.formulas:
            formulas += [{"variant": variant, **row} for row in _compare(model, closed, number.r0, found)]
    return {name: pd.DataFrame(table) for name, table in {**rows, "formulas": formulas}.items() if table}


def _describe(equilibrium: Equilibrium) -> dict[str, list[Row]]:
    spectrum = equilibrium.eigenvalues
    error = STATE_ERROR * np.abs(spectrum) + 1e-13 * np.abs(spectrum).max()
    by_angle = equilibrium.unstable_roots is None
    stability = {
        "order": equilibrium.order,
        "largest_real_part": spectrum[0].real,
        "largest_real_part_error": error[0],
        "least_angle": equilibrium.least_angle / math.pi if by_angle else math.nan,
        "required_angle": equilibrium.order / 2 if by_angle else math.nan,
        "zero_eigenvalues": int((spectrum == 0).sum()),
        "stable": equilibrium.stable,
        "unstable_roots": equilibrium.growing_modes,
    }
    return {
        "equilibria": [{"state": k, "value": x, "value_error": STATE_ERROR * x} for k, x in equilibrium.state.items()],
        "stability": [stability],
        "eigenvalues": [
            {"rank": rank + 1, "real": value.real, "real_error": error[rank], "imaginary": value.imag}
            for rank, value in enumerate(spectrum)
        ],
    }


def _compare(model: Model, formulas: Formulas, number: float, found: list[Equilibrium]) -> Iterator[Row]:
    known = formula_values(model, formulas)
    free, endemic = (found[index].state if len(found) > index else pd.Series() for index in (0, 1))
    entries = [("R0", "", formulas.r0, number)] if formulas.r0 else []
    entries += [("disease-free", name, text, free.get(name, math.nan)) for name, text in formulas.disease_free.items()]
    entries += [("endemic", name, text, endemic.get(name, math.nan)) for name, text in formulas.endemic.items()]
    for quantity, state, text, computed in entries:
        yield {
            "quantity": quantity,
            "state": state,
            "formula": float(evaluate(parse(text), known)),
            "computed": computed,
            "computed_error": STATE_ERROR * computed,
        }


def reproduction_tables(study: Study) -> dict[str, pd.DataFrame]:
    tables, section = threshold_tables(study), study.spec.reproduction
    variants = study.variants("reproduction")
    if section.contours:
        tables["contours"] = pd.concat(
            [_contour(study, variants[0], name) for name in section.contours], ignore_index=True
        )
    if section.forces:
        tables |= _polynomial_tables(study, variants)
    return tables


def _contour(study: Study, variant: str, name: str) -> pd.DataFrame:
    """R0 is left empty where it is not defined."""
    plane = study.spec.reproduction.contours[name]
    points = list(product(*(np.linspace(*span, CONTOUR_POINTS) for span in plane.values())))
    numbers = reproduction_numbers(study.model(variant), (dict(zip(plane, point, strict=True)) for point in points))
    across, up = np.transpose(points)
    return pd.DataFrame({"variant": variant, "contour": name, "x": across, "y": up, "r0": numbers})


def _polynomial_tables(study: Study, variants: list[str]) -> dict[str, pd.DataFrame]:
    from fracepi.analysis.polynomial import endemic_polynomial, positive_root_counts, sign_cases

    polynomials, cases = [], []
    for variant in variants:
        coefficients = endemic_polynomial(study.model(variant), study.spec.reproduction.forces)
        roots, degree = np.roots(coefficients), len(coefficients) - 1
        signs = "".join("-0+"[int(sign) + 1] for sign in np.sign(coefficients))
        polynomials.append(
            {
                "variant": variant,
                "degree": degree,
                "signs": signs,
                "positive_roots": int(((roots.imag == 0) & (roots.real > 0)).sum()),
                **{f"c{index}": value for index, value in enumerate(coefficients)},
            }
        )
        for number, pattern in enumerate(sign_cases(degree), start=1):
            counts = positive_root_counts(pattern)
            cases.append((variant, number, pattern, counts[0], counts[-1], pattern == signs))
    columns = ["variant", "case", "signs", "fewest_roots", "most_roots", "applies"]
    return {"polynomial": pd.DataFrame(polynomials), "descartes": pd.DataFrame(cases, columns=columns)}
