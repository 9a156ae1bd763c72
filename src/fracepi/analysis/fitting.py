"""Estimating parameters from counts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real

import numpy as np
import pandas as pd

from fracepi.analysis.error_models import Normal
from fracepi.analysis.forecast import forecast_table, prediction_checks, season_length
from fracepi.analysis.likelihood import Likelihood, starting_values
from fracepi.analysis.multistart import ROUGH, SEED, STARTS, Searched, agreeing, best_of, search_widely
from fracepi.analysis.names import label
from fracepi.analysis.observation import FINE
from fracepi.errors import SolverError, StudyError
from fracepi.study.study import Study

__all__ = ["FINE", "ROUGH", "Fit", "ends_of", "fit", "starting_values"]

START_COLUMNS = ("variant", "start", "converged", "log_likelihood", "agrees")
EXTENSIONS = 4
"""How often the search moves on towards an infinite bound."""


@dataclass(frozen=True)
class Fit:
    """The estimates, and how well they describe and predict the data."""

    parameters: dict[str, float]
    """The estimates."""
    sse: float
    """Over the fitted periods, as is `mape`."""
    mape: dict[str, float]
    """Per cent, by data column."""
    at_bounds: list[str]
    predicted: np.ndarray = field(repr=False)
    """A row for every period, held-out ones included, and a column for each of `fit.observe`."""
    likelihood: str = "least-squares"
    log_likelihood: float = math.nan
    """With its constants. For least squares it is that of normal errors of one variance."""
    dispersion: float = math.nan
    """The variance of a count is mean + dispersion * mean². It is 0 for Poisson, and NaN for least squares."""
    aic: float = math.nan
    agreeing: int = 0
    """How many of the `starts` reached this optimum."""
    starts: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """Where each search ended. The first began at the study's own start."""
    from_start: dict[str, float] = field(default_factory=dict, repr=False)
    """The estimates that the study's own start leads to; empty if that search failed."""
    forecast: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """By column and period: the count, its mean and 95% prediction interval, its residual and the naive forecasts."""
    checks: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """By column: the intervals' coverage, the residuals' correlation, and the held-out errors with their `winner`."""


def fit(study: Study, start: Mapping[str, float] | None = None, *, starts: int = STARTS, seed: int = SEED) -> Fit:
    """Estimate the names in `fit.estimate`, by least squares or by the greatest likelihood.

    Levenberg–Marquardt searches run from the study's start and from many others, and the best is polished on an
    accurate solution. The study's own result is kept on a tie, and a search that fails is never a result.

    Args:
        study: One with a `fit` section.
        start: Values that replace the study's own start, by name.
        starts: The size of the Latin hypercube of further starts. It is repeated, up to four times, while fewer
            than three starts agree. With 0 there is only the one local search.
        seed: Of the further starts.

    Returns:
        A `Fit`, with the estimates, their likelihood, the starts, and the checks of its predictions.

    Raises:
        StudyError: The study has no `fit`, the data do not suit its likelihood, or a start is outside its bounds.
        CaseFileError: The data cannot be read.
        SolverError: No search converged.

    Example:
        >>> found = fracepi.fit(fracepi.load("flu/study.yaml"))
        >>> round(found.parameters["beta"], 3), round(found.sse), found.agreeing > 3
        (1.664, 4507, True)
    """
    for name, number in (("starts", starts), ("seed", seed)):
        if isinstance(number, bool) or not isinstance(number, Integral) or number < 0:
            raise StudyError(f"must be a whole number, 0 or more, found {number!r}", key=name)
    section = study.section("fit")
    likelihood, found = _search(study, _checked_start(study, start or {}), starts, seed)
    estimates = likelihood.values(found.best.position)
    predicted = _predicted(likelihood, estimates)
    errors, means = likelihood.whole.errors(predicted), likelihood.means_in(predicted)
    error_model = likelihood.error_model if likelihood.of_counts else Normal()
    dispersion = error_model.best_dispersion(likelihood.counts, means, found.best.dispersion)
    log_likelihood = error_model.log_probability(likelihood.counts, means, dispersion)
    unknowns = len(section.estimate) + (0 if error_model.name == "poisson" else 1)
    forecast = forecast_table(likelihood, predicted, dispersion, season_length(study, likelihood.whole))
    ends = dict(zip(likelihood.space.names, found.best.position, strict=True))
    return Fit(
        parameters=estimates,
        sse=float(errors["sse"].sum()),
        mape=errors["mape"].to_dict(),
        at_bounds=[name for name, position in ends.items() if not 1e-9 < position < 1 - 1e-9],
        predicted=predicted,
        likelihood=error_model.name,
        log_likelihood=log_likelihood,
        dispersion=dispersion if likelihood.of_counts else math.nan,
        aic=2 * unknowns - 2 * log_likelihood,
        agreeing=int(agreeing(found.peaks).sum()),
        starts=_starts_table(likelihood, found),
        from_start=likelihood.values(found.own.position) if found.own.converged else {},
        forecast=forecast,
        checks=prediction_checks(forecast),
    )


def _checked_start(study: Study, start: Mapping[str, float]) -> dict[str, float]:
    section = study.section("fit")
    for name, value in start.items():
        if not isinstance(value, Real):
            raise StudyError(f"'{name}' must be a number, found {value!r}", key="start")
        lower, upper = section.estimate[name].bounds if name in section.estimate else (-math.inf, math.inf)
        if not lower <= value <= upper:
            raise StudyError(f"'{name}' starts at {value:g}, outside its bounds [{lower:g}, {upper:g}]", key="start")
    study.model(section.variant).values(changes=start)  # refuses an unknown name
    return {name: float(value) for name, value in start.items()}


def _search(study: Study, start: dict[str, float], starts: int, seed: int) -> tuple[Likelihood, Searched]:
    """The search space stops short of an infinite bound, so a fit that ends there goes on from there."""
    section = study.section("fit")
    for _ in range(EXTENSIONS):
        likelihood = Likelihood(study, "as_fitted", error_model=section.likelihood or "least-squares", start=start)
        found = best_of(likelihood, search_widely(likelihood, starts, seed))
        reached = likelihood.space.values(found.best.position)
        ends = zip(reached.items(), found.best.position, strict=True)
        if not any(end in (0, 1) and value not in section.estimate[name].bounds for (name, value), end in ends):
            break
        start = {**start, **reached}
    return likelihood, found


def _predicted(likelihood: Likelihood, estimates: Mapping[str, float]) -> np.ndarray:
    try:
        return likelihood.whole.predict_closely(estimates)
    except SolverError as failure:
        if not likelihood.whole.holdout:
            raise
        raise SolverError(f"the fitted model cannot be run through the held-out periods: {failure}") from None


def _starts_table(likelihood: Likelihood, found: Searched) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "start": number,
            "converged": peak.converged,
            "log_likelihood": peak.log_likelihood if peak.converged else math.nan,
            "agrees": agrees,
            **{
                label(name, START_COLUMNS): value if peak.converged else math.nan
                for name, value in likelihood.space.values(peak.position).items()
            },
        }
        for number, (peak, agrees) in enumerate(zip(found.peaks, agreeing(found.peaks), strict=True))
    )


def ends_of(starts: pd.DataFrame, likelihood: Likelihood) -> list[np.ndarray]:
    """Where the searches in `Fit.starts` ended, in their order, for analyses that need not search again."""
    columns = {name: label(name, START_COLUMNS) for name in likelihood.space.names}
    if missing := [column for column in ("converged", *columns.values()) if column not in starts.columns]:
        raise StudyError(f"expected the table `starts` of this study's fit, which has a column '{missing[0]}'")
    rows = starts[starts["converged"]].to_dict("records")
    return [likelihood.space.position({name: row[column] for name, column in columns.items()}) for row in rows]
