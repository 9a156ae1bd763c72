"""The `solver` section."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from fracepi.numerics import MAX_STEPS
from fracepi.study.fields import (
    Positive,
    Section,
)

if TYPE_CHECKING:
    from fracepi.study.checker import Checker

Method = Literal["trapezoid", "euler", "predictor-corrector", "rk4", "radau"]


class Solver(Section):
    method: Method = "trapezoid"
    step: Positive | None = None
    """A fixed step, in the study's time unit. Without one the grid is refined to the tolerance."""
    tolerance: Positive = Field(default=1e-4, ge=1e-12, lt=1)
    """Relative."""


def check_solver(check: "Checker") -> None:
    solver = check.study.section("solver", check.variant)
    timed = [section for section in ("simulate", "control") if check.runs(section)]
    orders = [order for section in timed for order in check.study.orders(section, check.variant)]
    if solver.method in ("rk4", "radau") and min(orders, default=1) < 1:
        raise check.error(("solver", "method"), f"'{solver.method}' is for order 1, not {min(orders):g}")
    horizon = max((check.study.section(section, check.variant).horizon for section in timed), default=0)
    if solver.step and horizon / solver.step > MAX_STEPS:
        raise check.error(("solver", "step"), f"a horizon of {horizon:g} would need over {MAX_STEPS:,} steps")
