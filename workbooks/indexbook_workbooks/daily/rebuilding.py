"""Put rebuilt sheets into the user's own file. Whatever Indexbook did not generate stays in it as it is."""

import re
from functools import cache, partial
from math import inf

from indexbook.errors import InputError, Notice, listing
from indexbook_workbooks.building import Plan
from indexbook_workbooks.daily import attachments, names, own_cells
from indexbook_workbooks.daily.changes import shown_text
from indexbook_workbooks.daily.history import calculated_copy
from indexbook_workbooks.daily.logs import Log
from indexbook_workbooks.daily.moves import Moves
from indexbook_workbooks.daily.own_cells import OwnCell
from indexbook_workbooks.daily.pointing import Kept, Pointers
from indexbook_workbooks.model import units
from indexbook_workbooks.xlsx.editing import Editor, elements
from indexbook_workbooks.xlsx.importing import Importer
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml

KEPT_NOTES = Log("Kept notes", {"Was in": units.TEXT._replace(width=28), "Text": units.LONG_TEXT._replace(width=100)})


class Rebuild:
    """`old` is the user's file, and `fresh` the calculated workbook that `planned` describes.

    `restated_from` is the serial number of the first day whose level changes.
    """

    def __init__(self, old: Package, fresh: Package, planned: Plan, restated_from: float = inf) -> None:
        self.old, self.fresh, self._schema = old, fresh, planned.layout.inputs.schema
        self.moves = Moves(old, fresh, self._schema, cache(partial(calculated_copy, old)), restated_from)
        self._refuse_clashes()
        self.has_own_formulas = False  # or charts, so that the result must be calculated once more
        self.notices: list[Notice] = []
        self._editor = Editor(old)
        self._pointers = Pointers(self.moves, names.unlink_add_in(self._editor))
        self._kept: list[Kept] = []

    def run(self, *, keep_entries: bool) -> Package:
        """Without `keep_entries`, what was filled in on the first page, such as a signature, is taken off it."""
        editor, moves = self._editor, self.moves
        self._remove_sheets()
        importer, sheets, our_charts, previous = Importer(self.fresh, editor), {}, [], None
        for tab in self.fresh.sheet_parts:
            if tab not in moves.tabs:
                editor.add_sheet(tab, previous)
            sheets[tab], previous = SheetXml(tab, importer.sheet(tab), []), tab
            old = self.old.sheet(tab) if tab in moves.pages else None
            our_charts += attachments.carry_drawing(editor, self.fresh, sheets[tab], old)
        self._kept += names.replace_names(editor, moves, self._pointers)
        cells = [cell for tab in moves.pages for cell in own_cells.on_page(moves, tab, keep_entries=keep_entries)]
        for table in moves.tables:
            cells += own_cells.on_table(moves, table, self._schema.get(table.name) if table.is_bare else None)
            own_cells.carry_widths(moves, table, sheets)
        self._carry_cells(cells, sheets)
        for tab, sheet in sheets.items():
            if tab in moves.tabs:
                self._carry_attachments(self.old.sheet(tab), sheet)
            editor.parts[editor.sheet_parts[tab]] = sheet.xml().encode()
        self._repoint(our_charts)
        names.replace_stamps(editor, moves)
        if moves.is_migration:
            self._order_tabs()
        self._report()
        return editor.finished()

    def _refuse_clashes(self) -> None:
        wanted = {tab.casefold() for tab in self.fresh.sheet_parts}
        for tab in self.old.sheet_parts:
            if tab not in self.moves.tabs and tab.casefold() in wanted:
                why = "Indexbook needs that name for a sheet that it generates"
                raise InputError(f"{self.old.origin}, sheet {tab}", why, "Rename your sheet")

    def _remove_sheets(self) -> None:
        editor, gone = self._editor, [tab for tab in self.moves.tabs if tab not in self.fresh.sheet_parts]
        for tab in gone:
            self._kept += attachments.carry_comments(editor, tab, lambda *cell: None)
            if editor.linked(editor.sheet_parts[tab], "drawing"):
                self.notices.append(Notice(f"Your charts and pictures on {tab} remain in the backup only."))
            editor.remove_sheet(tab)
        if gone and not self.moves.is_migration:
            self.notices.append(Notice(f"No longer needed, and left in the backup: {listing(gone)}.", serious=False))

    def _carry_cells(self, cells: list[OwnCell], sheets: dict[str, SheetXml]) -> None:
        formulas = cache(lambda tab: {formula.area[1:3]: formula for formula in self.old.sheet(tab).formulas()})
        filled = set()
        for source, target in cells:
            old = self.old.sheet(source.sheet)
            cell = old.rows[source.top][source.left]
            formula = formulas(source.sheet).get(source[1:3]) if "<f" in cell[1] else None
            if target is None or target in filled:
                if text := f"={formula.text}" if formula else shown_text(old.value(source.top, source.left)):
                    self._kept.append(Kept(source.address(), text))
                continue
            if formula:
                cell, self.has_own_formulas = self._pointers.cell(cell, formula, target), True
            sheets[target.sheet].rows.setdefault(target.top, {})[target.left] = cell
            filled.add(target)
        for tab in {target.sheet for target in filled}:
            sheets[tab].fit_dimension()

    def _carry_attachments(self, old: SheetXml, sheet: SheetXml) -> None:
        def mover(row: int, column: int) -> tuple[int, int] | None:
            target = self.moves.cell(old.name, row, column)
            return (target.top, target.left) if target and target.sheet == old.name else None

        editor = self._editor
        self._kept += attachments.carry_comments(editor, old.name, mover)
        attachments.carry_links(old, sheet, mover)
        if re.search('tabSelected="(1|true)"', old.head):
            sheet.head = sheet.head.replace("<sheetView ", '<sheetView tabSelected="1" ', 1)
        if code_name := re.search(r'<sheetPr\b[^>]*?( codeName="[^"]*")', old.head):  # by which macros know the sheet
            sheet.head = sheet.head.replace("<sheetPr", f"<sheetPr{code_name[1]}", 1)
        part = editor.sheet_parts[old.name]
        for link, (kind, _) in editor.package.related(part).items():
            if kind in ("table", "printerSettings"):
                editor.unlink(part, link)

    def _repoint(self, our_charts: list[str]) -> None:
        parts = self._editor.parts
        drawings = []
        for tab in self._editor.tabs():
            part = self._editor.sheet_parts.get(tab)
            if part and tab in self.old.sheet_parts and tab not in self.moves.tabs:
                self.has_own_formulas |= self.old.has_formulas(tab)
                if self._pointers.sheet(sheet := SheetXml(tab, self.old.text(part), [])):
                    parts[part] = sheet.xml().encode()
        for kind, owner in self._editor.package.related(self._editor.book_part).values():
            if kind in ("worksheet", "chartsheet"):
                drawings += self._editor.linked(owner, "drawing")
        for chart in {chart for drawing in drawings for chart in self._editor.linked(drawing, "chart")}:
            if chart not in our_charts:
                parts[chart] = self._pointers.xml(parts[chart].decode(), "One of your charts").encode()
                self.has_own_formulas = True

    def _order_tabs(self) -> None:
        """Ours take their new order, and each of the user's stays behind the one of ours that it followed."""
        ranks, rank, nodes = {tab: number for number, tab in enumerate(self.fresh.sheet_parts)}, -1, []
        listed = elements(self._editor.book, "sheet")
        old_tabs = [*self.old.sheet_parts]
        last_generated = max(map(old_tabs.index, self.moves.tabs))
        for node in listed:
            tab = node.getAttribute("name")
            if tab in ranks and tab in self.moves.tabs:
                rank = ranks[tab]
            is_at_the_end = tab in old_tabs and old_tabs.index(tab) > last_generated
            nodes.append(((ranks[tab], 0) if tab in ranks else (len(ranks) if is_at_the_end else rank, 1), node))
        for _, node in sorted(nodes, key=lambda pair: pair[0]):
            elements(self._editor.book, "sheets")[0].appendChild(node)

    def _report(self) -> None:
        frozen = self._pointers.frozen
        if self._kept or frozen:
            KEPT_NOTES.append(self._editor, [*frozen, *self._kept])
        if frozen:
            self.notices.append(
                Notice(
                    f"Your formulas in {listing((item.place for item in frozen), 10)} read cells that have gone or "
                    f"changed. They now hold their last values, and the formulas are on {KEPT_NOTES.tab}."
                )
            )
        if self._kept:
            message = f"{len(self._kept)} of your entries have no place any more. They are on {KEPT_NOTES.tab}."
            self.notices.append(Notice(message, serious=False))
        for table in self._pointers.tables.values():
            self.notices.append(Notice(f"Your Excel table on {table.area.sheet} is now an ordinary range.", False))
        self.notices += dict.fromkeys(self._pointers.notices)
