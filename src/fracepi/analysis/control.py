"""Optimal control of one strategy."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fracepi.analysis.fixed_controls import fix_controls
from fracepi.analysis.settings import Scheme, choose_scheme, positive
from fracepi.analysis.simulation import negative_compartments, trajectory, warn_inaccurate
from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError, StudyError, suggest
from fracepi.numerics.bounds import off_singular_bounds, without_spenders
from fracepi.numerics.objective import Point
from fracepi.numerics.optimum import residual_target, solve_on
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refined_optimum import solve_to_tolerance
from fracepi.numerics.refinement import Refined
from fracepi.numerics.terminal import end_exponent
from fracepi.study.expressions import ZERO
from fracepi.study.model import Model, Values
from fracepi.study.sections.control import ControlSection
from fracepi.study.study import Study

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Optimum:
    objective: float
    converged: bool
    """The optimality conditions hold, and unless the grid was fixed, the error is within the tolerance."""
    residual: float
    """The projected gradient, as the root mean square move that it asks of the controls, relative to their size."""
    error: float
    """Estimated relative discretisation error of the states and the objective; NaN on a fixed grid."""
    spent: float
    price: float
    """The fall in the objective per unit of extra budget; NaN for a budget of zero, where it may be infinite."""
    negative: list[str]
    """Compartments that go below zero."""
    method: str
    steps: int
    model: Model = field(repr=False)
    values: Values = field(repr=False)
    solved: Refined[Point] = field(repr=False)

    @cached_property
    def trajectory(self) -> "pd.DataFrame":
        """States and controls over time."""
        point = self.solved.solution
        columns = self.model.states + self.model.controls
        return trajectory(point.mesh, np.hstack([point.states, point.controls]), columns)

    @cached_property
    def adjoints(self) -> "pd.DataFrame":
        return trajectory(self.solved.solution.mesh, self.solved.solution.adjoints, self.model.states)


def optimal_control(
    study: Study,
    strategy: str | Sequence[str] | None = None,
    order: float | None = None,
    horizon: float | None = None,
    steps: int | None = None,
    *,
    tolerance: float | None = None,
    method: str | None = None,
    variant: str | None = None,
    values: Mapping[str, float] | None = None,
    budget: float | None = None,
) -> Optimum:
    """Minimise the study's cost over the controls of a strategy, given by name or as a list of controls.

    Raises SolverError for a blow-up, a problem with no optimum, or an iteration that does not converge.
    """
    variant = variant or study.variants("control")[0]
    section, model = study.section("control", variant), study.model(variant)
    numbers = model.values(order, values)
    horizon = section.horizon if horizon is None else positive("horizon", horizon)
    controls, fixed = _controls(study, variant, strategy)
    budget = section.budget if budget is None else budget
    problem = control_problem(model, numbers, controls, horizon, budget, section, fixed)
    scheme = choose_scheme(study.section("solver", variant), numbers.order, horizon, steps, tolerance, method)
    try:
        # Trial controls may overflow; the solvers test for that themselves.
        with np.errstate(all="ignore"):
            solved = _solve(problem, scheme)
    except SolverError as failure:
        what = f"strategy {strategy!r}" if strategy else "all controls"
        raise SolverError(f"{study.name}, {what}, order {numbers.order:g}: {failure}") from None
    point = solved.solution
    converged = scheme.mesh is not None or solved.error <= scheme.tolerance
    if not converged:
        warn_inaccurate(solved.error, scheme.tolerance, len(point.mesh))
    return Optimum(
        objective=point.cost,
        converged=converged,
        residual=point.residual,
        error=solved.error,
        spent=point.spent,
        price=math.nan if len(problem.active) < len(set(controls)) else point.price,
        negative=negative_compartments(model, point.states, scheme.tolerance),
        method=scheme.method,
        steps=len(point.mesh),
        model=model,
        values=numbers,
        solved=solved,
    )


def _solve(problem: ControlProblem, scheme: Scheme) -> Refined[Point]:
    if scheme.mesh is None:
        return solve_to_tolerance(problem, scheme.method, scheme.tolerance)
    point = solve_on(problem, scheme.mesh, scheme.method, residual_target(scheme.tolerance))
    end_exponent(point)  # refuses a value that only the grid keeps finite
    return Refined(point, point, math.nan)


def _controls(study: Study, variant: str, strategy: str | Sequence[str] | None) -> tuple[Sequence[str], dict[str, str]]:
    """The controls to optimise, and the expressions of those that are fixed."""
    if strategy is None:
        return study.model(variant).controls, {}
    if not isinstance(strategy, str):
        return strategy, {}
    strategies = study.strategies()
    if strategy not in strategies:
        raise StudyError(f"no strategy '{strategy}'{suggest(strategy, strategies)}", study.path)
    return strategies[strategy].controls, strategies[strategy].fixed


def control_problem(
    model: Model,
    values: Values,
    controls: Sequence[str],
    horizon: float,
    budget: float | None = None,
    section: ControlSection | None = None,
    fixed: Mapping[str, str] | None = None,
) -> ControlProblem:
    for name in controls:
        if name not in model.controls:
            raise StudyError(f"no control '{name}'{suggest(name, model.controls)}")
    if budget is not None and not 0 <= budget < math.inf:
        raise StudyError(f"must be zero or a positive number, found {budget!r}", key="budget")
    active = [name for name in model.controls if name in controls]
    lower, upper = np.array([model.section.controls[name].bounds for name in active]).reshape(-1, 2).T.copy()
    indices = np.array([model.controls.index(name) for name in active], dtype=np.int64)
    has_terminal_cost = model.terminal_cost != ZERO
    compiled, fixing = fix_controls(model, section, values, fixed) if section and fixed else (model, None)
    system = dynamics(compiled, values)
    problem = ControlProblem(system, horizon, indices, lower, upper, has_terminal_cost, budget, fixed=fixing)
    problem = off_singular_bounds(problem)
    return without_spenders(problem) if budget == 0 else problem
