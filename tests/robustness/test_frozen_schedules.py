"""With x' = -k u and J = x + u²/2 over [0, 1], the optimum is u = k (1 - t).

A schedule planned for k = 1 then spends 1/6 and averts k/3, whatever k is.
"""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad, solve_ivp

import fracepi
from fracepi import robustness
from fracepi.analysis.outcomes import baseline, outcomes
from fracepi.analysis.schedules import Schedule, rebound

LINEAR = """
model:
  states: {x: 10}
  parameters: {k: 1}
  controls: {u: [0, 5]}
  equations: {x: -k * u}
control: {horizon: 1, cost: x + u^2 / 2, strategies: {act: [u]}}
economics: {burden: x}
uncertainty: {ranges: {k: [0.1, 2]}, willingness_to_pay: [0, 2]}
"""
SIR = """
model:
  states: {S: 990, I: 10}
  parameters: {beta: 0.5, gamma: 0.2, level: 0.7}
  controls: {u: [0, 0.8]}
  flows:
    - {from: S, to: I, rate: (1 - u) * beta * S * I / 1000, infection: true}
    - {from: I, rate: gamma * I}
  infected: [I]
control:
  horizon: 60
  cost: I + 100 * u^2
  strategies: {best: [u], steady: {fixed: {u: level}}, reactive: {fixed: {u: I / (I + 200)}}}
economics: {burden: I}
uncertainty: {spread: 0.2}
"""
EFFICACIES = np.array([0.2, 0.3, 0.4, 3.1])
DRAWS = pd.DataFrame({"draw": range(4), "k": EFFICACIES})


def sir(control, beta=0.5, horizon=60):
    """The days ill, and the number infected."""

    def rates(t, x):
        infections = (1 - control(t, x[1])) * beta * x[0] * x[1] / 1000
        return [-infections, infections - 0.2 * x[1], x[1]]

    end = solve_ivp(rates, (0, horizon), [990, 10, 0], rtol=1e-8, atol=1e-8, max_step=1).y[:, -1]
    return np.array([end[2], 990 - end[0]])


def test_the_schedule_is_frozen_and_its_cost_holds_no_burden(load_study):
    solved = robustness.solve_draws(load_study(LINEAR), DRAWS).query("strategy == 'act'")
    assert solved["cost"].to_numpy() == pytest.approx(1 / 6, rel=2e-4)
    assert solved["averted"].to_numpy() == pytest.approx(EFFICACIES / 3, rel=2e-4)
    assert solved["reoptimised_objective"].to_numpy() == pytest.approx(10 - EFFICACIES**2 / 6, rel=1e-4)


def test_the_frontier_follows_the_mean_and_not_the_commonest_winner(load_study):
    study = load_study(LINEAR)
    solved = robustness.solve_draws(study, DRAWS)
    frontier = robustness.acceptability_frontier(study, solved).set_index("willingness_to_pay")
    assert frontier.loc[0.0, ["strategy", "probability", "evpi"]].tolist() == ["none", 1, 0]
    assert frontier.loc[1.0, ["strategy", "probability"]].tolist() == ["act", 0.25]
    benefit = EFFICACIES / 3 - 1 / 6
    assert frontier.loc[1.0, "evpi"] == pytest.approx(np.maximum(benefit, 0).mean() - benefit.mean(), rel=1e-3)

    bound = robustness.perfect_information(study, solved).iloc[0]
    assert bound[["strategy", "bounds_evpi", "draws"]].tolist() == ["act", True, 4]
    assert bound["burden_weight"] == pytest.approx(1)
    assert bound["upper_bound"] == pytest.approx(np.mean((EFFICACIES - 1) ** 2) / 6, rel=1e-3)
    assert bound["upper_bound"] > frontier.loc[1.0, "evpi"]


def test_a_weight_is_not_called_exact_where_j_holds_more_than_the_burden(load_study):
    study = load_study(LINEAR.replace("cost: x +", "cost: x + x^2 / 20 +"))
    assert not robustness.perfect_information(study, robustness.solve_draws(study, DRAWS)).loc[0, "bounds_evpi"]


def test_a_schedule_can_be_planned_for_another_willingness(load_study):
    study = load_study(LINEAR.replace("willingness_to_pay", "plan_for: [0.25], willingness_to_pay"))
    solved = robustness.solve_draws(study, pd.DataFrame({"draw": [0], "k": [1.0]})).set_index("strategy")
    assert solved.loc["act for 0.25", ["cost", "averted"]].tolist() == pytest.approx([1 / 96, 1 / 12], rel=1e-3)


def test_each_kind_of_strategy_matches_scipy_in_a_draw(load_study):
    study = load_study(SIR)
    solved = robustness.solve_draws(study, pd.DataFrame({"draw": [0], "beta": [0.7]})).set_index("strategy")
    planned = fracepi.optimal_control(study, "best").trajectory["u"]
    rules = {
        "best": lambda t, ill: np.interp(t, planned.index, planned),
        "steady": lambda t, ill: 0.7,
        "reactive": lambda t, ill: ill / (ill + 200),
    }
    for name, rule in rules.items():
        expected = sir(lambda t, ill: 0, 0.7) - sir(rule, 0.7)
        assert solved.loc[name, ["averted", "infections_averted"]].tolist() == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("discount", "rates"), [("0.03", (0.03, 0.03)), ("{cost: 0.03, burden: 0.5}", (0.03, 0.5))])
def test_discounting_changes_the_scores_and_not_the_optimum(load_study, discount, rates):
    text = LINEAR.replace("{burden: x}", f"{{burden: x, incidence: x, discount: {discount}}}")
    study = load_study(text)
    found = outcomes(study, fracepi.optimal_control(study, "act"), baseline(study, "base", None))
    drawn = robustness.solve_draws(study, pd.DataFrame({"draw": [0], "k": [1.0]})).iloc[1]
    averted = quad(lambda t: (t - t**2 / 2) * math.exp(-rates[1] * t), 0, 1)[0]
    spent = quad(lambda t: (1 - t) ** 2 / 2 * math.exp(-rates[0] * t), 0, 1)[0]
    expected = {"objective": 10 - 1 / 6, "spent": spent, "averted": averted, "infections_averted": averted}
    for name, exact in expected.items():
        assert [found[name].value, drawn[name]] == pytest.approx([exact] * 2, rel=3e-4)


def test_a_steady_cost_is_discounted_continuously(load_study):
    text = LINEAR.replace("horizon: 1", "horizon: 10").replace("{burden: x}", "{burden: x, cost: 1, discount: 0.03}")
    study = load_study(text)
    idle = baseline(study, "base", None)
    assert outcomes(study, idle, idle)["cost"].value == pytest.approx((1 - math.exp(-0.3)) / 0.03, rel=1e-5)


def test_a_negative_discount_is_refused(load_study):
    with pytest.raises(fracepi.StudyError, match="discount"):
        load_study(LINEAR.replace("{burden: x}", "{burden: x, discount: -0.1}"))


def test_an_epidemic_that_is_only_postponed_rebounds(load_study):
    study = load_study(SIR.replace("{burden: I}", "{burden: I, follow_up: 40}"))
    times = np.linspace(0, 60, 61)
    schedules = {"strict": Schedule(times, {"u": np.full(61, 0.7)}), "mild": Schedule(times, {"u": np.full(61, 0.2)})}
    found = rebound(study, "base", 1.0, schedules).set_index("strategy")
    assert found["rebounds"].tolist() == [True, False]
    later = sir(lambda t, ill: 0, horizon=100) - sir(lambda t, ill: 0.7 * (t <= 60), horizon=100)
    assert found.loc["strict", ["averted_later", "infections_averted_later"]].tolist() == pytest.approx(later, rel=5e-3)


@pytest.mark.parametrize(
    "change",
    [
        ("horizon: 60", "horizon: 60\n  hold: 20"),
        ("horizon: 60", "horizon: 60\n  discount: 0.02\n  terminal_cost: 5 * I"),
        ("model:", "model:\n  order: 0.8"),
        ("cost: I + 100 * u^2", "cost: (I + 100 * u^2) * (60 - t)^-0.2"),
        ("model:", "model:\n  order: 0.9\n  operator: atangana-baleanu"),
        ("S * I / 1000", "S * lag(I, 2) / 1000"),
    ],
)
def test_at_the_studys_values_a_frozen_schedule_is_the_optimum(load_study, change):
    text = SIR.replace("rate: (1", "rate: '(1").replace("1000, inf", "1000', inf").replace(*change)
    study = load_study(text.replace("{burden: I}", "{burden: I, strategies: [best]}"))
    row = robustness.solve_draws(study, pd.DataFrame({"draw": [0]}), reoptimise=False).iloc[1]
    found = outcomes(study, fracepi.optimal_control(study, "best"), baseline(study, "base", None))
    for name in ("objective", "spent", "averted", "infections_averted"):
        assert row[name] == pytest.approx(found[name].value, rel=2e-3), row["reason"]
