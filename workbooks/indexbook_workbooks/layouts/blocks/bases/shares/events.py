"""Extraordinary events in a share-based basket: when a name leaves, and its price until then (SHR-3)."""

from indexbook_workbooks.layouts.blocks.bases.equity import events
from indexbook_workbooks.layouts.blocks.bases.equity.events import from_event, from_ledger
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import (
    COUNT,
    FLAG,
    NEVER,
    PRICE,
    SOME_DAY,
    quote_on,
    rounded,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

OPENING_ITEMS = {"frozen_price": "Frozen before the start at", "left_age": "Left, days before the start"}


def event_sheets(frame: Frame) -> list[Sheet]:
    """Events, and the prices that stand in for quotes."""
    start, rebalance_dates = frame.start, "{rebalance.date[:]}"
    passed = f'COUNTIF({rebalance_dates},"<"&MAX({{ex_date}},{start}+1))'
    following = f"IF({{passed}}={{rebalance.count}},{NEVER},INDEX({rebalance_dates},{{passed}}+1))"
    is_insolvent = (
        'COUNTIFS({number[:]},{number},{stops[:]},0,{counts[:]},1,{ex_date[:]},"<="&{ex_date},{left[:]},">="&{ex_date})'
    )
    price = f"IF({{quote}}>0,{{stops}}*{{quote}},IF({{insolvent}}>0,0,{from_ledger('prior')}))"
    if frame.sets.is_fresh:
        left = f"IF({{ex_date}}<={start},{{ex_date}},{following})"
    else:
        age, given = (f"INDEX({{security.{item}[:]}},{{number}})" for item in ("left_age", "frozen_price"))
        left = f'IF(AND({{ex_date}}<={start},{age}<>""),{start}-{age},{following})'
        price = f'IF(AND({{ex_date}}<={start},{given}<>""),{{stops}}*{given},{price})'
    steps = [
        Column("left", "Leaves after the close of", SOME_DAY, "SHR-3", "The next rebalance.", left),
        Column("quote", "Quote of that date", PRICE, plain=rounded(quote_on("{ex_date}"), frame.price_places)),
        Column(
            "price",
            "Price until it leaves",
            units.PRICE.labelled("as quoted"),
            "SHR-3",
            "That quote, or else the price before. After an insolvency, zero on a day without a quote.",
            price,
        ),
        events.quoted_again_column("SHR-3"),
    ]
    housekeeping = [
        Column("stops", "Freezes the price", FLAG, plain='1*({type}<>"insolvency")'),
        Column("counts", "The first to do so", FLAG, plain=f"1*({from_ledger('late')}=0)"),
        Column("insolvent", "Insolvent by then", FLAG, plain=is_insolvent),
        Column("barred_from", "Gets no weight from", units.DATE, plain="{ex_date}"),
        Column("passed", "Rebalances before it", COUNT, plain=passed),
        Column("set_so_far", "Prices set so far", COUNT, plain="N({set_so_far[-1]})+{counts}"),
    ]
    of_event = {
        "why": f'IF({{wins}}=1,"frozen after its "&{from_event("type")},"insolvent, on days without a quote")',
        "since": from_event("ex_date"),
        "to": from_event("left"),
        "price": from_event("price"),
        "number": from_event("number"),
        "wins": from_event("stops"),
    }
    note = "Delistings, takeovers, insolvencies and the like, oldest first."
    return [events.events_sheet(frame, note, steps, housekeeping), events.stand_ins_sheet(frame, of_event)]
