"""What every selection shares: its date, the current weights that it is compared with, and its labels."""

import datetime as dt
import inspect
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice, listing
from indexbook.indices.registry import load
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import REQUIRED, Parameters, parameter
from indexbook.inputs.schema import Field, Table
from indexbook.inputs.source import Source
from indexbook.steps.arrays import ONE_DAY, Floats, Strings, as_days
from indexbook.steps.selecting.groups import look_up

TOTAL_WITHIN = 0.001  # SHR-4
NOT_IN_UNIVERSE = "Not in the universe"

CURRENT = Table(
    "current",
    "The index's weights on the selection day",
    (Field("id", "text"), Field("weight", "fraction", at_least=0, at_most=1)),
    key=("id",),
    repeats_are_errors=True,
)
NAME = Field("name", "text", "The name that people know it by, for the proposal's pages", optional=True)

Record = TypeVar("Record")
P = TypeVar("P", bound=Parameters)


class SelectionParameters(Parameters):
    """What every selection needs to be told."""

    selection_date: dt.date = parameter(REQUIRED, "The selection day")


S = TypeVar("S", bound=SelectionParameters)


def columns_as(record: Callable[..., Record], frame: pd.DataFrame) -> Record:
    """A record of arrays, each filled from the table's column of the same name."""
    return record(*(frame[name].to_numpy() for name in inspect.signature(record).parameters))


def departure_notices(parameters: SelectionParameters) -> list[Notice]:
    """Names the numbers that are not the guideline's, since a sample or a what-if may have left one behind."""
    declared = type(parameters).model_fields
    changed = [
        f"{name} is {value:.12g}, not {declared[name].default:.12g}"
        for name, value in parameters
        if isinstance(value, int | float) and value != declared[name].default
    ]
    return (
        [Notice(f"These parameters depart from the guideline: {'; '.join(changed)}.", serious=False)] if changed else []
    )


def current_weights(inputs: Inputs[P], ids: Strings) -> Floats:
    """What is held of each id, or 0."""
    current = inputs.table("current")
    return look_up(ids, current["id"].to_numpy(), current["weight"].to_numpy(float), 0)


def current_notices(inputs: Inputs[P], known: Iterable[str]) -> list[Notice]:
    """Warns of current weights that are not whole, or that hold ids beyond the `known` ones."""
    if not inputs.has("current"):
        return []
    current, notices = inputs.table("current"), []
    if abs((total := current["weight"].sum()) - 1) > TOTAL_WITHIN:
        notices.append(Notice(f"{inputs.place('current')}: the weights add up to {total:.2%}. Is a row missing?"))
    gone = current[~current["id"].isin(list(known)) & (current["weight"] > 0)]
    if len(gone):
        what = f"{len(gone)} held name(s), {gone['weight'].sum():.2%} of the index, are not in the universe and leave"
        notices.append(Notice(f"{inputs.place('current')}: {what}: {listing(gone['id'])}."))
    return notices


def with_departures(inputs: Inputs[P], details: pd.DataFrame, known: Iterable[str]) -> pd.DataFrame:
    """The selected names first, then the others, then held names that the universe no longer has."""
    current = inputs.table("current")
    gone = current[~current["id"].isin(list(known))].rename(columns={"weight": "current_weight"})
    parts = [details[details["weight"] > 0], details[details["weight"] == 0]]
    if len(gone):
        parts.append(gone[["id", "current_weight"]].assign(weight=0.0, reason=NOT_IN_UNIVERSE))
    return pd.concat(parts, ignore_index=True)


def refuse_respellings(inputs: Inputs[P], column: str, *tables: str) -> None:
    """Europe and EUROPE would be two groups here and one in a spreadsheet."""
    spellings: dict[str, str] = {}
    for table in tables:
        labels = inputs.table(table)[column]
        for label in labels.unique():
            if (other := spellings.setdefault(label.casefold(), label)) != label:
                place = inputs.place(table, (labels == label).idxmax(), column)
                raise InputError(place, f"{label} is also spelt {other}", "Spell it one way, or make the two differ")


def with_current_from(inputs: Inputs[S], index: Source) -> Inputs[S]:
    """The inputs with `current` set to the index's own closing weights on the selection day."""
    if "current" not in inputs.schema:
        raise InputError(inputs.origin, "it is no selection, so it has no current weights", "Add a selection_date")
    job, held = load(index, "levels")
    refuse_other_methodology(held, inputs)
    outcome, wanted = job.run(held), np.datetime64(inputs.parameters.selection_date, "D")
    if outcome.composition is None:
        raise InputError(held.origin, "its basket is supplied, so it has no names", "Give a current table instead")
    days = as_days(outcome.results["date"])
    if wanted < days[0] or np.busday_count(days[-1] + ONE_DAY, wanted + ONE_DAY) > 0:
        why = f"its levels run from {days[0]} to {days[-1]}, and the selection day is {wanted}"
        raise InputError(held.origin, why, "Bring the index up to that day, or give a current table instead")
    day = days[days <= wanted][-1]
    weights = {name: weight for name, weight in outcome.composition(day).items() if weight > 0}
    current = pd.DataFrame({"id": pd.Series(list(weights), dtype=object), "weight": list(weights.values())})
    notices = [Notice(f"{held.origin}: {notice.message}") for notice in outcome.notices if notice.serious]
    if inputs.has("current"):
        notices.append(Notice(f"{inputs.place('current')} is set aside for the index's own weights.", serious=False))
    return replace(
        inputs.with_tables(current=current.set_axis(current.index + 2)),
        origins={**inputs.origins, "current": f"{held.origin} at the close of {day}"},
        notices=(*inputs.notices, *notices),
    )


def refuse_other_methodology(index: Inputs[P], selection: Inputs[S]) -> None:
    """A selection belongs to an index of its own methodology."""
    theirs, ours = index.parameters.methodology, selection.parameters.methodology
    if theirs != ours:
        raise InputError(index.origin, f"it is a {theirs} index, and the selection is {ours}", "Check the path")
