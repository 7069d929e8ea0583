"""Actions against prices. Every action gets a few cheap cells, and the large ones a full comparison."""

from collections.abc import Iterator

from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.moves import ENDINGS
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Cell, Column
from indexbook_workbooks.standard.data_checks.dates import of_table
from indexbook_workbooks.standard.data_checks.parts import (
    COLUMNS_A_ROW,
    FINDING,
    LAST_DAY,
    POSITION,
    SINCE,
    Book,
    Part,
    found,
    last_of,
    or_blank,
    table,
)

_PRICES, _DATES, _IDS = "{prices.value[:,*]}", "{prices.date[:]}", "{prices.value[keys]}"
_FEWEST_COMPARED, _SECURITIES_FOR_ONE_MORE = 20, 4
_ABOVE_ANY_ROW = 1_048_576


def parts(book: Book) -> Iterator[Part]:
    """The two tables, if the index has prices and actions."""
    if book.has_actions:
        yield _ex_prices(_FEWEST_COMPARED + len(book.series("prices")) // _SECURITIES_FOR_ONE_MORE)
        yield _every_action()


def _every_action() -> Part:
    def within(days: str) -> str:
        return f'{{column[:]}},{{column}},{{day[:]}},">="&{{day}}-{days},{{day[:]}},"<="&{{day}}'

    column = or_blank(f'MATCH({{actions.id}}&"",{_IDS},0)')
    cash = 'IF(OR({actions.type}={"dividend","special_dividend"}),N({actions.amount}),"")'
    eve = f'IF(OR({{day}}="",{{day}}<={{from}},{{day}}>{LAST_DAY}),"",MATCH({{day}}-1,{_DATES}))'
    # On a holiday the cell before is empty, and the series' lowest price stands in.
    price = f"MAX(INDEX({_PRICES},{{eve}},{{column}}),INDEX({{doubt_series.lowest[:]}},{{column}}))"
    key = f"({{eve}}+1)*{COLUMNS_A_ROW}+{{column}}+{{#}}/{_ABOVE_ANY_ROW}"  # the fraction makes it unique
    large = f'IF({{eve}}="","",IF(({{cash}}="")+(N({{cash}})>{{share}}*{price}),{key},""))'
    equal = f'IF(N({{eve}})*N({{cash}})=0,"",COUNTIFS({within("{late}")},{{cash[:]}},{{cash}}))'
    is_quiet = f"(COUNTIFS({within('{quiet}')})=2)*({{day}}>={{known}})"
    twin = f'IF((COUNTIFS({within("{near}")},{{cash[:]}},{{cash}})=2)+{is_quiet},"twice","")'
    columns = [
        Column("column", "Column of prices", POSITION, plain=column, range_name="payers"),
        Column("day", "Ex date", units.DATE, plain='IF({column}="","",{actions.ex_date})', range_name="paid_on"),
        Column("cash", "Dividend", units.NUMBER, plain=f'IF({{column}}="","",{cash})', range_name="paid"),
        Column("eve", "If searched, the last row before", POSITION, plain=eve),
        Column("large", "If large, the next close's key", units.ROW, plain=large, range_name="large_actions"),
        Column("equal", "Equal recent payments", units.COUNT, plain=equal),
        Column("finding", "Finding", FINDING, plain=f'IF(N({{equal}})<2,"",{twin})'),
    ]
    cells = [
        Cell("from", "Looks after", units.DATE, f"MAX({SINCE},MIN({_DATES}))", range_name="ex_after"),
        Cell("share", "A large dividend", units.WEIGHT, "1-1/{doubt_ex.notable}", range_name="large_dividend"),
        Cell("near", "Twice within", units.DAYS, value=thresholds.TWIN_DAYS, range_name="twin_days"),
        Cell("late", "Or within", units.DAYS, value=thresholds.LATE_TWIN_DAYS, range_name="late_twin_days"),
        Cell("quiet", "With no other in", units.DAYS, value=thresholds.QUIET_DAYS, range_name="quiet_days"),
        Cell("known", "Which is known from", units.DATE, "{doubts.first}+{quiet}", range_name="quiet_from"),
    ]
    place = f'"actions: "&INDEX({_IDS},{last_of("doubt_actions.finding", "twice", "column")})'
    source = found("twice", "an equal payment shortly before", "doubt_actions.finding", "twice", place)
    sheet = table("doubt_actions", "Every action", "A row for each row of actions.", "actions", columns, cells)
    return Part(sheet, [source])


def _ex_prices(rows: int) -> Part:
    def step(name: str, heading: str, unit: units.Unit, template: str) -> Column:
        return Column(name, heading, unit, plain=f'IF({{row}}="","",{template})')

    def once_closed(name: str, heading: str, unit: units.Unit, template: str) -> Column:
        return Column(name, heading, unit, plain=f'IF({{close}}="","",{template})')

    def term(name: str) -> str:
        return f"INDEX({{actions.{name}[:]}},{{row}})"

    def price(position: str) -> str:
        return f"INDEX({_PRICES},{position},{{column}})"

    def of_the_close(name: str) -> str:
        return f"SUMIF({{close[:]}},{{close}},{{{name}[:]}})"

    def is_one_of(*types: str) -> str:
        return "OR({type}={" + ",".join(map(literal, types)) + "})"

    large = "{doubt_actions.large[:]}"
    to_the_eve = f"{price('1')}:{price('{eve}')}"
    has_close = f"INDEX({price('{eve}+1')}:{price(of_table('prices', 'last'))}>0,0)"
    shares = (
        f'IF({is_one_of("split", "par_value")},{{ratio}},IF({{type}}="capital_reduction",1/{{ratio}},'
        f'1+{{ratio}}*(({{type}}="stock_dividend")+{{taken}})))'
    )
    cash = (
        f"N(INDEX({{doubt_actions.cash[:]}},{{row}}))"
        f"+{{ratio}}*{{terms}}*({is_one_of('other_stock', 'spin_off')}-{{taken}}/(1+{{ratio}}))"
    )
    unknown = f'{is_one_of(*ENDINGS, "buyback")}+({{type}}="spin_off")*({{terms}}=0)'
    theory = f"{{before}}/EXP({of_the_close('shares')})-{of_the_close('cash')}"

    def fits(mistake: str) -> str:
        return f"ABS(LN({{after}}/{mistake}))<{{explained}}*{{gap}}"

    far = 'IF({gap}>LN({doubt_tables.jump}),"far","")'
    cause = f'IF({fits("{before}")},"unchanged",IF({fits("{before}^2*{theory}")},"inverted",{far}))'
    columns = [
        Column("row", "Row of actions", POSITION, plain=or_blank(f"MATCH(LARGE({large},{{#}}),{large},0)")),
        step("place", "Security", units.TEXT._replace(width=22), f'"actions: "&{term("id")}'),
        step("type", "Type", units.TEXT._replace(width=17), term("type")),
        step("column", "Column of prices", POSITION, "INDEX({doubt_actions.column[:]},{row})"),
        step("eve", "Last row before the ex date", POSITION, "INDEX({doubt_actions.eve[:]},{row})"),
        Column(
            "earlier",
            "Last close before it",
            POSITION,
            plain=or_blank(f"LOOKUP(2,1/({to_the_eve}>0),ROW({to_the_eve}))-1"),
        ),
        Column("later", "First close from it", POSITION, plain=or_blank(f"{{eve}}+MATCH(TRUE,{has_close},0)")),
        Column(
            "close",
            "That close's key",
            units.NUMBER,
            plain=f'IF(OR({{earlier}}="",{{later}}=""),"",{{later}}*{COLUMNS_A_ROW}+{{column}})',
            range_name="ex_close",
        ),
        once_closed("day", "Its date", units.DATE, f"INDEX({_DATES},{{later}})"),
        once_closed("before", "Close before", units.NUMBER, price("{earlier}")),
        once_closed("after", "Close after", units.NUMBER, price("{later}")),
        once_closed("ratio", "Ratio", units.NUMBER, f"N({term('ratio')})"),
        once_closed("terms", "Price in its terms", units.NUMBER, f"N({term('price')})+N({term('disadvantage')})"),
        once_closed("taken", "Rights worth taking up", units.FLAG, '({type}="rights")*({terms}<{before})'),
        Column(
            "shares",
            "Log of shares after over before",
            units.RATIO,
            plain=or_blank(f"LN({shares})"),
            range_name="ex_shares",
        ),
        once_closed("cash", "Paid out per share", units.NUMBER, or_blank(cash)),
        once_closed("unknown", "Has no ex price", units.FLAG, unknown),
        once_closed("theory", "Theoretical ex price", units.NUMBER, f'IF({of_the_close("unknown")}>0,"",{theory})'),
        Column("gap", "Log of the close over it", units.RATIO, plain=or_blank("ABS(LN({after}/{theory}))")),
        Column("finding", "Finding", FINDING, plain=f'IF(N({{gap}})<=LN({{notable}}),"",{cause})'),
    ]
    cells = [
        Cell("notable", "A notable gap", units.NUMBER, value=thresholds.EX_PRICE_GAP, range_name="notable_gap"),
        Cell("explained", "Left unexplained", units.WEIGHT, value=thresholds.EXPLAINED, range_name="unexplained"),
    ]
    causes = {
        "unchanged": "an action that the price does not show: adjusted prices, cents for dollars or a wrong date",
        "inverted": "a ratio that looks inverted",
        "far": "a close that fits neither the action nor its absence: check the ratio",
    }
    sources = [found("ex price", cause, "doubt_ex.finding", word) for word, cause in causes.items()]
    note = f"The newest {rows} actions other than small dividends, each with the closes on either side."
    return Part(table("doubt_ex", "Ex prices", note, rows, columns, cells), sources)
