"""The tables of rare cases: a row for each event, and one for each price that stands in for a quote."""

from collections.abc import Sequence

import numpy as np

from indexbook_workbooks.layouts.blocks.bases.equity.action_order import ROWS
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import (
    FLAG,
    LABEL,
    ROW,
    SOME_DAY,
    TYPE,
    first_quoted,
    nth_row,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

_FEWEST_SPARE = 8
_SHARE_WITH_AN_EVENT = 0.15  # of the securities, in a year


def from_ledger(column: str) -> str:
    """A column of the Ledger, in the row of this event or stand-in price."""
    return f"INDEX({{action.{column}[:]}},{{line}})"


def from_event(column: str) -> str:
    """A column of Events, in the row of this stand-in price."""
    return f"INDEX({{event.{column}[:]}},{{event}})"


def events_sheet(frame: Frame, note: str, steps: Sequence[Column], housekeeping: Sequence[Column]) -> Sheet:
    """Among them, the columns must have `stops`, `barred_from`, `left`, `again` and `set_so_far`."""
    line = f"MOD(SMALL({{action.event_key[:]}},{{#}}),{ROWS})"
    first = f'IF({{#}}>{{count}},"",INDEX({{action.ex_date[:]}},{line}))'
    columns = [
        Column("ex_date", "Ex date", units.DATE, plain=first),
        Column("id", "Id", LABEL, plain=from_ledger("id")),
        Column("type", "Type", TYPE, plain=from_ledger("type")),
        *steps,
        Column("line", "Row on Ledger", ROW, plain=line),
        Column("number", "Security", ROW, plain=from_ledger("number")),
        *housekeeping,
    ]
    cells = [Cell("count", "Events", units.COUNT, "COUNT({action.event_key[:]})")]
    return Sheet("event", frame.tab("Events"), "Events", note, _event_rows(frame), columns, cells, guard="ex_date")


def _event_rows(frame: Frame) -> int:
    pricing = frame.basket.pricing
    listed = len(pricing.events.actions) + int(pricing.ledger.actions.are("spin_off").sum())
    return listed + frame.spare(_SHARE_WITH_AN_EVENT * len(frame.ids), _FEWEST_SPARE)


def quoted_again_column(section: str) -> Column:
    """From when a name that has left may be held again."""
    words = "The first quote after it has left. From then on, a set dated after it left may hold it."
    return Column("again", "Quoted again on", SOME_DAY, section, words, first_quoted(">{left}"), is_array=True)


def stand_ins_sheet(frame: Frame, of_event: dict[str, str], joined: str = "0", extra: Sequence[Column] = ()) -> Sheet:
    """First any spun-off companies, of which there are `joined`, then the ex prices, then the prices that events set.

    `of_event` has the formulas for a row that comes from Events: `why`, `since`, `to`, `price`, `number` and `wins`.
    """
    nth_event = f"IF({{entry}}>{{carried}},{nth_row('event.set_so_far', '{entry}-{carried}')},0)"
    nth_gap = nth_row("action.gaps", "{entry}")
    if joined != "0":
        nth_event = f"IF({{entry}}<={joined},{nth_row('event.joined_so_far', '{entry}')},{nth_event})"
        nth_gap = nth_row("action.gaps", f"{{entry}}-{joined}")

    def either(name: str, of_action: str) -> str:
        return f"IF({{event}}=0,{of_action},{of_event[name]})"

    columns = [
        Column("entry", "Entry", ROW, plain='IF({#}>{count},"",{#})'),
        Column("id", "Id", LABEL, plain="INDEX({security.id[:]},{number})"),
        Column(
            "why", "Why", TYPE._replace(width=30), plain=either("why", f'"no quote after its "&{from_ledger("type")}')
        ),
        Column("since", "From", units.DATE, plain=either("since", from_ledger("ex_date")), range_name="stand_in_from"),
        Column("to", "To", SOME_DAY, plain=either("to", "{next_quote}-1")),
        Column(
            "price",
            "Price",
            units.PRICE.labelled("as quoted"),
            "ALL-3",
            "The theoretical ex price, or the price that an event sets.",
            either("price", from_ledger("ex_price")),
            range_name="stand_ins",
        ),
        Column("wins", "Even against a quote", FLAG, plain=either("wins", "0")),
        Column("next_quote", "Next quote", SOME_DAY, plain=first_quoted(">={since}"), is_array=True),
        Column("event", "Row on Events", ROW, plain=nth_event),
        Column("line", "Row on Ledger", ROW, plain=f"IF({{event}}=0,{nth_gap},{from_event('line')})"),
        Column("number", "Security", ROW, plain=either("number", from_ledger("number"))),
        *extra,
    ]
    before_events = "MAX({action.gaps[:]})" if joined == "0" else f"{joined}+MAX({{action.gaps[:]}})"
    cells = [
        Cell("count", "Entries", units.COUNT, "{carried}+MAX({event.set_so_far[:]})"),
        Cell("carried", "Only for want of a quote", units.COUNT, before_events),
    ]
    pricing = frame.basket.pricing
    quoted_on = pricing.universe.quotes.latest(pricing.applied.ex_dates, pricing.applied.columns)[1]
    gaps = int(np.sum((quoted_on != pricing.applied.ex_dates) & (pricing.ex_prices != pricing.prior_prices)))
    rows = _event_rows(frame) + gaps + frame.spare(gaps / 2 + 0.1 * len(frame.ids), _FEWEST_SPARE)
    note = "Prices that take the place of a security's latest quote. Where two cover one day, the lower row counts."
    return Sheet("stand_in", frame.tab("Events"), "Stand-in prices", note, rows, columns, cells, guard="entry")
