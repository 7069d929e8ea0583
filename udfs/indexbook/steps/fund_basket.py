"""From NAVs to the basket of the Fund Risk Control series (3.1.6 and 3.1.9 to 3.1.12)."""

import numpy as np

from indexbook.steps.arrays import Days, Flags, Floats, Strings, refuse
from indexbook.steps.distributions import Distributions, between
from indexbook.steps.fund_schedule import base_rows
from indexbook.steps.series import chain, lagged


def net_distributions(
    days: Days, funds: Strings, taxes: Floats, ids: Strings, actions: Distributions, action_taxes: Floats
) -> tuple[Floats, Floats]:
    """Days by funds: the share ratio and the cash after tax since the previous day. An action's own tax wins."""
    ratios, cash = np.ones((len(days), len(funds))), np.zeros((len(days), len(funds)))
    for column, (fund, tax) in enumerate(zip(funds, taxes, strict=True)):
        own = ids == fund
        net = actions.cash[own] * (1 - np.where(np.isnan(action_taxes[own]), tax, action_taxes[own]))
        terms = Distributions(actions.ex_dates[own], actions.ratios[own], net)
        ratios[:, column], cash[:, column] = between(lagged(days), days, terms)
    return ratios, cash


def nav_total_return(navs: Floats, net_dividends: Floats, share_ratios: Floats, start_level: float) -> Floats:
    """previous x (NAV + net dividends) x share ratio / previous NAV."""
    return chain((navs + net_dividends) * share_ratios / lagged(navs) - 1, start_level)


def growth_since(levels: Floats, flags: Flags) -> Floats:
    """Each level over its level on the latest flagged row before."""
    growth: Floats = levels / levels[base_rows(flags)]
    return growth


def hedge_carry(days: Days, resets: Flags, fx: Floats, forwards: Floats, cost: float, basis: float) -> Floats:
    """(forward / spot - cost - 1), both of the reset day, x calendar days since then / basis."""
    base = base_rows(resets)
    carry: Floats = (forwards[base] / fx[base] - cost - 1) * (days - days[base]).astype(float) / basis
    return carry


def component_performance(nav: Floats, fx: Floats, funding: Floats, carry: Floats, funded: bool, held: bool) -> Floats:
    """A fund's return since the reset day, from each part's growth since then.

    Funded (excess return, or hedged): fx x (nav - funding) + carry. Otherwise fx x nav - 1.
    A fund that is not `held` may lack an FX rate, and then earns nothing.
    """
    performance = fx * (nav - funding) + carry if funded else fx * nav - 1
    refuse(np.isnan(performance) & held, "an FX rate or a forward rate is missing", "fx_growth")
    return np.nan_to_num(performance)


def periodic_level(performance: Floats, flags: Flags, start_level: float) -> Floats:
    """The level on the latest flagged row before x (1 + performance since then)."""
    refuse(performance <= -1, "all the value is lost, which the guideline does not provide for", "performance")
    growth = 1 + performance
    growth[0] = 1
    at_flags = start_level * np.cumprod(np.where(flags, growth.T, 1.0).T, axis=0)
    levels: Floats = at_flags[base_rows(flags)] * growth
    return levels


def contributions(levels: Floats, weights: Floats, rebalances: Flags) -> Floats:
    """weight x (level / level on the rebalancing day before - 1)."""
    return weights * (growth_since(levels, rebalances) - 1)


def basket_performance(fund_parts: Floats, cash_part: Floats) -> Floats:
    """The sum of the contributions."""
    performance: Floats = fund_parts.sum(axis=1) + cash_part
    return performance


def effective_weights(parts: Floats, weights: Floats, performance: Floats, rebalances: Flags) -> tuple[Floats, Floats]:
    """The weights as they have drifted by the close, and the same after any rebalance on that day."""
    drifted = (weights + parts) / (1 + performance[:, None])
    return drifted, np.where(rebalances[:, None], weights, drifted)
