"""Moving through dated series: lags, day counts, the latest value, chaining."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from indexbook.steps.arrays import NO_DAY, Days, Floats, Integers, refuse, refuse_unsorted


def take(values: NDArray[Any], rows: Integers) -> NDArray[Any]:
    """`values[rows]`, missing where a row is negative."""
    blank = NO_DAY if values.dtype.kind == "M" else np.nan
    if len(values) == 0:
        return np.full((*rows.shape, *values.shape[1:]), blank)
    found = (rows >= 0).reshape(rows.shape + (1,) * (values.ndim - 1))
    return np.where(found, values[np.maximum(rows, 0)], blank)


def lagged(values: NDArray[Any], lag: int = 1) -> NDArray[Any]:
    """The value `lag` rows earlier; missing where there is none."""
    return take(values, np.arange(len(values)) - lag)


def day_count(days: Days) -> Floats:
    """Calendar days since the previous row; 0 on the first."""
    refuse_unsorted(days, "days")
    return np.diff(days, prepend=days[:1]).astype(float)


def latest_rows(days: Days, dates: Days, values: Floats | None = None) -> Integers:
    """For each day, the last row dated on or before it that has a value; -1 if there is none (ALL-2).

    `dates` must be sorted.
    """
    rows = np.arange(len(dates)) if values is None else np.flatnonzero(~np.isnan(values))
    found = np.r_[-1, rows][np.searchsorted(dates[rows], days, side="right")]
    return np.where(np.isnat(days), -1, found)


def latest(days: Days, dates: Days, values: Floats) -> Floats:
    """The latest value on or before each day; NaN if there is none (ALL-2)."""
    return take(values, latest_rows(days, dates, values))


def on_day(days: Days, dates: Days, values: Floats) -> Floats:
    """The values dated exactly on each day; NaN if there are none."""
    rows = latest_rows(days, dates)
    return take(values, np.where(take(dates, rows) == days, rows, -1))


def simple_return(levels: Floats) -> Floats:
    """level(t) / level(t-1) - 1, and 0 on the first row. A level that has reached zero earns nothing."""
    previous = np.concatenate([levels[:1], levels[:-1]])
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(previous == 0, 0.0, levels / previous - 1)


def chain(returns: Floats, start_level: float = 100.0) -> Floats:
    """level(t) = level(t-1) x (1 + return(t)), from `start_level` on the first row, whose return is not used.

    >>> chain(np.array([0, 0.5, -0.5])).tolist()
    [100.0, 150.0, 75.0]
    """
    growth = 1 + returns
    growth[:1] = start_level
    refuse(np.isnan(growth), "the return is missing", "returns")
    return np.cumprod(growth, axis=0)
