"""An ETF's sheet (3.3)."""

from typing import Any

from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.common import daily, market
from indexbook_workbooks.layouts.common.distributions import ACTIONS, cash_between, ratio_between
from indexbook_workbooks.layouts.trend_replicator.component import held_column, level_columns, unless_not_held
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet


def etf_sheet(inputs: Inputs[Any], name: str, component: Any) -> Sheet:
    own = f"{{components.id{at(component.id)}}}"
    quote: dict[str, Any] = {"plain": '""'}
    quote_date: dict[str, Any] = {"plain": '""'}
    if component.id in inputs.wide("prices").ids:
        table = f"{{date}},{{prices.date}},{{prices.value{at(component.id)}}},TRUE"
        quote = {"plain": f'IFERROR({market.latest_value("prices", component.id)},"")', "addin": f"IX_LATEST({table})"}
        quote_date = {
            "plain": f'IFERROR({market.latest_date("prices", component.id)},"")',
            "addin": f"IX_LATEST_DATE({table})",
        }

    def moved(price: str, since: str) -> str:
        return f"{price}/{ratio_between('{number}', since, '{date}')}-{cash_between('{number}', since, '{date}')}"

    fresh = moved("{quote}", "{quote_date}")
    columns = [
        daily.same_dates("days.date"),
        held_column(component.id),
        Column("quote", "Latest quote", units.PRICE, "ALL-2", "The latest close on the prices sheet.", **quote),
        Column("quote_date", "Quoted on", units.DATE, "ALL-2", "The date of that close.", **quote_date),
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
            plain='IF(OR({quote}="",{quote_date}={date}),{quote},'
            f"IF({{quote_date}}>N({{date[-1]}}),{fresh},{{close[-1]}}/{{ratio}}-{{dividend}}))",
            addin=f"IX_CLOSING_PRICE({{date}},{{quote}},{{quote_date}},{own},{ACTIONS})",
        ),
        Column(
            "return",
            "Excess return",
            units.RETURN,
            "3.3",
            "The close plus the dividend over the previous close, allowing for splits, less interest for the days.",
            plain=unless_not_held(
                "({close}+{dividend})*{ratio}/{close[-1]}-1-{days.rate}*{days.day_count}/{$daycount_basis}"
            ),
            first="0",
            addin="IX_ETF_RETURN({close},{dividend},{ratio},{days.rate},{days.day_count},{$daycount_basis},{held})",
        ),
        *level_columns(component, "ETF level", "3.3", "IX_LEVEL"),
    ]
    cells = [Cell("number", "Position in components", units.ROW, f"ROW({own})-1")]
    note = "An ETF with dividends reinvested, less interest, on the index's days."
    return Sheet(name, component.id, f"{component.id}: excess return level", note, "days", columns, cells, guard="date")
