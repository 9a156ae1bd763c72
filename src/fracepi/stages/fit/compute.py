"""The fit, and the study's own values scored against the same data."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fracepi.analysis.fitting import FINE, fit, starting_values
from fracepi.analysis.observation import Observations
from fracepi.analysis.reproduction import reproduction_number
from fracepi.errors import SolverError
from fracepi.stages.task import Tables, Task
from fracepi.study.study import Study


def fit_model(task: Task) -> Tables:
    return fit_tables(task.study)


def _errors(observations: Observations, predicted: np.ndarray) -> pd.DataFrame:
    """By data column, then over all of them in a row with no name."""
    errors = observations.errors(predicted)
    overall = pd.DataFrame({"sse": errors["sse"].sum(), "mape": errors["mape"].mean()}, index=[""])
    return pd.concat([errors, overall]).rename_axis("column")


def _score(observations: Observations, variant: str, label: str, values: Mapping[str, float]) -> pd.DataFrame:
    errors = _errors(observations, observations.predict(values, observations.mesh(values, FINE)))
    finer = observations.predict(values, observations.mesh(values, FINE / 16, converged=True), "trapezoid")
    gaps = (errors - _errors(observations, finer)).abs() + FINE * errors
    try:
        r0 = reproduction_number(observations.model, values) if observations.model.has_r0 else math.nan
    except SolverError:
        r0 = math.nan
    scores = errors.join(gaps.add_suffix("_error")).reset_index().assign(r0=r0)
    return pd.DataFrame({"variant": variant, "parameters": label, **scores})


def stated_errors(study: Study) -> pd.DataFrame:
    section = study.section("fit")
    variants = [section.variant, *section.compare]
    return pd.concat([_score(Observations(study, variant=name), name, "stated", {}) for name in variants])


def fit_tables(study: Study) -> dict[str, pd.DataFrame]:
    section, observations = study.section("fit"), Observations(study)
    found, starts = fit(study), starting_values(study)
    # How far a restart from nearby ends up is how well the optimiser has pinned each estimate down.
    nudged = {name: 0.999 * found.parameters[name] + 0.001 * start for name, start in starts.items()}
    again, given = fit(study, nudged).parameters, observations.model.values().given
    estimates = pd.DataFrame(
        {
            "variant": section.variant,
            "parameter": name,
            "stated": given[name],
            "estimate": value,
            "estimate_error": abs(again[name] - value) + 1e-5 * abs(value),
            "start": starts[name],
            "lower": section.estimate[name].bounds[0],
            "upper": section.estimate[name].bounds[1],
            "at_bound": name in found.at_bounds,
        }
        for name, value in found.parameters.items()
    )
    stated = observations.predict({}, observations.mesh({}, FINE))
    curves = [
        pd.DataFrame(
            {
                "variant": section.variant,
                "column": name,
                "period": observations.periods.astype(str),
                "t": observations.times,
                "observed": observations.observed[:, index],
                "derived": observations.derived[:, index],
                "stated": stated[:, index],
                "refitted": found.predicted[:, index],
            }
        )
        for index, name in enumerate(observations.observe)
    ]
    errors = [stated_errors(study), _score(observations, section.variant, "refitted", found.parameters)]
    return {"estimates": estimates, "fit_curves": pd.concat(curves), "fit_errors": pd.concat(errors)}
