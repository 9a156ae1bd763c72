import pytest

import fracepi

STUDY = """\
format: 1
title: Influenza
time_unit: day
model:
  order: 1
  states: {S: 762, I: 1, R: 0}
  parameters: {beta: 1.66, gamma: 0.44, C: 500}
  raise_to_order: [beta, gamma]
  controls: {u: [0, 1]}
  define: {N: S + I + R}
  flows:
    - {from: S, to: I, rate: (1 - u) * beta * S * I / N, infection: true}
    - {from: I, to: R, rate: gamma * I, name: recovery}
  infected: [I]
simulate: {horizon: 14, orders: [0.9, 1]}
fit:
  data: {file: cases.csv, time: day, value: in_bed}
  observe: {in_bed: I}
  estimate: {beta: [0.1, 5], gamma: [0.05, 2]}
control:
  horizon: 14
  cost: I + C / 2 * u^2
  strategies: {distancing: [u]}
economics: {burden: I}
"""


@pytest.fixture
def text():
    """A study of 24 lines."""
    return STUDY


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "my.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return fracepi.load(path)

    return load


@pytest.fixture
def refusal(load):
    def refusal(content):
        with pytest.raises(fracepi.StudyError) as caught:
            load(content)
        return caught.value

    return refusal
