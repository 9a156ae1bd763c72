import numpy as np
import pandas as pd
import pytest

from fracepi import StudyError
from fracepi.analysis.net_benefit import acceptability, evpi

# At a willingness of 10 the net benefits of a, b and c are (0, 30, 30), (0, -10, -40) and (0, 5, 100).
ROWS = [
    (1, "a", 0, 0), (1, "b", 20, 5), (1, "c", 70, 10),
    (2, "a", 0, 0), (2, "b", 20, 1), (2, "c", 70, 3),
    (3, "a", 0, 0), (3, "b", 25, 3), (3, "c", 50, 15),
]  # fmt: skip
FRAME = pd.DataFrame(ROWS, columns=["draw", "strategy", "cost", "effect"])


def test_a_case_worked_by_hand():
    assert acceptability(FRAME, 10).to_dict() == pytest.approx({"a": 1 / 3, "b": 1 / 6, "c": 1 / 2})
    assert acceptability(FRAME, 0).to_dict() == {"a": 1, "b": 0, "c": 0}
    assert evpi(FRAME, 10) == pytest.approx((130 - 90) / 3)
    assert evpi(FRAME, 0) == 0


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_rows_and_a_cost_common_to_a_draw_do_not_matter(seed):
    random = np.random.default_rng(seed)
    frame = pd.MultiIndex.from_product([range(30), list("wxyz")], names=["draw", "strategy"]).to_frame(index=False)
    frame = frame.assign(cost=random.random(120), effect=random.random(120))
    other = frame.assign(cost=frame["cost"] + 7 * frame["draw"]).sample(frac=1, random_state=seed)
    assert acceptability(other, 2).to_dict() == pytest.approx(acceptability(frame, 2).to_dict())
    assert evpi(other, 2) == pytest.approx(evpi(frame, 2))
    assert evpi(frame, 2) > 0


@pytest.mark.parametrize("function", [acceptability, evpi])
@pytest.mark.parametrize(
    ("frame", "willingness", "message"),
    [
        (FRAME.drop(columns="effect"), 1, "column 'effect'"),
        (FRAME[:-1], 1, "draw 3 has no row for the strategy 'c'"),
        (pd.concat([FRAME, FRAME[:1]]), 1, "more than one row"),
        (FRAME.assign(cost=[*range(8), "free"]), 1, "cost of 'c' in draw 3"),
        (FRAME[:0], 1, "no rows"),
        (FRAME, [1, 2], "one number"),
        (FRAME, np.nan, "one number"),
    ],
)
def test_mistakes_are_explained(function, frame, willingness, message):
    with pytest.raises(StudyError, match=message):
        function(frame, willingness)
