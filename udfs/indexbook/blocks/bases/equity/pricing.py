"""The price before and after each action, and every security's close on every calculation day."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from indexbook.blocks.bases.equity.ledger import Ledger
from indexbook.blocks.bases.equity.universe import Universe
from indexbook.errors import InputError, Notice
from indexbook.inputs.market import Carry, Market
from indexbook.steps import equity_prices as steps
from indexbook.steps.arrays import Days, Flags, Floats, Integers
from indexbook.steps.equity_actions import Actions, ex_price, prior_prices
from indexbook.steps.equity_events import Events
from indexbook.steps.share_basket import Shares

NOTABLE_FX_ROUNDING = 0.001


@dataclass(frozen=True)
class Pricing:
    """A close of zero means that there is no price yet, or that an event has set it so."""

    universe: Universe
    ledger: Ledger
    events: Events
    # By action, in the ledger's order:
    applied: Actions  # of kind NO_ACTION if it lies in the future or comes too late
    is_too_late: Flags  # its security has already left, or been frozen
    prior_prices: Floats
    ex_prices: Floats
    closes: Floats  # days by securities, in their own currencies
    carried: steps.Carried

    @property
    def prices(self) -> steps.Converted:
        """The closes in the index currency."""
        return steps.Converted(self.closes, self.universe.rates, self.universe.currency_columns)

    def carried_to(self, dates: Days, columns: Integers) -> tuple[Floats, Days]:
        """For pairs of date and security: the last quote, moved through any actions since, and its date."""
        ex = steps.ExPrices(self.applied.ex_dates, self.applied.columns, self.ex_prices)
        return steps.carried_prices(dates, columns, self.universe.quotes, ex)

    def with_stand_ins(self, stand_ins: steps.StandIns) -> Self:
        """With the prices that events set. The closes are changed in place, since they can be very large."""
        return replace(self, carried=steps.apply_stand_ins(self.universe.days, self.closes, self.carried, stand_ins))

    def barred(self, row: int, set_date: np.datetime64) -> Flags:
        """The securities that a set of this date cannot hold on a day."""
        return self.events.barred(self.universe.days[row], set_date, len(self.universe.ids))


def priced(universe: Universe, ledger: Ledger, events: Events, is_too_late: Flags) -> Pricing:
    """Follow each price through its actions (ALL-3). One that pays out the whole price is refused."""
    is_due = ledger.rows < len(universe.days)
    actions = ledger.actions.without(is_too_late | ~is_due)
    prior = prior_prices(actions, *universe.quotes.before(actions.ex_dates, actions.columns))
    ex_prices = ex_price(actions, prior)
    for position in np.flatnonzero((prior > 0) & (ex_prices <= 0))[:1]:
        why = f"{{id}}'s {{type}} of {{ex_date}} pays out no less than the price before it, {prior[position]:.10g}"
        column = "amount" if actions.are("dividend", "special_dividend")[position] else "price"
        ledger.refuse(np.array([position]), column, why, "Check it and its unit")
    ex = steps.ExPrices(actions.ex_dates, actions.columns, ex_prices)
    closes, carried = steps.closing_prices(universe.days, universe.quotes, ex)
    return Pricing(universe, ledger, events, actions, is_too_late & is_due, prior, ex_prices, closes, carried)


def unpriced_error(market: Market, pricing: Pricing, table: str, row: int, column: int | None) -> InputError:
    """Why a set of `table` could not go in on a day: one security has no price, or no name is left."""
    inputs, day = market.inputs, pricing.universe.days[row]
    if column is None:
        why = f"on {day} no security is left to take a weight: all of them have had an extraordinary event"
        return InputError(inputs.place(table), why, "Add a set with other securities")
    name, currency = pricing.universe.ids[column], pricing.universe.currency_of(column)
    if pricing.closes[row, column] > 0:
        market.fx(currency, np.array([day]))
        return inputs.parameter_error("fx_decimals", f"the rate for {currency} rounds to zero on {day}", "Raise it")
    why = f"{name} has a weight on {day}, but no price on or before that day"
    return InputError(inputs.place("prices", column=name), why, f"Add its prices, or take it out of the {table}")


def record_use(market: Market, pricing: Pricing, shares: Shares, fixed: dict[int, Floats]) -> list[Notice]:
    """Note the carried prices and FX rates that count, and refuse a missing one. `fixed` are shares set aside."""
    universe, (rows, columns, sources) = pricing.universe, pricing.carried
    days, set_anew = universe.days, [*shares.rebalanced.items(), *fixed.items()]
    used, used_rows = shares.states > 0, shares.state_rows.copy()
    extra = {row: used[used_rows[row]].copy() for row, _ in set_anew}
    for row, later in set_anew:
        extra[row] |= later > 0
    used_rows[list(extra)] = len(used) + np.arange(len(extra))
    used = np.vstack([used, *extra.values()])
    counts = used[used_rows[rows], columns] & (sources < days[rows])
    rows, columns, sources = rows[counts], columns[counts], sources[counts]
    for first, stop in pairwise(np.flatnonzero(np.diff(columns, prepend=-1, append=-1)).tolist()):
        name = universe.ids[columns[first]]
        market.carries.append(Carry("prices", name, days[rows[first:stop]], sources[first:stop]))

    notices = []
    for number, currency in enumerate(universe.currencies):
        needed = (used @ (universe.currency_columns == number))[used_rows]
        market.fx(currency, days, needed)
        shifts = np.abs(universe.rates[needed, number] / universe.unrounded_rates[needed, number] - 1)
        if (worst := shifts.max(initial=0)) > NOTABLE_FX_ROUNDING:
            why = f"rounding moves the {currency} rate by up to {worst:.2%}, on {days[needed][shifts.argmax()]}"
            notices.append(Notice(f"fx: {why}. The guideline asks for it; fx_decimals sets the places."))
    return notices
