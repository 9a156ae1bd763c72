"""The fit, and the study's own values scored against the same data."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fracepi.analysis.fitting import Fit, fit
from fracepi.analysis.likelihood import starting_values
from fracepi.analysis.observation import FINE, Observations
from fracepi.analysis.reproduction import reproduction_number
from fracepi.errors import FracepiError, SolverError
from fracepi.stages.task import Tables, Task
from fracepi.study.study import Study


def fit_model(task: Task) -> Tables:
    return fit_tables(task.study)


def _errors(observations: Observations, predicted: np.ndarray) -> pd.DataFrame:
    """By data column, then over all of them in a row with no name."""
    errors = observations.errors(predicted)
    overall = pd.DataFrame({"sse": errors["sse"].sum(), "mape": errors["mape"].mean()}, index=[""])
    return pd.concat([errors, overall]).rename_axis("column")


def _predicted(observations: Observations, values: Mapping[str, float]) -> np.ndarray:
    """Missing throughout where the model has no solution, as at a poor first guess."""
    try:
        return observations.predict_closely(values)
    except SolverError:
        return np.full(observations.observed.shape, np.nan)


def _score(observations: Observations, variant: str, label: str, values: Mapping[str, float]) -> pd.DataFrame:
    predicted = _predicted(observations, values)
    errors = _errors(observations, predicted)
    finer = observations.predict_converged(values) if np.isfinite(predicted).all() else predicted
    gaps = (errors - _errors(observations, finer)).abs() + FINE * errors
    try:
        r0 = reproduction_number(observations.model, values) if observations.model.has_r0 else math.nan
    except FracepiError:
        r0 = math.nan
    scores = errors.join(gaps.add_suffix("_error")).reset_index().assign(r0=r0)
    return pd.DataFrame({"variant": variant, "parameters": label, **scores})


def stated_errors(study: Study) -> pd.DataFrame:
    section = study.section("fit")
    variants = [section.variant, *section.compare]
    return pd.concat([_score(Observations(study, variant=name), name, "stated", {}) for name in variants])


def fit_tables(study: Study) -> dict[str, pd.DataFrame]:
    variant, observations, found = study.section("fit").variant, Observations(study), fit(study)
    errors = [stated_errors(study), _score(observations, variant, "refitted", found.parameters)]
    own_is_best = found.from_start == found.parameters
    if found.from_start and not own_is_best:
        errors.append(_score(observations, variant, "from_start", found.from_start))
    summary = {
        **{name: getattr(found, name) for name in ("likelihood", "log_likelihood", "dispersion", "aic")},
        "starts": len(found.starts),
        "failed": int((~found.starts["converged"]).sum()),
        "agreeing": found.agreeing,
        "own_start": "best" if own_is_best else "worse" if found.from_start else "failed",
    }
    tables = {
        "estimates": _estimates(study, found),
        "fit_curves": _curves(observations, found),
        "fit_summary": pd.DataFrame([summary]),
        "fit_starts": found.starts,
        "forecast": found.forecast,
        "prediction_checks": found.checks,
    }
    named = {name: pd.DataFrame({"variant": variant, **table}) for name, table in tables.items()}
    return {**named, "fit_errors": pd.concat(errors)}


def _pinned_to(study: Study, estimates: Mapping[str, float]) -> dict[str, float]:
    """How far a restart from nearby ends up is how well the optimiser has pinned each estimate down."""
    bounds = {name: estimate.bounds for name, estimate in study.section("fit").estimate.items()}
    starts = starting_values(study)
    nudged = {name: float(np.clip(0.999 * x + 0.001 * starts[name], *bounds[name])) for name, x in estimates.items()}
    try:
        again = fit(study, nudged, starts=0).parameters if estimates else {}
    except SolverError:
        return dict.fromkeys(estimates, math.nan)
    return {name: abs(again[name] - value) + 1e-5 * abs(value) for name, value in estimates.items()}


def _estimates(study: Study, found: Fit) -> pd.DataFrame:
    section, starts = study.section("fit"), starting_values(study)
    given, errors = study.model(section.variant).values().given, _pinned_to(study, found.parameters)
    own_errors = errors if found.from_start == found.parameters else _pinned_to(study, found.from_start)
    return pd.DataFrame(
        {
            "parameter": name,
            "stated": given[name],
            "estimate": value,
            "estimate_error": errors[name],
            "start": starts[name],
            "lower": section.estimate[name].bounds[0],
            "upper": section.estimate[name].bounds[1],
            "at_bound": name in found.at_bounds,
            "from_start": found.from_start.get(name, math.nan),
            "from_start_error": own_errors.get(name, math.nan),
        }
        for name, value in found.parameters.items()
    )


def _curves(observations: Observations, found: Fit) -> pd.DataFrame:
    stated, from_start = _predicted(observations, {}), found.predicted
    if found.from_start != found.parameters:
        from_start = _predicted(observations, found.from_start) if found.from_start else np.full(stated.shape, np.nan)
    return pd.concat(
        (
            pd.DataFrame(
                {
                    "column": name,
                    "period": observations.periods.astype(str),
                    "t": observations.times,
                    "observed": observations.observed[:, index],
                    "derived": observations.derived[:, index],
                    "stated": stated[:, index],
                    "refitted": found.predicted[:, index],
                    "from_start": from_start[:, index],
                    "held_out": np.arange(len(stated)) >= observations.fitted.stop,
                }
            )
            for index, name in enumerate(observations.observe)
        ),
        ignore_index=True,
    )
