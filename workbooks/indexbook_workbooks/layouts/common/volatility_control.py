"""Columns, checks and charts that both volatility-controlled indices have."""

from dataclasses import replace
from typing import Any

from indexbook.indices.timeline import LONG_DISRUPTION
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import STALE_AFTER_DAYS
from indexbook_workbooks.layouts.common import daily, market
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Block, LineChart
from indexbook_workbooks.model.sheets import Check, Column, Sheet

VOLATILITY = units.YEARLY._replace(width=12)
EXPOSURE = units.RETURN


def rows_of(column: str, first: str, last: str) -> str:
    """A template for some rows of a column, or of a block's current key, given by their numbers."""
    return f"INDEX({{{column}[:]}},{first}):INDEX({{{column}[:]}},{last})"


def lagged_column(name: str, heading: str, unit: units.Unit, section: str, words: str, source: str, lag: str) -> Column:
    """Another column of the same sheet, `lag` rows earlier. The first row stands in for any before it."""
    plain = f"INDEX({{{source}[:]}},MAX(1,{{#}}-{lag}))"
    return Column(name, heading, unit, section, words, plain, addin=f"IX_LAGGED({{date}},{{{source}}},{lag})")


def level_columns(inputs: Inputs[Any]) -> list[Column]:
    """From a sheet's `return` to the published level."""
    return [
        Column(
            "level",
            "Index level",
            units.POINTS,
            "3.1",
            "The previous level times one plus the index return.",
            plain="{level[-1]}*(1+{return})",
            first="{$start_level}",
            addin="IX_LEVEL({return},{$start_level})",
        ),
        daily.published_column(inputs, "3.2"),
    ]


def chart_columns() -> list[Column]:
    """For a sheet with `basket_level`, `volatility` and `exposure`. No result depends on them."""
    return [
        Column("rebased", "Chart: basket", units.POINTS, plain="{basket_level}/{basket_level[first]}*{$start_level}"),
        Column("controlled", "Chart: weight x volatility", VOLATILITY, plain="{exposure}*{volatility}"),
        Column("target", "Chart: target", VOLATILITY, plain="{$target_volatility}"),
    ]


def control_charts(sheet: str) -> list[list[Block]]:
    """The Summary's charts, from a sheet with `chart_columns`."""
    dates = f"{sheet}.date"
    levels = {"Index": f"{sheet}.level", "Basket, from the same start": f"{sheet}.rebased"}
    risks = {"Basket": f"{sheet}.volatility", "At the exposure": f"{sheet}.controlled", "Target": f"{sheet}.target"}
    return [
        [LineChart("Level", dates, levels, height=17)],
        [
            LineChart("Exposure to the basket", dates, {"Exposure": f"{sheet}.exposure"}, "0%"),
            LineChart("Realised volatility", dates, risks, "0%"),
        ],
    ]


def stale_rate_check(inputs: Inputs[Any], rate: str, day: str, what: str, used: str = "TRUE") -> Check:
    """`day` is a template for the last day whose rate is taken."""
    return Check(
        f"The last {what} is at most {STALE_AFTER_DAYS} days old",
        f"IF({used},1*({market.rate_age(inputs, rate, day)}>{STALE_AFTER_DAYS}),0)",
        "Paste the missing rates, or name the rate's successor in rate_successors.",
        day,
        units.DATE,
        stops=False,
    )


def disruption_run(sheet: Sheet, counts: str = "{status@index}>0") -> tuple[Sheet, Check]:
    """A sheet of every date, with the disruption days in a row, and the warning for the committee (ALL-7).

    `counts` is a template for whether a date is one of the index's days.
    """
    run = Column(
        "run",
        "Disruption days in a row",
        units.COUNT,
        plain=f"IF({counts},IF(COUNTIF({{disruptions.date[:]}},{{date}})=0,0,N({{run[-1]}})+1),N({{run[-1]}}))",
    )
    runs, dates = f"{{{sheet.name}.run[:]}}", f"{{{sheet.name}.date[:]}}"
    check = Check(
        f"There are never {LONG_DISRUPTION} disruption days in a row",
        f"1*(MAX({runs})>={LONG_DISRUPTION})",
        "The committee must decide how the index goes on.",
        f"SUMPRODUCT(MAX(({runs}={LONG_DISRUPTION - 1})*{dates}))+1",
        units.DATE,
        stops=False,
    )
    return replace(sheet, columns=[*sheet.columns, run]), check
