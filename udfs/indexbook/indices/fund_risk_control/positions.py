"""The basket of funds as shares and cash."""

import numpy as np
import pandas as pd

from indexbook.blocks.distributions import ex_price
from indexbook.blocks.statement import Position, cash
from indexbook.indices.fund_risk_control.basket import FundBasket
from indexbook.indices.fund_risk_control.declarations import FundParameters
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import as_days
from indexbook.steps.fund_schedule import base_rows
from indexbook.steps.fx import major_currency


def fund_positions(basket: FundBasket, row: int, units: float) -> list[Position]:
    """What earned the level of so many `units` of the basket on a row after the first, at that row's NAVs.

    Beside each fund is the cash in its currency: the day's dividends, less the loan if it pays funding.
    """
    own, total, positions = basket.components, basket.components.total_returns, []
    rebalanced, reset = base_rows(basket.schedule.rebalances)[row], base_rows(basket.schedule.resets)[row]
    for n, fund in enumerate(basket.inputs.table("funds").itertuples()):
        if not fund.weight:
            continue
        code, subunits = major_currency(fund.currency)
        fx, funding = own.currencies[code].fx, own.currencies[code].funding
        components = units * basket.levels[rebalanced] * fund.weight / own.levels[rebalanced, n]
        bought = components * own.levels[reset, n] / fx[reset]  # in the fund's currency, on the reset day
        grown = bought * total.nav_total_return[row - 1, n] / total.nav_total_return[reset, n]
        shares = grown / (total.nav[row - 1, n] / subunits) * total.share_ratio[row, n]
        loan = bought * funding[row] / funding[reset] if basket.inputs.parameters.is_funded else 0.0
        positions += [
            Position(fund.id, "fund", fund.currency, float(total.nav[row, n]), float(fx[row] / subunits), shares),
            cash(code, shares * total.net_dividend[row, n] / subunits - loan, float(fx[row])),
        ]
    return positions


def opening_prices(basket: FundBasket, row: int) -> tuple[dict[str, float], dict[str, float]]:
    """The NAVs of a row as they will be after the next day's actions, by id, and its FX rates by currency."""
    day, funds = basket.days[row], basket.inputs.table("funds")
    navs = zip(funds["id"], basket.components.total_returns.nav[row], strict=True)
    fx = {code: float(own.fx[row]) for code, own in basket.components.currencies.items()}
    quoted = {code: fx[major_currency(code)[0]] / major_currency(code)[1] for code in funds["currency"]}
    return {name: ex_price(basket.inputs, name, nav, day, basket.next_day(day)) for name, nav in navs}, fx | quoted


def a_day_later(basket: FundBasket) -> Inputs[FundParameters]:
    """The inputs with one more day, on which no fund has moved."""
    day, prices = basket.next_day(basket.days[-1]), basket.inputs.table("prices")
    unmoved = pd.DataFrame(
        {"date": np.array([day], "datetime64[s]"), **opening_prices(basket, len(basket.days) - 1)[0]}
    )
    longer = pd.concat([prices[as_days(prices["date"]) < day], unmoved], ignore_index=True)
    return basket.inputs.with_tables(prices=longer).with_parameters(end_date=day.item())
