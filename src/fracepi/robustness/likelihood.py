"""The negative binomial likelihood of a study's per-period counts."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import special, stats
from scipy.optimize import minimize_scalar

from fracepi.analysis.fitting import starting_values
from fracepi.analysis.observation import Observations
from fracepi.engine.compiled import dynamics
from fracepi.errors import SolverError, StudyError, suggest
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import graded_start
from fracepi.robustness.space import Space
from fracepi.study.expressions import parse
from fracepi.study.sections.fit import Observable
from fracepi.study.study import Study

OBSERVATIONS = ("as_fitted", "incidence")
CONFIDENCE = 0.95
LOG_DISPERSIONS = (math.log(1e-8), math.log(1e2))
SMALLEST_MEAN = 1e-9
GRADING = (0.5, 1.0)
"""Every grid is graded at the start, so that one grid serves all orders and the likelihood is smooth."""


def log_probability(counts: np.ndarray, means: np.ndarray, dispersion: float) -> float:
    """Of independent counts with variance mean + dispersion * mean². They need not be whole numbers."""
    size = 1 / dispersion
    ways = -special.betaln(size, counts + 1) - np.log(counts + size)
    return float((ways - size * np.log1p(means / size) - counts * np.log1p(size / means)).sum())


def deviance_residuals(counts: np.ndarray, means: np.ndarray, dispersion: float) -> np.ndarray:
    """At a fixed dispersion, their least sum of squares is the greatest likelihood."""
    size, excess = 1 / dispersion, counts - means
    halves = special.xlogy(counts, counts / means) - (counts + size) * np.log((counts + size) / (means + size))
    return np.sign(excess) * np.sqrt(2 * np.maximum(halves, 0))


def best_dispersion(counts: np.ndarray, means: np.ndarray) -> float:
    found = minimize_scalar(
        lambda log: -log_probability(counts, means, math.exp(log)),
        bounds=LOG_DISPERSIONS,
        options={"xatol": 2e-3},
    )
    return math.exp(found.x)


class Likelihood:
    """The counts that carry information, and their means at a position in `space`.

    `order_bounds` frees the order, whether or not the study estimates it.
    """

    def __init__(self, study: Study, observation: str, order_bounds: tuple[float, float] | None = None) -> None:
        section = study.section("fit")
        self.observations = observations = _observations(study, observation)
        self.model = observations.model
        bounds = {name: estimate.bounds for name, estimate in section.estimate.items()}
        start = {"order": self.model.values().order, **starting_values(study)}
        self.space = Space(bounds | ({"order": order_bounds} if order_bounds else {}), start)
        kinds = np.array([observable.kind for observable in observations.observe.values()])
        self._cumulative = (kinds == "running_sum") | ((kinds == "level") & (section.counts == "cumulative"))
        table = self._per_period(observations.observed)
        self.used = ~np.isnan(table)
        if observations.times[0] == 0:
            self.used[0] &= (kinds != "incidence") & self._estimated_at_start(start, list(bounds))
        self.counts = table[self.used]
        if (self.counts < 0).any():
            raise StudyError("a likelihood needs counts, and the data have a negative value", key="fit")
        self.freedom = len(self.counts) - len(self.space.names)
        if self.freedom < 1:
            cause = f"{len(self.counts)} counts cannot give intervals for {len(self.space.names)} estimates"
            raise StudyError(cause, key="fit.estimate")
        self._meshes = [self._first_mesh()]

    def _estimated_at_start(self, start: Mapping[str, float], names: list[str]) -> np.ndarray:
        """For each column, whether an estimate bears on its value at time zero."""

        def at_start(changes: Mapping[str, float]) -> np.ndarray:
            values = self.model.values(changes={name: changes[name] for name in names})
            return np.concatenate(
                [
                    self.model.evaluate(parse(observable.expression), values, np.zeros(1), values.initial[None])
                    for observable in self.observations.observe.values()
                ]
            )

        elsewhere = self.space.values(np.linspace(0.31, 0.67, len(self.space.names)))
        return at_start(start) != at_start(elsewhere)

    def _per_period(self, table: np.ndarray) -> np.ndarray:
        return np.where(self._cumulative, np.diff(table, axis=0, prepend=0), table)

    def _first_mesh(self) -> Mesh:
        times = self.observations.times
        mesh = Mesh.through(times, times[-1] / 64)
        halvings = np.zeros(len(mesh), np.int64)
        halvings[:3] = 4, 2, 1
        system = dynamics(self.model, self.model.values(changes=self.space.values(self.space.start)))
        return graded_start(system, mesh.refined(halvings, GRADING)[0])

    def means(self, position: np.ndarray, halvings: int) -> np.ndarray | None:
        """On the first grid halved so many times. None where the model has no solution."""
        while len(self._meshes) <= halvings:
            finest = self._meshes[-1]
            self._meshes.append(finest.refined(np.ones(len(finest), np.int64), GRADING)[0])
        try:
            with np.errstate(all="ignore"):
                table = self.observations.predict(self.space.values(position), self._meshes[halvings], "trapezoid")
                means = self._per_period(table)[self.used]
        except (SolverError, StudyError):
            return None
        return np.maximum(means, SMALLEST_MEAN) if np.isfinite(means).all() else None

    @property
    def threshold(self) -> float:
        """The deviance at the ends of an interval.

        It is exact for a linear model with normal errors of unknown variance. The usual 3.84 is its
        limit for many counts, and covers too rarely with few.
        """
        return len(self.counts) * math.log1p(stats.f.ppf(CONFIDENCE, 1, self.freedom) / self.freedom)

    def tail_probability(self, deviance: float) -> float:
        """The chance of so large a deviance for one true constraint, by the rule of `threshold`."""
        return float(stats.f.sf(self.freedom * math.expm1(deviance / len(self.counts)), 1, self.freedom))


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
    unanchored = study.spec.model_copy(update={"fit": study.section("fit").model_copy(update={"start": None})})
    observe = {name: Observable(incidence=flows[name]) for name in own.observe}
    incidence = Observations(Study(study.name, study.path, unanchored), observe)
    incidence.times = own.times
    return incidence
