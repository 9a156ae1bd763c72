"""A strategy computed as a paper probably computed it, and the same with one of its departures undone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fracepi.analysis.simulation import trajectory
from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError, StudyError, suggest
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.textbook import Grid, Pass, Printed, TextbookSweep
from fracepi.study.expressions import Node, evaluate, parse
from fracepi.study.fields import BASE
from fracepi.study.model import Model, Values
from fracepi.study.model_schema import ModelChanges
from fracepi.study.sections.as_run import LABEL, MAX_STEPS, OPTIONS, AsRun, Sweep, adjoint_names
from fracepi.study.sections.control import Strategy
from fracepi.study.study import Study

if TYPE_CHECKING:
    import pandas as pd

EULER_WEIGHTS = "h^order / gamma(order + 1) * (k^order - (k - 1)^order)"
SETTLED = 1e-7
"""The tolerance of a sweep whose early stop is undone."""
FINER = 8
"""How many times more steps undo a coarse grid."""


@dataclass(frozen=True)
class AsRunResult:
    """What an inferred computation gives. It is neither an optimum nor a verified solution of the model."""

    label: str = field(default=LABEL, init=False)
    objective: float
    passes: int
    """Of the sweep; zero where nothing is optimised."""
    steps: int
    model: Model = field(repr=False)
    values: Values = field(repr=False)
    last: Pass = field(repr=False)
    as_run: bool = field(default=True, init=False, repr=False)
    converged: bool = field(default=False, init=False)
    """Always false: no optimality condition and no error bound is checked."""

    @cached_property
    def trajectory(self) -> "pd.DataFrame":
        """States and controls over time."""
        values = np.hstack([self.last.states, self.last.controls])
        return self._labelled(values, self.model.states + self.model.controls)

    @cached_property
    def adjoints(self) -> "pd.DataFrame":
        """NaN where nothing is optimised."""
        return self._labelled(self.last.adjoints, self.model.states)

    def _labelled(self, values: np.ndarray, columns: list[str]) -> "pd.DataFrame":
        frame = trajectory(self.last.mesh, values, columns)
        frame.attrs = {"as_run": True, "label": self.label, "converged": False}
        return frame

    def integral(self, expression: str | Node) -> float:
        """An expression of the model, integrated by the trapezoid rule on the grid."""
        return _integral(
            self.model, self.values, self.last, parse(expression) if isinstance(expression, str) else expression
        )

    @property
    def spent(self) -> float:
        """The integral of the spending rate, which by default is the part of the cost that the controls add."""
        if self.model.spending:
            return self.integral(self.model.spending)
        idle = replace(self.last, controls=np.zeros_like(self.last.controls))
        return self.integral(self.model.cost) - _integral(self.model, self.values, idle, self.model.cost)


def as_run(
    study: Study,
    strategy: str | None = None,
    order: float | None = None,
    *,
    variant: str | None = None,
    values: Mapping[str, float] | None = None,
    undo: str | None = None,
) -> AsRunResult:
    """A strategy as an as-run variant computes it. The result is not an optimum.

    The sweep is the forward-backward sweep of Lenhart and Workman (Optimal Control Applied to Biological
    Models), with the variant's relaxation, stopping rule, scheme and printed formulas.

    Args:
        study: From `fracepi.load`.
        strategy: A strategy's name. By default there is no control.
        order: Replaces the model's order.
        variant: By default, the first that has the key `as_run`.
        values: Other parameters or initial states, by name.
        undo: One of the variant's `departures`, to be computed correctly.

    Returns:
        The objective, the trajectory and the number of passes, labelled as run.

    Raises:
        StudyError: The study has no such variant, strategy or departure.
        SolverError: The scheme blows up, or the sweep does not settle.

    Example:
        >>> study = fracepi.load("as-run/study.yaml")
        >>> result = fracepi.as_run(study, "vaccination")
        >>> result.label, result.converged
        ('As run: inferred, not a verified solution', False)
    """
    variant = _variant(study, variant)
    if undo is not None:
        study = undone(study, variant, undo)
    options, model = study.as_run(variant), study.model(variant)
    assert options
    numbers, chosen = model.values(order, values), _strategy(study, variant, strategy)
    grid = scheme_grid(study, variant, numbers.order)
    given = {name: options.fixed[name] for name in chosen.controls if name in options.fixed} | chosen.fixed
    optimised = [name for name in chosen.controls if name not in given]
    bounds = {model.controls.index(name): model.section.controls[name].bounds for name in optimised}
    sweep = TextbookSweep(
        dynamics(model, numbers),
        grid,
        bounds,
        {model.states.index(x): _printed(model, numbers, f"-({text})") for x, text in options.adjoints.items()},
        {model.controls.index(u): _printed(model, numbers, text) for u, text in options.laws.items()},
    )
    start = np.zeros((options.steps + 1, len(model.controls)))
    for name, text in given.items():
        idle = np.tile(numbers.initial, (len(start), 1))
        start[:, model.controls.index(name)] = model.evaluate(parse(text), numbers, grid.mesh.times, idle)
    try:
        last = _swept(sweep, start, options.sweep, patient=undo is not None)
        if not math.isfinite(objective := _objective(model, numbers, last)):
            raise SolverError("the cost has no finite value")
    except SolverError as failure:
        raise SolverError(f"{study.name}, variant '{variant}', strategy {strategy!r}: {failure}") from None
    return AsRunResult(objective, last.count, options.steps, model, numbers, last)


def under_same_controls(run: AsRunResult, study: Study, variant: str, order: float) -> AsRunResult:
    """The states again, for a study with slightly different numbers. The sweep is not repeated."""
    model = study.model(variant)
    values = model.values(order)
    states = scheme_grid(study, variant, order).states(dynamics(model, values), run.last.controls)
    last = replace(run.last, states=states)
    return replace(run, objective=_objective(model, values, last), model=model, values=values, last=last)


def _variant(study: Study, variant: str | None) -> str:
    known = [name for name in study.all_variants if study.as_run(name)]
    if not known:
        raise StudyError("no variant of the study has the key `as_run`", study.path)
    if variant is not None and variant not in known:
        raise StudyError(f"'{variant}' is not an as-run variant{suggest(variant, known)}", study.path)
    return variant or known[0]


def _strategy(study: Study, variant: str, name: str | None) -> Strategy:
    strategies = study.strategies() | study.strategies(variant)
    if name is not None and name not in strategies:
        raise StudyError(f"no strategy '{name}'{suggest(name, strategies)}", study.path)
    return Strategy(controls=[]) if name is None else strategies[name]


def scheme_grid(study: Study, variant: str, order: float) -> Grid:
    """The steps and weights of an as-run variant."""
    options = study.as_run(variant)
    assert options
    mesh = Mesh.uniform(study.section("control", variant).horizon, options.steps)
    if options.weights is None and order == 1:
        return Grid(mesh)
    back = np.arange(1.0, options.steps + 1)
    known = {"k": back, "h": mesh.steps[0], "order": order, "pi": math.pi}
    weights = np.broadcast_to(evaluate(parse(options.weights or EULER_WEIGHTS), known), back.shape)
    if not np.isfinite(weights).all():
        cause = f"the weight for k = {back[~np.isfinite(weights)][0]:g} is not a finite number at order {order:g}"
        raise StudyError(cause, study.path, key=f"variants.{variant}.as_run.weights")
    return Grid(mesh, weights)


def _swept(sweep: TextbookSweep, start: np.ndarray, rule: Sweep, patient: bool) -> Pass:
    """With a departure undone the paper's relaxation need not suit the problem, so a quarter of it is tried too."""
    try:
        return sweep.run(start, rule.relaxation, rule.tolerance, rule.passes)
    except SolverError:
        if not patient:
            raise
    return sweep.run(start, rule.relaxation / 4, rule.tolerance / 4, rule.passes * 4)


def _printed(model: Model, values: Values, text: str) -> Printed:
    tree, positions = parse(text), adjoint_names(model.states)
    needed = model.names_behind([tree, model.scale])

    def formula(times: np.ndarray, states: np.ndarray, controls: np.ndarray, adjoints: np.ndarray) -> np.ndarray:
        known: dict[str, Any] = {"pi": math.pi, "order": values.order, "t": times, **values.entering}
        known.update(zip(model.states + model.controls, [*states.T, *controls.T], strict=True))
        for name, definition in model.definitions.items():
            if name in needed:
                known[name] = evaluate(definition, known)
        # Papers leave the model's `scale` out of their Hamiltonian, so their adjoints carry it.
        scale = evaluate(model.scale, known)
        return evaluate(tree, {name: scale * adjoints[index] for name, index in positions.items()} | known)

    return formula


def _integral(model: Model, values: Values, last: Pass, tree: Node) -> float:
    terms = last.mesh.quadrature * model.evaluate(tree, values, last.mesh.times, last.states, last.controls)
    # An exact sum, since a printed ratio may divide by a difference of two of these that is near round-off.
    return math.fsum(terms.tolist()) if np.isfinite(terms).all() else math.nan


def _objective(model: Model, values: Values, last: Pass) -> float:
    terminal = model.evaluate(model.terminal_cost, values, last.mesh.times[-1:], last.states[-1:], last.controls[-1:])
    return _integral(model, values, last, model.cost) + float(terminal[0])


def undone(study: Study, variant: str, departure: str) -> Study:
    """The study with one departure of an as-run variant put right, in the variant's baseline too."""
    options = study.as_run(variant)
    assert options
    if departure not in options.departures:
        raise StudyError(f"no departure '{departure}'{suggest(departure, options.departures)}", study.path)
    keys, variants = options.departures[departure].undo, dict(study.spec.variants)
    for name in {variant, variants[variant].baseline or variant}:
        if faulty := study.as_run(name):
            correct = ModelChanges() if faulty.of == BASE else variants[faulty.of].model
            model = _restored(variants[name].model, correct, [key for key in keys if key not in OPTIONS])
            variants[name] = variants[name].model_copy(update={"model": model, "as_run": _put_right(faulty, keys)})
    return Study(study.name, study.path, study.spec.model_copy(update={"variants": variants}))


def _put_right(options: AsRun, keys: list[str]) -> AsRun:
    right: dict[str, Any] = {
        "steps": min(FINER * options.steps, MAX_STEPS),
        "weights": None,
        "sweep": options.sweep.model_copy(update={"tolerance": SETTLED}),
        **{key: {} for key in ("fixed", "adjoints", "laws")},
    }
    return options.model_copy(update={key: right[key] for key in keys if key in right})


def _restored(changes: ModelChanges, correct: ModelChanges, keys: list[str]) -> ModelChanges:
    for key in keys:
        group, _, name = key.partition(".")
        entries = getattr(correct, group)
        if name:
            kept = {other: entry for other, entry in getattr(changes, group).items() if other != name}
            entries = kept | {name: entries[name]} if name in entries else kept
        changes = changes.model_copy(update={group: entries})
    return changes
