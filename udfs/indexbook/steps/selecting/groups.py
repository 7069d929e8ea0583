"""Comparisons, sums and percentiles within groups such as countries (ALL-4)."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from indexbook.steps.arrays import Flags, Floats, Integers, Strings

EQUAL_WITHIN = 5e-13  # half a unit in the twelfth significant digit


def above(values: ArrayLike, limit: ArrayLike) -> Flags:
    """Strictly above, and by more than rounding. A missing value is not above anything.

    >>> above([0.1 + 0.2, 0.31, float("nan")], 0.3).tolist()
    [False, True, False]
    """
    return np.subtract(values, limit) > EQUAL_WITHIN * np.abs(limit)


def below(values: ArrayLike, limit: ArrayLike) -> Flags:
    """Strictly below, and by more than rounding. A missing value is not below anything."""
    return np.subtract(limit, values) > EQUAL_WITHIN * np.abs(limit)


def present(values: Floats) -> Flags:
    """Whether each value is there."""
    return ~np.isnan(values)


def only(values: Floats, keep: ArrayLike) -> Floats:
    """The values where `keep` holds, and NaN elsewhere."""
    return np.where(keep, values, np.nan)


def numbered(*labels: Strings) -> Integers:
    """A number from 0 for each distinct combination of labels, in the order they first appear."""
    seen: dict[tuple[object, ...], int] = {}
    keys = zip(*(column.tolist() for column in labels), strict=True)
    return np.array([seen.setdefault(key, len(seen)) for key in keys], dtype=np.int64)


def members(groups: Strings) -> Iterator[Integers]:
    """The rows of each group."""
    numbers = numbered(groups)
    if len(numbers):
        yield from np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])


def find_rows(wanted: Strings, among: Strings) -> Integers:
    """The first row of each wanted label, or -1."""
    rows = {label: row for row, label in reversed(list(enumerate(among.tolist())))}
    return np.array([rows.get(label, -1) for label in wanted.tolist()], dtype=np.int64)


def look_up(wanted: Strings, among: Strings, values: Floats, missing: float = np.nan) -> Floats:
    """The value beside the first row of each wanted label."""
    return np.append(values, missing)[find_rows(wanted, among)]


def group_sum(values: Floats, groups: Strings) -> Floats:
    """For each row, the total of its group."""
    numbers = numbered(groups)
    return np.bincount(numbers, np.nan_to_num(values))[numbers].astype(float)


def group_percentile(values: Floats, groups: Strings, share: float) -> Floats:
    """For each row, PERCENTILE.INC of the values that its group has."""
    result = np.full(len(values), np.nan)
    for rows in members(groups):
        known = values[rows][present(values[rows])]
        if len(known):
            result[rows] = np.quantile(known, share)
    return result


def tails(values: Floats, groups: Strings, tail: float) -> Floats:
    """1 in the top `tail` of a group, -1 in the bottom, otherwise 0."""
    top = above(values, group_percentile(values, groups, 1 - tail))
    bottom = below(values, group_percentile(values, groups, tail))
    return only(top.astype(float) - bottom, present(values))


def first_reason(failures: dict[str, Flags]) -> Strings:
    """For each row, the first of the reasons that holds, or empty text."""
    return np.select(list(failures.values()), list(failures), "").astype(object)
