"""A row per component: where it stands on the last published day, for Summary and the checks."""

from collections.abc import Callable, Collection, Sequence

from indexbook.indices.trend_replicator.rolls_due import ROLL_NOTICE_DAYS
from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.layouts.trend_replicator.component import Component
from indexbook_workbooks.layouts.trend_replicator.rolling import month_code, rolls_name
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Entry, Sheet

_Formula = Callable[[Component], str]  # a component's template


def holdings_sheet(components: Sequence[Component], calculated: Collection[str]) -> Sheet:
    """`calculated` are the ids that have a table of their own; a chain without prices has none."""

    def each(name: str, heading: str, unit: units.Unit, chain: _Formula, etf: _Formula = lambda _: '""') -> Column:
        formulas = ['""' if c.id not in calculated else chain(c) if c.is_future else etf(c) for c in components]
        return Column(name, heading, unit, values=[Entry(formula=f'IFERROR({formula},"")') for formula in formulas])

    def on_last_day(name: str, heading: str, unit: units.Unit) -> Column:
        return Column(name, heading, unit, "3.2", plain=f"INDEX({{basket.{name}[:,*]}},{{basket.length}},{{#}})")

    soon = f"AND({{weight}}<>0,{{roll_start}}>={{day}},{{roll_start}}-{{day}}<={ROLL_NOTICE_DAYS},{{active}}<>{{next}})"
    same = "({futures.contract[:]}={next_code})+({futures.contract[:]}={next})"
    priced = f'({{futures.id[:]}}={{id}})*({{futures.date[:]}}={{day}})*({same})*({{futures.price[:]}}<>"")'
    columns = [
        Column("id", "Component", units.TEXT, values=[c.id for c in components]),
        Column(
            "cost",
            "Replication cost",
            units.YEARLY,
            "3.5",
            values=[Entry(formula=c.term("replication_cost")) for c in components],
        ),
        Column("opening", "Opening weight", units.WEIGHT, "3.4", plain=opening_value("weight", "0", "{id}")),
        on_last_day("weight", "Last weight", units.WEIGHT),
        on_last_day("return", "Last return", units.RETURN),
        on_last_day("contribution", "Last contribution", units.RETURN),
        each("day", "Its own last day", units.DATE, lambda c: _last(c, "date"), lambda _: "{basket.last}"),
        each("priced_on", "Oldest price used then", units.DATE, _priced_on, _quoted_on),
        Column(
            "carried",
            "Price is carried",
            units.FLAG,
            "ALL-2",
            plain='1*AND({priced_on}<>"",{weight}<>0,{priced_on}<{day})',
        ),
        each("active", "Active contract", units.MONTH, lambda c: _last(c, "contract@active")),
        each("next", "Next contract", units.MONTH, lambda c: _last(c, "contract@next")),
        each(
            "contract",
            "The one with more weight",
            units.MONTH,
            lambda c: f"IF({_last(c, 'weight@active')}>=0.5,{{active}},{{next}})",
        ),
        each("roll_start", "Roll start", units.DATE, _roll_start),
        Column("next_code", "Next contract as text", units.TEXT, plain=f'IF({{next}}="","",{month_code("{next}")})'),
        Column("soon", "Roll is due", units.FLAG, "App. 1.3", plain=f'IF({{roll_start}}="",0,1*{soon})'),
        Column(
            "roll_due", "and has no price", units.FLAG, "App. 1.3", plain=f"IF({{soon}}=1,1*(SUMPRODUCT({priced})=0),0)"
        ),
    ]
    note = "Each component's cost, and where it stands on the last published day."
    ids = [c.id for c in components]
    return Sheet("holdings", LOOKUPS_TAB, "Holdings", note, len(ids), columns, row_keys=ids, relevance="housekeeping")


def _last(component: Component, column: str) -> str:
    return f"INDEX({{{component.sheet}.{column}[:]}},MAX(1,{{{component.sheet}.length}}))"


def _priced_on(component: Component) -> str:
    dates = f"INDEX({{{component.sheet}.priced_on[:,*]}},{{{component.sheet}.length}},0)"
    return f"IF({{{component.sheet}.length}}>1,SMALL({dates},1),NA())"


def _quoted_on(etf: Component) -> str:
    return f"INDEX({{{etf.sheet}.quoted_on[:]}},MAX({{basket.days_row[:]}}))"


def _roll_start(component: Component) -> str:
    rolls = rolls_name(component)
    return f'INDEX({{{rolls}.start[:]}},MAX(1,COUNTIF({{{rolls}.month[:]}},"<="&{{day}})))'
