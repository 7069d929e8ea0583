"""A whole workbook from a base's layout: the calendar, the overlays, the published level and Summary."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from indexbook.blocks.overlay_table import OVERLAYS
from indexbook.blocks.stack import BASE_LEVEL, Layer, Stack
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.calendars import INDEX
from indexbook.steps.arrays import ONE_DAY
from indexbook_workbooks.layouts.blocks import family, terms
from indexbook_workbooks.layouts.blocks.checks import disruption_run
from indexbook_workbooks.layouts.blocks.prefix import prefixed, stem_for
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout, OverlayLayout, Place, sheet_of
from indexbook_workbooks.layouts.common import calendar, daily
from indexbook_workbooks.layouts.common.summary import level_summary
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import Block, LineChart
from indexbook_workbooks.model.sheets import Sheet

# The tables that every workbook may have, and the words with which their names begin.
_STANDARD_TABLES = (
    *(
        "parameters",
        "calendar",
        "family",
        "rebased",
        "versions",
        "terms",
        "results",
        "checks",
        "problems",
        "trace",
        "notes",
    ),
    *("contents", "headline", "chart", "latest", "built", "input", "data", "factsheet", "record", "open"),
)


class _Placed(NamedTuple):
    layer: Layer
    stem: str
    layout: OverlayLayout


def stacked_layout(job: Job, outcome: Outcome, base: BaseLayout) -> Layout:
    """The layout of any index with levels."""
    top: list[list[Block]] = [[LineChart("Level", base.dates, {"Index": base.level, **base.level_chart}, height=18)]]
    whole, input_sheets = replace(base, unused_tables=[*base.unused_tables, *job.overlay_tables]), []
    if outcome.stack and outcome.stack.layers:
        whole, overlays, top = _with_overlays(whole, outcome.stack)
        input_sheets.append(overlays)
    calendars = [INDEX, *whole.calendars]
    inputs, dates, holidays_known = calendar.calendar_sheet(whole.inputs, calendars, whole.first_day, whole.last_day)
    dates, short_disruptions = disruption_run(dates, whole.own_days.flags)
    last, rounded = sheet_of(whole.level), f"ROUND({{{whole.level}}},{{$level_decimals}})"
    published = replace(daily.published_column(inputs, whole.rounding_section), plain=rounded, addin=f"IX_{rounded}")
    return Layout(
        inputs,
        level_summary(job, inputs.parameters.level_decimals, [*top, *whole.summary_rows], whole.daily, whole.figures),
        [dates, *(replace(s, columns=[*s.columns, published]) if s.name == last else s for s in whole.workings)],
        {"date": whole.dates, "level": whole.level, "published": f"{last}.published", **whole.results},
        [*whole.checks, holidays_known, short_disruptions],
        ("calendar", *whole.built_for),
        whole.built_for_in_plain,
        {"calendar_days": 0, **whole.spare_rows},
        whole.unused_tables,
        input_sheets,
    )


def _with_overlays(base: BaseLayout, stack: Stack) -> tuple[BaseLayout, Sheet, list[list[Block]]]:
    """The base's layout grown into the whole index's, the `overlays` sheet, and the top of Summary."""
    placed = list(_placed(base, stack))
    layouts, used = [own.layout for own in placed], [OVERLAYS.name, *stack.tables()]
    rows = [term for own in placed for term in terms.terms_of(own.layer, own.stem, own.layout, stack.layers)]
    table, overlays = terms.overlays_sheet(base.inputs, rows)
    checked, term_checks = terms.term_checks(rows)
    together, results = family.family_sheet(base, {own.layer.name: f"{own.stem}.level" for own in placed})
    shown, top = family.family_summary(stack, results, base.inputs.parameters.level_decimals)
    more_data = [name for name in ("fx", "rates") if name in used and base.inputs.has(name) and name not in base.daily]
    listed = ", ".join(more_data)
    whole = replace(
        base,
        inputs=base.inputs.with_tables(overlays=table),
        workings=[*_as_base(base), *_on_few_tabs(layouts, together.tab), together, *shown, checked],
        level="family.level",
        results=results,
        checks=[*term_checks, *base.checks, *(check for own in layouts for check in own.checks)],
        first_day=min(base.first_day, stack.base.days[0] - max(own.days_before for own in layouts) * ONE_DAY),
        calendars=[*base.calendars, *(name for own in layouts for name in own.calendars)],
        built_for=[*base.built_for, *terms.BUILT_FOR, *(name for own in layouts for name in own.built_for)],
        unused_tables=[name for name in base.unused_tables if name not in used],
        daily=f"{listed}{', ' if ' ' in base.daily else ' and '}{base.daily}" if listed else base.daily,
    )
    return whole, overlays, top


def _placed(base: BaseLayout, stack: Stack) -> Iterator[_Placed]:
    """Each overlay's layout, with a prefix that no other name in the workbook has."""
    inputs = base.inputs
    taken = {*_STANDARD_TABLES, *inputs.schema, *type(inputs.parameters).model_fields, *(s.name for s in base.workings)}
    levels = {BASE_LEVEL: base.level, **base.results}
    for layer in stack.layers:
        own = layer.declared
        place = Place(base, levels[layer.on] or "", layer.on.removesuffix("_level"), own.id)
        layout = import_module(f"{__package__}.overlays.{own.kind.name}").layout(layer.overlay, place)
        taken.add(stem := stem_for(own.id, taken))
        levels[layer.name] = f"{stem}.level"
        yield _Placed(layer, stem, prefixed(layout, stem, own.id))


def _on_few_tabs(layouts: Sequence[OverlayLayout], family_tab: str) -> Iterator[Sheet]:
    """The overlays' tables. Those at the end that have only one stand side by side on the family's tab."""
    for number, layout in enumerate(layouts):
        is_beside = all(len(later.workings) == 1 for later in layouts[number:])
        yield from (replace(sheet, tab=family_tab) if is_beside else sheet for sheet in layout.workings)


def _as_base(base: BaseLayout) -> Iterator[Sheet]:
    """With overlays, the base's level is no longer the index's."""
    for sheet in base.workings:
        columns = [
            replace(column, heading="Base level") if f"{sheet.name}.{column.name}" == base.level else column
            for column in sheet.columns
        ]
        yield replace(sheet, columns=columns)
