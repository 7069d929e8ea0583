"""Live versions of the rules that the reader applies to a file, since a pasted cell passes no reader."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from indexbook.indices.job import Job
from indexbook.indices.registry import switches_of
from indexbook.inputs.parameters import describe
from indexbook.inputs.schema import NUMERIC_KINDS, Field, Table
from indexbook.inputs.wide_tables import REMARKS
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Check, Column, Entry, Sheet

FEW_SPARE_ROWS = 10


@dataclass(frozen=True)
class Rule:
    sheet: str
    text: str
    count: str
    row: str  # the last row that breaks it


def input_checks(job: Job, sheets: Sequence[Sheet]) -> tuple[Sheet, list[Check]]:
    tables = {table.name: table for table in job.tables}
    on_sheets = [(tables[sheet.name], sheet) for sheet in sheets if sheet.name in tables]
    rules = [*_parameter_rules(job), *(rule for table, sheet in on_sheets for rule in _table_rules(table, sheet))]

    def formulas(templates: list[str]) -> list[Entry]:
        return [Entry(formula=template) for template in templates]

    columns = [
        Column("sheet", "Sheet", units.TEXT._replace(width=18), values=[rule.sheet for rule in rules]),
        Column("rule", "Rule", units.TEXT._replace(width=70), values=[rule.text for rule in rules]),
        Column("count", "Breaches", units.COUNT, values=formulas([f"IFERROR({r.count},1)" for r in rules])),
        Column(
            "row", "Last in row", units.ROW, values=formulas([f'IF({{count}}=0,"",IFERROR({r.row},""))' for r in rules])
        ),
    ]
    note = "Each rule that the inputs must meet. Checks shows the one that is broken most often."
    sheet = Sheet("input_checks", "Input checks", "Input checks", note, len(rules), columns, role="report")
    first = "MATCH(MAX({input_checks.count[:]}),{input_checks.count[:]},0)"
    part = {name: f"INDEX({{input_checks.{name}[:]}},{first})" for name in ("sheet", "row", "rule")}
    valid = Check(
        "Every input is a valid value, in its place",
        "SUM({input_checks.count[:]})",
        "Correct the cell. Input checks lists every rule. For more rows, run indexbook update.",
        f'{part["sheet"]}&", row "&{part["row"]}&": "&{part["rule"]}',
    )
    growing = [table for table, _ in on_sheets if table.fields[0].kind == "date" and table.name != "calendar_days"]
    full = {t.name: f"ROWS({_first(t)})-COUNTA({_first(t)})<{FEW_SPARE_ROWS}" for t in growing}
    room = Check(
        "The input sheets have room for more rows",
        "+".join(f"({test})" for test in full.values()) or "0",
        "Run indexbook update, which makes room for another year.",
        "TRIM(" + "&".join(f'IF({test},"{name} ","")' for name, test in full.items()) + ")",
        stops=False,
    )
    return sheet, [valid, *([room] if full else [])]


def _first(table: Table) -> str:
    return f"{{{table.name}.{table.fields[0].name}[:]}}"


def _limits(field: Field) -> Iterator[tuple[str, str]]:
    """Each comparison that a number must not meet, and the rule in words."""
    if field.above is not None:
        yield f"<={field.above:g}", f"above {field.above:g}"
    if field.at_least is not None:
        yield f"<{field.at_least:g}", f"at least {field.at_least:g}"
    if field.at_most is not None:
        yield f">{field.at_most:g}", f"at most {field.at_most:g}"


def _wanted(field: Field) -> str:
    if field.choices:
        return "one of its choices"
    kind = {"date": "a date", "whole": "a whole number", "flag": "TRUE or FALSE"}.get(field.kind, "a number")
    return ", ".join([kind, *(words for _, words in _limits(field))])


def _unfit(cells: str, field: Field) -> str | None:
    """Positive for each cell, blank or not, that is not of the field's kind."""
    if field.choices:
        return "*".join(f"({cells}<>{literal(choice)})" for choice in field.choices)
    if field.kind == "flag":
        # LibreOffice's ISLOGICAL is FALSE for every cell of a range.
        return f"({cells}<>TRUE)*({cells}<>FALSE)" if "[:" in cells else f"(1-ISLOGICAL({cells}))"
    if field.kind not in (*NUMERIC_KINDS, "date"):
        return None
    return "(" + "+".join([f"1-ISNUMBER({cells})", *(f"({cells}{test})" for test, _ in _limits(field))]) + ">0)"


def _parameter_rules(job: Job) -> Iterator[Rule]:
    for field in (info.field for info in describe(job.parameters)):
        cell = f"{{${field.name}}}"
        # As text, because a choice such as 10 may be entered as a number.
        if unfit := _unfit(f'{cell}&""' if field.choices else cell, field):
            unfit = f"({unfit}+(N({cell})<>INT(N({cell})))>0)" if field.kind == "whole" else unfit
            count = f'{unfit}*({cell}<>"")' if field.optional else f"1*{unfit}"
            yield Rule("parameters", f"{field.name} must be {_wanted(field)}", count, f"ROW({cell})")
    rest = "UPPER({$as_printed})"
    for word in (*switches_of(job), " ", ",", ";"):
        rest = f'SUBSTITUTE({rest},"{word}","")'
    yield Rule(
        "parameters", "as_printed may list only readings that have a switch", f'1*({rest}<>"")', "ROW({$as_printed})"
    )


def _beyond(cells: str, test: str) -> str:
    """How many numbers meet a comparison. COUNTIF is slow over thousands of columns, so ask the extreme first."""
    extreme = "MIN" if test.startswith("<") else "MAX"
    return f'IF({extreme}({cells}){test},COUNTIF({cells},"{test}"),0)'


def _table_rules(table: Table, sheet: Sheet) -> Iterator[Rule]:
    def rule(text: str, breaches: str, count: str = "") -> Rule:
        return Rule(table.name, text, count or f"SUMPRODUCT({breaches})", f"SUMPRODUCT(MAX({breaches}*ROW({first})))")

    first = _first(table)
    ranges = {field: f"{{{table.name}.{field.name}[:]}}" for field in table.fields}
    if table.series:
        ranges[table.series] = f"{{{table.name}.value[:,*]}}"
    for field, cells in ranges.items():
        if unfit := _unfit(cells, field):
            # COUNTIF is many times faster than comparing arrays, which is left for finding the row.
            counts = [f"COUNTA({cells})-COUNT({cells})", *(_beyond(cells, test) for test, _ in _limits(field))]
            quick = "" if field.choices or field.kind == "flag" else "+".join(counts)
            yield rule(f"{field.name} must be {_wanted(field)}", f'{unfit}*({cells}<>"")', quick)
    needed = [field for field in table.fields if not field.may_be_blank]
    for field in needed:
        others = [cells for other, cells in ranges.items() if other != field and (other in needed or len(needed) == 1)]
        witness = others[0] if others else first
        yield rule(f"{field.name} must not be empty in a row that is in use", f'({ranges[field]}="")*({witness}<>"")')
    if table.is_dated and table.name != "disruptions":
        earlier, later = (
            f"INDEX({first},1):INDEX({first},ROWS({first})-1)",
            f"INDEX({first},2):INDEX({first},ROWS({first}))",
        )
        once = table.key == ("date",)
        breaches = f'({later}<>"")*(({later}{"<=" if once else "<"}{earlier})+({earlier}="")>0)'
        text = "dates must run from oldest to newest" + (", each once" if once else "") + ", with no empty row between"
        yield Rule(table.name, text, f"SUMPRODUCT({breaches})", f"SUMPRODUCT(MAX({breaches}*ROW({later})))")
    whole = f"{table.name}!$A:$A"
    beyond = f"COUNTA({whole})-1-COUNTA({first})"
    yield Rule(table.name, "every row must lie within the rows that the formulas read", beyond, f"COUNTA({whole})")
    width = len(table.fields) + len(sheet.columns[-1].keys) if table.series else len(sheet.columns)
    headers = f"{table.name}!$1:$1"
    ids = {key.lower() for key in sheet.columns[-1].keys}
    absent = [name for name in REMARKS if table.series and name not in ids]
    remarks = "".join(f'-ISNUMBER(MATCH("{name}",{headers},0))' for name in absent)
    yield Rule(
        table.name,
        "columns may be added or removed only by indexbook update",
        f"ABS(COUNTA({headers}){remarks}-{width})",
        "1",
    )
