"""R0 along a disease-free cycle, against closed forms and SciPy."""

from math import pi, sqrt

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import i0

import fracepi
from fracepi.analysis.disease_free import ReproductionWarning
from fracepi.stages.reproduction.compute import reproduction_tables


def seasonal(study, susceptible, force="beta * S", start=700, **parameters):
    """With one infected state, R0 is the mean of the infection rate over that of the removal rate."""
    model = {
        "period": "T",
        "states": {"S": start, "I": 5},
        "parameters": {"T": 365, "beta": 4e-4, "gamma": 0.2, "a": 0.7, **parameters},
        "define": {"wave": "cos(2 * pi * t / T)", "new": f"{force} * I"},
        "equations": {"S": f"{susceptible} - new", "I": "new - gamma * I"},
        "new_infections": {"I": "new"},
        "infected": ["I"],
    }
    return study(model=model)


def test_seasonal_births_and_transmission(study):
    found = seasonal(study, "mu * (1000 * (1 + a * wave) - S)", "beta * (1 + 0.4 * wave) * S", mu=0.02)
    following = 0.02**2 / (0.02**2 + (2 * pi / 365) ** 2)
    gain = 0.7 * 0.4 * following / 2
    assert fracepi.r0(found) == pytest.approx(2 * (1 + gain), rel=1e-8)
    indices = fracepi.sensitivity(found)[["beta", "gamma", "a"]]
    assert indices.tolist() == pytest.approx([1, -1, gain / (1 + gain)], abs=1e-5)


@pytest.mark.parametrize("start", [1e-3, 1e5])
def test_a_logistic_population_reaches_its_cycle_from_anywhere(study, start):
    """The mean of (log S)' is zero, so the mean of S is the capacity."""
    logistic = seasonal(study, "0.05 * S * (1 + 3 * wave - S / 1000)", start=start)
    assert fracepi.r0(logistic) == pytest.approx(2, rel=1e-7)


def test_births_that_match_deaths_over_a_year(study):
    balanced = seasonal(study, "0.01 * wave * S")
    with pytest.warns(ReproductionWarning, match="not unique"):
        assert fracepi.r0(balanced) == pytest.approx(1.4 * i0(0.01 * 365 / (2 * pi)), rel=1e-7)


def test_a_closed_seasonal_population_keeps_its_total(study):
    closed = seasonal(study, "gamma * I", "beta * (1 + a * wave) * S")
    assert fracepi.r0(closed) == pytest.approx(705 * 4e-4 / 0.2, rel=1e-8)


@pytest.mark.parametrize(
    ("shape", "mean"),
    [
        ("max(0, wave - 0.3)", quad(lambda x: np.cos(x) - 0.3, 0, np.arccos(0.3))[0] / pi),
        ("1 + tanh(200 * wave)", 1),
        ("0.1 + 100 * exp(-(1 - cos(2 * pi * (t - 100.3) / T)) * 2e6)", 0.1 + 100 / sqrt(4e6 * pi)),
    ],
)
def test_kinks_switches_and_pulses(study, shape, mean):
    found = seasonal(study, "0.01 * (1000 - S)", f"beta * ({shape}) * S")
    assert fracepi.r0(found) == pytest.approx(2 * mean, rel=1e-7)


VECTOR = """
model:
  period: 12
  states: {H: 0.01, M: 0}
  parameters: {b: 1.5, c: 4, swing: 0.9}
  infected: [H, M]
  flows:
    - {to: H, rate: b * M * (1 - H), infection: true}
    - {to: M, rate: c * (1 + swing * sin(pi * t / 6)) * H * (1 - M), infection: true}
    - {from: H, rate: 0.5 * H}
    - {from: M, rate: (2 + cos(pi * t / 6)) * M}
"""


def test_hosts_and_vectors_against_the_monodromy_by_scipy(study):
    def multiplier(number):
        def rates(t, w):
            bites = 4 * (1 + 0.9 * np.sin(pi * t / 6))
            return ([[-0.5, 1.5 / number], [bites / number, -2 - np.cos(pi * t / 6)]] @ w.reshape(2, 2)).ravel()

        end = solve_ivp(rates, (0, 12), np.eye(2).ravel(), "DOP853", rtol=1e-10, atol=1e-14).y[:, -1]
        return np.log(np.abs(np.linalg.eigvals(end.reshape(2, 2))).max())

    assert fracepi.r0(study(VECTOR)) == pytest.approx(brentq(multiplier, 2, 3, xtol=1e-10), rel=1e-8)


def test_the_stage_maps_a_periodic_r0_and_lists_no_equilibria(study, monkeypatch):
    monkeypatch.setattr("fracepi.stages.reproduction.compute.CONTOUR_POINTS", 3)
    tables = reproduction_tables(study(VECTOR + "reproduction: {contours: {plane: {b: [0, 3], c: [1, 7]}}}"))
    plane = tables["contours"]
    assert set(tables) == {"r0", "sensitivity", "contours"}
    assert plane["r0"].to_numpy() == pytest.approx(tables["r0"]["r0"][0] * np.sqrt(plane["x"] * plane["y"] / 6), 1e-5)


def test_what_a_periodic_model_lacks_is_explained(study):
    with pytest.raises(fracepi.StudyError, match="do not repeat"):
        fracepi.r0(study(VECTOR.replace("period: 12", "period: 10")))
    with pytest.raises(fracepi.StudyError, match="order 1 only"):
        fracepi.r0(study(VECTOR), 0.9)
    with pytest.raises(fracepi.StudyError, match="no equilibria"):
        fracepi.equilibria(study(VECTOR))
    with pytest.raises(fracepi.SolverError, match="no disease-free cycle"):
        fracepi.r0(seasonal(study, "0.01 * (0.1 + wave) * S"))
