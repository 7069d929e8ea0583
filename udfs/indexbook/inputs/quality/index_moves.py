"""A day's move of the index that is far outside its own history."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.search import IF_RIGHT, Doubt, Search
from indexbook.steps.series import simple_return


def doubts(
    search: Search,
    results: pd.DataFrame,
    move: Callable[[int], Mapping[str, float]] | None,
    explained: Sequence[Doubt],
) -> Iterator[Doubt]:
    """Each move is compared with earlier ones only, so that a later day never changes the verdict.

    A day for which a value is already doubted, in `explained`, gets no second warning.
    """
    returns = simple_return(results["level"].to_numpy(float))
    sizes = pd.Series(np.r_[np.nan, np.abs(returns[1:])])
    usual = sizes.rolling(thresholds.MOVE_WINDOW, min_periods=thresholds.FEWEST_MOVES).mean().shift()
    unusual = (sizes > thresholds.UNUSUAL_MOVE * usual) & (sizes > thresholds.SMALLEST_UNUSUAL_MOVE)
    doubted = {doubt.day for doubt in explained}
    for row in np.flatnonzero(unusual.to_numpy() & search.covers(search.days)):
        if (day := search.days[row]) in doubted:
            continue
        why = f"The index moves {returns[row]:+.2%} on {day}, against {usual[row]:.2%} on an average day before"
        parts = move(int(row)) if move else {}
        if parts:
            why += f", and the largest part is {max(parts, key=lambda name: abs(parts[name]))}"
        yield Doubt(day, f"{why}. Check that day's prices, actions, FX rates and weights. {IF_RIGHT}")
