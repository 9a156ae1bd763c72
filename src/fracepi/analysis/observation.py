"""What a model predicts for a study's case data."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fracepi.analysis.ingestion import column, load_table
from fracepi.cases.timeline import elapsed
from fracepi.engine.compiled import dynamics
from fracepi.errors import StudyError
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import simulate_to_tolerance
from fracepi.numerics.schemes import check_method, fractional_integral, integrate
from fracepi.study.expressions import parse
from fracepi.study.sections.fit import FitSection, Observable
from fracepi.study.study import Study


class Observations:
    """Case data and the matching model output. Arrays have a row per period and a column per observable.

    `observed` and `predict` are in the form that the study fits: cumulative for a running sum, else per
    period.
    """

    def __init__(self, study: Study, observe: Mapping[str, Observable] | None = None, variant: str = "") -> None:
        section: FitSection = study.section("fit")
        variant = variant or section.variant
        self.model, self.solver = study.model(variant), study.section("solver", variant)
        self.observe = dict(observe or section.observe)
        self._trees = [parse(observable.expression) for observable in self.observe.values()]
        self._kinds = np.array([observable.kind for observable in self.observe.values()])
        table = load_table(study, section.table)
        where = study.data_sources()[section.table].file
        data = np.column_stack([column(table.values, name, where) for name in self.observe]).astype(float)
        self.derived = np.column_stack([column(table.derived, name, where) for name in self.observe])
        self.periods: pd.Index = table.values.index
        self.times = self._times(section, study.spec.time_unit)
        self.observed = self._as_fitted(data, section.counts == "cumulative")

    def _times(self, section: FitSection, unit: str) -> np.ndarray:
        times = elapsed(self.periods, section.start, unit)
        incidence = (self._kinds == "incidence").any()
        if incidence and section.start is None and len(times) > 1:
            times = times + times[1]
        if times[0] < 0 or times[-1] <= 0 or (incidence and times[0] == 0):
            raise StudyError(
                f"the data run from {self.periods[0]} to {self.periods[-1]}, and must come after the start; "
                "an incidence count covers the period that ends at its time",
                key="fit.start",
            )
        return times

    def _as_fitted(self, data: np.ndarray, cumulative: bool) -> np.ndarray:
        for name, kind, series in zip(self.observe, self._kinds, data.T, strict=True):
            if np.isnan(series).all() or (np.isnan(series).any() and kind == "running_sum" and not cumulative):
                period = self.periods[np.argmax(np.isnan(series))]
                raise StudyError(f"{name} is missing in {period}, so it cannot be summed or fitted", key="fit")
            if cumulative and (falls := np.diff(series) < 0).any():
                period = self.periods[np.argmax(falls) + 1]
                raise StudyError(f"{name} falls in {period}, so it is not cumulative", key="fit.counts")
        if cumulative:
            return np.where(self._kinds == "incidence", np.diff(data, axis=0, prepend=0), data)
        return np.where(self._kinds == "running_sum", np.cumsum(data, axis=0), data)

    def mesh(self, changes: Mapping[str, float], tolerance: float, converged: bool = False) -> Mesh:
        """The study's fixed grid, or if it has none or `converged` is set, one that meets `tolerance`."""
        if self.solver.step and not converged:
            return Mesh.through(self.times, self.solver.step)
        system = dynamics(self.model, self.model.values(changes=changes))
        method = "trapezoid" if converged else self.solver.method
        start = Mesh.through(self.times, self.times[-1] / 64)
        return simulate_to_tolerance(system, start, method, tolerance).solution.mesh

    def predict(self, changes: Mapping[str, float], mesh: Mesh, method: str | None = None) -> np.ndarray:
        """Raises SolverError where the model blows up."""
        values, method = self.model.values(changes=changes), method or self.solver.method
        check_method(method, values.order)
        states = integrate(dynamics(self.model, values), mesh, method)
        nodes = np.searchsorted(mesh.times, self.times)
        columns = []
        for tree, kind in zip(self._trees, self._kinds, strict=True):
            if kind == "incidence":
                # Counted under the model's own derivative, so that it equals the people who left S.
                rate = self.model.evaluate(tree, values, mesh.times, states)
                rate *= self.model.evaluate(self.model.scale, values, mesh.times[:1], states[:1])
                columns.append(np.diff(fractional_integral(values.order, mesh, rate)[nodes], prepend=0))
            else:
                level = self.model.evaluate(tree, values, self.times, states[nodes])
                columns.append(np.cumsum(level) if kind == "running_sum" else level)
        return np.column_stack(columns)

    def errors(self, predicted: np.ndarray) -> pd.DataFrame:
        """Squared error and mean absolute percentage error by column. Zero counts have no percentage."""
        misses = predicted - self.observed
        mape = [
            100 * np.abs(miss[seen != 0] / seen[seen != 0])[~np.isnan(seen[seen != 0])].mean()
            if np.nan_to_num(seen).any()
            else math.nan
            for miss, seen in zip(misses.T, self.observed.T, strict=True)
        ]
        return pd.DataFrame({"sse": np.nansum(misses**2, axis=0), "mape": mape}, index=list(self.observe))
