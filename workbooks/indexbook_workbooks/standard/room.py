"""How much room a workbook leaves for the days to come."""

import numpy as np

from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters

DAYS = 380


def days(inputs: Inputs[Parameters]) -> int:
    """The room in calendar days: a little over a year, unless the inputs ask for another length."""
    return inputs.room_days or DAYS


def span(inputs: Inputs[Parameters]) -> np.timedelta64:
    """The room as a length of time."""
    return np.timedelta64(days(inputs), "D")


def end(inputs: Inputs[Parameters], last: np.datetime64) -> np.datetime64:
    """The last day that there is room for, after data that runs to `last`."""
    return last + span(inputs) if inputs.room_until is None else max(inputs.room_until, last)


def weekdays(inputs: Inputs[Parameters]) -> int:
    """The room in rows, at one for each weekday."""
    return days(inputs) * 5 // 7 + 1


def fewest_rows(inputs: Inputs[Parameters]) -> int:
    """The spare rows of a list, however seldom it grows."""
    return min(max(days(inputs) // 3, 20), 40)
