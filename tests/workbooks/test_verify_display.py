"""verify on what a reader sees."""

import io
from functools import cache

import pytest
import xlsxwriter
from openpyxl.chart import BarChart, Reference
from openpyxl.formatting.rule import CellIsRule, DataBarRule, Rule
from openpyxl.styles import Color, Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName

from indexbook_workbooks.audit.display.checking import changed_settings, display_findings
from indexbook_workbooks.audit.display.generated import Generated
from indexbook_workbooks.audit.display.number_formats import misleading
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package
from support.altering import edited, listed

GENERATED = Generated({"Page": Area("Page", 1, 1, 30, 8)}, [(Area("Page", 1, 2, 5, 2), "#,##0.00")], ["Page"])


@cache
def page(extra=lambda sheet: None):
    """Numbers in A1:B5, a merged figure in D1:F1, and a chart under them."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet, level = book.add_worksheet("Page"), book.add_format({"num_format": "#,##0.00"})
        sheet.write_column("A1", range(1, 6))
        sheet.write_column("B1", [100.25, 101.5, 99.75, 102.25, 103.5], level)
        sheet.merge_range("D1:F1", 103.5, level)
        chart = book.add_chart({"type": "line"})
        chart.add_series({"name": "Index", "categories": "=Page!$A$1:$A$5", "values": "=Page!$B$1:$B$5"})
        sheet.insert_chart("A8", chart)
        extra(sheet)
    return buffer.getvalue()


def problems(content):
    book = Package(content)
    return listed([*changed_settings(book), *display_findings(book, GENERATED)])


def setting(path, value):
    """Sets an attribute of whatever `path` gives."""
    target, name = path
    return lambda book: setattr(target(book), name, value)


def b2(book):
    return book["Page"]["B2"]


def rule(added, cells="B1:B5"):
    return lambda book: book["Page"].conditional_formatting.add(cells, added)


def own_chart(anchor):
    def change(book):
        chart = BarChart()
        chart.add_data(Reference(book["Page"], 2, 1, 2, 5))
        book["Page"].add_chart(chart, anchor)

    return change


def hidden_as(state):
    def change(book):
        book.active = book.create_sheet("Other")
        book["Page"].sheet_state = state

    return change


def filtered(book):
    book["Page"].auto_filter.ref = "A1:B5"
    book["Page"].auto_filter.add_filter_column(0, ["2"])


_OTHER_NUMBER = DifferentialStyle(numFmt=NumberFormat(200, '"104.50"'))
MISLEADS, OPTIONS = ("Page!B2", "format misleads"), ("Excel's options", "setting changed")
DECEITS = {
    "literal": (setting((b2, "number_format"), '"104.50"'), MISLEADS),
    "rounded": (setting((b2, "number_format"), "0"), MISLEADS),
    "white": (setting((b2, "font"), Font(color="FFFFFE")), MISLEADS),
    "theme white": (setting((b2, "font"), Font(color=Color(theme=0))), MISLEADS),
    "black fill": (setting((b2, "fill"), PatternFill("solid", "000000")), MISLEADS),
    "tiny": (setting((b2, "font"), Font(size=1)), MISLEADS),
    "rule's colour": (rule(CellIsRule("lessThan", ["0"], font=Font(color="FFFFFF")), "B2"), MISLEADS),
    "rule's format": (rule(Rule("expression", dxf=_OTHER_NUMBER, formula=["TRUE"]), "B2"), MISLEADS),
    "bar only": (rule(DataBarRule("min", None, "max", None, "00FF00", showValue=False), "B2"), MISLEADS),
    "hidden row": (setting((lambda b: b["Page"].row_dimensions[2], "hidden"), True), ("Page!A2:H2", "hidden")),
    "low row": (setting((lambda b: b["Page"].row_dimensions[2], "height"), 0.5), ("Page!A2:H2", "hidden")),
    "narrow": (setting((lambda b: b["Page"].column_dimensions["B"], "width"), 0.1), ("Page!B1:B5", "hidden")),
    "in a merge": (setting((lambda b: b["Page"].column_dimensions["E"], "hidden"), True), ("Page!E1:E5", "hidden")),
    "sheet": (hidden_as("hidden"), ("Page", "hidden")),
    "very hidden": (hidden_as("veryHidden"), ("Page", "hidden")),
    "filter": (filtered, ("Page!A1:B5", "hidden")),
    "manual": (setting((lambda b: b.calculation, "calcMode"), "manual"), OPTIONS),
    "precision": (setting((lambda b: b.calculation, "fullPrecision"), False), OPTIONS),
    "iteration": (setting((lambda b: b.calculation, "iterate"), True), OPTIONS),
    "1904": (setting((lambda b: b, "epoch"), CALENDAR_MAC_1904), OPTIONS),
    "function": (lambda b: b.defined_names.add(DefinedName("IX_LEVEL", attr_text="1")), ("IX_LEVEL", "name changed")),
    "axis": (
        setting((lambda b: b["Page"]._charts[0].y_axis, "number_format"), '"1"0'),
        ("Page, the chart of Index", "chart changed"),
    ),
    "preview": (setting((b2, "value"), 120), ("Page, the chart of Index", "chart changed")),
}


@pytest.mark.parametrize("name", DECEITS)
def test_each_way_of_misleading_is_found(name):
    change, expected = DECEITS[name]
    assert problems(edited(page(), change)) == [expected]


@pytest.mark.parametrize(
    "extra",
    [
        lambda sheet: sheet.insert_textbox("B2", "104.50", {"width": 60, "height": 18}),
        lambda sheet: sheet.insert_textbox("F1", "104.50", {"width": 60, "height": 18}),
        lambda sheet: sheet.insert_textbox("C12", "over the chart"),
        lambda sheet: sheet.write_comment("A2", "104.50", {"visible": True}),
        lambda sheet: sheet.insert_button("B2", {"caption": "104.50"}),
        lambda sheet: sheet.write("E1", 7),
    ],
)
def test_what_lies_over_a_number_is_found(extra):
    assert [problem for _, problem in problems(page(extra))] == ["covered"]


def test_a_chart_of_ones_own_may_stand_beside_the_cells_and_not_over_them():
    assert problems(edited(page(), own_chart("K2"))) == []
    assert [problem for _, problem in problems(edited(page(), own_chart("B3")))] == ["covered"]


def test_ordinary_dressing_raises_no_alarm():
    def dress(book):
        sheet = book["Page"]
        sheet["B2"].number_format, sheet["B3"].fill = "[$£-809]#,##0.0000", PatternFill("solid", "FFFF00")
        sheet["K1"], sheet.column_dimensions["K"].hidden, sheet.auto_filter.ref = 1, True, "A1:B5"
        rule(CellIsRule("lessThan", ["100"], font=Font(color="9C0006"), fill=PatternFill(bgColor="FFC7CE")))(book)

    assert problems(edited(page(), dress)) == []
    assert problems(page(lambda sheet: sheet.write_comment("A2", "a closed note"))) == []


@pytest.mark.parametrize(
    "code",
    [";;;", '0.00"1"', r"\10.00", "#,##0.00,", "0.00;0.00", "-0.00", '[>100]"high";0.00', "[White]0.00", '0"."00.00',
     '0.00"%"', "0.00%%", "yyyy", "0.0", '0.00;-0.00;"n/a"', '0.00;-0.00;0.00;"All checks pass"'],
)  # fmt: skip
def test_a_format_that_can_show_another_number(code):
    assert misleading(code, "#,##0.00")


@pytest.mark.parametrize(
    ("code", "generated"),
    [
        ("General", "#,##0.00"),
        ('_-* #,##0.00_-;\\-* #,##0.00_-;_-* "-"??_-;_-@_-', "#,##0.00"),
        ("#,##0.00_);[Red]\\(#,##0.00\\)", "#,##0.00"),
        ('#,##0.000\\ "€"', "#,##0.00"),
        ("0.000000", "0.00%"),
        ("dd/mm/yyyy;@", "yyyy-mm-dd"),
        ("[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "yyyy-mm-dd"),
        ("0;;\\–", '0;;"–"'),
        ('"TRUE";"TRUE";"FALSE"', "General"),
        ("yyyy/mm/dd;;;", "yyyy-mm-dd;;"),
        ('"VRAI";"VRAI";"FAUX"', "General"),
    ],
)
def test_a_format_that_is_a_matter_of_taste(code, generated):
    assert misleading(code, generated) == ""
