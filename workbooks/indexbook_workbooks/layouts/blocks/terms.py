"""The `overlays` sheet. Each term that a formula reads has a row and a name, and the others are watched."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from indexbook.blocks.overlay_table import BASE, ON, OVERLAYS, TYPE, overlay_types, overlays_table
from indexbook.blocks.stack import BASE_LEVEL, Layer
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.parameters import describe
from indexbook.inputs.reading.raw import is_blank
from indexbook.inputs.schema import Field
from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import PARAMETER, Reference, literal, parse
from indexbook_workbooks.model.sheets import Check, Column, Entry, Sheet
from indexbook_workbooks.standard.checks import DETAILS_TAB, flagged_rows
from indexbook_workbooks.standard.input_checks import parameter_breach
from indexbook_workbooks.standard.input_sheets import field_unit

BUILT_FOR = ("overlays.overlay", "overlays.name")
_NOTE, _SPARE_ROWS = "note", 20


class Term(NamedTuple):
    """One row of the sheet. `key` is its defined name, and one that `is_live` is read by a formula."""

    overlay: str
    key: str
    field: Field
    value: object
    is_live: bool


def terms_of(layer: Layer, stem: str, layout: OverlayLayout, layers: Sequence[Layer]) -> Iterator[Term]:
    """Those that the user gave or that the overlay's formulas read, with the defaults filled in."""
    declared, templates = layer.declared, [template for sheet in layout.workings for template, _ in sheet.templates()]
    templates += [check.count for check in layout.checks]
    pieces = (piece for template in templates for piece in parse(template))
    read = {piece.name for piece in pieces if isinstance(piece, Reference) and piece.sheet == PARAMETER}
    on = ({BASE_LEVEL: BASE} | {other.name: other.declared.id for other in layers}).get(layer.on, layer.on)
    kind = Field(TYPE, "text", declared.kind.meaning, choices=tuple(overlay_types()))
    yield Term(declared.id, f"{stem}_{TYPE}", kind, declared.kind.name, False)
    yield Term(declared.id, f"{stem}_{ON}", Field(ON, "text", "Its underlying"), on, False)
    for field in (info.field for info in describe(declared.kind.terms)):
        key, value = f"{stem}_{field.name}", getattr(declared.terms, field.name)
        if key in read or field.name in declared.given.values or (field.kind == "text" and value and not field.choices):
            # A number that is the overlay's only fee may not be emptied, though its model allows that.
            needed = field.kind not in ("date", "text") and value is not None
            yield Term(declared.id, key, replace(field, optional=field.optional and not needed), value, key in read)


def overlays_sheet(inputs: LevelInputs, terms: Sequence[Term]) -> tuple[pd.DataFrame, Sheet]:
    """The completed table, and its sheet. The user's own columns stay, and an empty note gets the term's meaning."""
    by_overlay: dict[str, dict[str, object]] = {}
    for term in terms:
        by_overlay.setdefault(term.overlay, {})[term.field.name] = term.value
    table = overlays_table(by_overlay, inputs.table(OVERLAYS.name))
    notes = zip(terms, table.get(_NOTE, [None] * len(terms)), strict=True)
    table[_NOTE] = [term.field.meaning if is_blank(note) else note for term, note in notes]
    others = table.columns[len(OVERLAYS.fields) :]
    text = field_unit(OVERLAYS.fields[0])
    values = [Entry(t.value, unit=field_unit(t.field), choices=t.field.choices, editable=True) for t in terms]
    columns = [
        Column("overlay", "overlay", text._replace(width=16), values=table["overlay"].tolist()),
        Column("name", "name", text._replace(width=26), values=table["name"].tolist()),
        Column("value", "value", units.TEXT._replace(width=28), values=values),
        *(
            Column(f"other_{n}", name, units.TEXT._replace(width=70), values=table[name].tolist())
            for n, name in enumerate(others)
        ),
    ]
    keys = [term.key for term in terms]
    return table, Sheet(
        OVERLAYS.name, OVERLAYS.name, "", "", len(terms) + _SPARE_ROWS, columns, row_keys=keys, role="input"
    )


def term_checks(terms: Sequence[Term]) -> tuple[Sheet, list[Check]]:
    """A row for each term: whether a live one is valid, and whether any other is still as it was built."""
    rules, invalid, changed = [], [], []
    for term in terms:
        cell, name = f"{{${term.key}}}", f"{term.overlay}: {term.field.name}"
        rule, breach = parameter_breach(term.field, cell) or ("anything", "0")
        built = literal(term.value) if isinstance(term.value, str) else repr(term.value)
        rules.append(f"{name} must be {rule}" if term.is_live else f"{name} was {term.value}")
        invalid.append(Entry(formula=f"IFERROR({breach},1)" if term.is_live else "0"))
        now = f'{cell}&""' if isinstance(term.value, str) else cell
        changed.append(Entry(formula="0" if term.is_live else f"IFERROR(1*({now}<>{built}),1)"))
    columns = [
        Column("rule", "Rule", units.TEXT._replace(width=60), values=rules),
        Column("invalid", "Not valid", units.FLAG, values=invalid),
        Column("changed", "Changed", units.FLAG, values=changed),
    ]
    note = "A type, an underlying, a rate's name and a currency decide the columns, so formulas cannot follow them."
    sheet = Sheet(
        "terms_checked",
        DETAILS_TAB,
        "The overlays' terms",
        note,
        len(terms),
        columns,
        role="report",
        relevance="housekeeping",
    )
    return sheet, [
        flagged_rows(
            "The workbook was built for these overlays",
            "terms_checked.changed",
            "terms_checked.rule",
            "Undo the change on the overlays sheet, or run indexbook update on this workbook to rebuild it.",
            unit=units.LONG_TEXT,
            problem="An overlay has been changed in a way that needs indexbook update",
        ),
        flagged_rows(
            "Every term of an overlay is valid",
            "terms_checked.invalid",
            "terms_checked.rule",
            "Correct the value on the overlays sheet.",
            unit=units.LONG_TEXT,
            problem="A term on the overlays sheet is not valid",
        ),
    ]
