"""The gradient, the second method, the comparison with fewer controls, and what an optimum achieves."""

from dataclasses import replace
from math import exp, inf

import numpy as np
import pytest

import fracepi
from fracepi.analysis.control import control_problem
from fracepi.analysis.evidence import gather_evidence
from fracepi.analysis.outcomes import baseline, outcomes
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.objective import Objective
from fracepi.numerics.penalty import Penalty

EVERY_FUNCTION = """
model:
  states: {x: 1, y: 0.5}
  parameters: {k: 0.7}
  raise_to_order: [k]
  controls: {u: [0, 1], v: [0, 1]}
  define: {N: x + y, force: k * x * y / N}
  scale: 2^(1 - order)
  equations:
    x: (v - 1) * force + sin(t) * tanh(u) + min(x, 9) / 5
    y: force - sqrt(1 + y^2) * u * v + exp(-x) * cos(y) + abs(x)^1.5 / 9
control:
  horizon: 2
  cost: x * u + log(1 + y^2) + gamma(1 + v) + max(y, -9) * t + 2^u
  terminal_cost: x * y^2
  spending: u^2 * x + v
"""


@pytest.mark.parametrize("order", [0.3, 0.8, 1])
@pytest.mark.parametrize("penalty", [Penalty(), Penalty(0.5, 2.0)])
def test_adjoint_gradient_equals_finite_differences(study, order, penalty):
    model, random = study(EVERY_FUNCTION).model(), np.random.default_rng(0)
    problem = control_problem(model, model.values(order), ["u", "v"], 2, budget=0.1)
    uneven = Mesh.uniform(2, 8).refined(np.array([1, 0, 2, 0, 0, 1, 0, 1]), (0.7, 0.7))[0]
    objective = Objective(problem, uneven, "trapezoid", penalty)
    controls = random.uniform(0.2, 0.8, (len(uneven) + 1, 2))
    differences = [
        (objective.at(controls + change).merit - objective.at(controls - change).merit) / 2e-5
        for change in 1e-5 * np.eye(controls.size).reshape(-1, *controls.shape)
    ]
    gradient = objective.at(controls).slope * uneven.quadrature[:, None]
    assert gradient.ravel() == pytest.approx(differences, rel=1e-6, abs=1e-8)


@pytest.fixture
def pair(system):
    """J is -1/6 with u alone, -1/12 with v alone, and -1/4 with both."""
    return system("u + v", 0, {"u": [-inf, inf], "v": [-2, 2]}, cost="x + u^2 / 2 + v^2")


def test_an_optimum_agrees_with_the_direct_method_and_beats_each_subset(pair):
    optimum = fracepi.optimal_control(pair)
    evidence = gather_evidence(optimum)
    assert evidence.verified
    assert abs(evidence.direct_gap) < 1e-6
    assert evidence.subset_margin * optimum.solved.coarse.magnitude == pytest.approx(1 / 12, rel=1e-3)


def test_a_control_that_is_not_optimal_is_not_verified(pair):
    optimum = fracepi.optimal_control(pair)
    point = optimum.solved.coarse
    weakened = replace(optimum.solved, coarse=point.objective.at(point.active / 4))
    evidence = gather_evidence(replace(optimum, solved=weakened))
    assert evidence.direct_gap < -0.1
    assert evidence.subset_margin < -0.1
    assert not evidence.verified


@pytest.mark.parametrize(
    ("equation", "bounds", "control", "order"),
    [
        ("-x + u", [-inf, inf], {"cost": "x^2 + u^2", "terminal_cost": "x^2"}, 0.7),
        ("-x + u", [-inf, inf], {"cost": "x^2 + u^2"}, 0.3),
        ("u * x", [0, 1], {"cost": "(u - 1) * x", "horizon": 3}, 1),
        ("u", [-inf, inf], {"cost": "x", "spending": "u^2", "budget": 1}, 1),
        ("1e6 * u", [-1, 1], {"cost": "x^2 + 1e12 * u^2"}, 1),
        ("x^2 + u", [-inf, inf], {"cost": "x^2 + u^2", "horizon": 2}, 1),
        ("u", [-inf, inf], {"cost": "(x - 1 - t^2)^2 + (u - 2*t)^2"}, 1),
    ],
)
def test_each_kind_of_optimum_is_verified(system, equation, bounds, control, order):
    assert gather_evidence(fracepi.optimal_control(system(equation, 1, bounds, **control), order=order)).verified


def test_outcomes_of_a_control_at_full_effort(study):
    """Treatment is all but free, so I falls like exp(-2t) in place of exp(-t)."""
    treated = study("""
model:
  states: {I: 1, R: 0}
  controls: {u: [0, 1]}
  flows: [{from: I, to: R, rate: (1 + u) * I}]
control: {horizon: 1, cost: I + 1e-9 * u^2}
economics: {burden: I, cost: 3 * u, recovered: R}
""")
    found = outcomes(treated, fracepi.optimal_control(treated), baseline(treated, "base", None))
    burden = (1 - exp(-2)) / 2
    averted = 1 - exp(-1) - burden
    expected = {"averted": averted, "cost": 3, "acer": 3 / averted, "iar": averted / (1 - burden)}
    assert {name: found[name].value for name in expected} == pytest.approx(expected, rel=1e-4)
    assert abs(found["averted"].value - averted) <= found["averted"].error
