"""A futures chain's sheet (Appendix 1), and the two sheets that all chains read."""

from collections.abc import Sequence
from typing import Any

from indexbook.inputs.bundle import Inputs
from indexbook.steps.contract_codes import MONTH_NAMES
from indexbook.steps.roll_schedule import ANCHOR_RULES
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.layouts.trend_replicator.component import held_column, level_columns, unless_not_held
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at, literal
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

LEGS = ("active", "next")


def contract_key(chain: str, contract: str) -> str:
    """`ES 2024-03`, whether the contract is that text or a date."""
    return f'{chain}&" "&IF(ISNUMBER({contract}),YEAR({contract})&"-"&TEXT(MONTH({contract}),"00"),{contract})'


def months_sheet(chains: Sequence[str]) -> Sheet:
    columns = [Column("month", "Month", units.TEXT, values=MONTH_NAMES)]
    for leg in LEGS:
        spaced = f'SUBSTITUTE(TRIM({{components.{leg}_months@}})," ",REPT(" ",100))'
        ahead = f'MATCH(LEFT({{{leg}_name}},3),{{month[:]}},0)+12*(RIGHT({{{leg}_name}},1)="+")-{{#}}'
        columns += [
            Column(
                f"{leg}_name",
                f"{leg.title()} contract",
                units.TEXT._replace(width=7),
                "App. 1.2",
                plain=f"TRIM(MID({spaced},100*({{#}}-1)+1,100))",
                keys=chains,
            ),
            Column(
                leg,
                f"Months ahead of the {leg} contract",
                units.DAYS.labelled("months"),
                "App. 1.2",
                plain=ahead,
                keys=chains,
            ),
        ]
    return Sheet(
        "months",
        "Contract months",
        "Contract months",
        "The schedules on the components sheet, a month per row.",
        12,
        columns,
    )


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


def chain_sheet(inputs: Inputs[Any], name: str, component: Any, begins: Any, rows: int) -> Sheet:
    own = at(component.id)
    dates, cells = calendar.days_column(component.calendar, "{first}", "{basket.last}", "TAR-2")
    cells = [
        Cell("priced_from", "First price", units.DATE, value=begins),
        Cell("first", "First day", units.DATE, f"MAX({{priced_from}},N({{components.start_date{own}}}))"),
        *cells,
    ]
    columns = [
        dates,
        held_column(component.id),
        *_roll_columns(component),
        *_price_columns(component),
        *_return_columns(inputs, component),
        *level_columns(component, "Rolling future level", "App. 2.1", "IX_ROLLING_FUTURE_LEVEL"),
    ]
    note = f"A futures chain in {component.currency}, on the days of {component.calendar}."
    return Sheet(name, component.id, f"{component.id}: rolling future level", note, rows, columns, cells, guard="date")


def _anchor(component: Any) -> str:
    listed = f"{{contracts.{component.roll_anchor}[:]}}"
    month = 'YEAR({contract@active})&"-"&TEXT(MONTH({contract@active}),"00")'
    same_month = f"({{contracts.contract[:]}}={month})+({{contracts.contract[:]}}={{contract@active}})"
    row = f"({{contracts.id[:]}}={literal(component.id)})*({same_month})"
    by_rule = "NA()"
    if component.anchor_rule:
        day, weekday, days_back, open_days_back = ANCHOR_RULES[component.anchor_rule]
        date = f"{{contract@active}}+{day - 1}"
        date += "" if weekday is None else f"+MOD({weekday + 1}-WEEKDAY({date},2),7)"
        count = calendar.count_to(component.calendar, date + f"-{days_back}" * bool(days_back))
        by_rule = calendar.nth_day(component.calendar, count + f"-{open_days_back}" * bool(open_days_back))
    announced = f"SUMPRODUCT(MAX({row}*{listed}))"
    return f"IF({{contract@active}}={{contract@active[-1]}},{{anchor[-1]}},IF({announced}>0,{announced},{by_rule}))"


def _roll_columns(component: Any) -> list[Column]:
    own, days = at(component.id), calendar.open_days(component.calendar)
    offset, length = f"{{components.roll_offset{own}}}", f"{{components.roll_days{own}}}"

    def count(date: str) -> str:
        return calendar.count_to(component.calendar, date)

    listed = f"{{contracts.id}},{{contracts.contract}},{{contracts.{component.roll_anchor}}}"
    return [
        Column(
            "contract",
            "Contract",
            units.MONTH,
            "App. 1.2",
            "The delivery month that the schedule gives for this calendar month.",
            plain={
                leg: f"DATE(YEAR({{date}}),MONTH({{date}})+INDEX({{months.{leg}{own}[:]}},MONTH({{date}})),1)"
                for leg in LEGS
            },
            addin={leg: f"IX_SCHEDULED_CONTRACT({{date}},{{components.{leg}_months{own}}})" for leg in LEGS},
            keys=LEGS,
        ),
        Column(
            "anchor",
            "Roll anchor",
            units.DATE,
            "App. 1.3",
            f"The active contract's {component.roll_anchor.replace('_', ' ')} day, listed or by the exchange's rule.",
            plain=_anchor(component),
            addin=f"IX_ROLL_ANCHOR({{contract@active}},{days},{{components.anchor_rule{own}}},{{components.id{own}}},{listed})",
        ),
        Column(
            "roll_start",
            "Roll start",
            units.DATE,
            "App. 1.3",
            "One open day more than a negative offset before the anchor; one less than a positive offset after it.",
            plain=calendar.nth_day(
                component.calendar, f"IF({offset}>0,{count('{anchor}')}-1,{count('{anchor}-1')})+{offset}"
            ),
            addin=f"IX_ROLL_START({{anchor}},{days},{offset})",
        ),
        Column(
            "roll_end",
            "Roll end",
            units.DATE,
            "App. 1.3",
            "Roll Days open days after the roll start.",
            plain=calendar.nth_day(component.calendar, f"{count('{roll_start}')}+{length}"),
            addin=f"IX_SHIFT_DAYS({{roll_start}},{days},{length})",
        ),
        Column(
            "weight",
            "Contract weight",
            units.WEIGHT,
            "App. 1.3",
            "Active: open days left to the roll end over Roll Days, at most 100%. Next: the rest.",
            plain={
                "active": f"MAX(0,MIN(1,({count('{roll_end}')}-{count('{date}')})/{length}))",
                "next": "1-{weight@active}",
            },
            addin=f"IX_ACTIVE_WEIGHT({{date}},{{roll_end}},{days},{length})",
            keys=LEGS,
        ),
    ]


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


def _price_columns(component: Any) -> list[Column]:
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


def _return_columns(inputs: Inputs[Any], component: Any) -> list[Column]:
    legs = "+".join(
        f"IF({{weight@{leg}}}=0,0,{{weight@{leg}}}*({{price@{leg}}}/{{prior_price@{leg}}}-1))" for leg in LEGS
    )
    columns, conversion = [], "1"
    if component.currency != inputs.parameters.currency:
        conversion = "{fx_conversion}"
        unit = units.RATIO._replace(label=f"{inputs.parameters.currency} per {component.currency}", format="0.00000000")
        columns = [
            Column(
                "fx",
                "FX rate",
                unit,
                "1.5",
                "The latest FX rate.",
                **market.fx_rate(inputs, component.currency, optional=True),
            ),
            Column(
                "fx_conversion",
                "FX conversion",
                units.RATIO,
                "App. 2.1.3",
                "Today's FX rate over the previous day's.",
                plain='IFERROR({fx}/{fx[-1]},"")',
                first="1",
                addin="IX_FX_CONVERSION({date},{fx})",
            ),
        ]
    returns = Column(
        "return",
        "Futures return",
        units.RETURN,
        "App. 2.1.1",
        "Each contract's weight times its price change, summed and converted into the index currency.",
        plain=unless_not_held(f"({legs})*{conversion}" if columns else legs),
        first="0",
        addin=f"IX_FUTURES_RETURN({{weight}},{{price}},{{prior_price}},{conversion},{{held}})",
    )
    return [*columns, returns]
