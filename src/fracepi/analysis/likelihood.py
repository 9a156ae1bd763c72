"""The likelihood of a study's counts. The fit, its intervals and its draws all use this one."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from scipy import special

from fracepi.analysis.error_models import ErrorModel, NegativeBinomial, Normal, Poisson
from fracepi.analysis.observation import LEAST_STEP_ERROR, Observations
from fracepi.analysis.space import Space
from fracepi.errors import SolverError, StudyError, suggest
from fracepi.numerics.breaks import with_breaks
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import graded_start
from fracepi.numerics.schemes import check_method
from fracepi.study.expressions import parse
from fracepi.study.sections.fit import Observable
from fracepi.study.study import Study

OBSERVATIONS = ("as_fitted", "incidence")
CONFIDENCE = 0.95
SMALLEST_MEAN = 1e-9
LEAST_SCATTER = 1e-4
"""Least squares takes the data to scatter by at least this share of their largest value."""
STEP_ERROR = 1e-6
"""Of each adaptive step, at first."""
GRADING = (0.5, 1.0)
"""Every grid is graded at the start, so that one grid serves all orders and the likelihood is smooth."""


def starting_values(study: Study) -> dict[str, float]:
    section = study.section("fit")
    given = study.model(section.variant).values().given
    return {name: given[name] if e.start is None else e.start for name, e in section.estimate.items()}


class Likelihood:
    """The fitted counts that carry information, and their means at a position in `space`.

    `order_bounds` frees the order, whether or not the study estimates it. `error_model` and `start` replace the
    study's; a name in `start` that is not estimated is held there. A study that names no error model gets the
    negative binomial, on a converged grid whatever its scheme.
    """

    def __init__(
        self,
        study: Study,
        observation: str,
        order_bounds: tuple[float, float] | None = None,
        error_model: str | None = None,
        start: Mapping[str, float] | None = None,
    ) -> None:
        section = study.section("fit")
        named = error_model or section.likelihood
        self.whole = _observations(study, observation)
        self.observations = observations = self.whole.without_holdout()
        self.model = observations.model
        bounds = {name: estimate.bounds for name, estimate in section.estimate.items()}
        self._held = {name: value for name, value in (start or {}).items() if name not in bounds}
        start = {"order": self.model.values().order, **starting_values(study), **(start or {})}
        self.space = Space(bounds | ({"order": order_bounds} if order_bounds else {}), start)
        self.of_counts = named != "least-squares"
        table = observations.counts if self.of_counts else observations.observed
        self.used = ~np.isnan(table)
        if observations.times[0] == 0:
            self.used[0] &= self._informative_at_start(start, list(bounds), bool(named))
        self.counts = table[self.used]
        self.error_model = self._error_model(named)
        self.freedom = len(self.counts) - len(self.space.names)
        self.inflation = 1.0
        """How many times the variance of an estimate exceeds what the error model implies."""
        self.own_scheme = bool(named and observations.solver.step and not order_bounds)
        self.failure = ""
        """Why `means` last had no answer."""
        # Mistakes in the study must surface here: in a search they would pass for values that have no solution.
        self._check_runnable()
        self.ordinary = self._always_ordinary()
        """No estimate can make the model anything but an ordinary differential equation."""
        self._meshes: list[Mesh] = []

    def _error_model(self, named: str | None) -> ErrorModel:
        if not len(self.counts):
            raise StudyError("no count is left to fit", key="fit")
        if named == "least-squares":
            return Normal((LEAST_SCATTER * (np.abs(self.counts).max() or 1.0)) ** 2)
        self.whole.require_counts()
        return Poisson() if named == "poisson" else NegativeBinomial()

    def require_freedom(self) -> None:
        if self.freedom < 1:
            cause = f"{len(self.counts)} counts cannot give intervals for {len(self.space.names)} estimates"
            raise StudyError(cause, key="fit.estimate")

    def _informative_at_start(self, start: Mapping[str, float], names: list[str], named: bool) -> np.ndarray:
        """For each column, whether its count at time zero is used.

        An incidence there precedes the run. A level is used if an estimate bears on it. Otherwise a study that
        names no error model takes it to be the source of the initial state; the others use it if it can occur.
        """

        def at_start(changes: Mapping[str, float]) -> np.ndarray:
            values = self.model.values(changes={name: changes[name] for name in names} | self._held)
            return np.concatenate(
                [
                    self.model.evaluate(parse(observable.expression), values, np.zeros(1), values.initial[None])
                    for observable in self.observations.observe.values()
                ]
            )

        level = at_start(start)
        try:
            estimated = level != at_start(self.space.values(self._elsewhere()))
        except StudyError:
            estimated = np.zeros(len(level), bool)
        possible = (level > 0) | (not self.of_counts)
        return (self.observations.kinds != "incidence") & (estimated | (possible & named))

    def values(self, position: np.ndarray) -> dict[str, float]:
        return {**self.space.values(position), **self._held}

    def _check_runnable(self) -> None:
        for series in self.model.inputs.values():
            series.require(self.whole.times[-1])
        order = self.model.values(changes=self.values(self.space.start)).order
        if self.own_scheme:
            check_method(self.observations.solver.method, order)

    def _always_ordinary(self) -> bool:
        try:
            positions = self.space.start, self._elsewhere()
            return all(self.observations.is_ordinary(self.values(position)) for position in positions)
        except StudyError:
            return False

    def _elsewhere(self) -> np.ndarray:
        """A position at which every estimate differs from its start and from its bounds."""
        return np.linspace(0.31, 0.67, len(self.space.names))

    def _mesh(self, halvings: int) -> Mesh:
        times, step = self.observations.times, self.observations.solver.step
        if not self._meshes and self.own_scheme and step:
            self._meshes.append(Mesh.through(times, step))
        elif not self._meshes:
            mesh = Mesh.through(times, times[-1] / 64)
            first_steps = np.zeros(len(mesh), np.int64)
            first_steps[:3] = 4, 2, 1
            system = self.observations.system(self.values(self.space.start))[1]
            self._meshes.append(graded_start(system, with_breaks(system, mesh.refined(first_steps, GRADING)[0])))
        while len(self._meshes) <= halvings:
            finest = self._meshes[-1]
            self._meshes.append(finest.refined(np.ones(len(finest), np.int64), GRADING)[0])
        return self._meshes[halvings]

    def means(self, position: np.ndarray, halvings: int) -> np.ndarray | None:
        """On the first grid halved so many times, or by steps as much more accurate. None if there is no solution."""
        observations = self.observations
        if self.own_scheme:
            return self.means_from(partial(observations.predict, mesh=self._mesh(0)), position)
        if self.ordinary:
            tolerance = max(STEP_ERROR / 30**halvings, LEAST_STEP_ERROR)
            return self.means_from(partial(observations.predict_adaptively, step_error=tolerance), position)
        return self.means_from(partial(observations.predict, mesh=self._mesh(halvings), method="trapezoid"), position)

    def exact_means(self, position: np.ndarray) -> np.ndarray | None:
        """For the study's own scheme or an ordinary model, where the best solution costs little."""
        return self.means(position, halvings=10)

    def means_from(self, predict: Callable[[dict[str, float]], np.ndarray], position: np.ndarray) -> np.ndarray | None:
        try:
            with np.errstate(all="ignore"):
                means = self.means_in(predict(self.values(position)))
        except (SolverError, StudyError) as failure:
            self.failure = str(failure)
            return None
        # Beyond this size a square overflows.
        if not np.abs(means).max() < 1e100:
            self.failure = "`observe` has no finite value"
            return None
        return means

    def means_in(self, predicted: np.ndarray) -> np.ndarray:
        """The entries of a prediction that match `counts`."""
        fitted = predicted[: len(self.used)]
        if not self.of_counts:
            return fitted[self.used]
        return np.maximum(self.observations.per_period(fitted)[self.used], SMALLEST_MEAN)

    @property
    def threshold(self) -> float:
        """The deviance at the ends of an interval.

        It is exact for a linear model with normal errors of unknown variance. The usual 3.84 is its
        limit for many counts, and covers too rarely with few.
        """
        if self.error_model.name == "poisson":
            return self.inflation * float(special.chdtri(1, 1 - CONFIDENCE))
        freedom = max(self.freedom, 1)
        return len(self.counts) * math.log1p(self.inflation * special.fdtri(1, freedom, CONFIDENCE) / freedom)

    def tail_probability(self, deviance: float) -> float:
        """The chance of so large a deviance for one true constraint, by the rule of `threshold`."""
        if self.error_model.name == "poisson":
            return float(special.chdtrc(1, deviance / self.inflation))
        ratio = self.freedom * math.expm1(min(deviance / len(self.counts), 500)) / self.inflation
        return float(special.fdtrc(1, self.freedom, ratio))

    @property
    def looseness(self) -> float:
        """The threshold over its usual size. Searches need that many times less accuracy."""
        return max(self.threshold / 4, 1.0) if self.inflation > 1 else 1.0


def _observations(study: Study, observation: str) -> Observations:
    if observation not in OBSERVATIONS:
        raise StudyError(f"no observation '{observation}'{suggest(observation, OBSERVATIONS)}")
    own = Observations(study)
    if observation == "as_fitted":
        return own
    flows = study.section("identifiability").incidence
    if not flows:
        raise StudyError("give the flow of new cases for each column", study.path, key="identifiability.incidence")
    # The study's clock is kept, so that both observations explain the same counts from the same state.
    return Observations(study, {name: Observable(incidence=flows[name]) for name in own.observe}, times=own.times)
