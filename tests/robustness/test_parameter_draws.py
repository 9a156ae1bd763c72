import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fracepi import StudyError
from fracepi.robustness import posterior
from fracepi.robustness.decision import acceptability, decision_summary
from fracepi.robustness.draws import parameter_draws, solve_draws

# With x' = a b - u and cost x + u²/2 over [0, 1], the optimum is u = 1 - t.
LINEAR = """
model:
  states: {x: 10}
  parameters: {a: 2, b: 1}
  controls: {u: [0, 5]}
  equations: {x: a * b - u}
control: {horizon: 1, cost: x + u^2 / 2, strategies: {act: [u]}}
economics: {burden: x}
"""
FIT = """
uncertainty: {}
fit:
  data: {file: cases.csv, time: day, value: cases}
  start: 0
  observe: {cases: x}
  estimate: {a: [0.5, 8], b: [0.1, 4]}
"""
DAYS = np.arange(1, 11) * 10
COUNTS = [25, 61, 52, 110, 97, 151, 120, 204, 170, 222]


def test_draws_fill_their_ranges_and_follow_the_seed(load_study):
    study = load_study(LINEAR + "uncertainty: {spread: 0.5, ranges: {b: [3, 4]}}")
    draws = parameter_draws(study, 200, seed=1)
    assert list(draws.columns) == ["variant", "draw", "a", "b"]
    assert stats.kstest(draws["a"], stats.uniform(1, 2).cdf).statistic < 0.01
    assert stats.kstest(draws["b"], stats.uniform(3, 1).cdf).statistic < 0.01
    assert draws.equals(parameter_draws(study, 200, seed=1))
    assert not draws.equals(parameter_draws(study, 200, seed=2))


def test_draws_from_a_fit_match_quadrature_of_the_posterior(load_study):
    """Only the product of the two estimates is identified."""
    draws = parameter_draws(load_study(LINEAR + FIT, DAYS, COUNTS), 1500, seed=0)
    centres = (np.arange(120) + 0.5) / 120
    a, b = np.meshgrid(0.5 + 7.5 * centres, 0.1 + 3.9 * centres)
    means = 10 + (a * b)[..., None] * DAYS
    weights = sum(
        np.exp(stats.nbinom.logpmf(COUNTS, size, size / (size + means)).sum(axis=2))
        for size in np.geomspace(1e-2, 1e8, 50)
    )
    assert draws["r_hat"].max() <= 1.05
    for drawn, grid in ((draws["a"], a), (draws["b"], b), (draws["a"] * draws["b"], a * b)):
        mean = np.average(grid, weights=weights)
        spread = np.sqrt(np.average((grid - mean) ** 2, weights=weights))
        assert drawn.mean() == pytest.approx(mean, abs=0.2 * spread)
        assert drawn.std() == pytest.approx(spread, rel=0.15)


def test_r_hat_tells_chains_that_agree_from_those_that_do_not():
    chains = np.random.default_rng(0).standard_normal((500, 4, 2))
    assert posterior.split_r_hat(chains) == pytest.approx(1, abs=0.01)
    chains[:, 0, 1] += 2
    assert posterior.split_r_hat(chains) > 1.2


def test_solved_draws_match_the_closed_form(load_study):
    study = load_study(LINEAR + "uncertainty: {ranges: {a: [1, 3]}}")
    draws = parameter_draws(study, 4, seed=0)
    solved = solve_draws(study, draws).set_index("strategy")
    idle = 10 + draws["a"].to_numpy() / 2
    assert solved.loc["none", "objective"].to_numpy() == pytest.approx(idle)
    assert (solved.loc["none", ["averted", "spent", "cost"]] == 0).all(axis=None)
    for column, exact in {"objective": idle - 1 / 6, "averted": 1 / 3, "spent": 1 / 6, "cost": 1 / 6}.items():
        assert solved.loc["act", column].to_numpy() == pytest.approx(exact, rel=1e-4)


def test_batching_does_not_change_results(load_study):
    study = load_study(LINEAR + "uncertainty: {spread: 0.3, ranges: {order: [0.7, 1]}}")
    draws = parameter_draws(study, 6, seed=0)
    batches = [solve_draws(study, draws.iloc[rows]) for rows in ([5, 1], [3], [4, 0, 2])]
    joined = pd.concat(batches).sort_values("draw", kind="stable", ignore_index=True)
    pd.testing.assert_frame_equal(joined, solve_draws(study, draws), check_exact=True)


def test_a_drawn_order_is_used(load_study):
    study = load_study(LINEAR + "uncertainty: {ranges: {order: [0.4, 1]}}")
    idle = solve_draws(study, pd.DataFrame({"draw": [0], "order": [0.5]})).iloc[0]
    assert idle["objective"] == pytest.approx(10 + 2 / math.gamma(2.5), rel=1e-4)


def test_an_empty_strategy_stands_for_doing_nothing(load_study):
    study = load_study(LINEAR.replace("{act:", "{wait: [], act:") + "uncertainty: {spread: 0.1}")
    assert solve_draws(study, parameter_draws(study, 1, 0))["strategy"].tolist() == ["wait", "act"]


def test_failed_draws_are_kept_and_counted(load_study):
    """x' = a x² from 10 blows up before t = 1 once a exceeds 0.1."""
    study = load_study(
        LINEAR.replace("a * b - u", "a * x^2 - u").replace("a: 2", "a: 0.01") + "uncertainty: {ranges: {a: [0, 1]}}"
    )
    solved = solve_draws(study, pd.DataFrame({"draw": [0, 1, 2], "a": [0.01, 0.5, 0.02]}))
    assert solved["failed"].tolist() == [False, False, True, True, False, False]
    assert solved.loc[solved["failed"], "reason"].str.contains("blows up").all()
    assert solved.loc[solved["failed"], "cost"].isna().all()
    assert decision_summary(study, solved)[["draws", "failed"]].to_numpy().tolist() == [[3, 1], [3, 1]]


def test_draws_from_unconverged_chains_give_no_probabilities(load_study):
    study = load_study(LINEAR + FIT, DAYS, COUNTS)
    solved = solve_draws(study, pd.DataFrame({"draw": [0], "a": 2.0, "b": 1.0, "r_hat": 1.3}))
    assert solved["reason"].str.contains("R-hat 1.3").all()
    assert acceptability(study, solved)["probability"].isna().all()
    assert decision_summary(study, solved)["failed"].tolist() == [1, 1]


def test_a_parameter_may_share_a_name_with_a_column(load_study):
    text = LINEAR.replace("a: 2", "draw: 2").replace("a * b", "draw * b")
    study = load_study(text + "uncertainty: {ranges: {draw: [4, 6]}}")
    draws = parameter_draws(study, 1, seed=0)
    assert solve_draws(study, draws).loc[0, "objective"] == pytest.approx(10 + draws.loc[0, "draw (model)"] / 2)


def test_an_estimate_cannot_have_a_range_too(load_study):
    study = load_study(LINEAR + FIT.replace("{}", "{ranges: {a: [1, 2]}}"), DAYS, COUNTS)
    with pytest.raises(StudyError, match="drawn from the fit"):
        parameter_draws(study, 5, seed=0)
