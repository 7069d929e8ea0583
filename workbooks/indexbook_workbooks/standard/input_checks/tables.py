"""The rules for the sheet of one input table."""

from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase

from indexbook.inputs.reading.headers import REMARKS
from indexbook.inputs.schema import NUMERIC_KINDS, Table
from indexbook_workbooks.model.sheets import Sheet
from indexbook_workbooks.standard.input_checks.rules import Rule, if_broken, in_words, is_unfit, limits_of

UNREAD = (*REMARKS, "ignore*")  # headings of columns that a user may add


def table_rules(table: Table, sheet: Sheet) -> Iterator[Rule]:
    """The rules for a table's cells, the order of its rows and the extent of its sheet."""
    first = f"{{{table.name}.{table.fields[0].name}[:]}}"
    yield from _cell_rules(table, first)
    if table.is_dated and table.name != "disruptions":
        yield from _order_rules(table, first)
    whole, headers = f"{table.name}!$A:$A", f"{table.name}!$1:$1"
    text = "every row must lie within the rows that the formulas read"
    within = Rule(table.name, text, f"COUNTA({whole})-1-COUNTA({first})", if_broken(f"COUNTA({whole})"))
    grows = table.fields[0].kind == "date" and table.name != "calendar_days"
    yield replace(within, spare=f"ROWS({first})-COUNTA({first})") if grows else within

    headings = [text.lower() for column in sheet.columns for text in column.keys or [column.heading] if text]
    width, own = len(headings), sum(any(fnmatchcase(text, name) for name in UNREAD) for text in headings)
    unread = f"INDEX({{unread[:]}},1):INDEX({{unread[:]}},{len(UNREAD)})"
    # Built for sees a heading that is lost, so remarks need counting only if one is added.
    remarks = f"IF(COUNTA({headers})={width},0,SUMPRODUCT(COUNTIF({headers},{unread}))-{own})"
    text, count = "columns may be added or removed only by indexbook update", f"COUNTA({headers})-{width}"
    yield Rule(table.name, text, f"ABS({count}-{{counted}})", if_broken("1"), counted=remarks)


def _cell_rules(table: Table, first: str) -> Iterator[Rule]:
    def rule(text: str, breaches: str, count: str = "") -> Rule:
        is_block = ",*]" in breaches
        row = f"SUMPRODUCT(MAX({breaches}*ROW({first})))" if is_block else f"1+MATCH(1,INDEX(1*{breaches},0),0)"
        return Rule(table.name, text, count or f"SUMPRODUCT({breaches})", if_broken(f'IFERROR({row},"")'))

    ranges = {field: f"{{{table.name}.{field.name}[:]}}" for field in table.fields}
    if table.series:
        ranges[table.series] = f"{{{table.name}.value[:,*]}}"
    for field, cells in ranges.items():
        wanted = f"{field.name} must be {in_words(field, with_limits=False)}"
        breaches = f'{is_unfit(cells, field)}*({cells}<>"")'
        if field.choices:
            row = if_broken(f"LOOKUP(2,1/({breaches}),ROW({first}))")
            yield replace(rule(wanted, breaches), row=row, choices=field.choices)
        elif field.kind == "flag":
            yield rule(wanted, breaches)
        elif field.kind in (*NUMERIC_KINDS, "date"):
            # Counting is many times faster than comparing arrays, which is left for finding the row.
            unfit = f"(ISNUMBER({cells})=ISBLANK({cells}))"
            yield rule(wanted, unfit, f"COUNTA({cells})-COUNT({cells})")
            for sign, limit, words in limits_of(field):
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
    row = if_broken(f'1+MATCH(TRUE,INDEX({dates}="",0),0)')
    yield Rule(table.name, "no row between two dates may be empty", gaps, row, counted=f"COUNTA({dates})")
    once = table.key == ("date",)
    breaches = f"{part(2, '{counted}')}{'<=' if once else '<'}{part(1, '{counted}-1')}"
    text = "dates must run from oldest to newest" + (", each once" if once else "")
    row = f'IFERROR(2+MATCH(TRUE,INDEX({breaches},0),0),"")'
    yield Rule(table.name, text, "COUNT({row})", row, counted=f'IF(COUNTA({dates})<2,"",COUNTA({dates}))')
