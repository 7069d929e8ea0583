"""The Ledger: a row for each action, with the price and the shares before and after it."""

from collections.abc import Sequence
from dataclasses import dataclass

from indexbook.steps.distributions import CASH_TYPES
from indexbook.steps.equity_actions import IN_KIND_TYPES, Treatment
from indexbook_workbooks.layouts.blocks.bases.equity import action_order
from indexbook_workbooks.layouts.blocks.bases.equity.action_order import ROWS, SORT_KEY, TYPES
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import (
    FACTOR,
    FLAG,
    LABEL,
    NOTHING,
    PRICE,
    QUOTE_DATES,
    ROW,
    SHARES,
    SOME_DAY,
    TYPE,
    is_any,
    quote_on,
    rounded,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

SAME_SECURITY = "{number}={number[-1]}"
FOLLOWS_AN_EVENT = (
    "COUNTIFS({event.number[:]},{number},{event.stops[:]},1,"
    '{event.ex_date[:]},"<"&{ex_date},{event.again[:]},">"&{ex_date})'
)


@dataclass(frozen=True, kw_only=True)
class PriceSteps:
    """How one kind of basket takes an action from the price before it to the price after."""

    treatment: Treatment
    section: str
    places: str | None
    terms: str  # the add-in's five arguments that describe the actions
    is_by_divisor: str  # the add-in's argument, as TRUE or FALSE
    in_kind: str  # the worth of another company's shares, per share
    steps: Sequence[Column]  # those of rights issues and buybacks
    ex_price: str
    applied_as: str = "{type}"
    unquoted: str = ""  # what a security is worth before its first quote


def ledger_sheet(
    tab: str, prices: PriceSteps, late: str, effects: Sequence[Column], extra: Sequence[Column] = ()
) -> Sheet:
    """`late` counts the events that make an action void. `effects` follow the prices, and `extra` is housekeeping."""
    timing = [
        Column(
            "day",
            "Takes effect",
            units.DATE,
            "ALL-3",
            "The first calculation day on or after the ex date.",
            'IF({row}>{days.length},"",INDEX({days.date[:]},{row}))',
        ),
        Column(
            "applied",
            "Applied as",
            TYPE,
            "ALL-3",
            "Nothing, if the action lies in the future or comes after an extraordinary event.",
            f'IF(OR({{day}}="",{{fault}}<>"",{{late}}>0),"",{prices.applied_as})',
        ),
    ]
    housekeeping = [
        Column("row", "Row on Days", ROW, plain='COUNTIF({days.date[:]},"<"&{ex_date})+1'),
        Column("late", "Made void by an event", FLAG, plain=late),
        *action_order.fault_columns(prices.treatment),
        *extra,
    ]
    price_row, *steps = _price_columns(prices)
    outcome, others = ([column for column in effects if (column.name == "state") == first] for first in (True, False))
    columns = [*action_order.term_columns(), *outcome, *timing, *steps, *others, price_row, *housekeeping]
    note = "Every action, by security and then in the order in which they apply."
    return Sheet("action", tab, "Ledger", note, "actions", columns, guard="ex_date")


def _price_columns(prices: PriceSteps) -> list[Column]:
    own = "INDEX({prices.value[:,*]},1,{number}):INDEX({prices.value[:,*]},{price_row},{number})"
    quote = rounded(quote_on("{quoted_on}"), prices.places)
    table = f"{{prices.date}},{{prices.value}},{{prices.value[keys]}},{prices.places or NOTHING},{prices.is_by_divisor}"
    if prices.unquoted:
        table += f",{prices.unquoted}"
    split = (
        'IF(OR({applied}="split",{applied}="par_value"),{ratio},IF({applied}="stock_dividend",1+{ratio},'
        'IF({applied}="capital_reduction",1/{ratio},1)))'
    )
    in_kind = f"IF({is_any('{applied}', IN_KIND_TYPES)},{prices.in_kind},0)"
    cash = f"IF({is_any('{applied}', CASH_TYPES)},{{amount}},{in_kind})"
    return [
        Column(
            "price_row",
            "Rows of prices before it",
            ROW,
            plain=f"IFERROR(MATCH({{ex_date}}-1,{QUOTE_DATES},1),0)",
            plain_only=True,
        ),
        Column(
            "quoted_on",
            "Last quoted on",
            SOME_DAY,
            plain=f"IF({{price_row}}*{{number}}=0,0,IFERROR(LOOKUP({{days.any_price}},{own},{QUOTE_DATES}),0))",
            plain_only=True,
        ),
        Column(
            "quote", "That quote", PRICE, plain=f"IF({{quoted_on}}=0,{prices.unquoted or 0},{quote})", plain_only=True
        ),
        Column(
            "prior",
            "Price before",
            PRICE,
            "ALL-3",
            "The last quote before the ex date, or the price after an action that has gone ex since.",
            f"IF(AND({SAME_SECURITY},N({{ex_date[-1]}})>{{quoted_on}}),{{ex_price[-1]}},{{quote}})",
            addin=f"IX_PRIOR_PRICES({{ex_date}},{{id}},{prices.terms},{table})",
        ),
        Column(
            "split", "Split ratio", units.RATIO, prices.section, "Shares after a split or the like, per share.", split
        ),
        Column(
            "cash", "Gross cash", PRICE, prices.section, "A dividend, or the worth of another company's shares.", cash
        ),
        *prices.steps,
        Column(
            "ex_price",
            "Price after",
            PRICE,
            "ALL-3",
            "The theoretical price, which leaves a holder neither richer nor poorer before tax.",
            f"IF({{prior}}>0,{prices.ex_price},0)",
            addin=f"IX_EX_PRICES({{prior}},{prices.terms},{prices.is_by_divisor})",
        ),
    ]


def counted_cash(return_type: str) -> str:
    """The cash that a return type counts. That is `price`, `net`, `gross`, or a template for one of those."""
    taxed = f"{{cash}}*(1-{{tax}}*{is_any('{applied}', CASH_TYPES)})"
    known = {"gross": "{cash}", "net": taxed, "price": f'IF({{applied}}="dividend",0,{taxed})'}
    chosen = f'IF({return_type}="gross",{{cash}},IF(AND({return_type}="price",{{applied}}="dividend"),0,{taxed}))'
    return known.get(return_type, chosen)


def change_columns(suffix: str = "", label: str = "") -> list[Column]:
    """From an action's `factor` to what the daily sheets add up. The names end in `suffix`, the headings in `label`."""
    factor, earlier = f"factor{suffix}", f"earlier{suffix}"
    return [
        Column(
            earlier,
            f"Factor of the day's earlier actions{label}",
            FACTOR,
            "ALL-3",
            "The product of the factors above, for the same security and day.",
            f"IF(AND({SAME_SECURITY},{{row}}={{row[-1]}}),{{{earlier}[-1]}}*{{{factor}[-1]}},1)",
        ),
        Column(
            f"change{suffix}",
            f"Change per share held{label}",
            FACTOR,
            "ALL-3",
            "What the action adds to each share of the previous close.",
            f"{{{earlier}}}*({{{factor}}}-1)",
        ),
    ]


def holding_columns(shares: str, rebalanced: str, gained: str = "") -> list[Column]:
    """The index's shares round each action. `rebalanced` gives those that a rebalance has just set."""
    held = f"IF({{rebalance}}=0,INDEX({{{shares}[:,*]}},{{row}}-1,{{number}}),{rebalanced})"
    held_or_not = 'IF({row}=1,"before the start",IF({before}=0,"not held","applied"))'
    state = f'IF({{day}}="","not due yet",IF({{applied}}="","not applied",{held_or_not}))'
    return [
        Column(
            "rebalance",
            "Rebalance the day before",
            ROW,
            plain='IF(OR({day}="",{row}=1),0,INDEX({days.rebalance[:]},{row}-1))',
        ),
        Column(
            "held",
            "Shares after the previous close",
            SHARES,
            plain=f'IF(OR({{day}}="",{{row}}=1,{{number}}=0),0,{held})',
        ),
        Column(
            "before",
            "Shares before",
            SHARES,
            plain=f"({{held}}+{gained})*{{earlier}}" if gained else "{held}*{earlier}",
        ),
        Column("after", "Shares after", SHARES, plain="{before}*{factor}"),
        Column("state", "Outcome", LABEL._replace(width=16), plain=state),
    ]


def lookup_columns(changes: str) -> list[Column]:
    """What the other sheets find their actions by. `changes` is not zero for an action that changes the shares."""
    is_gap = f"IF({{ex_price}}={{prior}},0,1*({quote_on('{ex_date}')}=0))"
    key = f'IF({{fault}}<>"","",IF(INDEX({{type.event[:]}},{{kind}})=0,"",({{ex_date}}*{TYPES}+{{kind}})*{ROWS}+{{#}}))'
    return [
        Column("changes_shares", "Changes the shares", FLAG, plain=f"1*({changes}<>0)"),
        Column("gaps", "Ex dates without a quote, so far", ROW.labelled("count"), plain=f"N({{gaps[-1]}})+{is_gap}"),
        Column("event_key", "Sort key on Events", SORT_KEY, plain=key),
    ]
