"""The sets of weights, and what to say about those that are late, unused or out of date."""

from typing import Any, NamedTuple

import numpy as np

from indexbook.errors import InputError, Notice, StepError, listing
from indexbook.indices.equity.ledger import security_columns
from indexbook.indices.equity.pricing import Pricing
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import ONE_DAY, Days, Floats, as_days
from indexbook.steps.days import open_count
from indexbook.steps.rebalance_days import Plan
from indexbook.steps.weight_sets import weight_sets


class Sets(NamedTuple):
    dates: Days
    weights: Floats  # sets by securities
    opening: int  # the one in force on the first day
    is_fresh: bool  # the index opens with that set, rather than with the shares of a longer history


def checked_sets(inputs: Inputs[Any], start: np.datetime64) -> Sets:
    table = inputs.need("weights", "the index cannot be calculated without it")
    dates, numbers = np.unique(as_days(table["date"]), return_inverse=True)
    columns, shape = security_columns(inputs, "weights"), (len(dates), len(inputs.table("securities")))
    try:
        weights = weight_sets(
            numbers, columns, table["weight"].to_numpy(float), shape, inputs.parameters.weight_tolerance
        )
    except StepError as error:
        why = error.why.replace("this date", str(dates[numbers[error.row]]))
        remedy = "Correct them; a percentage needs its % sign"
        raise InputError(inputs.place("weights", table.index[error.row], "weight"), why, remedy) from None
    age = inputs.opening("set_age").get("")
    dated_by = start - int(age or 0) * ONE_DAY
    opening = int(open_count(dates, np.array([dated_by]))[0]) - 1
    if opening < 0:
        why = f"no set is dated on or before {dated_by}, so there is nothing to open with"
        raise InputError(inputs.place("weights"), why, f"Add one, or start on or after {dates[0]}")
    return Sets(dates, weights, opening, age is None)


def weight_notices(inputs: Inputs[Any], pricing: Pricing, sets: Sets, plan: Plan, day_name: str) -> list[Notice]:
    days, notices = pricing.days, []
    missing = plan.progress == 0
    # An index that starts on a selection day has just opened with the set that the next day would bring.
    if sets.is_fresh and missing[1:2].any():
        missing[1] = False
        notices.append(Notice(f"weights: no new set on {days[1]}, so the opening shares are kept.", serious=False))
    if len(kept := days[missing]):
        why = f"a rebalance is due without its weights on {listing(kept[::-1])}"
        message = f"weights: {why}, so the shares are kept. Add a set dated on or before the {day_name}."
        notices.append(Notice(message, serious=bool(inputs.is_unreviewed(kept).any())))
    used = np.unique(plan.in_force)
    if len(passed_over := np.setdiff1d(np.arange(used[0], used[-1]), used)):
        message = f"weights: a later set came before these could go in: {listing(sets.dates[passed_over][::-1])}."
        notices.append(Notice(message, serious=False))
    out_dates = pricing.ledger.out_dates
    gone = np.flatnonzero(~np.isnat(out_dates))
    stale = (sets.weights[np.ix_(used, gone)] > 0) & (sets.dates[used, None] > out_dates[gone])
    if stale.any():
        why = f"{listing(pricing.ids[gone[stale.any(axis=0)]])} had an extraordinary event before being selected"
        notices.append(Notice(f"weights: {why}, so the others take that weight. A name that returns needs a new id."))
    return notices
