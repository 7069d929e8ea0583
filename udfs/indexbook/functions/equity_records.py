"""Gather a long list of cell arguments into the records that a step's annotations name."""

from collections.abc import Callable
from inspect import signature
from itertools import islice
from typing import TypeVar

Result = TypeVar("Result")


def in_records(step: Callable[..., Result]) -> Callable[..., Result]:
    """The step, taking one argument for each field of every parameter that is a NamedTuple.

    >>> from typing import NamedTuple
    >>> class Pair(NamedTuple):
    ...     left: int
    ...     right: int
    >>> def scaled(pair: Pair, factor: int) -> int:
    ...     return (pair.left + pair.right) * factor
    >>> in_records(scaled)(1, 2, 10)
    30
    """
    kinds = [parameter.annotation for parameter in signature(step).parameters.values()]

    def gathered(*arguments: object) -> Result:
        rest = iter(arguments)
        return step(
            *(kind(*islice(rest, len(kind._fields))) if hasattr(kind, "_fields") else next(rest) for kind in kinds)
        )

    return gathered
