"""The best objective, and the split between controls, as a shared budget grows."""

import sys
import warnings
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from fracepi.analysis.control import Optimum, optimal_control
from fracepi.analysis.names import label
from fracepi.analysis.settings import ToleranceWarning
from fracepi.errors import SolverError
from fracepi.study.study import Study

COLUMNS = ("variant", "budget", "spent", "objective", "price", "converged")
DEFAULT_SHARES = (np.arange(1, 11) / 10) ** 3
"""Of the unconstrained spending. They crowd towards zero, where the first units buy the most."""


def budget_curve(study: Study, variant: str) -> pd.DataFrame:
    """The least J at each budget of the study's `budgets` section, and what each control spends.

    The price is the budget's Lagrange multiplier, which is the slope of the curve.

    Args:
        study: From `fracepi.load`.
        variant: The variant to solve.

    Returns:
        A row per budget. One that has no converged optimum is kept, with its numbers missing.

    Raises:
        StudyError: The study has no `budgets` section.
        SolverError: There are no `limits`, and no optimum without a budget to take them from.

    Example:
        >>> from pathlib import Path
        >>> text = Path("flu/study.yaml").read_text() + "budgets: {strategy: both, limits: [10, 100]}"
        >>> _ = Path("flu/budgets.yaml").write_text(text)
        >>> curve = fracepi.robustness.budget_curve(fracepi.load("flu/budgets.yaml"), "base")
        >>> curve["spent"].round().tolist()
        [10.0, 100.0]
    """
    section = study.section("budgets")
    solve = partial(
        optimal_control,
        study,
        section.strategy,
        study.main_order("control", variant),
        tolerance=study.section("solver", variant).tolerance,
        method="trapezoid",
        variant=variant,
    )
    controls = {name: label(name, COLUMNS) for name in study.model(variant).controls}
    # A budget that cannot bind sets aside the study's own `control.budget`.
    limits = section.limits or DEFAULT_SHARES * max(solve(budget=sys.float_info.max).spent, 0.0)
    rows = []
    for limit in np.unique(limits).tolist():
        row = {"variant": variant, "budget": limit, "converged": False}
        with suppress(SolverError), warnings.catch_warnings(action="ignore", category=ToleranceWarning):
            optimum = solve(budget=limit)
            if optimum.converged:
                row |= {name: getattr(optimum, name) for name in COLUMNS[2:]}
                row |= dict(zip(controls.values(), spending_by_control(optimum), strict=True))
        rows.append(row)
    return pd.DataFrame(rows, columns=[*COLUMNS, *controls.values()])


def spending_by_control(optimum: Optimum) -> list[float]:
    """The mean of what each control adds alone and what it adds last, so two controls halve a joint term."""
    model, point = optimum.model, optimum.solved.solution

    def spending(switched_on: np.ndarray) -> float:
        controls = point.controls * switched_on
        rate = model.evaluate(model.spending or model.cost, optimum.values, point.mesh.times, point.states, controls)
        return float(point.mesh.quadrature @ rate)

    alone = np.eye(len(model.controls))
    nothing, everything = spending(np.zeros(len(alone))), spending(np.ones(len(alone)))
    return [(spending(one) - nothing + (everything - spending(1 - one))) / 2 for one in alone]
