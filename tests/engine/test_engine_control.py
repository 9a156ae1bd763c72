"""Optima against closed forms, textbook values and a boundary-value solver."""

from math import e, exp, gamma, inf, log, sqrt, tanh

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp, solve_ivp

import fracepi
from fracepi.analysis.evidence import gather_evidence
from fracepi.analysis.settings import ToleranceWarning

FREE, UP, UNIT, BOTH_WAYS = [-inf, inf], [0, inf], [0, 1], [-1, 1]
QUADRATIC = "(x^2 + u^2) / 2"


def solved(study, *arguments, **options):
    optimum = fracepi.optimal_control(study, *arguments, **options)
    assert optimum.converged
    return optimum


def near(value, rel=1e-4):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize(("order", "objective"), [(1, 0.192909298), (0.9, 0.179529), (0.8, 0.167077)])
def test_linear_quadratic(system, order, objective):
    problem = system("-x + u", 1, FREE, cost=QUADRATIC)
    assert solved(problem, order=order).objective == near(objective)
    assert solved(problem, order=order, tolerance=1e-7).objective == pytest.approx(objective, abs=5e-7)


@pytest.mark.parametrize(("method", "order"), [("euler", 0.9), ("predictor-corrector", 0.9), ("rk4", 1)])
def test_the_explicit_schemes_reach_the_same_optimum(system, method, order):
    optimum = solved(system("-x + u", 1, FREE, cost=QUADRATIC), order=order, method=method)
    assert optimum.objective == near({1: 0.192909298, 0.9: 0.179529}[order])


def test_hager_has_a_cross_term_of_state_and_control(system):
    optimum = solved(system("x/2 + u", 1, FREE, cost="(1.25*x^2 + x*u + u^2) / 2"))
    path = optimum.trajectory["x"]
    assert optimum.objective == near(tanh(1) / 2)
    assert path.to_numpy() == pytest.approx(np.cosh(1 - path.index) / np.cosh(1), abs=1e-4)


@pytest.mark.parametrize("order", [0.3, 0.5, 0.8])
def test_default_tolerance_is_met_at_low_orders(system, order):
    """The adjoint is (1 - t)^order / Γ(1 + order), and x is minus its fractional integral."""
    optimum = solved(system("u", 0, FREE, cost="x + u^2 / 2"), order=order)
    path = optimum.trajectory["x"]
    some = path.iloc[np.linspace(1, len(path) - 1, 40).astype(int)]
    integrals = [quad(lambda s: (1 - s) ** order, 0, t, weight="alg", wvar=(0, order - 1))[0] for t in some.index]
    exact = -np.array(integrals) / gamma(order) / gamma(1 + order)
    assert optimum.objective == near(-1 / (2 * (2 * order + 1) * gamma(1 + order) ** 2))
    assert some.to_numpy() == pytest.approx(exact, abs=1e-4 * path.abs().max())


@pytest.mark.parametrize("order", [0.3, 0.6, 1])
def test_stiff_rates(system, order):
    """With E the free decay of x, the control is E(1 - t) - 1, and J the integral of E - (1 - E)^2 / 2."""

    def decay(t):
        return float(mpmath.invertlaplace(lambda s: s ** (order - 1) / (s**order + 1000 * t**order), 1))

    logs, weights = np.polynomial.legendre.leggauss(40)
    times = np.exp(10 * (logs - 1))
    free = np.array([decay(t) for t in times])
    optimum = solved(system("1000 * (u - x)", 1, FREE, cost="x + u^2 / 2"), order=order)
    assert optimum.objective == near(10 * weights * times @ (free - (1 - free) ** 2 / 2))


def test_suppression_is_found_where_doing_nothing_is_a_local_optimum(system):
    """No single switch from full effort to none may cost less."""
    equations = {"S": "-0.3 * (1 - u) * S * I", "I": "0.3 * (1 - u) * S * I - 0.1 * I"}
    lockdown = system(equations, {"S": 0.99, "I": 0.01}, [0, 0.8], horizon=100, cost="I + u / 10")

    def released_at(day):
        def rates(t, y, u):
            return [-0.3 * (1 - u) * y[0] * y[1], (0.3 * (1 - u) * y[0] - 0.1) * y[1], y[1] + u / 10]

        middle = solve_ivp(rates, (0, day), [0.99, 0.01, 0], args=(0.8,), rtol=1e-8, atol=1e-12).y[:, -1]
        return solve_ivp(rates, (day, 100), middle, args=(0,), rtol=1e-8, atol=1e-12).y[2, -1]

    assert solved(lockdown).objective <= min(map(released_at, range(1, 100, 7))) < 0.75 * released_at(1)


def test_control_through_a_deep_trough(system):
    """Infection falls by thirteen powers of ten between two waves, and the gradient must survive that."""
    equations = {"S": "0.02 - 300*S*I - (0.02 + u) * S", "I": "300*S*I - 50*I"}
    measles = system(equations, {"S": 0.2, "I": 1e-3}, UNIT, horizon=10, cost="1000 * I + u^2")
    assert gather_evidence(solved(measles)).verified


def test_an_optimum_short_of_its_tolerance_says_so(system):
    with pytest.warns(ToleranceWarning):
        optimum = fracepi.optimal_control(system("u", 0, FREE, cost="u^2 / 2", terminal_cost="x"), order=0.51)
    assert not optimum.converged


# name: equation, start, bounds, horizon, running cost, terminal cost, J
CLOSED_FORMS = {
    "unstable": ("x + u", 1, FREE, 1, "(3*x^2 + u^2) / 2", 0, 1.5 * (exp(4) - 1) / (exp(4) + 3)),
    "explicit time": ("t*x + u", 1, FREE, 1, QUADRATIC, 0, 0.4842677),
    "discounting": ("u", 0, FREE, 1, "x + exp(-t) * u^2 / 2", 0, 2.5 - e),
    "long horizon": ("-x + u", 1, FREE, 1000, QUADRATIC, 0, (sqrt(2) - 1) / 2),
    "one side binds": ("u", 0, UP, 2, "u^2 / 2 + x", "-x", -1 / 6),
    "zero is out of bounds": ("u", 0, [1, 2], 1, "x + u^2", 0, 1.5),
    "terminal cost": ("u", 1, FREE, 1, "u^2 / 2", "x^2 / 2", 0.25),
    "terminal cost with time": ("u", 0, FREE, 2, "u^2 / 2", "x * t", -4),
    "quartic": ("u", 0, FREE, 1, "x + u^4 / 4", 0, -9 / 28),
    "power 1.5": ("u", 0, UP, 1, "u^1.5 / 1.5 - x", 0, -1 / 12),
    "exponential": ("u", 0, FREE, 1, "exp(u) - x", 0, 0.75),
    "logarithmic utility": ("-u", 1, UP, 1, "-log(u)", "-log(x)", 2 * log(2)),
    "root utility": ("-u", 1, UP, 1, "-sqrt(u)", "-sqrt(x)", -sqrt(2)),
    "entropy": ("u", 0, UP, 1, "u * log(u) - u - x", 0, 1 - e),
    "root in the equation": ("sqrt(u)", 0, UP, 1, "u - x", 0, -1 / 12),
    "magnitude at a bound": ("u", 0, UP, 2, "abs(u) + u^2 / 2 - x", 0, -1 / 6),
    "concave": ("u", 0, UNIT, 2, "sqrt(u) - x", 0, -0.5),
    "no control is a maximum": ("u^2", 0, BOTH_WAYS, 2, "u^2 - x", 0, -0.5),
    "huge control": ("u", 1e13, FREE, 1, QUADRATIC, 0, 1e26 * tanh(1) / 2),
    "tiny control": ("u", 1e-7, FREE, 1, QUADRATIC, 0, 1e-14 * tanh(1) / 2),
    "tiny share of its range": ("1e6 * u", 1, BOTH_WAYS, 1, "(x^2 + 1e12 * u^2) / 2", 0, tanh(1) / 2),
    "nearly free control": ("u", 1, FREE, 1, "(x^2 + 1e-6 * u^2) / 2", 0, 5e-4),
    "terms that cancel": ("u", 1, FREE, 1, f"{QUADRATIC} - 0.38", 0, tanh(1) / 2 - 0.38),
    # For y = 1/x this is y' = -1 - u, and the optimum is u = -1 throughout.
    "blows up without control": ("x^2 * (1 + u)", 1, FREE, 2, "u^2 / 2", "x", 2),
    "singular arc": ("u", 1, BOTH_WAYS, 2, "x^2", 0, 1 / 3),
    "singular harvest": ("x * (1 - x) - u*x", 0.5, UNIT, 10, "-u*x", 0, -2 - log(2)),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_form(system, name):
    equation, start, bounds, horizon, cost, terminal, objective = CLOSED_FORMS[name]
    problem = system(equation, start, bounds, horizon=horizon, cost=cost, terminal_cost=terminal)
    assert solved(problem).objective == near(objective)


@pytest.mark.parametrize(
    ("equation", "bounds", "horizon", "cost", "objective"),
    [
        ("u + v", FREE, 1, "x + u^2 + v^2 + 1.9*u*v", -1 / 11.7),
        ("u + 2*v", UP, 1, "(u + v)^2 / 2 - x", -2 / 3),
        ("u * v", UNIT, 2, "(u^2 + v^2) / 2 - x", -0.5),
    ],
)
def test_two_coupled_controls(system, equation, bounds, horizon, cost, objective):
    problem = system(equation, 0, {"u": bounds, "v": list(bounds)}, horizon=horizon, cost=cost)
    assert solved(problem).objective == near(objective)


def test_a_control_outside_the_strategy_stays_at_zero(system):
    optimum = solved(system("u + v", 0, {"u": [1, 2], "v": FREE}, cost="x + u^2 + v^2 / 2"), ["v"])
    assert optimum.objective == near(-1 / 6)
    assert not optimum.trajectory["u"].any()


@pytest.mark.parametrize("order", [0.5, 0.8, 1])
def test_a_target_that_can_be_tracked_exactly(system, order):
    cost = "(x - t^2)^2 + (u - t^2 - 2 * t^(2 - order) / gamma(3 - order))^2"
    optimum = solved(system("-x + u", 0, FREE, cost=cost), order=order)
    path = optimum.trajectory["x"]
    assert optimum.objective < 1e-9
    assert optimum.steps < 1000
    assert path.to_numpy() == pytest.approx(path.index**2, abs=1e-4)


def test_jacobson_has_a_singular_arc_in_two_states(system):
    problem = system({"x": "y", "y": "u"}, {"x": 0, "y": 1}, BOTH_WAYS, horizon=5, cost="(x^2 + y^2) / 2")
    assert solved(problem).objective == near(0.37699)


@pytest.mark.parametrize(
    ("equation", "start", "upper", "horizon", "cost", "order", "switch", "objective"),
    [
        ("x + u", 5, 2, 2, "3*u - 2*x", 1, 2 - log(2.5), 40 - 14 * e**2 - 10 * log(2.5)),
        ("u * x", 1, 1, 3, "(u - 1) * x", 1, 2, -(e**2)),
        ("u", 0, 1, 1, "u/2 - x", 0.5, 1 - np.pi / 16, 0.5 - np.pi / 32 - (1 - (np.pi / 16) ** 1.5) / gamma(2.5)),
    ],
)
def test_bang_bang_switches_at_the_known_time(system, equation, start, upper, horizon, cost, order, switch, objective):
    optimum = solved(system(equation, start, [0, upper], horizon=horizon, cost=cost), order=order)
    control = optimum.trajectory["u"]
    assert optimum.objective == near(objective)
    assert control[: switch - 2e-3].to_numpy() == pytest.approx(upper)
    assert control[switch + 2e-3 :].to_numpy() == pytest.approx(0)


@pytest.mark.parametrize("order", [0.6, 0.75, 0.9])
def test_fractional_terminal_cost(system, order):
    """The adjoint is a multiple of (1 - t)^(order - 1) / Γ(order), whose square has the integral `reach`."""
    reach = 1 / ((2 * order - 1) * gamma(order) ** 2)
    for start, terminal, objective in ((0, "x", -reach / 2), (1, "x^2 / 2", 0.5 / (1 + reach))):
        problem = system("u", start, FREE, cost="u^2 / 2", terminal_cost=terminal)
        assert solved(problem, order=order).objective == near(objective)


@pytest.mark.parametrize("order", [0.3, 0.5])
@pytest.mark.parametrize("steps", [None, 500])
def test_no_optimum_with_a_terminal_cost_at_half_order_or_less(system, order, steps):
    problem = system("u", 1, FREE, cost="u^2 / 2", terminal_cost="x^2 / 2")
    with pytest.raises(fracepi.SolverError, match=r"no optimum.*0\.5 or less.*u can move.*Bound that control"):
        fracepi.optimal_control(problem, order=order, steps=steps)


def test_low_orders_have_an_optimum_if_the_control_is_bounded_steeply_priced_or_indirect(system):
    order, end = 0.4, gamma(0.4) ** (-1 / 0.6)
    bounded = system("u", 0, [-1, inf], cost="u^2 / 2", terminal_cost="x")
    free_part = (end**-0.2 - 1) / 0.2 / gamma(order) ** 2
    assert solved(bounded, order=order).objective == near(end / 2 - end**order / gamma(1.4) - free_part / 2)
    quartic = system("u", 0, FREE, cost="u^4 / 4", terminal_cost="x")
    assert solved(quartic, order=order).objective == near(-0.75 * gamma(order) ** (-4 / 3) / 0.2)
    indirect = system({"x": "y", "y": "u"}, {"x": 0, "y": 0}, FREE, cost="u^2 / 2", terminal_cost="x")
    assert solved(indirect, order=order).objective == near(-1 / (1.2 * gamma(0.8) ** 2))


@pytest.mark.parametrize(
    ("equation", "bounds", "cost", "message"),
    [
        ("u", FREE, "x", "no optimum.*u grows without limit near t = .*Bound that control"),
        ("u", UP, "u^2 - 10 * x^2", "no optimum"),
        ("x^2 + u", [-0.1, 0.1], "x^2 + u^2", "blows up near t = 1, where x"),
        ("u", BOTH_WAYS, "x + abs(u)", "did not converge.*worst for u near t = .*smooth terms for abs"),
        ("u", UNIT, "log(t - 1) + u^2", "cost has no finite value at t = 0"),
    ],
)
def test_a_failure_says_where_and_what_to_try(system, equation, bounds, cost, message):
    with pytest.raises(fracepi.SolverError, match=message):
        fracepi.optimal_control(system(equation, 1, bounds, horizon=2, cost=cost))


VACCINATION = """
model:
  states: {S: 0.99 * N, I: 0.01 * N, R: 0}
  parameters: {N: 1, A: 1, C: 1}
  controls: {u: [0, 0.3]}
  flows:
    - {from: S, to: I, rate: 0.5 * S * I / N, infection: true}
    - {from: I, to: R, rate: 0.2 * I}
    - {from: S, to: R, rate: u * S}
  infected: [I]
control: {horizon: 30, cost: A * I + C / 2 * u^2}
"""


@pytest.fixture(scope="module")
def vaccination_objective():
    """Pontryagin's conditions for a population of 1, written out and solved by collocation."""

    def rates(t, y):
        s, i, p, q, _ = y
        u = np.clip(p * s, 0, 0.3)
        adjoints = [(p - q) * i / 2 + p * u, (p - q) * s / 2 + q / 5 - 1]
        return np.array([-s * i / 2 - u * s, s * i / 2 - i / 5, *adjoints, i + u**2 / 2])

    times = np.linspace(0, 30, 200)
    guess = np.array([np.exp(-times / 10), 0.01 + 0 * times, 0.2 + 0 * times, 5 - times / 6, 0 * times])
    result = solve_bvp(rates, lambda a, b: [a[0] - 0.99, a[1] - 0.01, b[2], b[3], a[4]], times, guess, tol=1e-7)
    assert result.success
    return result.y[4, -1]


@pytest.mark.parametrize(("people", "weight"), [(1, 1), (1e9, 1), (1e7, 1e-12), (1e3, 1e9)])
def test_vaccination_at_any_scale(study, vaccination_objective, people, weight):
    optimum = solved(study(VACCINATION), values={"N": people, "A": weight, "C": weight * people})
    assert optimum.objective == near(weight * people * vaccination_objective)
    assert optimum.negative == []


def test_a_negative_compartment_is_flagged(study):
    doses_regardless_of_who_is_left = VACCINATION.replace("rate: u * S", "rate: u")
    assert "S" in solved(study(doses_regardless_of_who_is_left)).negative
