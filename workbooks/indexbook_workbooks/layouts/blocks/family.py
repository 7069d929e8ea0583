"""The table that brings a base and its overlays together, and their part of Summary."""

from collections.abc import Mapping
from dataclasses import replace

from indexbook.blocks.stack import BASE_LEVEL, Stack
from indexbook_workbooks.layouts.blocks import columns
from indexbook_workbooks.layouts.blocks.overlaid import chart_sheet
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout, dates_of, sheet_of
from indexbook_workbooks.layouts.common.summary import CHANGE
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Block, LineChart, Listing
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Cell, Column, Entry, Sheet

_MOST_LINES = 5  # as many as a chart has colours


def family_sheet(base: BaseLayout, levels: Mapping[str, str]) -> tuple[Sheet, dict[str, str | None]]:
    """The table, and the results after `published`. `levels` has each overlay's column, by its name in the results."""
    units_of = {f"{sheet.name}.{column.name}": column.unit for sheet in base.workings for column in sheet.columns}
    firsts = ",".join(f"{{{dates_of(level)}[first]}}" for level in levels.values())
    dates, cells = columns.days_from(base.level, f"MAX({firsts})")
    steps, results = [dates], dict(base.results)
    for name, source in {**base.results, BASE_LEVEL: base.level}.items():
        if source:
            heading = name.replace("_", " ").capitalize()
            steps.append(columns.fetched(name, heading, units_of[source], source, "The base's figure for this day."))
            results[name] = f"family.{name}"
    for name, source in levels.items():
        own, skipped = f"of_{sheet_of(source)}", f"skipped_{sheet_of(source)}"
        label, words = name.removesuffix("_level"), "This day's level in the overlay's own table."
        cells.append(
            Cell(skipped, f"Days of {label} before", units.COUNT, f'COUNTIF({{{dates_of(source)}[:]}},"<"&{{start}})')
        )
        steps.append(columns.fetched(own, name, units.POINTS, source, words, skipped=skipped))
        results[name] = f"family.{own}"
    top = replace(steps[-1], name="level", heading="Index level", words="The level of the last overlay.")
    # Trace reaches each of these where it is calculated.
    steps = [*(replace(step, relevance="housekeeping") for step in steps), top]
    note = "The base and every overlay, from the first day on which all of them have a level."
    return Sheet("family", "Family", "The family", note, sheet_of(base.level), steps, cells, guard="date"), results


def family_summary(
    stack: Stack, results: Mapping[str, str | None], places: int
) -> tuple[list[Sheet], list[list[Block]]]:
    """The chart of all the levels from 100 and a list of the last ones, with the tables that they read."""
    levels, kinds = {"base": results[BASE_LEVEL] or ""}, [""]
    for layer in stack.layers:
        levels[layer.declared.id] = results[layer.name] or ""
        kinds.append(f"{layer.declared.kind.name.replace('_', ' ')} on {layer.on.removesuffix('_level')}")
    *overlays, published = list(levels)[1:]
    drawn = [published, "base", *overlays[2 - _MOST_LINES :]]
    lines = {f"line_{n}": (label, units.POINTS, _from_100(levels[label])) for n, label in enumerate(drawn)}
    series = {label: f"rebased.line_{n}" for n, label in enumerate(drawn)}
    shown = ("published", "change", "growth")
    listing = Listing(
        "The family on the last day",
        ("Version", "What it is", "Level", "On the day", "Since the start"),
        (units.TEXT, units.TEXT, units.published(places), CHANGE, CHANGE),
        (4, 8, 4, 4, 4),
        [
            [label, kind, *(Entry(formula=f"INDEX({{versions.{name}[:]}},{row})") for name in shown)]
            for row, (label, kind) in enumerate(zip(levels, kinds, strict=True), 1)
        ],
        "The last one is the index that is published.",
    )
    tables = [chart_sheet("rebased", "family.date", lines), _versions_sheet(levels, places)]
    return tables, [[LineChart("The family, each from 100", "family.date", series, height=18)], [listing]]


def _from_100(column: str) -> str:
    return f"IF({{{column}[first]}}=0,0,100*{{{column}}}/{{{column}[first]}})"


def _versions_sheet(levels: Mapping[str, str], places: int) -> Sheet:
    def level_on(name: str, heading: str, row: str) -> Column:
        return Column(
            name, heading, units.POINTS, values=[Entry(formula=f"INDEX({{{own}[:]}},{row})") for own in levels.values()]
        )

    def shown(name: str, heading: str, unit: units.Unit, formula: str) -> Column:
        """Like Results, the list shows nothing while a check fails."""
        return Column(name, heading, unit, plain=f"IF({{checks.failed}}>0,NA(),{formula})")

    steps = [
        Column("version", "Version", units.TEXT, values=list(levels)),
        level_on("first", "First level", "1"),
        level_on("before", "The day before the last", "MAX(COUNT({family.date[:]})-1,1)"),
        level_on("last", "Last level", "COUNT({family.date[:]})"),
        shown("published", "Rounded", units.published(places), "ROUND({last},{$level_decimals})"),
        shown("change", "On the day", CHANGE, "IF({before}=0,0,{last}/{before}-1)"),
        shown("growth", "Since the start", CHANGE, "IF({first}=0,0,{last}/{first}-1)"),
    ]
    note = "For the list on the first page."
    return Sheet(
        "versions", LOOKUPS_TAB, "Last levels", note, len(levels), steps, role="report", relevance="housekeeping"
    )
