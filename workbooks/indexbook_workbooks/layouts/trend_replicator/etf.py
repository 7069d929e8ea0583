"""An ETF's table (3.3)."""

from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.layouts.common import daily, market
from indexbook_workbooks.layouts.common.distributions import ACTIONS, cash_between, ratio_between
from indexbook_workbooks.layouts.trend_replicator.component import (
    Component,
    held_column,
    level_columns,
    unless_not_held,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

ETF_TAB = "ETFs"


def etf_sheet(inputs: LevelInputs, component: Component) -> Sheet:
    """From the ETF's quotes to its excess return level, on the index's days."""
    own = component.term("id")
    interest = "{days.rate}*{days.day_count}/{$daycount_basis}"
    columns = [
        daily.same_dates("days.date"),
        held_column(component),
        *_quote_columns(inputs, component),
        Column(
            "ratio",
            "Share ratio",
            units.RATIO,
            "ALL-3",
            "Shares after the splits that went ex since the previous day, per share before.",
            plain=ratio_between("{number}", "{date[-1]}", "{date}"),
            first="1",
            addin=f"IX_DISTRIBUTIONS({{date}},{own},{ACTIONS})",
        ),
        Column(
            "dividend",
            "Dividend",
            units.PRICE,
            "3.3",
            "Gross cash per share that went ex since the previous day.",
            plain=cash_between("{number}", "{date[-1]}", "{date}"),
            first="0",
            addin=SAME_ARRAY,
        ),
        Column(
            "close",
            "Close",
            units.PRICE,
            "ALL-3",
            "The day's quote. An older quote is first moved to its theoretical price after later dividends and splits.",
            plain='IF(OR({quote}="",{quoted_on}={date}),{quote},IF({moved}="",{close[-1]}/{ratio}-{dividend},{moved}))',
            addin=f"IX_CLOSING_PRICE({{date}},{{quote}},{{quoted_on}},{own},{ACTIONS})",
        ),
        Column(
            "return",
            "Excess return",
            units.RETURN,
            "3.3",
            "The close plus the dividend over the previous close, allowing for splits, less interest for the days.",
            plain=unless_not_held(f"({{close}}+{{dividend}})*{{ratio}}/{{close[-1]}}-1-{interest}"),
            first="0",
            addin="IX_ETF_RETURN({close},{dividend},{ratio},{days.rate},{days.day_count},{$daycount_basis},{held})",
        ),
        *level_columns(component, "level", "3.3", "IX_LEVEL"),
        Column(
            "too_large",
            "Dividend is not below the price",
            units.FLAG,
            words="Such an amount is in the wrong unit, and fails a check.",
            plain="1*({dividend}*{ratio}>={close[-1]})",
            first="0",
            relevance="housekeeping",
        ),
    ]
    cells = [Cell("number", "Position in components", units.ROW, f"ROW({own})-1")]
    note = "An ETF with dividends reinvested, less interest, on the index's days."
    title = f"{component.id}: excess return level"
    return Sheet(component.sheet, ETF_TAB, title, note, "days", columns, cells, guard="date")


def _quote_columns(inputs: LevelInputs, component: Component) -> list[Column]:
    quote, quoted_on, quotes, dates = '""', '""', None, None
    if component.id in inputs.wide("prices").ids:
        table = f"{{date}},{{prices.date}},{{prices.value{at(component.id)}}},TRUE"
        quote, quotes = f'IFERROR({market.latest_value("prices", component.id)},"")', f"IX_LATEST({table})"
        quoted_on, dates = f'IFERROR({market.latest_date("prices", component.id)},"")', f"IX_LATEST_DATE({table})"
    since = ("{number}", "{quoted_on}", "{date}")
    is_between = "({quoted_on}<{date})*({quoted_on}>N({date[-1]}))"
    return [
        Column(
            "quote", "Latest quote", units.PRICE, "ALL-2", "The latest close on the sheet prices.", quote, addin=quotes
        ),
        Column("quoted_on", "Quoted on", units.DATE, "ALL-2", "The date of that close.", quoted_on, addin=dates),
        Column(
            "split_since",
            "Share ratio since a closed day's quote",
            units.RATIO,
            "ALL-3",
            "Only for a quote dated between two calculation days.",
            plain=f'IF({is_between},{ratio_between(*since)},"")',
            relevance="occasional",
        ),
        Column(
            "moved",
            "That quote, moved on",
            units.PRICE,
            "ALL-3",
            "The same quote after the dividends and splits since.",
            plain=f'IF({{split_since}}="","",{{quote}}/{{split_since}}-{cash_between(*since)})',
            relevance="occasional",
        ),
    ]
