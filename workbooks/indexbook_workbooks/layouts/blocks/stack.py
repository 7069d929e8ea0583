"""A whole workbook from a base's layout: the calendar, the overlays, the published level and Summary."""

from dataclasses import replace

from indexbook.indices.job import Job, Outcome
from indexbook.inputs.calendars import INDEX
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.layouts.common import calendar, daily
from indexbook_workbooks.layouts.common.summary import level_summary
from indexbook_workbooks.layouts.common.volatility_control import disruption_run
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import LineChart


def stacked_layout(job: Job, outcome: Outcome, base: BaseLayout) -> Layout:
    """The layout of any index with levels."""
    calendars = [INDEX, *base.calendars]
    inputs, dates, holidays_known = calendar.calendar_sheet(base.inputs, calendars, base.first_day, base.last_day)
    dates, short_disruptions = disruption_run(dates, *([f"{{{base.own_days}}}>0"] if base.own_days else []))
    top = base.level.split(".")[0]
    rounded = f"ROUND({{{base.level}}},{{$level_decimals}})"
    published = replace(daily.published_column(inputs, base.rounding_section), plain=rounded, addin=f"IX_{rounded}")
    workings = [replace(s, columns=[*s.columns, published]) if s.name == top else s for s in base.workings]
    chart = LineChart("Level", base.dates, {"Index": base.level, **base.level_chart}, height=18)
    return Layout(
        inputs,
        level_summary(job, inputs.parameters.level_decimals, [[chart], *base.summary_rows], base.daily, base.figures),
        [dates, *workings],
        {"date": base.dates, "level": base.level, "published": f"{top}.published", **base.results},
        [*base.checks, holidays_known, short_disruptions],
        ("calendar", *base.built_for),
        base.built_for_in_plain,
        {"calendar_days": 0, **base.spare_rows},
        [*base.unused_tables, *job.overlay_tables],
    )
