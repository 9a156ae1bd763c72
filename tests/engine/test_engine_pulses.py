"""Pulses that a state sets off, against closed forms, quadrature and SciPy."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import gamma

import fracepi
from fracepi.engine.compiled import dynamics

# Each shape in x, and its area.
SHAPES = {
    "exp(-((x - 500) / 0.01)^2)": 0.01 * np.sqrt(np.pi),
    "exp(-1e4 * (x - 500) * (x - 500))": 0.01 * np.sqrt(np.pi),
    "exp(-(5e4 * log(x / 500))^2)": 0.01 * np.sqrt(np.pi),
    "max(0, 1 - abs(x - 500) / 0.01)": 0.01,
    "max(0, min(x - 500, 500.2 - x))": 0.01,
    "tanh(1e3 * (x - 500)) - tanh(1e3 * (x - 500.05))": 0.1,
    "1 / (1 + ((x - 500) / 0.01)^8)": 0.01 * np.pi / 4 / np.sin(np.pi / 8),
}


@pytest.mark.parametrize("method", [None, "trapezoid"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_state_that_passes_a_narrow_range_sets_off_its_pulse(system, shape, method):
    """Since dy/dx is the shape, y gains its area."""
    run = fracepi.simulate(system({"x": "x", "y": f"x * ({shape})"}, {"x": 1, "y": 0.01}), horizon=10, method=method)
    assert run.attrs["converged"]
    assert run["y"].iloc[-1] == pytest.approx(0.01 + SHAPES[shape], rel=2e-4)


@pytest.mark.parametrize("level", [0.3, 0.999])
def test_each_of_many_passages_counts_even_near_a_turn(system, level):
    circle = {"x": "v", "v": "-x", "y": f"abs(v) * exp(-((x - {level}) / 1e-4)^2)"}
    run = fracepi.simulate(system(circle, {"x": 0, "v": 1, "y": 0}), horizon=40 * np.pi)
    assert run["y"].iloc[-1] == pytest.approx(40 * 1e-4 * np.sqrt(np.pi), rel=2e-4)


@pytest.mark.parametrize("method", [None, "trapezoid"])
def test_a_vaccination_round_that_the_cases_set_off_changes_the_outbreak(system, method):
    round_ = "200 * exp(-((R - 5000) / 0.5)^2)"
    sir = {"S": f"-S * I / 2e6 - {round_} * S", "I": "S * I / 2e6 - I / 5", "R": "I / 5"}
    run = fracepi.simulate(system(sir, {"S": 1e6, "I": 10, "R": 0}), horizon=200, method=method)

    def rates(t, x):
        s, i, r = x
        return [-s * i / 2e6 - 200 * np.exp(-(((r - 5000) / 0.5) ** 2)) * s, s * i / 2e6 - i / 5, i / 5]

    def near(t, x):
        return x[2] - 4990

    near.terminal = True
    options = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-9}
    part = solve_ivp(rates, (0, 200), [1e6, 10, 0], events=near, **options)
    part = solve_ivp(rates, (part.t[-1], part.t[-1] + 0.05), part.y[:, -1], max_step=1e-4, **options)
    part = solve_ivp(rates, (part.t[-1], 200), part.y[:, -1], **options)
    assert run.iloc[-1].to_numpy() == pytest.approx(part.y[:, -1], abs=1e-4 * 1e6)


def test_below_order_one_the_pulse_is_remembered(system):
    """x = t^1.9 / Γ(2.9), and y is the fractional integral of its pulse."""
    run = fracepi.simulate(system({"x": "t", "y": "exp(-((x - 600) / 0.05)^2)"}, {"x": 0, "y": 0}), 0.9, 100)
    centre = brentq(lambda s: s**1.9 / gamma(2.9) - 600, 1, 100)

    def rate(s):
        return np.exp(-(((s**1.9 / gamma(2.9) - 600) / 0.05) ** 2)) * (100 - s) ** -0.1 / gamma(0.9)

    exact = quad(rate, centre - 0.02, centre + 0.02, points=[centre])[0]
    assert run["y"].iloc[-1] == pytest.approx(exact, abs=1e-4 * run["y"].max())


@pytest.mark.parametrize("rate", ["x^2 / (1 + x^2)", "1 / (1 + exp(-9 * (x - 2)))", "max(x, 0)", "exp(-(t - 3)^2)"])
def test_a_single_switch_is_not_searched(system, rate):
    model = system({"x": rate}, {"x": 1}).model()
    assert dynamics(model, model.values()).thresholds is None


def test_an_optimum_spends_its_effort_on_the_pulse(system):
    """The control acts only while x passes 500. At each time, u = harm / 4000 is best."""
    pulse = "exp(-((x - 500) / 0.5)^2)"
    rates, start = {"x": "x", "y": f"x * {pulse} * (1 - u)"}, {"x": 1, "y": 0}
    best = fracepi.optimal_control(system(rates, start, [0, 1], horizon=10, cost="y + 2000 * u^2"))

    def least(t):
        harm = np.exp(t - ((np.exp(t) - 500) / 0.5) ** 2) * (10 - t)
        return harm - harm**2 / 8000

    assert best.objective == pytest.approx(quad(least, np.log(495), np.log(505))[0], rel=2e-4)
