"""With x' = -u - 2 v and cost x + (u² + v²)/2 over [0, 1], the optimum is u = s (1 - t) and v = 2 u.

It spends 5 s²/6 and has J = 10 - 5 s/3 + 5 s²/6, where s = 1 / (1 + price).
"""

import numpy as np
import pytest

from fracepi.robustness.budget import budget_curve

STUDY = """
model:
  states: {x: 10}
  controls: {u: [%s, 5], v: [0, 5]}
  equations: {x: -u - 2 * v}
control: {horizon: 1, cost: x + (u^2 + v^2) / 2, strategies: {both: [u, v]}%s}
budgets: {strategy: both%s}
"""


@pytest.mark.parametrize("own_budget", ["", ", budget: 0.1"])
def test_the_default_curve_matches_the_closed_form(load_study, own_budget):
    curve = budget_curve(load_study(STUDY % (0, own_budget, "")), "base")
    assert list(curve.columns) == ["variant", "budget", "spent", "objective", "price", "converged", "u", "v"]
    assert curve["converged"].tolist() == [True] * 10
    budgets = curve["budget"].to_numpy()
    effort = np.sqrt(6 * budgets / 5)
    assert budgets[-1] == pytest.approx(5 / 6, rel=1e-4)
    assert curve["objective"].to_numpy() == pytest.approx(10 - 5 * effort / 3 + budgets, rel=1e-4)
    assert 1 + curve["price"].to_numpy() == pytest.approx(1 / effort, rel=1e-3)
    for column, share in {"spent": 1, "u": 0.2, "v": 0.8}.items():
        assert curve[column].to_numpy() == pytest.approx(share * budgets, rel=1e-4)


def test_a_budget_above_what_is_worth_spending_is_not_used_up(load_study):
    row = budget_curve(load_study(STUDY % (0, "", ", limits: [3]")), "base").iloc[0]
    assert row[["spent", "price"]].tolist() == pytest.approx([5 / 6, 0], rel=1e-4)


def test_a_joint_term_in_the_spending_is_shared(load_study):
    study = load_study(STUDY % (0, ", spending: u + u * v", ", limits: [9]"))
    row = budget_curve(study, "base").iloc[0]
    assert row[["spent", "u", "v"]].tolist() == pytest.approx([7 / 6, 5 / 6, 1 / 3], rel=1e-3)


def test_a_budget_that_cannot_be_met_is_flagged(load_study):
    """With u at least 1, no control spends less than 1/2."""
    curve = budget_curve(load_study(STUDY % (1, "", ", limits: [0.2, 0.8]")), "base")
    assert curve["converged"].tolist() == [False, True]
    assert curve["objective"].isna().tolist() == [True, False]
