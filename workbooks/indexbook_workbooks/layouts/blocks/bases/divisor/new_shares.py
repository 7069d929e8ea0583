"""How the rebalances of an index with a divisor get from a set to the new shares (GKM-13, CUS-2)."""

from indexbook_workbooks.layouts.blocks.bases.equity.capping import capped_sheets
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import NUMBER, ROW, SHARES, gone_ex, growth
from indexbook_workbooks.layouts.blocks.bases.equity.rebalances import (
    NEW_SHARES,
    given_sheet,
    kept_sheet,
    price_on,
    rebalances_sheet,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

_NOTE = "Times the market value at the fixing, these are held from the next day."


def _opening(item: str) -> str:
    return f"N(INDEX({{security.{item}[:]}},{NUMBER}))"


def at_once(frame: Frame) -> list[Sheet]:
    """For a custom index, whose sets go in at the prices of the same close."""
    weight, price = "{capped.weight}", price_on("{rebalance.row}")
    first = None if frame.sets.is_fresh else _opening("shares")
    if frame.sets.gives_shares:
        plain = f'IF(OR({{$cap}}="",{weight}=0),{{kept.amount}},{weight}*{{uncapped.value}}/{price})'
        words, note = (
            "The set's shares or, with a cap, the weight times their value over the price.",
            "Held from the next day.",
        )
        column = Column("shares", "New shares", SHARES, "CUS-2", words, plain, first, keys=frame.ids)
    else:
        plain, note, heading = f"IF({weight}=0,0,{weight}/{price})", _NOTE, "New shares per unit of market value"
        column = Column(
            "shares", heading, NEW_SHARES, "CUS-1", "The weight over the price.", plain, first, keys=frame.ids
        )
    listing = rebalances_sheet(frame, "held.shares", "value.market")
    return [listing, *capped_sheets(frame, "GKM-14"), frame.rebalance_sheet("new", "New shares", note, [column])]


def fixed_earlier(frame: Frame) -> list[Sheet]:
    """For an index whose shares are fixed on a set's date, and follow the actions until they go in."""
    words = "The set's date, or the next calculation day."
    listing = [
        Column("fixed_on", "Shares fixed on", units.DATE, "GKM-13", words, "INDEX({days.date[:]},{fixed_row})"),
        Column("fixed_row", "Its row on Days", ROW, plain='COUNTIF({days.date[:]},"<"&{set_date})+1'),
    ]
    plain = f"IF({{kept.amount}}=0,0,{{kept.amount}}/{{kept.total}}/{price_on('{rebalance.fixed_row}')})"
    first = None
    if not frame.sets.is_fresh:
        plain, first = f"IF({{rebalance.fixed_row}}=1,{_opening('fixed_shares')},{plain})", _opening("shares")
    heading, words = "Fixed shares per unit of market value", "The weight, scaled to 100%, over the fixing day's price."
    fixed = Column("shares", heading, NEW_SHARES, "GKM-13", words, plain, first, keys=frame.ids)
    gained = f"SUMIFS({{event.fixed_gain[:]}},{{event.other[:]}},{NUMBER},{{event.fixed_from[:]}},{{#}})"
    plain = f"({{fixed.shares}}+{gained})*{growth(NUMBER, gone_ex('{rebalance.fixed_on}', '{date}'))}"
    words = "The fixed shares, with any that a merger or spin-off has brought, after the actions since."
    new = Column("shares", "New shares per unit of market value", NEW_SHARES, "3.1", words, plain, keys=frame.ids)
    return [
        rebalances_sheet(frame, "held.shares", "value.market", listing, "{fixed_row}"),
        given_sheet(frame),
        kept_sheet(frame, "GKM-14", day="{rebalance.fixed_on}"),
        frame.rebalance_sheet("fixed", "Fixed shares", "At the close of the fixing day.", [fixed]),
        frame.rebalance_sheet("new", "New shares", _NOTE, [new]),
    ]
