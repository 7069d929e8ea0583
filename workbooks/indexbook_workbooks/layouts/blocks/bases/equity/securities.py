"""Housekeeping by security: its number, its currency, and its part of the opening state."""

from collections.abc import Mapping, Sequence

from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import COUNT, FLAG, LABEL, ROW, number_of, quote_on
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Sheet

_ANY_NUMBER = units.NUMBER._replace(width=18)


def security_sheets(frame: Frame, opening: Mapping[str, str], shares: str, extra: Sequence[Column] = ()) -> list[Sheet]:
    """`opening` has a heading for each item of the opening state that the basket reads, by security.

    `shares` is the `sheet.column` of the shares that make the level.
    """
    currencies = list(dict.fromkeys(frame.currencies.values()))
    is_set = 'COUNTIFS({stand_in.number[:]},{number},{stand_in.event[:]},">0",{stand_in.to[:]},">="&{days.last})'
    columns = [
        Column("id", "Id", LABEL, values=frame.ids),
        Column("number", "Number", ROW, plain="{#}"),
        Column("currency", "Currency", LABEL, values=list(frame.currencies.values())),
        Column(
            "currency_number",
            "Its rate on Days",
            ROW,
            values=[currencies.index(c) + 1 for c in frame.currencies.values()],
        ),
        Column("confused", "Id matches another", FLAG, plain=f"1*({number_of('{id}')}<>{{number}})"),
        *(_opening_column(item, heading) for item, heading in opening.items()),
        Column("unquoted", "No quote on the last day", FLAG, plain=f"1*({quote_on('{days.last}')}=0)"),
        Column(
            "carried",
            "Held at a carried price",
            FLAG,
            "ALL-2",
            plain=f"IF({{unquoted}}*INDEX({{{shares}[:,*]}},{{days.length}},{{number}})=0,0,1*({is_set}=0))",
        ),
        *extra,
    ]
    note = "A row for each security, in the order of the sheet securities."
    names = Sheet("security", LOOKUPS_TAB, "Securities", note, len(frame.ids), columns, relevance="housekeeping")
    across = [
        Column("number", "Number", ROW, values=[list(range(1, len(frame.ids) + 1))], keys=frame.ids),
        Column("stand_ins", "Stand-in prices", COUNT, plain="COUNTIF({stand_in.number[:]},{number})", keys=frame.ids),
    ]
    note = "The same across a row, for the sheets with a column for each security."
    tab = frame.tab(LOOKUPS_TAB, "Security numbers")
    numbers = Sheet("numbers", tab, "Security numbers", note, 1, across, relevance="housekeeping")
    return [names, *([_state_sheet(opening)] if opening else []), numbers]


def _opening_column(item: str, heading: str) -> Column:
    """Empty for a security that the item does not list."""
    own = f'{{state.number[:]}},{{number}},{{state.item[:]}},"{item}"'
    plain = f'IF(COUNTIFS({own})=0,"",SUMIFS({{state.value[:]}},{own}))'
    return Column(item, heading, _ANY_NUMBER, plain=plain, range_name=f"opening_{item}")


def _state_sheet(opening: Mapping[str, str]) -> Sheet:
    is_read = "OR(" + ",".join(f'{{item}}="{item}"' for item in opening) + ")"
    columns = [
        Column("item", "Item", LABEL._replace(width=20), plain='{opening.item}&""'),
        Column("id", "Id", LABEL, plain='{opening.id}&""'),
        Column("number", "Security", ROW, plain=number_of("{id}")),
        Column("value", "Value", _ANY_NUMBER, plain="N({opening.value})"),
        Column("unknown", "Unknown security", FLAG, plain=f"1*AND({{number}}=0,{is_read})"),
    ]
    note = "A row for each row of the sheet opening, which holds the state that a longer history had reached."
    return Sheet(
        "state", LOOKUPS_TAB, "Opening state", note, "opening", columns, guard="item", relevance="housekeeping"
    )


def opening_items(frame: Frame, items: Mapping[str, str]) -> dict[str, str]:
    """Those of some items that an index reads: none, unless it continues a longer history."""
    return {} if frame.sets.is_fresh else dict(items)


def start_level_of(frame: Frame, result: str) -> str:
    """A template for the first level of a return type that is not the base's own."""
    item = f'{{opening.item[:]}},"{result}"'
    return f"IF(COUNTIF({item})=0,{frame.start_level},SUMIF({item},{{opening.value[:]}}))"
