"""The Factsheet: a page for clients, and the tables on Lookups that work out its figures.

Nothing here depends on which days have a level, so a new day never changes the workbook's structure.
"""

from indexbook.blocks.stack import Stack
from indexbook.indices.job import Job
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import Page
from indexbook_workbooks.model.sheets import Sheet
from indexbook_workbooks.standard.factsheet.baskets import basket_of
from indexbook_workbooks.standard.factsheet.holdings import holdings_sheets
from indexbook_workbooks.standard.factsheet.page import factsheet_page
from indexbook_workbooks.standard.factsheet.performance import EXPOSURE_TRADED, day_sheet, period_sheet, year_sheet


def factsheet(job: Job, layout: Layout, stack: Stack) -> tuple[Page, list[Sheet]]:
    """The page and its tables, for any index with levels."""
    basket = basket_of(layout, stack)
    exposure = None if basket else layout.results.get("exposure")
    turnover = basket.turnover if basket else EXPOSURE_TRADED if exposure else None
    sheets = [day_sheet(layout, exposure), period_sheet(turnover), year_sheet(turnover)]
    if basket:
        sheets += holdings_sheets(basket)
    return factsheet_page(job, layout, stack, basket, turnover), sheets
