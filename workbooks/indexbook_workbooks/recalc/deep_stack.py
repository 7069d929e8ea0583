"""Give Python's stack room for deep recursion.

CPython keeps its frames in pieces of 16 kB, and returns a piece to the system as soon as it is empty. A loop whose
calls cross the end of a piece so takes and returns one at every turn, and formulas that wait for each other often do.
"""

from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def on_deep_stack(work: Callable[[], Result]) -> Result:
    """Call `work`. This frame claims 1 MB, so CPython takes a piece of 2 MB, and the later frames fit the rest."""
    return work()


on_deep_stack.__code__ = on_deep_stack.__code__.replace(co_stacksize=1 << 17)
