"""What the workbook's columns were built for, so that changing it fails a check instead of being ignored."""

from collections.abc import Iterator, Sequence

from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Cell, Check, Column, Edition, Entry, Sheet
from indexbook_workbooks.standard.input_sheets import field_unit

_Item = tuple[str, object, str, units.Unit]  # what it is, its value when built, and a template for its value now

# Formulas cannot make a sample again to compare with it, so this check reads what the last command found.
NO_INVENTED_ROWS = Check(
    "The last command found no invented rows among real ones",
    '1*({built_for.invented_in}<>"")',
    "Delete the sample's rows, which indexbook calc lists, and then run indexbook update on this workbook.",
    "{built_for.invented_in}",
    stops=False,
    problem="Invented sample rows remain beside real data",
)


def built_for(
    layout: Layout, sheets: Sequence[Sheet], edition: Edition, invented_in: Sequence[str]
) -> tuple[Sheet, Check]:
    """A sheet of what the formulas were built for, and the check that none of it has changed."""
    by_name = {sheet.name: sheet for sheet in sheets}
    watched = ["methodology", *layout.built_for, *(layout.built_for_in_plain if edition == "plain" else ())]
    items = [*_watched(layout, by_name, watched), *_labels(by_name)]
    wide = units.TEXT._replace(width=28)
    columns = [
        Column("what", "What", units.TEXT._replace(width=44), values=[item[0] for item in items]),
        Column("built", "When built", wide, values=[Entry(value, unit=unit) for _, value, _, unit in items]),
        Column(
            "now", "Now", wide, values=[Entry(formula=f'IF({now}="","",{now})', unit=unit) for *_, now, unit in items]
        ),
        Column("changed", "Changed", units.FLAG, plain='IFERROR(1*({built}&""<>{now}&""),1)'),
    ]
    note = "These inputs decided the columns and the stored values. Formulas cannot follow a change in them."
    check = Check(
        "The workbook was built for these inputs",
        "SUM({built_for.changed[:]})",
        "Undo the change, or run indexbook update on this workbook to rebuild it for the change.",
        "INDEX({built_for.what[:]},MATCH(1,{built_for.changed[:]},0))",
        problem="An input has changed that the workbook's columns were built for",
    )
    # It is editable so that verify does not call it an alteration once the rows have been deleted.
    found = Cell(
        "invented_in", "Invented rows were found in", wide, value=", ".join(invented_in) or None, editable=True
    )
    return Sheet("built_for", "Built for", "Built for", note, len(items), columns, [found], role="report"), check


def _watched(layout: Layout, sheets: dict[str, Sheet], watched: list[str]) -> Iterator[_Item]:
    for name in dict.fromkeys(watched):
        table, _, column = name.rpartition(".")
        if not table:
            entry = sheets["parameters"].columns[1].values[sheets["parameters"].row_keys.index(name)]
            yield f"parameter {name}", entry.value, f"{{${name}}}", _shown(entry.unit)
            continue
        values = next(declared.values for declared in sheets[table].columns if declared.name == column)
        unit = _shown(field_unit(layout.inputs.schema[table].field(column)))
        filled = int(layout.inputs.table(table)[column].replace("", None).notna().sum())
        yield f"{table}: entries under {column}", filled, f"COUNTA({{{name}[:]}})", units.NUMBER
        for row, value in enumerate(values, 1):
            yield f"{table}, row {row + 1}: {column}", value, f"INDEX({{{name}[:]}},{row})", unit


def _labels(sheets: dict[str, Sheet]) -> Iterator[_Item]:
    """Formulas find parameters and columns by position, so the labels must stay where they are."""
    names = sheets["parameters"].row_keys
    yield "parameters: rows", len(names), "COUNTA(parameters!$A:$A)-1", units.NUMBER
    for name in names:
        yield f"parameters: the name beside {name}", name, f"{{parameters.name{at(name)}}}", units.TEXT
    for sheet in (sheet for sheet in sheets.values() if sheet.name != "parameters"):
        for column in sheet.columns:
            for key in column.keys or ([column.heading] if column.heading else []):
                header = f"{{{sheet.name}.{column.name}{at(key) if column.keys else ''}[key]}}"
                yield f"{sheet.name}: the header {key}", key, header, units.TEXT


def _shown(unit: units.Unit) -> units.Unit:
    """Excel shows a formula in a text-formatted cell as text once it is edited."""
    return units.TEXT if unit.format == "@" else unit
