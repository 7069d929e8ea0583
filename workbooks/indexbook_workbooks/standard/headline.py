"""The few days of Results that the first page compares."""

from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Entry, Sheet


def headline_sheet() -> Sheet:
    """Its rows are `last`, `before` and `year_end`. The start stands in for a day before it."""
    year_end = 'COUNTIF({results.date[:]},"<"&DATE(YEAR({date@last}),1,1))'
    days = {
        "last": ("The last day", "MAX(1,COUNT({results.date[:]}))"),
        "before": ("The day before", "MAX(1,{row@last}-1)"),
        "year_end": ("The end of the year before", f"MAX(1,{year_end})"),
    }
    columns = [
        Column("day", "Day", units.TEXT._replace(width=24), values=[label for label, _ in days.values()]),
        Column("row", "Position in Results", units.ROW, values=[Entry(formula=row) for _, row in days.values()]),
        Column("date", "Date", units.DATE, plain="INDEX({results.date[:]},{row})"),
        Column("level", "Level", units.POINTS, plain="INDEX({results.level[:]},{row})"),
    ]
    note = "The days that the figures on the first page compare."
    return Sheet(
        "headline",
        LOOKUPS_TAB,
        "Headline days",
        note,
        len(days),
        columns,
        row_keys=list(days),
        relevance="housekeeping",
    )
