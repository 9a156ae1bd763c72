"""Whether a fitted model predicts: intervals, residuals, and naive forecasts of the held-out periods."""

import math

import numpy as np
import pandas as pd
from scipy import special

from fracepi.analysis.error_models import count_quantiles, deviance_residuals
from fracepi.analysis.likelihood import CONFIDENCE, SMALLEST_MEAN, Likelihood
from fracepi.analysis.observation import Observations
from fracepi.cases.timeline import elapsed
from fracepi.study.clock import is_calendar
from fracepi.study.study import Study

NAIVE = ("last_season", "seasonal_mean", "last_count")


def season_length(study: Study, observations: Observations) -> int:
    """The periods in `fit.season`, in `model.period` or in a calendar year. 0 unless a whole season was fitted."""
    periods, length = observations.periods, study.section("fit").season
    if length is None and len(periods) > 1:
        if cycle := observations.model.values().period:
            spacings = np.diff(observations.times) / cycle
        else:
            spacings = np.diff(elapsed(periods, None, "year")) if is_calendar(periods) else np.ones(1)
        # Months differ by a tenth in days; anything less regular has no place in the season.
        length = round(1 / spacings.mean()) if np.ptp(spacings) < 0.15 * spacings.mean() else 0
    return length if length and 1 < length <= observations.fitted.stop else 0


def naive_forecasts(counts: np.ndarray, fitted: int, season: int) -> dict[str, np.ndarray]:
    """Of the counts after the first `fitted`, from those alone. Earlier periods get NaN."""
    known, forecasts = counts[:fitted], {name: np.full(len(counts), np.nan) for name in NAIVE}
    for period in range(fitted, len(counts)):
        alike = known[period % season :: season] if season else known
        if not len(seen := alike[~np.isnan(alike)]):
            continue
        if season:
            forecasts["last_season"][period], forecasts["seasonal_mean"][period] = alike[-1], seen.mean()
        else:
            forecasts["last_count"][period] = seen[-1]
    return forecasts


def forecast_table(likelihood: Likelihood, predicted: np.ndarray, dispersion: float, season: int) -> pd.DataFrame:
    """A row per column and period, always in counts per period.

    The interval holds the central 95% of the count's distribution at the estimates. Under least squares that
    distribution is normal, with the variance of the fitted periods' errors.
    """
    whole, tail = likelihood.whole, (1 - CONFIDENCE) / 2
    counts, means = whole.counts, whole.per_period(predicted)
    if likelihood.of_counts:
        means = np.maximum(means, SMALLEST_MEAN)
        lower, upper = (count_quantiles(share, means, dispersion) for share in (tail, 1 - tail))
        residuals = deviance_residuals(counts, means, dispersion)
    else:
        misses = (counts - means)[whole.fitted][likelihood.used]
        spread = math.sqrt(np.nansum(misses**2) / max(np.isfinite(misses).sum(), 1)) or 1e-300
        lower, upper = (means + special.ndtri(share) * spread for share in (tail, 1 - tail))
        residuals = (counts - means) / spread
    residuals[whole.fitted][~likelihood.used] = np.nan
    return pd.concat(
        (
            pd.DataFrame(
                {
                    "column": name,
                    "period": whole.periods.astype(str),
                    "t": whole.times,
                    "held_out": np.arange(len(counts)) >= whole.fitted.stop,
                    "count": counts[:, index],
                    "mean": means[:, index],
                    "lower": lower[:, index],
                    "upper": upper[:, index],
                    "residual": residuals[:, index],
                    **naive_forecasts(counts[:, index], whole.fitted.stop, season),
                }
            )
            for index, name in enumerate(whole.observe)
        ),
        ignore_index=True,
    )


def correlation(first: np.ndarray, second: np.ndarray) -> tuple[float, int]:
    """Pearson's, over the pairs that have both numbers, and how many those are. NaN if they cannot give one."""
    both = np.isfinite(first + second)
    if both.sum() < 4 or not (np.ptp(first[both]) and np.ptp(second[both])):
        return math.nan, int(both.sum())
    return float(np.corrcoef(first[both], second[both])[0, 1]), int(both.sum())


def prediction_checks(forecast: pd.DataFrame) -> pd.DataFrame:
    """A row per column. The mean absolute errors are over the held-out periods that every forecast covers."""
    rows = []
    for name, table in forecast.groupby("column", sort=False):
        residuals = table.loc[~table["held_out"], "residual"].to_numpy()
        scored = table[table["residual"].notna()]
        inside, held = scored["count"].between(scored["lower"], scored["upper"]), scored[scored["held_out"]]
        forecasts = held.rename(columns={"mean": "model"})[["model", *NAIVE]].dropna(axis=1, how="all").dropna()
        errors = forecasts.sub(held["count"].loc[forecasts.index], axis=0).abs().mean().dropna()
        rows.append(
            {
                "column": name,
                "fitted": len(scored) - len(held),
                "fitted_inside": int(inside[~scored["held_out"]].sum()),
                "held_out": len(held),
                "held_out_inside": int(inside[scored["held_out"]].sum()),
                "lag_1_correlation": correlation(residuals[:-1], residuals[1:])[0],
                "held_out_total": held["count"].sum() if len(held) else math.nan,
                "predicted_total": held["mean"].sum() if len(held) else math.nan,
                **{f"mae_{forecaster}": errors.get(forecaster, math.nan) for forecaster in ("model", *NAIVE)},
                # On a tie the model has not beaten the simpler forecast.
                "winner": errors[::-1].idxmin() if len(errors) > 1 else "",
            }
        )
    return pd.DataFrame(rows)
