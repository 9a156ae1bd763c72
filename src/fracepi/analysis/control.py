"""Optimal control of one strategy."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fracepi.analysis.constraints import Binding, bindings, constraints_of
from fracepi.analysis.fixed_controls import FixedControls, fixed_dynamics
from fracepi.analysis.settings import choose_scheme, positive
from fracepi.analysis.simulation import negative_compartments, trajectory, warn_inaccurate
from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError, StudyError, suggest
from fracepi.numerics.blocks import block_edges, separated
from fracepi.numerics.bounds import off_singular_bounds, without_spenders
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.multipliers import with_scales
from fracepi.numerics.objective import Point
from fracepi.numerics.optimum import residual_target, solve_on
from fracepi.numerics.problem import ControlProblem
from fracepi.numerics.refined_optimum import first_mesh, solve_on_grid, solve_to_tolerance
from fracepi.numerics.refinement import Refined
from fracepi.numerics.terminal import final_controls
from fracepi.study.expressions import ZERO
from fracepi.study.model import Model, Values
from fracepi.study.sections.control import ControlSection
from fracepi.study.study import Study

if TYPE_CHECKING:
    import pandas as pd

NO_BUDGET = 1e100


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
    constraints: list[Binding] = field(default_factory=list)
    """Where each constraint binds and its price, the budget last."""
    starts: int = 1
    """How many first guesses were tried."""
    starts_agreeing: int = 1
    """How many of them led to this optimum. The others led to worse local ones, or to none."""

    @cached_property
    def trajectory(self) -> "pd.DataFrame":
        """States and controls over time. Where a control jumps, a row just before has its earlier value."""
        return trajectory(*self.course, self.model.states + self.model.controls)

    @cached_property
    def course(self) -> tuple[Mesh, np.ndarray]:
        """The grid and the rows of `trajectory`."""
        point = self.solved.solution
        rows, problem = np.hstack([point.states, point.controls]), point.problem
        if len(problem.active) and not (point.objective.blocks or problem.constraints):
            with np.errstate(all="ignore"):
                rows[-1, point.states.shape[1] + problem.active] = final_controls(point)
        return Mesh(separated(point.mesh), point.mesh.steps), rows

    @cached_property
    def adjoints(self) -> "pd.DataFrame":
        return trajectory(self.solved.solution.mesh, self.solved.solution.adjoints, self.model.states)

    @cached_property
    def schedule(self) -> "pd.DataFrame | None":
        """With `hold`, a row per block: its start and end, and each control's level, or mean if it is fixed."""
        import pandas as pd

        point = self.solved.solution
        if not (point.problem.hold and (blocks := point.objective.blocks)):
            return None
        edges = block_edges(point.mesh.horizon, point.problem.hold)
        index = pd.MultiIndex.from_arrays([edges[:-1], edges[1:]], names=["start", "end"])
        return pd.DataFrame(blocks.levelled(point.controls)[blocks.starts], index, self.model.controls)

    @property
    def feasible(self) -> bool:
        """Every constraint holds. Only a strategy with nothing to optimise can break one."""
        return all(binding.kept for binding in self.constraints)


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
    """Minimise the study's cost J over the controls of a strategy, under its constraints.

    The optimum of the discretised problem is found with its exact gradient, by a forward-backward sweep
    (Pontryagin's principle) or by Newton's method, and constraints by the method of multipliers. The grid
    is refined until the states and J meet the tolerance. docs/control.md has the formulas.

    Args:
        study: From `fracepi.load`.
        strategy: A strategy's name, or a list of the controls to optimise. By default every control.
        order: Replaces the model's order.
        horizon: Replaces `control.horizon`.
        steps: A fixed grid of so many equal steps, whose error is then not estimated.
        tolerance: The relative error to refine to. It sets aside the study's fixed grid.
        method: Replaces `solver.method`.
        variant: By default, the first that the `control` section runs.
        values: Other parameters or initial states, by name.
        budget: Replaces `control.budget`.

    Returns:
        J, the trajectory, the estimated error, and where each constraint binds.

    Raises:
        StudyError: The study has no `control` section, or an argument is unknown or out of range.
        SolverError: The model blows up, the problem is infeasible or has no optimum, or the iteration
            does not converge.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> best, idle = fracepi.optimal_control(study), fracepi.optimal_control(study, [])
        >>> best.converged, best.objective < idle.objective
        (True, True)
    """
    variant = variant or study.variants("control")[0]
    if study.as_run(variant):
        cause = f"variant '{variant}' repeats a paper's computation, which is not an optimum; call fracepi.as_run"
        raise StudyError(cause, study.path)
    section, model = study.section("control", variant), study.model(variant)
    numbers = model.values(order, values)
    horizon = section.horizon if horizon is None else positive("horizon", horizon)
    controls, fixed = _controls(study, variant, strategy)
    budget = section.budget if budget is None else budget
    scheme = choose_scheme(study.section("solver", variant), numbers.order, horizon, steps, tolerance, method)
    try:
        # Trial controls may overflow; the solvers test for that themselves.
        with np.errstate(all="ignore"):
            problem = control_problem(model, numbers, controls, horizon, budget, section, fixed)
            if scheme.mesh is None:
                solved, starts = solve_to_tolerance(problem, scheme.method, scheme.tolerance)
            else:
                solved, starts = solve_on_grid(problem, scheme.mesh, scheme.method, scheme.tolerance)
    except SolverError as failure:
        what = f"strategy {strategy!r}" if strategy else "all controls"
        raise SolverError(f"{study.name}, {what}, order {numbers.order:g}: {failure}") from None
    point = solved.solution
    converged = scheme.mesh is not None or solved.error <= scheme.tolerance
    if not converged:
        warn_inaccurate(solved.error, scheme.tolerance, len(point.mesh))
    constraints = bindings(point, scheme.tolerance)
    price = constraints[-1].price if problem.budget is not None and len(problem.active) else 0.0
    return Optimum(
        objective=point.cost,
        converged=converged,
        residual=point.residual,
        error=solved.error,
        spent=point.spent,
        price=math.nan if len(problem.active) < len(set(controls)) else price,
        negative=negative_compartments(model, point.states, scheme.tolerance),
        method=scheme.method,
        steps=int(np.count_nonzero(point.mesh.steps)),
        model=model,
        values=numbers,
        solved=solved,
        constraints=constraints,
        starts=starts.tried,
        starts_agreeing=starts.agreeing,
    )


def again(optimum: Optimum, model: Model, values: Values, tolerance: float = 1e-4) -> Optimum:
    """The optimum for other numbers, on the same grid and from the same control, so that no refinement differs."""
    point = optimum.solved.solution
    problem, fixed = point.problem, point.problem.fixed
    if isinstance(fixed, FixedControls):
        system, fixed = fixed_dynamics(model, fixed.section, values, fixed.expressions)
    else:
        system = dynamics(model, values)
    problem, target = replace(problem, dynamics=system, fixed=fixed), residual_target(tolerance)
    with np.errstate(all="ignore"):
        found = solve_on(problem, point.mesh, optimum.method, target, point.active, point.objective.penalty)
    solved = Refined(found, found, math.nan)
    numbers = {"objective": found.cost, "spent": found.spent, "constraints": bindings(found, tolerance)}
    return replace(optimum, model=model, values=values, solved=solved, **numbers)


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
    """Without the model's `section`, there are no constraints but the budget, and no held or fixed controls."""
    for name in controls:
        if name not in model.controls:
            raise StudyError(f"no control '{name}'{suggest(name, model.controls)}")
    if budget is not None and not 0 <= budget < math.inf:
        raise StudyError(f"must be zero or a positive number, found {budget!r}", key="budget")
    active = [name for name in model.controls if name in controls]
    lower, upper = np.array([model.section.controls[name].bounds for name in active]).reshape(-1, 2).T.copy()
    constraints = constraints_of(model, section, values) if section else ()
    system, fixing = fixed_dynamics(model, section, values, fixed) if section and fixed else (None, None)
    problem = ControlProblem(
        system or dynamics(model, values),
        horizon,
        np.array([model.controls.index(name) for name in active], dtype=np.int64),
        lower,
        upper,
        has_terminal_cost=model.terminal_cost != ZERO or bool(section and section.terminal_constraints),
        budget=None if budget is None or budget > NO_BUDGET else budget,
        fixed=fixing,
        constraints=constraints,
        hold=section.hold if section and active else None,
    )
    if active:
        problem = off_singular_bounds(problem)
    if problem.limits:
        problem = with_scales(problem, first_mesh(problem))
    return without_spenders(problem, first_mesh(problem)) if budget == 0 else problem
