"""Invented market data for the samples. Nothing here is a real price."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from indexbook.inputs.calendars import every_day
from indexbook.inputs.exchanges import exchange_status
from indexbook.steps.arrays import Days, Floats

SAMPLE_LABEL = "(sample on invented data)"
_DAYS_A_YEAR = 252
# The samples' year. Every calculation makes its sample again, to look for invented rows, and calendars are slow.
CLOSED_IN_2025 = {
    "XETR": "01-01 04-18 04-21 05-01 12-24 12-25 12-26 12-31",
    "XEUR": "01-01 04-18 04-21 05-01 12-24 12-25 12-26 12-31",
    "XLON": "01-01 04-18 04-21 05-05 05-26 08-25 12-25 12-26",
    "XNYS": "01-01 01-09 01-20 02-17 04-18 05-26 06-19 07-04 09-01 11-27 12-25",
    "XTKS": "01-01 01-02 01-03 01-13 02-11 02-24 03-20 04-29 05-05 05-06 07-21 08-11 09-15 09-23 "
    "10-13 11-03 11-24 12-31",
}


def exchange_days(code: str, first: str, last: str) -> Days:
    """The days on which an exchange is open, both ends included."""
    dates = every_day(np.datetime64(first), np.datetime64(last))
    if code in CLOSED_IN_2025 and first.startswith("2025") and last.startswith("2025"):
        return dates[np.is_busday(dates, holidays=[f"2025-{day}" for day in CLOSED_IN_2025[code].split()])]
    return dates[exchange_status(code, dates) > 0]


def random_walk(
    random: np.random.Generator, count: int, start: float, volatility: float, drift: float = 0.04
) -> Floats:
    """A price path with the given yearly volatility and drift."""
    steps = random.normal(drift / _DAYS_A_YEAR, volatility / _DAYS_A_YEAR**0.5, count)
    return start * np.exp(np.cumsum(steps))


def wide_frame(days: Days, columns: Mapping[str, Floats], places: int) -> pd.DataFrame:
    """A table of `date` and a column for each series, rounded as a vendor would."""
    return pd.DataFrame({"date": days, **{name: values.round(places) for name, values in columns.items()}})
