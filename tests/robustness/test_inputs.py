"""With x' = k rain, x is k times the rain so far, so every alignment can be checked by hand."""

import numpy as np
import pandas as pd
import pytest

import fracepi
from fracepi import StudyError

MODEL = """
time_unit: %s
model:
  states: {x: 0}
  parameters: {k: 1}
  inputs: {rain: {table: weather, column: mm}}
  equations: {x: k * rain}
data:
  tables:
    weather: {file: rain.csv, time: when, value: mm}
"""
FIT = """
fit:
  data: {file: cases.csv, time: day, value: cases}
  observe: {cases: %s}
  estimate: {k: [0.1, 10]}
"""
RAIN = np.array([3.0, 1, 4, 1, 5, 9, 2, 6, 5, 3])
MONTHS = pd.period_range("2019-12", periods=10, freq="M")
CALENDARS = {
    "numbers": ("week", np.arange(11, 21), np.ones(10)),
    "months": ("month", MONTHS, np.ones(10)),
    "months in days": ("day", MONTHS, MONTHS.days_in_month.to_numpy()),
    "weeks in days": ("day", pd.date_range("2020-02-03", periods=10, freq="7D").date, np.full(10, 7)),
}


@pytest.fixture
def rainy(load_study, tmp_path):
    def load(text, labels, rain=RAIN, periods=None, counts=None):
        pd.DataFrame({"when": labels, "mm": rain}).to_csv(tmp_path / "rain.csv", index=False)
        return load_study(text, periods, counts)

    return load


@pytest.mark.parametrize("calendar", CALENDARS)
def test_without_a_fit_the_first_row_is_time_zero(rainy, calendar):
    unit, labels, lengths = CALENDARS[calendar]
    study = rainy(MODEL % unit, labels)
    assert fracepi.simulate(study, horizon=lengths.sum())["x"].iloc[-1] == pytest.approx(RAIN @ lengths)
    with pytest.raises(StudyError, match=r"rain\.csv has no mm for"):
        fracepi.simulate(study, horizon=lengths.sum() + 1)


@pytest.mark.parametrize("calendar", CALENDARS)
def test_a_row_holds_over_the_span_of_the_count_with_its_label(rainy, calendar):
    unit, labels, lengths = CALENDARS[calendar]
    # A count covers the time since the label before, and the first is as long as the second.
    counts = 2 * RAIN[3:] * np.append(lengths[3], lengths[3:-1])
    found = fracepi.fit(rainy(MODEL % unit + FIT % "{incidence: k * rain}", labels, RAIN, labels[3:], counts), starts=0)
    assert found.predicted[:, 0] == pytest.approx(counts)


@pytest.mark.parametrize("calendar", CALENDARS)
def test_with_levels_a_row_holds_until_the_next(rainy, calendar):
    unit, labels, lengths = CALENDARS[calendar]
    levels = 2 * np.append(0, np.cumsum((RAIN * lengths)[3:7]))
    study = rainy(MODEL % unit + FIT % "x", labels, RAIN, labels[3:8], levels)
    assert fracepi.fit(study, starts=0).predicted[:, 0] == pytest.approx(levels, abs=1e-6)
    assert fracepi.simulate(study, horizon=lengths[3:].sum())["x"].iloc[-1] == pytest.approx(RAIN[3:] @ lengths[3:])


def test_daily_rows_fall_within_their_week(rainy):
    days, rain = pd.date_range("2021-03-01", periods=35).date, np.arange(35.0) % 5
    counts = 2 * rain.reshape(5, 7).sum(axis=1)[1:]
    study = rainy(MODEL % "day" + FIT % "{incidence: k * rain}", days, rain, days[7::7], counts)
    assert fracepi.fit(study, starts=0).predicted[:, 0] == pytest.approx(counts)


def test_a_gap_stops_only_the_runs_that_need_it(rainy):
    study = rainy(MODEL % "week", np.delete(np.arange(10), 6), np.delete(RAIN, 6))
    assert fracepi.simulate(study, horizon=6)["x"].iloc[-1] == pytest.approx(RAIN[:6].sum())
    with pytest.raises(StudyError, match="no mm for 6"):
        fracepi.simulate(study, horizon=7)


@pytest.mark.parametrize(
    ("labels", "message"),
    [(np.arange(3, 13), "no row for the start"), (np.arange(-7, 3), "no mm for 3"), (MONTHS, "cannot be matched")],
)
def test_a_table_that_does_not_cover_the_fit_is_refused(rainy, labels, message):
    with pytest.raises(StudyError, match=message):
        fracepi.fit(rainy(MODEL % "month" + FIT % "{incidence: k * rain}", labels, RAIN, range(1, 6), range(1, 6)))
