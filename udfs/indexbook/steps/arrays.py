"""The array types that steps exchange. A missing number is NaN, a missing date NaT, missing text empty."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from indexbook.errors import StepError

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Days = NDArray[np.datetime64]
Strings = NDArray[Any]

NO_DAY = np.datetime64("NaT", "D")
ONE_DAY = np.timedelta64(1, "D")


def as_days(dates: object) -> Days:
    """Dates of any kind as whole days. None becomes NaT."""
    return np.asarray(dates, dtype="datetime64[D]")


def refuse(bad: ArrayLike, why: str, argument: str) -> None:
    """Raise for the first place where `bad` holds."""
    flags = np.asarray(bad)
    if flags.any():
        position = np.unravel_index(int(flags.argmax()), flags.shape)
        raise StepError(why, argument, *(int(index) for index in position))


def refuse_unsorted(dates: Days, argument: str, *, repeats: bool = False) -> None:
    """Raise at the first date that is out of order. With `repeats`, a date may stand twice."""
    earlier = dates[1:] < dates[:-1] if repeats else dates[1:] <= dates[:-1]
    why = "the dates must run from oldest to newest" + ("" if repeats else ", each date once")
    refuse(np.r_[False, earlier], why, argument)
