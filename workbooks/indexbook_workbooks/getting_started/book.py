"""Build Getting started: a first page, and a sheet for each example."""

import io
from functools import partial

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from indexbook import __version__
from indexbook.inputs.reading.workbook import GETTING_STARTED, TEMPLATE_PROPERTY
from indexbook_workbooks.getting_started.lesson_sheet import AGREES, DIFFERS, LessonWriter, colour_verdicts
from indexbook_workbooks.getting_started.lessons import LESSONS
from indexbook_workbooks.recalc.recalculation import Recalculation, recalculate
from indexbook_workbooks.writing import styles as look
from indexbook_workbooks.writing.styles import FormulaSheet, Styles, set_up_printing
from indexbook_workbooks.xlsx.formula_text import called_functions
from indexbook_workbooks.xlsx.package import Package

_TABLE_ROW = 5
_INTRODUCTION = (
    "Each sheet answers one question with one IX_ formula, and works out the same answer beside it in ordinary "
    "formulas. Change any yellow cell and both follow. All the numbers are invented."
)
_BAND = (
    'IF(ISERROR(IX_ROUND(1)),"The IX_ formulas need the Indexbook add-in. The plain formulas work without it.",'
    f'COUNTIF({{verdicts}},"{AGREES}")&" of "&ROWS({{verdicts}})&" examples agree with their plain formulas.")'
)
_ADVICE = {
    "On a sheet of your own": (
        "Type the formula as it is shown, and select your own ranges. Press fx for help on each argument.",
        "The result spills into the cells below and to the right. In Excel 2016 and 2019, select the whole result "
        "range first and confirm with Ctrl+Shift+Enter, as was done here.",
        "If a formula shows an error, select it and press Why this error? on the Indexbook tab.",
    ),
    "For a whole index": (
        "Choose New from template on the Indexbook tab. Each of the other templates calculates one index from its "
        "guideline, with checks and a trace of every level.",
    ),
}


def build() -> Recalculation:
    """The workbook, with its values."""
    return recalculate(formulas_only())


def formulas_only() -> Package:
    """The workbook before it is calculated."""
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": "Getting started with Indexbook", "author": "Indexbook"})
        book.set_custom_property(TEMPLATE_PROPERTY, GETTING_STARTED, "text")
        book.set_custom_property("indexbook_version", __version__, "text")
        styles, first = Styles(book), book.add_worksheet("Start here", FormulaSheet)
        writers = [LessonWriter(book.add_worksheet(lesson.tab, FormulaSheet), styles, lesson) for lesson in LESSONS]
        for writer in writers:
            writer.write()
        _write_first_page(first, styles, writers)
    return Package(buffer.getvalue())


def is_getting_started(package: Package) -> bool:
    """Whether a workbook is a copy of this template, and so holds no index."""
    return package.properties.get(TEMPLATE_PROPERTY) == GETTING_STARTED


def _write_first_page(sheet: Worksheet, styles: Styles, writers: list[LessonWriter]) -> None:
    sheet.hide_gridlines(2)
    sheet.set_tab_color(look.TEAL)
    set_up_printing(sheet, landscape=True, pages_tall=1)
    for column, width in enumerate((2, 21, 52, 26, 12)):
        sheet.set_column(column, column, width)
    for row, height in enumerate((40, 32, 6, 26, 10, 20)):
        sheet.set_row(row, height)
    sheet.write_string(0, 1, "Getting started with Indexbook", styles("title", font_size=19, valign="vcenter"))
    sheet.merge_range(1, 1, 1, 4, _INTRODUCTION, styles(text_wrap=True))
    last = _TABLE_ROW + len(LESSONS)
    band = styles(bold=True, valign="vcenter", indent=1, font_color=look.NAVY, bg_color=look.PALE)
    sheet.merge_range(3, 1, 3, 4, "", band)
    sheet.write_formula(3, 1, _BAND.format(verdicts=f"E{_TABLE_ROW + 2}:E{last + 1}"), band)

    sheet.write_row(_TABLE_ROW, 1, ["Sheet", "Question", "Function", "Both agree?"], styles("heading"))
    ruled = partial(styles, valign="vcenter", text_wrap=True, bottom=1, bottom_color=look.RULE)
    for row, (lesson, writer) in enumerate(zip(LESSONS, writers, strict=True), _TABLE_ROW + 1):
        sheet.set_row(row, 34)
        link = ruled(font_color=look.TEAL, bold=True, underline=1)
        sheet.write_url(row, 1, f"internal:'{lesson.tab}'!A1", link, lesson.tab)
        sheet.write_string(row, 2, lesson.question, ruled())
        functions = "\n".join(reversed(called_functions(writer.formula)))
        sheet.write_string(row, 3, functions, ruled(font_name="Consolas", font_size=9, indent=1))
        verdicts = f"'{lesson.tab}'!{writer.verdicts}"
        agrees = f'IF(COUNTIF({verdicts},"{AGREES}")=ROWS({verdicts}),"{AGREES}","{DIFFERS}")'
        sheet.write_formula(row, 4, agrees, ruled(align="center"))
    colour_verdicts(sheet, styles, _TABLE_ROW + 1, 4, last, 4)

    row = last + 2
    for title, paragraphs in _ADVICE.items():
        rule = styles("title", font_size=11, bottom=1, bottom_color=look.NAVY)
        sheet.write_row(row, 1, [title, "", "", ""], rule)
        for paragraph in paragraphs:
            row += 1
            sheet.set_row(row, 4 + look.LINE_HEIGHT * look.lines_of(paragraph, 120))
            sheet.merge_range(row, 1, row, 4, paragraph, styles(text_wrap=True, valign="vcenter"))
        row += 2
