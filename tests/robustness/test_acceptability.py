import numpy as np
import pandas as pd
import pytest

from fracepi.robustness.decision import acceptability, decision_summary

STUDY = """
model:
  states: {x: 10}
  parameters: {a: 2, b: 1}
  controls: {u: [0, 5]}
  equations: {x: a * b - u}
control: {horizon: 1, cost: x + u^2 / 2}
economics: {burden: x}
uncertainty: {spread: 0.1%s}
"""
# The best strategy changes at 2 and 6 in the first draw. In the second, B takes over from none at 4.
ROWS = [
    (0, "none", 100, 0, 0),
    (0, "A", 120, 1, 10),
    (0, "B", 180, 30, 20),
    (1, "none", 100, 0, 0),
    (1, "A", 150, 1, 10),
    (1, "B", 180, 30, 20),
]


def solved(rows, error=1e-9):
    table = pd.DataFrame(rows, columns=["draw", "strategy", "cost", "spent", "averted"])
    return table.assign(failed=table["cost"].isna(), cost_error=error, spent_error=error, averted_error=error)


def curves(study, table, **options):
    found = acceptability(study, table, **options)
    return found.pivot(index="willingness_to_pay", columns="strategy", values="probability")[["none", "A", "B"]]


@pytest.fixture
def study(load_study):
    return load_study(STUDY % ", willingness_to_pay: [0, 100]")


def test_probabilities_match_a_case_worked_by_hand(study):
    found = curves(study, solved(ROWS))
    expected = {1: [1, 0, 0], 2: [0.75, 0.25, 0], 3: [0.5, 0.5, 0], 5: [0, 0.5, 0.5], 7: [0, 0, 1]}
    assert {level: found.loc[level].tolist() for level in expected} == expected
    assert found.sum(axis=1).to_numpy() == pytest.approx(1)


def test_the_cost_of_the_intervention_alone_can_be_used(study):
    assert curves(study, solved(ROWS), cost="spent").loc[[1, 3]].to_numpy().tolist() == [[0, 1, 0], [0, 0, 1]]


def test_strategies_within_numerical_error_share_a_draw(study):
    rows = [(0, "none", 100, 0, 0), (0, "A", 50, 1, 10), (0, "B", 50.001, 1, 10)]
    for error, shares, efficient in ((0.01, [0, 0.5, 0.5], [0, 1, 1]), (1e-9, [0, 1, 0], [0, 1, 0])):
        assert curves(study, solved(rows, error)).loc[1].tolist() == shares
        assert decision_summary(study, solved(rows, error))["on_frontier_share"].tolist() == efficient


def test_a_draw_with_one_failure_is_left_out_of_the_comparison(study):
    table = solved([*ROWS, (2, "none", 100, 0, 0), (2, "A", 0, 1, 99), (2, "B", np.nan, np.nan, np.nan)])
    assert curves(study, table).equals(curves(study, solved(ROWS)))
    summary = decision_summary(study, table)
    assert summary["failed"].tolist() == [0, 0, 1]
    assert summary["cost_median"].tolist() == [100, 120, 180]
    assert summary["cheapest_share"].tolist() == [1, 0, 0]
    assert summary["on_frontier_share"].tolist() == [1, 0.5, 1]


def test_the_default_range_covers_every_change_of_strategy(load_study):
    found = curves(load_study(STUDY % ""), solved(ROWS))
    assert found.index[0] == 0
    assert found.drop_duplicates().to_numpy().tolist() == [[1, 0, 0], [0.5, 0.5, 0], [0, 0.5, 0.5], [0, 0, 1]]
