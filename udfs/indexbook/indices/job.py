"""What a methodology provides, and what comes back from running it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from indexbook.errors import Notice
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Carry
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.quality import quality_notices
from indexbook.inputs.schema import Table
from indexbook.inputs.units import unit_notices
from indexbook.steps.arrays import as_days


@dataclass(frozen=True)
class Reading:
    """How a guideline is read where it is silent or cannot be followed. A `switch` gives way to `as_printed`."""

    id: str
    text: str
    switch: bool = False


@dataclass(frozen=True)
class Outcome:
    results: pd.DataFrame  # what `calc` or `select` prints
    details: Callable[[], pd.DataFrame]  # what --steps or --all prints; built only when asked for
    notices: Sequence[Notice] = ()
    carries: Sequence[Carry] = ()
    # For the results row with this number (1 or more): its change in level, in points, as named parts that add up.
    move: Callable[[int], Mapping[str, float]] | None = None
    # What happened on a day, in words: rolls, actions, rebalances.
    events: Callable[[np.datetime64], Sequence[str]] = lambda day: ()
    # For an index of securities: each one's weight after the close of a published day, by id.
    composition: Callable[[np.datetime64], Mapping[str, float]] | None = None
    # Defaults that only the data could settle, such as the earliest possible start. A workbook shows these.
    settled: Mapping[str, Any] = field(default_factory=dict)
    workings: Any = None  # the methodology's own record, for its layout


@dataclass(frozen=True)
class Job:
    """One thing that a methodology does: calculate levels, or select names."""

    methodology: str
    purpose: Literal["levels", "selection"]
    title: str
    guideline: str  # its published title and version
    parameters: type[Parameters]
    tables: tuple[Table, ...]
    readings: tuple[Reading, ...]
    compute: Callable[[Inputs[Any]], Outcome]
    sample: Callable[[], Mapping[str, Any]]  # invented tables, from a seed
    # Inputs that start on a day with a published level and give the same levels from then on.
    reopen: Callable[[Inputs[Any], np.datetime64], Inputs[Any]] | None = None

    def run(self, inputs: Inputs[Any]) -> Outcome:
        outcome = self.compute(inputs)
        doubts = unit_notices(inputs)
        if self.purpose == "levels":
            doubts += quality_notices(inputs, as_days(outcome.results["date"]), outcome.carries)
        return replace(outcome, notices=(*inputs.notices, *doubts, *outcome.notices))
