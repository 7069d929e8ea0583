"""Each lookback window's terms, as the volatility method uses them (3.1.14)."""

import pandas as pd

from indexbook.steps.fund_volatility import EXPONENTIAL
from indexbook_workbooks.layouts.blocks.columns import VOLATILITY, YES_OR_NO, opening_item
from indexbook_workbooks.layouts.blocks.protocol import Place
from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def switch_test(reading: str) -> str:
    """A template that is TRUE when the overlay's own `as_printed` lists a reading."""
    return f'ISNUMBER(SEARCH("{reading}",{{$~as_printed}}))'


def windows_sheet(place: Place, windows: pd.DataFrame) -> Sheet:
    """`windows` are the rows of that input table which apply."""

    def given(name: str) -> str:
        cell = f"INDEX({{windows.{name}[:]}},{{row}})"
        return f'IF({cell}="","",{cell})'

    rows = (place.inputs.table("windows").index.get_indexer(windows.index) + 1).tolist()
    initial = opening_value(opening_item(place, "volatility"), "{given}", "{id}")
    columns = [
        Column("id", "Window", units.TEXT, plain='INDEX({windows.id[:]},{row})&""'),
        Column("row", "Its place in windows", units.ROW, values=rows),
        Column(
            "length",
            "Returns in use",
            units.COUNT,
            "7.3",
            plain="IF({exponential},1,N(INDEX({windows.period[:]},{row})))",
        ),
        Column(
            "divisor",
            "Divisor",
            units.COUNT,
            "FRC-4",
            plain='{length}-IF(LEFT({$~volatility_method},6)="biased",1,0)',
            range_name="~divisor",
        ),
        Column("lambda", "Lambda", units.NUMBER, "7.3", plain=given("lambda"), range_name="~lambda"),
        Column("given", "Initial volatility", VOLATILITY, "7.3", plain=given("initial_volatility")),
        Column("initial", "Or the one carried in", VOLATILITY, "7.3", plain=initial, range_name="~initial"),
        Column(
            "unusable",
            "Lacks a term",
            units.FLAG,
            plain="IF({exponential},1*(COUNT({lambda},{given})<2),1*({divisor}<1))",
        ),
    ]
    tests = {
        "exponential": ("Exponential", f'{{$~volatility_method}}="{EXPONENTIAL}"'),
        "demeaned": ("Takes off the mean", 'RIGHT({$~volatility_method},5)=" mean"'),
        "logarithmic": ("Log returns", 'LEFT({$~return_method},3)="log"'),
        "printed": ("Method as printed", f"IF({{exponential}},{switch_test('FRC-2')},{switch_test('FRC-1')})"),
    }
    cells = [Cell(name, label, YES_OR_NO, test, range_name=f"~is_{name}") for name, (label, test) in tests.items()]
    scale = "IF({printed},1,{$~annualization})"
    cells.append(Cell("scale", "Factor on a squared return", units.NUMBER, scale, range_name="~scale"))
    note, ids = "An exponentially weighted step takes one return.", list(windows["id"])
    return Sheet("~window", place.tab("Volatility"), "Windows", note, len(ids), columns, cells, row_keys=ids)
