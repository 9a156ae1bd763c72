"""Settling a call's arguments against the study's own settings."""

import math
from dataclasses import dataclass
from numbers import Real

from fracepi.errors import StudyError
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.schemes import check_method
from fracepi.study.sections.solver import Solver


class ToleranceWarning(UserWarning):
    """A result's estimated error is above the tolerance that was asked for."""


class TroughWarning(UserWarning):
    """A state falls far below one person and comes back, as no real population would."""


ADAPTIVE = "adaptive"


@dataclass(frozen=True)
class Scheme:
    method: str
    tolerance: float
    mesh: Mesh | None
    """A fixed grid, or None to refine to the tolerance."""
    method_named: bool = False
    """The call or the study asked for the method. If neither did, a run at order 1 may take adaptive steps."""


def positive(name: str, value: float) -> float:
    if isinstance(value, bool) or not isinstance(value, (float, Real)) or not 0 < value < math.inf:
        raise StudyError(f"must be a positive number, found {value!r}", key=name)
    return float(value)


def choose_scheme(
    solver: Solver,
    order: float,
    horizon: float,
    steps: int | None,
    tolerance: float | None,
    method: str | None,
) -> Scheme:
    """Asking for a tolerance sets aside the study's fixed grid, and with it the scheme that goes with it."""
    if tolerance is not None and solver.step:
        solver = Solver()
    named = method is not None or "method" in solver.model_fields_set
    method = method or solver.method
    check_method(method, order)
    if steps is None and solver.step:
        steps = max(1, round(horizon / solver.step))
    mesh = None if steps is None else Mesh.uniform(horizon, positive("steps", steps))
    return Scheme(method, solver.tolerance if tolerance is None else positive("tolerance", tolerance), mesh, named)
