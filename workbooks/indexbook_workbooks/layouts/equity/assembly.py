"""The equity sheets in their order, and their part of the Summary."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.common.summary import LONG_DATE
from indexbook_workbooks.layouts.equity import actions, securities
from indexbook_workbooks.layouts.equity.frame import PRICE, Frame
from indexbook_workbooks.layouts.equity.prices import price_sheets
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Block, Figure, Listing, Paragraphs
from indexbook_workbooks.model.sheets import Entry, Sheet

DAILY = "prices and fx, and any new rows of actions and weights"
_LARGEST = 10


def equity_sheets(frame: Frame, planning: Sequence[Sheet], shares: Sequence[Sheet]) -> list[Sheet]:
    """`planning` has the weights, the schedule and Days; `shares` the rest of the way to the level."""
    return [
        securities.opening_sheet(),
        securities.names_sheet(frame),
        *planning,
        actions.order_sheet(frame),
        actions.adjustments_sheet(frame),
        *price_sheets(frame),
        *shares,
        securities.composition_sheet(frame),
    ]


def next_change(label: str) -> Figure:
    return Figure(label, "{schedule.next}", LONG_DATE)


def largest_holdings(frame: Frame) -> list[Block]:
    rows = [
        [Entry(formula=f"INDEX({{composition.{name}[:]}},{rank})") for name in ("id", "currency", "close", "weight")]
        for rank in range(1, min(len(frame.ids), _LARGEST) + 1)
    ]
    headings, shown = ("Security", "Currency", "Close", "Weight"), (units.TEXT, units.TEXT, PRICE, units.WEIGHT)
    pointers = [
        "Composition: all holdings after the close of a day that you choose. The list here follows that choice.",
        "Ledger: each action, with the shares and the price before and after it.",
        "Schedule: the selection and rebalancing days, to a year ahead.",
    ]
    return [Listing("Largest holdings", headings, shown, (4, 2, 3, 3), rows), Paragraphs("Where to look", pointers)]
