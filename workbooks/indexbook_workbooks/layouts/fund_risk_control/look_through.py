"""The returns that today's holdings would have had on each day of a window (3.1.15, FRC-3)."""

from collections.abc import Sequence
from dataclasses import replace

from indexbook_workbooks.layouts.blocks.columns import YES_OR_NO
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.volatility import window_sums
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.windows import switch_test
from indexbook_workbooks.layouts.blocks.periods import on_base_day
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

_ARGUMENTS = ",{component.level},{held.weight},{basket.rebalance},{basket.cash},{held.cash_weight},{cumulative}"


def look_through_sheet(ids: Sequence[str], windows: Sequence[str], logarithmic: bool) -> Sheet:
    """It has no guard, since its sums are nested as deeply as a formula may be without one."""
    cash = "Cash" if "Cash" not in ids else max(ids, key=len) + " and cash"
    levels = {name: f"{{component.level{at(name)}}}" for name in ids} | {cash: "{basket.cash}"}
    weights = {name: f"{{held.weight{at(name)}}}" for name in ids} | {cash: "{held.cash_weight}"}
    oldest, latest = "{volatility.oldest}", "{volatility.latest}"
    growth = f"{_value(oldest, latest)}/{_value(f'{oldest}-1', f'{latest}-1')}^{{daily}}"
    returns = f"LN({growth})" if logarithmic else f"({growth}-1)"
    _, total, squares = window_sums("basket", windows, _ARGUMENTS)
    bought = on_base_day("level", "basket.base_row")
    columns = [
        Column("date", "Date", units.DATE, plain="{volatility.date}"),
        Column("level", "Levels", units.POINTS, "3.1.15", plain=levels, keys=list(levels), plain_only=True),
        Column(
            "units",
            "Today's units: the target weight over the level at the last rebalance",
            units.RATIO,
            "3.1.15",
            plain={name: f'IF({{date}}="","",{weight}/{bought})' for name, weight in weights.items()},
            keys=list(weights),
            plain_only=True,
        ),
        *(
            replace(column, plain=f'IF(N({{volatility.oldest}})<2,"",SUM({returns}{power}))', is_array=True)
            for column, power in ((total, ""), (squares, "^2"))
        ),
    ]
    cells = [
        Cell(
            "rest", "Not invested", units.WEIGHT, "1-SUM({held.weight[:]})-{held.cash_weight}", range_name="uninvested"
        ),
        Cell("width", "Holdings", units.COUNT, "ROWS({held.id[:]})+1", range_name="holdings"),
        Cell("cumulative", "FRC-3 as printed", YES_OR_NO, switch_test("FRC-3")),
        Cell("daily", "Over the day before", units.FLAG, "IF({cumulative},0,1)"),
    ]
    note = "Today's units are valued at each day's levels. A return is that value over the day before's."
    return Sheet("through", "Volatility", "Looking through the basket", note, "days", columns, cells)


def _value(first: str, last: str) -> str:
    """For each of these rows, what today's holdings were worth then, as a share of their worth when bought."""
    window = f"INDEX({{level[:,*]}},{first},1):INDEX({{level[:,*]}},{last},{{width}})"
    return f"({{rest}}+MMULT({window},TRANSPOSE({{units[*]}})))"
