"""The fit's tables, and what the report says of them."""

import numpy as np
import pytest

from fracepi.exhibits.results import Results
from fracepi.layout import Layout
from fracepi.stages.fit import compute, show
from fracepi.tabular import write_table

WAVE = """
model:
  period: 12
  states: {x: 100}
  parameters: {shift: 1}
  equations: {x: 0}
fit:
  data: {file: cases.csv, time: day, value: cases}
  start: 0
  observe: {cases: x * (1 + 0.5 * cos(2 * pi * (t - shift) / 12))}
  estimate: {shift: [0, 12]}
  likelihood: poisson
  holdout: 12
"""
MONTHS = np.arange(1, 37)


@pytest.fixture
def results(load_study, tmp_path):
    """The counts repeat exactly, with a peak that is sharper than the model's and half a year from its start."""
    study = load_study(WAVE, MONTHS, (70 * np.exp(np.cos(2 * np.pi * (MONTHS - 8) / 12))).round())
    layout = Layout(tmp_path)
    for name, table in compute.fit_tables(study).items():
        write_table(layout.table(study.name, name), table)
    return Results(study, layout)


def test_the_stated_start_is_shown_beside_the_best_fit_and_a_naive_winner_comes_first(results):
    estimate = results["estimates"].iloc[0]
    assert [estimate["estimate"], estimate["from_start"]] == pytest.approx([8, 0], abs=1e-5)
    errors = results["fit_errors"].query("column == ''").set_index("parameters")["sse"]
    assert errors["refitted"] < errors["from_start"] < errors["stated"]
    first, second, *_ = show.notes(results)
    assert first.startswith("A naive forecast")
    assert "own start ends at a worse optimum" in second
