"""Put rebuilt sheets into the user's own file. Whatever Indexbook did not generate stays in it as it is."""

import re
from collections.abc import Callable
from functools import cache, partial
from xml.etree import ElementTree

from indexbook.errors import InputError, Notice
from indexbook_workbooks.building import Plan
from indexbook_workbooks.daily import attachments, own_cells
from indexbook_workbooks.daily.logs import append_rows
from indexbook_workbooks.daily.moves import Move, move_of
from indexbook_workbooks.daily.own_cells import Homeless
from indexbook_workbooks.daily.pointing import Pointers
from indexbook_workbooks.model import units
from indexbook_workbooks.standard.manifest import Manifest
from indexbook_workbooks.writing.styles import INPUT_FILL
from indexbook_workbooks.xlsx.addresses import LAST_ROW, Area
from indexbook_workbooks.xlsx.editing import Editor, children, remove, text_of
from indexbook_workbooks.xlsx.importing import Importer
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml

KEPT_NOTES = "Kept notes"
_KEPT_COLUMNS = {"Was in": units.TEXT._replace(width=28), "Text": units.LONG_TEXT._replace(width=100)}
_STAYS = Move(LAST_ROW + 1, LAST_ROW + 1, LAST_ROW, LAST_ROW, {1: 1})
_PRINT_NAMES = ("_xlnm.print_area", "_xlnm.print_titles", "_xlnm._filterdatabase")


class Graft:
    """`old` is the user's file, and `fresh` the calculated workbook that `planned` describes."""

    def __init__(self, old: Package, manifest: Manifest, fresh: Package, planned: Plan) -> None:
        self.old, self.fresh, self.planned = old, fresh, planned
        self.editor = Editor(old)
        self.needs_recalculation = False  # whether the user has formulas or charts
        self._generated = [tab for tab in manifest.tabs if tab in old.sheet_parts]
        self._refuse_clashes()
        self._placed = {placed.tab: placed for placed in planned.placement.sheets.values()}
        self._sizes = manifest.sizes
        self._moves: dict[str, Callable[[], Move | None]] = {t: cache(partial(self._move, t)) for t in self._generated}
        self._pointers = Pointers(old, self._moves)
        self._homeless: list[Homeless] = []
        self._our_charts: list[str] = []

    def run(self, *, keep_entries: bool) -> list[Notice]:
        """Without `keep_entries`, what was filled in on the first page, such as a signature, is taken off it."""
        editor, importer, previous = self.editor, Importer(self.fresh, self.editor), None
        for tab in self.fresh.sheet_parts:
            if tab not in self._generated:
                editor.add_sheet(tab, previous)
            sheet = SheetXml(tab, importer.sheet(tab), [])
            self._our_charts += attachments.carry_drawing(editor, self.fresh, sheet)
            if tab in self._generated:
                self._carry(self.old.sheet(tab), sheet, keep_entries)
            editor.parts[editor.sheet_parts[tab]] = sheet.xml().encode()
            previous = tab
        notices = []
        for tab in [tab for tab in self._generated if tab not in self.fresh.sheet_parts]:
            self._homeless += attachments.carry_comments(editor, tab, lambda *cell: None)
            editor.remove_sheet(tab)
            notices.append(Notice(f"The sheet {tab} is no longer needed. It remains in the backup.", serious=False))
        self._repoint()
        self._replace_names_and_stamps()
        if self._homeless:
            rows = [(item.cell.address(), item.text) for item in self._homeless]
            append_rows(editor, KEPT_NOTES, _KEPT_COLUMNS, rows, editor.tabs()[-1])
            notices.append(
                Notice(f"{len(rows)} of your entries have no place any more. They are on {KEPT_NOTES}.", False)
            )
        for table in self._pointers.tables.values():
            notices.append(Notice(f"Your Excel table on {table.area.sheet} is now an ordinary range.", serious=False))
        return [*notices, *dict.fromkeys(self._pointers.notices)]

    def _refuse_clashes(self) -> None:
        if self.old.date1904:
            raise InputError(self.old.origin, "it was switched to the 1904 date system", "Switch it back in Excel")
        wanted = {tab.casefold() for tab in self.fresh.sheet_parts}
        for tab in self.editor.tabs():
            if tab not in self._generated and tab.casefold() in wanted:
                why = "Indexbook needs that name for a sheet that it generates"
                raise InputError(f"{self.old.origin}, sheet {tab}", why, "Rename your sheet")

    def _move(self, tab: str) -> Move | None:
        if tab not in self._placed:
            return _STAYS if tab in self.fresh.sheet_parts else None
        placed = self._placed[tab]
        table = self.planned.layout.inputs.schema.get(placed.sheet.name) if placed.sheet.role == "input" else None
        rows = self._sizes.get(placed.sheet.name)
        return move_of(self.old.sheet(tab), self.fresh.sheet(tab), placed, rows, table)

    def _carry(self, old: SheetXml, sheet: SheetXml, keep_entries: bool) -> None:
        tab, move = old.name, self._moves[old.name]() or _STAYS
        new = self.fresh.sheet(tab)
        if tab in self._placed:
            cells = list(own_cells.on_table(old, new, self._placed[tab], move))
            own_cells.carry_widths(old, sheet, move)
        else:
            before, after = (
                own_cells.entries(old, _input_styles(self.old)),
                own_cells.entries(new, _input_styles(self.fresh)),
            )
            targets = after if keep_entries and len(after) == len(before) else [None] * len(before)
            typed = [pair for pair in zip(before, targets, strict=True) if old.value(*pair[0]) not in (None, "")]
            cells = [*own_cells.on_page(old, new), *typed]
        self.needs_recalculation |= any("<f" in old.rows[row][column][1] for (row, column), _ in cells)
        self._homeless += own_cells.carry_cells(old, sheet, cells, self._pointers)
        self._homeless += attachments.carry_comments(self.editor, tab, move.cell)
        attachments.carry_links(old, sheet, move.cell)
        if re.search('tabSelected="(1|true)"', old.head):
            sheet.head = sheet.head.replace("<sheetView ", '<sheetView tabSelected="1" ', 1)
        if code_name := re.search(r'<sheetPr\b[^>]*?( codeName="[^"]*")', old.head):  # by which macros know the sheet
            sheet.head = sheet.head.replace("<sheetPr", f"<sheetPr{code_name[1]}", 1)
        part = self.editor.sheet_parts[tab]
        for link, (kind, _) in self.editor.package.related(part).items():
            if kind in ("table", "printerSettings"):
                self.editor.unlink(part, link)

    def _repoint(self) -> None:
        parts = self.editor.parts
        for tab, part in self.old.sheet_parts.items():
            if tab not in self._generated:
                self.needs_recalculation |= self.old.has_formulas(tab)
                if self._pointers.sheet(sheet := SheetXml(tab, self.old.text(part), [])):
                    parts[part] = sheet.xml().encode()
        for drawing in [part for part in parts if re.fullmatch(r"xl/drawings/[^/]*\.xml", part)]:
            for chart in set(self.editor.linked(drawing, "chart")) - set(self._our_charts):
                parts[chart] = self._pointers.xml(parts[chart].decode(), "One of your charts").encode()
                self.needs_recalculation = True

    def _replace_names_and_stamps(self) -> None:
        editor, fresh = self.editor, Editor(self.fresh)
        ours = {(scope, node.getAttribute("name")): text_of(node) for scope, node in fresh.names()}
        for scope, node in editor.names():
            name = node.getAttribute("name")
            if (scope, name.casefold()) in self.fresh.names or (
                scope in self._moves and name.casefold() in _PRINT_NAMES
            ):
                remove(node)
            elif node.firstChild is not None:
                node.firstChild.nodeValue = self._pointers.formula(
                    text_of(node), Area("", 1, 1, 1, 1), f"The name {name}"
                )
        for (scope, name), text in ours.items():
            editor.add_name(scope, name, text)
        for node in children(editor.root("docProps/custom.xml")):
            if (stamp := self.fresh.properties.get(node.getAttribute("name"))) and (
                value := children(node)[0].firstChild
            ):
                value.nodeValue = stamp
        settings = next((node for node in children(editor.book) if node.localName == "calcPr"), None)
        if settings is not None:
            settings.setAttribute("fullCalcOnLoad", "1")


def _input_styles(package: Package) -> set[str]:
    styles = ElementTree.fromstring(package.parts["xl/styles.xml"])
    colours = [[node.get("rgb", "")[-6:] for node in fill.iter()] for fill in styles.iterfind("{*}fills/{*}fill")]
    cells = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in cells if INPUT_FILL[1:] in colours[int(style.get("fillId", 0))]}
