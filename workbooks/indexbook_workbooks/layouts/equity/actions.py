"""The actions: checked, put in order, and each turned into an ex price and a change in the shares."""

from indexbook.steps.distributions import CASH_TYPES
from indexbook.steps.equity_actions import (
    ACTION_ORDER,
    EXIT_TYPES,
    FREEZING_TYPES,
    IN_KIND_TYPES,
    OVER_A_DIVISOR,
    REINVESTED,
    VERSIONS,
)
from indexbook_workbooks.layouts.common.market import last_filled
from indexbook_workbooks.layouts.equity.frame import LABEL, PRICE, TYPE, Frame, above, is_any, position_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

EXIT, INSOLVENCY = 1, 2
_TERMS = "{applied},{amount},{ratio},{price},{disadvantage}"
_FACTOR = units.RATIO._replace(format="0.00000000", width=13)


def order_sheet(frame: Frame) -> Sheet:
    lacking = [
        f"AND({is_any('{type}', types)},NOT(ISNUMBER({{actions.{term[:-1]}}})))"
        for term, types in (OVER_A_DIVISOR if frame.by_divisor else REINVESTED).needed_terms().items()
    ]
    lacking.append('AND({type}="buyback",N({actions.ratio})>=1)')
    if frame.by_divisor:
        lacking += ['AND({type}="spin_off",{other}=0)', "{other}={number}"]
    ranks = ",".join(f'"{name}"' for name in ACTION_ORDER)
    same = "({ex_date[:]}={ex_date})*({number[:]}={number})*({rank[:]}={rank})*({other_id[:]}={other_id})"
    alike = "COUNTIFS({ex_date[:]},{ex_date},{number[:]},{number},{rank[:]},{rank})"
    columns = [
        Column("ex_date", "Ex date", units.DATE, plain='IF({actions.ex_date}="","",{actions.ex_date})'),
        Column("id", "Id", LABEL, plain='{actions.id}&""'),
        Column("type", "Type", TYPE, plain='{actions.type}&""'),
        Column("other_id", "Other id", LABEL, plain='{actions.other_id}&""'),
        Column("row", "Row in actions", units.ROW, plain="{#}"),
        Column("number", "Row in securities", units.ROW, plain=position_of("{id}")),
        Column(
            "other", "Other's row in securities", units.ROW, plain=f'IF({{other_id}}="",0,{position_of("{other_id}")})'
        ),
        Column(
            "rank", "Order within an ex date", units.ROW, "ALL-3", plain=f"IFERROR(MATCH({{type}},{{{ranks}}},0),0)"
        ),
        Column("unknown", "Unknown security", units.FLAG, plain="1*({number}=0)"),
        Column(
            "incomplete",
            "Terms missing or impossible",
            units.FLAG,
            plain=f"IF({{number}}=0,0,1*OR({','.join(lacking)}))",
        ),
        Column("repeated", "Listed twice", units.FLAG, plain=f"IF({alike}=1,0,1*(SUMPRODUCT({same})>1))"),
        Column("key", "Sort key", units.ROW._replace(width=16), plain="(INT(N({ex_date}))*100+{rank})*10^6+{row}"),
        Column("place", "Row on Adjustments", units.ROW, plain='COUNTIF({key[:]},"<"&{key})+1'),
        Column("label", "Action", LABEL._replace(width=36), plain='"actions, row "&({row}+1)&": "&{id}&" "&{type}'),
    ]
    note = "A row for each row of the actions sheet, which may be in any order."
    return Sheet("order", "Action order", "Action order", note, "actions", columns, guard="ex_date")


def adjustments_sheet(frame: Frame) -> Sheet:
    columns = [*_terms(frame), *_prices(frame), *(_divisor_steps() if frame.by_divisor else _reinvestment(frame))]
    earlier = f"IF({{same_day}}=1,{above('earlier', '{previous}')}*{above('factor', '{previous}')},1)"
    columns += [
        Column("earlier", "Factor of the day's earlier actions", _FACTOR, "ALL-3", plain=earlier),
        Column("change", "Change per share of the previous close", _FACTOR, "ALL-3", plain="{earlier}*({factor}-1)"),
        *(_transfers() if frame.by_divisor else []),
    ]
    note = "The actions in the order in which they apply: the price before and after, and the effect on one share."
    return Sheet("adjustments", "Adjustments", "Adjustments", note, "actions", columns, guard="ex_date")


def _terms(frame: Frame) -> list[Column]:
    def checked(name: str) -> str:
        return f"INDEX({{order.{name}[:]}},{{source}})"

    def given(name: str, otherwise: str = '""') -> str:
        cell = f"INDEX({{actions.{name}[:]}},{{source}})"
        return f"IF(ISNUMBER({cell}),{cell},{otherwise})"

    def so_far(name: str) -> str:
        return f"{{{name}[:0]}},{{{name}}}"

    source = "SUMIF({order.place[:]},{#},{order.row[:]})"
    gone = "IF({day}=1,FALSE,INDEX({names.exit_date[:]},{number})<=INDEX({days.date[:]},{day}-1))"
    skipped = f"OR({{day}}>{{days.length}},{checked('unknown')}+{checked('incomplete')}>0)"
    exits = EXIT_TYPES if frame.by_divisor else FREEZING_TYPES
    event = f'IF({is_any("{type}", exits)},{EXIT},IF({{type}}="insolvency",{INSOLVENCY},0))'
    own_tax = "IF({number}=0,0,N(INDEX({securities.withholding_tax[:]},{number})))"
    previous = "IF({nth}=1,0,SUMIFS({line[:]},{number[:]},{number},{nth[:]},{nth}-1))"
    return [
        Column(
            "ex_date",
            "Ex date",
            units.DATE,
            plain=f'IF({{#}}>COUNT({{order.key[:]}}),"",INDEX({{order.ex_date[:]}},{source}))',
        ),
        Column("id", "Id", LABEL, plain=checked("id")),
        Column("type", "Type", TYPE, plain=checked("type")),
        Column("line", "Line", units.ROW, plain="{#}"),
        Column("source", "Row on Action order", units.ROW, plain=source),
        Column("number", "Row in securities", units.ROW, plain=checked("number")),
        Column("day", "Takes effect: row on Days", units.ROW, "ALL-3", plain='COUNTIF({days.date[:]},"<"&{ex_date})+1'),
        Column("nth", "The security's nth action", units.ROW, plain=f"COUNTIF({so_far('number')})"),
        Column("previous", "Line of its previous one", units.ROW, plain=previous),
        Column(
            "same_day", "Same day as that", units.FLAG, plain="IF({previous}=0,0,1*(INDEX({day[:]},{previous})={day}))"
        ),
        Column(
            "event", "Extraordinary event", units.ROW.labelled("1 exit, 2 insolvency")._replace(width=13), plain=event
        ),
        Column(
            "first_event",
            "The first of its kind",
            units.ROW,
            plain=f"IF({{event}}=0,0,IF(COUNTIFS({so_far('number')},{so_far('event')})=1,{{event}},0))",
        ),
        Column(
            "applied",
            "Applied as",
            TYPE,
            words="Nothing, if the action lies in the future or follows the security's exit.",
            plain=f'IF({skipped},"",IF({gone},"",{{type}}))',
        ),
        Column("amount", "Amount", PRICE, plain=given("amount")),
        Column("ratio", "Ratio", units.RATIO, plain=given("ratio")),
        Column("price", "Price in the terms", PRICE, plain=given("price")),
        Column("disadvantage", "Dividend disadvantage", PRICE, plain=given("disadvantage")),
        Column("tax", "Withholding tax", units.WEIGHT, plain=given("withholding_tax", own_tax)),
    ]


def _prices(frame: Frame) -> list[Column]:
    def cell(row: str) -> str:
        return f"INDEX({{prices.value[:,*]}},{row},{{number}})"

    search = last_filled(f"{cell('1')}:{cell('{price_row}')}", "{prices.date[:]}")
    found = f'IF({cell("{price_row}")}<>"",INDEX({{prices.date[:]}},{{price_row}}),IFERROR({search},""))'
    quote = f'IF({{quoted_on}}="",0,ROUND({cell("MATCH({quoted_on},{prices.date[:]},1)")},{{$price_decimals}}))'
    is_moved = "IF({previous}=0,FALSE,INDEX({ex_date[:]},{previous})>N({quoted_on}))"
    flag = str(frame.by_divisor).upper()
    split = (
        'IF(OR({applied}="split",{applied}="par_value"),{ratio},IF({applied}="stock_dividend",1+{ratio},'
        'IF({applied}="capital_reduction",1/{ratio},1)))'
    )
    in_kind = f"IF({is_any('{applied}', IN_KIND_TYPES)},{{ratio}}*N({{price}}),0)"
    cash = f"IF({is_any('{applied}', CASH_TYPES)},{{amount}},{in_kind})"
    discount = "{prior}-{price}" if frame.by_divisor else "{prior}-{price}-N({disadvantage})"
    rights = f'IF({{applied}}="rights",MAX(0,({discount})/(1/{{ratio}}+1)),0)'
    ex_price = "{prior}/{split}-{cash}-{rights}"
    if frame.by_divisor:
        ex_price = f"IF({{taken_up}}<0,({{prior}}+{{taken_up}}*{{price}})/(1+{{taken_up}}),{ex_price})"
    taken_up = (
        'IF({applied}="rights",IF({price}<{prior},{ratio},0),'
        'IF({applied}="buyback",IF(AND({price}>{prior},{prior}>0),-{ratio},0),0))'
    )
    return [
        Column("price_row", "Rows of prices before it", units.ROW, plain='COUNTIF({prices.date[:]},"<"&{ex_date})'),
        Column("quoted_on", "Last quoted on", units.DATE, "ALL-3", plain=f'IF({{price_row}}*{{number}}=0,"",{found})'),
        Column(
            "prior",
            "Price before",
            PRICE,
            "ALL-3",
            "The last quote before the ex date, or the price after an action that has gone ex since.",
            f"IF({is_moved},{above('ex_price', '{previous}')},{quote})",
            addin=f"IX_PRIOR_PRICES({{ex_date}},{{id}},{_TERMS},{{prices.date}},{{prices.value}},{{prices.value[keys]}},"
            f"{{$price_decimals}},{flag})",
        ),
        Column("split", "Split ratio", units.RATIO, frame.sections["actions"], plain=split),
        Column("cash", "Gross cash", PRICE, frame.sections["dividends"], plain=cash),
        Column("rights", "Value of a right", PRICE, frame.sections["actions"], plain=rights),
        *([Column("taken_up", "Shares bought, or sold", units.RATIO, "GKM-14", plain=taken_up)] * frame.by_divisor),
        Column(
            "too_large",
            "Pays out the whole price",
            units.FLAG,
            plain=f"IF({{prior}}>0,1*({ex_price}<=0),0)",
        ),
        Column(
            "ex_price",
            "Price after",
            PRICE,
            "ALL-3",
            "The theoretical price, which leaves a holder neither richer nor poorer before tax.",
            f"IF({{prior}}>0,{ex_price},0)",
            addin=f"IX_EX_PRICES({{prior}},{_TERMS},{flag})",
        ),
    ]


def _counted(version: str) -> str:
    """The cash that a version reinvests; `version` is a template for its name."""
    net = f"IF({is_any('{applied}', CASH_TYPES)},{{cash}}*(1-{{tax}}),{{cash}})"
    by_version = {"price": f'IF({{applied}}="dividend",0,{net})', "net": net, "gross": "{cash}"}
    chosen = f'IF({version}="gross",{{cash}},IF(AND({version}="price",{{applied}}="dividend"),0,{net}))'
    return by_version.get(version.strip('"'), chosen)


def _reinvestment(frame: Frame) -> list[Column]:
    section = frame.sections["dividends"]
    earlier_type = "INDEX({applied[:]},{previous})"
    joins = f"AND(INDEX({{ex_date[:]}},{{previous}})={{ex_date}},{is_any(earlier_type, CASH_TYPES + IN_KIND_TYPES)})"
    less_earlier = f"{above('base', '{previous}')}-{above('paid', '{previous}')}"
    return [
        Column("paid", "Reinvested", PRICE, section, plain=f"IF({{prior}}>0,{_counted(frame.version)}+{{rights}},0)"),
        Column(
            "base",
            "At a price of",
            PRICE,
            "SHR-2",
            "Payments with one ex date count as one, so each takes the price less those before it.",
            f"IF({{previous}}=0,{{prior}},IF({joins},{less_earlier},{{prior}}))",
        ),
        Column(
            "factor",
            "Shares after, per share",
            _FACTOR,
            section,
            "The split ratio, or the price over the price less what is reinvested.",
            "IF({paid}=0,{split},{base}/({base}-{paid}))",
            addin=f"IX_REINVESTMENT_FACTORS({{ex_date}},{{id}},{{prior}},{_TERMS},{{tax}},{frame.version})",
        ),
    ]


def _divisor_steps() -> list[Column]:
    flows = {v: f'{{taken_up}}*N({{price}})-IF({{applied}}="spin_off",0,{_counted(v)})' for v in VERSIONS}
    return [
        Column(
            "flow",
            "Cash flow per share",
            PRICE,
            "GKM-14",
            "What is paid in for new shares, less what is paid out and counts in each version.",
            flows,
            addin={v: f'IX_ACTION_FLOWS({{prior}},{_TERMS},{{tax}},"{v}")' for v in VERSIONS},
            keys=VERSIONS,
        ),
        Column(
            "factor",
            "Shares after, per share",
            _FACTOR,
            "GKM-14",
            "The split ratio plus the shares bought, or nothing for a name that leaves.",
            f"IF({is_any('{applied}', EXIT_TYPES)},0,{{split}}+{{taken_up}})",
            addin=f"IX_ACTION_FACTORS({{prior}},{_TERMS})",
        ),
    ]


def _transfers() -> list[Column]:
    other = f"IF({is_any('{applied}', ('spin_off', *EXIT_TYPES))},INDEX({{order.other[:]}},{{source}}),0)"
    return [
        Column("other", "Other's row in securities", units.ROW, "GKM-14", plain=other),
        Column("other_id", "Other id", LABEL, plain='IF({other}=0,"",INDEX({names.id[:]},{other}))'),
        Column("other_ratio", "Its shares per share", _FACTOR, "GKM-14", plain="IF({other}=0,0,N({ratio})*{earlier})"),
        Column("joins", "It joins, held or not", units.FLAG, "GKM-14", plain='1*({applied}="spin_off")'),
    ]
