"""Each holding's weight and contribution, and the largest of both."""

from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet
from indexbook_workbooks.standard.factsheet.baskets import HeldBasket
from indexbook_workbooks.standard.factsheet.performance import DAYS_SHOWN, table

_LARGEST = 10
_KEY = units.ROW._replace(width=16)


def rows_listed(basket: HeldBasket) -> int:
    """How many holdings the page has room for."""
    return min(len(basket.ids), _LARGEST)


def holdings_sheets(basket: HeldBasket) -> list[Sheet]:
    """The basket's own tables, a row for each holding, and a row for each line of the page."""
    dates, levels = f"{{{basket.dates}[:]}}", f"{{{basket.level}[:]}}"
    cells = [
        Cell("last", "Last row", units.ROW, f"MAX(1,COUNT({dates}))"),
        Cell("first", "First row", units.ROW, basket.first_row),
        Cell("since", "Since", units.DATE, f"INDEX({dates},{{first}})"),
        Cell("opening", "Level then", units.POINTS, f"INDEX({levels},{{first}})"),
        Cell("return", "Return since", units.RETURN, f"IF({{opening}}=0,0,INDEX({levels},{{last}})/{{opening}}-1)"),
        *basket.cells,
    ]
    columns = [
        Column("id", basket.noun, units.TEXT, values=list(basket.ids)),
        Column("number", "Number", units.ROW, plain="{#}"),
        *basket.steps,
        Column("weight", "Weight", units.RETURN, plain=f"IF({DAYS_SHOWN}=0,0,{basket.weight})"),
        Column("contribution", "Contribution", units.RETURN, plain=f"IF({DAYS_SHOWN}=0,0,{basket.contribution})"),
        _sort_key("weight"),
        _sort_key("contribution"),
    ]
    largest = table("top", "the largest", rows_listed(basket), [*_ranked("weight"), *_ranked("contribution")])
    return [*basket.sheets, table("held", "holdings", len(basket.ids), columns, cells), largest]


def _sort_key(figure: str) -> Column:
    """By size, whatever the sign. Rounding keeps the order of equal figures the same in every program."""
    key = f'IF(ROUND({{{figure}}},8)=0,"",ROUND(ABS({{{figure}}})*10^8,0)*10^5-{{number}})'
    return Column(f"{figure}_key", f"Sort key of the {figure}", _KEY, plain=key)


def _ranked(figure: str) -> list[Column]:
    keys, number = f"{{factsheet_held.{figure}_key[:]}}", f"{{{figure}_number}}"

    def of_holding(column: str) -> str:
        return f'IF({number}=0,"",INDEX({{factsheet_held.{column}[:]}},{number}))'

    position = f"IF({{#}}>COUNT({keys}),0,MATCH(LARGE({keys},{{#}}),{keys},0))"
    return [
        Column(f"{figure}_number", f"By {figure}: number", units.ROW, plain=position),
        Column(f"{figure}_id", f"By {figure}: id", units.TEXT, plain=of_holding("id")),
        Column(figure, figure.capitalize(), units.RETURN, plain=of_holding(figure)),
    ]
