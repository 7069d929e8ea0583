"""The limits, and the page that the committee signs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from indexbook.indices.job import Job
from indexbook_workbooks.layouts.common.summary import LONG_DATE, title
from indexbook_workbooks.layouts.proposal.formulas import REASON
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import BarChart, Block, Figure, Listing, Page, Status, Title
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Check, Column, Entry, Sheet

MET, RELAXED, BROKEN, NOT_APPLIED = "Met", "Relaxed", "Broken", "n/a"
DECISIONS = ("Approved", "Approved with conditions", "Deferred", "Rejected")
_SHOWN_CHANGES = 5
_WEIGHT = units.WEIGHT


class Limit(NamedTuple):
    """All but the name are templates. `example` is an array formula, which `finding` may read as {example}."""

    name: str
    rule: str
    status: str
    finding: str
    example: str = ""


def met_if(test: str) -> str:
    return f'IF({test},"{MET}","{BROKEN}")'


def limits_sheet(limits: Sequence[Limit]) -> tuple[Sheet, Check]:
    def formulas(part: str, *, is_array: bool = False) -> list[Entry | None]:
        templates = (getattr(limit, part) for limit in limits)
        return [Entry(formula=template, is_array=is_array) if template else None for template in templates]

    names = [limit.name for limit in limits]
    columns = [
        Column("limit", "Limit", REASON, values=names),
        Column("rule", "Rule", units.TEXT._replace(width=34), values=formulas("rule")),
        Column("status", "Status", units.TEXT._replace(width=10), values=formulas("status")),
        Column("finding", "Finding", units.TEXT._replace(width=80), values=formulas("finding")),
    ]
    if any(limit.example for limit in limits):
        columns.append(Column("example", "Row of the example", units.ROW, values=formulas("example", is_array=True)))
    cells = [Cell(word.lower(), word, units.COUNT, f'COUNTIF({{status[:]}},"{word}")') for word in (RELAXED, BROKEN)]
    check = Check(
        "The proposed weights break no limit",
        "{limits.broken}",
        "The weights follow the rules even so. Limits has the findings, for the committee to weigh.",
        f'LOOKUP(2,1/({{limits.status[:]}}="{BROKEN}"),{{limits.limit[:]}})',
        stops=False,
    )
    note = "Each limit, judged on the final weights."
    return Sheet("limits", "Limits", "Limits", note, len(names), columns, cells, row_keys=names, role="report"), check


def shown(*templates: str) -> list[Entry]:
    return [Entry(formula=template) for template in templates]


def bar_chart(heading: str, sheet: str, series: Mapping[str, str], height: int = 15) -> BarChart:
    """Of the sheet that `bars_sheet` made from `sheet`."""
    ranges = {label: f"{{{sheet}_bars.bar_{name}[:]}}" for name, label in series.items()}
    return BarChart(heading, f"{{{sheet}_bars.bar_label[:]}}", ranges, height=height)


def funnel_listing(funnel: Sheet) -> Listing:
    rows = [
        [key, *([Entry(formula=f"{{funnel.out{at(key)}}}")] if number else [None]), *shown(f"{{funnel.left{at(key)}}}")]
        for number, key in enumerate(funnel.row_keys)
    ]
    return Listing(
        "From the universe to the index", ("", "Out", "Left"), (units.TEXT, *[units.COUNT] * 2), (5, 2, 2), rows
    )


def proposal_page(
    job: Job,
    limits: Sheet,
    charts: Sequence[Block],
    evidence: Sequence[Block],
    remark: str,
    *,
    weight: units.Unit = _WEIGHT,
    changes: int = _SHOWN_CHANGES,
    subtitle: str = "",
) -> Page:
    """`evidence` shows what the selection achieves, and `remark` says what a reader needs to judge the limits."""
    figures = [
        Figure("Selection day", "{$selection_date}", LONG_DATE),
        Figure("Names now", "{held.count}", units.COUNT),
        Figure("Added", "COUNT({selected.added[:]})", units.COUNT),
        Figure("Deleted", "COUNT({held.deleted[:]})", units.COUNT),
        Figure("Names proposed", "{selected.count}", units.COUNT),
        Figure("Turnover, two-way", 'IF({held.count}=0,"none held",{held.turnover})', _WEIGHT._replace(format="0.0%")),
    ]

    def largest(heading: str, headings: Sequence[str], kinds: Sequence[units.Unit], *columns: str) -> Listing:
        rows = [shown(*(f"INDEX({{changes.{name}[:]}},{n + 1})" for name in columns)) for n in range(changes)]
        return Listing(heading, headings, kinds, (5, 7, 4) if kinds[1] is units.TEXT else (3, 2, 2), rows)

    labelled = (units.TEXT, units.TEXT, weight)
    lists = [
        largest("Largest additions", ("Id", "", "Weight"), labelled, "added_id", "added_group", "added"),
        largest("Largest deletions", ("Id", "Why", "Weight"), labelled, "deleted_id", "deleted_reason", "deleted"),
        largest(
            "Largest moves", ("Id", "From", "To"), (units.TEXT, weight, weight), "moved_id", "moved_from", "moved_to"
        ),
    ]
    rows = [
        [key, *shown(*(f"{{limits.{part}{at(key)}}}" for part in ("rule", "status", "finding")))]
        for key in limits.row_keys
    ]
    judged = Listing("Limits", ("", "Rule", "Status", "Finding"), [units.TEXT] * 4, (4, 5, 2, 13), rows, note=remark)
    heading = Title(title(job).text, subtitle or f"Proposed weights, not official. Follows: {job.guideline}")
    return Page([[heading], [Status()], figures, lists, charts, [judged], evidence, *_sign_off()], "Proposal")


def _sign_off() -> list[list[Block]]:
    def blank(choices: Sequence[str] = ()) -> Entry:
        return Entry(choices=choices, editable=True)

    decision = Listing(
        "Decision",
        ("", ""),
        [units.TEXT] * 2,
        (4, 20),
        [["The proposal is", blank(DECISIONS)], ["Reasons, conditions", blank()]],
    )
    signatures = Listing(
        "Signatures",
        ("", "Name", "Signature", "Date"),
        (*[units.TEXT] * 3, LONG_DATE._replace(label="")),
        (4, 8, 8, 4),
        [[role, blank(), blank(), blank()] for role in ("Prepared by", "Checked by", "For the committee")],
        row_pixels=28,
    )
    return [[decision], [signatures]]
