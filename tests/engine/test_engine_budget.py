"""A bound on the integral of spending, against closed forms. In each, D x = u from 0 on [0, 1]."""

from math import gamma, inf, isnan, sqrt

import pytest

import fracepi

FREE = [-inf, inf]


@pytest.mark.parametrize("budget", [1e-4, 0.1, 1])
def test_quadratic_spending_scales_the_free_optimum(system, budget):
    """Without a budget u = t - 1, which spends 1/6."""
    optimum = fracepi.optimal_control(system("u", 0, FREE, cost="x + u^2 / 2", budget=budget))
    share = min(1, sqrt(6 * budget))
    assert optimum.converged
    assert optimum.objective == pytest.approx(share**2 / 6 - share / 3, rel=1e-4)
    assert optimum.spent == pytest.approx(share**2 / 6, rel=1e-4)
    assert optimum.price == pytest.approx(1 / share - 1, rel=1e-3)


@pytest.mark.parametrize(
    ("bounds", "cost", "spending", "budget", "order", "objective"),
    [
        ([0, 1], "-x", "u", 0.3, 1, -0.255),
        ([0, inf], "u^2 / 2 - x", "u", 0.08, 1, -0.048 - 0.4**3 / 6),
        (FREE, "x", "u^2", 1, 1, -sqrt(1 / 3)),
        (FREE, "x", "u^2", 1, 0.5, -sqrt(1 / 2) / gamma(1.5)),
    ],
)
def test_a_stated_spending_rate(system, bounds, cost, spending, budget, order, objective):
    optimum = fracepi.optimal_control(system("u", 0, bounds, cost=cost, spending=spending, budget=budget), order=order)
    assert optimum.converged
    assert optimum.objective == pytest.approx(objective, rel=1e-4)
    assert optimum.spent == pytest.approx(budget, rel=1e-5)


def test_two_controls_share_a_budget_by_their_prices(system):
    problem = system("u + v", 0, {"u": FREE, "v": [-9, 9]}, cost="x", spending="u^2 + 4 * v^2", budget=1)
    optimum = fracepi.optimal_control(problem)
    assert optimum.objective == pytest.approx(-sqrt(1.25 / 3), rel=1e-4)
    assert optimum.trajectory["u"].to_numpy() == pytest.approx(4 * optimum.trajectory["v"].to_numpy(), abs=1e-3)


def test_a_budget_of_zero_leaves_the_controls_that_spend_nothing(system):
    problem = system("u + v", 0, {"u": FREE, "v": [-9, 9]}, cost="x + (u^2 + v^2) / 2", spending="u^2", budget=0)
    optimum = fracepi.optimal_control(problem)
    assert optimum.objective == pytest.approx(-1 / 6, rel=1e-4)
    assert optimum.spent == 0
    assert isnan(optimum.price)


def test_a_budget_below_the_least_spending_is_refused(system):
    with pytest.raises(fracepi.SolverError, match=r"budget of 0\.5 could not be met.*spends 1\b"):
        fracepi.optimal_control(system("u", 0, [1, 2], cost="x", spending="u", budget=0.5))
