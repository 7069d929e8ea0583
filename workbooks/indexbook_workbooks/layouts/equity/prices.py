"""From the prices table to each security's price in the index currency."""

from indexbook_workbooks.layouts.common.market import last_filled
from indexbook_workbooks.layouts.equity.frame import PRICE, Frame, daily_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Column, Sheet

_OWN = "{prices.value[:]}"


def price_sheets(frame: Frame) -> list[Sheet]:
    section, currency = frame.sections["prices"], frame.inputs.parameters.currency
    price = Column(
        "price",
        f"Price in {currency}",
        PRICE.labelled(currency),
        section,
        "The close times the rate of its currency.",
        {name: f"{{closes.close}}*{{days.rate{at(own)}}}" for name, own in frame.currencies.items()},
        addin="IX_CONVERT_PRICES({closes.close},{days.rate},{names.currency},{days.rate[keys]})",
        keys=frame.ids,
    )
    return [
        daily_sheet(
            "quotes", "Quote dates", "Quote dates", "An earlier date marks a price that is carried.", [_dates(frame)]
        ),
        daily_sheet("closes", "Closes", "Closing prices", "In each security's own currency.", [_closes(frame)]),
        daily_sheet("converted", "Converted", f"Prices in {currency}", "What the shares are valued at.", [price]),
    ]


def _dates(frame: Frame) -> Column:
    row = "{days.price_row}"
    search = last_filled(f"INDEX({_OWN},1):INDEX({_OWN},{row})", "{prices.date[:]}")
    no_row_skipped = f"AND({{#}}>1,{row}<=N({{days.price_row[-1]}})+1)"
    return Column(
        "quoted_on",
        "Last quoted on",
        units.DATE,
        "ALL-2",
        "The date of the latest price on the prices sheet.",
        f'IF(INDEX({_OWN},{row})<>"",INDEX({{prices.date[:]}},{row}),'
        f'IF({no_row_skipped},{{quoted_on[-1]}},IFERROR({search},"")))',
        addin="IX_LATEST_DATE({date},{prices.date},{prices.value},TRUE)",
        keys=frame.ids,
    )


def _closes(frame: Frame) -> Column:
    def quote(row: str) -> str:
        return f"ROUND(INDEX({_OWN},{row}),{{$price_decimals}})"

    own = "{adjustments.number[:]},{names.number@}"
    so_far = f'COUNTIFS({own},{{adjustments.ex_date[:]}},"<="&{{date}}'
    carried = (
        f'IF({so_far},{{adjustments.ex_date[:]}},">"&{{quotes.quoted_on}})=0,'
        f"{quote('MATCH({quotes.quoted_on},{prices.date[:]},1)')},"
        f"SUMIFS({{adjustments.ex_price[:]}},{own},{{adjustments.nth[:]}},{so_far})))"
    )
    plain = (
        f"IF({{quotes.quoted_on}}={{date}},{quote('{days.price_row}')},"
        f'IF(OR({{quotes.quoted_on}}="",{{names.insolvency_date@}}<={{date}}),0,{carried}))'
    )
    words = "The day's quote, rounded. Without one: the last quote or a later ex price, or zero after an insolvency."
    addin = (
        "IX_CLOSING_PRICES({date},{names.id},{prices.date},{prices.value},{prices.value[keys]},{adjustments.ex_date},"
        "{adjustments.id},{adjustments.ex_price},{$price_decimals},{names.insolvency_date}"
    )
    if not frame.by_divisor:
        frozen = "IF({names.exit_date@}<=N({date[-1]}),{close[-1]},"
        plain = f'IF({{names.frozen_price@}}<>"",{{names.frozen_price@}},{frozen}{plain}))'
        words += " It is frozen after an extraordinary event."
        addin += ",{names.exit_date},{names.frozen_price}"
    return Column("close", "Close", PRICE, frame.sections["prices"], words, plain, addin=f"{addin})", keys=frame.ids)
