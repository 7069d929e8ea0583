"""Join a sheet's formulas into runs, cell by cell in reading order."""

from dataclasses import dataclass

from indexbook.inputs.xlsx.cell_xml import attribute, column_number, unescape
from indexbook_workbooks.xlsx.addresses import Area, parse_area
from indexbook_workbooks.xlsx.shapes import DATA_TABLE, FormulaRun, Shape


@dataclass(slots=True)
class OpenRun:
    """A run that the next row may extend."""

    first: FormulaRun
    bottom: int


class RunFinder:
    """Joins each formula to the run above it, if that run's shape gives exactly its text."""

    def __init__(self, sheet: str) -> None:
        self._sheet = sheet
        self._all: list[OpenRun] = []
        self._lowest: dict[str, OpenRun] = {}
        self._masters: dict[str | None, tuple[Shape, int]] = {}  # shared formulas, each with its column
        self._shared: dict[tuple[str, str], Shape] = {}

    def add(self, letters: str, row: int, element: str, cell_attributes: str) -> OpenRun | None:
        """Take a cell's <f> element. Returns the run that it extends, or None if it extends none."""
        above = self._lowest.get(letters)
        if above and (above.bottom != row - 1 or above.first.is_block):
            above = None
        if above and not above.first.is_array:  # by far the most usual case, so it is tried first
            shape = above.first.shape
            is_same_text = element[2] == ">" and shape.gives(unescape(element[3:-4]), row)
            if is_same_text or self._shared.get((letters, element)) is shape:
                above.bottom = row
                return above
        run = self._read(letters, row, element, cell_attributes)
        if run and above and above.first[2:] == run[2:] and _are_alike(above.first.shape, run.shape, row):
            above.bottom = row
            return above
        if run:
            self._lowest[letters] = OpenRun(run, run.area.bottom)
            self._all.append(self._lowest[letters])
        return None

    def finished(self) -> list[FormulaRun]:
        """Every run, in the order of their first cells."""
        return [run.first._replace(area=run.first.area._replace(bottom=run.bottom)) for run in self._all]

    def _read(self, letters: str, row: int, element: str, cell_attributes: str) -> FormulaRun | None:
        tag, _, text = element.removesuffix("</f>").partition(">")
        column, kind = column_number(letters), attribute(tag, "t") if "t=" in tag else None
        cell, shape = Area(self._sheet, row, column, row, column), Shape(unescape(text), row)
        if kind in ("array", "dataTable"):
            area = parse_area(attribute(tag, "ref") or "", self._sheet) or cell
            shape = shape if kind == "array" else Shape(DATA_TABLE, row)
            return FormulaRun(area, shape, True, " cm=" in cell_attributes, area != cell) if shape.text else None
        if kind == "shared" and text:
            self._masters[attribute(tag, "si")] = shape, column
        elif kind == "shared":
            if (letters, element) not in self._shared:
                master, home = self._masters[attribute(tag, "si")]
                self._shared[letters, element] = master.moved(column - home)
            shape = self._shared[letters, element]
        return FormulaRun(cell, shape) if shape.text else None


def _are_alike(one: Shape, other: Shape, row: int) -> bool:
    return one is other or one.gives(other.at(row), row)
