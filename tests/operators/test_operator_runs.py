"""Runs under each operator, against closed forms."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import fracepi
from fracepi.engine.compiled import dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.schemes import accumulated, integrate
from fracepi.study.conservation import ConservationWarning
from fracepi.study.expressions import parse


def mittag_leffler(order, z):
    return sum(z**k * math.exp(-math.lgamma(order * k + 1)) for k in range(150))


def decay_with_local_term(order, integral_order, normalisation, t):
    """Of y = 1 - a y - b I y, by the Laplace transform."""
    a, b = (1 - order) / normalisation, order / normalisation
    return mittag_leffler(integral_order, -b * t**integral_order / (1 + a)) / (1 + a)


def fractal_decay(order, dimension, t):
    """Of D^order y = -d t^(d - 1) y, term by term."""
    total, term, power = 0.0, 1.0, 0.0
    for _ in range(150):
        total += term * t**power
        term *= -dimension * math.exp(math.lgamma(power + dimension) - math.lgamma(power + dimension + order))
        power += order + dimension - 1
    return total


def delayed_decay(order, tau, t):
    """Of D^order y = -y(t - tau) with y = 1 before the start, by the method of steps."""
    terms = range(int(t / tau) + 2)
    return sum((-1) ** k * (t - (k - 1) * tau) ** (k * order) / math.gamma(k * order + 1) for k in terms)


def delayed_fabrizio(a, b, t):
    """Of y = 1 - a y(t - 1) - b (integral of y(t - 1)), between times 1 and 2."""
    return 1 - a * (1 - a - b * (t - 1)) - b * (1 + (1 - a) * (t - 1) - b * (t - 1) ** 2 / 2)


BALEANU = 0.4 + 0.6 / math.gamma(0.6)
# The keys, the value at t = 1.5, and the least power of the step in the error on equal steps.
CASES = {
    "caputo": ({"order": 0.6}, mittag_leffler(0.6, -(1.5**0.6)), 1.6),
    "baleanu": ({"order": 0.6, "operator": "atangana-baleanu"}, decay_with_local_term(0.6, 0.6, BALEANU, 1.5), 1.6),
    "fabrizio": (
        {"order": 0.5, "operator": {"kind": "caputo-fabrizio", "normalisation": "2 / (2 - order)"}},
        decay_with_local_term(0.5, 1, 4 / 3, 1.5),
        2,
    ),
    "continuous": (
        {"order": 0.5, "operator": {"kind": "caputo-fabrizio", "start": "continuous"}},
        1.5 * decay_with_local_term(0.5, 1, 1, 1.5),
        2,
    ),
    "own order": ({"order": 0.9, "orders": {"y": 0.7}}, mittag_leffler(0.7, -(1.5**0.7)), 1.7),
    "fractal": ({"order": 0.9, "fractal_dimension": 0.75}, fractal_decay(0.9, 0.75, 1.5), 1.4),
    "delay": ({"rate": 0, "feedback": 1, "tau": 0.375}, delayed_decay(1, 0.375, 1.5), 2),
    "fractional delay": ({"order": 0.7, "rate": 0, "feedback": 1, "tau": 0.6}, delayed_decay(0.7, 0.6, 1.5), 1.7),
}


@pytest.mark.parametrize("case", CASES)
def test_a_run_meets_its_tolerance(linear, case):
    keys, exact, _ = CASES[case]
    run = fracepi.simulate(linear(**keys), horizon=1.5, tolerance=1e-6)
    assert run.attrs["converged"]
    assert run["y"].iloc[-1] == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_the_order_of_convergence(linear, case):
    keys, exact, order = CASES[case]
    study = linear(**keys)
    coarse, fine = (fracepi.simulate(study, horizon=1.5, steps=n)["y"].iloc[-1] - exact for n in (400, 1600))
    assert order - 0.15 < math.log(abs(coarse / fine), 4) < 2.05


@pytest.mark.filterwarnings("ignore:y falls to")
def test_a_jump_returns_after_each_delay(linear):
    study = linear(rate=0, feedback=1, order=0.7, operator="caputo-fabrizio")
    run = fracepi.simulate(study, horizon=1.6, steps=16)["y"]
    assert run.loc[1.0] == pytest.approx(delayed_fabrizio(0.3, 0.7, 1.0), abs=1e-12)
    assert run.iloc[-1] == pytest.approx(delayed_fabrizio(0.3, 0.7, 1.6), abs=1e-12)


def test_a_history_that_does_not_meet_the_initial_value(linear):
    run = fracepi.simulate(linear(rate=0, feedback=1, history={"y": "2 * t"}), horizon=2, tolerance=1e-7)
    # y = 1 + 2 t - t^2 until time 1, and then loses the integral of that.
    assert run["y"].iloc[-1] == pytest.approx(2 - 5 / 3, abs=1e-6)


@pytest.mark.parametrize("tau", [0, 1e-5])
def test_a_delay_shorter_than_the_step_is_part_of_the_implicit_equation(linear, tau):
    run = fracepi.simulate(linear(rate=0, feedback=3, tau=tau, order=0.8), horizon=1, steps=300)
    assert run["y"].iloc[-1] == pytest.approx(mittag_leffler(0.8, -3), abs=1e-4)


@pytest.mark.parametrize("method", ["trapezoid", "predictor-corrector"])
def test_each_state_has_its_own_order(described, method):
    study = described(
        order=0.5, orders={"y": 1, "z": 0.8}, states=dict.fromkeys("xyz", 0), equations={"x": 1, "y": "x", "z": "y"}
    )
    final = fracepi.simulate(study, horizon=2, steps=2000, method=method).iloc[-1]
    assert list(final) == pytest.approx([2**p / math.gamma(p + 1) for p in (0.5, 1.5, 2.3)], rel=1e-4)


@given(beta=st.floats(0.6, 12), ill=st.floats(-9, -1).map(lambda power: 10**power), order=st.floats(0.2, 0.95))
def test_the_jump_lands_on_the_positive_root(fabrizio_outbreak, beta, ill, order):
    values = fabrizio_outbreak.values(order, {"beta": beta, "I": ill, "S": 1 - ill})
    after = integrate(dynamics(fabrizio_outbreak, values), Mesh.uniform(1e-6, 1), "trapezoid")[0]
    a = 1 - order
    root = brentq(lambda i: ill + a * i * (beta * (1 - ill) / (1 + a * beta * i) - 0.5) - i, 0, 1, xtol=1e-20)
    assert after[1] == pytest.approx(root, rel=1e-6)
    assert after.sum() == pytest.approx(1, abs=1e-9)


@pytest.fixture(scope="module")
def fabrizio_outbreak(outbreak):
    return outbreak(order=0.5, operator="caputo-fabrizio").model()


@pytest.mark.parametrize(
    "keys",
    [
        {"operator": "atangana-baleanu"},
        {"operator": {"kind": "caputo-fabrizio", "start": "continuous"}},
        {"fractal_dimension": 0.8},
        {"operator": "atangana-baleanu", "fractal_dimension": 0.9},
    ],
)
def test_counted_infections_are_the_people_who_left(outbreak, keys):
    model = outbreak(order=0.7, **keys).model()
    system, mesh = dynamics(model, model.values()), Mesh.uniform(6, 200)
    states = integrate(system, mesh, "trapezoid")
    counted = accumulated(system, mesh, 2 * states[:, 0] * states[:, 1])
    assert counted == pytest.approx(0.96 - states[:, 0], abs=1e-9)


@pytest.mark.parametrize("order", [1, 0.8])
def test_an_integrable_singular_rate(described, order):
    study = described(order=order, states={"y": 1}, equations={"y": "-0.7 * t^(-0.3) * y"})
    final = fracepi.simulate(study, horizon=1.5, tolerance=1e-6)["y"].iloc[-1]
    assert final == pytest.approx(fractal_decay(order, 0.7, 1.5), abs=1e-6)


def test_radau_starts_where_the_jacobian_is_infinite(described):
    study = described(states={"y": 0}, equations={"y": "2 + sqrt(y)"})
    root = math.sqrt(fracepi.simulate(study, horizon=2, method="radau")["y"].iloc[-1])
    assert 2 * root - 4 * math.log(1 + root / 2) == pytest.approx(2, rel=1e-5)


def test_orders_that_break_conservation_warn(outbreak, described):
    with pytest.warns(ConservationWarning, match="S and I"):
        run = fracepi.simulate(outbreak(order=0.95, orders={"I": 0.7}), horizon=10)
    assert abs(run.iloc[-1].sum() - 1) > 0.01
    with pytest.warns(ConservationWarning):
        described(orders={"y": 0.7}, states={"x": 1, "y": 0}, equations={"x": "-x * y", "y": "y * x"})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        outbreak(orders=dict.fromkeys("SIR", 0.7))
        described(orders={"y": 0.7}, states={"x": 1, "y": 0}, equations={"x": "-y", "y": "x"})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"operator": {"kind": "caputo-fabrizio", "start": "continuous"}, "fractal_dimension": 0.9}, "continuous"),
        ({"operator": {"kind": "caputo", "normalisation": 2}}, "no normalisation"),
        ({"operator": {"kind": "caputo-fabrizio", "normalisation": "order - 1"}}, "positive"),
        ({"orders": {"y": 1.2}}, r"orders.y.*\(0, 1\]"),
        ({"orders": {"z": 0.5}}, "unknown state"),
        ({"fractal_dimension": 0}, "fractal dimension"),
        ({"feedback": 1, "tau": -1}, "zero or more"),
        ({"history": {"rate": 1}}, "unknown state or control"),
        ({"define": {"late": "lag(rate, 1)"}}, "state or a control"),
        ({"define": {"late": "lag(y, t)"}}, "constant"),
        ({"define": {"late": "lag(2 * y, 1)"}}, "name of a state"),
        ({"order": 0.4, "fractal_dimension": 0.5}, "must exceed 0.5"),
        ({"order": 0.5, "operator": "caputo-fabrizio", "rate": -3}, "no state just after the start"),
        ({"order": 0.5, "operator": "caputo-fabrizio", "sections": {"solver": {"method": "euler"}}}, "implicit"),
        ({"feedback": 1, "sections": {"solver": {"method": "radau"}}}, "no delay"),
        ({"feedback": 1, "history": {"y": "sqrt(t)"}}, "history of y"),
    ],
)
def test_what_has_no_meaning_is_refused(linear, keys, message):
    with pytest.raises(fracepi.FracepiError, match=message):
        fracepi.simulate(linear(**keys), horizon=2)


@given(st.lists(st.floats(0, 10), max_size=8), st.integers(1, 20))
def test_jumps_keep_the_nodes_and_the_length_of_a_grid(times, steps):
    plain = Mesh.uniform(10, steps)
    mesh = plain.with_jumps(np.array(times))
    assert np.isin(plain.times, mesh.times).all()
    assert np.diff(mesh.times) == pytest.approx(mesh.steps, abs=1e-12)
    assert (mesh.quadrature > 0).all()
    assert len(mesh.with_jumps(np.array(times))) == len(mesh)


def test_radau_sees_a_short_pulse(described):
    study = described(states={"y": 0}, equations={"y": "exp(-((t - 37.3) / 0.01)^2)"})
    final = fracepi.simulate(study, horizon=100, steps=10, method="radau")["y"].iloc[-1]
    assert final == pytest.approx(0.01 * math.sqrt(math.pi), rel=1e-6)


def test_a_continuous_start_needs_finite_rates(described):
    operator = {"kind": "caputo-fabrizio", "start": "continuous"}
    study = described(order=0.8, operator=operator, states={"y": 1}, equations={"y": "-0.7 * t^(-0.3) * y"})
    with pytest.raises(fracepi.StudyError, match="continuous"):
        fracepi.simulate(study, horizon=1)


@pytest.mark.parametrize(
    ("text", "exact"),
    [("t^(-0.4)", 2**0.6 / 0.6), ("(2 - t)^(-0.5)", 8**0.5), ("log(t)", 2 * math.log(2) - 2), ("1 / t", math.inf)],
)
def test_a_singular_expression_has_its_integral_along_a_run(linear, text, exact):
    model, mesh = linear().model(), Mesh.uniform(2, 200)
    values = model.evaluate(parse(text), model.values(), mesh.times, np.ones((201, 1)))
    assert mesh.quadrature @ values == pytest.approx(exact, rel=1e-4)
