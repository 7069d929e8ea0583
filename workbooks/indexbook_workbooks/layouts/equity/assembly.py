"""The equity sheets in their order, and their part of the Summary."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.common.summary import LONG_DATE
from indexbook_workbooks.layouts.equity import actions, securities
from indexbook_workbooks.layouts.equity.frame import PRICE, SHARES, Frame
from indexbook_workbooks.layouts.equity.prices import price_sheets
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Block, Figure, Listing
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
    shown = ("id", "weight", "shares", "close", "currency")
    rows = [
        [Entry(formula=f"INDEX({{composition.{name}[:]}},{rank})") for name in shown]
        for rank in range(1, min(len(frame.ids), _LARGEST) + 1)
    ]
    headings = ("Security", "Weight", "Shares", "Close", "Currency")
    title = "Largest holdings: on the last day, or the one chosen on Composition"
    return [Listing(title, headings, (units.TEXT, units.WEIGHT, SHARES, PRICE, units.TEXT), (3, 2, 3, 2, 2), rows)]
