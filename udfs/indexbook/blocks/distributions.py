"""The dividends and splits of funds and ETFs, which are followed through their own total return (ALL-3)."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from indexbook.blocks.protocol import Base
from indexbook.blocks.statement import ComingAction, Portfolio
from indexbook.errors import InputError, StepError
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.parameters import LevelParameters
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook.steps.distributions import Distributions, between, distributions


def _rows(inputs: LevelInputs, ids: Collection[str]) -> pd.DataFrame:
    table = inputs.table("actions")
    return table[table["id"].isin(ids)]


def distributions_of(inputs: LevelInputs, ids: Collection[str]) -> Distributions:
    """The terms of these securities' actions, in the table's order."""
    own = _rows(inputs, ids)
    try:
        return distributions(as_days(own["ex_date"]), *(own[name].to_numpy() for name in ("type", "amount", "ratio")))
    except StepError as error:
        place = inputs.place("actions", own.index[error.row or 0], error.argument.removesuffix("s"))
        raise InputError(place, error.why, "Correct or delete the row") from None


def ex_price(inputs: LevelInputs, name: str, price: float, since: np.datetime64, until: np.datetime64) -> float:
    """A close of `since`, moved through the ex dates up to `until`."""
    ratio, cash = between(np.array([since]), np.array([until]), distributions_of(inputs, [name]))
    return float(price / ratio[0] - cash[0])


def action_events(inputs: LevelInputs, ids: Collection[str], since: np.datetime64, day: np.datetime64) -> list[str]:
    """The actions that went ex after `since` and up to `day`, in words."""
    own = _rows(inputs, ids).sort_values("ex_date", kind="stable")
    own = own[(as_days(own["ex_date"]) > since) & (as_days(own["ex_date"]) <= day)]
    return [f"{row.id} {row.type} of {row.ratio if pd.isna(row.amount) else row.amount:g}" for row in own.itertuples()]


def coming_actions(base: Base[LevelParameters], day: np.datetime64, next_open: Portfolio) -> tuple[ComingAction, ...]:
    """The actions after `day` of what is held at the next open, as if nothing else changed the shares."""
    coming = []
    for held in next_open.positions:
        rows, terms = _rows(base.inputs, [held.id]).index, distributions_of(base.inputs, [held.id])
        # The next open's shares are those after that morning's actions.
        shares = held.shares / between(np.array([day]), np.array([next_open.day]), terms)[0][0]
        for n in np.lexsort((terms.ratios == 1, terms.ex_dates)):
            if terms.ex_dates[n] > day:
                effective = base.next_day(terms.ex_dates[n] - ONE_DAY)
                coming.append(ComingAction(int(rows[n]), effective, float(shares), float(shares * terms.ratios[n])))
                shares *= terms.ratios[n]
    return tuple(sorted(coming, key=lambda action: action.effective))
