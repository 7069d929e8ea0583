"""How much room a workbook leaves for the days to come."""

import numpy as np

DAYS = 380


def span() -> np.timedelta64:
    return np.timedelta64(DAYS, "D")


def weekdays() -> int:
    return DAYS * 5 // 7 + 1
