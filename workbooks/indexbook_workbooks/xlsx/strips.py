"""Write whole stretches of columns into a sheet's XML, which is many times as fast as cell by cell."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple
from xml.sax.saxutils import escape

from indexbook.functions.cells import Cell
from indexbook.inputs.xlsx.cell_xml import column_number, letters, split_cells
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.formula_text import is_our_call
from indexbook_workbooks.xlsx.shapes import FormulaRun
from indexbook_workbooks.xlsx.stored_values import cell_xml, constant_xml, result_xml
from indexbook_workbooks.xlsx.tokens import tokenize

_ROWS_AT_ONCE = 256


class Strip(NamedTuple):
    """Cells down one column that have one style, and either typed values or the results of a run of formulas."""

    area: Area
    style: int
    values: Sequence[Cell] = ()
    formula: FormulaRun | None = None
    shared_as: int | None = None  # its number among the sheet's formulas that only their first cell spells out

    @property
    def can_be_shared(self) -> bool:
        """Whether it is a formula filled down, of a kind that Excel itself saves as a shared formula.

        Excel is reported not to move a shared formula's addresses on other sheets with the row, which would
        give wrong numbers in silence. Array constants, the range operator and add-in calls are left out for safety.
        """
        if self.formula is None or self.formula.is_array or self.area.height == 1:
            return False
        tokens = tokenize(self.formula.shape.text)
        return not any(token.prefix or token.text in ("{", ":") or is_our_call(token) for token in tokens)


def written_rows(strips: Sequence[Strip], columns: dict[int, list[Cell]], rows: dict[int, str]) -> dict[int, str]:
    """The XML of each row that a strip reaches, with the cells that `rows` has there. `columns` has the values."""
    edges = sorted({edge for strip in strips for edge in (strip.area.top, strip.area.bottom + 1)})
    strips, written = sorted(strips, key=lambda strip: strip.area.left), {}
    for start, stop in pairwise(edges):
        present = [strip for strip in strips if strip.area.top <= start <= strip.area.bottom]
        for top in range(start, stop, _ROWS_AT_ONCE) if present else ():
            numbers = range(top, min(top + _ROWS_AT_ONCE, stop))
            labels = list(map(str, numbers))
            down = [_cells(strip, numbers, labels, columns.get(strip.area.left, [])) for strip in present]
            for row, cells in zip(numbers, zip(*down, strict=True), strict=True):
                written[row] = _merged(row, rows[row], present, cells) if rows.get(row) else "".join(cells)
    return written


def _merged(row: int, others: str, strips: Sequence[Strip], cells: Sequence[str]) -> str:
    by_column = {column_number(pieces[0]): cell_xml(row, pieces) for pieces in split_cells(others)}
    by_column.update(zip((strip.area.left for strip in strips), cells, strict=True))
    return "".join(xml for _, xml in sorted(by_column.items()))


def _cells(strip: Strip, rows: range, labels: list[str], column: list[Cell]) -> list[str]:
    start, style = f'<c r="{letters(strip.area.left)}', f'" s="{strip.style}"'
    values = column[rows.start : rows.stop]
    values += [None] * (len(rows) - len(values))
    write = result_xml if strip.formula else constant_xml
    spelt: dict[Cell, tuple[str, str]] = {None: ("", "")}  # such cells are mostly the same few

    def other(label: str, formula: str, value: Cell) -> str:
        kind, stored = spelt.get(value) or spelt.setdefault(value, write(value))
        return f"{start}{label}{style}{kind}>{formula}{stored}</c>" if formula or stored else f"{start}{label}{style}/>"

    return [
        f"{start}{label}{style}>{formula}<v>{repr(value).removesuffix('.0') if value else 0}</v></c>"
        if type(value) is float
        else other(label, formula, value)
        for label, formula, value in zip(labels, _formulas(strip, rows), values, strict=True)
    ]


def _formulas(strip: Strip, rows: range) -> list[str]:
    run = strip.formula
    if run is None or (run.is_block and (strip.area.left, rows.start) != (run.area.left, run.area.top)):
        return [""] * len(rows)
    if run.is_block:
        return [f'<f t="array" ref="{_ref(run.area)}">{escape(run.shape.text)}</f>', *[""] * (len(rows) - 1)]
    if strip.shared_as is not None:
        formulas = [f'<f t="shared" si="{strip.shared_as}"/>'] * len(rows)
        if rows.start == run.area.top:
            text = escape(run.shape.at(run.area.top))
            formulas[0] = f'<f t="shared" ref="{_ref(run.area)}" si="{strip.shared_as}">{text}</f>'
        return formulas
    texts = run.shape.down(rows, escape)
    if run.is_array:
        name = letters(strip.area.left)
        return [f'<f t="array" ref="{name}{row}">{text}</f>' for row, text in zip(rows, texts, strict=True)]
    return [f"<f>{text}</f>" for text in texts]


def _ref(area: Area) -> str:
    return area.address().rpartition("!")[2]
