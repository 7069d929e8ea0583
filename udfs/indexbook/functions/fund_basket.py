"""IX_ functions that lead from NAVs to the basket of a fund index."""

import numpy as np

from indexbook.functions.dated import DAYS, refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.fund_schedule import CATEGORY, FLAGS
from indexbook.functions.volatility_control import BASIS, START_LEVEL
from indexbook.inputs.tables import ACTION_TYPES
from indexbook.steps import fund_basket as steps
from indexbook.steps.arrays import Days, Flags, Floats, Strings, refuse_unsorted
from indexbook.steps.distributions import distributions

WEIGHTS = column("weights", "The target weight of each column", rows="funds")
REBALANCES = column("rebalances", "1 on each rebalancing day", "flag")
_CONTRIBUTIONS = block("contributions", "The funds' contributions, from IX_BASKET_CONTRIBUTIONS")


def _net_distributions(
    days: Days,
    funds: Strings,
    taxes: Floats,
    ex_dates: Days,
    ids: Strings,
    types: Strings,
    amounts: Floats,
    ratios: Floats,
    action_taxes: Floats | None,
) -> tuple[Floats, Floats]:
    refuse_unsorted(days, "days")
    own_taxes = np.full(len(ids), np.nan) if action_taxes is None else action_taxes
    actions = distributions(ex_dates, types, amounts, ratios)
    return steps.net_distributions(days, funds, np.nan_to_num(taxes), ids, actions, own_taxes)


def _contributions(levels: Floats, weights: Floats, rebalances: Flags) -> Floats:
    refuse_unnamed_columns(levels, weights, "weights")
    return steps.contributions(levels, weights, rebalances)


def _effective_weights(parts: Floats, weights: Floats, performance: Floats, rebalances: Flags) -> tuple[Floats, Floats]:
    refuse_unnamed_columns(parts, weights, "weights")
    return steps.effective_weights(parts, weights, performance, rebalances)


_DAYS = ["2024-01-05", "2024-01-08"]

FUNCTIONS = (
    Function(
        "IX_NET_DISTRIBUTIONS",
        "Two blocks with a column per fund: the share ratio, and the dividends after tax, since the previous day.",
        CATEGORY,
        "Fund Risk Control 3.1.12; reading ALL-3",
        _net_distributions,
        (
            DAYS,
            column("funds", "The funds' ids", "text", rows="funds"),
            column("tax_rates", "Each fund's withholding tax", rows="funds", blanks=True, at_least=0, at_most=1),
            column("ex_dates", "The actions' ex dates", "date", rows="actions"),
            column("ids", "The actions' funds", "text", rows="actions"),
            column("types", "The actions' types", "text", rows="actions", choices=ACTION_TYPES),
            column("amounts", "Gross cash per share", rows="actions", blanks=True, at_least=0),
            column("ratios", "The ratios of splits and the like", rows="actions", blanks=True, above=0),
            column("action_taxes", "Replaces the fund's tax", rows="actions", default=None, blanks=True, at_most=1),
        ),
        Example([_DAYS, "A", 0.15, "2024-01-06", "A", "dividend", 2, None], [[1, 0], [1, 1.7]]),
    ),
    Function(
        "IX_NAV_TOTAL_RETURN",
        "A fund's level with its dividends reinvested: NAV plus dividends over the previous NAV, chained.",
        CATEGORY,
        "Fund Risk Control 3.1.12",
        steps.nav_total_return,
        (
            block("navs", "A row per day and a column per fund", above=0),
            block("net_dividends", "Cash per share after tax", default=0.0, at_least=0),
            block("share_ratios", "Shares after a split, per share before", default=1.0, above=0),
            START_LEVEL,
        ),
        Example([[50, 49], [0, 2]], [100, 102]),
    ),
    Function(
        "IX_GROWTH_SINCE",
        "Each level over its level on the latest reset or rebalancing day strictly before.",
        CATEGORY,
        "Fund Risk Control 3.1.11",
        steps.growth_since,
        (block("levels", "Levels or FX rates, oldest first", blanks=True, above=0), FLAGS),
        Example([[100, 110, 120, 90], [1, 0, 1, 0]], [1, 1.1, 1.2, 0.75]),
    ),
    Function(
        "IX_HEDGE_CARRY",
        "What a currency hedge has earned since the reset day: the forward premium less its cost, for the days.",
        CATEGORY,
        "Fund Risk Control 3.1.11",
        lambda days, resets, fx, forwards, cost, basis, hedged: (
            steps.hedge_carry(days, resets, fx, forwards, cost, basis) if hedged else np.zeros(len(days))
        ),
        (
            DAYS,
            column("resets", "1 on each reset day", "flag"),
            column("fx_rates", "Index currency per unit", blanks=True, above=0),
            column("forwards", "Forward rates, quoted alike", blanks=True, above=0),
            single("cost", "The FX hedging cost", default=0.0),
            BASIS,
            single("hedged", "FALSE gives zeros, for an index that is not hedged", "flag", default=True),
        ),
        Example([_DAYS, [1, 0], 0.8, 0.82, 0.001], [0, 0.024 * 3 / 360]),
    ),
    Function(
        "IX_COMPONENT_PERFORMANCE",
        "A fund's return in the index currency since the reset day, after funding and any hedge if it is funded.",
        CATEGORY,
        "Fund Risk Control 3.1.11",
        lambda nav, fx, funding, carry, funded, weight: steps.component_performance(
            nav, fx, funding, carry, funded, weight != 0
        ),
        (
            column("nav_growth", "The growth of the total return level, from IX_GROWTH_SINCE", above=0),
            column("fx_growth", "The growth of the FX rate", blanks=True, above=0),
            column("funding_growth", "The growth of the funding level", above=0),
            column("carry", "From IX_HEDGE_CARRY", blanks=True),
            single("funded", "TRUE for an excess return or hedged index", "flag", default=False),
            single("weight", "With a weight of zero, a missing FX rate is no error", default=1.0),
        ),
        Example([1.03, 1.1, 1.01, 0.001, True], 1.1 * 0.02 + 0.001),
    ),
    Function(
        "IX_PERIODIC_LEVEL",
        "The level on the latest reset or rebalancing day before, times one plus the performance since then.",
        CATEGORY,
        "Fund Risk Control 3.1.9 and 3.1.11",
        steps.periodic_level,
        (block("performance", "The return since that day; one column per series"), FLAGS, START_LEVEL),
        Example([[0, 0.1, 0.2, -0.25], [1, 0, 1, 0]], [100, 110, 120, 90]),
    ),
    Function(
        "IX_BASKET_CONTRIBUTIONS",
        "Each target weight times its holding's return since the latest rebalancing day before.",
        CATEGORY,
        "Fund Risk Control 3.1.10",
        _contributions,
        (block("levels", "The funds' levels, or the cash level", above=0), WEIGHTS, REBALANCES),
        Example([[[100, 100], [110, 95]], [0.6, 0.4], [1, 0]], [[0, 0], [0.06, -0.02]]),
    ),
    Function(
        "IX_BASKET_PERFORMANCE",
        "The basket's return since the rebalancing day: the sum of the funds' contributions and that of cash.",
        CATEGORY,
        "Fund Risk Control 3.1.10",
        steps.basket_performance,
        (_CONTRIBUTIONS, column("cash", "The contribution of cash", default=0.0)),
        Example([[[0.06, -0.02]], 0.001], 0.041),
    ),
    Function(
        "IX_EFFECTIVE_WEIGHTS",
        "Two blocks: the funds' weights as they have drifted by the close, and the same after any rebalance.",
        CATEGORY,
        "Fund Risk Control 3.1.6",
        _effective_weights,
        (_CONTRIBUTIONS, WEIGHTS, column("performance", "From IX_BASKET_PERFORMANCE", above=-1), REBALANCES),
        Example([[[0.25, 0]], [0.5, 0.5], 0.25, 1], [[0.6, 0.4, 0.5, 0.5]]),
    ),
)
