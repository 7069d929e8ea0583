"""A custom index's base of shares: over a divisor, or reinvesting in the paying share."""

from dataclasses import replace
from functools import partial

from indexbook.blocks.bases.divisor import divisor_index
from indexbook.blocks.bases.equity.holdings import Basket, Rules
from indexbook.blocks.bases.equity.universe import LONGEST_CLOSURE, calculation_days, first_possible_day, universe_of
from indexbook.blocks.bases.equity.weights import Sets, checked_sets, table_for
from indexbook.blocks.bases.shares import share_basket
from indexbook.errors import Notice
from indexbook.indices.custom.declarations import CustomParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Market
from indexbook.steps.arrays import Days, as_days
from indexbook.steps.equity_actions import VERSIONS
from indexbook.steps.fund_schedule import anchors
from indexbook.steps.rebalance_days import Plan, immediate_plan


def basket_base(inputs: Inputs[CustomParameters], market: Market) -> Basket[CustomParameters]:
    """Each set goes in after the close of its date, and again on every scheduled day. Nothing is rounded."""
    p = inputs.parameters
    start = as_days([p.start_date or first_possible_day(inputs, table_for(p.weighting))])[0]
    days = calculation_days(inputs, start)
    universe, sets = universe_of(market, days), checked_sets(inputs, start, p.weight_tolerance, p.weighting, p.cap)
    rules = Rules(
        universe=universe,
        sets=sets,
        schedule=partial(_plan, inputs, sets),
        start_level=p.start_level,
        return_type=p.return_type,
        shown=VERSIONS,
        sets_go_in_at_once=True,
    )
    basket = divisor_index(inputs, market, rules) if p.base == "divisor" else share_basket(inputs, market, rules)
    return replace(basket, notices=[*basket.notices, *_unread(inputs, sets)])


def _plan(inputs: Inputs[CustomParameters], sets: Sets, days: Days) -> Plan:
    p, due = inputs.parameters, days[:0]
    if p.rebalance != "none":
        # A period's last day is known only once the calendar reaches into the next period.
        all_days = inputs.calendars.days(INDEX, days[0], days[-1] + LONGEST_CLOSURE)
        due = all_days[anchors(all_days, p.rebalance, p.rebalance_day, "forward")]
    return immediate_plan(days, due, sets.dates, sets.is_fresh)


def _unread(inputs: Inputs[CustomParameters], sets: Sets) -> list[Notice]:
    weighting, other = inputs.parameters.weighting, "members" if sets.table == "weights" else "weights"
    notices = []
    if inputs.has("basket"):
        why = f"base is {inputs.parameters.base}, so this table is not used. Remove it, or set base to supplied"
        notices.append(Notice(f"{inputs.place('basket')}: {why}."))
    if inputs.has(other):
        why = f"weighting is {weighting}, which reads {sets.table}, so this table is not used"
        notices.append(Notice(f"{inputs.place(other)}: {why}. Remove it, or change the parameter weighting."))
    if weighting in ("equal", "price") and inputs.table("members")["shares"].notna().any():
        why = f"weighting is {weighting}, so this column is not used. Remove it, or set weighting to market_cap"
        notices.append(Notice(f"{inputs.place('members', column='shares')}: {why}."))
    return notices
