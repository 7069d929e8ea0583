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
from indexbook_workbooks.model.sheets import Cell, Entry, Sheet

_MOST_LINES = 8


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


def family_summary(stack: Stack, results: Mapping[str, str | None], places: int) -> tuple[Sheet, list[list[Block]]]:
    """The chart of all the levels from 100, the table that it is drawn from, and a list of the last levels."""
    members = {"base": (results[BASE_LEVEL], "")}
    for layer in stack.layers:
        members[layer.declared.id] = (
            results[layer.name],
            f"{layer.declared.kind.name} on {layer.on.removesuffix('_level')}",
        )
    lines = {
        f"line_{n}": (label, units.POINTS, f"IF({{{own}[first]}}=0,0,100*{{{own}}}/{{{own}[first]}})")
        for n, (label, (own, _)) in enumerate(members.items())
    }
    drawn = list(lines.items())
    drawn = drawn if len(drawn) <= _MOST_LINES else [drawn[0], *drawn[1 - _MOST_LINES :]]
    series = {line[0]: f"rebased.{name}" for name, line in drawn}
    chart = LineChart("The family, each from 100", "family.date", series, height=18)
    listing = Listing(
        "The family on the last day",
        ("Version", "What it is", "Level", "On the day", "Since the start"),
        (units.TEXT, units.TEXT, units.published(places), CHANGE, CHANGE),
        (4, 8, 4, 4, 4),
        [[label, what, *_figures(own or "")] for label, (own, what) in members.items()],
        "The last one is the index that is published.",
    )
    return chart_sheet("rebased", "family.date", dict(drawn)), [[chart], [listing]]


def _figures(column: str) -> list[Entry]:
    row = "{headline.row@last}"
    level, before = (f"INDEX({{{column}[:]}},{number})" for number in (row, f"MAX({row}-1,1)"))
    changes = (f"IF({base}=0,0,{level}/{base}-1)" for base in (before, f"{{{column}[first]}}"))
    # Like Results, the list shows nothing while a check fails.
    shown = (f"ROUND({level},{{$level_decimals}})", *changes)
    return [Entry(formula=f"IF({{checks.failed}}>0,NA(),{formula})") for formula in shown]
