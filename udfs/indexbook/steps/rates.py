"""Interest rates, and their successors once they are discontinued (ALL-6)."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Days, Flags, Floats

RATE_UNITS = {"percent": 100.0, "decimal": 1.0}


class Succession(NamedTuple):
    """From `date` on, `rate` is `successor` plus `spread`."""

    rate: str
    date: np.datetime64
    successor: str
    spread: float


def line_of_succession(rate: str, successions: Iterable[Succession]) -> list[Succession]:
    """The hand-overs that follow from `rate`, in order."""
    by_rate = {succession.rate: succession for succession in successions}
    line: list[Succession] = []
    while rate in by_rate:
        if by_rate[rate] in line:
            raise StepError(f"{rate} is, in the end, its own successor", "successors", list(by_rate).index(rate))
        line.append(by_rate[rate])
        rate = by_rate[rate].successor
    return line


def continued_rate(
    days: Days, rate: str, successions: Iterable[Succession], fixing: Callable[[str, Flags], Floats]
) -> Floats:
    """The rate on each day, as a decimal. `fixing(name, used)` gives a named rate's own latest value."""
    result = np.full(len(days), np.nan)
    remaining, spread = np.ones(len(days), dtype=bool), 0.0
    for step in [*line_of_succession(rate, successions), None]:
        used = remaining if step is None else remaining & (days < step.date)
        if used.any():
            result[used] = fixing(rate, used)[used] + spread
        if step is not None:
            remaining, rate, spread = remaining & ~used, step.successor, spread + step.spread
    return result
