"""Each adjoint against central differences of the cost, and optima against closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import fracepi
from fracepi.engine.compiled import dynamics
from fracepi.numerics.adjoint import CONTINUOUS, control_terms, solve_adjoint
from fracepi.numerics.breaks import with_breaks
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.schemes import along, integrate

pytestmark = pytest.mark.filterwarnings("ignore:`orders` by state")
FREE = {"u": ["-.inf", ".inf"]}
OPERATORS = {
    "ordinary": {"order": 1},
    "caputo": {},
    "baleanu": {"operator": "atangana-baleanu"},
    "continuous": {"operator": {"kind": "atangana-baleanu", "start": "continuous"}},
    "fabrizio": {"operator": "caputo-fabrizio"},
    "orders": {"orders": {"S": 1}},
    "baleanu by state": {"operator": "atangana-baleanu", "orders": {"S": 1}},
    "fractal": {"fractal_dimension": 0.8},
    "fractal baleanu": {"operator": "atangana-baleanu", "fractal_dimension": 0.9},
}
# The delays of the state and of the control, and whether the grid repeats with them.
DELAYS = {"none": (0, 0, False), "repeating": (0.5, 0.75, True), "between nodes": (0.0123, 0.777, False)}


class Problem:
    def __init__(self, described, operator, delays, steps):
        *lags, repeating = DELAYS[delays]
        model = described(
            {"control": {"horizon": 2.1, "cost": "I * lag(I, late) + u^2 + u * lag(u, onset)", "terminal_cost": "I^2"}},
            **{"order": 0.75, **OPERATORS[operator]},
            states={"S": 0.8, "I": 0.2},
            parameters=dict(zip(["late", "onset"], lags, strict=True)),
            controls=FREE,
            history={"I": "0.1 + t / 10", "u": 0.3},
            equations={"S": "0.1 - S * lag(I, late) - lag(u, onset) * S", "I": "S * lag(I, late) - (0.4 + u) * I"},
        ).model()
        self.system = dynamics(model, model.values())
        self.mesh = with_breaks(self.system, Mesh.uniform(2.1, steps), repeating)

    def cost(self, controls, terminal):
        states = integrate(self.system, self.mesh, "trapezoid", controls)
        running = along(self.system, self.system.functions.costs, self.mesh, states, controls, 2)[:, 0]
        return self.mesh.quadrature @ running + (states[-1, 1] ** 2 if terminal else 0)

    def slopes(self, controls, direction, method, terminal):
        """Along a direction: by the adjoint, and by differences."""
        states = integrate(self.system, self.mesh, "trapezoid", controls)
        final = np.array([0, 2 * states[-1, 1] if terminal else 0.0])
        adjoints = solve_adjoint(self.system, self.mesh, method, controls, states, final)
        gradient = self.mesh.quadrature * control_terms(self.system, self.mesh, states, controls, adjoints)[:, 0]
        above, below = (self.cost(controls + step * direction, terminal) for step in (1e-5, -1e-5))
        return gradient @ direction[:, 0], (above - below) / 2e-5


@pytest.mark.parametrize("delays", DELAYS)
@pytest.mark.parametrize("operator", OPERATORS)
def test_the_transpose_gives_the_gradient_of_the_discrete_cost(described, operator, delays):
    problem, random = Problem(described, operator, delays, 20), np.random.default_rng(1)
    problem.mesh = problem.mesh.refined(random.integers(0, 3, len(problem.mesh)), (0.7, 0.7))[0]
    controls, direction = random.uniform(0, 0.5, (2, len(problem.mesh) + 1, 1))
    by_adjoint, by_differences = problem.slopes(controls, direction, "trapezoid", terminal=True)
    assert by_adjoint == pytest.approx(by_differences, rel=1e-7)


@pytest.mark.parametrize("operator", OPERATORS)
def test_the_adjoint_equation_gives_the_gradient_in_the_limit(described, operator):
    problem = Problem(described, operator, "repeating", 200)
    for _ in range(2):
        problem.mesh = problem.mesh.refined(np.ones(len(problem.mesh), np.int64), (0.3, 0.5))[0]
    times = problem.mesh.times[:, None]
    by_adjoint, by_differences = problem.slopes(0.2 + 0.1 * np.sin(times), np.cos(times / 2), CONTINUOUS, False)
    assert by_adjoint == pytest.approx(by_differences, rel=1e-4)


def test_the_optimum_with_a_local_term_solves_a_riccati_equation(described):
    """x = z + a u with z' = b u, so this is an ordinary problem with a cross term."""
    a, b = 0.3, 0.7
    riccati = solve_ivp(lambda t, p: 1 - (a + b * p) ** 2 / (1 + a * a), (0, 2), [0.0], rtol=1e-10, atol=1e-12)
    control = {"horizon": 2, "cost": "x^2 + u^2"}
    study = described(
        {"control": control}, order=b, operator="caputo-fabrizio", states={"x": 1}, controls=FREE, equations={"x": "u"}
    )
    assert fracepi.optimal_control(study).objective == pytest.approx(riccati.y[0, -1], rel=1e-4)


@pytest.mark.parametrize("order", [1, 0.6])
def test_a_lagged_control_acts_until_one_delay_before_the_horizon(described, order):
    """The adjoint is (T - t)^order / Γ(order + 1), and u is minus its value a delay later."""
    control = {"horizon": 2, "cost": "x + u^2 / 2"}
    study = described({"control": control}, order=order, states={"x": 0}, controls=FREE, equations={"x": "lag(u, 0.7)"})
    optimum = fracepi.optimal_control(study)
    exact = -(1.3 ** (2 * order + 1)) / (2 * (2 * order + 1) * math.gamma(order + 1) ** 2)
    assert optimum.objective == pytest.approx(exact, rel=2e-4)
    assert optimum.trajectory["u"].loc[1.31:].abs().max() < 1e-6


@pytest.mark.parametrize("order", [1, 0.85, 0.7])
def test_the_control_ends_at_zero_without_a_terminal_cost(described, order):
    control = {"horizon": 2, "cost": "x + 0.02 * u^2"}
    study = described({"control": control}, order=order, states={"x": 3}, controls={"u": [0, 1]}, equations={"x": "-u"})
    assert fracepi.optimal_control(study).trajectory["u"].iloc[-1] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("order", [0.8, 0.55])
def test_a_cost_with_a_singular_weight(described, order):
    control = {"horizon": 1, "cost": "(1 - t)^(order - 1) * (x + u^2 / 2)"}
    study = described({"control": control}, order=order, states={"x": 1}, controls=FREE, equations={"x": "u"})
    exact = 1 / order - (math.gamma(order) / math.gamma(2 * order)) ** 2 / (6 * order)
    assert fracepi.optimal_control(study).objective == pytest.approx(exact, rel=1e-4)


def test_a_free_jump_at_the_horizon(described):
    def steered(bounds):
        control = {"horizon": 1, "cost": "u^2", "terminal_cost": "x"}
        keys = {"order": 0.6, "operator": "caputo-fabrizio", "states": {"x": 2}, "equations": {"x": "u"}}
        return fracepi.optimal_control(described({"control": control}, controls={"u": bounds}, **keys))

    with pytest.raises(fracepi.SolverError, match="no optimum"):
        steered(["-.inf", ".inf"])
    # u = -0.3 throughout, and -1 at the last instant.
    assert steered([-1, 1]).objective == pytest.approx(2 - 0.09 - 0.4, rel=1e-4)
