"""Lookups, and functions of where a range is."""

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.recalc.arrays import Array, Operand, Value, as_array, key_of
from indexbook_workbooks.recalc.functions.declaring import (
    ARRAY,
    CELLS,
    LOGICAL,
    NUMBER,
    OPTIONAL,
    PLACE,
    SINGLE,
    function,
)
from indexbook_workbooks.recalc.functions.matching import exact_position, sorted_position
from indexbook_workbooks.recalc.values import NA, REF, VALUE, FormulaError, UnsureError, doubt, number
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area


def _area(place: Operand) -> Area:
    if isinstance(place, CellError):
        raise FormulaError(place)
    if not isinstance(place, Area):
        raise UnsureError("has a value where a range is needed")
    return place


def _searched(cells: Value) -> Array:
    if not isinstance(cells, Array | CellError):
        doubt("gives a lookup one value to search")
    return as_array(cells)


def _sized(place: Operand) -> Area | Array:
    return place if isinstance(place, Area) else as_array(place)


function("ROWS", PLACE)(lambda place: _sized(place).height)
function("COLUMNS", PLACE)(lambda place: _sized(place).width)
function("ROW", PLACE)(lambda place: _counted(_area(place).top, _area(place).height, 1))
function("COLUMN", PLACE)(lambda place: _counted(_area(place).left, 1, _area(place).width))
function("HYPERLINK", SINGLE, OPTIONAL, maps_arrays=False)(lambda link, label=None: link if label is None else label)


def _counted(first: int, height: int, width: int) -> int | Array:
    return first if height * width == 1 else Array([float(first + n) for n in range(height * width)], height, width)


@function(":", PLACE, PLACE)
def _span(first: Operand, last: Operand) -> Area:
    one, other = _area(first), _area(last)
    if one.sheet != other.sheet:
        raise FormulaError(VALUE)
    top, left = min(one.top, other.top), min(one.left, other.left)
    return Area(one.sheet, top, left, max(one.bottom, other.bottom), max(one.right, other.right))


@function("INDEX", PLACE, NUMBER, NUMBER, maps_arrays=False)
def _index(place: Operand, down: float, across: float | None = None) -> Operand:
    block = place if type(place) is Area else _sized(place)
    height, width = block.height, block.width
    if across is None:
        if height > 1 and width > 1:
            doubt("gives INDEX a block and no column")
        down, across = (0, down) if height == 1 else (down, 0)
    if down < 0 or across < 0:
        return VALUE
    row, column = int(down), int(across)
    if row > height or column > width:
        return REF
    if isinstance(block, Array):
        part = block.column(column - 1) if column else block
        part = part.row(row - 1) if row else part
        return part.cells[0] if len(part.cells) == 1 else part
    sheet, top, left, bottom, right = block
    if row:
        top = bottom = top + row - 1
    if column:
        left = right = left + column - 1
    return Area(sheet, top, left, bottom, right)


@function("OFFSET", PLACE, NUMBER, NUMBER, OPTIONAL, OPTIONAL, maps_arrays=False)
def _offset(place: Operand, down: float, across: float, tall: Cell = None, wide: Cell = None) -> Area | CellError:
    area = _area(place)
    height, width = (
        own if given is None else number(given) for own, given in ((area.height, tall), (area.width, wide))
    )
    if min(height, width) < 0 or any(value % 1 for value in (down, across, height, width)):
        raise UnsureError("gives OFFSET a fraction or a negative size")
    top, left = area.top + int(down), area.left + int(across)
    bottom, right = top + int(height) - 1, left + int(width) - 1
    is_on_sheet = 1 <= top <= bottom <= LAST_ROW and 1 <= left <= right <= LAST_COLUMN
    return Area(area.sheet, top, left, bottom, right) if is_on_sheet else REF


@function("TRANSPOSE", ARRAY)
def _transposed(value: Value) -> Value:
    return Array.of_rows(value.columns()) if isinstance(value, Array) else value


@function("MATCH", SINGLE, CELLS, NUMBER)
def _match(wanted: Cell, cells: Value, order: float = 1.0) -> int | CellError:
    among = _searched(cells)
    if among.height > 1 and among.width > 1:
        return NA
    position = sorted_position(wanted, among, descending=order < 0) if order else exact_position(wanted, among)
    return NA if position is None else position + 1


@function("LOOKUP", SINGLE, ARRAY, ARRAY)
def _lookup(wanted: Cell, cells: Value, results: Value = None) -> Cell:
    among = _searched(cells)
    line, count = (Array.row, among.height) if among.width > among.height else (Array.column, among.width)
    found = among.remembered(line, count - 1) if results is None else as_array(results)
    position = sorted_position(wanted, among.remembered(line, 0))
    if min(found.size) > 1 or (position or 0) >= len(found.cells):
        raise UnsureError("gives LOOKUP results of another size than what it searches")
    return NA if position is None else found.cells[position]


def _in_table(wanted: Cell, cells: Value, nth: float, is_sorted: bool, *, down: bool) -> Cell:
    table = _searched(cells)
    line, count = (Array.column, table.width) if down else (Array.row, table.height)
    position = (sorted_position if is_sorted else exact_position)(wanted, table.remembered(line, 0))
    if position is None:
        return NA
    if count < int(nth) <= table.size[down]:  # among the empty cells that were cut off
        return None
    return VALUE if nth < 1 else REF if int(nth) > count else table.remembered(line, int(nth) - 1).cells[position]


@function("VLOOKUP", SINGLE, CELLS, NUMBER, LOGICAL, maps_arrays=False)
def _in_columns(wanted: Cell, cells: Value, nth: float, is_sorted: bool = True) -> Cell:
    return _in_table(wanted, cells, nth, is_sorted, down=True)


@function("HLOOKUP", SINGLE, CELLS, NUMBER, LOGICAL, maps_arrays=False)
def _in_rows(wanted: Cell, cells: Value, nth: float, is_sorted: bool = True) -> Cell:
    return _in_table(wanted, cells, nth, is_sorted, down=False)


@function("XLOOKUP", SINGLE, CELLS, PLACE, OPTIONAL, NUMBER, NUMBER, maps_arrays=False)
def _nearest(
    wanted: Cell, cells: Value, results: Operand, otherwise: Cell = None, near: float = 0.0, direction: float = 1.0
) -> Operand:
    among, found = as_array(cells), _sized(results)
    if wanted is None or near not in (-1, 0, 1) or abs(direction) != 1 or among.size == (1, 1):
        raise UnsureError("uses XLOOKUP with wildcards, a binary search, an empty cell or a single cell")
    if min(among.size) > 1 or (among.size[0] != found.height if among.width == 1 else among.size[1] != found.width):
        return VALUE
    key = key_of(wanted)
    if near and key not in among.positions:
        beside = [value for value in among.numbers if isinstance(key, float) and (value - key) * near > 0]
        if not beside and (not isinstance(key, float) or among.types != {float}):
            raise UnsureError("asks XLOOKUP for the nearest among values that are not all numbers")
        key = (min if near > 0 else max)(beside, default=key)
    if key not in among.positions:
        return NA if otherwise is None else otherwise
    nth = among.positions[key][0 if direction > 0 else -1] + 1
    return _index(found, nth, 0) if among.width == 1 else _index(found, 0, nth)
