"""Where each kind of basket keeps what the Factsheet says of its holdings.

A holding's contribution is its gain over a period, as a part of the basket's value when the period began.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from indexbook.blocks.bases.divisor import DivisorIndex
from indexbook.blocks.bases.equity.holdings import Basket
from indexbook.blocks.overlaid import Overlaid
from indexbook.blocks.stack import Stack
from indexbook.indices.fund_risk_control.levels import FundIndex
from indexbook.indices.trend_replicator.calculation import TrendBase
from indexbook.inputs.parameters import LevelParameters
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Cell, Column, Sheet
from indexbook_workbooks.standard.factsheet.performance import DAYS_SHOWN, Turnover, table

_FIRST, _LAST = "{factsheet_held.first}", "{factsheet_held.last}"  # the period's rows among the basket's days
_A_MONTH_BACK = 'MAX(1,COUNTIF({basket.date[:]},"<="&EDATE({factsheet_day.last},-1)))'
_TRADED = Turnover("Turnover", "factsheet_traded.date", "factsheet_traded.turnover")
_MONEY = units.NUMBER._replace(format="#,##0.0000", width=18)


@dataclass(frozen=True, kw_only=True)
class HeldBasket:
    """`weight` and `contribution` are templates for the table of holdings, in which `{number}` is the holding's."""

    noun: str
    ids: Sequence[str]
    dates: str  # the basket's days, as `sheet.column`
    level: str  # and its level
    first_row: str  # where the contributions' period begins
    period: str  # that period, in words
    weight: str
    contribution: str
    turnover: Turnover
    cells: Sequence[Cell] = ()
    steps: Sequence[Column] = ()
    sheets: Sequence[Sheet] = ()


def basket_of(layout: Layout, stack: Stack) -> HeldBasket | None:
    """None where the basket's level is supplied, so that nothing is known of its holdings."""
    base = stack.base
    keys = {f"{sheet.name}.{column.name}": column.keys for sheet in layout.workings for column in sheet.columns}
    if isinstance(base, TrendBase):
        return _futures(keys["basket.weight"])
    if isinstance(base, FundIndex):
        return _funds(keys["basket.effective"])
    beneath = base.basket if isinstance(base, Overlaid) else base
    return _shares(beneath, "event.gained_value" in keys) if isinstance(beneath, Basket) else None


def _own(block: str, row: str) -> str:
    return f"INDEX({{{block}[:,*]}},{row},{{number}})"


def _by_day(noun: str, ids: Sequence[str], level: str, weights: str, turnover: str, scale: str) -> HeldBasket:
    """For a basket that has each day's contributions already. `scale` makes those add up over the period."""
    columns = [
        Column("date", "Date", units.DATE, plain="{basket.date}"),
        Column("turnover", "Turnover", units.WEIGHT.labelled("one way"), plain=turnover, first="0"),
        Column("scale", "Its contributions count", units.RATIO, plain=scale),
    ]
    return HeldBasket(
        noun=noun,
        ids=ids,
        dates="basket.date",
        level=level,
        first_row=_A_MONTH_BACK,
        period="over the last month",
        weight=_own(weights, _LAST),
        contribution=f"SUMPRODUCT({_own('basket.contribution', '0')},{{factsheet_traded.scale[:]}})",
        turnover=_TRADED,
        sheets=[table("traded", "trading", "basket", columns, guard="date")],
    )


def _futures(ids: Sequence[str]) -> HeldBasket:
    """Taking the first positions is no turnover, as it is none in a basket of shares."""
    changes = "SUMPRODUCT(ABS({basket.weight[*]}-{basket.weight[-1,*]}))/2"
    turnover = f"IF(SUMSQ({{basket.weight[-1,*]}})+{{#}}=2,0,{changes})"
    scale = f"IF({{#}}>{_FIRST},{{index.base_level[-1]}}/{{factsheet_held.opening}},0)"
    return _by_day("Component", ids, "index.base_level", "basket.weight", turnover, scale)


def _funds(ids: Sequence[str]) -> HeldBasket:
    """A fund's contribution runs from one rebalance to the next, so each stretch counts on its last day.

    What the first stretch had earned before the period is taken off.
    """
    turnover = "SUMPRODUCT(ABS({basket.effective[*]}-{basket.drifted[*]}))/2"
    counts = f"(OR({{basket.rebalance}}=1,{{#}}={_LAST})-({{#}}={_FIRST}))"
    scale = f"IF({{#}}<{_FIRST},0,{counts}*INDEX({{basket.level[:]}},{{basket.base_row}})/{{factsheet_held.opening}})"
    return _by_day("Fund", ids, "basket.level", "basket.effective", turnover, scale)


def _shares(basket: Basket[LevelParameters], has_transfers: bool) -> HeldBasket:
    """Between two rebalances a holding's gain is its change in value, so no day between them need be read."""
    has_divisor = isinstance(basket, DivisorIndex)
    price, invested = _own("converted.price", _LAST), "value.after" if has_divisor else "value.level"
    cells = [
        Cell("rebalance", "Rebalance before", units.ROW, f'MAX(1,COUNTIF({{rebalance.row[:]}},"<"&{_LAST}))'),
        Cell("today", "Rebalance that day", units.ROW, f"INDEX({{days.rebalance[:]}},{_LAST})"),
        Cell("total", "Value after the close", _MONEY, "SUM({after[:]})"),
        Cell("invested", "Value at first", _MONEY, f"INDEX({{{invested}[:]}},{_FIRST})"),
    ]
    after = f"IF({{today}}=0,{{value}},{_own('new.shares', '{today}')}*{price})"
    opening = f"{_own('new.shares', '{rebalance}')}*{_own('converted.price', _FIRST)}"
    steps = [
        ("value", "Value at the close", _MONEY, f"N({_own('held.shares', _LAST)})*{price}"),
        ("after", "And after it", _MONEY, after),
        ("before", "Weight at first", units.RETURN, f"{opening}/INDEX({{rebalance.worth[:]}},{{rebalance}})"),
    ]
    flows = _flows(basket.rules.return_type, has_transfers) if has_divisor else []
    gained = "".join(f"-{{{name}}}" for name, *_ in flows)
    return HeldBasket(
        noun="Security",
        ids=list(basket.rules.universe.ids),
        dates="days.date",
        level="value.level",
        first_row="INDEX({rebalance.row[:]},{rebalance})",
        period="since the basket was last rebalanced",
        weight="IF({total}=0,0,{after}/{total})",
        contribution=f"IF({_LAST}=1,0,({{value}}{gained})/{{invested}}-{{before}})",
        turnover=Turnover("Turnover", "rebalance.date", "rebalance.turnover"),
        cells=cells,
        steps=[
            Column(name, heading, unit, plain=f"IF({DAYS_SHOWN}=0,0,{formula})")
            for name, heading, unit, formula in (*steps, *flows)
        ],
    )


def _flows(return_type: str, has_transfers: bool) -> list[tuple[str, str, units.Unit, str]]:
    """With a divisor, money also goes into and out of a holding. That is neither a gain nor a loss."""

    def total(sheet: str, amount: str, security: str = "number") -> str:
        rows = f"{{{sheet}.row[:]}}"
        period = f'{rows},">"&{_FIRST},{rows},"<="&{_LAST}'
        return f"SUMIFS({{{sheet}.{amount}[:]}},{{{sheet}.{security}[:]}},{{number}},{period})"

    flows = [
        ("paid", "Paid in, less paid out", _MONEY, total("action", f"flow@{return_type}")),
        ("left", "Flow on leaving", _MONEY, total("event", "flow")),
    ]
    if has_transfers:
        flows += [
            ("given", "Exchanged for an acquirer's shares", _MONEY, f"-{total('event', 'gained_value')}"),
            ("taken", "Received as the acquirer", _MONEY, total("event", "gained_value", "other")),
        ]
    return flows
