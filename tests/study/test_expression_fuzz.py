"""The parser against Python's own, whose grammar is the same once ^ is written **."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fracepi.study.expressions import ExpressionError, as_text, evaluate, parse

VALUES = {"S": 1.7, "β": 0.3, "x_1": 2.25, "e1": 0.9}
PYTHON = {"abs": abs, "min": min, "max": max}
PYTHON |= {name: getattr(math, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh", "gamma")}


def _grown(part):
    space = st.sampled_from(["", " "])
    return st.one_of(
        st.tuples(part, space, st.sampled_from(["+", "-", "*", "/", "^", "**"]), space, part).map("".join),
        st.tuples(st.sampled_from("+-"), part).map("".join),
        st.builds("{}({})".format, st.sampled_from(["", *sorted(PYTHON.keys() - {"min", "max"})]), part),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), part, part),
    )


LEAVES = st.sampled_from([*VALUES, "2.", "0.5", ".25", "3.0", "1e-1", "1.5E+0"])
EXPRESSIONS = st.recursive(LEAVES, _grown, max_leaves=8)
PIECES = [*VALUES, *"0129.eE+-*/^(),_ '\"[]{}:;=<>%#\\\n\0²٣−", "**", "exp(", "min(", "1e999", "gamma("]


@settings(max_examples=300)
@given(EXPRESSIONS)
def test_values_agree_with_python(text):
    try:
        expected = eval(text.replace("^", "**"), {"__builtins__": PYTHON}, VALUES)
        tree = parse(text)
    except (ArithmeticError, ValueError, TypeError) as failure:
        # A sound expression may be refused only for its size or for a part with no real value.
        assert not isinstance(failure, ExpressionError) or "power" in str(failure) or "finite" in str(failure)  # noqa: PT017
        return
    value = evaluate(tree, VALUES)
    # Python goes on with complex numbers where the study's language has no value.
    assume(isinstance(expected, float) and not (math.isnan(value) and ("^" in text or "**" in text)))
    assert value == pytest.approx(expected, rel=1e-9, abs=1e-12)
    assert evaluate(parse(as_text(tree)), VALUES) == pytest.approx(expected, rel=1e-9, abs=1e-12)


@settings(max_examples=500)
@given(st.one_of(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.text(max_size=20)))
def test_any_text_is_parsed_or_refused(text):
    try:
        written = as_text(parse(text))
    except ExpressionError:
        return
    assert as_text(parse(written)) == written


@pytest.mark.parametrize(
    ("text", "value"), [("-2^2", -4), ("2^3^2", 512), ("2^-1", 0.5), ("8/4/2", 1), ("8-4-2", 2), ("2*-3", -6)]
)
def test_precedence(text, value):
    assert evaluate(parse(text), {}) == value
