"""An open model that proposes weights for the Factor Selector. The index's own model is not published (EFS-3)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from indexbook.blocks.bases.equity.declarations import REINVESTMENT, SECURITIES, decimals
from indexbook.blocks.bases.equity.frozen_prices import frozen_pricing
from indexbook.blocks.bases.equity.universe import universe_of
from indexbook.blocks.bases.shares import share_changes
from indexbook.blocks.timeline import last_dated
from indexbook.errors import InputError, Notice, listing
from indexbook.indices.invented import SAMPLE_LABEL
from indexbook.indices.invented_names import Tables
from indexbook.indices.invented_shares import invented_market
from indexbook.indices.job import Job, Outcome, Reading
from indexbook.indices.proposals import (
    CURRENT,
    SelectionParameters,
    current_notices,
    current_weights,
    refuse_respellings,
    with_departures,
)
from indexbook.indices.readings import ACTION_TIMING, CARRYING
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import STALE_AFTER_DAYS, Market
from indexbook.inputs.parameters import CURRENCY, parameter
from indexbook.inputs.tables import ACTIONS, FX, PRICES
from indexbook.steps.arrays import Days
from indexbook.steps.selecting import leaders
from indexbook.steps.selecting.groups import first_reason, only, present
from indexbook.steps.selecting.investable import months_before

NOT_OFFICIAL = "These weights come from an open model. They are not Elston's, whose own model is not published."


class OpenModel(SelectionParameters):
    """The open model's settings. Only the count and the rounding are the guideline's."""

    currency: str = parameter("GBP", "The currency in which returns are compared", CURRENCY, "EFS-3")
    top_count: int = parameter(3, "How many securities to select", "names", "1.5", ge=1)
    lookback_months: int = parameter(6, "The period over which returns are compared", "months", "EFS-3", ge=1, le=600)
    price_decimals: int = decimals(4, "a quoted price", "3.2")


def compute(inputs: Inputs[OpenModel]) -> Outcome:
    """Rank the securities by their return over the lookback, and weight the best."""
    p, market = inputs.parameters, Market(inputs)
    end = np.datetime64(p.selection_date, "D")
    days = np.array([months_before(end, p.lookback_months), end])
    inputs.need("prices", "the returns come from it")
    if (last := last_dated(inputs, "prices")) is None or (end - last).astype(int) > STALE_AFTER_DAYS:
        raise inputs.parameter_error("selection_date", f"the prices end on {last}", "Add prices, or select earlier")
    refuse_respellings(inputs, "id", "securities", "current")
    names = _returns(market, days)
    if not present(names["return"].to_numpy()).any():
        why = f"no security that is still listed has a price on or before {days[0]}"
        raise InputError(inputs.place("prices"), why, "Add earlier prices, or shorten lookback_months")
    ids, returns, factors = (names[column].to_numpy() for column in ("id", "return", "factor"))
    ranks, places, weights = leaders.top_weights(ids, returns, factors, p.top_count)
    late = {leaders.SAME_FACTOR: ~present(places), leaders.OUTSIDE_TOP: weights == 0, leaders.SELECTED: weights > 0}
    names = names.assign(
        weight=weights,
        reason=np.where(names["reason"] == "", first_reason(late), names["reason"]),
        rank=ranks,
        current_weight=current_weights(inputs, ids),
    )
    shown = ["id", "weight", "reason", "factor", "return", "rank", "current_weight"]
    return Outcome(
        names.loc[weights > 0, ["id", "weight"]].reset_index(drop=True),
        lambda: with_departures(inputs, names[shown], names["id"]),
        [*_notices(names, p.top_count, days), *current_notices(inputs, names["id"]), *market.notices()],
        market.carries,
    )


def _returns(market: Market, days: Days) -> pd.DataFrame:
    """Each security's net total return from the first of the two days to the second, or why it has none."""
    universe = universe_of(market, days, market.inputs.parameters.price_decimals)
    pricing = frozen_pricing(universe, days[0], days[:0])
    is_gone = np.isin(np.arange(len(universe.ids)), pricing.events.columns[pricing.events.dates <= days[1]])
    changes, shares = share_changes(pricing, "net"), np.ones(len(universe.ids))
    np.multiply.at(shares, changes.columns[changes.rows == 1], changes.factors[changes.rows == 1])
    reasons = first_reason({leaders.GONE: is_gone, leaders.NO_HISTORY: pricing.closes[0] == 0})
    for column in np.flatnonzero(reasons == ""):  # refuses a missing FX rate, and notes what is carried
        market.quotes("prices", universe.ids[column], days)
        market.fx(universe.currency_of(int(column)), days)
    returns = leaders.total_return(only(pricing.prices[0], reasons == ""), pricing.prices[1], shares)
    factors = market.inputs.table("securities")["factor"].to_numpy()
    return pd.DataFrame({"id": universe.ids, "factor": factors, "return": returns, "reason": reasons})


def _notices(names: pd.DataFrame, wanted: int, days: Days) -> Iterator[Notice]:
    yield Notice(NOT_OFFICIAL, serious=False)
    if (count := (names["weight"] > 0).sum()) < wanted:
        yield Notice(f"Only {count} of the {wanted} places can be filled, so each has a larger weight.")
    if len(young := names["id"][names["reason"] == leaders.NO_HISTORY]):
        yield Notice(f"There is no price on or before {days[0]} for {listing(young)}, so there is no return to rank.")


def sample() -> Tables:
    """Six invented funds, two of which share a factor."""
    funds = {"VALUE": "USD", "DEEPVALUE": "GBp", "MOMENTUM": "GBp", "QUALITY": "USD", "SIZE": "EUR", "MINVOL": "GBp"}
    tables = invented_market(funds, "2025-05-01", "2025-12-31", "GBP", np.random.default_rng(3))
    tables["securities"]["factor"] = ["Value", "Value", "Momentum", "Quality", "Size", "Low volatility"]
    labels = ["Value", "Deep Value", "Momentum", "Quality", "Small Cap", "Low Volatility"]
    tables["securities"]["name"] = [f"Demo {label} Fund" for label in labels]
    current = pd.DataFrame({"id": ["VALUE", "MOMENTUM", "MINVOL"], "weight": [0.3412, 0.3391, 0.3197]})
    name = f"Factor Selector, open model {SAMPLE_LABEL}"
    parameters = {"methodology": "factor-selector", "name": name, "selection_date": "2025-12-31"}
    return {"parameters": parameters, "current": current, **tables}


_OPEN_MODEL = Reading(
    "EFS-3",
    "Elston does not publish its model, so the index follows the weights that its administrator supplies. This "
    "proposal is from an open model and is not Elston's. It ranks securities by net total return in the index "
    "currency over the lookback, keeps the best of each factor, and weights the top ones equally. Equal returns go by "
    "id. A security needs a price at the start, and is out after an extraordinary event. FX rates are not rounded.",
)

JOB = Job(
    "factor-selector",
    "selection",
    "Factor Selector, open model",
    "Index Rules relating to the Elston World Equity Factor Selector Index, version 1",
    OpenModel,
    (SECURITIES, PRICES, ACTIONS, FX, CURRENT),
    (CARRYING, ACTION_TIMING, REINVESTMENT, _OPEN_MODEL),
    compute,
    sample,
)
