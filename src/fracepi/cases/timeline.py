"""From the periods of a case file to model time."""

import numpy as np
import pandas as pd

from fracepi.cases.axis import Axis, whole_months
from fracepi.errors import CaseFileError

DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}


def elapsed(index: pd.Index, start: str | float | None, time_unit: str | None) -> np.ndarray:
    """The model time from `start`, or from the first period, to the beginning of each period.

    Plain numbers are in the model's unit already. Calendar periods a whole number of months apart
    are counted in months when the unit is the month or the year; all else is counted in days.
    """
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        times = index.to_numpy(float)
        return times - (times[0] if start is None else Axis("number").span(str(start), "start")[0])
    unit = (time_unit or "").strip().lower().removesuffix("s")
    if unit not in DAYS_IN:
        raise CaseFileError(
            f"the data have calendar times, so time_unit must be day, week, month or year, not {time_unit!r}"
        )
    dates = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    days = dates.to_numpy("datetime64[s]").astype(float) / 86400
    axis = Axis("date", weeks="epi" if (dates.day_of_week == 6).all() else "iso")
    origin = days[0] if start is None else axis.span(str(start), "start")[0]
    if unit in ("month", "year") and (monthly := whole_months(np.append(origin, days))):
        months = monthly[0]
        return (months[1:] - months[0]) / (12 if unit == "year" else 1)
    return (days - origin) / DAYS_IN[unit]
