import pandas as pd
import pytest

from fracepi import CaseFileError
from fracepi.cases.timeline import elapsed

MONTHS = pd.period_range("2018-01", periods=3, freq="M")
SUNDAYS = pd.date_range("2020-03-01", periods=3, freq="7D")


@pytest.mark.parametrize(
    ("index", "start", "unit", "expected"),
    [
        (pd.Index([2014, 2015]), None, "year", [0, 1]),
        (pd.Index([2014, 2015]), "2013", "generation", [1, 2]),
        (pd.Index([1.5, 4]), 0, None, [1.5, 4]),
        (MONTHS, None, "month", [0, 1, 2]),
        (MONTHS, "2017-12", "Years", [1 / 12, 2 / 12, 3 / 12]),
        (MONTHS, 2017, "months", [12, 13, 14]),
        (MONTHS, None, "day", [0, 31, 59]),
        (SUNDAYS, "2020-02-23", "week", [1, 2, 3]),
        (SUNDAYS, "2020-W10", "day", [0, 7, 14]),
        (SUNDAYS, None, "year", [0, 7 / 365.25, 14 / 365.25]),
        (pd.date_range("2020-01-31", periods=3, freq="ME"), None, "month", [0, 1, 2]),
    ],
)
def test_elapsed(index, start, unit, expected):
    assert elapsed(index, start, unit).tolist() == expected


def test_calendar_times_need_a_calendar_unit():
    with pytest.raises(CaseFileError, match="day, week, month or year"):
        elapsed(MONTHS, None, "generation")


@pytest.mark.parametrize(("index", "start"), [(MONTHS, "0"), (pd.Index([1, 2]), "2020-03-01")])
def test_start_is_in_the_notation_of_the_data(index, start):
    with pytest.raises(CaseFileError, match="start="):
        elapsed(index, start, "day")
