"""From a table's data to what is printed: headings, labels in place of names, symbols and rounding."""

import re
from typing import Any

import pandas as pd

from fracepi import typeset
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.sheet import Math, Sheet, as_text
from fracepi.study.study import Study

HEADINGS = {
    "objective": Math("J"),
    "converged_objective": "Converged J",
    "r0": Math("R_0"),
    "order": Math(r"\alpha"),
    "sse": "Squared error",
    "mape": "MAPE (%)",
    "iar": "IAR",
    "acer": "ACER",
    "icer": "ICER",
    "icer_against_none": "ICER against no control",
    "first_round": "ICER, round 1",
    "second_round": "ICER, round 2",
    "removed_in": "Removed in round",
    "unresolved": "Effect gap within error",
    "index": "Sensitivity index",
    "prcc": "PRCC",
    "prcc_p": "p",
    "spearman": "Plain rank correlation",
    "prcc_lower": "PRCC from",
    "prcc_upper": "to",
    "output": "R0 by",
    "estimate": "Computed here",
    "at_bound": "At a bound",
    "applies": "The study's case",
    "order_p": "p of order 1",
    "from_start": "From the stated start",
    "times_wider": "Widened by",
    "greatest_evpi": "Greatest EVPI",
    "averted_later": "Averted by then",
    "infections_averted_later": "Infections averted by then",
}
WORDS = {
    "as_fitted": "as fitted",
    "spent": "intervention",
    "infections_averted": "new infections",
    "averted": "burden",
    "cost": "study's cost",
}
DIGITS = {
    **dict.fromkeys(("residual", "grid_error", "direct_gap", "subset_margin", "prcc_p", "relative_gap"), 2),
    **dict.fromkeys(("prcc", "prcc_lower", "prcc_upper", "spearman", "mape", "order_p", "order_deviance"), 3),
    **dict.fromkeys(("share_that_returns", "willingness_from", "willingness_to", "greatest_evpi"), 3),
    **dict.fromkeys(("index", "iar"), 4),
    **dict.fromkeys(("objective", "converged_objective", "cost", "averted", "effect", "burden"), 6),
}


def build_sheet(results: Results, exhibit: Exhibit) -> Sheet:
    study = results.study
    data = exhibit.shown_by(results, exhibit).reset_index(drop=True)
    shown = data if len(exhibit.variants) > 1 else data.drop(columns="variant")
    cells = [
        [_cell(study, variant, str(column), value) for column, value in row.items()]
        for variant, row in zip(data["variant"], shown.to_dict("records"), strict=True)
    ]
    numeric = [pd.api.types.is_numeric_dtype(kind) and not pd.api.types.is_bool_dtype(kind) for kind in shown.dtypes]
    controls = study.model().controls if exhibit.spec.kind == "budget" else []
    headings = [Math(typeset.symbol(name)) if name in controls else _heading(name) for name in shown.columns]
    return Sheet(data, headings, cells, numeric)


def _heading(column: str) -> str:
    if match := re.fullmatch(r"objective_at_(.*)", column):
        return Math(rf"J \text{{ at }} \alpha = {float(match[1]):.4g}")
    if re.fullmatch(r"c\d+", column):
        return Math(typeset.symbol(column))
    return HEADINGS.get(column) or column.replace("_", " ").capitalize()


def _cell(study: Study, variant: str, column: str, value: Any) -> str:
    if not isinstance(value, str):
        return as_text(value, DIGITS.get(column, 5))
    if column == "variant":
        return study.variant_label(value)
    if column in ("parameter", "state", "control", "input") and value:
        return Math(typeset.symbols(study.model(variant))(value))
    if column == "strategy":
        if value in study.strategies():
            return study.strategy_label(value)
        return value if " for " in value else "No control"
    if column in ("observation", "cost_measure", "effect_measure"):
        return WORDS.get(value, value)
    return value
