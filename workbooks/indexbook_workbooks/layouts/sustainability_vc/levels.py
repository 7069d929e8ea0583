"""The Sustainability index's workbook: a basket under the volatility trigger."""

from dataclasses import replace

from indexbook.blocks.bases.equity.declarations import EQUITY_TABLES
from indexbook.blocks.bases.shares import ShareBasket
from indexbook.blocks.bases.supplied import SuppliedBase
from indexbook.indices.job import Job, Outcome
from indexbook.indices.sustainability_vc.basket_declarations import SustainabilityLevelParameters
from indexbook.indices.sustainability_vc.levels import SustainabilityIndex
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.blocks.bases.supplied import supplied_layout
from indexbook_workbooks.layouts.blocks.overlaid import with_own_overlay
from indexbook_workbooks.layouts.blocks.overlays import volatility_trigger
from indexbook_workbooks.layouts.blocks.protocol import Place
from indexbook_workbooks.layouts.blocks.stack import stacked_layout
from indexbook_workbooks.layouts.sustainability_vc.equity_basket import equity_basket_layout
from indexbook_workbooks.model.layout import Layout

_RESULTS = {"exposure": "index.exposure", "basket_level": "index.basket"}


def layout(job: Job, inputs: Inputs[SustainabilityLevelParameters], outcome: Outcome) -> Layout:
    """The basket is supplied, or made from shares."""
    index = outcome.base(SustainabilityIndex)
    if isinstance(index.basket, SuppliedBase):
        unused = [table.name for table in EQUITY_TABLES]
        basket = replace(supplied_layout(inputs, index.basket), unused_tables=unused, daily="basket and rates")
    else:
        assert isinstance(index.basket, ShareBasket)
        basket = equity_basket_layout(inputs, index.basket)
        basket = replace(basket, daily=f"rates, {basket.daily}")
    trigger = volatility_trigger.layout(index.overlay, Place(basket, basket.level, "the basket"))
    trigger = replace(trigger, built_for=[*trigger.built_for, "overnight_rate", "excess_return_rate"])
    return stacked_layout(job, outcome, with_own_overlay(basket, trigger, _RESULTS))
