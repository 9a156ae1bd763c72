"""Rank correlations and cost-effectiveness ratios."""

from math import nan

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fracepi
from fracepi.analysis.economics import stepwise_elimination
from fracepi.analysis.sampling import latin_hypercube


def table(**rows):
    return pd.DataFrame([(name, *row) for name, row in rows.items()], columns=["strategy", "cost", "effect"])


def test_prcc_of_a_linear_model():
    inputs = np.random.default_rng(0).standard_normal((100_000, 2))
    assert fracepi.prcc(inputs, 10 + inputs @ [3, 1])["prcc"].tolist() == pytest.approx([0.99, 0.92], abs=0.01)


def test_prcc_equals_the_correlation_of_rank_residuals():
    random = np.random.default_rng(1)
    inputs = random.standard_normal((20, 3))
    output = inputs @ [0.5, 1, -1] + random.standard_normal(20)
    ranks = stats.rankdata(np.column_stack([inputs, output]), axis=0)
    others, pair = np.column_stack([np.ones(20), ranks[:, 1:3]]), ranks[:, [0, 3]]
    r = np.corrcoef((pair - others @ np.linalg.lstsq(others, pair)[0]).T)[0, 1]
    found = fracepi.prcc(inputs, output).iloc[0]
    assert found["prcc"] == pytest.approx(r)
    assert found["prcc_p"] == pytest.approx(2 * stats.t.sf(abs(r) * np.sqrt(16 / (1 - r**2)), 20 - 2 - 2))
    assert found[["spearman", "spearman_p"]].tolist() == pytest.approx(list(stats.spearmanr(inputs[:, 0], output)))


def test_prcc_refuses_a_constant_input():
    with pytest.raises(fracepi.StudyError, match="b is constant"):
        fracepi.prcc({"a": range(10), "b": [1] * 10}, range(10))


def test_a_latin_hypercube_has_one_draw_in_each_stratum():
    sample = latin_hypercube({"a": (0, 10), "b": (1, 1e10)}, 10, seed=0, logarithmic=["b"])
    assert sorted(sample["a"].astype(int)) == sorted(np.log10(sample["b"]).astype(int)) == list(range(10))


@pytest.mark.parametrize("seed", range(3))
def test_icer_of_dampack_in_any_row_order(seed):
    rows = table(UC=(5000, 1), B=(10000, 2), A=(12000, 1.5), C=(25000, 3), D=(35000, 4), E=(55000, 5))
    found = fracepi.icer(rows.sample(frac=1, random_state=seed)).sort_index()
    assert found["status"].tolist() == ["frontier", "frontier", "dominated", "extended", "frontier", "frontier"]
    assert found["icer"].tolist() == pytest.approx([nan, 5000, nan, nan, 12500, 20000], nan_ok=True)


def test_icer_with_ties_and_a_chain_of_extended_dominance():
    found = fracepi.icer(table(none=(0, 0), a=(4, 1), b=(9, 2), weaker=(10, 4), c=(10, 5), dearer=(11, 5)))
    assert found["status"].tolist() == ["frontier", "extended", "extended", "dominated", "frontier", "dominated"]
    assert found["icer"].dropna().tolist() == [2]


def test_icer_refuses_a_missing_number():
    with pytest.raises(fracepi.StudyError, match="effect in row 2"):
        fracepi.icer(table(a=(1, 1), b=(2, nan)))


def test_stepwise_elimination_drops_the_higher_ratio_of_the_first_two():
    found = stepwise_elimination(table(both=(90, 40), spray=(100, 10), nets=(60, 30)))
    assert found.to_numpy().tolist() == [
        [1, "spray", "", 10, True],
        [1, "nets", "spray", -2, False],
        [1, "both", "nets", 3, False],
        [2, "nets", "", 2, False],
        [2, "both", "nets", 3, True],
    ]
