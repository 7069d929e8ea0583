"""The Summary page of an index with levels."""

from collections.abc import Sequence

from indexbook.indices.job import Job
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Block, ColourKey, Figure, Page, Paragraphs, Status, Title
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Entry

CHANGE = units.WEIGHT._replace(format="+0.00%;-0.00%;0.00%")
LONG_DATE = units.DATE._replace(format="d mmm yyyy")


def last(column: str, dates: str = "results.date", back: int = 0) -> str:
    """The last value in use of a `sheet.column`, or the one `back` rows earlier."""
    count = f"COUNT({{{dates}[:]}})"
    return f"INDEX({{{column}[:]}},{f'MAX({count}-{back},1)' if back else count})"


def title(job: Job) -> Title:
    """The index's name, over the guideline that it follows."""
    name = Entry(formula=f'IF({{$name}}="",{literal(job.title)},{{$name}})')
    return Title(name, f"Independent calculation, not official. Follows: {job.guideline}")


def level_summary(
    job: Job, places: int, middle: Sequence[Sequence[Block]], daily: str, extra: Sequence[Figure] = ()
) -> Page:
    """`middle` is the index's own charts and tables; `daily` says which sheets take each day's data."""
    level = "{headline.level@last}"

    def change(label: str, base: str) -> Figure:
        return Figure(label, f"IF({base}=0,0,{level}/{base}-1)", CHANGE)

    figures = [
        Figure("Last calculation day", "{headline.date@last}", LONG_DATE),
        Figure("Published level", last("results.published"), units.published(places)),
        change("Change on the day", "{headline.level@before}"),
        change("Year to date", "{headline.level@year_end}"),
    ]
    history = [
        Figure("Start date", "{results.date[first]}", LONG_DATE),
        change("Since the start", "{results.level[first]}"),
        change("From its highest", "MAX({results.level[:]})"),
        *(extra or [Figure("Highest level", "MAX({results.published[:]})", units.published(places))]),
    ]
    steps = [
        f"1. Paste each day's data under the last row of {daily}.",
        "2. Read the level above, once the band says that all checks pass.",
        "3. Results has every level. The grey tabs show the steps, left to right, and Trace rebuilds any day.",
    ]
    return Page(
        [[title(job)], [Status()], figures, history, *middle, [Paragraphs("How to use it", steps), ColourKey()]]
    )
