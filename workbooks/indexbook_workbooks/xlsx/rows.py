"""A sheet's rows, kept as the XML that was in the file so that untouched ones go back unchanged."""

from collections.abc import Iterator, Mapping, MutableMapping
from typing import Self

from indexbook.functions.cells import Cell
from indexbook.inputs.xlsx.cell_xml import column_number, letters, split_cells
from indexbook_workbooks.xlsx.stored_values import cell_xml, result_xml, without_kind

RawCell = tuple[str, str]  # attributes other than the position, and content
RawRow = dict[int, RawCell]


class Rows(MutableMapping[int, RawRow]):
    """Each row's cells by column. A row is taken apart only when it is asked for, and may then be changed."""

    def __init__(self, texts: dict[int, str]) -> None:
        self._texts = texts
        self.opened: dict[int, RawRow] = {}
        self._as_opened: dict[int, RawRow | None] = {}
        self._typed_in: set[int] = set()
        self.edits = 0  # grows whenever `texts` finds that cells were changed, other than by `type_in`

    def texts(self) -> dict[int, str]:
        """Each row's XML, with any changes that were made to its cells."""
        for row, cells in self.opened.items():
            is_edited = cells != self._as_opened[row]
            if is_edited or row in self._typed_in:
                self._texts[row] = "".join(
                    f'<c r="{letters(column)}{row}"{attributes}>{content}</c>'
                    for column, (attributes, content) in sorted(cells.items())
                )
                self._as_opened[row] = cells.copy()
                self.edits += is_edited
        self._typed_in.clear()
        return self._texts

    def type_in(self, row: int, column: int, cell: RawCell) -> None:
        """Change a cell of an opened row. It counts as no edit, so the caller must note the new value."""
        self.opened[row][column] = cell
        if (as_opened := self._as_opened[row]) is not None:
            as_opened[column] = cell
        self._typed_in.add(row)

    def open(self, row: int) -> RawRow:
        """A row's cells. The row is added if it is not there."""
        self._texts.setdefault(row, "")
        return self[row]

    def rewrite(self, row: int, xml: str) -> None:
        """Give a row other XML. `texts` must have been called since its cells last changed."""
        self._texts[row] = xml
        if row in self.opened:
            self.opened[row].update(_cells(xml))
            self._as_opened[row] = self.opened[row].copy()

    def __getitem__(self, row: int) -> RawRow:
        if row not in self.opened:
            self.opened[row] = _cells(self._texts[row])
            self._as_opened[row] = self.opened[row].copy()
        return self.opened[row]

    def __setitem__(self, row: int, cells: RawRow) -> None:
        self._texts[row], self.opened[row], self._as_opened[row] = "", cells, None

    def __delitem__(self, row: int) -> None:
        del self._texts[row]
        self.opened.pop(row, None)
        self.edits += 1

    def __contains__(self, row: object) -> bool:
        return row in self._texts

    def __iter__(self) -> Iterator[int]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)

    def __ior__(self, other: Mapping[int, RawRow]) -> Self:
        self.update(other)
        return self


def with_results(row: int, xml: str, results: Mapping[int, Cell]) -> str:
    """A row's XML with other stored values in some columns."""
    cells = {column_number(pieces[0]): pieces for pieces in split_cells(xml)}
    written = []
    for column in cells if results.keys() <= cells.keys() else sorted({*cells, *results}):
        if column in results:
            name, attributes, formula, _, _ = cells.get(column) or (letters(column), "", "", "", "")
            kind, stored = result_xml(results[column])
            written.append(f'<c r="{name}{row}"{without_kind(attributes)}{kind}>{formula}{stored}</c>')
        else:
            written.append(cell_xml(row, cells[column]))
    return "".join(written)


def _cells(xml: str) -> RawRow:
    return {
        column_number(name): (
            attributes,
            f"{formula}<v>{value}</v>" if value or '"str"' in attributes else formula + inline,
        )
        for name, attributes, formula, value, inline in split_cells(xml)
    }
