"""Excel Tables: turn a reference such as Prices[@Close] into an address, which the engine understands."""

import re
from typing import NamedTuple
from xml.etree import ElementTree

from indexbook_workbooks.xlsx.addresses import Area, parse_area
from indexbook_workbooks.xlsx.formula_text import QUOTED_NAME, STRING
from indexbook_workbooks.xlsx.package import Package

_ITEM = r"(?:'.|[^\[\]'])*"
_REFERENCE = re.compile(rf"{STRING}|{QUOTED_NAME}|(?<![\w.])([^\W\d][\w.]*)?\[((?:\[{_ITEM}\]|'.|[^\[\]'])*)\]")


class ExcelTable(NamedTuple):
    area: Area
    columns: list[str]
    header_rows: int
    total_rows: int


def excel_tables(package: Package) -> dict[str, ExcelTable]:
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
    def replace(match: re.Match[str]) -> str:
        if match[2] is None:
            return match[0]
        around = (table for table in tables.values() if table.area.overlaps(cell))
        table = tables.get(match[1].casefold()) if match[1] else next(around, None)
        area = table and _area(table, match[2], cell.top)
        return area.address("$") if area else match[0]

    return _REFERENCE.sub(replace, formula)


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
    columns = [whole.left + table.columns.index(name) for name in names] or [whole.left, whole.right]
    return Area(whole.sheet, min(rows), min(columns), max(rows), max(columns))
