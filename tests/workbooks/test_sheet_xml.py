"""Reading and changing a sheet's XML, and saving a package."""

import io
import random
import zipfile

import openpyxl
import pytest

from indexbook.errors import InputError
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.shapes import FormulaRun, Shape
from indexbook_workbooks.xlsx.sheet_xml import SheetXml
from indexbook_workbooks.xlsx.strips import Strip
from support.own_books import own_book

VALUES = [1.5, 2.0, -1e-20, "", "a<b", " _x0041_ ", True]


def sheet_of(rows):
    return SheetXml("Mine", f"<worksheet><sheetData>{rows}</sheetData></worksheet>", ["shared"])


@pytest.mark.parametrize("seed", range(10))
def test_one_altered_cell_among_rows_that_repeat_is_read_as_it_is(seed):
    """Rows that follow a pattern are not taken apart, so an exception must never pass for one of them."""
    draw, cells, values = random.Random(seed), {}, {}
    for row in (row for row in range(2, 120) if draw.random() > 0.02):
        usual = {"A": f"=A{row - 1}+$C$5*100", "B": f"=SUM(A$2:A{row})", "C": f'=IF(A{row}<0,"Q1",B{row + 1})'}
        odd = [f"=A{row - 1}+$C${row}*100", f"=A{row - 1}+$C$5*{row}", f"=SUM(A{row}:A{row})", "=A7+$C$5*100", 7]
        for column, formula in usual.items():
            cells[f"{column}{row}"] = draw.choice(odd) if draw.random() < 0.03 else formula
            values[f"{column}{row}"] = draw.choice(["text", True]) if draw.random() < 0.03 else draw.randint(1, 99) / 8
    sheet = own_book(cells, values).sheet("Mine")
    found = {formula.area.address().split("!")[1]: f"={formula.text}" for formula in sheet.formulas()}
    assert found == {address: text for address, text in cells.items() if text != 7}
    read = {address: sheet.value(int(address[1:]), "_ABC".index(address[0])) for address in cells}
    assert read == {address: 7 if cells[address] == 7 else values[address] for address in cells}
    assert len(sheet.formula_runs()) < len(found) / 5


def test_shared_formulas_are_written_out_for_each_cell():
    first = '<c r="A1"><f t="shared" ref="A1:B9" si="0">C1+$C$1&amp;"C1"</f></c><c r="B1"><f t="shared" si="0"/></c>'
    rest = '<row r="{0}"><c r="A{0}"><f t="shared" si="0"/></c><c r="B{0}"><f t="shared" si="0"/></c></row>'
    sheet = sheet_of(f'<row r="1">{first}</row>' + "".join(map(rest.format, range(2, 10))))
    assert [formula.text for formula in sheet.formulas()] == [f'{c}{r}+$C$1&"C1"' for r in range(1, 10) for c in "CD"]


def test_cells_without_positions_and_indented_xml_are_read_and_changed():
    sheet = sheet_of('<row/>\n<row>\n <c t="s">\n  <v>0</v>\n </c>\n <c s="1" r="C2">\n <f>1+1</f>\n </c>\n</row>')
    sheet.store(2, 3, [2.0])
    again = SheetXml("Mine", sheet.xml(), ["shared"])
    assert (again.contents().columns, [f.text for f in again.formulas()]) == (
        {1: [None, None, "shared"], 3: [None, None, 2.0]},
        ["1+1"],
    )


def test_columns_that_were_filled_in_bulk_are_saved_as_they_were_held():
    package = own_book({"B3": "between"})
    sheet, area = package.sheet("Mine"), Area("Mine", 1, 3, len(VALUES), 3)
    formulas = FormulaRun(area, Shape('IF(A1<>"",A$1,"&")', 1))
    sheet.fill([Strip(area._replace(left=1, right=1), 0, VALUES), Strip(area, 0, formula=formulas)])
    sheet.store(1, 3, VALUES)
    sheet.put(9, 4, "=1+1")
    sheet.fit_dimension()
    saved = Package(package.content())
    typed = [None if value == "" else value for value in VALUES]
    assert [(a, c) for a, _, c in saved.values(area._replace(left=1))] == list(zip(typed, VALUES, strict=True))
    assert saved.sheet("Mine").formula_runs()[0].area == area
    rows = list(openpyxl.load_workbook(io.BytesIO(package.content()), read_only=True)["Mine"].iter_rows())
    assert [cell.value for cell in rows[2][:3]] == [-1e-20, "between", '=IF(A3<>"",A$1,"&")']
    assert (rows[8][3].value, rows[8][3].data_type) == ("=1+1", "s")


def test_parts_that_were_only_read_are_saved_without_being_packed_again():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_STORED) as archive:
        for name, part in own_book({"A1": 1, "Other!A1": 2}).parts.items():
            archive.writestr(name, part)
    package = Package(buffer.getvalue())
    assert package.sheet("Other").value(1, 1) == 2
    package.sheet("Mine").put(1, 1, 3.0)
    saved = zipfile.ZipFile(io.BytesIO(package.content()))
    assert saved.testzip() is None
    assert [info.filename for info in saved.infolist() if info.compress_type] == [package.sheet_parts["Mine"]]
    with pytest.raises(InputError, match="damaged"):
        Package(buffer.getvalue().replace(b"<v>2</v>", b"<v>3</v>")).sheet("Other")


@pytest.mark.parametrize(
    ("formula", "is_shared"),
    [("A1*level", True), ("Other!A1", False), ("SUM(A1:INDEX(A:A,9))", False), ("OR(A1={1,2})", False)],
)
def test_only_what_excel_would_share_is_written_as_a_shared_formula(formula, is_shared):
    package, areas = own_book({}), [Area("Mine", 1, column, 300, column) for column in (2, 3)]
    strips = [Strip(area, 0, formula=FormulaRun(area, Shape(formula, 1))) for area in areas]
    package.sheet("Mine").fill(strips, shares_formulas=True)
    saved = Package(package.content()).sheet("Mine")
    assert saved.xml().count("</f>") == (2 if is_shared else 600)
    assert [run.area for run in saved.formula_runs()] == areas
    sheet = openpyxl.load_workbook(io.BytesIO(package.content()))["Mine"]
    assert sheet["B300"].value == sheet["C300"].value == "=" + formula.replace("A1", "A300")


def test_typing_keeps_a_sheets_contents_as_reading_it_again_would_give():
    chance, sheet = random.Random(1), sheet_of('<row r="2"><c r="A2"><v>1</v></c><c r="B2"><f>A2</f></c></row>')
    cells = [(row, column) for row in range(1, 6) for column in range(1, 4)]
    for _ in range(60):
        sheet.contents()
        sheet.put(*chance.choice(cells), chance.choice([*VALUES, None]))
        held, again = sheet.contents(), SheetXml("Mine", sheet.xml(), [])
        assert len(held.runs) == len(again.formula_runs())
        for row, column in cells:
            assert [*held.columns.get(column, []), *[None] * 6][row] == again.value(row, column)
    assert (sheet.is_changed, held.runs) == (True, [])
