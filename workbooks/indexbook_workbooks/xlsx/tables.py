"""Excel Tables: turn a reference such as Prices[@Close] into an address."""

import re
from typing import NamedTuple
from xml.etree import ElementTree

from indexbook_workbooks.xlsx.addresses import Area, parse_area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.tokens import Token, tokenize

_ITEM = r"(?:'.|[^\[\]'])*"


class ExcelTable(NamedTuple):
    """A table's cells, with its header and totals, and its folded column names."""

    area: Area
    columns: list[str]
    header_rows: int
    total_rows: int


def excel_tables(package: Package) -> dict[str, ExcelTable]:
    """The workbook's tables by their folded names."""
    tables = {}
    for sheet, part in package.sheet_parts.items():
        for path in (path for kind, path in package.related(part).values() if kind == "table"):
            table = ElementTree.fromstring(package.parts[path])
            columns = [column.get("name", "").casefold() for column in table.iterfind(".//{*}tableColumn")]
            rows = int(table.get("headerRowCount", 1)), int(table.get("totalsRowCount", 0))
            if area := parse_area(table.get("ref", ""), sheet):
                tables[table.get("displayName", "").casefold()] = ExcelTable(area, columns, *rows)
    return tables


def with_addresses(formula: str, cell: Area, tables: dict[str, ExcelTable]) -> str:
    """The formula in `cell`, with an address for each reference to one of these tables."""

    def replaced(token: Token) -> str:
        area = table_area(token, cell, tables) if token.kind == "table" else None
        return area.address("$") if area else token.text

    return "".join(map(replaced, tokenize(formula)))


def table_area(token: Token, cell: Area, tables: dict[str, ExcelTable]) -> Area | None:
    """The cells that a table's name, or a reference to a part of it, stands for in `cell`."""
    name, _, inside = token.body.partition("[")
    around = (table for table in tables.values() if table.area.overlaps(cell))
    table = tables.get(name.casefold()) if name else next(around, None)
    return _area(table, inside[:-1], cell.top) if table and "[" not in token.prefix else None


def _area(table: ExcelTable, inside: str, row: int) -> Area | None:
    own_row, inside = inside.startswith("@"), inside.removeprefix("@")
    items = [re.sub("'(.)", r"\1", item).casefold() for item in re.findall(rf"\[({_ITEM})\]", inside) or [inside]]
    whole = table.area
    first, last = whole.top + table.header_rows, whole.bottom - table.total_rows
    bands = {
        "#all": (whole.top, whole.bottom),
        "#data": (first, last),
        "#headers": (whole.top, whole.top),
        "#totals": (whole.bottom, whole.bottom),
        "#this row": (row, row),
    }
    rows = [edge for item in items if item in bands for edge in bands[item]] or ([row] if own_row else [first, last])
    names = [item for item in items if item and item not in bands]
    if not set(names) <= set(table.columns):
        return None
    if ("#totals" in items and not table.total_rows) or ("#headers" in items and not table.header_rows):
        return None
    if (own_row or "#this row" in items) and not first <= row <= last:
        return None
    columns = [whole.left + table.columns.index(name) for name in names] or [whole.left, whole.right]
    return Area(whole.sheet, min(rows), min(columns), max(rows), max(columns))
