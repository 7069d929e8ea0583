"""The Factsheet's page."""

from indexbook.blocks.protocol import LEVEL
from indexbook.blocks.stack import Stack
from indexbook.indices.job import Job
from indexbook_workbooks.layouts.common.summary import CHANGE, LONG_DATE, last, title
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import Block, Figure, LineChart, Listing, Page, Paragraphs, Status
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Entry
from indexbook_workbooks.standard.factsheet.baskets import HeldBasket
from indexbook_workbooks.standard.factsheet.holdings import rows_listed
from indexbook_workbooks.standard.factsheet.performance import (
    DAYS_A_YEAR,
    DAYS_SHOWN,
    NOT_AVAILABLE,
    PERIODS,
    YEARS,
    Turnover,
)

FACTSHEET_TAB = "Factsheet"


def factsheet_page(
    job: Job, layout: Layout, stack: Stack, basket: HeldBasket | None, turnover: Turnover | None
) -> Page:
    """Every figure is a formula, and reads n/a while a check fails."""
    dates, level = layout.results["date"] or "", layout.results["level"] or ""
    charts: list[Block] = [
        LineChart("Level", dates, {"Index": level}, height=13),
        LineChart("Drawdown from the highest level so far", dates, {"Drawdown": "factsheet_day.drawdown"}, "0.0%", 13),
    ]
    rows: list[list[Block]] = [[title(job)], [Status()], *_cards(layout), charts, [_periods(turnover)]]
    rows += [[_years(turnover)], *([_largest(basket)] if basket else []), [_about(layout, stack, basket)]]
    return Page(rows, FACTSHEET_TAB, "A page for clients", after="Results")


def _shown(formula: str) -> str:
    return f"IF({DAYS_SHOWN}=0,{NOT_AVAILABLE},{formula})"


def _cell(table: str, column: str, row: int, unit: units.Unit | None = None) -> Entry:
    return Entry(formula=f"INDEX({{factsheet_{table}.{column}[:]}},{row})", unit=unit)


def _cards(layout: Layout) -> list[list[Block]]:
    def of_period(column: str, period: str) -> str:
        return _cell("period", column, list(PERIODS).index(period) + 1).formula or ""

    drawdowns, places = "{factsheet_day.drawdown[:]}", layout.inputs.parameters.level_decimals
    low = f"INDEX({{factsheet_day.date[:]}},MATCH(MIN({drawdowns}),{drawdowns},0))"
    returns: list[Block] = [
        Figure("As of", _shown("{factsheet_day.last}"), LONG_DATE),
        Figure("Level", _shown(last("results.published")), units.published(places)),
        Figure("Year to date", of_period("return", "Year to date"), CHANGE),
        Figure("Since the start", of_period("return", "Since the start"), CHANGE),
    ]
    risks: list[Block] = [
        Figure("Volatility since the start", of_period("volatility", "Since the start"), units.WEIGHT),
        Figure("Drawdown now", _shown(f"INDEX({drawdowns},{DAYS_SHOWN})"), CHANGE),
        Figure("Largest drawdown", _shown(f"MIN({drawdowns})"), CHANGE),
        Figure("Day of that low", _shown(f"IF(MIN({drawdowns})=0,{NOT_AVAILABLE},{low})"), LONG_DATE),
    ]
    return [returns, risks]


def _periods(turnover: Turnover | None) -> Listing:
    shown = {"from": ("From", LONG_DATE), "return": ("Return", CHANGE), "yearly": ("Return a year", CHANGE)}
    shown |= {"volatility": ("Volatility", units.WEIGHT)}
    if turnover:
        shown["turnover"] = (turnover.heading, units.WEIGHT)
    return Listing(
        "By period",
        ["Period", *(heading for heading, _ in shown.values())],
        [units.TEXT, *(unit for _, unit in shown.values())],
        [1] * (len(shown) + 1),
        [[period, *(_cell("period", name, row) for name in shown)] for row, period in enumerate(PERIODS, 1)],
    )


def _years(turnover: Turnover | None) -> Listing:
    """The years run across, so that those before the start leave no gap on the page."""
    shown = {"return": ("Return", CHANGE), "volatility": ("Volatility", units.WEIGHT)}
    if turnover:
        shown["turnover"] = (turnover.heading, units.WEIGHT._replace(format="0.0%"))
    years = range(1, YEARS + 1)
    return Listing(
        "By calendar year",
        ["Year", *(_cell("year", "year", row, units.ROW) for row in years)],
        [units.TEXT, *[units.WEIGHT] * YEARS],
        [2, *[1] * YEARS],
        [[label, *(_cell("year", name, row, unit) for row in years)] for name, (label, unit) in shown.items()],
        "The latest year runs to the date above, and the index's first year from its start.",
    )


def _largest(basket: HeldBasket) -> list[Block]:
    def listed(heading: str, label: str | Entry, figure: str, unit: units.Unit, whole: str, total: str) -> Listing:
        rows: list[list[str | Entry]] = [
            [_cell("top", f"{figure}_id", row), _cell("top", figure, row)] for row in range(1, rows_listed(basket) + 1)
        ]
        rest = f"ROUND({total}-SUM({{factsheet_top.{figure}[:]}}),10)"
        rows += [["Everything else", Entry(formula=_shown(rest))], [whole, Entry(formula=_shown(total))]]
        return Listing(heading, [basket.noun, label], [units.TEXT, unit], [1, 1], rows)

    since = Entry(formula=_shown("{factsheet_held.since}"), unit=units.DATE._replace(format='"Since "d mmm yyyy'))
    return [
        listed("Largest holdings", "Weight", "weight", units.WEIGHT, "In all", "SUM({factsheet_held.weight[:]})"),
        listed(
            "Largest contributors", since, "contribution", CHANGE, "Return of the basket", "{factsheet_held.return}"
        ),
    ]


def _about(layout: Layout, stack: Stack, basket: HeldBasket | None) -> Paragraphs:
    currency = stack.layers[-1].overlay.currency if stack.layers else stack.base.currency_of(LEVEL)
    code = "{$currency}" if currency == layout.inputs.parameters.currency else literal(currency)
    lines: list[str | Entry] = [Entry(formula=f'"The index is calculated in "&{code}&"."')]
    if stack.layers:
        lines.append(f"It applies these rules to its base, in this order: {', '.join(_overlays(stack))}.")
    if "exposure" in layout.results:
        exposure = f'ROUND(100*{last("results.exposure")},1)&"%."'
        lines.append(Entry(formula=f'"The exposure to the basket is "&{_shown(exposure)}'))
    if basket:
        if basket.level != layout.results["level"]:
            lines.append("Holdings, contributors and turnover are the basket's, before any exposure, fee or overlay.")
        lines.append(f"Contributions are {basket.period}. Turnover is half the sum of the changes in weight.")
    else:
        lines.append("The level of the underlying basket is supplied, so its holdings and turnover are not known here.")
    lines.append(
        f"Volatility is the standard deviation of the daily returns, for a year of {DAYS_A_YEAR} days. "
        "Past performance is no guide to the future."
    )
    return Paragraphs("About these figures", lines)


def _overlays(stack: Stack) -> list[str]:
    """The types of those that the index rests on, from the base upwards. Others only share its workbook."""
    by_name, types = {layer.name: layer for layer in stack.layers}, []
    name = stack.layers[-1].name
    while name in by_name:
        types.append(by_name[name].declared.kind.name.replace("_", " "))
        name = by_name[name].on
    return types[::-1]
