"""One worksheet: its values and formulas, and changes to its cells that leave all else as it was."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count

from indexbook.functions.cells import Cell
from indexbook.inputs.xlsx.cell_xml import attribute, column_number, letters, split_cells, split_sheet
from indexbook.inputs.xlsx.parts import damaged
from indexbook_workbooks.xlsx.addresses import Area, cell_area, parse_area
from indexbook_workbooks.xlsx.rows import RawCell, Rows, with_results
from indexbook_workbooks.xlsx.scanning import Contents, scan
from indexbook_workbooks.xlsx.shapes import DATA_TABLE, Formula, FormulaRun
from indexbook_workbooks.xlsx.stored_values import constant_xml, kind_of, read_value
from indexbook_workbooks.xlsx.strips import Strip, written_rows

__all__ = ["Formula", "FormulaRun", "RawCell", "SheetXml", "attribute"]

_VALUE = re.compile(r"<v\b[^>/]*>([^<]*+)</v>")


class SheetXml:
    """`head` and `tail` are the XML before and after the cells. Both, and `rows`, may be changed."""

    def __init__(self, name: str, xml: str, shared_strings: Sequence[str], origin: str = "the workbook") -> None:
        self.name, self._shared_strings, self._origin = name, shared_strings, origin
        self.head, texts, self._row_attributes, self.tail = split_sheet(xml)
        self._rows = Rows(texts)
        self._unwritten: dict[int, list[Strip]] = {}  # by column
        self._as_read, self._has_new_values = (self.head, self.tail), False
        self._contents: Contents | None = None
        self._edits_scanned = 0

    @property
    def rows(self) -> Rows:
        """Each row's cells as XML, by column."""
        if self._unwritten and self._contents:
            strips, self._unwritten = list(chain.from_iterable(self._unwritten.values())), {}
            for row, xml in written_rows(strips, self._contents.columns, self._rows.texts()).items():
                self._rows.rewrite(row, xml)
        return self._rows

    @property
    def has_formulas(self) -> bool:
        """Whether any cell has one."""
        return bool(self.formula_runs()) if self._contents else any("<f" in xml for xml in self._rows.texts().values())

    @property
    def is_changed(self) -> bool:
        """Whether it differs from the XML that it was made from."""
        self._rows.texts()
        return self._has_new_values or self._rows.edits > 0 or (self.head, self.tail) != self._as_read

    def contents(self) -> Contents:
        """Every stored value and formula. They are read once, unless cells change; do not alter them."""
        texts = self._rows.texts()
        if self._contents is None or self._edits_scanned != self._rows.edits:
            try:
                self._contents = scan(self.name, f"{self._origin}, sheet {self.name}", texts, self._shared_strings)
            except (LookupError, ValueError):
                raise damaged(self._origin) from None
            self._edits_scanned = self._rows.edits
        return self._contents

    def take_contents(self, contents: Contents) -> None:
        """Spare the scan, with that of the XML that the sheet was made from. A changed sheet scans itself."""
        if self._contents is None and not self.is_changed:
            self._contents = contents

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
        if self._contents and row not in self._rows.opened and self._edits_scanned == self._rows.edits:
            values = self._contents.columns.get(column, ())
            return values[row] if 0 < row < len(values) else None
        attributes, content = self.rows.get(row, {}).get(column, ("", ""))
        text = match[1] if (match := _VALUE.search(content)) else ""
        return read_value(kind_of(attributes), text, content, self._shared_strings)

    def put(self, row: int, column: int, value: Cell, style: str | None = None) -> None:
        """Type a value into a cell, or empty it with None. It keeps its style, or else takes its column's."""
        cells = self.rows.open(row)
        if style is None:
            style = attribute(cells[column][0], "s") if column in cells else self._column_style(column)
        kind, content = constant_xml(value)
        cell = ((f' s="{style}"' if style else "") + kind, content)
        if self._contents and "<f" not in cells.get(column, ("", ""))[1]:  # so the sheet need not be read again
            self._rows.type_in(row, column, cell)
            _set_values(self._contents.columns, row, column, [self.value(row, column)])
            self._has_new_values = True
        else:
            cells[column] = cell
        self._row_attributes[row] = re.sub(r' spans="[^"]*"', "", self._row_attributes.get(row, ""))

    def fill(self, strips: Sequence[Strip], *, shares_formulas: bool = False) -> None:
        """Add cells to a new sheet, once. Their XML is made only when it is needed, with the values of that time."""
        contents, numbers = self.contents(), count()
        for strip in strips:
            _set_values(contents.columns, strip.area.top, strip.area.left, strip.values)
            if strip.formula and strip.formula.area.left == strip.area.left:
                contents.runs.append(strip.formula)
            numbered = strip._replace(shared_as=next(numbers)) if shares_formulas and strip.can_be_shared else strip
            self._unwritten.setdefault(strip.area.left, []).append(numbered)
            self._has_new_values = True
        if strips:
            self._declare_extent(max(strip.area.bottom for strip in strips), max(strip.area.left for strip in strips))

    def store(self, top: int, column: int, values: Sequence[Cell]) -> None:
        """Set stored values down a column, keeping each cell's formula and style."""
        self.store_columns([(top, column, values)])

    def store_columns(self, stretches: Iterable[tuple[int, int, Sequence[Cell]]]) -> None:
        """The same for many stretches, each with its top row and its column. Only their rows are written anew."""
        texts, by_row = self._rows.texts(), defaultdict[int, dict[int, Cell]](dict)
        for top, column, values in stretches:
            self._has_new_values = True
            if self._contents:
                _set_values(self._contents.columns, top, column, [0.0 if v is None else v for v in values])
            area = Area(self.name, top, column, top + len(values) - 1, column)
            strips = [strip.area for strip in self._unwritten.get(column, ()) if strip.area.overlaps(area)]
            if not (strips and strips[0].top <= top and area.bottom <= strips[0].bottom):
                for row, value in enumerate(values, top):
                    by_row[row][column] = value
        for row, fresh in by_row.items():
            self._rows.rewrite(row, with_results(row, texts.get(row, ""), fresh))

    def fit_dimension(self) -> None:
        """After cells were added: some readers go no further than the extent that the sheet declares."""
        texts = self.rows.texts()
        last_cells = (split_cells(xml[max(xml.rfind('<c r="'), 0) :]) for xml in texts.values())
        width = max((column_number(cells[-1][0]) for cells in last_cells if cells), default=1)
        self._declare_extent(max(texts, default=1), width)

    def _declare_extent(self, bottom: int, right: int) -> None:
        declared = re.search(r'<dimension ref="([^"]*)"', self.head)
        area = (parse_area(declared[1]) if declared else None) or cell_area("", 1, 1)
        corner = f"{letters(max(right, area.right))}{max(bottom, area.bottom)}"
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


def _set_values(columns: dict[int, list[Cell]], top: int, column: int, values: Sequence[Cell]) -> None:
    cells = columns.setdefault(column, [])
    cells += [None] * (top - len(cells))
    cells[top : top + len(values)] = values
