"""Folds, Hopf points and the direction at R0 = 1, against closed forms."""

from math import atan, pi, sqrt

import numpy as np
import pandas as pd
import pytest

import fracepi
from fracepi.exhibits.results import Results
from fracepi.layout import Layout
from fracepi.stages.bifurcation import compute, show
from fracepi.stages.catalogue import exhibits
from fracepi.stages.task import Task

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

TREATED = """
model:
  states: {S: N - I, I: N / 100}
  parameters: {N: 1, beta: 2, gamma: 1, r: 3, beds: N / 10}
  infected: [I]
  flows:
    - {from: S, to: I, rate: beta * S * I / N, infection: true}
    - {from: I, to: S, rate: gamma * I + r * I / (1 + I / beds)}
reproduction:
  bifurcation: {parameter: beta, range: [0.5, 6]}
"""


def fold_of_treated(share):
    """The least of beta = (1 + 3 share / (share + i)) / (1 - i), where (share + i)^2 = 3 share (1 - share - 2 i)."""
    level = np.roots([1, 8 * share, 4 * share**2 - 3 * share]).max()
    return (1 + 3 * share / (share + level)) / (1 - level), level


@pytest.mark.parametrize(("population", "share"), [(1, 0.7), (1e9, 1e-8)])
def test_a_backward_bifurcation_and_its_fold(study, population, share):
    found = fracepi.bifurcation(study(TREATED).with_values({"N": population, "beds": share * population}))
    beta, level = fold_of_treated(share)
    assert (found.direction, found.below_one_suffices, len(found.hopf)) == ("backward", False, 0)
    assert (found.threshold, found.least_r0) == pytest.approx((4, beta / 4))
    assert found.folds[["parameter", "r0", "I"]].to_numpy() == pytest.approx(
        np.array([[beta, beta / 4, level * population]])
    )
    endemic = found.branches[found.branches["branch"] > 0]
    assert set(endemic["branch"]) == {1}
    assert (endemic["stable"] == (endemic["I"] > level * population * (1 + 1e-6))).all()


def test_enough_beds_make_it_forward(study):
    found = fracepi.bifurcation(study(TREATED).with_values({"beds": 0.76}))
    assert (found.direction, found.below_one_suffices, len(found.folds)) == ("forward", True, 0)


def test_a_range_without_the_threshold_still_has_the_fold_and_the_direction(study):
    found = fracepi.bifurcation(study(TREATED), range=(1, 3))
    assert (found.direction, found.threshold) == ("backward", pytest.approx(4))
    assert found.folds["parameter"].tolist() == pytest.approx([fold_of_treated(0.1)[0]])


def test_a_parameter_that_lowers_r0_from_zero_on(study):
    found = fracepi.bifurcation(study(TREATED), parameter="r", range=(0, 4))
    assert (found.direction, found.threshold) == ("backward", pytest.approx(1))
    assert found.folds["parameter"].tolist() == pytest.approx([1.8])


def test_a_fold_at_a_corner_with_a_forward_start(study):
    """Treatment is full at I = 0.2, where beta = 4 / 0.8. Beyond that beta = (1 + 0.6 / I) / (1 - I)."""
    found = fracepi.bifurcation(study(TREATED.replace("r * I / (1 + I / beds)", "r * (I + 0.2 - abs(I - 0.2)) / 2")))
    level = sqrt(0.96) - 0.6
    assert (found.direction, found.below_one_suffices) == ("forward", True)
    assert found.folds["parameter"].tolist() == pytest.approx([5, (1 + 0.6 / level) / (1 - level)], rel=1e-5)


PREY = """
model:
  states: {S: 1, I: 1}
  parameters: {K: 6}
  infected: [I]
  new_infections: {I: 2 * S * I / (2 + S)}
  equations: {S: S * (1 - S / K) - 2 * S * I / (2 + S), I: 2 * S * I / (2 + S) - I}
"""


def test_the_hopf_point_of_rosenzweig_and_macarthur(study):
    """The endemic S is 2, and the trace vanishes at K = 2 + 2 S."""
    found = fracepi.bifurcation(study(PREY), parameter="K", range=(0.1, 100))
    assert found.hopf[["parameter", "S"]].to_numpy() == pytest.approx(np.array([[6, 2]]))


def test_a_hopf_point_in_the_order(study):
    """At K = 12 the trace is 1/4 and the determinant 5/12."""
    found = fracepi.bifurcation(study(PREY).with_values({"K": 12}), parameter="order", range=(0.5, 1))
    assert found.hopf["parameter"].tolist() == pytest.approx([atan(sqrt(4 * 5 / 12 * 16 - 1)) / (pi / 2)])
    assert found.direction is None


def test_a_hopf_point_in_a_delay(study):
    """Hutchinson's equation loses stability where rate times delay is pi / 2."""
    model = {"states": {"I": 0.1}, "parameters": {"tau": 1}, "infected": ["I"], "new_infections": {"I": "3 * I"}}
    delayed = study(model={**model, "equations": {"I": "I * (2 - lag(I, tau))"}})
    found = fracepi.bifurcation(delayed, parameter="tau", range=(0.1, 2))
    assert found.hopf["parameter"].tolist() == pytest.approx([pi / 4], rel=1e-5)


def test_an_epidemic_that_burns_out_has_no_branch(study):
    model = {"states": {"S": 0.9, "I": 0.1}, "parameters": {"b": 2}, "infected": ["I"]}
    closed = study(model={**model, "equations": {"S": "-b*S*I", "I": "b*S*I - I"}, "new_infections": {"I": "b*S*I"}})
    found = fracepi.bifurcation(closed, parameter="b", range=(0.5, 3))
    assert (found.direction, set(found.branches["branch"])) == (None, {0})


def test_a_missing_parameter_is_asked_for(study):
    with pytest.raises(fracepi.StudyError, match="give a parameter and its range"):
        fracepi.bifurcation(study(PREY))
    with pytest.raises(fracepi.StudyError, match="did you mean 'K'"):
        fracepi.bifurcation(study(PREY), parameter="k", range=(1, 2))


def test_the_stage_tells_how_far_r0_must_fall_and_draws_the_fold(study, tmp_path):
    treated, layout = study(TREATED), Layout(tmp_path)
    for name, table in compute.trace_branches(Task(treated, tmp_path)).items():
        layout.table(treated.name, name).parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(table).to_csv(layout.table(treated.name, name), index=False)
    results, (beta, level) = Results(treated, layout), fold_of_treated(0.1)
    (note,) = show.notes(results)
    assert "is not enough" in note
    assert f"R0 = {beta / 4:.4g}" in note
    exhibit = next(each for each in exhibits(treated) if each.shown_by is show.bifurcation_figure)
    drawn = {line.get_label(): line.get_xydata() for line in show.bifurcation_figure(results, exhibit).axes[0].lines}
    assert drawn["Fold"] == pytest.approx(np.array([[beta / 4, level]]))
