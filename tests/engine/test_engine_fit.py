"""Fits to published data, and to data made from closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import erfcx

import fracepi

IN_BED = [3, 6, 25, 73, 222, 294, 258, 237, 191, 125, 69, 27, 11, 4]
DECAY = """
model:
  states: {I: 700, R: 0}
  parameters: {k: 0.3}
  flows: [{from: I, to: R, rate: k * I}]
"""
ESTIMATE = {"k": [0, 5], "I": [1, 1e5]}
# unit, the periods as a file has them, and their times in that unit
CALENDARS = {
    "yearly": ("year", range(2010, 2018), np.arange(8)),
    "monthly": ("month", pd.period_range("2019-09", periods=8, freq="M"), np.arange(8)),
    "monthly in years": ("year", pd.period_range("2019-09", periods=8, freq="M"), np.arange(8) / 12),
    "weekly in days": ("day", pd.date_range("2020-02-03", periods=8, freq="7D").date, 7 * np.arange(8)),
    "irregular": ("day", [2, 2.5, 4, 7, 7.25, 11], np.array([0, 0.5, 2, 5, 5.25, 9])),
}


@pytest.fixture
def fitted(study):
    def fit(model, periods, values, observe, estimate, unit="day", **section):
        files = {"cases.csv": pd.DataFrame({"when": periods, "cases": values}).to_csv(index=False)}
        data = {"file": "cases.csv", "time": "when", "value": "cases"}
        section = {"data": data, "observe": {"cases": observe}, "estimate": estimate, **section}
        return fracepi.fit(study(model, files, time_unit=unit, fit=section))

    return fit


def test_boarding_school(fitted):
    model = """
model:
  states: {S: 762, I: 1}
  parameters: {b: 1, g: 1}
  equations: {S: -b * S * I / 763, I: b * S * I / 763 - g * I}
"""
    found = fitted(model, range(1, 15), IN_BED, "I", {"b": [0.1, 5], "g": [0.05, 2]}, start=0)
    assert found.parameters == pytest.approx({"b": 1.66385, "g": 0.44522}, abs=1e-5)
    assert found.sse == pytest.approx(4507.08, abs=0.01)
    assert found.mape["cases"] == pytest.approx(100 * np.mean(np.abs(found.predicted[:, 0] / IN_BED - 1)))
    assert found.at_bounds == []


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize(
    ("kind", "counts"),
    [("level", "per_period"), *((k, c) for k in ("running_sum", "incidence") for c in ("per_period", "cumulative"))],
)
def test_each_observation_on_each_calendar(fitted, calendar, kind, counts):
    unit, periods, times = CALENDARS[calendar]
    values = 1000 * np.exp(-0.1 * times)
    if kind == "incidence":
        # A count covers the period that ends at its time, and the first period is as long as the second.
        values = np.diff(-1000 * np.exp(-0.1 * np.append(0, times + times[1])))
    values = np.cumsum(values) if counts == "cumulative" else values
    observe = {kind: "k * I" if kind == "incidence" else "I"}
    found = fitted(DECAY, periods, values, observe, ESTIMATE, unit, counts=counts)
    assert found.parameters == pytest.approx({"k": 0.1, "I": 1000}, rel=1e-5)


@pytest.mark.parametrize("kind", ["level", "incidence"])
def test_the_order_is_recovered(fitted, kind):
    """At order 1/2, relaxation is exp(z^2) erfc(z) with z = k sqrt(t)."""
    level = 700 * erfcx(0.4 * np.sqrt(np.arange(13)))
    values, observe = (level[1:], "I") if kind == "level" else (-np.diff(level), {"incidence": "k * I"})
    found = fitted(DECAY, range(1, 13), values, observe, {"k": [0, 5], "order": [0.2, 1]}, start=0)
    assert found.parameters == pytest.approx({"k": 0.4, "order": 0.5}, rel=1e-5)


def test_an_estimate_at_its_bound_is_named(fitted):
    found = fitted(DECAY, range(6), 700 * np.exp(-0.1 * np.arange(6)), "I", {"k": [0.2, 5]})
    assert found.parameters["k"] == pytest.approx(0.2)
    assert found.at_bounds == ["k"]


def test_trials_that_blow_up_do_not_stop_the_search(fitted):
    model = "model: {states: {x: 1}, parameters: {k: 0.01}, equations: {x: k * x^2}}\n"
    found = fitted(model, range(10), 1 / (1 - 0.1 * np.arange(10)), "x", {"k": [0, 10]})
    assert found.parameters["k"] == pytest.approx(0.1, rel=1e-6)


def test_cumulative_counts_that_fall_are_refused(fitted):
    with pytest.raises(fracepi.StudyError, match="falls in 2"):
        fitted(DECAY, range(4), [1, 5, 4, 9], {"running_sum": "I"}, ESTIMATE, counts="cumulative")
