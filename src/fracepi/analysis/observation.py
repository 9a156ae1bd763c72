"""What a model predicts for a study's case data."""

import math
from collections.abc import Mapping
from copy import copy

import numpy as np
import pandas as pd

from fracepi.analysis.derived_study import derived_study, unused_name
from fracepi.engine.compiled import dynamics
from fracepi.errors import StudyError
from fracepi.numerics.adaptive import can_adapt, solve_path
from fracepi.numerics.breaks import with_breaks
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import simulate_to_tolerance
from fracepi.numerics.schemes import check_method, integrate
from fracepi.study import lags
from fracepi.study.clock import FitClock, load_fitted_table
from fracepi.study.data_tables import column
from fracepi.study.expressions import Node, parse
from fracepi.study.model import Model, Values
from fracepi.study.model_schema import Flow, Quantity
from fracepi.study.sections.fit import FitSection, Observable
from fracepi.study.study import Study

FINE = 1e-7
"""The tolerance of the grid on which a fit is reported."""
LEAST_STEP_ERROR = 1e-12
SAME_NODE = 1e-13
STEPS_PER_PERIOD = 2000
"""A trial that needs more adaptive steps than this is hopeless."""


class Observations:
    """Case data and the matching model output. Arrays have a row per period and a column per observable.

    `observed` and `predict` are in the form that least squares fits: cumulative for a running sum, else as the
    file has them or, for incidence, per period. `counts` are always per period.
    The last `holdout` rows are only predicted. `times` replaces the clock that `observe` implies.
    """

    def __init__(
        self,
        study: Study,
        observe: Mapping[str, Observable] | None = None,
        variant: str = "",
        times: np.ndarray | None = None,
    ) -> None:
        section: FitSection = study.section("fit")
        variant = variant or section.variant
        self.model, self.solver = study.model(variant), study.section("solver", variant)
        self.observe = dict(observe or section.observe)
        self.kinds = np.array([observable.kind for observable in self.observe.values()])
        self._counting, self._trees = _with_counters(study, variant, list(self.observe.values()))
        table = load_fitted_table(study)
        where = study.data_sources()[section.table].file
        data = np.column_stack([_column(table.values, name, where) for name in self.observe]).astype(float)
        self.derived = np.column_stack([column(table.derived, name, where) for name in self.observe])
        self.periods: pd.Index = table.values.index
        self.times = FitClock.of(study, self.periods, "incidence" in self.kinds).times if times is None else times
        self.holdout = section.holdout
        self._check(data, section)
        cumulative = section.counts == "cumulative"
        self.counts = np.diff(data, axis=0, prepend=0) if cumulative else data
        self.summed = (self.kinds == "running_sum") | ((self.kinds == "level") & cumulative)
        """For each column, whether `observed` and `predict` are cumulative."""
        self.observed = np.where(self.summed, data if cumulative else np.cumsum(data, axis=0), self.counts)

    @property
    def fitted(self) -> slice:
        """The rows that are not held out."""
        return slice(0, len(self.periods) - self.holdout)

    def _check(self, data: np.ndarray, section: FitSection) -> None:
        if self.holdout >= len(data) or self.times[self.fitted][-1] == 0:
            raise StudyError(f"holding out {self.holdout} of {len(data)} periods leaves none to fit", key="fit.holdout")
        sums_counts = section.counts == "per_period" and section.likelihood in (None, "least-squares")
        for name, kind, series in zip(self.observe, self.kinds, data.T, strict=True):
            missing = np.isnan(series)
            if missing[self.fitted].all() or (missing[self.fitted].any() and kind == "running_sum" and sums_counts):
                period = self.periods[np.argmax(missing)]
                raise StudyError(f"{name} is missing in {period}, so it cannot be summed or fitted", key="fit")
            if section.counts == "cumulative" and (falls := np.diff(series[~missing]) < 0).any():
                period = self.periods[~missing][np.argmax(falls) + 1]
                raise StudyError(f"{name} falls in {period}, so it is not cumulative", key="fit.counts")

    def require_counts(self) -> None:
        for row, index in np.argwhere(self.counts < 0)[:1]:
            place = f"{list(self.observe)[index]} in {self.periods[row]}"
            raise StudyError(f"a likelihood needs counts, and the data have a negative value: {place}", key="fit")

    def without_holdout(self) -> "Observations":
        """A copy that has never seen the held-out periods, and does not run through them."""
        part = copy(self)
        for name in ("periods", "times", "derived", "counts", "observed"):
            setattr(part, name, getattr(self, name)[self.fitted])
        part.holdout = 0
        return part

    def system(self, changes: Mapping[str, float]) -> tuple[Values, Dynamics]:
        """The model at these values, with a further state for each incidence."""
        values = self._counting.values(changes=changes)
        return values, dynamics(self._counting, values)

    def mesh(self, changes: Mapping[str, float], tolerance: float, converged: bool = False) -> Mesh:
        """The study's fixed grid, or if it has none or `converged` is set, one that meets `tolerance`."""
        if self.solver.step and not converged:
            return Mesh.through(self.times, self.solver.step)
        method = "trapezoid" if converged else self.solver.method
        system = self.system(changes)[1]
        start = with_breaks(system, Mesh.through(self.times, self.times[-1] / 64))
        return simulate_to_tolerance(system, start, method, tolerance).solution.mesh

    def predict(self, changes: Mapping[str, float], mesh: Mesh, method: str | None = None) -> np.ndarray:
        """On a grid with a node at each of `times`. Raises SolverError where the model blows up."""
        (values, system), method = self.system(changes), method or self.solver.method
        check_method(method, values.order)
        # An estimate may move the jumps that a delay brings. Those of inputs stay, so a grid needs them only once.
        if system.delays or (system.inputs and mesh.steps.all()):
            mesh = with_breaks(system, mesh)
        return self._observed_in(values, mesh.times, integrate(system, mesh, method))

    def is_ordinary(self, changes: Mapping[str, float]) -> bool:
        """Whether `predict_adaptively` applies. A lag in an observable needs the whole run, as a grid gives it."""
        return can_adapt(self.system(changes)[1]) and not lags.found_in(self._trees, self._counting.definitions)

    def predict_adaptively(self, changes: Mapping[str, float], step_error: float) -> np.ndarray:
        """For an ordinary model, in one pass. Raises SolverError where it blows up."""
        values, system = self.system(changes)
        most = STEPS_PER_PERIOD * (len(self.times) + 10)
        path = solve_path(system, self.times[-1], step_error, checked=False, max_steps=most)
        return self._observed_in(values, self.times, path.at(self.times))

    def predict_closely(self, changes: Mapping[str, float]) -> np.ndarray:
        """By the study's fixed scheme if it has one, and else to `FINE` or better."""
        if not self.solver.step and self.is_ordinary(changes):
            return self.predict_adaptively(changes, LEAST_STEP_ERROR)
        return self.predict(changes, self.mesh(changes, FINE))

    def predict_converged(self, changes: Mapping[str, float]) -> np.ndarray:
        """More accurately still, whatever the study's scheme, to show the error of `predict_closely`."""
        if self.is_ordinary(changes):
            return self.predict_adaptively(changes, LEAST_STEP_ERROR / 30)
        return self.predict(changes, self.mesh(changes, FINE / 16, converged=True), "trapezoid")

    def _observed_in(self, values: Values, times: np.ndarray, states: np.ndarray) -> np.ndarray:
        table = np.empty((len(self.times), len(self._trees)))
        for index, (tree, kind) in enumerate(zip(self._trees, self.kinds.tolist(), strict=True)):
            # A jump at an observation belongs to the next period's count, but a level is read after it.
            if kind == "incidence":
                nodes = times.searchsorted(self.times * (1 - SAME_NODE))
            else:
                nodes = times.searchsorted(self.times * (1 + SAME_NODE), side="right") - 1
            if tree.op == "name" and tree.value in self._counting.section.states:
                level = states[nodes, self._counting.states.index(tree.value)]
            else:
                level = self._counting.evaluate(tree, values, times, states)[nodes]
            table[:, index] = level.cumsum() if kind == "running_sum" else level
            if kind == "incidence":
                table[1:, index] -= level[:-1]
        return table

    def per_period(self, predicted: np.ndarray) -> np.ndarray:
        """A prediction in the form of `counts`."""
        table = predicted.copy()
        table[1:] -= np.where(self.summed, predicted[:-1], 0.0)
        return table

    def errors(self, predicted: np.ndarray) -> pd.DataFrame:
        """Squared error and mean absolute percentage error of the fitted periods, by column.

        Zero counts have no percentage.
        """
        observed = self.observed[self.fitted]
        misses = predicted[self.fitted] - observed
        mape = []
        for miss, seen in zip(misses.T, observed.T, strict=True):
            counted = np.nan_to_num(seen) != 0
            mape.append(100 * np.abs(miss[counted] / seen[counted]).mean() if counted.any() else math.nan)
        sse = np.where(np.isnan(observed), 0.0, misses**2).sum(axis=0)
        return pd.DataFrame({"sse": sse, "mape": mape}, index=list(self.observe))


def check_fit(study: Study) -> None:
    """Read a fit's data and inputs, and lay out its clock and grid, without solving. Errors name the key at fault."""
    observations = Observations(study)
    for series in observations.model.inputs.values():
        series.require(observations.times[-1])
    if step := observations.solver.step:
        try:
            Mesh.through(observations.times, step)
        except StudyError as failure:
            span = f"the fit runs to t = {observations.times[-1]:g}, where {failure.cause}"
            raise StudyError(span, key="solver.step") from None
    if study.section("fit").likelihood in ("poisson", "negative-binomial"):
        observations.require_counts()


def _column(table: pd.DataFrame, name: str, where: str) -> pd.Series:
    try:
        return column(table, name, where)
    except StudyError as failure:
        raise StudyError(failure.cause, key=f"fit.observe.{name}") from None


def _with_counters(study: Study, variant: str, observables: list[Observable]) -> tuple[Model, list[Node]]:
    """The model with a state that adds up each incidence, and for each observable the expression to read.

    Such a state has the model's own derivative, so it equals the people who moved, under any operator.
    """
    model, counters, trees = study.model(variant), dict[str, str](), []
    for observable in observables:
        if observable.kind == "incidence":
            name = unused_name("counted", model, counters)
            counters[name] = observable.expression
        trees.append(parse(name if observable.kind == "incidence" else observable.expression))
    if not counters:
        return model, trees
    section = model.section
    changes: dict[str, object] = {"states": {**section.states, **dict.fromkeys(counters, Quantity(value="0"))}}
    if section.flows:
        changes["flows"] = [*section.flows, *(Flow(to=name, rate=rate) for name, rate in counters.items())]
    else:
        changes["equations"] = {**section.equations, **counters}
    return derived_study(study, variant, changes, control=None).model(), trees
