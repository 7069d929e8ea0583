"""Write one table's header and cells, in either edition."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from indexbook.functions.cells import Cell
from indexbook_workbooks.model.placed_sheet import CELLS_ROW, PlacedSheet
from indexbook_workbooks.model.placement import Context, Placement, for_key, plain_template
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column, Edition, Entry
from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.writing.styles import NAVY, PALE, Styles, as_cell, write_value
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.shapes import FormulaRun, Shape
from indexbook_workbooks.xlsx.strips import Strip


class TableWriter:
    """Writes the cells of one placed table. Widths, heights and printing belong to its tab."""

    def __init__(
        self, sheet: Worksheet, placed: PlacedSheet, placement: Placement, styles: Styles, edition: Edition
    ) -> None:
        self.sheet, self.placed, self.placement, self.styles, self.edition = sheet, placed, placement, styles, edition
        self.role = placed.sheet.role
        self._strips: list[Strip] = []

    def write(self) -> list[Strip]:
        """Write the Cells, the headers and the cells that are each of their own kind. Returns all the others."""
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
        return self._strips

    def _header(self, column: Column) -> None:
        placed, area = self.placed, self.placed.area(column.name)
        first, last = area.left - 1, area.right - 1
        if placed.sheet.has_bare_header:
            for number, text in enumerate(column.keys or [column.heading], first):
                write_value(self.sheet, 0, number, text, self.styles("heading", num_format="@"))
            return
        details = " · ".join(filter(None, [column.unit.label, column.section and f"§ {column.section}"]))
        details = details.replace("§ ", "") if column.section[:3].isupper() and column.section[3:4] == "-" else details
        rows = [(column.heading, "heading")]
        if placed.has_units:
            rows.append((details, "subheading"))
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
        elif column.plain is not None:
            for key in _keys(column):
                self._formulas(column, key)
        elif column.values is not None and (column.keys or column.heading):
            by_key = (list(zip(*column.values, strict=True)) or [()] * column.width) if column.keys else [column.values]
            for key, values in zip(_keys(column), by_key, strict=False):
                self._values(column, values, key)

    def _arrays(self, column: Column) -> None:
        declared = list(self.placed.sheet.columns)
        filled = [column]
        for following in declared[[other.name for other in declared].index(column.name) + 1 :]:
            if following.addin != SAME_ARRAY:
                break
            filled.append(following)
        for key in [None] if isinstance(column.addin, str) else column.keys:
            areas = [self.placed.area(part.name, key) for part in filled]
            whole = areas[0]._replace(right=areas[-1].right)
            text = self.placement.formula(for_key(column.addin, key) or "", Context(self.placed, key, True))
            run = FormulaRun(whole, Shape(text, whole.top), is_array=True, is_block=whole.height * whole.width > 1)
            for part, area in zip(filled, areas, strict=True):
                self._add_strips(area, self.styles(unit=part.unit, **_alignment(part)), formula=run)

    def _formulas(self, column: Column, key: str | None) -> None:
        area = self.placed.area(column.name, key)
        formula = self.placement.compile(plain_template(self.placed.sheet, column, key), Context(self.placed, key))
        style = self.styles(unit=column.unit, **(_alignment(column) | self._border()))
        self._add_strips(area, style, formula=FormulaRun(area, Shape(formula.at(area.top), area.top), column.is_array))

    def _values(self, column: Column, values: Sequence[object], key: str | None) -> None:
        area = self.placed.area(column.name, key)
        stored = self.role == "working" or self.placed.sheet.name == "calendar_days"
        kind = "stored" if stored else "input" if self.role == "input" else "formula"
        style, values = self.styles(kind, column.unit, **self._border()), list(values)[: area.height]
        if Entry in map(type, values):
            for row, value in enumerate(values, area.top):
                if isinstance(value, Entry):
                    self._entry(
                        row, area.left, value, column.unit, "stored" if stored else "formula", key, **self._border()
                    )
                else:
                    write_value(self.sheet, row - 1, area.left - 1, value, style)
        elif values:
            self._add_strips(area._replace(bottom=area.top + len(values) - 1), style, list(map(as_cell, values)))
        if column.choices:
            self._drop_down(area.top, area.left, area.bottom, column.choices)

    def _add_strips(
        self, area: Area, style: Format, values: Sequence[Cell] = (), formula: FormulaRun | None = None
    ) -> None:
        number = style._get_xf_index()  # XlsxWriter has no public way to a format's number
        columns = (area._replace(left=left, right=left) for left in range(area.left, area.right + 1))
        self._strips += (Strip(column, number, values, formula) for column in columns)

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


def _keys(column: Column) -> Sequence[str | None]:
    return column.keys or [None]


def _alignment(column: Column) -> dict[str, Any]:
    """A block's text lines up under its keys, as its numbers do."""
    return {"align": "right"} if column.keys else {}
