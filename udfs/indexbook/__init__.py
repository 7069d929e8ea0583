"""Rules-based financial indices, calculated as their guidelines say.

The names in `__all__` are the whole public Python interface. Every submodule is internal.
"""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from indexbook.errors import IndexbookWarning, InputError

if TYPE_CHECKING:
    import pandas as pd

    from indexbook.inputs.source import Source

__version__ = "0.2.0"
__all__ = ["IndexbookWarning", "InputError", "calculate", "select"]


def calculate(source: Source, *, steps: bool = False) -> pd.DataFrame:
    """Index levels: `date`, `level`, `published` and the methodology's extra columns.

    `source` is a folder, a workbook, or a mapping of table names to DataFrames (`parameters` may be a dict).
    With `steps`, every intermediate column follows. Bad input raises `InputError`.
    """
    return _run(source, "levels", steps)


def select(source: Source, *, everything: bool = False, current: Source | None = None) -> pd.DataFrame:
    """Proposed weights: `id`, `weight` and the methodology's extra columns.

    With `everything`, the names left out follow, each with its reason. `current` is an index whose own
    calculation gives the current weights, in place of a `current` table.
    """
    return _run(source, "selection", everything, current)


def _run(source: Source, purpose: str, detailed: bool, current: Source | None = None) -> pd.DataFrame:
    from indexbook.indices.registry import load  # pandas loads only when there is work to do

    job, inputs = load(source, purpose)
    if current is not None:
        from indexbook.indices.proposals import with_current_from

        inputs = with_current_from(inputs, current)
    outcome = job.run(inputs)
    for notice in outcome.notices:
        warnings.warn(notice.message, IndexbookWarning, stacklevel=3)
    return outcome.details() if detailed else outcome.results
