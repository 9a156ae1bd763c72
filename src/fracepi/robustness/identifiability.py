"""What the data say about each estimate, R0 and the order."""

import math
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from fracepi.errors import SolverError
from fracepi.robustness.likelihood import CONFIDENCE, Likelihood, deviance_residuals
from fracepi.robustness.names import label
from fracepi.robustness.profiles import (
    Estimated,
    Interval,
    Profile,
    Quantity,
    ReproductionNumber,
    profile_intervals,
)
from fracepi.robustness.search import GRID_ERROR, Peak, highest, maximise, plausible, starting_positions
from fracepi.study.study import Study

LOWEST_ORDER = 0.1
"""Of the order's profile, where the study gives it no bounds."""
VERDICTS = ("unidentified", "one-sided", "identified")
OPEN_SIDES = {(True, True): "", (False, True): "lower", (True, False): "upper", (False, False): "both"}
MULTISTART_COLUMNS = ("variant", "observation", "start", "log_likelihood", "converged", "r0")


def identify(study: Study, observation: str, starts: int, seed: int) -> dict[str, pd.DataFrame]:
    """The tables `identifiability`, `profiles`, `multistart` and `model_comparison`.

    `observation` is `as_fitted` or `incidence`. Raises SolverError if no start converges.
    """
    likelihood = Likelihood(study, observation)
    peaks = [maximise(likelihood, start) for start in starting_positions(likelihood, starts, seed)]
    r0, given = ReproductionNumber(likelihood), likelihood.model.values().given
    quantities: dict[str, Quantity] = {}
    stated = {"order": given["order"]}
    for name in likelihood.space.names:
        row = label(name, ["R0"])
        quantities[row], stated[row] = Estimated(likelihood, name), given[name]
    if r0.at(highest(peaks).position) > 0:
        quantities["R0"], stated["R0"] = r0, r0.of({})
    intervals, best = profile_intervals(likelihood, quantities, peaks)

    notes = _dependence(likelihood, best)
    if likelihood.model.has_r0 and "R0" not in intervals:
        notes.append("R0 is zero or undefined at the estimates, so it has no profile.")
    try:
        order, test = _order(study, observation, likelihood, [best, *peaks], intervals.get("order"), seed)
        intervals["order"] = order
    except SolverError as failure:
        test = dict.fromkeys(("order_estimate", "order_deviance", "order_p"), math.nan)
        notes.append(f"The order could not be tested: {failure}")
    if stalled := [name for name, found in intervals.items() if found.lower.stalled or found.upper.stalled]:
        notes.append(f"Left open where a search did not converge: {', '.join(stalled)}.")

    comparison = {
        "log_likelihood": best.log_likelihood,
        "dispersion": best.dispersion,
        "r0": r0.at(best.position),
        "mape": _mape(likelihood, best),
        **test,
        "supports_fractional": test["order_p"] < 1 - CONFIDENCE,
        "note": " ".join(notes),
    }
    tables = {
        "identifiability": [_verdict(name, found, stated[name]) for name, found in intervals.items()],
        "profiles": [row for name, found in intervals.items() for row in _curve(name, found.profile)],
        "multistart": [_start(likelihood, number, peak) for number, peak in enumerate(peaks)],
        "model_comparison": [comparison],
    }
    keys = {"variant": study.section("fit").variant, "observation": observation}
    return {name: pd.DataFrame([keys | row for row in rows]) for name, rows in tables.items()}


def _order(
    study: Study, observation: str, own: Likelihood, peaks: list[Peak], interval: Interval | None, seed: int
) -> tuple[Interval, dict[str, float]]:
    """The order's interval, and the test of order 1 against a free order."""
    estimate, order = study.section("fit").estimate.get("order"), own.model.values().order
    lowest = estimate.bounds[0] if estimate else min(LOWEST_ORDER, order / 2)
    free = Likelihood(study, observation, (lowest, 1.0))
    quantity = Estimated(free, "order")
    known = [{"order": order, **own.space.values(peak.position)} for peak in plausible(own, peaks)]
    starts = [free.space.position(values) for values in known[:3]]
    starts += starting_positions(free, 1 + len(peaks) // 3, seed)
    integer = highest(quantity.hold(1.0, start, 0.0) for start in starts)
    if interval is None or estimate.bounds[1] < 1:
        found = [integer, *(maximise(free, start) for start in starts)]
        interval = profile_intervals(free, {"order": quantity}, found)[0]["order"]
    profile = interval.profile
    integer = highest([integer, profile.points.get(1.0, integer)])
    deviance = profile.deviance(integer)
    # Order 1 is on the boundary: were it true, half of all fits would end there, with a deviance of zero.
    p = free.tail_probability(deviance) / 2 if deviance > GRID_ERROR else 1.0
    return interval, {"order_estimate": interval.estimate, "order_deviance": deviance, "order_p": p}


def _verdict(name: str, interval: Interval, stated: float) -> dict[str, object]:
    closed = interval.lower.closed, interval.upper.closed
    return {
        "parameter": name,
        "estimate": interval.estimate,
        "lower": interval.lower.value,
        "upper": interval.upper.value,
        "verdict": VERDICTS[sum(closed)],
        "stated": stated,
        "open_side": OPEN_SIDES[closed],
    }


def _curve(name: str, profile: Profile) -> list[dict[str, object]]:
    return [
        {
            "parameter": name,
            "value": profile.quantity.value(location),
            "deviance": profile.deviance(profile.points[location]),
            "threshold": profile.threshold,
        }
        for location in sorted(profile.points)
    ]


def _start(likelihood: Likelihood, number: int, peak: Peak) -> dict[str, object]:
    values = likelihood.space.values(peak.position)
    return {
        "start": number,
        "log_likelihood": peak.log_likelihood if peak.converged else math.nan,
        "converged": peak.converged,
        "r0": ReproductionNumber(likelihood).at(peak.position),
        **{label(name, MULTISTART_COLUMNS): value for name, value in values.items()},
    }


def _means(likelihood: Likelihood, peak: Peak) -> np.ndarray:
    means = likelihood.means(peak.position, peak.halvings + 1)
    assert means is not None, "a converged peak was checked on this grid"
    return means


def _mape(likelihood: Likelihood, peak: Peak) -> float:
    counts = likelihood.counts
    misses = np.abs(_means(likelihood, peak) - counts)[counts > 0] / counts[counts > 0]
    return float(100 * misses.mean()) if len(misses) else math.nan


def _dependence(likelihood: Likelihood, peak: Peak) -> list[str]:
    """Warnings where the residuals belie the independence that the intervals assume."""
    table = np.full(likelihood.used.shape, np.nan)
    table[likelihood.used] = deviance_residuals(likelihood.counts, _means(likelihood, peak), peak.dispersion)
    columns = dict(zip(likelihood.observations.observe, table.T, strict=True))
    pairs = {f"successive periods of {name}": (x[:-1], x[1:]) for name, x in columns.items()}
    pairs |= {f"{a} and {b}": (columns[a], columns[b]) for a, b in combinations(columns, 2)}
    found = []
    for what, (first, second) in pairs.items():
        both = ~np.isnan(first + second)
        if both.sum() > 3 and np.ptp(first[both]) and np.ptp(second[both]):
            test = stats.pearsonr(first[both], second[both], alternative="greater")
            if test.pvalue < (1 - CONFIDENCE) / len(pairs):
                found.append(f"{what} (r = {test.statistic:.2f})")
    if not found:
        return []
    return [f"Residuals are correlated between {'; '.join(found)}, so the intervals may be too narrow."]
