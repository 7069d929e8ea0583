"""Keep the user's formulas, names and charts pointing at the same data after the generated sheets were rebuilt."""

import re
from collections.abc import Callable, Iterator, Mapping
from html import unescape
from xml.sax.saxutils import escape

from indexbook.errors import Notice
from indexbook_workbooks.daily.moves import Move
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, SHEET_PREFIX, Area, column_number, letters
from indexbook_workbooks.xlsx.formula_text import STRING
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import Formula, RawCell, SheetXml
from indexbook_workbooks.xlsx.tables import excel_tables, with_addresses

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?\d+"
_SPAN = rf"{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}"
_REFERENCE = re.compile(rf"{STRING}|\[[^\[\]]*\]|(?<![\w.$\]!])(?:{SHEET_PREFIX})?({_SPAN})(?![\w.(!\[])")
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?")
_FORMULA_ELEMENT = re.compile(r"(<(?:\w+:)?(?:f|formula[12]?)>)([^<]+)")
_CELL_FORMULA = re.compile(r"<f\b[^>]*?(?:/>|>.*?</f>)", re.DOTALL)


class Pointers:
    def __init__(self, old: Package, moves: Mapping[str, Callable[[], Move | None]]) -> None:
        """`moves` is by tab, worked out on demand, and gives None for a sheet that is no longer generated."""
        self._moves = {tab.casefold(): move for tab, move in moves.items()}
        self.tables = {name: table for name, table in excel_tables(old).items() if table.area.sheet in moves}
        self.notices: list[Notice] = []

    def formula(self, text: str, home: Area, place: str = "") -> str:
        def moved(match: re.Match[str]) -> str:
            sheet = (match[1] or "").replace("''", "'") or match[2] or home.sheet
            if not match[3] or sheet.casefold() not in self._moves:
                return match[0]
            move = self._moves[sheet.casefold()]()
            span, is_resized = _moved_span(match[3], move) if move else (None, False)
            where = f"{place or home.address()} refers to {match[0]}"
            if span is None:
                self.notices.append(Notice(f"{where}, which the workbook no longer has. It now shows #REF!."))
                return "#REF!"
            if is_resized and re.search("VLOOKUP|INDEX", text, re.IGNORECASE):
                self.notices.append(Notice(f"{where}, which is now {span}. Check any column number that it uses."))
            return match[0].removesuffix(match[3]) + span

        return _REFERENCE.sub(moved, with_addresses(text, home, self.tables) if self.tables else text)

    def xml(self, xml: str, place: str, sheet: str = "") -> str:
        """A chart, or what follows a sheet's cells: conditional formats, drop-downs and sparklines."""

        def moved(match: re.Match[str]) -> str:
            text = self.formula(unescape(match[2]), Area(sheet, 1, 1, 1, 1), place)
            return match[0] if text == unescape(match[2]) else match[1] + escape(text)

        return _FORMULA_ELEMENT.sub(moved, xml)

    def sheet(self, sheet: SheetXml) -> bool:
        """Repoints a sheet of the user's in place. Returns whether anything changed."""
        formulas = list(sheet.formulas())
        moved = [formula._replace(text=self.formula(formula.text, formula.area)) for formula in formulas]
        for formula in moved if moved != formulas else ():  # all of them, since a shared one may now differ by cell
            cells = sheet.rows[formula.area.top]
            cells[formula.area.left] = with_formula(cells[formula.area.left], formula)
        tail, sheet.tail = sheet.tail, self.xml(sheet.tail, f"A rule on {sheet.name}", sheet.name)
        return moved != formulas or tail != sheet.tail


def with_formula(cell: RawCell, formula: Formula) -> RawCell:
    kind = f' t="array" ref="{formula.area.address().rpartition("!")[2]}"' if formula.is_array else ""
    return cell[0], f"<f{kind}>{escape(formula.text)}</f>{_CELL_FORMULA.sub('', cell[1])}"


def _moved_span(span: str, move: Move) -> tuple[str | None, bool]:
    """The new address, None if it is gone, and whether it has another number of columns."""
    corners = [match.groups("") for text in span.split(":") if (match := _CORNER.fullmatch(text))]
    rows = [int(row) for *_, row in corners if row]
    columns = [column_number(name.upper()) for _, name, *_ in corners if name]
    if max(columns, default=0) > LAST_COLUMN or (rows and max(rows) < move.heading_row):
        return span, False
    inside = range(min(columns), max(columns) + 1) if columns else ()
    kept = [new for old in inside if (new := move.column(old)) and (len(inside) == 1 or old not in move.own_columns)]
    kept += [new for old in inside[-1:] if (new := move.column(old))]
    if columns and not kept:
        return None, False
    names = iter([letters(min(edge(kept), LAST_COLUMN)) for edge in (min, max)] if columns else ())
    numbers = _moved_rows(rows, move)
    texts = [
        (fixed + next(names) if name else "") + (f"{also}{next(numbers)}" if row else "")
        for fixed, name, also, row in corners
    ]
    return ":".join(texts), bool(columns) and max(kept) - min(kept) + 1 != len(inside)


def _moved_rows(rows: list[int], move: Move) -> Iterator[int]:
    """A range that covered all the rows still does."""
    for position, row in enumerate(rows):
        if position == 1 and row >= move.old_bottom > rows[0]:
            yield move.new_bottom if row == move.old_bottom else max(row, move.new_bottom)
        elif (len(rows) == 2 and position == 0 and row == move.top) or not (move.keeps_order or row > move.old_bottom):
            yield row
        else:
            yield min(move.row(row), LAST_ROW)
