"""Each limit's status and its worst case.

A limit is judged twice: on the weights as they were fitted to it, and on the proposed weights,
after the guideline's later steps. Only the first must hold.
"""

from collections.abc import Sequence
from typing import NamedTuple

from indexbook_workbooks.layouts.proposal.formulas import LABEL, first_that_holds
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Listing
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Check, Column, Entry, Sheet

MET, RELAXED, MOVED, BROKEN, NOT_APPLIED = "Met", "Relaxed", "Moved", "Broken", "n/a"
_TEXT = units.TEXT


class Limit(NamedTuple):
    """A row of the sheet Limits. From `rule` on they are templates, which may read each other by name."""

    name: str
    unit: units.Unit
    is_floor: bool
    rule: str
    status: str
    allowed: str  # in the worst case, which may have been relaxed
    proposed: str
    fitted: str = '""'  # the same case before the later steps
    where: str = '""'
    cases: str = '""'  # how many have this status
    # Array formulas that find the worst case.
    worst_fitted: str = ""
    worst: str = ""
    row: str = ""


class NameLimit(NamedTuple):
    """A limit on each row of a table that has the columns `id` and `name`."""

    sheet: str
    fitted: str  # a `sheet.column`, as is the next
    proposed: str
    allowed: str  # templates, as is the next
    tolerance: str
    is_floor: bool = False
    is_firm: bool = False  # the later steps must hold it too


def limit_by_name(name: str, unit: units.Unit, rule: str, limit: NameLimit) -> Limit:
    """Its worst case is the name that is furthest out."""
    fitted, proposed = f"{{{limit.fitted}[:]}}", f"{{{limit.proposed}[:]}}"
    sign, edge = ("<", "-") if limit.is_floor else (">", "+")
    edge = f"{{allowed}}*(1{edge}{limit.tolerance})"
    is_broken, is_moved = f"{{worst_fitted}}{sign}{edge}", f"{{worst}}{sign}{edge}"
    status = {BROKEN: f"OR({is_broken},{is_moved})"} if limit.is_firm else {BROKEN: is_broken, MOVED: is_moved}
    beyond = f'COUNTIFS({proposed},"{sign}"&{edge},{proposed},">0")&" of "&COUNTIF({proposed},">0")'

    def extreme(values: str) -> str:
        return f'IF(MAX({values})=0,"",MIN(IF({values}>0,{values},"")))' if limit.is_floor else f"MAX({values})"

    def first_at(values: str) -> str:
        """Many names lie on a limit, apart from rounding."""
        near = "<={worst}*(1+{lookup.equal})" if limit.is_floor else ">={worst}*(1-{lookup.equal})"
        return f"MATCH(1,ISNUMBER({values})*({values}{near}){f'*({values}>0)' if limit.is_floor else ''},0)"

    return Limit(
        name,
        unit,
        limit.is_floor,
        rule,
        first_that_holds(status, f'"{MET}"'),
        limit.allowed,
        f"INDEX({proposed},{{row}})",
        f'IF(INDEX({fitted},{{row}})="","",INDEX({fitted},{{row}}))',
        f'INDEX({{{limit.sheet}.id[:]}},{{row}})&" "&INDEX({{{limit.sheet}.name[:]}},{{row}})',
        f'IF({{status}}="{MOVED}",{beyond},"")',
        extreme(fitted),
        extreme(proposed),
        f"IF({is_broken},MATCH({{worst_fitted}},{fitted},0),{first_at(proposed)})",
    )


def _beyond(limit: Limit) -> str:
    furthest = f"{'MIN' if limit.is_floor else 'MAX'}({{fitted}},{{proposed}})"
    broken = f'IF({{status}}="{BROKEN}",ABS({furthest}-{{allowed}}),"")'
    return f'IF({{status}}="{MOVED}",ABS({{proposed}}-{{allowed}}),{broken})'


def limits_sheet(limits: Sequence[Limit], fitted: str, cells: Sequence[Cell] = ()) -> Sheet:
    """`fitted` is the heading for the weights before the later steps."""

    def texts(name: str, heading: str, width: float) -> Column:
        formulas = [Entry(formula=getattr(limit, name)) for limit in limits]
        return Column(name, heading, _TEXT._replace(width=width), values=formulas)

    def figures(name: str, heading: str, templates: Sequence[str]) -> Column:
        formulas = [Entry(formula=text, unit=limit.unit) for text, limit in zip(templates, limits, strict=True)]
        return Column(name, heading, units.NUMBER, values=formulas)

    def search(name: str, heading: str) -> Column:
        templates = (getattr(limit, name) for limit in limits)
        formulas = [Entry(formula=template, is_array=True) if template else None for template in templates]
        return Column(name, heading, units.NUMBER, values=formulas)

    names = [limit.name for limit in limits]
    columns = [
        Column("limit", "Limit", LABEL, values=names),
        texts("rule", "Rule", 22),
        texts("status", "Status", 10),
        texts("cases", "How many", 13),
        texts("where", "Worst case", 34),
        figures("allowed", "Limit there", [limit.allowed for limit in limits]),
        figures("fitted", fitted, [limit.fitted for limit in limits]),
        figures("proposed", "Proposed", [limit.proposed for limit in limits]),
        figures("beyond", "Past it by", [_beyond(limit) for limit in limits]),
    ]
    if any(limit.row for limit in limits):
        is_past = f'1*OR({{status}}="{MOVED}",{{status}}="{BROKEN}")'
        columns += [
            Column("is_past", "Search: past its limit", units.FLAG, plain=is_past),
            search("worst_fitted", "Search: furthest before"),
            search("worst", "Search: furthest"),
            search("row", "Search: its row"),
        ]
    counts = [Cell(word.lower(), word, units.COUNT, f'COUNTIF({{status[:]}},"{word}")') for word in (BROKEN, MOVED)]
    note = "Each limit's gravest status, and the case with that status that is furthest out."
    return Sheet("limits", "Limits", "Limits", note, len(names), columns, [*counts, *cells], None, names, "report")


def limits_listing(limits: Sequence[Limit], fitted: str, note: str) -> Listing:
    """The sheet Limits, as the first page shows it."""

    def row(limit: Limit) -> list[str | Entry]:
        def shown(column: str, unit: units.Unit | None = None) -> Entry:
            return Entry(formula=f"{{limits.{column}{at(limit.name)}}}", unit=unit)

        figures = (shown(column, limit.unit) for column in ("allowed", "fitted", "proposed", "beyond"))
        return [limit.name, *map(shown, ("rule", "status", "cases", "where")), *figures]

    headings = ("", "Rule", "Status", "How many", "Worst case", "Limit there", fitted, "Proposed", "Past it by")
    kinds = (*[_TEXT] * 5, *[units.WEIGHT] * 4)
    return Listing("Limits", headings, kinds, (3, 4, 2, 2, 5, 2, 2, 2, 2), [row(limit) for limit in limits], note=note)


def _last_with(status: str) -> str:
    return f'LOOKUP(2,1/({{limits.status[:]}}="{status}"),{{limits.limit[:]}})'


def unbroken(who: str) -> Check:
    """Fails if `who`, such as "The optimiser", did not keep to a limit that it was given."""
    return Check(
        f"{who} kept to every limit",
        "{limits.broken}",
        "This cannot happen with sound workings. Start with any other failed check. Then run indexbook verify, "
        "which finds overwritten cells, and indexbook update.",
        _last_with(BROKEN),
        problem=f"{who} broke a limit",
    )


UNMOVED = Check(
    "The guideline's last steps leave the weights within every limit",
    "{limits.moved}",
    "The weights follow the guideline even so. Limits says where and by how much, for the committee to weigh.",
    _last_with(MOVED),
    stops=False,
    problem="The guideline's last steps move some weights past a limit, as shown under Limits",
)
