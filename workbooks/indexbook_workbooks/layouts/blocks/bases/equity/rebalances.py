"""The Rebalances sheet: a row for each day on which the shares are set, and the weights that they are set to."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import (
    LABEL,
    NUMBER,
    ROW,
    SHARES,
    VALUE,
    WEIGHT,
    gone_ex,
    growth,
    last_where,
    nth_row,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

NEW_SHARES = SHARES._replace(format='#,##0.0000000000;-#,##0.0000000000;"–"', width=16)
LISTED = f"SUMIFS({{listed.amount[:]}},{{listed.set[:]}},{{rebalance.set}},{{listed.number[:]}},{NUMBER})"
SCALED = f"{LISTED}/INDEX({{set.total[:]}},{{rebalance.set}})"


def price_on(row: str) -> str:
    """In a block: the security's price in a row of Days."""
    return f"INDEX({{converted.price[:,*]}},{row},{NUMBER})"


def prices_on(row: str) -> str:
    """Every security's price in a row of Days."""
    return f"INDEX({{converted.price[:,*]}},{row},0)"


def unless_barred(amount: str, day: str) -> str:
    """In a block: an amount, or 0 if an event keeps the security out on that day (SHR-3)."""
    own = f"{{event.number[:]}},{NUMBER}"
    events = f'COUNTIFS({own},{{event.barred_from[:]}},"<="&{day})'
    is_back = f'COUNTIFS({own},{{event.left[:]}},"<"&{{rebalance.set_date}},{{event.again[:]}},"<="&{day})'
    return f"IF({events}>{is_back},0,{amount})"


def rebalances_sheet(
    frame: Frame, shares: str, value: str, steps: Sequence[Column] = (), priced_on: str = "{row}"
) -> Sheet:
    """`shares` and `value` are the daily shares and their value.

    New shares are worked out from the prices of the row `priced_on`.
    """
    row = nth_row("days.so_far", "{#}")
    before = f"INDEX({{{shares}[:,*]}},{{row}},0)/INDEX({{{value}[:]}},{{row}})"
    names = "{given.amount[keys]}"
    unpriced = last_where(["{kept.amount[*]}>0", f"{prices_on(priced_on)}<=0"], names)
    earlier = 'COUNTIFS({event.number[:]},{numbers.number[first,*]},{event.barred_from[:]},"<"&{set_date})>0'
    stale = last_where(["{given.amount[*]}>0", "{kept.amount[*]}=0", earlier], names)
    columns = [
        Column("date", "After the close of", units.DATE, plain=f'IF({{#}}>{{count}},"",INDEX({{days.date[:]}},{row}))'),
        Column(
            "set_date",
            "Set of",
            units.DATE,
            frame.sections["rebalance"],
            "The date of the set in force.",
            "INDEX({set.set_date[:]},{set})",
        ),
        *steps,
        Column(
            "worth",
            "The new shares are worth",
            VALUE._replace(format="#,##0.00") if frame.sets.gives_shares else units.RATIO.labelled("per unit of value"),
            "",
            "Their number times this day's price.",
            f"SUMPRODUCT({{new.shares[*]}},{prices_on('{row}')})",
        ),
        Column(
            "turnover",
            "Turnover",
            units.WEIGHT.labelled("one way"),
            "",
            "Half the sum of the changes in weight.",
            f"SUMPRODUCT({prices_on('{row}')}*ABS({{new.shares[*]}}/{{worth}}-{before}))/2",
            "0",
        ),
        Column("row", "Row on Days", ROW, plain=row),
        Column("set", "Set", ROW, plain="INDEX({days.in_force[:]},{row})"),
        *(
            Column(name, heading, LABEL, plain=plain, relevance="housekeeping")
            for name, heading, plain in (
                ("unpriced", "A name without a price", _unless_opening(frame, priced_on, unpriced)),
                ("stale", "A name selected after its event", f'IFERROR({stale},"")'),
            )
        ),
    ]
    cells = [Cell("count", "Rebalances", units.COUNT, "MAX({days.so_far[:]})")]
    rows = len(frame.basket.plan.rebalancing_rows()) + frame.spare(frame.rebalances_a_year, 3)
    note = "The start, and each later close after which the shares are set anew. The steps run to the right."
    return Sheet(
        "rebalance", frame.tab("Rebalances"), "Rebalances", note, rows, columns, cells, "date", relevance="occasional"
    )


def _unless_opening(frame: Frame, row: str, name: str) -> str:
    """Shares that come from the opening state need no price."""
    return f'IFERROR({name},"")' if frame.sets.is_fresh else f'IF({row}=1,"",IFERROR({name},""))'


def given_sheet(frame: Frame, weight: str = SCALED, words: str = "") -> Sheet:
    """What the set lists for each security. A methodology may round the `weight`, and say so in `words`."""
    if not frame.sets.gives_shares:
        words = words or "The weight that the set gives, over its total."
        column = Column("amount", "Weight in the set", WEIGHT, "SHR-4", words, weight, keys=frame.ids)
    elif frame.sets.weighting == "price":
        column = Column("amount", "Shares in the set", SHARES, "CUS-2", "One for each member.", LISTED, keys=frame.ids)
    else:
        since = growth(NUMBER, gone_ex("{rebalance.set_date}", "{date}"), logs="action.count_log")
        words = "The shares given, adjusted for splits and the like since the set's date."
        column = Column("amount", "Shares in the set", SHARES, "CUS-2", words, f"{LISTED}*{since}", keys=frame.ids)
    return frame.rebalance_sheet("given", "The set", f"As on the sheet {frame.sets.table}.", [column])


def kept_sheet(frame: Frame, section: str, amount: str = "{given.amount}", day: str = "{date}") -> Sheet:
    """The amounts of the names that may be held on `day`, and their total."""
    unit, what = (SHARES, "Shares") if frame.sets.gives_shares else (WEIGHT, "Weight")
    words = "Nothing for a name that has had an extraordinary event, unless it has returned."
    columns = [
        Column("amount", f"{what} of the names kept", unit, section, words, unless_barred(amount, day), keys=frame.ids),
        Column("total", "Together", unit, section, "Their sum.", "SUM({amount[*]})"),
    ]
    return frame.rebalance_sheet("kept", "Names kept", "Without those that an event has taken out.", columns)
