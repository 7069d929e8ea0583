"""A workbook that tries every function on its declared example, and shows PASS or FAIL for each."""

import datetime as dt
import io

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from indexbook import __version__
from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import Cell
from indexbook.functions.declaration import Function
from indexbook.functions.examples import example_rows, is_example_date
from indexbook_workbooks.writing.styles import BAD, GOOD, FormulaSheet, Styles, set_up_printing, write_value

SELF_TEST_FILE = "Indexbook-self-test.xlsx"
_NOT_RUN = "NOT RUN"  # the stored value: only a real calculation may show PASS
_FIRST_ROW = 5
_LONG_RANGE = 20_000


def self_test_content() -> bytes:
    """The workbook, in which no test has been run yet."""
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": "Indexbook self-test", "author": "Indexbook"})
        styles = Styles(book)
        summary = book.add_worksheet("Self-test", FormulaSheet)
        examples = _Examples(book.add_worksheet("Examples", FormulaSheet), styles)
        tests = _connection_tests(book.add_worksheet("Connection", FormulaSheet), styles)
        tests += [(name, examples.add(function)) for name, function in catalogue().items()]
        _write_summary(summary, styles, tests)
    return buffer.getvalue()


def _write_summary(sheet: FormulaSheet, styles: Styles, tests: list[tuple[str, str]]) -> None:
    """A test is its title and a formula that is TRUE if it passes."""
    last = _FIRST_ROW + len(tests) - 1
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 62)
    sheet.set_column(1, 1, 12)
    sheet.write(0, 0, f"Indexbook {__version__} self-test", styles("title"))
    sheet.write(1, 0, "If a line fails, select its error on the other sheets and press Why this error?", styles("note"))
    passed = f'COUNTIF({xl_range(_FIRST_ROW, 1, last, 1)},"PASS")'
    sheet.write_formula(2, 0, f'{passed}&" of {len(tests)} tests pass"', styles(bold=True), _NOT_RUN)
    sheet.write_formula(2, 1, f'IF({passed}={len(tests)},"PASS","FAIL")', styles(bold=True, align="center"), _NOT_RUN)
    sheet.write_row(_FIRST_ROW - 1, 0, ["Test", "Result"], styles("heading"))
    for row, (title, formula) in enumerate(tests, _FIRST_ROW):
        sheet.write_string(row, 0, title, styles())
        sheet.write_formula(row, 1, f'IF(IFERROR({formula},FALSE),"PASS","FAIL")', styles(align="center"), _NOT_RUN)
    for word, colours in (("PASS", GOOD), ("FAIL", BAD)):
        rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": styles.book.add_format(colours)}
        sheet.conditional_format(2, 1, last, 1, rule)
    sheet.freeze_panes(_FIRST_ROW, 0)
    set_up_printing(sheet, landscape=False)


def _connection_tests(sheet: FormulaSheet, styles: Styles) -> list[tuple[str, str]]:
    """What the way from Excel to Python and back could spoil, whichever the function."""
    sheet.set_column(0, 0, 62)
    sheet.set_column(1, 2, 18)
    sheet.write_row(0, 0, ["Test", "Input", "Result"], styles("heading"))
    sheet.write_number("B2", 1.23456789, styles("input", num_format="$#,##0.00"))
    sheet.write_formula("B3", "NA()", styles("input"), "#N/A")
    sheet.write_string("B4", "1.5", styles("input"))
    sheet.write_number("B5", 2.25, styles("input"))
    sheet.write_column("E1", range(1, _LONG_RANGE + 1), styles("input"))
    cases = [
        ("A cell formatted as currency keeps all its decimals", "IX_ROUND(B2,8)", "ABS({}-1.23456789)<1E-12"),
        ("An error in an argument is passed on", "IX_ROUND(B3,2)", "ISNA({})"),
        # Without the add-in there would be an error too, so the first test must have given a number.
        ("Text in place of a number gives a real error", "IX_ROUND(B4,2)", "AND(ISERR({}),ISNUMBER(Connection!C2))"),
        ("An array formula of over 255 characters works", f"IX_ROUND(B5,2){'+0' * 130}", "{}=2.25"),
        (
            f"{_LONG_RANGE:,} rows go and come back",
            f"SUM(IX_ROUND(E1:E{_LONG_RANGE},0))",
            f"{{}}={_LONG_RANGE * (_LONG_RANGE + 1) // 2}",
        ),
    ]
    for row, (title, formula, _) in enumerate(cases, 1):
        sheet.write_string(row, 0, title, styles())
        sheet.write_array_formula(row, 2, row, 2, formula, styles(), _NOT_RUN)
    return [(title, test.format(f"Connection!C{row}")) for row, (title, _, test) in enumerate(cases, 2)]


class _Examples:
    """Each function's arguments side by side, then the expected result, the actual one and their comparison."""

    def __init__(self, sheet: FormulaSheet, styles: Styles) -> None:
        self._sheet, self._styles = sheet, styles
        self._top = self._left = 0
        sheet.set_column(0, 80, 14)

    def add(self, function: Function) -> str:
        """Returns the formula that tells whether the example passes."""
        self._sheet.write_string(self._top, 0, function.name, self._styles(bold=True))
        self._top, self._left = self._top + 2, 0
        given = [example_rows(value) for value in function.example.arguments]
        ranges = [
            self._constants(argument.name, rows) for argument, rows in zip(function.arguments, given, strict=False)
        ]
        result = example_rows(function.example.result)
        expected = self._constants("expected", result)
        actual, same = self._block("actual", result), self._block("same", result)
        formula = f"{function.name}({','.join(xl_range(*corners) for corners in ranges)})"
        self._sheet.write_array_formula(*actual, formula, self._styles(), _NOT_RUN)
        for down, row in enumerate(result):
            for across, value in enumerate(row):
                wanted, got = (xl_rowcol_to_cell(top + down, left + across) for top, left, *_ in (expected, actual))
                test = f"IF(IFERROR({_comparison(value, wanted, got)},FALSE),1,0)"
                self._sheet.write_formula(same[0] + down, same[1] + across, test, self._styles())
        self._top += max(map(len, [*given, result])) + 1
        return f"SUM(Examples!{xl_range(*same)})={len(result) * len(result[0])}"

    def _block(self, heading: str, rows: list[list[Cell]]) -> tuple[int, int, int, int]:
        left, self._left = self._left, self._left + len(rows[0])
        self._sheet.write_row(self._top - 1, left, [heading] * len(rows[0]), self._styles("subheading"))
        return self._top, left, self._top + len(rows) - 1, self._left - 1

    def _constants(self, heading: str, rows: list[list[Cell]]) -> tuple[int, int, int, int]:
        corners = self._block(heading, rows)
        for row, values in enumerate(rows, corners[0]):
            for column, value in enumerate(values, corners[1]):
                if is_example_date(value):
                    style = self._styles("input", num_format="yyyy-mm-dd")
                    write_value(self._sheet, row, column, dt.date.fromisoformat(value), style)
                else:
                    write_value(self._sheet, row, column, value, self._styles("input"))
        return corners


def _comparison(value: Cell, wanted: str, got: str) -> str:
    if is_example_date(value) or (isinstance(value, int | float) and not isinstance(value, bool)):
        return f"AND(ISNUMBER({got}),ABS({got}-{wanted})<=1E-9*ABS({wanted})+1E-12)"
    return f'EXACT({got}&"",{wanted}&"")'
