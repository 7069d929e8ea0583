"""IX_ functions for the performance and costs of a fund index. Each is empty before the first weight."""

from indexbook.functions.dated import refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.fund_schedule import CATEGORY
from indexbook.functions.volatility_control import BASIS, DAY_COUNTS
from indexbook.steps import fund_index as steps
from indexbook.steps.arrays import Floats

_WEIGHTS = column("weights", "The index weight, from IX_VOL_CONTROL_WEIGHT", blanks=True)
_APPLIED = column("applied_weights", "From IX_APPLIED_WEIGHT", blanks=True)


def _rebalance_cost(weights: Floats, drifted: Floats, increase_fees: Floats, decrease_fees: Floats) -> Floats:
    refuse_unnamed_columns(drifted, increase_fees, "increase_fees")
    return steps.rebalance_cost(weights, drifted, increase_fees, decrease_fees)


def _holding_cost(weights: Floats, effective: Floats, day_counts: Floats, fees: Floats, bases: Floats) -> Floats:
    refuse_unnamed_columns(effective, fees, "fees")
    return steps.holding_cost(weights, effective, day_counts, fees, bases)


FUNCTIONS = (
    Function(
        "IX_APPLIED_WEIGHT",
        "The index weight that earns a day's return: that of some rows earlier, and never one before the first.",
        CATEGORY,
        "Fund Risk Control 3.1.1; reading FRC-6",
        steps.applied_weight,
        (_WEIGHTS, single("lag", "The exposure lag", "whole", default=1, at_least=0)),
        Example([[None, 0.5, 0.6, 0.7]], ["", 0.5, 0.5, 0.6]),
    ),
    Function(
        "IX_INTEREST_RETURN",
        "What an index earns or pays beside its basket: cash or funding on the rest (total return), less cash on the "
        "exposure (excess return basket), or nothing.",
        CATEGORY,
        "Fund Risk Control 3.1.1",
        steps.interest_return,
        (
            _WEIGHTS,
            _APPLIED,
            column("cash", "The cash level", above=0),
            column("funding", "The funding level of the index currency", above=0),
            single("index_type", "As the guideline names it", "text", choices=steps.INDEX_TYPES),
        ),
        Example([[0.8, 1.2], 0.8, [100, 101], [100, 102], "total return"], [0, 0.2 * 0.02]),
    ),
    Function(
        "IX_INDEX_PERFORMANCE",
        "The applied weight times the basket's return, plus interest.",
        CATEGORY,
        "Fund Risk Control 3.1.1",
        steps.index_performance,
        (
            _APPLIED,
            column("basket", "The basket's level", above=0),
            column("interest", "From IX_INTEREST_RETURN", default=0.0),
        ),
        Example([0.8, [100, 110], [0, 0.001]], [0, 0.081]),
    ),
    Function(
        "IX_REBALANCE_COST",
        "The change in the index weight times the funds' fees for an increase or a decrease, by their drifted weights.",
        CATEGORY,
        "Fund Risk Control 3.1.2 to 3.1.4",
        _rebalance_cost,
        (
            _WEIGHTS,
            block("drifted_weights", "The first block of IX_EFFECTIVE_WEIGHTS"),
            column("increase_fees", "Each fund's fee on an increase", rows="funds", at_least=0),
            column("decrease_fees", "Each fund's fee on a decrease", rows="funds", at_least=0),
        ),
        Example([[1, 1.2, 0.7], [[0.6, 0.4]], [0.01, 0.02], [0.03, 0]], [0, 0.2 * 0.014, 0.5 * 0.018]),
    ),
    Function(
        "IX_HOLDING_COST",
        "The funds' yearly holding fees for the days, on the previous day's index weight and effective weights.",
        CATEGORY,
        "Fund Risk Control 3.1.5",
        _holding_cost,
        (
            _WEIGHTS,
            block("effective_weights", "The second block of IX_EFFECTIVE_WEIGHTS"),
            DAY_COUNTS,
            column("fees", "Each fund's holding fee", rows="funds", at_least=0),
            column("bases", "Days in a year, for each fund", rows="funds", default=360.0, above=0),
        ),
        Example([[0.5, 1], [[0.6, -0.4]], [0, 3], [0.01, 0.015]], [0, 0.5 * 0.012 * 3 / 360]),
    ),
    Function(
        "IX_NET_PERFORMANCE",
        "The index's return: its performance less the rebalance cost, the holding cost and the adjustment factor.",
        CATEGORY,
        "Fund Risk Control 3.1",
        steps.index_return,
        (
            column("performance", "From IX_INDEX_PERFORMANCE", blanks=True),
            column("rebalance_costs", "From IX_REBALANCE_COST", blanks=True),
            column("holding_costs", "From IX_HOLDING_COST", blanks=True),
            DAY_COUNTS,
            single("adjustment_factor", "A year", default=0.0),
            BASIS,
        ),
        Example([[0, 0.01], 0.001, 0.002, [0, 3], 0.012], [0, 0.007 - 0.0001]),
    ),
)
