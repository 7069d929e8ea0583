"""The page that the committee signs."""

from collections.abc import Sequence

from indexbook.indices.job import Job
from indexbook_workbooks.layouts.common.summary import LONG_DATE, title
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import BarChart, Block, Figure, Listing, Page, Status, Title
from indexbook_workbooks.model.sheets import Entry, Sheet

DECISIONS = ("Approved", "Approved with conditions", "Deferred", "Rejected")
SHOWN_CHANGES = 5
_TEXT = units.TEXT
_CHART_ROWS = 13


def top_rows(table: str, columns: Sequence[str], count: int) -> list[list[Entry]]:
    """The first rows of a table of workings, for a Listing."""
    return [[Entry(formula=f"INDEX({{{table}.{name}[:]}},{n + 1})") for name in columns] for n in range(count)]


def group_chart(heading: str, bars: Sheet) -> BarChart:
    """The chart of a table that `group_bars` made."""
    label, *weights = bars.columns[2:]
    series = {column.heading: f"{{{bars.name}.{column.name}[:]}}" for column in weights}
    return BarChart(heading, f"{{{bars.name}.{label.name}[:]}}", series, height=_CHART_ROWS)


def change_listings(group: str, weight: units.Unit, count: int = SHOWN_CHANGES) -> tuple[Listing, Listing, Listing]:
    """The largest additions, deletions and moves, each half a page wide. `group` heads the additions' third column."""

    def largest(table: str, columns: dict[str, str], third: units.Unit, spans: Sequence[int]) -> Listing:
        rows = top_rows(table, list(columns), count)
        return Listing(f"Largest {table}", list(columns.values()), (_TEXT, _TEXT, third, weight), spans, rows)

    spans = (5, 9, 6, 4)
    return (
        largest("additions", {"id": "Id", "name": "Name", "group": group, "amount": "Weight"}, _TEXT, spans),
        largest("deletions", {"held_id": "Id", "name": "Name", "reason": "Why", "amount": "Weight"}, _TEXT, spans),
        largest("moves", {"id": "Id", "name": "Name", "current": "From", "weight": "To"}, weight, (5, 11, 4, 4)),
    )


def proposal_page(job: Job, middle: Sequence[Sequence[Block]], subtitle: str = "") -> Page:
    """`middle` is all that stands between the headline figures and the decision."""
    turnover = 'IF({held.count}=0,"none held",{held.turnover})'
    figures = [
        Figure("Selection day", "{$selection_date}", LONG_DATE),
        Figure("Names now", "{held.count}", units.COUNT),
        Figure("Added", "COUNT({selected.added[:]})", units.COUNT),
        Figure("Deleted", "COUNT({held.deleted[:]})", units.COUNT),
        Figure("Names proposed", "{selected.count}", units.COUNT),
        Figure("Turnover, two-way", turnover, units.WEIGHT._replace(format="0.0%")),
    ]
    heading = Title(title(job).text, subtitle or f"Proposed weights, not official. Follows: {job.guideline}")
    return Page([[heading], [Status()], figures, *middle, *_sign_off()], "Proposal")


def _sign_off() -> list[list[Block]]:
    def blank(choices: Sequence[str] = ()) -> Entry:
        return Entry(choices=choices, editable=True)

    decision = Listing(
        "Decision",
        ("", ""),
        [_TEXT] * 2,
        (4, 20),
        [["The proposal is", blank(DECISIONS)], ["Reasons, conditions", blank()]],
    )
    signatures = Listing(
        "Signatures",
        ("", "Name", "Signature", "Date"),
        (*[_TEXT] * 3, LONG_DATE._replace(label="")),
        (4, 8, 8, 4),
        [[role, blank(), blank(), blank()] for role in ("Prepared by", "Checked by", "For the committee")],
        row_pixels=28,
    )
    return [[decision], [signatures]]
