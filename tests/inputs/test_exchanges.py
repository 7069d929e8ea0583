"""The short cuts to an exchange's days give what the library gives when it is asked in the usual way."""

import exchange_calendars
import numpy as np
import pytest

from indexbook.indices.invented import CLOSED_IN_2025, exchange_days
from indexbook.inputs.exchanges import exchange_status
from indexbook.steps.arrays import as_days


@pytest.mark.parametrize("code", CLOSED_IN_2025)
def test_open_days_are_the_librarys(code):
    sessions = as_days(exchange_calendars.get_calendar(code, start="2020-01-01", end="2029-12-31").sessions)
    dates = np.arange("2020-01-01", "2030-01-01", dtype="datetime64[D]")
    assert dates[exchange_status(code, dates) > 0].tolist() == sessions.tolist()
    in_2025 = [day for day in sessions.tolist() if day.year == 2025]
    assert exchange_days(code, "2025-01-01", "2025-12-31").tolist() == in_2025
