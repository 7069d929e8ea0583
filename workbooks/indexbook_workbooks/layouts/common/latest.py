"""Beside each row of a dated input, every series' latest value (ALL-2) and each currency's rate (FRC-10).

Gaps and crosses are worked out here once, so that a daily sheet needs one LOOKUP. A layout does not declare these
tables: it gets those that its formulas read, through the functions in `market`.
"""

from collections.abc import Iterable, Sequence

from indexbook.inputs.bundle import LevelInputs
from indexbook.steps.fx import Leg, fx_routes
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import Reference, at, literal, parse
from indexbook_workbooks.model.sheets import Column, Sheet

PREFIX, TAB = "latest_", "Market data"
_TITLES = {"fx": "FX rates", "fx_forwards": "Forward rates", "rates": "Interest rates", "prices": "Quotes"}


def whole_table(table: str) -> str:
    """The arguments with which an IX_ function takes a wide table."""
    return f"{{{table}.date[:]}},{{{table}.value[:,*]}},{{{table}.value[keys]}}"


def latest_sheets(inputs: LevelInputs, templates: Iterable[str]) -> list[Sheet]:
    """The tables that the templates read, with only the series that they read."""
    read: dict[str, dict[str, dict[str, None]]] = {}
    for template in (template for template in templates if PREFIX in template):
        for piece in parse(template):
            if isinstance(piece, Reference) and piece.sheet.startswith(PREFIX) and piece.key:
                read.setdefault(piece.sheet.removeprefix(PREFIX), {}).setdefault(piece.name, {})[piece.key] = None
    return [_sheet(inputs, table, {name: list(keys) for name, keys in own.items()}) for table, own in read.items()]


def _sheet(inputs: LevelInputs, table: str, read: dict[str, list[str]]) -> Sheet:
    ids = inputs.wide(table).ids
    routes = {code: fx_routes(ids, code, inputs.parameters.currency) for code in read.get("rate", [])}
    crossed = {code: own for code, own in routes.items() if len(own) > 1}
    quoted = list(dict.fromkeys([*read.get("quote", []), *read.get("decimal", []), *_legs(routes.values())]))
    dated = list(dict.fromkeys([*read.get("quoted_on", []), *_legs(crossed.values())]))
    own_date = f"{{{table}.date}}"
    plain, addin = f'IF({own_date}="","",{own_date})', f"IX_OPEN_DAYS({own_date},1)"
    columns = [Column("date", "Date", units.DATE, words=f"A row of {table}.", plain=plain, addin=addin)]
    if quoted:
        columns.append(_carried(table, quoted, is_date=False))
    if dated:
        columns.append(_carried(table, dated, is_date=True))
    if "decimal" in read:
        columns.append(_decimal_column(read["decimal"]))
    if crossed:
        columns += _route_columns(crossed)
    if routes:
        columns.append(_rate_column(table, routes, inputs.parameters.currency))
    note = f"A row for each row of {table}. Where that has a gap, the value above stands in."
    return Sheet(PREFIX + table, TAB, _TITLES.get(table, table), note, table, columns, guard="date")


def _legs(each: Iterable[Sequence[Sequence[Leg]]]) -> list[str]:
    return [leg.column for routes in each for route in routes for leg in route]


def _carried(table: str, series: list[str], *, is_date: bool) -> Column:
    name, function = ("quoted_on", "IX_LATEST_DATE") if is_date else ("quote", "IX_LATEST")
    own = {key: f"{{{table}.value{at(key)}}}" for key in series}
    found = dict.fromkeys(series, "{date}") if is_date else own
    above = f'IF(ISNUMBER({{{name}[-1]}}),{{{name}[-1]}},"")'
    return Column(
        name,
        "Quoted on" if is_date else "Latest quote",
        units.DATE if is_date else units.NUMBER,
        "ALL-2",
        "The date of the latest quote." if is_date else f"The latest value on the sheet {table}.",
        plain={key: f'IF({own[key]}="",{above},{found[key]})' for key in series},
        addin={key: f"{function}({{date}},{{{table}.date}},{own[key]},TRUE)" for key in series},
        keys=series,
        range_name=f"{table}_{name}",
        relevance="occasional" if is_date else "daily",
    )


def _decimal_column(rates: list[str]) -> Column:
    table = whole_table("rates")
    return Column(
        "decimal",
        "Rate a year",
        units.YEARLY,
        "ALL-2",
        "The fixing, divided by 100 if rates are quoted in percent.",
        plain='IF({quote}="","",{quote}/IF({$rate_unit}="percent",100,1))',
        addin={name: f"IX_INTEREST_RATE({{date}},{table},{literal(name)},{{$rate_unit}},TRUE)" for name in rates},
        keys=rates,
        range_name="yearly_rate",
    )


def _label(code: str, route: Sequence[Leg]) -> str:
    return f"{code} by {' and '.join(leg.column for leg in route)}"


def _product(route: Sequence[Leg]) -> str:
    factors = "".join(f"{'/' if leg.inverted else '*'}{{quote{at(leg.column)}}}" for leg in route)
    return f"1{factors}".removeprefix("1*")


def _route_columns(crossed: dict[str, list[list[Leg]]]) -> list[Column]:
    """For currencies that the table gives in more than one way."""
    fresh, usable = {}, {}
    for code, routes in crossed.items():
        newest = "MAX(" + ",".join(f"{{route_date{at(_label(code, route))}}}" for route in routes) + ")"
        for route in routes:
            label = _label(code, route)
            fresh[label] = "MIN(" + ",".join(f"N({{quoted_on{at(leg.column)}}})" for leg in route) + ")"
            usable[label] = f'IF(AND({{route_date}}>0,MAX({{route_date[:]}})>={newest}),{_product(route)},"")'
    day = units.DATE._replace(format="yyyy-mm-dd;;")
    return [
        Column(
            "route_date",
            "Route quoted on",
            day,
            "FRC-10",
            "The older date of its legs.",
            fresh,
            keys=list(fresh),
            relevance="occasional",
        ),
        Column(
            "route_rate",
            "Rate by this route",
            units.NUMBER,
            "FRC-10",
            "Empty before the route's first quote, and after its last once another route goes on.",
            usable,
            keys=list(usable),
        ),
    ]


def _rate_column(table: str, routes: dict[str, list[list[Leg]]], index_currency: str) -> Column:
    def plain(code: str) -> str:
        if len(routes[code]) == 1:
            return f'IF({{quote{at(routes[code][0][0].column)}}}="","",IFERROR({_product(routes[code][0])},""))'
        *preferred, formula = (f"{{route_rate{at(_label(code, route))}}}" for route in routes[code])
        for cell in reversed(preferred):
            formula = f'IF({cell}="",{formula},{cell})'
        return formula

    return Column(
        "rate",
        f"{index_currency} per unit",
        units.RATIO._replace(format="0.00000000"),
        "FRC-10",
        "The currency's own quote, turned over if need be, or else a cross through USD, EUR or GBP.",
        plain={code: plain(code) for code in routes},
        addin={
            code: f"IX_FX_RATE({{date}},{whole_table(table)},{literal(code)},{{$currency}},TRUE)" for code in routes
        },
        keys=list(routes),
        range_name=f"{table}_rate",
    )
