"""Runs without control, against exact solutions and published values."""

import math
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import erf

import fracepi
from fracepi.analysis.settings import ToleranceWarning

DIETHELM_FORD_FREED = (
    "40320 / gamma(9 - order) * t^(8 - order) - 3 * gamma(5 + order/2) / gamma(5 - order/2) * t^(4 - order/2)"
    " + 9/4 * gamma(order + 1) + (1.5 * t^(order/2) - t^4)^3 - abs(x)^1.5"
)


def diethelm_ford_freed(t, order):
    return t**8 - 3 * t ** (4 + order / 2) + 9 / 4 * t**order


def relaxation(rate, t, order):
    """The Mittag-Leffler function E(-rate t^order), from its Laplace transform."""
    return float(mpmath.invertlaplace(lambda s: s ** (order - 1) / (s**order + rate * t**order), 1))


def worst_error(run, exact):
    return np.abs(run["x"] - exact(run.index.to_numpy())).max() / run["x"].abs().max()


@pytest.mark.parametrize("order", [0.3, 0.5, 0.75, 1])
@pytest.mark.parametrize("tolerance", [None, 1e-7])
def test_diethelm_ford_freed_meets_the_tolerance(system, order, tolerance):
    run = fracepi.simulate(system(DIETHELM_FORD_FREED, 0), order, 1, tolerance=tolerance)
    assert run.attrs["converged"]
    assert worst_error(run, lambda t: diethelm_ford_freed(t, order)) <= (tolerance or 1e-4)


@pytest.mark.parametrize(
    ("order", "value"), [(0.5, 0.427583576155807), (0.9, 0.376066021424642), (0.9718, 0.369857332176346)]
)
def test_relaxation_has_the_tabulated_value(system, order, value):
    assert fracepi.simulate(system("-x", 1), order, 1, tolerance=1e-8)["x"].iloc[-1] == pytest.approx(value, abs=1e-8)


def test_fractional_dengue_has_the_reference_values():
    dengue = fracepi.load(Path(__file__).parents[2] / "studies/dengue-sex-fractional/study.yaml")
    run = fracepi.simulate(dengue, 0.9718, 50, 20_000, method="trapezoid", values={"I_v": 1000})
    assert run[["I_v", "I_m", "I_f"]].iloc[-1].tolist() == pytest.approx([12_686.844, 69_404.526, 78_843.879], rel=1e-7)


@pytest.mark.parametrize("order", [0.3, 0.6, 0.999999, 1])
@pytest.mark.parametrize("rate", [1, 1e3, 1e6])
def test_default_tolerance_is_met_for_low_orders_and_stiff_rates(system, order, rate):
    run = fracepi.simulate(system(f"-{rate} * x", 1), order, 10)
    some = run.iloc[np.linspace(0, len(run) - 1, 12).astype(int)]
    assert run.attrs["converged"]
    assert worst_error(some, np.vectorize(lambda t: relaxation(rate, t, order))) <= 1e-4


@pytest.mark.parametrize("method", ["trapezoid", "radau"])
def test_robertson_reactions(system, method):
    equations = {"x": "-0.04*x + 1e4*y*z", "y": "0.04*x - 1e4*y*z - 3e7*y^2", "z": "3e7*y^2"}
    run = fracepi.simulate(system(equations, {"x": 1, "y": 0, "z": 0}), horizon=40, method=method)
    assert run.iloc[-1].tolist() == pytest.approx([0.7158271, 9.185535e-6, 0.2841637], rel=1e-4)


def test_an_outbreak_from_one_case_in_a_billion(system):
    sir = system({"S": "-2*S*I/1e9", "I": "2*S*I/1e9 - I/2"}, {"S": 1e9, "I": 1})
    run = fracepi.simulate(sir, horizon=100)

    def rates(t, x):
        return [-2e-9 * x[0] * x[1], 2e-9 * x[0] * x[1] - x[1] / 2]

    exact = solve_ivp(rates, (0, 100), [1e9, 1], "DOP853", run.index, rtol=1e-11, atol=1e-12).y.T
    assert ((run - exact).abs().max() <= 1e-4 * run.max()).all()


def test_an_epidemic_returns_on_time_from_a_very_deep_trough(system):
    run = fracepi.simulate(system({"S": "(1 - S)/70 - 520*S*I", "I": "520*S*I - 52*I"}, {"S": 0.5, "I": 1e-6}), 1, 20)

    def in_logarithms(t, x):
        return [(1 - x[0]) / 70 - 520 * x[0] * np.exp(min(x[1], 0)), 520 * x[0] - 52]

    options = {"rtol": 1e-12, "atol": 1e-12, "max_step": 0.05}
    exact = np.exp(solve_ivp(in_logarithms, (0, 20), [0.5, np.log(1e-6)], "DOP853", run.index, **options).y[1])
    assert exact.min() < 1e-50
    assert exact[run.index > 10].max() > 1e-3
    assert run["I"].to_numpy() == pytest.approx(exact, abs=1e-4 * exact.max())


def test_a_state_may_decay_to_nothing(system):
    assert fracepi.simulate(system({"x": "-x", "y": "0"}, {"x": 1, "y": 1}), 1, 900, 9000)["x"].iloc[-1] < 1e-300


@pytest.mark.parametrize(
    ("equation", "exact"),
    [
        ("sin(2*pi*t) * x", lambda t: np.exp((1 - np.cos(2 * np.pi * t)) / (2 * np.pi))),
        ("cos(4*pi*t)", lambda t: 1 + np.sin(4 * np.pi * t) / (4 * np.pi)),
        ("100 * exp(-((t - 33.3) / 0.02)^2)", lambda t: 1 + np.sqrt(np.pi) * (1 + erf((t - 33.3) / 0.02))),
        ("min(1, max(0, 1e9 * (t - 3.33)))", lambda t: 1 + np.maximum(t - 3.33, 0)),
    ],
)
def test_forcing_between_the_first_nodes_is_seen(system, equation, exact):
    assert worst_error(fracepi.simulate(system(equation, 1), horizon=100), exact) <= 1e-4


@pytest.mark.parametrize(
    ("method", "order", "expected"),
    [
        *(("trapezoid", order, 2) for order in (0.3, 0.7, 1)),
        *(("euler", order, 1) for order in (0.5, 0.8, 1)),
        *(("predictor-corrector", order, 1 + order) for order in (0.5, 0.8, 1)),
        ("rk4", 1, 4),
    ],
)
def test_order_of_convergence(system, method, order, expected):
    """The solution is t^(4 + order), whose derivative is smooth."""
    smooth = system("gamma(5 + order) / 24 * t^4 + t^(4 + order) - x", 0)
    runs = (fracepi.simulate(smooth, order, 1, steps, method=method) for steps in (200, 400))
    coarse, fine = (worst_error(run, lambda t: t ** (4 + order)) for run in runs)
    assert math.log2(coarse / fine) == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("size", [3, 40])
def test_coupled_states_whose_newton_matrix_needs_pivoting(system, size):
    """On a linear system at order 1 the rule is a matrix power. The first pivot here is zero."""
    matrix = np.random.default_rng(0).integers(-3, 4, (size, size))
    matrix[0, 0] = 8
    equations = {f"x{i}": " + ".join(f"{a} * x{j}" for j, a in enumerate(row)) for i, row in enumerate(matrix)}
    run = fracepi.simulate(system(equations, dict.fromkeys(equations, 1)), horizon=1, steps=4)
    step = np.linalg.solve(np.eye(size) - matrix / 8, np.eye(size) + matrix / 8)
    assert run.iloc[-1].to_numpy() == pytest.approx(np.linalg.matrix_power(step, 4).sum(axis=1), rel=1e-9)


def direct_sum(method, order, horizon, steps):
    """D x = cos t - x / 2 from 1, with the weights of Diethelm, Ford and Freed (2002) summed in full."""
    times, x = np.linspace(0, horizon, steps + 1), np.ones(steps + 1)
    unit = (horizon / steps) ** order / math.gamma(order + 2)
    for n in range(1, steps + 1):
        f, lag = np.cos(times[:n]) - x[:n] / 2, n - np.arange(n, dtype=float)
        weights = (lag + 1) ** (order + 1) - 2 * lag ** (order + 1) + (lag - 1) ** (order + 1)
        weights[0] = (n - 1) ** (order + 1) - (n - 1 - order) * n**order
        known = 1 + unit * (weights @ f + np.cos(times[n]))
        euler = 1 + unit * (order + 1) * (lag**order - (lag - 1) ** order) @ f
        x[n] = {"euler": euler, "predictor-corrector": known - unit * euler / 2}.get(method, known / (1 + unit / 2))
    return x


@pytest.fixture(scope="module")
def forced(system):
    return system("cos(t) - x / 2", 1)


@given(
    method=st.sampled_from(["trapezoid", "euler", "predictor-corrector"]),
    order=st.floats(0.02, 1),
    steps=st.integers(1, 400),
    step=st.floats(1e-6, 1),
)
def test_fast_history_equals_the_direct_sum(forced, method, order, steps, step):
    run = fracepi.simulate(forced, order, steps * step, steps, method=method)
    assert run["x"].to_numpy() == pytest.approx(direct_sum(method, order, steps * step, steps), abs=2e-8)


@pytest.mark.parametrize(("order", "tolerance"), [(0.1, 1e-4), (0.9, 1e-12)])
def test_a_tolerance_out_of_reach_is_reported(system, order, tolerance):
    with pytest.warns(ToleranceWarning, match="above the tolerance"):
        run = fracepi.simulate(system("-1e6 * x", 1), order, 10, tolerance=tolerance)
    assert run.attrs["converged"] is False


def test_a_fixed_grid_claims_no_accuracy(system):
    run = fracepi.simulate(system("-x", 1), horizon=2, steps=8)
    assert run.index.tolist() == [step / 4 for step in range(9)]
    assert run.attrs["converged"] is None


@pytest.mark.parametrize(
    ("equation", "options", "message"),
    [
        ("x^2", {}, r"blows up near t = 1, where x = .*Check the equations"),
        ("x^2", {"order": 0.5}, r"blows up near t = 0\.17"),
        ("sqrt(0.5 - t)", {}, r"near t = 0\.5, .*root of a negative number"),
        ("-1e4 * x", {"method": "euler", "steps": 400}, "euler scheme may be unstable.*more steps"),
    ],
)
def test_a_blow_up_says_where_and_what_to_try(system, equation, options, message):
    with pytest.raises(fracepi.SolverError, match=message):
        fracepi.simulate(system(equation, 1), horizon=2, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "trapezium"}, "did you mean 'trapezoid'"),
        ({"method": "rk4", "order": 0.9}, "is for order 1"),
        ({"order": 1.5}, r"must be in \(0, 1\]"),
        ({"steps": 2.5}, "whole number"),
        ({"tolerance": 0}, "positive number"),
    ],
)
def test_a_bad_argument_is_named(system, options, message):
    with pytest.raises(fracepi.StudyError, match=message):
        fracepi.simulate(system("-x", 1), horizon=1, **options)
