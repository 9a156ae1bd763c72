"""What the data say about each estimate, R0 and the order."""

import math

import numpy as np
import pandas as pd

from fracepi.analysis.fitting import ends_of
from fracepi.analysis.likelihood import CONFIDENCE, Likelihood
from fracepi.analysis.multistart import AGREE, Searched, best_of, search_widely
from fracepi.analysis.names import label
from fracepi.analysis.search import GRID_ERROR, Peak, distinct, highest, maximise_from, plausible, starting_positions
from fracepi.errors import FracepiError
from fracepi.robustness.dependence import Dependence, dependence
from fracepi.robustness.profiles import Estimated, Interval, Profile, Quantity, ReproductionNumber, profile_intervals
from fracepi.study.study import Study

LOWEST_ORDER = 0.1
"""Of the order's profile, where the study gives it no bounds."""
VERDICTS = ("unidentified", "one-sided", "identified")
OPEN_SIDES = {(True, True): "", (False, True): "lower", (True, False): "upper", (False, False): "both"}
MULTISTART_COLUMNS = ("variant", "observation", "start", "log_likelihood", "converged", "r0")


def identify(
    study: Study,
    observation: str = "as_fitted",
    starts: int = 8,
    seed: int = 0,
    fit_starts: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """Profile-likelihood intervals of each estimate, of R0 and of the order, and a test of order 1.

    The likelihood is the one that `fit.likelihood` names, and the estimates are then those of `fracepi.fit`. Without
    that key it is the negative binomial. Intervals are widened where the residuals are correlated.

    Args:
        study: One with a `fit` section.
        observation: `as_fitted`, or `incidence` for the flows in `identifiability.incidence`.
        starts: The number of searches in the table `multistart`.
        seed: Of those starts.
        fit_starts: The table `starts` of `fracepi.fit`, if it is at hand. It saves searching for the optima again.

    Returns:
        The tables `identifiability`, `profiles`, `multistart` and `model_comparison`, by name.

    Raises:
        StudyError: There are no more counts than estimates, or a count is negative.
        SolverError: No search converged.

    Example:
        >>> tables = fracepi.robustness.identify(fracepi.load("flu/study.yaml"), starts=2)
        >>> tables["identifiability"].set_index("parameter").loc[["beta", "R0"], "verdict"].tolist()
        ['identified', 'identified']
    """
    likelihood = Likelihood(study, observation)
    likelihood.require_freedom()
    fitted, known = None, []
    if study.section("fit").likelihood and observation == "as_fitted":
        searched = _fit_again(likelihood, fit_starts)
        fitted, known = searched.best, [searched.best, *searched.peaks]
    peaks = maximise_from(likelihood, starting_positions(likelihood, starts, seed), known)
    searches = peaks[-starts:]
    first = highest(peaks)
    allowance = dependence(likelihood, _means(likelihood, first), first.dispersion)
    likelihood.inflation = allowance.inflation
    r0, given = ReproductionNumber(likelihood), likelihood.model.values().given
    quantities: dict[str, Quantity] = {}
    stated = {"order": given["order"]}
    for name in likelihood.space.names:
        row = label(name, ["R0"])
        quantities[row], stated[row] = Estimated(likelihood, name), given[name]
    if r0.at(first.position) > 0:
        quantities["R0"], stated["R0"] = r0, r0.of({})
    intervals, best = profile_intervals(likelihood, quantities, peaks)

    allowances = dict.fromkeys(intervals, allowance)
    notes = [allowance.note] if allowance.note else []
    if fitted and best.log_likelihood > fitted.log_likelihood + AGREE:
        gain = best.log_likelihood - fitted.log_likelihood
        notes.append(f"These searches found a log-likelihood {gain:.2g} above the fit's, which is a local optimum.")
    elif fitted:
        best = fitted
    tops = {row: quantity.value(quantity.locate(best.position)) for row, quantity in quantities.items()}
    if likelihood.model.has_r0 and "R0" not in intervals:
        notes.append("R0 is zero or undefined at the estimates, so it has no profile.")
    try:
        order, test, freed = _order(study, observation, likelihood, [best, *searches], intervals.get("order"), seed)
        if freed:
            intervals["order"], tops["order"], allowances["order"] = order, order.estimate, freed
    except FracepiError as failure:
        test = dict.fromkeys(("order_estimate", "order_deviance", "order_p"), math.nan)
        notes.append(f"The order could not be tested: {failure}")
    if stalled := [name for name, found in intervals.items() if found.lower.stalled or found.upper.stalled]:
        notes.append(f"Left open where a search did not converge: {', '.join(stalled)}.")

    comparison = {
        "log_likelihood": best.log_likelihood,
        "dispersion": best.dispersion if likelihood.of_counts else math.nan,
        "r0": r0.at(best.position),
        "mape": _mape(likelihood, best),
        **test,
        "supports_fractional": test["order_p"] < 1 - CONFIDENCE,
        "note": " ".join(notes),
        "likelihood": likelihood.error_model.name,
        "counts": len(likelihood.counts),
        "variance_inflation": allowance.inflation,
    }
    tables = {
        "identifiability": [
            _verdict(name, found, tops[name], stated[name], allowances[name]) for name, found in intervals.items()
        ],
        "profiles": [row for name, found in intervals.items() for row in _curve(name, found.profile)],
        "multistart": [_start(likelihood, number, peak) for number, peak in enumerate(searches)],
        "model_comparison": [comparison],
    }
    keys = {"variant": study.section("fit").variant, "observation": observation}
    return {name: pd.DataFrame([keys | row for row in rows]) for name, rows in tables.items()}


def _fit_again(likelihood: Likelihood, fit_starts: pd.DataFrame | None) -> Searched:
    """The fit's own searches, so that its estimates and its other optima are those of the intervals."""
    if fit_starts is None:
        return best_of(likelihood, search_widely(likelihood))
    return best_of(likelihood, maximise_from(likelihood, ends_of(fit_starts, likelihood)))


def _order(
    study: Study, observation: str, own: Likelihood, peaks: list[Peak], interval: Interval | None, seed: int
) -> tuple[Interval, dict[str, float], Dependence | None]:
    """The order's interval, the test of order 1 against a free order, and the allowance of a new interval."""
    estimate, order = study.section("fit").estimate.get("order"), own.model.values().order
    lowest = estimate.bounds[0] if estimate else min(LOWEST_ORDER, order / 2)
    free = Likelihood(study, observation, (lowest, 1.0))
    free.require_freedom()
    free.inflation, allowance = own.inflation, None
    quantity = Estimated(free, "order")
    known = [{"order": order, **own.space.values(peak.position)} for peak in distinct(plausible(own, peaks))]
    starts = [free.space.position(values) for values in known[:3]]
    starts += starting_positions(free, 1 + len(peaks) // 3, seed)
    # Where the study's own order is 1, the best fit at that order is known.
    integer = highest(quantity.hold(1.0, start, 0.0) for start in (starts if estimate or order < 1 else starts[:1]))
    if interval is None or estimate is None or estimate.bounds[1] < 1:
        found = maximise_from(free, starts, [integer])
        # A wrong order makes residuals correlated too, so they are judged where the order is free.
        top = highest(found)
        allowance = dependence(free, _means(free, top), top.dispersion)
        free.inflation = allowance.inflation
        interval = profile_intervals(free, {"order": quantity}, found)[0]["order"]
    profile = interval.profile
    integer = highest([integer, profile.points.get(1.0, integer)])
    deviance = profile.deviance(integer)
    # Order 1 is on the boundary: were it true, half of all fits would end there, with a deviance of zero.
    p = free.tail_probability(deviance) / 2 if deviance > GRID_ERROR else 1.0
    return interval, {"order_estimate": interval.estimate, "order_deviance": deviance, "order_p": p}, allowance


def _verdict(name: str, interval: Interval, estimate: float, stated: float, allowance: Dependence) -> dict[str, object]:
    closed = interval.lower.closed, interval.upper.closed
    return {
        "parameter": name,
        "estimate": estimate,
        "lower": interval.lower.value,
        "upper": interval.upper.value,
        "verdict": VERDICTS[sum(closed)],
        "stated": stated,
        "open_side": OPEN_SIDES[closed],
        "variance_inflation": allowance.inflation,
        "note": allowance.note,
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
