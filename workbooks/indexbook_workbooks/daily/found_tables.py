"""The generated tables of a workbook of any format, read from its Contents and its headers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple
from xml.etree import ElementTree

from indexbook.inputs.reading.headers import column_names
from indexbook.inputs.schema import Table
from indexbook_workbooks.daily.changes import shown_text
from indexbook_workbooks.model.placed_sheet import CELLS_ROW
from indexbook_workbooks.standard.manifest import CONTENTS_NAME, read_manifest
from indexbook_workbooks.writing.styles import NAVY, PALE
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, Area, parse_area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml, attribute

INPUT, RESULTS, REPORT = "Input", "Results", "Report"  # as Contents calls them
_HEADING_ROWS = range(3, 12)


class Label(NamedTuple):
    """What tells a column from the others of its table."""

    heading: str
    key: str = ""
    repeat: int = 0


@dataclass(frozen=True, eq=False)
class FoundTable:
    """A table, with all the columns of its tab up to the next one."""

    name: str
    tab: str
    kind: str
    left: int
    right: int
    heading_row: int
    top: int
    bottom: int
    columns: dict[Label, int]  # all that have a heading like ours
    generated: set[int]  # those of them that are filled as only Indexbook fills them
    figures: dict[str, int]  # the columns of the single figures above the headings, by label

    @property
    def is_bare(self) -> bool:
        """Whether it has one row of column names, which every release keeps."""
        return self.kind in (INPUT, RESULTS)


class _Listed(NamedTuple):
    kind: str
    title: str
    name: str


def found_tables(package: Package, schema: Mapping[str, Table]) -> list[FoundTable]:
    """All but the pages, and any table whose header no longer looks as it was built."""
    contents, sizes = package.area(CONTENTS_NAME), read_manifest(package).sizes
    assert contents is not None
    listed: dict[str, list[_Listed]] = {}
    for tab, kind, title, _, name in (map(shown_text, row) for row in package.values(contents)):
        if name:  # a page has none
            listed.setdefault(tab, []).append(_Listed(kind, title, name))
    listed.setdefault(contents.sheet, []).append(_Listed(REPORT, "Contents", CONTENTS_NAME))
    looks = _Looks(filled_styles(package, NAVY), filled_styles(package, PALE))
    tables = []
    for tab in (tab for tab in listed if tab in package.sheet_parts):
        sheet = package.sheet(tab)
        for entry, span in _spans(sheet, listed[tab]):
            if table := _table(sheet, entry, span, sizes.get(entry.name), looks, schema):
                tables.append(table)
    return tables


def filled_styles(package: Package, colour: str) -> set[str]:
    """The numbers of the cell styles with this background."""
    styles = ElementTree.fromstring(package.parts["xl/styles.xml"])
    fills = styles.iterfind("{*}fills/{*}fill")
    colours = [[node.get("rgb", "")[-6:] for node in fill.iterfind(".//{*}fgColor")] for fill in fills]
    cells = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in cells if colour[1:] in colours[int(style.get("fillId", 0))]}


def style_of(sheet: SheetXml, row: int, column: int) -> str | None:
    """A cell's style number."""
    return attribute(sheet.rows.get(row, {}).get(column, ("", ""))[0], "s")


def is_filled(sheet: SheetXml, row: int, column: int) -> bool:
    """Whether a cell holds a value or a formula."""
    return bool(sheet.rows.get(row, {}).get(column, ("", ""))[1])


def merged_areas(sheet: SheetXml) -> list[Area]:
    """The sheet's merged cells."""
    listed = re.findall(r"""<mergeCell\s+ref=["']([^"']*)""", sheet.tail)
    return [area for reference in listed if (area := parse_area(reference, sheet.name))]


class _Looks(NamedTuple):
    headings: set[str]
    subheadings: set[str]


def _spans(sheet: SheetXml, listed: list[_Listed]) -> list[tuple[_Listed, range]]:
    """Each table after the first begins where its title stands in row 1."""
    lefts, titles = [1], {column: sheet.value(1, column) for column in sorted(sheet.rows.get(1, {}))}
    for entry in listed[1:]:
        lefts += [column for column, title in titles.items() if column > lefts[-1] and title == entry.title][:1]
    if len(lefts) < len(listed):
        return []
    return list(zip(listed, map(range, lefts, [*lefts[1:], LAST_COLUMN + 1]), strict=True))


def _table(
    sheet: SheetXml, entry: _Listed, span: range, rows: int | None, looks: _Looks, schema: Mapping[str, Table]
) -> FoundTable | None:
    left, is_bare = span[0], entry.kind in (INPUT, RESULTS)
    navy_rows = (row for row in _HEADING_ROWS if style_of(sheet, row, left) in looks.headings)
    heading_row = 1 if is_bare else next(navy_rows, None)
    if heading_row is None:
        return None
    top = heading_row + 1
    while not is_bare and top < heading_row + 3 and style_of(sheet, top, left) in looks.subheadings:
        top += 1
    headed = [column for column in sorted(sheet.rows.get(heading_row, {})) if column in span]
    if entry.kind != INPUT:
        headed = [column for column in headed if style_of(sheet, heading_row, column) in looks.headings]
    headings = {column: text for column in headed if (text := shown_text(sheet.value(heading_row, column)))}
    if entry.kind == INPUT and entry.name in schema:
        headings = dict(zip(headings, column_names(list(headings.values()), schema[entry.name]), strict=True))
    blocks = [area for area in merged_areas(sheet) if area.top == heading_row and area.left in headings]
    in_blocks = {column: headings[area.left] for area in blocks for column in range(area.left, area.right + 1)}
    columns: dict[Label, int] = {}
    for column, heading in sorted((headings | in_blocks).items()):
        key = shown_text(sheet.value(top - 1, column)) if top - heading_row == 3 else ""
        columns[next(label for n in count() if (label := Label(heading, key, n)) not in columns)] = column

    def is_ruled(row: int, column: int) -> bool:
        return column in sheet.rows.get(row, {})

    # A report's own rows are ruled all the way across, even where they are empty.
    first_two = list(columns.values())[:2] or [left]
    ends = (row - 1 for row in count(top) if not all(is_ruled(row, column) for column in first_two))
    bottom = top + rows - 1 if rows else next(ends)
    generated = set(in_blocks)
    for column in columns.values() if entry.kind != INPUT else ():
        has_unit = top > heading_row + 1 and is_filled(sheet, heading_row + 1, column)
        if has_unit or (is_ruled(bottom, column) if entry.kind == REPORT else is_filled(sheet, bottom, column)):
            generated.add(column)
    above = sheet.rows.get(CELLS_ROW - 1, {}) if heading_row > CELLS_ROW else {}
    figures = {
        shown_text(sheet.value(CELLS_ROW - 1, column)): column
        for column in above
        if column in span and style_of(sheet, CELLS_ROW - 1, column) in looks.subheadings
    }
    place = (left, span[-1], heading_row, top, bottom)
    return FoundTable(entry.name, sheet.name, entry.kind, *place, columns, generated, figures)
