import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fracepi.report.judgement import places
from fracepi.report.text import like_printed, prose
from fracepi.study.printed import read_printed


@pytest.mark.parametrize(
    ("value", "printed", "shown"),
    [
        (429428.54, "429,440", "429,429"),
        (13672.774, "1.3661e4", "1.36728e4"),
        (13672.774, "1.3661 × 10^4", "1.36728e4"),
        (-2.45976, "−0.240", "-2.4598"),
        (4.260764, "4.28%", "4.261%"),
        (520522321.4, "9e8", "5.205e8"),
        (19524.996, "-1.00", "19,525"),
        (1.3e-9, "0.0039", "1.3e-9"),
        (float("nan"), "2", "–"),
    ],
)
def test_a_computed_value_takes_the_printed_notation(value, printed, shown):
    assert like_printed(value, printed) == shown


@settings(max_examples=100, derandomize=True, database=None)
@given(st.floats(1e-12, 1e12), st.sampled_from(["1", "0.5000", "1,250", "3.20e4", "1.266e-8", "4.28%"]))
def test_the_notation_keeps_the_value(value, printed):
    assert read_printed(like_printed(value, printed)).value == pytest.approx(value, rel=6e-4)


@pytest.mark.parametrize(
    ("where", "named"),
    [
        ("Table 6", ["Table 6"]),
        ("Figures 4–6", ["Figure 4", "Figure 5", "Figure 6"]),
        ("Figures 9, 11 and 12", ["Figure 9", "Figure 11", "Figure 12"]),
        ("Fig. 2 and Tables 5 and 6", ["Figure 2", "Table 5", "Table 6"]),
        ("Theorem 4.1", []),
    ],
)
def test_places(where, named):
    assert places(where) == named


def test_only_unmistakable_names_are_typeset():
    symbols = {"a": "a", "beta_v": r"\beta_{v}"}
    assert prose("a <b> data/beta_v.csv x-1", symbols) == "a &lt;b&gt; data/beta_v.csv x-1"
    assert prose("a beta_v", symbols).startswith("a <math")
    assert prose("R0 is -2e-05") == "<i>R</i><sub>0</sub> is −2&nbsp;×&nbsp;10<sup>−5</sup>"
