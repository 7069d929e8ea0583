"""Names that leave or join an index with a divisor, and the prices at which they do (GKM-15, GKM-16)."""

from collections.abc import Sequence

from indexbook.inputs.calendars import INDEX
from indexbook_workbooks.layouts.blocks.bases.divisor.event_checks import BY_PRICE, BY_QUOTE, BY_TERMS, doubt_columns
from indexbook_workbooks.layouts.blocks.bases.equity import events
from indexbook_workbooks.layouts.blocks.bases.equity.events import from_event, from_ledger
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import (
    COUNT,
    FACTOR,
    FLAG,
    LABEL,
    NEVER,
    PRICE,
    ROW,
    SHARES,
    SOME_DAY,
    VALUE,
    above,
    first_quoted,
    last_quoted,
    last_where,
    number_of,
    quote_on,
    rate_of,
    rounded,
)
from indexbook_workbooks.layouts.common.calendar import count_to
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

_AS_QUOTED = PRICE.labelled("as quoted")


def event_sheets(frame: Frame, transfers: Sequence[Column]) -> list[Sheet]:
    """Events, and the prices that stand in for quotes. `transfers` end with the column `gained_value`."""
    money = VALUE.labelled(frame.inputs.parameters.currency)
    flow = "{gained_value}-{shares}*{leaves_at}" if transfers else "-{shares}*{leaves_at}"
    words = "What an acquirer's new shares are worth, less what the leaving ones were."
    steps = [
        Column("other_id", "Other id", LABEL, plain=from_ledger("other_id")),
        *_leaving(money),
        *_joining(frame),
        *transfers,
        Column("flow", "Flow", money, "GKM-14", words, flow),
        events.quoted_again_column("GKM-14"),
    ]
    by_kind = {
        "why": (f'"spun off from "&{from_event("id")}', f'"leaves at "&{from_event("basis")}'),
        "since": (from_event("ex_date"), from_event("last_day")),
        "to": ("{next_quote}-1", "{since}"),
        "price": (from_event("joins_at"), from_event("price")),
        "number": (from_event("other"), from_event("number")),
    }
    of_event = {name: f"IF({{wins}}=0,{joins},{leaves})" for name, (joins, leaves) in by_kind.items()}
    of_event["wins"] = from_event("stops")
    carried = f"IF({{event}}=0,{from_ledger('ex_price')},{from_event('joins_at')})"
    extra = [Column("unless_leaving", "Price, if it is not a leaving price", PRICE, plain=carried)]
    note = "Names that leave, and spun-off companies that join, oldest first."
    return [
        events.events_sheet(frame, note, steps, _housekeeping(frame)),
        events.stand_ins_sheet(frame, of_event, "MAX({event.joined_so_far[:]})", extra),
    ]


def _leaving(money: units.Unit) -> list[Column]:
    price, amount, ratio = map(from_ledger, ("price", "amount", "ratio"))
    has_terms = f'({{quoted_on}}<{{last_day}})*({amount}<>"")'
    basis = f'IF({price}<>"","{BY_PRICE}",IF({has_terms},"{BY_TERMS}","{BY_QUOTE}"))'
    covers = ["{stand_in.number[:]}={other}", "{stand_in.since[:]}<={last_day}", "{stand_in.to[:]}>={last_day}"]
    stand_in = last_where([*covers, "{stand_in.wins[:]}=0"], "{stand_in.unless_leaving[:]}")
    close = "INDEX({converted.price[:,*]},{last_row},{number})"
    return [
        Column("last_day", "Last close before", units.DATE, "GKM-15", plain="INDEX({days.date[:]},{last_row})"),
        Column("quoted_on", "Last quoted on", SOME_DAY, "GKM-15", plain=last_quoted("{last_day}")),
        Column("basis", "Leaves at", LABEL._replace(width=17), "GKM-15", plain=f'IF({{is_due}}=0,"",{basis})'),
        Column(
            "other_close",
            "The acquirer's close",
            _AS_QUOTED,
            "GKM-15",
            plain=f"IF({{is_due}}*{{other}}=0,0,IFERROR({stand_in},INDEX({{closes.close[:,*]}},{{last_row}},{{other}})))",
        ),
        Column(
            "price",
            "That price, if it is not a quote",
            units.PRICE.labelled("as quoted"),
            "GKM-15",
            "The action's price, or the cash plus the ratio times the acquirer's close.",
            f'IF({{basis}}="{BY_PRICE}",{price},IF({{basis}}="{BY_TERMS}",{amount}+N({ratio})*{{other_close}}*{{cross}},""))',
        ),
        Column(
            "leaves_at",
            "Value of a share",
            PRICE.labelled(money.label),
            "GKM-15",
            plain=f'IF({{price}}="",{close},{{price}}*{{rate}})',
        ),
        Column("shares", "Shares that leave", SHARES, "GKM-14", plain=f"{{leaves}}*{from_ledger('before')}"),
        Column(
            "repriced",
            "Gain that no close shows",
            money,
            "GKM-15",
            "The leaving price over the last close, where the day that would have had it was disrupted.",
            f"{{shares}}*({{leaves_at}}-{close})",
        ),
    ]


def _joining(frame: Frame) -> list[Column]:
    price = f"N({from_ledger('price')})"
    traded = f"IF({{joins}}=0,0,{last_quoted('{day}', '{other}')})"
    close = rounded(quote_on("{other_quoted_on}", "{other}"), frame.price_places)
    return [
        Column(
            "joins_at",
            "Spun off, and worth until it trades",
            _AS_QUOTED,
            "GKM-16",
            "The action's price, in the new company's currency.",
            f"IF({{joins}}*{{cross}}=0,0,{price}/{{cross}})",
        ),
        Column("other_quoted_on", "It was last quoted on", SOME_DAY, "GKM-16", plain=traded),
        Column("parent_quote", "The parent's quote", _AS_QUOTED, "GKM-16", plain=f"{{joins}}*{quote_on('{ex_date}')}"),
        Column(
            "fall",
            "The parent's price falls by the ratio times",
            _AS_QUOTED,
            "GKM-16",
            "The new company's close, if it has one and the parent has none. Otherwise the action's price.",
            f"IF(AND({{parent_quote}}=0,{{other_quoted_on}}>0),{close}*{{cross}},{{joins}}*{price})",
        ),
    ]


def _housekeeping(frame: Frame) -> list[Column]:
    first_today = f"COUNTIFS({above('number')},{{number}},{above('row')},{{row}},{above('leaves')},1)=0"
    is_close = f"IFERROR(1*({count_to(INDEX, '{ex_date}-1')}={count_to(INDEX, '{last_day}')}),0)"
    currency = "INDEX({{security.currency_number[:]}},{})".format
    cross = f"IF({{other}}=0,0,IF({currency('{other}')}={currency('{number}')},1,IFERROR({{other_rate}}/{{rate}},0)))"
    is_untraded = "IF({joins_at}=0,0,1*({first_quote}>{ex_date}))"
    return [
        Column(
            "other",
            "Other security",
            ROW,
            plain=f'IF({{other_id}}="",0,{number_of("{other_id}")})',
            range_name="event_to",
        ),
        Column("row", "Row on Days", ROW, plain=from_ledger("row")),
        Column("last_row", "The row before", ROW, plain="MAX({row}-1,1)"),
        Column("day", "Takes effect", units.DATE, plain=f"IF({{row}}=1,{{ex_date}},{from_ledger('day')})"),
        Column("rate", "FX rate then", FACTOR, plain=rate_of("{last_row}", "{number}")),
        Column(
            "other_rate", "The other's FX rate", FACTOR, plain=f"IF({{other}}=0,0,{rate_of('{last_row}', '{other}')})"
        ),
        Column("cross", "Own currency per unit of the other's", FACTOR, plain=cross),
        Column("stops", "Takes the name out", FLAG, plain='1*({type}<>"spin_off")'),
        Column(
            "leaves",
            "The first to do so",
            FLAG,
            plain=f"{{stops}}*AND({{row}}>1,{from_ledger('follows')}=0,{first_today})",
        ),
        Column("is_close", "That close was not disrupted", FLAG, plain=is_close),
        Column("is_due", "That close has come", FLAG, plain="{leaves}*OR({is_close}=1,{row}<={days.length})"),
        Column("joins", "A spin-off that applies", FLAG, plain=f'1*({from_ledger("applied")}="spin_off")'),
        Column(
            "first_quote",
            "The new company's first quote",
            SOME_DAY,
            plain=f"IF({{joins}}=0,0,{first_quoted('>0', '{other}')})",
            is_array=True,
        ),
        Column("left", "Has left on", SOME_DAY, plain=f"IF({{stops}}=1,{{ex_date}},{NEVER})"),
        Column(
            "barred_from",
            "Gets no weight from",
            SOME_DAY,
            plain='IF(AND({price}<>"",N({price})=0,{is_close}=1),{last_day},{left})',
        ),
        Column("joined_so_far", "Companies valued so far", COUNT, plain=f"N({{joined_so_far[-1]}})+{is_untraded}"),
        Column(
            "set_so_far",
            "Closes set so far",
            COUNT,
            plain=f'N({{set_so_far[-1]}})+{{is_due}}*{{is_close}}*({{basis}}<>"{BY_QUOTE}")',
        ),
        *doubt_columns(),
    ]
