"""The one table of an overlay whose level follows from the day before, such as a decrement."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.blocks import checks, columns
from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout, Place, dates_of, sheet_of
from indexbook_workbooks.layouts.common import daily, market
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check, Column, Sheet


def daily_overlay(
    place: Place, title: str, note: str, own: Sequence[Column], rate: str = "", own_checks: Sequence[Check] = ()
) -> OverlayLayout:
    """The table begins with `date`, `underlying`, its return `change`, and `day_count`. `own` must end in `level`.

    With the name of a `rate`, it also has that rate's `fixing` as of the day before.
    """
    start = f'IF({{$~start_date}}="",{{{dates_of(place.underlying)}[first]}},{{$~start_date}})'
    dates, cells = columns.days_from(place.underlying, start)
    words = f"The level of {place.label} on this day."
    steps = [
        dates,
        columns.fetched("underlying", f"Underlying: {place.label}", units.POINTS, place.underlying, words),
        columns.return_column("change", "The underlying's return", "underlying"),
        daily.day_count_column(""),
    ]
    all_checks = [*checks.level_checks(place), *own_checks]
    if rate:
        steps += columns.previous_rate_columns(place, rate)
        cells.append(checks.last_rate_day_cell())
        all_checks.append(checks.stale_rate_check(place.inputs, rate, "~index"))
    sheet = Sheet("~index", place.tab(), title, note, sheet_of(place.underlying), [*steps, *own], cells, guard="date")
    return OverlayLayout([sheet], all_checks, market.SUCCESSORS_BUILT_FOR if rate else ())
