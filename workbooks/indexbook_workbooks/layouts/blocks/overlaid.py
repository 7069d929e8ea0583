"""The layout of a methodology that is a basket under a volatility overlay of its own."""

from collections.abc import Mapping
from dataclasses import replace

from indexbook_workbooks.layouts.blocks.columns import VOLATILITY
from indexbook_workbooks.layouts.blocks.prefix import prefixed
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout, OverlayLayout
from indexbook_workbooks.layouts.common.summary import last
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Block, Figure, LineChart
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Sheet


def chart_sheet(name: str, dates: str, lines: Mapping[str, tuple[str, units.Unit, str]]) -> Sheet:
    """Lines for Summary's charts, on the rows of `dates`. Each is a heading, a unit and a template."""
    columns = [
        Column(line, heading, unit, plain=f'IF({{{dates}}}="","",{template})')
        for line, (heading, unit, template) in lines.items()
    ]
    note, rows = "No result depends on them.", dates.split(".")[0]
    return Sheet(name, LOOKUPS_TAB, "Lines for the charts", note, rows, columns, relevance="housekeeping")


def with_own_overlay(basket: BaseLayout, overlay: OverlayLayout, results: Mapping[str, str]) -> BaseLayout:
    """The overlay's table of levels must have the columns `basket`, `volatility` and `exposure`."""
    overlay = prefixed(overlay)
    lines = {
        "basket": ("Basket", units.POINTS, "{index.basket}/{index.basket[first]}*{$start_level}"),
        "controlled": ("Weight x volatility", VOLATILITY, "{index.exposure}*{index.volatility}"),
        "target": ("Target", VOLATILITY, "{$target_volatility}"),
    }
    risks = {"Basket": "index.volatility", "At the exposure": "drawn.controlled", "Target": "drawn.target"}
    charts: list[Block] = [
        LineChart("Exposure to the basket", "index.date", {"Exposure": "index.exposure"}, "0%"),
        LineChart("Realized volatility", "index.date", risks, "0%"),
    ]
    return replace(
        basket,
        workings=[*basket.workings, *overlay.workings, chart_sheet("drawn", "index.date", lines)],
        level="index.level",
        results=results,
        rounding_section="3.2",
        checks=[*basket.checks, *overlay.checks],
        calendars=[*basket.calendars, *overlay.calendars],
        built_for=[*basket.built_for, *overlay.built_for],
        level_chart={"Basket, from the same start": "drawn.basket"},
        summary_rows=[charts, *basket.summary_rows],
        figures=[Figure("Exposure", last("results.exposure"), units.WEIGHT)],
    )
