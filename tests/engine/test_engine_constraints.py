"""Constraints, held and fixed controls, discounting, singular arcs and several starts, against closed forms."""

from math import exp, gamma, inf, isnan, log, sqrt

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

import fracepi
from fracepi.analysis.evidence import constant_effort, gather_evidence
from fracepi.stages.control.compute import optimum_tables

FREE = [-inf, inf]
OUTBREAK = {"S": "-0.6 * (1 - u) * S * I", "I": "0.6 * (1 - u) * S * I - 0.2 * I"}, {"S": 0.98, "I": 0.02}


def near(value, rel=1e-4):
    return pytest.approx(value, rel=rel, abs=0)


def test_a_wall_that_a_moving_mass_must_not_pass(system):
    """Bryson and Denham's problem: J = 4 / (9 l), on the wall from 3 l to 1 - 3 l."""
    limits = {"constraints": ["x <= 1 / 8"], "terminal_constraints": ["x == 0", "-1 == v"]}
    optimum = fracepi.optimal_control(system({"x": "v", "v": "u"}, {"x": 0, "v": 1}, FREE, cost="u^2 / 2", **limits))
    wall = optimum.constraints[0]
    assert optimum.converged
    assert optimum.objective == near(32 / 9)
    assert wall.price == near(4 / 9 * 64, 2e-3)
    assert wall.periods == [(pytest.approx(3 / 8, abs=0.03), pytest.approx(5 / 8, abs=0.03))]
    assert gather_evidence(optimum).verified


@pytest.mark.parametrize("order", [0.7, 1])
def test_a_target_at_the_horizon_and_its_price(system, order):
    """The control follows (1 - t)^(order - 1) / Γ(order), whose square has the integral `reach`."""
    reach = 1 / ((2 * order - 1) * gamma(order) ** 2)
    problem = system("u", 0, FREE, cost="u^2 / 2", terminal_constraints=["x >= 2", "x <= 5"])
    optimum = fracepi.optimal_control(problem, order=order)
    assert optimum.objective == near(2 / reach, 2e-4)
    assert [binding.price for binding in optimum.constraints] == [near(2 / reach, 1e-3), 0]
    assert optimum.constraints[1].slack == near(3, 1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_constraint_on_a_control_is_a_bound_in_any_units(study, seed):
    random = np.random.default_rng(seed)
    operator = ["caputo", "caputo", "caputo-fabrizio", "atangana-baleanu"][seed]
    numbers = {"top": random.uniform(0.1, 0.25), "unit": 10 ** random.uniform(-6, 9)}
    model = {"operator": operator, "order": 0.85 if seed else 1, "states": {"x": 1}, "parameters": numbers}
    model["equations"], control = {"x": "-x - u"}, {"horizon": 1, "cost": "x^2 + u^2 / 2"}
    bounded = study(model={**model, "controls": {"u": [0, numbers["top"]]}}, control=control)
    control["constraints"] = ["unit * u <= unit * top"]
    constrained = study(model={**model, "controls": {"u": [0, 1]}}, control=control)
    assert fracepi.optimal_control(constrained).objective == near(fracepi.optimal_control(bounded).objective, 2e-4)


@pytest.mark.parametrize("order", [0.6, 0.9])
def test_a_state_held_on_a_moving_limit_below_order_one(system, order):
    """The cost pushes x up against t, which takes the control t^(1 - order) / Γ(2 - order)."""
    problem = system("u", 0, [0, 2], cost="(u - t^(1 - order) / gamma(2 - order))^2 - x", constraints=["x <= t"])
    assert fracepi.optimal_control(problem, order=order, tolerance=1e-3).objective == near(-0.5, 1e-3)


def test_the_least_effort_that_keeps_a_capacity(system):
    """No control until I reaches 0.15; then u = 1 - 1 / (3 S) holds it there until S is 1/3."""
    at_limit = brentq(lambda s: 1 - s + log(s / 0.98) / 3 - 0.15, 1 / 3, 0.98)
    effort = (at_limit - 1 / 3 - log(3 * at_limit) / 3) / (0.2 * 0.15)
    optimum = fracepi.optimal_control(system(*OUTBREAK, [0, 0.7], horizon=80, cost="u", constraints=["I <= 0.15"]))
    assert optimum.converged
    assert optimum.objective == near(effort, 2e-4)
    assert optimum.trajectory["I"].max() == near(0.15)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"constraints": ["I <= 0.15"]}, r"infeasible.*'I <= 0\.15' could not be met.*misses it by 0\.1"),
        ({"constraints": ["I <= 0.01"]}, r"'I <= 0\.01' could not be met"),
        ({"terminal_constraints": ["S >= 0.9"]}, r"'S >= 0\.9' could not be met.*at t = 80"),
    ],
)
def test_an_infeasible_problem_quotes_its_constraint(system, limits, message):
    with pytest.raises(fracepi.SolverError, match=message):
        fracepi.optimal_control(system(*OUTBREAK, [0, 0.1], horizon=80, cost="u^2", **limits))


@pytest.mark.parametrize("order", [0.6, 1])
def test_a_held_control_is_the_mean_of_the_free_one(system, order):
    """The free control is -(1 - t)^order / Γ(1 + order). The last block is the shorter."""
    optimum = fracepi.optimal_control(system("u", 0, FREE, cost="x + u^2 / 2", hold=0.4), order=order)
    edges = np.array([0, 0.4, 0.8, 1])
    levels = np.diff((1 - edges) ** (1 + order)) / gamma(2 + order) / np.diff(edges)
    assert optimum.converged
    assert optimum.objective == near(-np.diff(edges) @ levels**2 / 2)
    assert optimum.schedule.index.to_list() == [(0, 0.4), (0.4, 0.8), (0.8, 1)]
    assert optimum.schedule["u"].to_numpy() == pytest.approx(levels, abs=1e-4)
    assert np.interp([0.3999, 0.4], optimum.trajectory.index, optimum.trajectory["u"]) == pytest.approx(
        levels[:2], abs=1e-4
    )


def test_discounting_spares_the_spending(system):
    """The control is -exp(t - 1), and the integral of its square is not discounted."""
    free = fracepi.optimal_control(system("u", 0, FREE, cost="u^2 / 2", terminal_cost="x", discount=1))
    assert free.objective == near(-(exp(-1) - exp(-2)) / 2)
    assert free.spent == near((1 - exp(-2)) / 4)


def test_a_feedback_rule_is_part_of_the_optimised_equations(system):
    """With u = -x this is the regulator x' = -x + w with the cost x^2 + w^2 / 2."""
    strategies = {"rule": {"fixed": {"u": "-x"}}, "mixed": {"controls": ["w"], "fixed": {"u": "-x"}}}
    problem = system("u + w", 1, {"u": [-9, 9], "w": FREE}, cost="(x^2 + u^2 + w^2) / 2", strategies=strategies)
    riccati = solve_ivp(lambda t, p: 2 - 2 * p - p * p, (0, 1), [0], rtol=1e-10, atol=1e-12).y[0, -1]
    rule, mixed = (fracepi.optimal_control(problem, name) for name in strategies)
    assert (rule.objective, rule.spent) == (near((1 - exp(-2)) / 2), near((1 - exp(-2)) / 4))
    assert mixed.objective == near(riccati / 2)
    assert mixed.trajectory["u"].to_numpy() == pytest.approx(-mixed.trajectory["x"].to_numpy())


def test_a_fixed_strategy_that_breaks_a_constraint_says_when(system):
    problem = system("u", 0, [0, 1], cost="u^2", constraints=["x <= 0.3"], strategies={"now": {"fixed": {"u": 0.5}}})
    run = fracepi.optimal_control(problem, "now")
    assert not run.feasible
    assert run.constraints[0].periods == [(pytest.approx(0.6, abs=0.01), 1)]
    assert run.constraints[0].slack == near(-0.2)
    assert isnan(run.constraints[0].price)


def test_the_best_constant_effort(system):
    """A constant c costs c / 2 + c^2 / 2, which is at best -1/8 where the optimum has -1/6."""
    constant = constant_effort(fracepi.optimal_control(system("u", 0, FREE, cost="x + u^2 / 2")))
    assert (constant.levels["u"], constant.objective, constant.share) == (
        near(-0.5, 1e-3),
        near(-1 / 8),
        near(0.75, 1e-3),
    )


@pytest.mark.parametrize("steps", [None, 400])
def test_a_singular_arc_does_not_swing(system, steps):
    """Jackson's catalyst: with g = sqrt(0.1), the arc is at g (1 + g) / (0.1 + (1 + g)^2)."""
    equations = {"a": "u * (10 * b - a)", "b": "u * (a - 10 * b) - (1 - u) * b"}
    problem = system(equations, {"a": 1, "b": 0}, [0, 1], horizon=1, terminal_cost="a + b - 1")
    optimum, root = fracepi.optimal_control(problem, steps=steps), sqrt(0.1)
    assert optimum.converged
    assert optimum.trajectory["u"][0.25:0.6].to_numpy() == pytest.approx(
        root * (1 + root) / (0.1 + (1 + root) ** 2), abs=5e-3
    )


def test_the_better_of_two_local_optima_is_found_and_the_starts_are_counted(system):
    """A constant u is best, and its cost has a shallow well near 0 and a deeper one near 0.55."""

    def cost(u):
        return u**2 / 20 - exp(-60 * (u - 0.55) ** 2) / 10

    problem = system("u", 0, [0, 1], cost="u^2 / 20", terminal_cost="-exp(-60 * (x - 0.55)^2) / 10")
    optimum = fracepi.optimal_control(problem)
    assert optimum.objective == near(minimize_scalar(cost, bounds=(0.4, 0.8)).fun)
    assert 0 < optimum.starts_agreeing < optimum.starts


def test_the_stage_tabulates_prices_and_schedules(system):
    """Two blocks, of which only the first would pass the limit: the levels are 0.5 and 0.25."""
    problem = system("u", 0, [0, 1], cost="u^2 / 2 - x", hold=0.5, constraints=["u <= 0.5"])
    tables, files = optimum_tables(problem, "base", "all", 1)
    assert [row["level"] for row in tables["schedules"]] == [near(0.5, 1e-3), near(0.25, 1e-3)]
    assert files["schedule"][0] == ["end", "u"]
    assert tables["constraints"][0]["price"] == near(0.125, 1e-2)
    assert (tables["constraints"][0]["first"], tables["constraints"][0]["last"]) == (0, 0.5)
    assert tables["strategies"][0]["verified"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"constraints": ["x < 1"]}, "'<' is not a comparison; use <="),
        ({"constraints": ["0 <= x <= 1"]}, "write a range as two"),
        ({"constraints": ["x"]}, "needs <=, >= or =="),
        ({"constraints": ["y <= 1"]}, "unknown name 'y'"),
        ({"constraints": ["t <= 1"]}, "uses no state or control"),
        ({"terminal_constraints": ["u <= 1"]}, "cannot depend on a control"),
        ({"hold": 1e-6}, "over 20,000 blocks"),
        ({"strategies": {"a": {"label": "A"}}}, "'controls' or 'fixed' is required"),
        ({"strategies": {"a": {"controls": ["u"], "fixed": {"u": 1}}}}, "both optimised and fixed"),
        ({"strategies": {"a": {"fixed": {"u": "2 * u"}}}}, "but no control"),
    ],
)
def test_a_mistake_is_named(system, keys, message):
    with pytest.raises(fracepi.StudyError, match=message):
        system("u", 0, [0, 1], cost="x", **keys)
