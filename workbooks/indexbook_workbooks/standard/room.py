"""How much room a workbook leaves for the days to come."""

import numpy as np

DAYS = 380


def span() -> np.timedelta64:
    """The room in calendar days."""
    return np.timedelta64(DAYS, "D")


def weekdays() -> int:
    """The room in rows, at one for each weekday."""
    return DAYS * 5 // 7 + 1
