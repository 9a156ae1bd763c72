"""R0, its indices, equilibria and stability, against closed forms."""

from math import atan, pi, sqrt

import numpy as np
import pytest

import fracepi
from fracepi.analysis.polynomial import endemic_polynomial, positive_root_counts

SEIR = """
model:
  states: {S: 9e6, E: 0, I: 10, R: 0}
  parameters: {births: 2e5, beta: 500, sigma: 45, gamma: 70, mu: 0.02, unused: 1}
  raise_to_order: [beta, gamma]
  define: {force: beta * I / 1e7}
  infected: [E, I]
  flows:
    - {to: S, rate: births}
    - {from: S, to: E, rate: force * S, infection: true}
    - {from: E, to: I, rate: sigma * E}
    - {from: I, to: R, rate: gamma * I}
    - {from: S, rate: mu * S}
    - {from: E, rate: mu * E}
    - {from: I, rate: mu * I}
    - {from: R, rate: mu * R}
"""
SEIR_R0 = 500 * 45 / (45.02 * 70.02)
CLOSED = """
model:
  states: {S: 900, I: 100, R: 0}
  parameters: {beta: 2, gamma: 0.5, waning: 0}
  infected: [I]
  flows:
    - {from: S, to: I, rate: beta * S * I / (S + I + R), infection: true}
    - {from: I, to: R, rate: gamma * I}
    - {from: R, to: S, rate: waning * R}
"""
LEAKY_VACCINE = """
model:
  states: {S: 0.9, V: 0, I: 0.1}
  parameters: {beta: 3}
  infected: [I]
  define: {force: beta * I}
  new_infections: {I: force * (S + 0.2 * V)}
  equations:
    S: 0.01 - force * S - 0.31 * S + I
    V: 0.3 * S - 0.2 * force * V - 0.01 * V
    I: force * (S + 0.2 * V) - 1.01 * I
"""


def test_two_risk_groups(study):
    groups = study("""
model:
  states: {H: 0.01, L: 0}
  infected: [H, L]
  flows:
    - {to: H, rate: (10 * H + 0.1 * L) * (0.2 - H), infection: true}
    - {to: L, rate: (0.1 * H + L) * (0.8 - L), infection: true}
    - {from: H, rate: H}
    - {from: L, rate: L}
""")
    assert fracepi.r0(groups) == pytest.approx(2.0013319, abs=5e-8)


def test_host_and_vector_give_a_square_root(study):
    equations, new = {"x": "a*y*(1 - x) - x", "y": "b*x*(1 - y) - y"}, {"x": "a*y*(1 - x)", "y": "b*x*(1 - y)"}
    model = {"states": {"x": 0.01, "y": 0}, "parameters": {"a": 2, "b": 3}, "infected": ["x", "y"]}
    ross = study(model={**model, "equations": equations, "new_infections": new})
    assert fracepi.r0(ross) == pytest.approx(sqrt(6))
    assert fracepi.sensitivity(ross).tolist() == pytest.approx([0.5, 0.5])
    assert fracepi.equilibria(ross)[1].state.tolist() == pytest.approx([5 / 9, 5 / 8])


@pytest.mark.parametrize("order", [0.7, 1])
def test_seir_r0_and_indices_of_the_parameters_as_they_enter(study, order):
    beta, gamma = 500**order, 70**order
    through_deaths = -1 - 0.02 / 45.02 - 0.02 / (gamma + 0.02)
    indices = [1, 1, 0.02 / 45.02, -gamma / (gamma + 0.02), through_deaths, 0]
    assert fracepi.r0(study(SEIR), order) == pytest.approx(beta * 45 / (45.02 * (gamma + 0.02)), rel=1e-12)
    assert fracepi.sensitivity(study(SEIR), order).tolist() == pytest.approx(indices, rel=1e-8)


def test_seir_equilibria(study):
    free, endemic = fracepi.equilibria(study(SEIR))
    infectious = 1e7 * 0.02 * (SEIR_R0 - 1) / 500
    assert free.state.tolist() == pytest.approx([1e7, 0, 0, 0])
    assert endemic.state.tolist() == pytest.approx(
        [1e7 / SEIR_R0, infectious * 70.02 / 45, infectious, infectious * 3500]
    )
    assert (free.stable, endemic.stable) == (False, True)


def test_below_threshold_only_a_stable_disease_free_state(study):
    (free,) = fracepi.equilibria(study(SEIR).with_values({"beta": 69}))
    assert (free.kind, free.stable) == ("disease-free", True)


def test_a_closed_population_is_endemic_only_if_immunity_wanes(study):
    assert fracepi.r0(study(CLOSED)) == pytest.approx(4)
    assert [state.kind for state in fracepi.equilibria(study(CLOSED))] == ["disease-free"]
    endemic = fracepi.equilibria(study(CLOSED).with_values({"waning": 0.1}))[1]
    assert endemic.state.tolist() == pytest.approx([250, 125, 625])
    assert endemic.stable


def test_tallies_of_cases_and_deaths_change_nothing(study):
    tallied = SEIR.replace("R: 0}", "R: 0, C: 0, D: 0}").replace("{from: S, rate", "{from: S, to: D, rate")
    tallied = study(tallied + "    - {to: C, rate: force * S}\n")
    endemic = fracepi.equilibria(tallied)[1]
    assert fracepi.r0(tallied) == pytest.approx(SEIR_R0)
    assert endemic.state["S"] == pytest.approx(1e7 / SEIR_R0)
    assert endemic.state[["C", "D"]].isna().all()
    assert endemic.stable


def test_backward_bifurcation(study):
    """Brauer (2004): the endemic levels solve a quadratic, which here has two positive roots below R0 = 1."""
    leaky = study(LEAKY_VACCINE)
    quadratic = [0.2 * 3, 0.01 + 0.2 * 0.3 + 0.2 * 1.01 - 0.2 * 3, 1.01 * 0.31 / 3 - 0.07]
    levels = np.sort(np.roots(quadratic))[::-1]
    found = fracepi.equilibria(leaky)
    assert fracepi.r0(leaky) == pytest.approx(3 * 0.07 / (0.31 * 1.01))
    assert [state.state["I"] for state in found] == pytest.approx([0, *levels])
    assert [state.stable for state in found] == [True, True, False]
    assert np.sort(np.roots(endemic_polynomial(leaky.model(), ["force"])))[::-1] == pytest.approx(3 * levels)
    assert positive_root_counts("+-+") == [0, 2]


def test_a_spiral_that_is_unstable_at_order_one_is_stable_at_a_lower_order(study):
    """At the endemic state (1, 1) the Jacobian is [[1/2, -1], [1, 0]]."""
    equations = {"S": "S * (S * (5 - S) / 6 + 1/3 - I)", "I": "S * I - I"}
    model = {"states": {"S": 4, "I": 1}, "infected": ["I"], "new_infections": {"I": "S * I"}}
    spiral = study(model={**model, "equations": equations})
    critical = atan(sqrt(15)) / (pi / 2)
    below, above = (fracepi.equilibria(spiral, critical + change)[1] for change in (-1e-3, 1e-3))
    assert below.state.tolist() == pytest.approx([1, 1])
    assert (below.stable, above.stable) == (True, False)


@pytest.mark.parametrize(
    ("old", "new", "error", "message"),
    [
        ("rate: births", "rate: 2 * mu * S", fracepi.SolverError, "no disease-free steady state"),
        ("force * S,", "force * S + 1,", fracepi.SolverError, "E fills even when nobody is infected"),
        ("force * S,", "force * S * (2 + sin(t)),", fracepi.StudyError, "do not depend on t"),
    ],
)
def test_an_undefined_r0_is_explained(study, old, new, error, message):
    with pytest.raises(error, match=message):
        fracepi.r0(study(SEIR.replace(old, new)))
