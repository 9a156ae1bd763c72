"""Under Caputo–Fabrizio, D x = -k x has x = x(0) exp(-order k t / c) / c, where c = 1 + (1 - order) k."""

import numpy as np
import pandas as pd
import pytest

import fracepi
from fracepi import robustness

DECAY = """
model:
  operator: caputo-fabrizio
  order: 0.9
  states: {x: 1000}
  parameters: {k: 0.5}
  controls: {u: [0, 1]}
  equations: {x: -(k + u) * x}
"""
FIT = """
fit:
  data: {file: cases.csv, time: day, value: cases}
  start: 0
  observe: {cases: %s}
  estimate: {k: [0.05, 3], order: [0.3, 1]}
"""
DAYS = np.arange(1, 9)


def level(rate, order, t):
    slowing = 1 + (1 - order) * rate
    return 1000 * np.exp(-order * rate * t / slowing) / slowing


@pytest.mark.parametrize("observe", ["x", "{incidence: k * x}"])
def test_the_order_is_recovered_and_the_first_count_holds_the_jump(load_study, observe):
    counts = level(0.4, 0.7, DAYS) if observe == "x" else -np.diff(level(0.4, 0.7, DAYS), prepend=1000)
    found = fracepi.fit(load_study(DECAY + FIT % observe, DAYS, counts), starts=2)
    assert found.parameters == pytest.approx({"k": 0.4, "order": 0.7}, rel=1e-5)


def test_a_delay_is_recovered(load_study):
    """x' = -x(t - tau) with a history of 1 is 1 - t until tau, and then gains (t - tau)² / 2."""
    text = "model: {states: {x: 1}, parameters: {tau: 0.9}, equations: {x: '-lag(x, tau)'}}"
    times = np.arange(1, 11) / 10
    counts = 1 - times + np.maximum(times - 0.55, 0) ** 2 / 2
    fit = FIT.replace("k: [0.05, 3], order: [0.3, 1]", "tau: [0.1, 1]") % "x"
    assert fracepi.fit(load_study(text + fit, times, counts), starts=2).parameters["tau"] == pytest.approx(0.55, 1e-5)


def test_a_draw_scores_a_schedule_under_the_operator(load_study):
    sections = """
control: {horizon: 2, cost: x + u^2, strategies: {steady: {fixed: {u: 0.3}}}}
economics: {burden: x, incidence: (k + u) * x}
"""
    row = robustness.solve_draws(load_study(DECAY + sections), pd.DataFrame({"draw": [0], "k": [0.2]})).iloc[1]
    idle, acting = (level(rate, 0.9, 2) for rate in (0.2, 0.5))
    burdens = [(level(rate, 0.9, 0) - level(rate, 0.9, 2)) * (1 + 0.1 * rate) / (0.9 * rate) for rate in (0.2, 0.5)]
    assert row["averted"] == pytest.approx(burdens[0] - burdens[1], rel=1e-3)
    assert row["infections_averted"] == pytest.approx(acting - idle, rel=1e-3)
