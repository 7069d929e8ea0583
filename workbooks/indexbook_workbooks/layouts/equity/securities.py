"""A row per security: its extraordinary events and opening state, and the composition on a chosen day."""

from indexbook_workbooks.layouts.common.calendar import rows_to
from indexbook_workbooks.layouts.equity.actions import EXIT, INSOLVENCY
from indexbook_workbooks.layouts.equity.frame import LABEL, PRICE, SHARES, VALUE, WEIGHT, Frame, position_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def opening_sheet() -> Sheet:
    columns = [
        Column("item", "Item", LABEL, plain='{opening.item}&""'),
        Column("id", "Id", LABEL, plain='{opening.id}&""'),
        Column("number", "Row in securities", units.ROW, plain=position_of("{id}")),
        Column("value", "Value", units.NUMBER._replace(width=18), plain="N({opening.value})"),
        Column(
            "unknown",
            "Unknown security",
            units.FLAG,
            plain='1*AND({number}=0,OR({item}="shares",{item}="fixed_shares",{item}="frozen_price"))',
        ),
    ]
    note = "A row for each row of the opening sheet, which is filled only where the workbook continues a history."
    return Sheet("state", "Opening state", "Opening state", note, "opening", columns, guard="item")


def _opening(item: str, counted: str = "SUMIFS({state.value[:]},") -> str:
    return f'{counted}{{state.number[:]}},{{number}},{{state.item[:]}},"{item}")'


def _first_event(kind: int) -> str:
    date = (
        f"SUMIFS({{adjustments.ex_date[:]}},{{adjustments.number[:]}},{{number}},{{adjustments.first_event[:]}},{kind})"
    )
    return f'IF({date}=0,"",{date})'


def names_sheet(frame: Frame) -> Sheet:
    section = "GKM-14" if frame.by_divisor else "SHR-3"
    rate_columns = {currency: n for n, currency in enumerate(dict.fromkeys(frame.currencies.values()), 1)}
    frozen = (
        f'IF(AND({{exit_date}}<={frame.start},{_opening("frozen_price", "COUNTIFS(")}>0),{_opening("frozen_price")},"")'
    )

    def on_chosen_day(block: str) -> str:
        return f"INDEX({{{block}[:,*]}},{{composition.row}},{{number}})"

    def on_last_day(block: str) -> str:
        return f"INDEX({{{block}[:,*]}},{{days.length}},{{number}})"

    by_divisor = [
        Column(
            "opening_value",
            "Their value",
            VALUE,
            plain="IF({opening}=0,0,{opening}*INDEX({converted.price[:,*]},1,{number}))",
        ),
        Column("opening_fixed", "Opening fixed shares", SHARES, plain=_opening("fixed_shares")),
    ]
    columns = [
        Column("id", "Id", LABEL, values=frame.ids),
        Column("number", "Row in securities", units.ROW, plain="{#}"),
        Column("currency", "Currency", LABEL._replace(width=10), values=list(frame.currencies.values())),
        Column(
            "rate_column", "Its rate on Days", units.ROW, values=[rate_columns[c] for c in frame.currencies.values()]
        ),
        Column("confused", "Id matches another", units.FLAG, plain=f"1*({position_of('{id}')}<>{{number}})"),
        Column(
            "exit_date", "Leaves" if frame.by_divisor else "Frozen from", units.DATE, section, plain=_first_event(EXIT)
        ),
        Column("insolvency_date", "Insolvent from", units.DATE, section, plain=_first_event(INSOLVENCY)),
        Column(
            "out_date",
            "Gets no weight from",
            units.DATE,
            section,
            plain='IF(COUNT({exit_date},{insolvency_date})=0,"",MIN({exit_date},{insolvency_date}))',
        ),
        Column("opening", "Opening shares", SHARES, plain=_opening("shares")),
        *(
            by_divisor
            if frame.by_divisor
            else [Column("frozen_price", "Frozen before the start at", PRICE, plain=frozen)]
        ),
        Column(
            "carried",
            "Last price is carried",
            units.FLAG,
            "ALL-2",
            plain=f"1*AND({on_last_day('held.shares')}>0,{on_last_day('quotes.quoted_on')}<{{composition.last}},"
            "NOT({out_date}<={composition.last}))",
        ),
        Column("shares", "Shares on the chosen day", SHARES, plain=on_chosen_day("next.shares")),
        Column("value", "Their value", VALUE, plain=f"{{shares}}*{on_chosen_day('converted.price')}"),
        Column(
            "key",
            "Sort key",
            units.ROW._replace(width=16),
            plain='IF({shares}>0,ROUND({value}/{composition.total}*10^8,0)*10^5-{number},"")',
        ),
        Column("rank", "Rank by weight", units.ROW, plain='IF({key}="","",COUNTIF({key[:]},">"&{key})+1)'),
    ]
    note = "Each security's extraordinary events and opening state, and its place on the Composition sheet."
    return Sheet("names", "Security terms", "Security terms", note, len(frame.ids), columns, row_keys=frame.ids)


def composition_sheet(frame: Frame) -> Sheet:
    def own(column: str) -> str:
        return f"INDEX({{names.{column}[:]}},{{number}})"

    row = f'IF({{chosen}}="",{{days.length}},MAX(1,{rows_to("{days.date[:]}", "{chosen}")}))'
    money = VALUE.labelled(frame.inputs.parameters.currency)
    cells = [
        Cell("chosen", "Choose a day (empty: last)", units.DATE, choices="{days.date[:]}", editable=True),
        Cell("day", "After the close of", units.DATE, "INDEX({days.date[:]},{row})"),
        Cell("count", "Names", units.COUNT, "COUNT({names.rank[:]})"),
        Cell("row", "Row on Days", units.ROW, row),
        Cell("total", "Market value", money, "SUM({names.value[:]})"),
        Cell("last", "Last day", units.DATE, "MAX({days.date[:]})"),
    ]
    rate = f"INDEX({{days.rate[:,*]}},{{row}},{own('rate_column')})"
    columns = [
        Column("rank", "Rank", units.ROW._replace(width=14), plain='IF({#}>{count},"",{#})'),
        Column("id", "Id", LABEL, plain=own("id")),
        Column("weight", "Weight", WEIGHT, plain="{value}/{total}"),
        Column("shares", "Shares", SHARES._replace(width=20), plain=own("shares")),
        Column("close", "Close", PRICE._replace(width=18), plain="INDEX({closes.close[:,*]},{row},{number})"),
        Column("currency", "Currency", LABEL._replace(width=12), plain=own("currency")),
        Column("rate", "FX rate", units.RATIO._replace(format="0.00000000"), plain=rate),
        Column("value", "Value", money, plain=own("value")),
        Column("number", "Row in securities", units.ROW, plain="SUMIF({names.rank[:]},{rank},{names.number[:]})"),
    ]
    note = "What is held after the close of the day in the yellow cell, largest first."
    return Sheet("composition", "Composition", "Composition", note, "names", columns, cells, guard="rank")
