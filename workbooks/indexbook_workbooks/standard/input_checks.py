"""Live versions of the rules that the reader applies to a file, since a pasted cell passes no reader."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from indexbook.indices.job import Job
from indexbook.indices.registry import switches_of
from indexbook.inputs.parameters import describe
from indexbook.inputs.reading.headers import REMARKS
from indexbook.inputs.schema import NUMERIC_KINDS, Field, Table
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Cell, Check, Column, Entry, Sheet

FEW_SPARE_ROWS = 10
_UNREAD = (*REMARKS, "ignore*")  # headings of columns that a user may add


@dataclass(frozen=True)
class Rule:
    """One row of the table. All but `sheet`, `text` and `choices` are templates."""

    sheet: str
    text: str
    count: str
    row: str  # a row that breaks it, or empty text
    choices: Sequence[str] = ()  # which the templates read as {choices}
    counted: str = ""  # a figure that they read as {counted}
    spare: str = ""  # how many more rows the sheet has room for


def input_checks(job: Job, sheets: Sequence[Sheet]) -> tuple[Sheet, list[Check]]:
    """A row for each rule, and the checks that every rule is met and that there is room for more rows."""
    tables = {table.name: table for table in job.tables}
    rules = list(_parameter_rules(job))
    for sheet in sheets:
        rules += _table_rules(tables[sheet.name], sheet) if sheet.name in tables else ()

    def formulas(templates: list[str]) -> list[Entry | None]:
        return [Entry(formula=template) if template else None for template in templates]

    choices = [listed_choices(rule.choices) for rule in rules]
    columns = [
        Column("sheet", "Sheet", units.TEXT._replace(width=18), values=[rule.sheet for rule in rules]),
        Column("rule", "Rule", units.TEXT._replace(width=70), values=[rule.text for rule in rules]),
        Column("count", "Breaches", units.COUNT, values=formulas([f"IFERROR({r.count},1)" for r in rules])),
        Column("row", "One is in row", units.ROW, values=formulas([rule.row for rule in rules])),
        Column("counted", "Rows or headings counted", units.COUNT, values=formulas([r.counted for r in rules])),
        Column("spare", "Spare rows", units.COUNT, values=formulas([rule.spare for rule in rules])),
        Column("choices", "Choices", units.TEXT._replace(width=70), values=choices),
        Column("unread", "Headings that may be added", units.TEXT, values=_UNREAD, range_name="unread_headings"),
    ]
    sheet, rule, row = (
        f"INDEX({{input_checks.{name}[:]}},{{input_checks.worst}})" for name in ("sheet", "rule", "row")
    )
    cells = [
        Cell("worst", "Broken most often", units.ROW, "MATCH(MAX({count[:]}),{count[:]},0)", range_name="worst_rule")
    ]
    checks = [
        Check(
            "Every input is a valid value, in its place",
            "SUM({input_checks.count[:]})",
            "Correct the cell. Data checks lists every rule. For more rows, run indexbook update.",
            f'{sheet}&IFERROR(", row "&{row},"")&": "&{rule}',
            problem="An input is not a valid value, or not in its place",
        )
    ]
    if any(rule.spare for rule in rules):
        spare = "{input_checks.spare[:]}"
        room = Check(
            "The input sheets have room for more rows",
            f'COUNTIF({spare},"<"&{FEW_SPARE_ROWS})',
            "Run indexbook update, which makes room for another year.",
            f"INDEX({{input_checks.sheet[:]}},MATCH(MIN({spare}),{spare},0))",
            stops=False,
            problem="An input sheet is nearly full",
        )
        checks.append(room)
    note = "Each rule that the inputs must meet. Checks shows the one that is broken most often."
    return Sheet(
        "input_checks", "Input checks", "Input checks", note, len(rules), columns, cells, role="report"
    ), checks


def listed_choices(choices: Sequence[str]) -> str | None:
    """Choices as one text, closed at both ends so that only a whole choice is found in it."""
    return f"| {' | '.join(choices)} |" if choices else None


def _if_broken(row: str) -> str:
    return f'IF({{count}}=0,"",{row})'


def _limits(field: Field) -> Iterator[tuple[str, float, str]]:
    """Each comparison that a number must not meet, and the rule in words."""
    if field.above is not None:
        yield "<=", field.above, f"above {field.above:g}"
    if field.at_least is not None:
        yield "<", field.at_least, f"at least {field.at_least:g}"
    if field.at_most is not None:
        yield ">", field.at_most, f"at most {field.at_most:g}"


def _wanted(field: Field, with_limits: bool = True) -> str:
    if field.choices:
        return f"{field.name} must be one of its choices"
    kind = {"date": "a date", "whole": "a whole number", "flag": "TRUE or FALSE"}.get(field.kind, "a number")
    return ", ".join([f"{field.name} must be {kind}", *(words for *_, words in _limits(field) if with_limits)])


def _unfit(cells: str, field: Field) -> str | None:
    """Positive for each cell, blank or not, that is not of the field's kind."""
    if field.choices:
        return f'ISERROR(FIND("| "&LOWER({cells})&" |",LOWER({{choices}})))'
    if field.kind == "flag":
        # LibreOffice's ISLOGICAL is FALSE for every cell of a range.
        return f"({cells}<>TRUE)*({cells}<>FALSE)" if "[:" in cells else f"(1-ISLOGICAL({cells}))"
    if field.kind not in (*NUMERIC_KINDS, "date"):
        return None
    breaches = [f"({cells}{sign}{limit:g})" for sign, limit, _ in _limits(field)]
    if field.kind == "whole":
        breaches.append(f"(MOD({cells},1)>0)")
    return "(" + "+".join([f"1-ISNUMBER({cells})", *breaches]) + ">0)"


def parameter_breach(field: Field, cell: str) -> tuple[str, str] | None:
    """What one parameter's cell must be, in words, and a template that is 1 if it is not.

    None if any text will do. For a choice, the template reads `listed_choices` from {choices}.
    """
    if not (unfit := _unfit(cell, field)):
        return None
    return _wanted(field), f'{unfit}*({cell}<>"")' if field.optional else f"1*{unfit}"


def _parameter_rules(job: Job) -> Iterator[Rule]:
    for field in (info.field for info in describe(job.parameters)):
        cell = f"{{${field.name}}}"
        if breach := parameter_breach(field, cell):
            yield Rule("parameters", *breach, _if_broken(f"ROW({cell})"), field.choices)
    # The characters that taking out each switch and separator removes must be all that there are.
    cell, words = "{$as_printed}", ",".join(map(literal, (*switches_of(job), " ", ",", ";")))
    removed = f'SUMPRODUCT(LEN({cell})-LEN(SUBSTITUTE(UPPER({cell}),{{{words}}},"")))'
    text = "as_printed may list only readings that have a switch"
    yield Rule("parameters", text, f"1*({removed}<>LEN({cell}))", _if_broken(f"ROW({cell})"))


def _table_rules(table: Table, sheet: Sheet) -> Iterator[Rule]:
    first = f"{{{table.name}.{table.fields[0].name}[:]}}"
    yield from _cell_rules(table, first)
    if table.is_dated and table.name != "disruptions":
        yield from _order_rules(table, first)
    whole, headers = f"{table.name}!$A:$A", f"{table.name}!$1:$1"
    text = "every row must lie within the rows that the formulas read"
    within = Rule(table.name, text, f"COUNTA({whole})-1-COUNTA({first})", _if_broken(f"COUNTA({whole})"))
    grows = table.fields[0].kind == "date" and table.name != "calendar_days"
    yield replace(within, spare=f"ROWS({first})-COUNTA({first})") if grows else within

    headings = [text.lower() for column in sheet.columns for text in column.keys or [column.heading] if text]
    width, own = len(headings), sum(any(fnmatchcase(text, name) for name in _UNREAD) for text in headings)
    unread = f"INDEX({{unread[:]}},1):INDEX({{unread[:]}},{len(_UNREAD)})"
    # Built for sees a heading that is lost, so remarks need counting only if one is added.
    remarks = f"IF(COUNTA({headers})={width},0,SUMPRODUCT(COUNTIF({headers},{unread}))-{own})"
    text, count = "columns may be added or removed only by indexbook update", f"COUNTA({headers})-{width}"
    yield Rule(table.name, text, f"ABS({count}-{{counted}})", _if_broken("1"), counted=remarks)


def _cell_rules(table: Table, first: str) -> Iterator[Rule]:
    def rule(text: str, breaches: str, count: str = "") -> Rule:
        is_block = ",*]" in breaches
        row = f"SUMPRODUCT(MAX({breaches}*ROW({first})))" if is_block else f"1+MATCH(1,INDEX(1*{breaches},0),0)"
        return Rule(table.name, text, count or f"SUMPRODUCT({breaches})", _if_broken(f'IFERROR({row},"")'))

    ranges = {field: f"{{{table.name}.{field.name}[:]}}" for field in table.fields}
    if table.series:
        ranges[table.series] = f"{{{table.name}.value[:,*]}}"
    for field, cells in ranges.items():
        breaches = f'{_unfit(cells, field)}*({cells}<>"")'
        if field.choices:
            row = _if_broken(f"LOOKUP(2,1/({breaches}),ROW({first}))")
            yield replace(rule(_wanted(field), breaches), row=row, choices=field.choices)
        elif field.kind == "flag":
            yield rule(_wanted(field), breaches)
        elif field.kind in (*NUMERIC_KINDS, "date"):
            # Counting is many times faster than comparing arrays, which is left for finding the row.
            unfit = f"(ISNUMBER({cells})=ISBLANK({cells}))"
            yield rule(_wanted(field, with_limits=False), unfit, f"COUNTA({cells})-COUNT({cells})")
            for sign, limit, words in _limits(field):
                beyond = f"ISNUMBER({cells})*({cells}{sign}{limit:g})"
                yield rule(f"{field.name} must be {words}", beyond, _count_beyond(cells, sign, limit))
    needed = [field for field in table.fields if not field.may_be_blank]
    for field in needed:
        others = [cells for other, cells in ranges.items() if other != field and (other in needed or len(needed) == 1)]
        witness = others[0] if others else first
        found = rule(f"{field.name} must not be empty in a row that is in use", f'({ranges[field]}="")*({witness}<>"")')
        if table.series:  # dates have no gaps, so it is enough to count the values below the last
            used = f"COUNTA(INDEX({witness},1,1):INDEX({witness},{{counted}},COLUMNS({witness})))"
            found = replace(found, count=f"COUNTA({witness})-IF({{counted}}=0,0,{used})", counted=f"COUNTA({first})")
        yield found


def _count_beyond(cells: str, sign: str, limit: float) -> str:
    """The number stays outside the quotes, since "0.2" is no number where the decimal mark is a comma."""
    count = f'COUNTIF({cells},"{sign}"&{limit:g})'
    if ",*]" not in cells:
        return count
    # COUNTIF is slow over thousands of columns, so ask for the extreme first.
    return f"IF({'MIN' if '<' in sign else 'MAX'}({cells}){sign}{limit:g},{count},0)"


def _order_rules(table: Table, dates: str) -> Iterator[Rule]:
    def part(first: int, last: str) -> str:
        return f"INDEX({dates},{first}):INDEX({dates},{last})"

    gaps = f"IF({{counted}}=0,0,{{counted}}-COUNTA({part(1, '{counted}')}))"
    row = _if_broken(f'1+MATCH(TRUE,INDEX({dates}="",0),0)')
    yield Rule(table.name, "no row between two dates may be empty", gaps, row, counted=f"COUNTA({dates})")
    once = table.key == ("date",)
    breaches = f"{part(2, '{counted}')}{'<=' if once else '<'}{part(1, '{counted}-1')}"
    text = "dates must run from oldest to newest" + (", each once" if once else "")
    row = f'IFERROR(2+MATCH(TRUE,INDEX({breaches},0),0),"")'
    yield Rule(table.name, text, "COUNT({row})", row, counted=f'IF(COUNTA({dates})<2,"",COUNTA({dates}))')
