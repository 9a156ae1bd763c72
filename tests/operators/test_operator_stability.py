"""Counts of unstable roots against known boundaries, and against the roots of a polynomial."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.polynomial import Polynomial

from fracepi.engine.compiled import dynamics
from fracepi.numerics.dynamics import Operator
from fracepi.numerics.stability import unstable_roots


def count(study, **changes):
    model = study.model()
    return unstable_roots(dynamics(model, model.values(changes=changes)), np.zeros(len(model.states)))


@pytest.mark.parametrize("order", [1, 0.7, 0.3])
@pytest.mark.parametrize("feedback", [0.01, 2, 300])
def test_each_turn_of_a_delay_adds_a_pair_of_roots(linear, order, feedback):
    study, frequency = linear(rate=0, feedback=feedback, order=order), feedback ** (1 / order)
    first, turn = (1 - order / 2) * math.pi / frequency, 2 * math.pi / frequency
    delays = [0, 0.999 * first, 1.001 * first, first + 0.99 * turn, first + 20.5 * turn]
    assert [count(study, tau=tau) for tau in delays] == [0, 0, 2, 2, 42]


def test_a_weak_delayed_term_is_stable_at_any_delay(linear):
    assert count(linear(rate=1, feedback=0.9, order=0.8), tau=1e4) == 0
    assert count(linear(rate=1, feedback=-1.1, order=0.8), tau=0.1) == 1


def test_a_local_term_with_a_delay(linear):
    """s (1 + a c exp(-s tau)) + b c exp(-s tau) = 0 has roots on the axis at ω² = (b c)² / (1 - (a c)²)."""
    study, a, b, c = linear(rate=0, feedback=2, order=0.6, operator="caputo-fabrizio"), 0.4, 0.6, 2
    frequency = b * c / math.sqrt(1 - (a * c) ** 2)
    first = (math.pi / 2 + math.atan2(a * frequency, b)) / frequency
    assert [count(study, tau=share * first) for share in (0.99, 1.01)] == [0, 2]
    assert count(study, tau=0.01, feedback=3) > 100


@pytest.fixture(scope="module")
def plane(described):
    equations = {"x": "p * x + q * y", "y": "r * x + s * y"}
    return described(states={"x": 0, "y": 0}, parameters=dict.fromkeys("pqrs", 1), equations=equations).model()


@given(
    entries=st.lists(st.floats(-3, 3).map(lambda x: round(x, 2)), min_size=4, max_size=4),
    fifths=st.tuples(st.integers(1, 5), st.integers(1, 5)),
    local=st.sampled_from([0.0, 0.13]),
)
def test_rational_orders_have_the_roots_of_a_polynomial(plane, entries, fifths, local):
    p, q, r, s = entries
    powers = [Polynomial.basis(k) for k in fifths]
    first, second = (local * power + 0.8 for power in powers)
    roots = ((powers[0] - first * p) * (powers[1] - second * s) - first * second * q * r).roots()
    angles = np.abs(np.angle(roots))
    assume(abs(p * s - q * r) > 0.05 and np.abs(roots).min() > 0.05 and np.abs(angles - math.pi / 10).min() > 1e-6)
    system = dynamics(plane, plane.values(changes=dict(zip("pqrs", entries, strict=True))))
    system = replace(system, operators=tuple(Operator(k / 5, local, 0.8) for k in fifths))
    assert unstable_roots(system, np.zeros(2)) == (angles < math.pi / 10).sum()


def test_a_conserved_total_is_no_instability(described):
    flows = [{"from": "x", "to": "y", "rate": "0.3 * lag(x, 1)"}, {"from": "y", "to": "x", "rate": "0.7 * y"}]
    assert count(described(order=0.9, states={"x": 0, "y": 0}, flows=flows)) == 0
