"""Write one example: its inputs, its IX_ formula and its plain formulas, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from indexbook_workbooks.getting_started.lesson import Given, Lesson, Plain, Returned, Setting
from indexbook_workbooks.model.units import TEXT, Unit
from indexbook_workbooks.writing import styles as look
from indexbook_workbooks.writing.styles import Styles, set_up_printing, write_value

# Rows and columns count from 0, as in XlsxWriter.
_PARTS_ROW, _CELLS_ROW, _HEADER_ROW = 4, 6, 11
_GAP = 2.5  # the width of the column between two parts
AGREES, DIFFERS = "OK", "Differs"


@dataclass(frozen=True)
class _Place:
    """What a name in a formula stands for. With `row`, it is a column as one of its rows sees it."""

    column: int
    top: int
    height: int = 1
    row: int | None = None

    def __str__(self) -> str:
        return self._fixed(self.top) if self.row is None else xl_rowcol_to_cell(self.row, self.column)

    @property
    def above(self) -> str:
        return xl_rowcol_to_cell((self.row or self.top) - 1, self.column)

    @property
    def head(self) -> str:
        return self._fixed(self.top - 1)

    @property
    def foot(self) -> str:
        return self._fixed(self.top + self.height - 1)

    @property
    def all(self) -> str:
        return f"{self._fixed(self.top)}:{self.foot}"

    @property
    def headed(self) -> str:
        return f"{self.head}:{self.foot}"

    def _fixed(self, row: int) -> str:
        return xl_rowcol_to_cell(row, self.column, row_abs=True, col_abs=True)


class LessonWriter:
    """Once it has written, `formula` is the IX_ formula and `verdicts` the range that says whether each row agrees."""

    def __init__(self, sheet: Worksheet, styles: Styles, lesson: Lesson) -> None:
        self._sheet, self._styles, self._lesson = sheet, styles, lesson
        self._height = len(lesson.inputs[0].values)
        self._rows = range(_HEADER_ROW + 1, _HEADER_ROW + 1 + self._height)
        self._middle = max(len(lesson.inputs), len(lesson.actions)) + 1
        self._right = self._middle + len(lesson.returned) + 1
        self._last = self._right + len(lesson.plain)
        self._places = self._placed()
        self.formula = self._resolved(lesson.formula).replace("$", "")
        self.verdicts = _Place(self._last, self._rows[0], self._height).all

    def write(self) -> None:
        """The whole sheet, without values."""
        lesson, sheet = self._lesson, self._sheet
        sheet.hide_gridlines(2)
        sheet.set_tab_color(look.NAVY)
        set_up_printing(sheet, landscape=True, pages_tall=1)
        self._headings()
        self._cells(lesson.settings, 0)
        self._inputs(lesson.actions, self._rows[-1] + 2)
        self._inputs(lesson.inputs, _HEADER_ROW)
        self._result()
        self._cells(lesson.plain_cells, self._right)
        self._plain_columns()

    def _placed(self) -> dict[str, _Place]:
        lesson, top = self._lesson, self._rows[0]
        places: dict[str, _Place] = {}
        parts: dict[int, Sequence[Given | Returned | Plain]]
        parts = {0: lesson.inputs, self._middle: lesson.returned, self._right: lesson.plain}
        for left, columns in parts.items():
            places |= {column.name: _Place(n, top, self._height) for n, column in enumerate(columns, left)}
        for number, column in enumerate(lesson.actions):
            places[column.name] = _Place(number, self._rows[-1] + 3, len(column.values))
        for right, cells in ((1, lesson.settings), (self._right + 2, lesson.plain_cells)):
            places |= {cell.name: _Place(right, row) for row, cell in enumerate(cells, _CELLS_ROW)}
        return places

    def _resolved(self, formula: str, row: int | None = None) -> str:
        seen = {name: replace(place, row=row) if place.height > 1 else place for name, place in self._places.items()}
        return formula.format_map(seen)

    def _headings(self) -> None:
        lesson, sheet, styles = self._lesson, self._sheet, self._styles
        sheet.set_row(0, 30)
        sheet.write_string(0, 0, lesson.tab, styles("title", valign="vcenter"))
        sheet.set_row(1, 31)
        sheet.merge_range(1, 0, 1, self._last, lesson.explanation, styles(text_wrap=True))
        sheet.write_string(2, 0, f"Try this: {lesson.suggestion}", styles("note", italic=True))
        sheet.set_row(_PARTS_ROW, 20)
        sheet.set_row(_PARTS_ROW + 1, 6)
        sheet.set_row(_HEADER_ROW, 28)
        for left, right, title in (
            (0, self._middle - 2, "1  Inputs"),
            (self._middle, self._right - 2, "2  One formula"),
            (self._right, self._last, "3  The same in plain formulas"),
        ):
            rule = styles("title", font_size=11, font_color=look.TEAL, bottom=2, bottom_color=look.TEAL)
            sheet.write_row(_PARTS_ROW, left, [title] + [""] * (right - left), rule)
            sheet.set_column(right + 1, right + 1, _GAP)

    def _cells(self, cells: Sequence[Setting | Plain], left: int) -> None:
        for row, cell in enumerate(cells, _CELLS_ROW):
            right = self._places[cell.name].column
            self._sheet.write_string(row, left, cell.label, self._styles())
            if isinstance(cell, Setting):
                write_value(self._sheet, row, right, cell.value, self._styles("input", cell.unit, align="right"))
            else:
                self._sheet.write_formula(row, right, self._resolved(cell.formula), self._styles(unit=cell.unit))

    def _inputs(self, columns: Sequence[Given], header_row: int) -> None:
        for number, column in enumerate(columns):
            self._sheet.set_column(number, number, 18 if number == 0 else column.unit.width)
            self._sheet.write_string(header_row, number, column.heading or column.name, self._styles("heading"))
            style = self._styles("input", column.unit, align=_alignment(column.unit))
            for row, value in enumerate(column.values, header_row + 1):
                write_value(self._sheet, row, number, value, style)

    def _result(self) -> None:
        sheet, styles, columns = self._sheet, self._styles, self._lesson.returned
        right = self._right - 2
        shown = styles(font_name="Consolas", font_size=9, bg_color=look.PALE, text_wrap=True, valign="vcenter")
        sheet.merge_range(_CELLS_ROW, self._middle, _HEADER_ROW - 2, right, "", shown)
        sheet.write_string(_CELLS_ROW, self._middle, f"={self.formula}", shown)
        top = _HEADER_ROW + 1 if columns[0].heading else _HEADER_ROW
        for number, column in enumerate(columns, self._middle):
            sheet.set_column(number, number, column.unit.width)
            heading = styles("heading", bg_color=look.TEAL)
            alignment = "center" if len(columns) == 1 else _alignment(column.unit)
            body = styles(unit=column.unit, align=alignment, bold=column.name == "answer")
            if column.heading:
                sheet.write_string(_HEADER_ROW, number, column.heading, heading)
            for row in range(top, self._rows[-1] + 1):
                style = heading if row == _HEADER_ROW else body
                if (row, number) == (top, self._middle):
                    sheet.write_array_formula(top, number, self._rows[-1], right, self.formula, style)
                else:  # each further cell of an array has its own format
                    sheet.write_number(row, number, 0, style)

    def _plain_columns(self) -> None:
        sheet, styles, plain = self._sheet, self._styles, self._lesson.plain
        ours = f"{{{plain[-1].name}}}"
        same = f"IF(ISNUMBER({ours}),ABS({ours}-{{answer}})<1E-6,{ours}={{answer}})"
        verdict = Plain(
            "", "Same as the formula?", TEXT._replace(width=12), f'IF(IFERROR({same},FALSE),"{AGREES}","{DIFFERS}")'
        )
        for number, column in enumerate([*plain, verdict], self._right):
            sheet.set_column(number, number, max(column.unit.width, 11))
            sheet.write_string(_HEADER_ROW, number, column.label, styles("heading"))
            style = styles(unit=column.unit, align=_alignment(column.unit), bold=column is plain[-1])
            for row in self._rows:
                sheet.write_formula(row, number, self._resolved(column.formula, row), style)
        colour_verdicts(sheet, styles, self._rows[0], self._last, self._rows[-1], self._last)


def colour_verdicts(sheet: Worksheet, styles: Styles, *corners: int) -> None:
    """Green where the two ways agree, and amber otherwise."""
    for criteria, colours in (("==", look.GOOD), ("!=", look.CAUTION)):
        rule = {"type": "cell", "criteria": criteria, "value": f'"{AGREES}"', "format": styles.book.add_format(colours)}
        sheet.conditional_format(*corners, rule)


def _alignment(unit: Unit) -> str:
    return "center" if unit.label == "date" or unit.format == TEXT.format else "right"
