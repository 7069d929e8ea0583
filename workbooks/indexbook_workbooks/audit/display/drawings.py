"""The charts, pictures, shapes, controls and open notes that lie on a sheet."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from indexbook_workbooks.audit.display.grid import Grid, is_on
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package

_UNITS_PER_PIXEL = 9525
_OVERHANG = 4  # pixels of a cell that may be covered, since programs place a drawing a little differently
_ANCHORS = ("twoCellAnchor", "oneCellAnchor", "absoluteAnchor")


class Source(NamedTuple):
    """A series' labels or values. `reference` is empty if they were typed into the chart."""

    reference: str
    kept: dict[int, str]  # the chart's own copy by position, which a preview shows


class Chart(NamedTuple):
    """`name` lists its series."""

    name: str
    sources: list[Source]
    number_formats: list[str]


class Drawn(NamedTuple):
    """Something that lies over cells."""

    name: str
    area: Area
    chart: Chart | None = None


def drawn_on(book: Package, tab: str) -> list[Drawn]:
    """From the back to the front."""
    drawn: list[Drawn] = []
    for kind, part in book.related(book.sheet_parts[tab]).values():
        if kind == "drawing" and part in book.parts:
            drawn[:0] = _drawings(book, part, tab)
        elif kind == "vmlDrawing" and part in book.parts:
            drawn += _notes_and_controls(book.parts[part].decode(errors="replace"), tab)
    return drawn


def _drawings(book: Package, part: str, tab: str) -> Iterator[Drawn]:
    grid, links = Grid(book, tab), book.related(part)
    for anchor in ElementTree.fromstring(book.parts[part]).iter():
        names = anchor.find(".//{*}cNvPr") if anchor.tag.endswith(_ANCHORS) else None
        if names is None or is_on(names.get("hidden")):
            continue
        left, right = _span(anchor, "col", "x", grid.width, LAST_COLUMN)
        top, bottom = _span(anchor, "row", "y", grid.height, LAST_ROW)
        charts = (
            links.get(link, ("", ""))[1] for one in anchor.iterfind(".//{*}chart") for link in one.attrib.values()
        )
        chart = next((_chart(book.parts[path]) for path in charts if path in book.parts), None)
        yield Drawn(names.get("name") or "A drawing", Area(tab, top, left, bottom, right), chart)


def _span(anchor: Element, cells: str, axis: str, size: Callable[[int], float], last: int) -> tuple[int, int]:
    """The first and last column, or row, that an anchor covers."""

    def corner(name: str) -> tuple[int, float]:
        number, offset = (float(anchor.findtext(f"{{*}}{name}/{{*}}{tag}") or 0) for tag in (cells, f"{cells}Off"))
        return int(number) + 1, offset / _UNITS_PER_PIXEL

    def pixels(tag: str, name: str) -> float:
        return next((float(one.get(name, 0)) for one in anchor.iterfind(f"{{*}}{tag}")), 0) / _UNITS_PER_PIXEL

    def cell_at(number: int, offset: float) -> int:
        while offset >= size(number) and number < last:
            number, offset = number + 1, offset - size(number)
        return number - (offset < 0)

    number, offset = corner("from")
    offset += pixels("pos", axis)
    first = cell_at(number, offset + _OVERHANG)
    number, offset = corner("to") if anchor.tag.endswith(_ANCHORS[0]) else (number, offset + pixels("ext", f"c{axis}"))
    return first, max(first, cell_at(number, offset - _OVERHANG))


def _chart(xml: bytes) -> Chart:
    root, names, sources = ElementTree.fromstring(xml), [], []
    for series in root.iterfind(".//{*}ser"):
        names.append(series.findtext("{*}tx//{*}v") or "")
        for cells in (one for tag in ("cat", "xVal", "val", "yVal") for one in series.iterfind(f"{{*}}{tag}")):
            kept = {int(point.get("idx", 0)): point.findtext("{*}v") or "" for point in cells.iterfind(".//{*}pt")}
            sources.append(Source(cells.findtext(".//{*}f") or "", kept))
    return Chart(", ".join(names), sources, [one.get("formatCode", "") for one in root.iterfind(".//{*}numFmt")])


def _notes_and_controls(vml: str, tab: str) -> Iterator[Drawn]:
    """VML is often not well-formed, so it is searched and not parsed."""
    for kind, inside in re.findall(r'ClientData\s+ObjectType="(\w+)"(.*?)ClientData>', vml, re.DOTALL):
        anchor = re.search(r"Anchor>([\d,\s]+)<", inside)
        numbers = [int(number) + 1 for number in re.findall(r"\d+", anchor[1])] if anchor else []
        if len(numbers) == 8 and (kind != "Note" or re.search(r"Visible\s*(/>|>\s*(?!False))", inside)):
            left, top, right, bottom = numbers[::2]
            yield Drawn("An open note" if kind == "Note" else "A control", Area(tab, top, left, bottom, right))
