"""What a methodology provides, and what comes back from running it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar, cast

import numpy as np
import pandas as pd

from indexbook.blocks.protocol import Reading
from indexbook.blocks.stack import Stack
from indexbook.errors import Notice
from indexbook.inputs.bad_prices import refuse_used_prices
from indexbook.inputs.bundle import Inputs, LevelInputs
from indexbook.inputs.invented_rows import invented_notices, invented_rows
from indexbook.inputs.market import Carry
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.quality import quality_notices
from indexbook.inputs.schema import Table
from indexbook.inputs.units import unit_notices
from indexbook.inputs.unused_terms import unused_notices

B = TypeVar("B")


@dataclass(frozen=True)
class Outcome:
    """What running a job gives."""

    results: pd.DataFrame  # what `calc` or `select` prints
    details: Callable[[], pd.DataFrame]  # what --steps or --all prints; built only when asked for
    notices: Sequence[Notice] = ()
    carries: Sequence[Carry] = ()
    invented_in: Sequence[str] = ()  # the tables in which a sample's rows stand beside real data
    # For the results row with this number (1 or more): its change in level, in points, as named parts that add up.
    move: Callable[[int], Mapping[str, float]] | None = None
    # What happened on a day, in words: rolls, actions, rebalances.
    events: Callable[[np.datetime64], Sequence[str]] = lambda day: ()
    # For an index of securities: each one's weight after the close of a published day, by id.
    composition: Callable[[np.datetime64], Mapping[str, float]] | None = None
    # Defaults that only the data could settle, such as the earliest possible start. A workbook shows these.
    settled: Mapping[str, object] = field(default_factory=dict)
    workings: object = None  # a selection's own record, which `selection` gives with its type
    stack: Stack | None = None  # for levels: the base and its overlays, with every version's level and holdings
    readings: Sequence[Reading] = ()  # beside the job's own: those that the overlays rely on
    # For levels: inputs that start on a published day and give the same levels from then on.
    reopen: Callable[[np.datetime64], LevelInputs] | None = None

    def base(self, kind: type[B]) -> B:
        """The calculated base, as the type that its methodology gives."""
        if self.stack is None or not isinstance(self.stack.base, kind):
            raise TypeError(f"the outcome has no base of the type {kind.__name__}")
        return self.stack.base

    def selection(self, kind: type[B]) -> B:
        """A selection's own record, as the type that its methodology gives."""
        if not isinstance(self.workings, kind):
            raise TypeError(f"the outcome has no selection of the type {kind.__name__}")
        return self.workings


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
    compute: Callable[[Inputs[Any]], Outcome]  # it takes inputs of its own `parameters`
    sample: Callable[[], Mapping[str, Any]]  # invented tables, from a seed
    overlay_tables: tuple[str, ...] = ()  # those of `tables` that only an overlay reads
    first_sample: Callable[[], Mapping[str, Any]] = dict  # that of release 0.1.0, where it was another

    def run(self, inputs: Inputs[Parameters]) -> Outcome:
        """Calculate, with every remark on the inputs. A bad price is refused here, if it is used."""
        remarks = refuse_used_prices(inputs, self.compute)
        outcome = self.compute(inputs)
        invented = invented_rows(inputs, (self.sample, self.first_sample))
        remarks += [*unused_notices(inputs), *invented_notices(inputs.origin, invented)]
        doubts = unit_notices(inputs)
        if self.purpose == "levels":
            settled = cast(LevelInputs, inputs.with_parameters(**outcome.settled))
            levels, move = outcome.results, outcome.move
            if outcome.stack:  # the base shows the data: an overlay may start later, or gear its moves
                base = outcome.stack.base
                levels, move = pd.DataFrame({"date": base.days, "level": base.levels}), base.move
            doubts += quality_notices(settled, levels, outcome.carries, move)
        return replace(outcome, notices=(*remarks, *doubts, *outcome.notices), invented_in=tuple(invented))
