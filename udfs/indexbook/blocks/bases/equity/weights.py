"""The sets of weights or members, what each gives to hold, and what to say of those that are late or unused."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from indexbook.blocks.bases.equity.pricing import Pricing
from indexbook.blocks.bases.equity.universe import security_columns
from indexbook.errors import InputError, Notice, StepError, listing
from indexbook.inputs.bundle import LevelInputs
from indexbook.steps.arrays import ONE_DAY, Days, Floats, Integers, as_days
from indexbook.steps.days import open_count
from indexbook.steps.divisor import Fixing, share_factors
from indexbook.steps.rebalance_days import Plan
from indexbook.steps.selecting.capping import cap_weights
from indexbook.steps.share_basket import shares_for
from indexbook.steps.weight_sets import weight_sets

Weighting = Literal["weights", "equal", "market_cap", "price"]


class Target(NamedTuple):
    """What a set gives to hold at one close."""

    weights: Floats  # they add up to 100%, unless rounded weights are left as they are
    fixing: Fixing


@dataclass(frozen=True)
class Sets:
    """The dated sets of the table `weights` or `members`. A set's `number` is its position in `dates`."""

    weighting: Weighting
    dates: Days
    amounts: Floats  # sets by securities: weights or, for market-cap and price weighting, shares
    opening: int  # the one in force on the first day
    is_fresh: bool  # the index opens with that set, rather than with the shares of a longer history
    cap: float | None = None

    @property
    def table(self) -> str:
        """The input table that they come from."""
        return table_for(self.weighting)

    @property
    def gives_shares(self) -> bool:
        """Whether a set says how many shares to hold, so that the weights follow from the prices."""
        return self.weighting in ("market_cap", "price")

    def target(self, pricing: Pricing, number: int, row: int) -> Target:
        """A set at a day's close, without the names that it cannot hold. Raises StepError if one has no price."""
        amounts, prices = self.amounts[number] * ~pricing.barred(row, self.dates[number]), pricing.prices[row]
        if self.weighting == "market_cap":
            amounts = amounts * _factors_since(pricing, self.dates[number], pricing.universe.days[row])
        shares_for(amounts, 1.0, prices, row)  # refuses a name without a price
        values = amounts * prices if self.gives_shares else amounts
        weights = values / values.sum() if self.cap is None else self._capped(pricing, values, number, row)
        if not self.gives_shares:
            return Target(weights * self.amounts[number].sum(), Fixing(shares_for(weights, 1.0, prices, row)))
        shares = amounts if self.cap is None else shares_for(weights, values.sum(), prices, row)
        return Target(weights, Fixing(shares, per_value=False))

    def _capped(self, pricing: Pricing, values: Floats, number: int, row: int) -> Floats:
        try:
            return cap_weights(values, self.cap or 1.0)
        except StepError as error:
            inputs, least = pricing.universe.inputs, np.ceil(1e4 / np.count_nonzero(values)) / 100
            table = inputs.table(self.table)
            first = table.index[as_days(table["date"]) == self.dates[number]].min()
            why = f"the cap cannot be met on {pricing.universe.days[row]} by the set of {self.dates[number]}"
            remedy = f"Raise the parameter cap to {least:g}% or more, or add names to the set"
            raise InputError(inputs.place(self.table, first), f"{why}: {error.why}", remedy) from None


def table_for(weighting: Weighting) -> str:
    """The input table that a weighting reads."""
    return "weights" if weighting == "weights" else "members"


def _factors_since(pricing: Pricing, since: np.datetime64, day: np.datetime64) -> Floats:
    """What splits, rights and the like have multiplied each company's shares by."""
    own = np.flatnonzero((pricing.applied.ex_dates > since) & (pricing.applied.ex_dates <= day))
    actions, factors = pricing.applied.pick(own), np.ones(len(pricing.universe.ids))
    np.multiply.at(factors, actions.columns, share_factors(actions, pricing.prior_prices[own], leaving=()))
    return factors


def checked_sets(
    inputs: LevelInputs,
    start: np.datetime64,
    tolerance: float,
    weighting: Weighting = "weights",
    cap: float | None = None,
) -> Sets:
    """Read the sets. `tolerance` is how far from 100% given weights may add up."""
    name = table_for(weighting)
    table = inputs.need(name, "the index cannot be calculated without it")
    dates, numbers = np.unique(as_days(table["date"]), return_inverse=True)
    columns = security_columns(inputs, name)
    amounts: Floats = np.zeros((len(dates), len(inputs.table("securities"))))
    if weighting == "weights":
        amounts = _given_weights(inputs, dates, numbers, columns, tolerance)
    elif weighting == "market_cap":
        why = "{id} has no shares, and market_cap weighting holds the shares that are given"
        inputs.refuse(name, table["shares"].isna().to_numpy(), "shares", why, "Fill it in")
        amounts[numbers, columns] = table["shares"].to_numpy(float)
    else:
        amounts[numbers, columns] = 1 / np.bincount(numbers)[numbers] if weighting == "equal" else 1.0
    age = inputs.opening("set_age").get("")
    dated_by = start - int(age or 0) * ONE_DAY
    opening = int(open_count(dates, np.array([dated_by]))[0]) - 1
    if opening < 0:
        why = f"no set is dated on or before {dated_by}, so there is nothing to open with"
        raise InputError(inputs.place(name), why, f"Add one, or start on or after {dates[0]}")
    return Sets(weighting, dates, amounts, opening, age is None, cap)


def _given_weights(inputs: LevelInputs, dates: Days, numbers: Integers, columns: Integers, tolerance: float) -> Floats:
    table, shape = inputs.table("weights"), (len(dates), len(inputs.table("securities")))
    try:
        return weight_sets(numbers, columns, table["weight"].to_numpy(float), shape, tolerance)
    except StepError as error:
        why = error.why.replace("this date", str(dates[numbers[error.row]]))
        remedy = "Correct them; a percentage needs its % sign"
        raise InputError(inputs.place("weights", table.index[error.row], "weight"), why, remedy) from None


def set_notices(pricing: Pricing, sets: Sets, plan: Plan, used: dict[int, int], day_name: str) -> list[Notice]:
    """Remarks on sets that are missing, passed over or out of date. `used` has the set that each row works from."""
    inputs, days, notices = pricing.universe.inputs, pricing.universe.days, []
    missing = plan.progress == 0
    # An index that starts on a selection day has just opened with the set that the next day would bring.
    if sets.is_fresh and missing[1:2].any():
        missing[1] = False
        notices.append(Notice(f"weights: no new set on {days[1]}, so the opening shares are kept.", serious=False))
    if len(kept := days[missing]):
        why = f"a rebalance is due without its weights on {listing(kept[::-1])}"
        message = f"weights: {why}, so the shares are kept. Add a set dated on or before the {day_name}."
        notices.append(Notice(message, serious=bool(inputs.is_unreviewed(kept).any())))
    in_force = np.unique(plan.in_force)
    if len(passed_over := np.setdiff1d(np.arange(in_force[0], in_force[-1]), in_force)):
        message = f"{sets.table}: a later set came before these could go in: {listing(sets.dates[passed_over][::-1])}."
        notices.append(Notice(message, serious=False))
    events = pricing.events
    stale: dict[int, np.datetime64] = {}
    for row, number in used.items():
        is_stale = events.barring(days[row], sets.dates[number]) & (events.dates < sets.dates[number])
        stale |= {column: days[row] for column in events.columns[is_stale] if sets.amounts[number, column] > 0}
    if stale:
        why = f"{listing(pricing.universe.ids[list(stale)])} had an extraordinary event before being selected"
        remedy = "It can return in a set that is dated after it left, once it has had a later price"
        is_new = bool(inputs.is_unreviewed(as_days(list(stale.values()))).any())
        notices.append(Notice(f"{sets.table}: {why}, so the others take that weight. {remedy}.", is_new))
    return notices
