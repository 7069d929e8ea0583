"""Housekeeping for the sets of weights or members: a table with a row for each input row, and one for each set."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FLAG, LABEL, ROW, SHARES, WEIGHT, nth_row, number_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Sheet


def set_sheets(frame: Frame, extra: Sequence[Column] = ()) -> list[Sheet]:
    """`extra` are more columns for the table of input rows."""
    table, weighting = frame.sets.table, frame.sets.weighting
    amounts = {
        "weights": Column("amount", "Weight", WEIGHT, plain="N({weights.weight})"),
        "market_cap": Column("amount", "Shares", SHARES, plain="N({members.shares})"),
    }
    amount = amounts.get(weighting, Column("amount", "Counts as", units.COUNT, plain="1"))
    is_unusable = "{number}=0,COUNTIFS({set[:]},{set},{number[:]},{number})>1"
    if weighting == "market_cap":
        is_unusable += ",{amount}=0"
    columns = [
        Column("set_date", "Date", units.DATE, plain=f'IF({{{table}.date}}="","",{{{table}.date}})'),
        Column("id", "Id", LABEL, plain=f'{{{table}.id}}&""'),
        amount,
        Column("set", "Set", ROW, plain="N({set[-1]})+({set_date}<>{set_date[-1]})"),
        Column("number", "Security", ROW, plain=number_of("{id}")),
        Column("unusable", "Cannot be used", FLAG, plain=f"1*OR({is_unusable})"),
        *extra,
    ]
    note = f"A row for each row of the sheet {table}."
    lines = Sheet(
        "listed", LOOKUPS_TAB, f"Rows of {table}", note, table, columns, guard="set_date", relevance="housekeeping"
    )
    first = f'IF({{#}}>MAX({{listed.set[:]}}),"",INDEX({{listed.set_date[:]}},{nth_row("listed.set", "{#}")}))'
    columns = [
        Column("set_date", "Date", units.DATE, plain=first, range_name="set_date"),
        Column("total", "Adds up to", amount.unit, "SHR-4", plain="SUMIF({listed.set[:]},{#},{listed.amount[:]})"),
    ]
    if weighting == "weights":
        wrong = "1*(ROUND(ABS({total}-1),12)>{$weight_tolerance})"
        columns.append(Column("wrong", "Too far from 100%", FLAG, "SHR-4", plain=wrong))
    rows, note = len(frame.sets.dates) + frame.spare(frame.sets_a_year, 2), f"A row for each date on the sheet {table}."
    return [lines, Sheet("set", LOOKUPS_TAB, "Sets", note, rows, columns, guard="set_date", relevance="housekeeping")]
