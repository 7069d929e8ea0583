"""Live versions of the rules that the reader applies to a file, since a pasted cell passes no reader."""

from collections.abc import Iterator, Sequence

from indexbook.indices.job import Job
from indexbook.indices.registry import switches_of
from indexbook.inputs.parameters import describe
from indexbook.inputs.schema import Field
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Cell, Check, Column, Entry, Sheet
from indexbook_workbooks.standard.input_checks.rules import (
    Rule,
    if_broken,
    in_words,
    is_unfit,
    listed_choices,
)
from indexbook_workbooks.standard.input_checks.tables import UNREAD, table_rules

FEW_SPARE_ROWS = 10


def input_checks(job: Job, sheets: Sequence[Sheet]) -> tuple[Sheet, list[Check]]:
    """A row for each rule, and the checks that every rule is met and that there is room for more rows."""
    tables = {table.name: table for table in job.tables}
    rules = list(_parameter_rules(job))
    for sheet in sheets:
        rules += table_rules(tables[sheet.name], sheet) if sheet.name in tables else ()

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
        Column("unread", "Headings that may be added", units.TEXT, values=UNREAD, range_name="unread_headings"),
    ]
    table, broken, row = (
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
            f'{table}&IFERROR(", row "&{row},"")&": "&{broken}',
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


def parameter_breach(field: Field, cell: str) -> tuple[str, str] | None:
    """What one parameter's cell must be, in words, and a template that is 1 if it is not. None if any text will do."""
    unfit = _unfit(cell, field)
    return (in_words(field), _unless_left_empty(unfit, field, cell)) if unfit else None


def _unfit(cell: str, field: Field) -> str | None:
    if not field.choices:
        return is_unfit(cell, field)
    choices = ",".join(map(literal, field.choices))
    return f'(1-OR({cell}&""={{{choices}}}))'  # as text, because a choice such as 10 may be a number


def _unless_left_empty(unfit: str, field: Field, cell: str) -> str:
    return f'{unfit}*({cell}<>"")' if field.optional else f"1*{unfit}"


def _parameter_rules(job: Job) -> Iterator[Rule]:
    for field in (info.field for info in describe(job.parameters)):
        cell = f"{{${field.name}}}"
        if unfit := is_unfit(cell, field):
            text, count = f"{field.name} must be {in_words(field)}", _unless_left_empty(unfit, field, cell)
            yield Rule("parameters", text, count, if_broken(f"ROW({cell})"), field.choices)
    # The characters that taking out each switch and separator removes must be all that there are.
    cell, words = "{$as_printed}", ",".join(map(literal, (*switches_of(job), " ", ",", ";")))
    removed = f'SUMPRODUCT(LEN({cell})-LEN(SUBSTITUTE(UPPER({cell}),{{{words}}},"")))'
    text = "as_printed may list only readings that have a switch"
    yield Rule("parameters", text, f"1*({removed}<>LEN({cell}))", if_broken(f"ROW({cell})"))
