"""The actions, checked and in order, each with the price before and after it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from indexbook.errors import InputError, StepError, suggest
from indexbook.inputs.bundle import Inputs
from indexbook.steps import equity_actions as steps
from indexbook.steps.arrays import Days, Flags, Floats, Integers, as_days
from indexbook.steps.equity_actions import EXIT_TYPES, NO_ACTION, Actions, rows_of
from indexbook.steps.equity_prices import Quotes

_TERMS = {"amounts": "amount", "ratios": "ratio", "prices": "price", "disadvantages": "disadvantage"}


@dataclass(frozen=True)
class Ledger:
    """Arrays with an entry per action, by security and then as they apply."""

    actions: Actions  # of kind NO_ACTION if it lies in the future, or its security has gone
    sources: Integers  # each one's position in the actions table
    rows: Integers  # the calculation day on which it takes effect: 0 up to the first, len(days) after the last
    prior_prices: Floats
    ex_prices: Floats
    tax_rates: Floats
    is_too_late: Flags  # its security has already left, or been frozen
    # By security:
    exit_dates: Days
    insolvency_dates: Days

    @property
    def out_dates(self) -> Days:
        """From when each security can get no weight."""
        return np.fmin(self.exit_dates, self.insolvency_dates)


def exit_types(by_divisor: bool) -> tuple[str, ...]:
    return EXIT_TYPES if by_divisor else (*EXIT_TYPES, "ungc_breach")


def security_columns(inputs: Inputs[Any], table: str, column: str = "id", wanted: Flags | bool = True) -> Integers:
    """Each row's position in `securities`. An id that is `wanted` must be there."""
    frame, ids = inputs.table(table), inputs.table("securities")["id"]
    columns = steps.positions(frame[column], ids)
    if (unknown := (columns < 0) & wanted).any():
        row = int(unknown.argmax())
        name = frame[column].iloc[row]
        why = f"{name} is not in securities" if name else "the cell is empty"
        raise InputError(inputs.place(table, frame.index[row], column), why, f"Add it. {suggest(name, ids)}")
    return columns


def checked_ledger(inputs: Inputs[Any], days: Days, quotes: Quotes, by_divisor: bool) -> Ledger:
    table, securities = inputs.table("actions"), inputs.table("securities")
    given = Actions(
        as_days(table["ex_date"]),
        security_columns(inputs, "actions"),
        steps.kinds_of(table["type"].to_numpy()),
        *(table[name].to_numpy(float) for name in _TERMS.values()),
    )
    try:
        steps.refuse_incomplete(given, by_divisor)
    except StepError as error:
        column = _TERMS[error.argument]
        inputs.refuse(
            "actions", np.arange(len(table)) == error.row, column, f"{{id}} {{type}}: {error.why}", "Fill it in"
        )
    sources = given.order()
    actions = given.pick(sources)
    exits, insolvencies = (
        steps.first_dates(actions, t, len(securities)) for t in (exit_types(by_divisor), ("insolvency",))
    )
    rows = rows_of(days, actions.ex_dates)
    too_late = (rows > rows_of(days, exits)[actions.columns]) & (rows < len(days))
    actions = actions._replace(kinds=np.where(too_late | (rows == len(days)), NO_ACTION, actions.kinds))
    prior = steps.prior_prices(actions, *quotes.before(actions.ex_dates, actions.columns), by_divisor)
    ex_prices = steps.ex_price(actions, prior, by_divisor)
    try:
        steps.refuse_worthless(prior, ex_prices, "amounts")
    except StepError as error:
        why = f"{{id}}'s {{type}} of {{ex_date}} pays out no less than the price before it, {prior[error.row]:.10g}"
        column = "amount" if actions.are("dividend", "special_dividend")[error.row] else "price"
        inputs.refuse("actions", np.arange(len(table)) == sources[error.row], column, why, "Check it and its unit")
    overrides = table["withholding_tax"].to_numpy(float)[sources]
    taxes = np.where(np.isnan(overrides), securities["withholding_tax"].to_numpy(float)[actions.columns], overrides)
    return Ledger(actions, sources, rows, prior, ex_prices, taxes, too_late, exits, insolvencies)
