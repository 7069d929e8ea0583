"""The Checks sheet, and reading it back."""

from collections.abc import Sequence
from typing import NamedTuple

from indexbook.functions.cells import CellError, cell_text, day_of_serial
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Entry, Sheet
from indexbook_workbooks.xlsx.package import Package

OK, WARNING, FAIL = "OK", "WARNING", "FAIL"
CHECKS_NAME = "checks"
DETAILS_TAB = "Data checks"  # the tables that the checks of the inputs read
_DATE_SERIALS = range(20_000, 100_000)
_BAND = units.LONG_TEXT._replace(width=36)
_BAND_TEXT = (
    'IF({worst}=0,"All "&ROWS({status[:]})&" checks pass.",IF({failed}>0,"DO NOT USE. ","REVIEW. ")&{topic}'
    '&IF({failed}+{warned}>1,", and "&({failed}+{warned}-1)&" more","")&". See the Checks sheet.")'
)


def flagged_rows(
    title: str,
    flags: str,
    labels: str,
    advice: str,
    *,
    stops: bool = True,
    unit: units.Unit = units.DATE,
    problem: str = "",
) -> Check:
    """A check on a column of ones and zeros, named as `sheet.column`. It shows the label of the last flagged row."""
    where = f"LOOKUP(2,1/({{{flags}[:]}}=1),{{{labels}[:]}})"
    return Check(title, f"SUM({{{flags}[:]}})", advice, where, unit, stops, problem=problem)


def problems_sheet(checks: Sequence[Check]) -> Sheet:
    """What the first page's band says for each check that is not met."""
    problems = [check.problem or f"Not met: {check.title[0].lower()}{check.title[1:]}" for check in checks]
    rank = f'IF({{checks.status}}="{OK}",0,IF({{checks.status}}="{FAIL}",2,1)+1/({{#}}+1))'
    columns = [
        Column("words", "If it is not met", units.TEXT._replace(width=70), values=problems),
        Column("rank", "Gravity", units.RATIO._replace(label=""), plain=rank),
    ]
    note = "A row for each check. The first page names the first that fails, or else the first warning."
    title = "The band's words"
    return Sheet("problems", DETAILS_TAB, title, note, "checks", columns, role="report", relevance="housekeeping")


def checks_sheet(checks: Sequence[Check]) -> Sheet:
    """A row for each check, under the counts and the words of the first page's band."""
    verdicts = [FAIL if check.stops else WARNING for check in checks]
    status = [f'IF(IFERROR({{count}}=0,FALSE),"{OK}","{verdict}")' for verdict in verdicts]
    where = [
        Entry(formula=f'IFERROR(IF({{count}}=0,"",{c.where}),"")', unit=c.where_unit) if c.where else None
        for c in checks
    ]
    columns = [
        Column("title", "Check", units.LONG_TEXT._replace(width=52), values=[check.title for check in checks]),
        Column("status", "Status", units.TEXT._replace(width=11), values=[Entry(formula=text) for text in status]),
        Column("count", "Problems", units.COUNT, values=[Entry(formula=check.count) for check in checks]),
        Column("where", "Where", units.LONG_TEXT._replace(width=36), values=where),
        Column("advice", "What to do if it is not OK", units.LONG_TEXT, values=[check.advice for check in checks]),
    ]
    is_gravest = "({problems.rank[:]}>0)*({problems.rank[:]}=MAX({problems.rank[:]}))"
    number = "(ROW({problems.rank[:]})-ROW({problems.rank[key]}))"
    cells = [
        Cell("failed", "Failed", units.COUNT, f'COUNTIF({{status[:]}},"{FAIL}")'),
        Cell("warned", "Warnings", units.COUNT, f'COUNTIF({{status[:]}},"{WARNING}")'),
        Cell("worst", "Gravest is number", units.ROW, f"SUMPRODUCT({is_gravest}*{number})"),
        Cell("topic", "To look at first", _BAND, 'IF({worst}=0,"",INDEX({problems.words[:]},{worst}))'),
        Cell("band", "The first page says", _BAND, _BAND_TEXT),
    ]
    note = "Live. While any check fails, Results shows #N/A instead of a number that might be wrong."
    return Sheet("checks", "Checks", "Checks", note, len(checks), columns, cells, role="report")


class Finding(NamedTuple):
    """A check that is not OK. It `stops` the results, or only warns."""

    stops: bool
    message: str


def findings(package: Package) -> list[Finding]:
    """The checks that are not OK, by their stored values. Empty for a workbook that is not ours."""
    area = package.area(CHECKS_NAME) if "indexbook_format" in package.properties else None
    found = []
    for title, status, count, where, advice in package.values(area) if area else []:
        if status != OK:
            is_date = isinstance(where, float) and int(where) in _DATE_SERIALS
            place = (
                str(day_of_serial(where))
                if isinstance(where, float) and is_date
                else ""
                if isinstance(where, CellError)
                else cell_text(where)
            )
            extent = "cannot be evaluated" if isinstance(count, CellError) else f"{cell_text(count)} found"
            found.append(Finding(status != WARNING, f'"{title}": {extent}{f" ({place})" if place else ""}. {advice}'))
    return found
