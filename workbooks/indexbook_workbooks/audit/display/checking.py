"""Find whatever keeps a reader from seeing a generated cell or an input as it is."""

from collections.abc import Callable, Iterator
from itertools import groupby
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from indexbook_workbooks.audit.display.charts import misleading_charts
from indexbook_workbooks.audit.display.drawings import drawn_on
from indexbook_workbooks.audit.display.generated import Generated
from indexbook_workbooks.audit.display.grid import Grid, is_on
from indexbook_workbooks.audit.display.number_formats import misleading
from indexbook_workbooks.audit.display.styles import CellStyles, Style
from indexbook_workbooks.audit.findings import Finding, in_runs
from indexbook_workbooks.daily.found_tables import merged_areas
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, letters, parse_area
from indexbook_workbooks.xlsx.package import Package

_NARROWEST, _LOWEST, _SMALLEST_FONT = 16, 8, 5  # pixels, pixels and points
_FORMAT, _HIDDEN, _COVERED = "format misleads", "hidden", "covered"


def changed_settings(book: Package) -> Iterator[Finding]:
    """Settings under which Excel would calculate other numbers, or would leave old ones standing."""
    mode, precision, iterate = (book.setting("calcPr", name) for name in ("calcMode", "fullPrecision", "iterate"))
    changed = {
        "Calculation is manual, so a changed input leaves the old numbers standing": mode == "manual",
        "Precision as displayed is on, which rounds every step": not is_on(precision or "1"),
        "Iterative calculation is on, so a circular formula gives no warning": is_on(iterate),
        "The 1904 date system is on, which moves every date by four years": book.date1904,
    }
    for why in (why for why, is_changed in changed.items() if is_changed):
        yield Finding("Excel's options", "setting changed", f"{why}.")
    for name in (name.upper() for _, name in book.names if name.startswith("ix_")):
        yield Finding(name, "name changed", "A defined name of this kind can take the place of an IX_ function.")


def display_findings(book: Package, generated: Generated) -> list[Finding]:
    """Hidden, covered and unreadable cells, and misleading number formats and charts."""
    styles, findings = CellStyles(book), []
    sheets = ElementTree.fromstring(book.parts[book.book_part]).iterfind(".//{*}sheet")
    states = {sheet.get("name"): sheet.get("state", "visible") for sheet in sheets}
    for tab, area in generated.areas.items():
        if states[tab] != "visible":
            findings.append(Finding(tab, _HIDDEN, "The sheet is hidden."))
        formats = [(cells, code) for cells, code in generated.formats if cells.sheet == tab]
        findings += _Sheet(book, styles, area, formats).findings()
    for page in (page for page in generated.pages if page in book.sheet_parts):
        findings += misleading_charts(book, generated, page)
    return in_runs(findings)


class _Sheet:
    def __init__(self, book: Package, styles: CellStyles, area: Area, formats: list[tuple[Area, str]]) -> None:
        self.book, self.styles, self.area, self.tab, self.formats = book, styles, area, area.sheet, formats
        self.grid, self.filled = Grid(book, self.tab), styles.filled(area)
        self.merged = [cells for cells in merged_areas(book.sheet(self.tab)) if cells.overlaps(area)]
        # A merged cell shows its value across all of its rows and columns.
        self.in_use = [cells for cells, _ in self.filled] + [cells for cells in self.merged if styles.filled(cells)]

    def findings(self) -> Iterator[Finding]:
        yield from self._formats()
        yield from self._conditional_formats()
        yield from self._hidden()
        yield from self._covered()

    def _formats(self) -> Iterator[Finding]:
        """Cells are judged by the format that they were given if it is known, and otherwise as General."""
        known = [(cells, style, code) for area, code in self.formats for cells, style in self.styles.filled(area)]
        suspect = [(cells, style) for cells, style in self.filled if _unreadable(style)]
        others = [
            (cells, style, "General") for cells, style in suspect if not any(cells.overlaps(a) for a, _ in self.formats)
        ]
        for cells, style, code in (*known, *others):
            if fault := _unreadable(style, code):
                yield Finding(cells, _FORMAT, f"{fault[0].upper()}{fault[1:]}.")

    def _conditional_formats(self) -> Iterator[Finding]:
        for group in self.grid.settings.iterfind(".//{*}conditionalFormatting"):
            ranges = (group.get("sqref") or group.findtext("{*}sqref") or "").split()
            areas = filter(None, (parse_area(_with_corners(text), self.tab) for text in ranges))
            filled = [pair for area in areas for pair in self.styles.filled(area) if pair[0].overlaps(self.area)]
            faults = {style: self._under_rules(style, group) for style in {style for _, style in filled}}
            for cells, style in filled:
                if faults[style]:
                    yield Finding(cells, _FORMAT, f"Under a conditional format, {faults[style]}.")

    def _under_rules(self, style: Style, group: Element) -> str:
        return next(filter(None, (self._under_rule(style, rule) for rule in group.iterfind("{*}cfRule"))), "")

    def _under_rule(self, style: Style, rule: Element) -> str:
        if any(not is_on(one.get("showValue", "1")) for one in rule):
            return "a bar or an icon takes the place of the number"
        number = int(rule.get("dxfId", -1))
        changes = [*rule.iterfind("{*}dxf"), *self.styles.conditional[number : number + 1]]
        looks = [self.styles.under_rule(style, change) for change in changes]
        scale = filter(None, map(self.styles.colour, rule.iterfind("{*}colorScale/{*}color")))
        looks += [style._replace(fill=colour) for colour in scale]
        return next(filter(None, (_unreadable(look, style.number_format) for look in looks)), "")

    def _hidden(self) -> Iterator[Finding]:
        rows = {row for top, bottom in {(a.top, a.bottom) for a in self.in_use} for row in range(top, bottom + 1)}
        columns = {column for area in self.in_use for column in range(area.left, area.right + 1)}
        for first, last in _spans(rows, lambda row: self.grid.height(row) < _LOWEST):
            cells = self.area._replace(top=first, bottom=last)
            yield Finding(cells, _HIDDEN, "The rows are hidden, filtered out or too low to read.")
        for first, last in _spans(columns, lambda column: self.grid.width(column) < _NARROWEST):
            cells = self.area._replace(left=first, right=last, bottom=max(rows))
            yield Finding(cells, _HIDDEN, "The columns are hidden or too narrow to read.")
        for applied in self.grid.settings.iterfind("{*}autoFilter"):
            cells = parse_area(_with_corners(applied.get("ref", "")), self.tab) or self.area
            if applied.find("{*}filterColumn/*") is not None and cells.top <= self.area.bottom:
                yield Finding(cells, _HIDDEN, "A filter leaves rows out.")
        for view in self.grid.settings.iterfind("{*}sheetViews/*"):
            pane = next((one.attrib for one in view.iterfind("{*}pane")), {})
            corner = parse_area(view.get("topLeftCell", "A1")) or self.area
            is_cut = (float(pane.get("ySplit", 0)) and corner.top > 1) or (
                float(pane.get("xSplit", 0)) and corner.left > 1
            )
            if is_cut and pane.get("state", "").startswith("frozen"):
                yield Finding(self.tab, _HIDDEN, "Frozen panes keep the first rows or columns out of sight.")

    def _covered(self) -> Iterator[Finding]:
        for area in self.merged:
            if any(cells != area._replace(bottom=area.top, right=area.left) for cells, _ in self.styles.filled(area)):
                yield Finding(area, _COVERED, "Merged cells hide values that still count.")
        charts: list[Area] = []
        for drawn in drawn_on(self.book, self.tab):
            if any(drawn.area.overlaps(cells) for cells in self.in_use):
                yield Finding(drawn.area, _COVERED, f"{drawn.name} lies over these cells.")
            elif any(drawn.area.overlaps(chart) for chart in charts):
                yield Finding(drawn.area, _COVERED, f"{drawn.name} lies over a chart.")
            if drawn.chart and drawn.area.overlaps(self.area):
                charts.append(drawn.area)


def _unreadable(style: Style, generated: str = "General") -> str:
    if how := misleading(style.number_format, generated):
        return f"the number format {style.number_format} {how}"
    if style.is_faint:
        return "the text has nearly the colour of its fill"
    return "the text is too small to read" if style.points < _SMALLEST_FONT else ""


def _spans(numbers: set[int], is_wanted: Callable[[int], bool]) -> Iterator[tuple[int, int]]:
    for _, pairs in groupby(enumerate(filter(is_wanted, sorted(numbers))), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        yield run[0], run[-1]


def _with_corners(cells: str) -> str:
    """`B:C` and `2:3` as ordinary ranges."""
    first, _, last = cells.replace("$", "").partition(":")
    if first.isalpha():
        return f"{first}1:{last}{LAST_ROW}"
    return f"A{first}:{letters(LAST_COLUMN)}{last}" if first.isdigit() else cells
