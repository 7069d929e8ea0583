"""The Ledger of an index with a divisor: what each action does to the shares, and its flow (GKM-14)."""

from indexbook.steps.equity_actions import LEAVING_TYPES, ONE_SHARE_EACH, OVER_A_DIVISOR, VERSIONS
from indexbook_workbooks.layouts.blocks.bases.equity import ledger
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FACTOR, PRICE, ROW, SHARES, VALUE, is_any, rate_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

_TERMS = '{applied},{amount},{ratio},{counted_price},""'
_LOG_OF_NOTHING = -999  # so low that EXP gives zero


def ledger_sheet(frame: Frame, scale: str | None, unquoted: str) -> Sheet:
    """`scale` is the daily column by which new shares are multiplied, and `unquoted` any opening prices."""
    is_one_each = frame.sets.weighting == "price"
    sold = 'IF({applied}="buyback",-{ratio}*({price}>{prior})*({prior}>0),0)'
    taken_up = f'IF({{applied}}="rights",{{ratio}}*({{price}}<{{prior}}),{sold})'
    words = "Rights below the price are taken up, and a buyback above it."
    steps = ledger.PriceSteps(
        treatment=ONE_SHARE_EACH if is_one_each else OVER_A_DIVISOR,
        section="GKM-14",
        places=frame.price_places,
        terms=_TERMS,
        is_by_divisor="TRUE",
        in_kind="{ratio}*{counted_price}",
        steps=[Column("taken_up", "Shares bought or sold, per share", FACTOR, "GKM-14", words, taken_up)],
        ex_price="({prior}+{taken_up}*N({price}))/({split}+{taken_up})-{cash}",
        applied_as='IF({type}="spin_off","other_stock",{type})' if is_one_each else "{type}",
        unquoted="{unquoted}",
    )
    leaves_today = (
        'COUNTIFS({event.number[:]},{number},{event.row[:]},{row},{event.leaves[:]},1,{event.line[:]},"<>"&{#})'
    )
    rebalanced = "INDEX({new.shares[:,*]},{rebalance},{number})" + (f"*INDEX({{{scale}[:]}},{{row}})" if scale else "")
    effects = [
        _factor(is_one_each),
        *ledger.change_columns(),
        *ledger.holding_columns("held.shares", rebalanced, "" if is_one_each else "{gained}"),
        *_flows(frame, is_one_each),
    ]
    extra = [
        Column("follows", "Events before it", units.COUNT, plain=ledger.FOLLOWS_AN_EVENT),
        *_other_securities(unquoted, is_one_each),
        Column("log", "Logarithm of the factor", FACTOR, plain=f"IF({{factor}}=0,{_LOG_OF_NOTHING},LN({{factor}}))"),
        *ledger.lookup_columns("{change}"),
    ]
    if frame.sets.weighting == "market_cap":
        heading = "Logarithm of the company's own change in shares"
        extra.append(Column("count_log", heading, FACTOR, plain="LN({split}+{taken_up})"))
    return ledger.ledger_sheet(frame.tab("Ledger"), steps, f"{{follows}}+{leaves_today}", effects, extra)


def _factor(is_one_each: bool) -> Column:
    leaves = is_any("{applied}", LEAVING_TYPES)
    if is_one_each:
        words, plain, addin = "One share stays one, unless the name leaves.", f"IF({leaves},0,1)", None
    else:
        words = "The split ratio plus the shares bought, or nothing for a name that leaves."
        plain, addin = f"IF({leaves},0,{{split}}+{{taken_up}})", f"IX_ACTION_FACTORS({{prior}},{_TERMS},TRUE)"
    return Column("factor", "Shares after, per share", FACTOR, "GKM-14", words, plain, addin=addin)


def _flows(frame: Frame, is_one_each: bool) -> list[Column]:
    paid_in = "IF({cash}>0,0,{ex_price}-{prior})" if is_one_each else "{taken_up}*N({price})"
    per_share = {name: f'IF({{applied}}="spin_off",0,{paid_in}-{ledger.counted_cash(name)})' for name in VERSIONS}
    flag = ",TRUE" if is_one_each else ""
    words = "What is paid in for new shares, less what is paid out and counts in this return type."
    if is_one_each:
        words = "The change in the price, less what is paid out and counts in this return type."
    rate = f"IF({{before}}=0,0,{rate_of('{row}-1', '{number}')})"
    return [
        Column(
            "per_share",
            "Flow per share",
            PRICE,
            "GKM-14",
            words,
            per_share,
            addin={name: f'IX_ACTION_FLOWS({{prior}},{_TERMS},{{tax}},"{name}"{flag})' for name in VERSIONS},
            keys=VERSIONS,
        ),
        Column("rate", "FX rate of the previous close", FACTOR, "GKM-12", plain=rate),
        Column(
            "flow",
            "Flow",
            VALUE.labelled(frame.inputs.parameters.currency),
            "GKM-14",
            "The shares times the flow per share, in the index currency.",
            "{before}*{per_share}*{rate}",
            keys=VERSIONS,
        ),
    ]


def _other_securities(unquoted: str, is_one_each: bool) -> list[Column]:
    """What Events has worked out for spun-off companies and for acquirers."""
    worth = 'SUMIFS({event.joins_at[:]},{event.other[:]},{number},{event.ex_date[:]},"<"&{ex_date})'
    if unquoted:
        worth += f"+IF({{number}}=0,0,N(INDEX({{{unquoted}[:]}},{{number}})))"
    price = 'IF({applied}="spin_off",SUMIF({event.line[:]},{#},{event.fall[:]}),{price})'
    gained = 'SUMIFS({event.gained[:]},{event.other[:]},{number},{event.row[:]},{row},{event.ex_date[:]},"<"&{ex_date})'
    columns = [
        Column("counted_price", "Price in the terms, or a spin-off's worth", PRICE, plain=price),
        Column("unquoted", "Worth before its first quote", PRICE, plain=worth),
    ]
    if is_one_each:
        return columns
    receiver = 'IF(OR({other_id}="",{applied}=""),0,SUMIF({event.line[:]},{#},{event.other[:]}))'
    return [
        *columns,
        Column("gained", "Shares gained earlier that day", SHARES, plain=gained),
        Column("receiver", "Other security", ROW, plain=receiver),
        Column("line", "Row", ROW, plain="{#}"),
    ]
