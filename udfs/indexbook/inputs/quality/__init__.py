"""Warnings for data that is valid but probably wrong. docs/warnings.md describes each.

They are decided from the tables and the results, so they serve every kind of index. A message
speaks of one fault and stays the same while its cause does, so that a new one can be told from it.
"""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from indexbook.errors import Notice
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.market import Carry
from indexbook.inputs.quality import dating, ex_prices, fx, gaps, index_moves, moves, payments
from indexbook.inputs.quality.search import Search, as_notices


def quality_notices(
    inputs: LevelInputs,
    results: pd.DataFrame,
    carries: Sequence[Carry] = (),
    move: Callable[[int], Mapping[str, float]] | None = None,
) -> list[Notice]:
    """Every doubt about the data behind `results`, newest first. `move` splits a row's change."""
    search = Search.of(inputs, results, carries)
    ex_dates = ex_prices.judged(search)
    values = [*ex_dates.doubts, *moves.doubts(search, ex_dates.steps), *fx.doubts(search)]
    return as_notices(
        [
            *values,
            *payments.doubts(search, ex_dates.doubts),
            *index_moves.doubts(search, results, move, explained=values),
            *gaps.doubts(search),
            *dating.doubts(search),
        ]
    )
