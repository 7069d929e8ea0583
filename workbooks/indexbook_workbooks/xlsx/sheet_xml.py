"""One worksheet: its values and formulas, and changes to its cells that leave all else as it was."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from indexbook.functions.cells import Cell
from indexbook.inputs.xlsx.cell_xml import attribute, column_number, letters, split_cells, split_sheet
from indexbook.inputs.xlsx.parts import damaged
from indexbook_workbooks.xlsx.addresses import cell_area
from indexbook_workbooks.xlsx.rows import RawCell, Rows
from indexbook_workbooks.xlsx.scanning import DATA_TABLE, Contents, scan
from indexbook_workbooks.xlsx.shapes import Formula, FormulaRun
from indexbook_workbooks.xlsx.stored_values import constant_xml, kind_of, read_value, result_xml, without_kind

__all__ = ["Formula", "FormulaRun", "RawCell", "SheetXml", "attribute"]

_VALUE = re.compile(r"<v\b[^>/]*>(.*?)</v>", re.DOTALL)
_NO_CELL = ("", "", "", "", "")


class SheetXml:
    """`head` and `tail` are the XML before and after the cells. Both, and `rows`, may be changed."""

    def __init__(self, name: str, xml: str, shared_strings: Sequence[str], origin: str = "the workbook") -> None:
        self.name, self._shared_strings, self._origin = name, shared_strings, origin
        self.head, texts, self._row_attributes, self.tail = split_sheet(xml)
        self.rows = Rows(texts)
        self._as_read, self._has_new_values = (self.head, self.tail), False
        self._contents: Contents | None = None
        self._edits_scanned = 0

    @property
    def is_changed(self) -> bool:
        """Whether it differs from the XML that it was made from."""
        self.rows.texts()
        return self._has_new_values or self.rows.edits > 0 or (self.head, self.tail) != self._as_read

    def contents(self) -> Contents:
        """Every stored value and formula. They are read once, unless cells change; do not alter them."""
        texts = self.rows.texts()
        if self._contents is None or self._edits_scanned != self.rows.edits:
            try:
                self._contents = scan(self.name, f"{self._origin}, sheet {self.name}", texts, self._shared_strings)
            except (LookupError, ValueError):
                raise damaged(self._origin) from None
            self._edits_scanned = self.rows.edits
        return self._contents

    def formula_runs(self) -> list[FormulaRun]:
        """Every formula, with those that were filled down a column joined into one run."""
        return self.contents().runs

    def formulas(self) -> Iterator[Formula]:
        """Every formula in reading order, each written out for its own cell."""
        by_row = defaultdict(list)
        for run in sorted(self.formula_runs(), key=lambda run: run.area.left):
            if run.shape.text != DATA_TABLE:
                for row in range(run.area.top, (run.area.top if run.is_block else run.area.bottom) + 1):
                    by_row[row].append(run)
        for row in sorted(by_row):
            for run in by_row[row]:
                area = run.area if run.is_block else cell_area(self.name, row, run.area.left)
                yield Formula(area, run.shape.at(row), run.is_array, run.is_dynamic)

    def value(self, row: int, column: int) -> Cell:
        """The stored value. A date is its serial number."""
        if row not in self.rows:
            return None
        if self._contents and row not in self.rows.opened:
            values = self._contents.columns.get(column, ())
            return values[row] if row < len(values) else None
        attributes, content = self.rows[row].get(column, ("", ""))
        text = match[1] if (match := _VALUE.search(content)) else ""
        return read_value(kind_of(attributes), text, content, self._shared_strings)

    def put(self, row: int, column: int, value: Cell, style: str | None = None) -> None:
        """Type a value into a cell, or empty it with None. It keeps its style, or else takes its column's."""
        cells = self.rows.setdefault(row, {})
        if style is None:
            style = attribute(cells[column][0], "s") if column in cells else self._column_style(column)
        kind, content = constant_xml(value)
        cells[column] = ((f' s="{style}"' if style else "") + kind, content)
        self._row_attributes[row] = re.sub(r' spans="[^"]*"', "", self._row_attributes.get(row, ""))

    def store(self, top: int, column: int, values: Sequence[Cell]) -> None:
        """Set stored values down a column, keeping each cell's formula and style."""
        self.store_rows({row: {column: value} for row, value in enumerate(values, top)})

    def store_rows(self, values: Mapping[int, Mapping[int, Cell]]) -> None:
        """The same for any cells, given by row and then by column. Only those rows are written anew."""
        texts = self.rows.texts()
        for row, fresh in values.items():
            cells = {column_number(cell[0]): cell for cell in split_cells(texts.get(row, ""))}
            pieces, number = [], str(row)
            for column in cells if fresh.keys() <= cells.keys() else sorted({*cells, *fresh}):
                name, attributes, formula, text, inline = cells.get(column, _NO_CELL)
                if column not in fresh:
                    stored = f"<v>{text}</v>" if text or '"str"' in attributes else ""
                    pieces.append(f'<c r="{name}{number}"{attributes}>{formula}{stored}{inline}</c>')
                else:
                    kind, stored = result_xml(fresh[column])
                    pieces.append(
                        f'<c r="{letters(column)}{number}"{without_kind(attributes)}{kind}>{formula}{stored}</c>'
                    )
            self.rows.rewrite(row, "".join(pieces))
            self._has_new_values = True
            if self._contents:
                self._note_values(self._contents.columns, row, fresh)

    def fit_dimension(self) -> None:
        """After cells were added: some readers go no further than the extent that the sheet declares."""
        texts = self.rows.texts()
        last_cells = (split_cells(xml[max(xml.rfind('<c r="'), 0) :]) for xml in texts.values())
        width = max((column_number(cells[-1][0]) for cells in last_cells if cells), default=1)
        corner = f"{letters(width)}{max(texts, default=1)}"
        self.head = re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', self.head)
        self._row_attributes = {row: re.sub(r' spans="[^"]*"', "", text) for row, text in self._row_attributes.items()}

    def xml(self) -> str:
        """The sheet as XML."""
        pieces = [self.head]
        for row, cells in sorted(self.rows.texts().items()):
            pieces += [f'<row r="{row}"{self._row_attributes.get(row, "")}>', cells, "</row>"]
        return "".join([*pieces, self.tail])

    def _column_style(self, column: int) -> str | None:
        for tag in re.findall("<col ([^>]*)", self.head):
            if int(attribute(tag, "min") or 0) <= column <= int(attribute(tag, "max") or 0):
                return attribute(tag, "style")
        return None

    @staticmethod
    def _note_values(columns: dict[int, list[Cell]], row: int, fresh: Mapping[int, Cell]) -> None:
        for column, value in fresh.items():
            values = columns.get(column) or columns.setdefault(column, [None])
            if len(values) <= row:
                values += [None] * (row + 1 - len(values))
            values[row] = 0.0 if value is None else value
