"""The Composition sheet: what is held after the close of a day that the reader chooses."""

from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import (
    FACTOR,
    LABEL,
    PRICE,
    ROW,
    SHARES,
    VALUE,
    WEIGHT,
    rate_of,
)
from indexbook_workbooks.layouts.common.calendar import rows_to
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Block, Listing, Paragraphs
from indexbook_workbooks.model.sheets import Cell, Column, Entry, Sheet

_LARGEST = 10


def ranking_columns(shares: str, scale: str | None) -> list[Column]:
    """For the table of securities. `scale` is the daily column by which a rebalance's new shares are multiplied."""
    new = "INDEX({new.shares[:,*]},{composition.rebalance},{number})"
    if scale:
        new += f"*INDEX({{{scale}[:]}},{{composition.row}})"
    held = f"IF({{composition.rebalance}}=0,INDEX({{{shares}[:,*]}},{{composition.row}},{{number}}),{new})"
    key = 'IF({chosen_shares}>0,ROUND({value}/{composition.total}*10^8,0)*10^5-{number},"")'
    return [
        Column("chosen_shares", "Shares on the chosen day", SHARES, plain=held),
        Column(
            "value",
            "Their value",
            VALUE,
            plain="{chosen_shares}*INDEX({converted.price[:,*]},{composition.row},{number})",
        ),
        Column("key", "Sort key", ROW._replace(width=16), plain=key),
        Column("rank", "Rank by weight", ROW, plain='IF({key}="","",RANK({key},{key[:]}))'),
    ]


def composition_sheet(frame: Frame) -> Sheet:
    """The holdings, largest first."""

    def own(column: str) -> str:
        return f"INDEX({{security.{column}[:]}},{{number}})"

    row = f'IF({{chosen}}="",{{days.length}},MAX(1,{rows_to("{days.date[:]}", "{chosen}")}))'
    money = VALUE.labelled(frame.inputs.parameters.currency)
    cells = [
        Cell("chosen", "Choose a day (empty: last)", units.DATE, choices="{days.date[:]}", editable=True),
        Cell("day", "After the close of", units.DATE, "INDEX({days.date[:]},{row})"),
        Cell("count", "Names", units.COUNT, "COUNT({security.rank[:]})"),
        Cell("total", "Market value", money, "SUM({security.value[:]})"),
        Cell("row", "Row on Days", ROW, row),
        Cell("rebalance", "Row on Rebalances", ROW, "INDEX({days.rebalance[:]},{row})"),
    ]
    columns = [
        Column("rank", "Rank", units.COUNT._replace(label="", width=14), plain='IF({#}>{count},"",{#})'),
        Column("id", "Id", LABEL._replace(width=14), plain=own("id")),
        Column("weight", "Weight", WEIGHT, plain="{value}/{total}"),
        Column("shares", "Shares", SHARES._replace(width=20), plain=own("chosen_shares")),
        Column("close", "Price", PRICE.labelled("as quoted"), plain="IF({rate}=0,0,{value}/{shares}/{rate})"),
        Column("currency", "Currency", LABEL._replace(width=12), plain=own("currency")),
        Column("rate", "FX rate", FACTOR, plain=rate_of("{row}", "{number}")),
        Column("value", "Value", money, plain=own("value")),
        Column("number", "Security", ROW, plain="SUMIF({security.rank[:]},{rank},{security.number[:]})"),
    ]
    note = "What is held after the close of the day in the yellow cell, largest first."
    return Sheet("composition", frame.tab("Composition"), "Composition", note, "security", columns, cells, guard="rank")


def largest_holdings(frame: Frame) -> list[Block]:
    """A row of Summary."""
    rows = [
        [Entry(formula=f"INDEX({{composition.{name}[:]}},{rank})") for name in ("id", "currency", "close", "weight")]
        for rank in range(1, min(len(frame.ids), _LARGEST) + 1)
    ]
    headings, shown = ("Security", "Currency", "Price", "Weight"), (units.TEXT, units.TEXT, PRICE, units.WEIGHT)
    pointers = [
        f"{frame.tab('Composition')} has all the holdings on a day that you choose. This list follows that choice.",
        f"{frame.tab('Ledger')} has each action, with the shares and the price before and after it.",
        f"{frame.tab('Rebalances')} has each rebalance, with its weights and its turnover.",
    ]
    return [Listing("Largest holdings", headings, shown, (4, 2, 3, 3), rows), Paragraphs("Where to look", pointers)]
