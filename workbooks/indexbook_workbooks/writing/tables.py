"""Write one table's header and cells, in either edition."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.worksheet import Worksheet

from indexbook_workbooks.model.placement import CELLS_ROW, Context, PlacedSheet, Placement, for_key, plain_template
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column, Edition, Entry
from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.writing.styles import NAVY, PALE, Styles, write_value


class TableWriter:
    """Writes the cells of one placed table. Widths, heights and printing belong to its tab."""

    def __init__(
        self, sheet: Worksheet, placed: PlacedSheet, placement: Placement, styles: Styles, edition: Edition
    ) -> None:
        self.sheet, self.placed, self.placement, self.styles, self.edition = sheet, placed, placement, styles, edition
        self.role = placed.sheet.role

    def write(self) -> None:
        """The Cells, then each column from its header down."""
        placed = self.placed
        for cell in placed.sheet.cells:
            number = placed.cells[cell.name]
            self.sheet.write_string(CELLS_ROW - 2, number - 1, cell.label, self.styles("subheading", valign="bottom"))
            formula = (cell.addin if self.edition == "addin" else None) or cell.plain
            entry = Entry(cell.value, formula, cell.unit, cell.choices, cell.editable)
            self._entry(CELLS_ROW, number, entry, cell.unit, "stored", None, align="center")
        for column in placed.sheet.columns:
            self._header(column)
            self._column(column)
        if self.role == "report":
            area = placed.whole()
            self.styles.colour_statuses(self.sheet, area.top - 1, area.left - 1, area.bottom - 1, area.right - 1)

    def _header(self, column: Column) -> None:
        placed, area = self.placed, self.placed.area(column.name)
        first, last = area.left - 1, area.right - 1
        if placed.sheet.has_bare_header:
            for number, text in enumerate(column.keys or [column.heading], first):
                write_value(self.sheet, 0, number, text, self.styles("heading", num_format="@"))
            return
        details = " · ".join(filter(None, [column.unit.label, column.section and f"§ {column.section}"]))
        details = details.replace("§ ", "") if column.section[:3].isupper() and column.section[3:4] == "-" else details
        rows = [(column.heading, "heading"), *[(details, "subheading")] * placed.has_units]
        for row, (text, style) in enumerate(rows, placed.heading_row - 1):
            look = self.styles(style, align="left") if self.role == "report" or column.width > 6 else self.styles(style)
            if last > first:
                self.sheet.merge_range(row, first, row, last, "", look)
            write_value(self.sheet, row, first, text, look)
        for number, key in enumerate((column.keys or [""]) if placed.has_keys or placed.has_units else [], first):
            write_value(self.sheet, placed.top - 2, number, key, self.styles("key", align="right"))

    def _column(self, column: Column) -> None:
        if self.edition == "addin" and column.addin is not None:
            if column.addin != SAME_ARRAY:
                self._arrays(column)
            return
        for number, key in enumerate(column.keys or [None]):
            left = self.placed.area(column.name).left + number
            if column.plain is not None:
                self._formulas(column, key, left)
            elif column.values is not None and (column.keys or column.heading):
                self._values(
                    column, [row[number] for row in column.values] if column.keys else column.values, left, key
                )

    def _arrays(self, column: Column) -> None:
        declared = list(self.placed.sheet.columns)
        filled = [column]
        for following in declared[[other.name for other in declared].index(column.name) + 1 :]:
            if following.addin != SAME_ARRAY:
                break
            filled.append(following)
        for key in [None] if isinstance(column.addin, str) else column.keys:
            area, last = self.placed.area(column.name, key), self.placed.area(filled[-1].name, key)
            formula = self.placement.formula(for_key(column.addin, key) or "", Context(self.placed, key, True))
            style = self.styles(unit=column.unit, **_alignment(column))
            self.sheet.write_array_formula(area.top - 1, area.left - 1, area.bottom - 1, last.right - 1, formula, style)
        for following in filled[1:]:
            area, style = self.placed.area(following.name), self.styles(unit=following.unit)
            for row in range(area.top - 1, area.bottom):
                self.sheet.write_row(row, area.left - 1, [0] * area.width, style)

    def _formulas(self, column: Column, key: str | None, left: int) -> None:
        formula = self.placement.compile(plain_template(self.placed.sheet, column, key), Context(self.placed, key))
        style = self.styles(unit=column.unit, **(_alignment(column) | self._border()))
        for row in range(self.placed.top, self.placed.bottom + 1):
            if column.is_array:
                self.sheet.write_array_formula(row - 1, left - 1, row - 1, left - 1, formula.at(row), style)
            else:
                self.sheet.write_formula(row - 1, left - 1, formula.at(row), style)

    def _values(self, column: Column, values: Sequence[Any], left: int, key: str | None) -> None:
        stored = self.role == "working" or self.placed.sheet.name == "calendar_days"
        kind = "stored" if stored else "input" if self.role == "input" else "formula"
        style = self.styles(kind, column.unit, **self._border())
        for row, value in zip(range(self.placed.top, self.placed.bottom + 1), values, strict=False):
            if isinstance(value, Entry):
                self._entry(row, left, value, column.unit, "stored" if stored else "formula", key, **self._border())
            else:
                write_value(self.sheet, row - 1, left - 1, value, style)
        if column.choices:
            self._drop_down(self.placed.top, left, self.placed.bottom, column.choices)

    def _entry(self, row: int, left: int, entry: Entry, unit: Unit, kind: str, key: str | None, **look: Any) -> None:
        unit = (entry.unit or unit)._replace(wrap=unit.wrap)
        look = {"align": "left", **look} if entry.unit or entry.editable else look
        look |= {"bold": True, "font_color": NAVY, "bg_color": PALE} if entry.is_heading else {}
        if entry.formula is not None:
            formula = self.placement.compile(entry.formula, Context(self.placed, key)).at(row)
            cell = (row - 1, left - 1)
            if entry.is_array:
                self.sheet.write_array_formula(*cell, *cell, formula, self.styles(unit=unit, **look))
            else:
                self.sheet.write_formula(*cell, formula, self.styles(unit=unit, **look))
        else:
            style = self.styles("input" if entry.editable else kind, unit, **look)
            write_value(self.sheet, row - 1, left - 1, entry.value, style)
        if entry.choices:
            self._drop_down(row, left, row, entry.choices)

    def _drop_down(self, top: int, left: int, bottom: int, choices: Sequence[str] | str) -> None:
        if not isinstance(choices, str) and len(",".join(choices)) > 255:  # Excel's limit for a typed list
            return
        source = "=" + self.placement.formula(choices) if isinstance(choices, str) else list(choices)
        self.sheet.data_validation(top - 1, left - 1, bottom - 1, left - 1, {"validate": "list", "source": source})

    def _border(self) -> dict[str, Any]:
        return {"bottom": 1, "bottom_color": "#E3E7EC", "align": "left"} if self.role == "report" else {}


def _alignment(column: Column) -> dict[str, Any]:
    """A block's text lines up under its keys, as its numbers do."""
    return {"align": "right"} if column.keys else {}
