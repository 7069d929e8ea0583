"""From a base to a methodology's job for levels, on which any overlays may then be stacked."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from indexbook.blocks.overlay_table import OVERLAYS, overlay_tables
from indexbook.blocks.protocol import Base, Reading
from indexbook.blocks.reopening import reopened
from indexbook.blocks.stack import Stack, stacked
from indexbook.errors import Notice
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.inputs.parameters import LevelParameters
from indexbook.inputs.schema import Table

P = TypeVar("P", bound=LevelParameters)


def level_job(
    methodology: str,
    title: str,
    guideline: str,
    parameters: type[P],
    tables: tuple[Table, ...],
    readings: tuple[Reading, ...],
    calculate: Callable[[Inputs[P], Market], Base[P]],
    sample: Callable[[], Mapping[str, object]],
    first_sample: Callable[[], Mapping[str, object]] = dict,
) -> Job:
    """`calculate` gives the base. The job adds the overlays, the results, the moves and the carried values."""
    own = {table.name for table in tables}
    extra = tuple(table for table in overlay_tables() if table.name not in own)
    names = tuple(table.name for table in extra)

    def compute(inputs: Inputs[P]) -> Outcome:
        market = Market(inputs)
        return _outcome(stacked(calculate(inputs, market), market), market, names)

    read = (*tables, *extra)
    return Job(
        methodology, "levels", title, guideline, parameters, read, readings, compute, sample, names, first_sample
    )


def _outcome(stack: Stack, market: Market, for_overlays: tuple[str, ...]) -> Outcome:
    base = stack.base
    unread = [name for name in for_overlays if base.inputs.has(name) and name not in (OVERLAYS.name, *stack.tables())]
    notices = [Notice(f"{base.inputs.place(name)}: no overlay reads this table, so it is not used.") for name in unread]
    return Outcome(
        stack.results(),
        stack.steps,
        notices=list(dict.fromkeys([*stack.notices(), *notices, *market.notices()])),
        carries=market.carries,
        move=stack.move,
        events=stack.events,
        composition=None if base.composition(base.days[0]) is None else lambda day: base.composition(day) or {},
        settled=base.settled(),
        stack=stack,
        readings=stack.readings(),
        reopen=partial(reopened, stack),
    )
