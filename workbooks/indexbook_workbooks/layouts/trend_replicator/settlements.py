"""Finding each contract's price on the futures sheet (Appendix 2.1.2)."""

from typing import Any

from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.trend_replicator.rolling import LEGS
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at, literal
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column, Sheet


def contract_key(chain: str, contract: str) -> str:
    """`ES 2024-03`, whether the contract is that text or a date."""
    return f'{chain}&" "&IF(ISNUMBER({contract}),YEAR({contract})&"-"&TEXT(MONTH({contract}),"00"),{contract})'


def keys_sheet() -> Sheet:
    key = f'IF({{futures.price}}="","",{contract_key("{futures.id}", "{futures.contract}")})'
    note = "A row for each row of the futures sheet, so that a chain can find a contract's price."
    return Sheet(
        "keys",
        "Price keys",
        "Price keys",
        note,
        "futures",
        [Column("key", "Chain and contract", units.TEXT._replace(width=20), plain=key)],
    )


def price_rows_column() -> Column:
    """For the Calendar sheet, so that the futures sheet is searched once for all chains."""
    return Column(
        "price_rows",
        "Futures prices to date",
        units.COUNT,
        words="How many rows of the futures sheet are dated on or before this date.",
        plain="IFERROR(MATCH({date},{futures.date[:]},1),0)",
        addin="IX_ROWS_TO_DATE({date},{futures.date})",
    )


def _search(first: str, last: str) -> str:
    """The last row between two of the futures sheet that holds this contract's price."""
    keys = f"INDEX({{keys.key[:]}},{first}):INDEX({{keys.key[:]}},{last})"
    return f"LOOKUP(2,1/({keys}={{key}}),ROW({keys}))-ROW({{keys.key[key]}})"


def _price(row: str) -> str:
    def since_yesterday(cells: str) -> str:
        return f"INDEX({cells},MIN({row},{{rows[-1]}}+1)):INDEX({cells},{row})"

    dates, prices = "{futures.date[:]}", "{futures.price[:]}"
    same_date = f"{since_yesterday('{keys.key[:]}')},{{key}},{since_yesterday(dates)},INDEX({dates},{row})"
    return f'IF({row}="","",IF(COUNTIFS({same_date})>1,NA(),INDEX({prices},{row})))'


def price_columns(component: Any) -> list[Column]:
    table = "{futures.date},{futures.id},{futures.contract},{futures.price}"
    # Searching one day's rows is quick. Only a contract that is new and had no price yesterday needs the whole table.
    recent, yesterday = _search("MAX(1,{rows[-1]})", "{rows}"), _search("MAX(1,N({rows[-2]}))", "{rows[-1]}")
    afresh = f'IFERROR({yesterday},IFERROR({_search("1", "{rows[-1]}")},""))'
    unchanged = "AND({contract}={contract[-1]},ISNUMBER({price_row[-1]}))"

    def priced(name: str, heading: str, unit: units.Unit, words: str, plain: str, addin: str = SAME_ARRAY) -> Column:
        return Column(name, heading, unit, "App. 2.1.2", words, plain, '""', addin, keys=LEGS)

    return [
        Column(
            "key",
            "Price key",
            units.TEXT,
            words="The chain and delivery month to look for.",
            plain=f'{literal(component.id + " ")}&YEAR({{contract}})&"-"&TEXT(MONTH({{contract}}),"00")',
            addin=f"IX_CONTRACT_KEY({{components.id{at(component.id)}}},{{contract}})",
            keys=LEGS,
        ),
        Column(
            "rows",
            "Prices to date",
            units.COUNT,
            words="How many rows of the futures sheet are dated on or before this day.",
            plain=f"INDEX({{calendar.price_rows[:]}},{calendar.row_of('{date}')})",
            addin="IX_LATEST({date},{calendar.date},{calendar.price_rows})",
        ),
        priced(
            "prior_row",
            "Previous price: position in futures",
            units.ROW,
            "Which price on the futures sheet is this contract's latest on or before the previous day.",
            f'IF({{weight}}=0,"",IF({unchanged},{{price_row[-1]}},{afresh}))',
            f"IX_CONTRACT_PRICES({{date}},{{contract}},{{weight}},{{components.id{at(component.id)}}},{table},{{held}})",
        ),
        priced(
            "price_row",
            "Price: position in futures",
            units.ROW,
            "Which price on the futures sheet is this contract's latest on or before this day.",
            f'IF({{weight}}=0,"",IFERROR({recent},{{prior_row}}))',
        ),
        priced(
            "prior_price",
            "Previous price",
            units.PRICE,
            "The settlement price on the previous day.",
            'IF({prior_row}="","",INDEX({futures.price[:]},{prior_row}))',
        ),
        priced(
            "price",
            "Price",
            units.PRICE,
            "The settlement price; an error if that date has another.",
            _price("{price_row}"),
        ),
    ]
