"""A workbook's cell styles, as far as they decide what can be read."""

from collections import defaultdict
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.numbers import BUILTIN_FORMATS

from indexbook.inputs.xlsx.cell_xml import attribute, column_number, split_cells
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package

Colour = tuple[float, ...]  # red, green and blue, from 0 to 1
BLACK, WHITE = (0.0, 0.0, 0.0), (1.0, 1.0, 1.0)
_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
_LEAST_CONTRAST = 1.5  # as the WCAG measure it; light grey on white has 1.4


class Style(NamedTuple):
    """How a cell looks."""

    number_format: str = "General"
    ink: Colour = BLACK
    fill: Colour = WHITE
    points: float = 10

    @property
    def is_faint(self) -> bool:
        """Whether its text has nearly the colour of its fill."""
        darker, lighter = sorted(_luminance(colour) + 0.05 for colour in (self.ink, self.fill))
        return lighter / darker < _LEAST_CONTRAST


class CellStyles:
    """The styles of one workbook's cells."""

    def __init__(self, book: Package) -> None:
        self._book = book
        root = ElementTree.fromstring(book.parts.get("xl/styles.xml", b"<none/>"))
        theme = ElementTree.fromstring(book.parts.get("xl/theme/theme1.xml", b"<none/>"))
        themed = (theme.find(f".//{{*}}clrScheme/{{*}}{name}/*") for name in _THEME_ORDER)
        self._theme = [None if one is None else one.get("lastClr") or one.get("val") for one in themed]
        self._palette = [one.get("rgb", "") for one in root.iterfind(".//{*}rgbColor")] or list(COLOR_INDEX)
        codes = BUILTIN_FORMATS | {
            int(one.get("numFmtId", 0)): one.get("formatCode", "") for one in root.iterfind("{*}numFmts/*")
        }
        fonts, fills = (dict(enumerate(root.iterfind(f"{{*}}{name}/*"))) for name in ("fonts", "fills"))
        self._styles = []
        for style in root.iterfind("{*}cellXfs/*"):
            font, fill = fonts.get(int(style.get("fontId", 0))), fills.get(int(style.get("fillId", 0)))
            plain = Style(codes.get(int(style.get("numFmtId", 0)), "General"))
            self._styles.append(self._with(plain, font, fill, "fgColor"))
        self.conditional = root.findall("{*}dxfs/*")
        self._filled: dict[str, dict[int, list[tuple[Area, Style]]]] = {}

    def of_cell(self, tab: str, row: int, column: int) -> Style:
        """One cell's style."""
        rows = self._book.sheet(tab).rows
        return self._style(rows[row].get(column, ("", ""))[0] if row in rows else "")

    def filled(self, area: Area) -> list[tuple[Area, Style]]:
        """The cells of an area that hold a value or a formula, in stretches of a column that have one style."""
        if area.sheet not in self._filled:
            self._filled[area.sheet] = self._read_stretches(area.sheet)
        columns = self._filled[area.sheet]
        wanted = [area.left] if area.width == 1 else sorted(n for n in columns if area.left <= n <= area.right)
        return [
            (cells._replace(top=max(cells.top, area.top), bottom=min(cells.bottom, area.bottom)), style)
            for column in wanted
            for cells, style in columns.get(column, ())
            if cells.top <= area.bottom and area.top <= cells.bottom
        ]

    def under_rule(self, style: Style, rule: Element) -> Style:
        """A style as a conditional format's `dxf` changes it."""
        if (code := rule.find("{*}numFmt")) is not None:
            style = style._replace(number_format=code.get("formatCode", ""))
        return self._with(style, rule.find("{*}font"), rule.find("{*}fill"), "bgColor")

    def colour(self, element: Element | None) -> Colour | None:
        """None for the automatic colour."""
        if element is None:
            return None
        listed = self._theme if "theme" in element.attrib else self._palette
        code = element.get("rgb") or dict(enumerate(listed)).get(
            int(element.get("theme") or element.get("indexed", "-1"))
        )
        if not code or len(code) < 6:
            return None
        tint = float(element.get("tint", 0))
        parts = (part / 255 for part in bytes.fromhex(code[-6:]))
        return tuple(part + (1 - part) * tint if tint > 0 else part * (1 + tint) for part in parts)

    def _with(self, style: Style, font: Element | None, fill: Element | None, which: str) -> Style:
        if font is not None:
            size = font.find("{*}sz")
            points = style.points if size is None else float(size.get("val", style.points))
            style = style._replace(ink=self.colour(font.find("{*}color")) or style.ink, points=points)
        if fill is not None and fill.find("{*}patternFill[@patternType='none']") is None:
            colours = (fill.find(f".//{{*}}{name}") for name in (which, "color"))
            is_solid = which == "fgColor" and fill.find("{*}patternFill[@patternType='solid']") is not None
            automatic = BLACK if is_solid else style.fill
            style = style._replace(fill=next(filter(None, map(self.colour, colours)), automatic))
        return style

    def _style(self, attributes: str) -> Style:
        number = int(attribute(attributes, "s") or 0)
        return self._styles[number] if number < len(self._styles) else Style()

    def _read_stretches(self, tab: str) -> dict[int, list[tuple[Area, Style]]]:
        styles: dict[str, Style] = {}
        stretches: dict[str, list[list[int]]] = defaultdict(list)
        looks: dict[str, list[Style]] = defaultdict(list)
        for row, xml in sorted(self._book.sheet(tab).rows.texts().items()):
            for letters, attributes, formula, value, inline in split_cells(xml):
                if formula or value or inline or '"str"' in attributes:
                    style = styles.get(attributes) or styles.setdefault(attributes, self._style(attributes))
                    own = stretches[letters]
                    if own and own[-1][1] == row - 1 and looks[letters][-1] is style:
                        own[-1][1] = row
                    else:
                        own.append([row, row])
                        looks[letters].append(style)
        columns = {}
        for letters, own in stretches.items():
            column = column_number(letters)
            areas = (Area(tab, top, column, bottom, column) for top, bottom in own)
            columns[column] = list(zip(areas, looks[letters], strict=True))
        return columns


def _luminance(colour: Colour) -> float:
    linear = (part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in colour)
    return sum(weight * part for weight, part in zip((0.2126, 0.7152, 0.0722), linear, strict=True))
