"""Recalculating workbooks that users write themselves."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.worksheet.formula import ArrayFormula

from support.cli import run, table


def own_book(path, cells, **names):
    book = openpyxl.Workbook()
    book.active.title = "My sheet"
    for address, content in cells.items():
        book.active[address.split(":")[0]] = ArrayFormula(address, content) if ":" in address else content
    for name, target in names.items():
        book.defined_names[name] = openpyxl.workbook.defined_name.DefinedName(name, attr_text=target)
    book.save(path)
    return path


def stored(path, area):
    cells = openpyxl.load_workbook(path, data_only=True).worksheets[0][area]
    return [cell.value for row in cells for cell in row]


def test_arrays_nested_calls_and_ordinary_formulas_feed_each_other_in_any_order(tmp_path):
    cells = {
        "A1:A3": "=IX_ROUND(B1:B3,places)",
        "B1": "=C1/3",
        "B2": "=C2/3",
        "B3": "=C3/3",
        "C1:C3": "=IX_LEVEL(IX_RETURN(D1:D3)*2,)",
        "D1:D3": "=[1]!IX_LEVEL(E1:E3,10)",
        "E1": 0, "E2": 0.1, "E3": -0.25, "F1": 1,
        "G1": "=SUM(A1:A3)+_xludf.IX_ROUND(0.125)+'C:\\Users\\a b\\Indexbook.xlam'!IX_ACCRUED(0.365,1000)",
    }  # fmt: skip
    path = own_book(tmp_path / "own.xlsx", cells, places="'My sheet'!$F$1")
    assert run("recalc", path).exit_code == 0
    assert stored(path, "A1:A3") == [33.3, 40, 20]  # of 100, 120 and 60
    assert stored(path, "G1:G1") == [pytest.approx(93.3 + 0.13 + 1)]


def test_a_large_block_and_a_range_larger_than_its_result(tmp_path):
    cells = {f"A{row}": row + 0.4 for row in range(1, 1201)}
    cells |= {"B1:B1200": "=IX_ROUND(A1:A1200,0)", "C1": "=SUM(B1:B1200)", "D1:D3": "=IX_ROUND(A1:A2,0)"}
    path = own_book(tmp_path / "own.xlsx", cells)
    result = run("recalc", path)
    assert stored(path, "C1:C1") == [1200 * 1201 / 2]
    assert stored(path, "D1:D3") == [1, 2, "#N/A"]
    assert table(result).to_numpy().tolist() == [
        ["'My sheet'!D3", "#N/A", "The array's range is larger than its result."]
    ]


def test_each_error_is_listed_with_its_cause_and_the_originals_come_first(tmp_path):
    cells = {"A1": "=B2+1", "B1:B2": "=IX_LEVEL(C1:C2)", "C1": 0, "C2": "n/a", "D1": "=IX_ROUNDD(1)", "E1": "=1/0"}
    cells |= {"F1:F2": "=IX_ROUND(G1:G2)", "G1:G2": "=IX_ROUND(F1:F2)", "H1": "=H1+1"}
    result = run("recalc", own_book(tmp_path / "own.xlsx", cells))
    causes = dict(zip(table(result)["cells"].str.split("!").str[1], table(result)["cause"], strict=True))
    assert result.exit_code == 1
    assert causes["B1:B2"] == "IX_LEVEL, argument returns, row 2, column 1: 'n/a' is not a number."
    assert "The nearest is IX_ROUND" in causes["D1"]
    assert "divides by zero" in causes["E1"]
    assert all("its own result" in causes[cells] for cells in ("F1:F2", "G1:G2", "H1"))
    assert list(causes.items())[-1] == ("A1", "It follows from the error in 'My sheet'!B2.")


def test_tables_charts_and_all_else_are_kept_and_chart_caches_refreshed(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "own.xlsx") as book:
        sheet, chart = book.add_worksheet("Data"), book.add_chart({"type": "line"})
        columns = [{"header": "Raw price"}, {"header": "Rounded", "formula": "=IX_ROUND([@[Raw price]])"}]
        sheet.add_table("A1:B3", {"name": "Closes", "data": [[1.005], [2.675]], "columns": columns})
        sheet.write_formula("D1", "=SUM(Closes[Rounded])", value=99)
        sheet.write_comment("A2", "Checked")
        chart.add_series({"values": "=Data!$B$2:$B$3"})
        sheet.insert_chart("F1", chart)
    assert run("recalc", tmp_path / "own.xlsx", "-o", tmp_path / "new.xlsx").exit_code == 0
    assert stored(tmp_path / "new.xlsx", "D1:D1") == [pytest.approx(1.01 + 2.68)]
    assert stored(tmp_path / "own.xlsx", "D1:D1") == [99]
    old, new = (zipfile.ZipFile(io.BytesIO((tmp_path / name).read_bytes())) for name in ("own.xlsx", "new.xlsx"))
    assert old.namelist() == new.namelist()
    changed = [name for name in old.namelist() if old.read(name) != new.read(name)]
    assert changed == ["xl/worksheets/sheet1.xml", "xl/charts/chart1.xml"]
    assert b"<c:v>2.68</c:v>" in new.read("xl/charts/chart1.xml")


def test_a_workbook_that_is_open_or_damaged_is_left_alone(tmp_path):
    path = own_book(tmp_path / "own.xlsx", {"A1": "=1+1"})
    before = path.read_bytes()
    (tmp_path / "~$own.xlsx").touch()
    (tmp_path / "bad.xlsx").write_bytes(before[:200])
    opened, damaged = run("recalc", path), run("recalc", tmp_path / "bad.xlsx")
    assert (opened.exit_code, damaged.exit_code, path.read_bytes()) == (2, 2, before)
    assert "open in a spreadsheet program" in opened.stderr
    assert "damaged" in damaged.stderr


def test_a_long_chain_that_runs_upwards_and_index_over_its_own_column_are_no_circles(tmp_path):
    cells = {f"A{row}": f"=A{row + 1}+1" for row in range(1, 3000)} | {"B1": 1}
    cells |= {f"B{row}": f"=INDEX(B$1:B$9,ROW()-1)+COUNTIF(B$1:B{row - 1},1)+SUM(B$1:B{row - 1})" for row in (2, 3, 4)}
    path = own_book(tmp_path / "own.xlsx", cells)
    assert run("recalc", path).exit_code == 0
    assert stored(path, "A1:A1") + stored(path, "B1:B4") == [2999, 1, 1 + 1 + 1, 3 + 1 + 4, 8 + 1 + 12]


def test_the_cells_that_are_left_for_excel_are_counted_and_named(tmp_path):
    result = run("recalc", own_book(tmp_path / "own.xlsx", {"A1": "=FV(-1,-2,1)", "A2": "=A1", "A3": "=1+1"}))
    said = " ".join(result.stderr.split())
    assert result.exit_code == 0
    assert "'My sheet'!A1 (it uses FV)" in said
    assert "Cells calculated: 1. Cells left for Excel, with their stored values: 2." in said
