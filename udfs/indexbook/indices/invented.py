"""Invented market data for the samples. Nothing here is a real price."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from indexbook.inputs.calendars import every_day
from indexbook.inputs.exchanges import exchange_status
from indexbook.steps.arrays import Days, Floats

SAMPLE_LABEL = "(sample on invented data)"
_DAYS_A_YEAR = 252


def exchange_days(code: str, first: str, last: str) -> Days:
    """The days on which an exchange is open, both ends included."""
    dates = every_day(np.datetime64(first), np.datetime64(last))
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
