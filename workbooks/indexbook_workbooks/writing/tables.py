"""Write one sheet of columns, in either edition."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from xlsxwriter.worksheet import Worksheet

from indexbook_workbooks.model.placement import CELLS_ROW, Context, PlacedSheet, Placement, for_key, plain_template
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column, Edition, Entry
from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.writing.styles import AMBER, GREY, NAVY, PALE, TEAL, Styles, set_up_printing, write_value

_TAB_COLOURS = {"input": AMBER, "working": GREY, "results": TEAL, "report": NAVY}
_LINE_HEIGHT, _PAGE_WIDTH, _WIDEST_TEXT = 13.5, 190, 52


class TableWriter:
    def __init__(
        self, sheet: Worksheet, placed: PlacedSheet, placement: Placement, styles: Styles, edition: Edition
    ) -> None:
        self.sheet, self.placed, self.placement, self.styles, self.edition = sheet, placed, placement, styles, edition
        self.role = placed.sheet.role

    def write(self) -> None:
        placed, columns = self.placed, self.placed.sheet.columns
        widths = [self._width(column) for column in columns]
        for column, width in zip(columns, widths, strict=True):
            area = placed.area(column.name)
            spare = self.styles("spare input", column.unit) if self.role == "input" else None
            self.sheet.set_column(area.left - 1, area.right - 1, width, spare)
            self._header(column)
            self._column(column)
        lines = max(_lines(c.heading, width * c.width) for c, width in zip(columns, widths, strict=True))
        self.sheet.set_row(placed.heading_row - 1, _LINE_HEIGHT * lines + 5)
        if not placed.sheet.has_bare_header:
            self._title_and_cells()
        if self.role == "report":
            self.sheet.hide_gridlines(2)
            self._fit_wrapped_rows()
            self.styles.colour_statuses(self.sheet, placed.top - 1, 0, placed.bottom - 1, placed.width - 1)
        self.sheet.freeze_panes(placed.top - 1, int(self.role != "report"))
        self.sheet.set_tab_color(_TAB_COLOURS[self.role])
        total = sum(width * column.width for column, width in zip(columns, widths, strict=True))
        pages = 1 if self.role == "report" and not placed.has_keys else math.ceil(total / _PAGE_WIDTH)
        set_up_printing(self.sheet, landscape=total > _PAGE_WIDTH / 2, pages_wide=pages)
        self.sheet.repeat_rows(placed.heading_row - 1, placed.top - 2)
        self.sheet.repeat_columns(0)

    def _width(self, column: Column) -> float:
        if column.unit.wrap:
            return column.unit.width
        words = [*column.keys, *([column.heading] if self.placed.sheet.has_bare_header else column.heading.split())]
        if self.role == "input" and not column.keys and column.values is not None:
            words += [value for value in column.values[:200] if isinstance(value, str)]
        return max(column.unit.width, min(1.05 * max(map(len, words), default=0) + 2, _WIDEST_TEXT))

    def _fit_wrapped_rows(self) -> None:
        """Not every program fits a row to its text on opening."""
        lines: dict[int, int] = {}
        for column in (column for column in self.placed.sheet.columns if column.unit.wrap):
            for row, text in enumerate(column.values or (), self.placed.top - 1):
                if isinstance(text, str):
                    lines[row] = max(lines.get(row, 1), _lines(text, 1.08 * column.unit.width))
        for row, count in lines.items():
            self.sheet.set_row(row, _LINE_HEIGHT * count + 2)

    def _title_and_cells(self) -> None:
        declared = self.placed.sheet
        self.sheet.set_row(0, 22)
        self.sheet.write_string(0, 0, declared.title, self.styles("title"))
        self.sheet.write_string(1, 0, declared.note, self.styles("note"))
        if declared.cells:
            self.sheet.set_row(CELLS_ROW - 2, 2 * _LINE_HEIGHT)
        for number, cell in enumerate(declared.cells):
            self.sheet.write_string(CELLS_ROW - 2, number, cell.label, self.styles("subheading", valign="bottom"))
            formula = (cell.addin if self.edition == "addin" else None) or cell.plain
            entry = Entry(cell.value, formula, cell.unit, cell.choices, cell.editable)
            self._entry(CELLS_ROW, number + 1, entry, cell.unit, "stored", None, align="center")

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
        if placed.has_units:
            self.sheet.set_row(placed.heading_row, 2 * _LINE_HEIGHT - 2)
        for number, key in enumerate((column.keys or [""]) if placed.has_keys else [], first):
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


def _lines(text: str, width: float) -> int:
    """How many lines wrapped text takes in a column of this width."""
    return max(len(textwrap.wrap(text, max(int(width) - 1, 1))), 1)
