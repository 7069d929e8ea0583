"""The formulas that the engine cannot be left alone with: array formulas and IX_ calls.

The engine caps an array at 10,000 cells and may evaluate a formula before the arrays it reads. So an array
that is a single IX_ call on plain ranges is a *direct* site, which we evaluate ourselves in dependency order.
Any other site stays in the engine, wrapped so that it hands its whole result to us.
"""

import re
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

from indexbook.functions.calling import FunctionError
from indexbook.functions.cells import Cell, Grid
from indexbook_workbooks.recalc.lifting import lifted
from indexbook_workbooks.recalc.shared_rows import SharedRows
from indexbook_workbooks.xlsx import formula_text
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import Formula, RawCell
from indexbook_workbooks.xlsx.tables import excel_tables, with_addresses

HOLD, CALL, OMITTED = "IXHOLD", "IXCALL", "IXOMITTED"
_NUMBER = re.compile(r"-?\d+(\.\d*)?(E[-+]?\d+)?", re.IGNORECASE)


@dataclass(eq=False)
class Site:
    formula: Formula
    function: str = ""  # set for a direct site, with its arguments
    arguments: list[Area | Cell] = field(default_factory=list)
    result: Grid | None = None
    failure: FunctionError | None = None


@dataclass
class Survey:
    """A workbook's formulas, and the sheets as the engine should load them."""

    sites: list[Site] = field(default_factory=list)
    # The rows of each (sheet, column) whose values the engine works out.
    engine_rows: dict[tuple[str, int], list[int]] = field(default_factory=dict)
    sheets: dict[str, str] = field(default_factory=dict)
    shared_rows: SharedRows = field(default_factory=SharedRows)


def survey(package: Package) -> Survey:
    found, tables = Survey(), excel_tables(package)
    areas = {name: package.area(name, sheet) for sheet, name in package.names}
    range_names = frozenset(name for name, area in areas.items() if area and area.height * area.width > 1)
    is_ours = "indexbook_format" in package.properties
    for name in filter(package.has_formulas, package.sheet_parts):
        sheet, changes = package.sheet(name), dict[Area, str | None]()
        for formula in sheet.formulas():
            area, text = formula.area, formula.text
            if tables and "[" in text:
                changes[area] = text = with_addresses(text, area, tables)
            if formula.is_array or formula_text.called_functions(text):
                site = _site(package, formula._replace(text=formula_text.with_bare_calls(text)))
                found.sites.append(site)
                if site.function:
                    changes[area] = None
                    continue
                changes[area] = _wrapped(lifted(site.formula.text, formula.is_array, range_names), len(found.sites) - 1)
            else:
                rewritten = lifted(text, False, range_names)
                if is_ours:  # whose formulas never read the last column
                    rewritten = found.shared_rows.rewritten(rewritten, area, sheet, changes)
                if rewritten != text:
                    changes[area] = rewritten
            for column in range(area.left, area.right + 1):
                found.engine_rows.setdefault((name, column), []).extend(range(area.top, area.bottom + 1))
        if changes or b":worksheet" in package.parts[package.sheet_parts[name]][:500]:
            found.sheets[name] = sheet.xml(_changed(sheet.rows, changes))
    return found


def _site(package: Package, formula: Formula) -> Site:
    opening = re.match(r"\s*(IX_\w+)\(", formula.text)
    if opening is None or formula.area.height * formula.area.width == 1:
        return Site(formula)
    texts, end = formula_text.split_arguments(formula.text, opening.end())
    arguments: list[Area | Cell] = []
    for text in texts:
        if area := package.area(text, formula.area.sheet):
            arguments.append(area)
        elif re.fullmatch(formula_text.STRING, text):
            arguments.append(text[1:-1].replace('""', '"'))
        elif _NUMBER.fullmatch(text):
            arguments.append(float(text))
        elif text.upper() in ("", "TRUE", "FALSE"):
            arguments.append({"TRUE": True, "FALSE": False}.get(text.upper()))
        else:
            return Site(formula)
    return Site(formula) if formula.text[end:].strip() else Site(formula, opening[1], arguments)


def _wrapped(text: str, number: int) -> str:
    def rewrite(name: str, arguments: list[str]) -> str:
        # The engine would hand over an omitted argument as 0.
        listed = [str(number), f'"{name}"', *(argument or f"{OMITTED}()" for argument in arguments)]
        return f"{CALL}({','.join(listed)})"

    return f"{HOLD}({number},{formula_text.rewrite_calls(text, rewrite)})"


def _changed(rows: dict[int, dict[int, RawCell]], changes: dict[Area, str | None]) -> dict[int, dict[int, RawCell]]:
    """The cells without the stale values of arrays, and with the rewritten formulas."""
    copy = {row: dict(cells) for row, cells in rows.items()}
    for area, text in changes.items():
        columns = range(area.left, area.right + 1)
        for row in range(area.top, area.bottom + 1):
            if cells := copy.get(row):
                for column in columns:
                    cells.pop(column, None)
        if text is not None:
            copy[area.top][area.left] = ("", f"<f>{escape(text)}</f>")
    return {row: cells for row, cells in copy.items() if cells}
