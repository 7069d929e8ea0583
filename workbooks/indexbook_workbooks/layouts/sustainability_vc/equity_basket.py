"""The sheets for a basket that is made from shares."""

from indexbook.blocks.bases.equity.holdings import Basket
from indexbook.indices.sustainability_vc.basket_declarations import SustainabilityLevelParameters
from indexbook.indices.sustainability_vc.equity_basket import BasketInputs, exchanges, listings
from indexbook_workbooks.layouts.blocks.bases.equity.assembly import Planning
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import ROW
from indexbook_workbooks.layouts.blocks.bases.equity.rebalances import given_sheet
from indexbook_workbooks.layouts.blocks.bases.shares.levels import shares_layout
from indexbook_workbooks.layouts.blocks.bases.shares.weights import stepped_weighting
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.layouts.sustainability_vc import common_days
from indexbook_workbooks.model.sheets import Column

_SECTIONS = {"prices": "5.3.5", "dividends": "5.3.7", "actions": "5.3.8", "level": "5.3.4", "rebalance": "5.3.2"}
# The overlay has tabs of its own, so related tables of the basket stand side by side.
_TABS = {"Events": "Ledger", "Converted": "Closes", "Index": "Basket level", "Composition": "Basket level"}


def equity_basket_layout(inputs: BasketInputs, basket: Basket[SustainabilityLevelParameters]) -> BaseLayout:
    """A share-based basket that phases its weights in."""
    frame = Frame(
        inputs=inputs,
        basket=basket,
        sections=_SECTIONS,
        sets_a_year=1,
        rebalances_a_year=2 * inputs.parameters.phase_in_days + 4,
        price_places="{$price_decimals}",
        tabs=_TABS,
    )
    codes = exchanges(inputs)
    numbers = [codes.index(code) + 1 for code in listings(inputs)]
    planning = Planning(
        days=common_days.plan_columns(frame),
        sheets=[common_days.schedule(frame, codes[0]), common_days.common_sheet(frame, codes)],
        listed=common_days.listing_columns(),
        securities=[Column("exchange", "Exchange among the common days", ROW, values=numbers)],
        calendars=codes,
        built_for=["business_calendar", "securities.exchange"],
    )
    weighting = stepped_weighting(frame, given_sheet(frame))
    return shares_layout(frame, planning, weighting, "{$basket_return_type}", "Basket level")
