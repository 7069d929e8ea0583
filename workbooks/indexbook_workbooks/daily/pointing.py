"""Keep the user's formulas, names and charts pointing at the same data after a rebuild.

A formula that cannot be made to is replaced by its value, and named.
"""

import re
from collections.abc import Mapping
from html import unescape
from typing import NamedTuple
from xml.sax.saxutils import escape

from indexbook.errors import Notice
from indexbook.functions.cells import CellError
from indexbook_workbooks.daily.moved_references import Usage, moved_reference
from indexbook_workbooks.daily.moves import Moves
from indexbook_workbooks.xlsx.addresses import Area, sheet_prefix
from indexbook_workbooks.xlsx.formula_text import with_bare_calls
from indexbook_workbooks.xlsx.sheet_xml import Formula, RawCell, SheetXml
from indexbook_workbooks.xlsx.tables import excel_tables, with_addresses
from indexbook_workbooks.xlsx.tokens import Token, tokenize

_FORMULA_ELEMENT = re.compile(r"(<(?:\w+:)?(?:f|formula[12]?)>)([^<]+)")
_CELL_FORMULA = re.compile(r"<f\b[^>]*?(?:/>|>.*?</f>)", re.DOTALL)
_OTHER_FILE = re.compile(r"^('?)\[(\d+)\]")


class Kept(NamedTuple):
    """Something of the user's for which the rebuilt workbook has no place."""

    place: str
    text: str


class Pointers:
    """`links` gives the new number of each link to another file."""

    def __init__(self, moves: Moves, links: Mapping[str, str]) -> None:
        self._moves, self._links = moves, links
        self._tabs = {tab.casefold(): tab for tab in moves.tabs}
        self.tables = {name: table for name, table in excel_tables(moves.old).items() if table.area.sheet in moves.tabs}
        self.lost_names: set[str] = set()  # folded
        self.frozen: list[Kept] = []
        self.notices: list[Notice] = []

    def formula(self, text: str, home: Area, new_home: str = "") -> str | None:
        """The formula for the rebuilt workbook, on the tab `new_home` if it moves. None if it cannot follow."""
        tokens = tokenize(with_bare_calls(with_addresses(text, home, self.tables) if self.tables else text))
        usage, pieces = Usage(tokens), []
        for token in tokens:
            piece = self._token(token, home.sheet, new_home or home.sheet, usage)
            if piece is None:
                return None
            pieces.append(piece)
        return "".join(pieces)

    def cell(self, cell: RawCell, formula: Formula, target: Area) -> RawCell:
        """A formula's cell as it should be at `target`, its first cell."""
        if (text := self.formula(formula.text, formula.area, target.sheet)) is None:
            self.frozen.append(Kept(target.address(), f"={formula.text}"))
            return self._as_value(cell, formula.area)
        area = target._replace(bottom=target.top + formula.area.height - 1, right=target.left + formula.area.width - 1)
        kind = f' t="array" ref="{area.address().rpartition("!")[2]}"' if formula.is_array else ""
        return cell[0], f"<f{kind}>{escape(text)}</f>{_CELL_FORMULA.sub('', cell[1])}"

    def xml(self, xml: str, place: str, sheet: str = "") -> str:
        """A chart, or what follows a sheet's cells: conditional formats, drop-downs and sparklines."""

        def moved(match: re.Match[str]) -> str:
            old = unescape(match[2])
            if (text := self.formula(old, Area(sheet, 1, 1, 1, 1))) is None:
                self.notices.append(Notice(f"{place} read {old}, which has gone or changed. Point it at other cells."))
            return match[0] if text == old else match[1] + escape(text or "#REF!")

        return _FORMULA_ELEMENT.sub(moved, xml)

    def sheet(self, sheet: SheetXml) -> bool:
        """Repoints a sheet of the user's in place. Returns whether anything changed."""
        formulas = list(sheet.formulas())
        changes = any(self.formula(formula.text, formula.area) != formula.text for formula in formulas)
        for formula in formulas if changes else ():  # all of them, since a shared one may now differ by cell
            (_, top, left, *_), cells = formula.area, sheet.rows[formula.area.top]
            cells[left] = self.cell(cells[left], formula, Area(sheet.name, top, left, top, left))
        tail, sheet.tail = sheet.tail, self.xml(sheet.tail, f"A rule on {sheet.name}", sheet.name)
        return changes or tail != sheet.tail

    def _token(self, token: Token, home: str, new_home: str, usage: Usage) -> str | None:
        if link := _OTHER_FILE.match(token.prefix):
            number = self._links.get(link[2])
            return f"{link[1]}[{number}]{token.text[link.end() :]}" if number else token.text
        if token.kind == "name":
            return None if token.body.casefold() in self.lost_names else token.text
        if token.kind == "text" and "INDIRECT" in usage.functions:
            return None if self._is_reshaped(token.text.strip("\"'").split("!")[0].strip("'")) else token.text
        if token.kind != "reference":
            return token.text
        if ":" in token.sheet:
            return None if any(map(self._is_reshaped, token.sheet.split(":"))) else token.text
        if (tab := self._tabs.get((token.sheet or home).casefold())) is None:
            return token.text
        if (moved := moved_reference(self._moves, tab, token.corners, usage)) is None:
            return None
        new_tab, corners = moved
        prefix = token.prefix if new_tab == (tab if token.prefix else new_home) else sheet_prefix(new_tab)
        return prefix + ":".join(corner.text() for corner in corners)

    def _is_reshaped(self, name: str) -> bool:
        """Whether an address on this sheet may now be that of other data."""
        tab = self._tabs.get(name.casefold())
        table = self._moves.table_at(tab, 1) if tab else None
        return bool(tab and self._moves.is_migration and not (table and table.is_bare))

    def _as_value(self, cell: RawCell, area: Area) -> RawCell:
        value = self._moves.old.sheet(area.sheet).value(area.top, area.left)
        if value is None or isinstance(value, CellError):
            value = self._moves.calculated().sheet(area.sheet).value(area.top, area.left)
        style = re.sub(r'\s(?:t|cm|vm)="[^"]*"', "", cell[0])
        if isinstance(value, str):
            return f'{style} t="inlineStr"', f'<is><t xml:space="preserve">{escape(value)}</t></is>'
        if isinstance(value, CellError):
            return f'{style} t="e"', f"<v>{value.code}</v>"
        if isinstance(value, bool):
            return f'{style} t="b"', f"<v>{int(value)}</v>"
        return style, "" if value is None else f"<v>{value!r}</v>"
