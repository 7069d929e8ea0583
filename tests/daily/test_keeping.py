"""One workbook, full of a user's own work, gains a component in front, a day in the middle and days at the end."""

import struct
import zlib
from xml.dom import minidom

import openpyxl
import pandas as pd
import pytest
from openpyxl.chart import LineChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

import indexbook
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.daily.calculating import Options
from indexbook_workbooks.daily.update import update
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.cli import run, write_folder
from support.daily import LAST_BUILT, built, two_etfs
from support.methodology import until

pytestmark = pytest.mark.usefixtures("little_room")


def png():
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(b"\0\0")) + chunk(b"IEND", b"")


class Picture(openpyxl.drawing.image.Image):
    """openpyxl's own needs Pillow."""

    def __init__(self):
        self.width, self.height, self.format = 20, 20, "png"

    def _data(self):
        return png()


def find(sheet, heading, key):
    """The first cell under a key of a block."""
    left = next(cell for row in sheet.iter_rows(max_row=8) for cell in row if cell.value == heading)
    column = next(c.column for c in sheet[left.row + 2] if c.column >= left.column and c.value == key)
    return left.row + 3, column


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    folder, tables = tmp_path_factory.mktemp("keeping"), two_etfs()
    early = until(tables, LAST_BUILT)
    early["weights"] = early["weights"][early["weights"]["date"] != "2025-07-03"]
    early["actions"] = pd.DataFrame([{"ex_date": "2025-07-09", "id": "XLE", "type": "dividend", "amount": 0.5}])
    editing = books.Editing(books.build(early, "addin"))
    book = editing.book
    mine = book.create_sheet("My report", 1)
    row, column = find(book["Basket"], "Component level", "GLD")
    gold = book["Basket"].cell(row + 4, column).coordinate
    for address, formula in {"A1": f"=Basket!{gold}", "A2": "=Results!B6", "A3": "=COUNT(Results!B2:B275)"}.items():
        mine[address] = formula
    mine["A4"], mine["A5"], mine["A6"] = "=gold_weight", '="Results!B6"&A7', "Signed"
    mine["A6"].font, mine["A6"].comment = Font(bold=True, color="FF0000"), Comment("Mine", "Ops")
    book.defined_names["gold_weight"] = DefinedName("gold_weight", attr_text="weights!$C$3")
    for sheet in (mine, book["Summary"]):
        chart = LineChart()
        chart.add_data(Reference(book["Basket"], column, row, column, row + 1))
        sheet.add_chart(chart, "AC2")
        sheet.add_image(Picture(), "AC20")
    book["Summary"]["AB1"] = "Call the desk first"
    book["Results"]["F6"], book["Results"]["G6"] = "Checked", "=B6*2"
    book["Results"]["B6"].comment = Comment("Queried by the client", "Ops")
    book["Basket"][gold].comment = Comment("Gold", "Ops")
    book["prices"]["D1"], book["prices"]["D3"] = "notes", "Late close"
    book["prices"]["B3"].hyperlink = "prices.pdf"
    book["actions"]["J1"], book["actions"]["J2"] = "source", "Issuer's notice"
    book["parameters"]["G3"] = "Agreed in May"
    book["Notes"].cell(book["Notes"].max_row + 2, 1, "Our own procedure")
    book.active = mine
    book["Summary"].sheet_view.tabSelected, mine.sheet_view.tabSelected = False, True
    before = recalculate(Package(editing.content())).package
    (folder / "index.xlsx").write_bytes(before.content())

    tables["components"] = pd.DataFrame({"id": ["XLE", "GLD", "EEM"]})
    tables["weights"] = tables["weights"].assign(EEM=0.0)
    tables["prices"] = tables["prices"].assign(EEM=tables["prices"]["XLE"] / 2)
    tables["actions"] = early["actions"]
    update(folder / "index.xlsx", write_folder(folder / "data", tables), Options(restate=True))
    return before, Package.open(folder / "index.xlsx"), openpyxl.load_workbook(folder / "index.xlsx"), folder, tables


def test_the_result_is_a_sound_workbook(kept):
    _, package, book, folder, tables = kept
    assert books.failed_checks(package) == []
    books.assert_same_results(books.results(package), indexbook.calculate(tables))
    parts = package.parts
    for name in (name for name in parts if name.endswith((".xml", ".rels")) and "worksheets/sheet" not in name):
        minidom.parseString(parts[name])
    assert {path for part in ["", *parts] for kind, path in package.related(part).values() if kind != "hyperlink"} == {
        name for name in parts if not name.endswith(".rels") and name != "[Content_Types].xml"
    }
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == [book.active.title] == ["My report"]
    assert verify(folder / "index.xlsx", compare_editions=False).findings == []
    assert update(folder / "index.xlsx", folder / "data").backup is None


def test_formulas_and_names_still_give_the_same_data(kept):
    _, package, book, _, tables = kept
    full, steps = indexbook.calculate(tables), indexbook.calculate(tables, steps=True).set_index("date")
    # Without 3 July and Independence Day, 9 July was the fifth level. It is now the sixth.
    day = steps.loc["2025-07-09"]
    values = [row[0] for row in package.values(Area("My report", 1, 1, 5, 1))]
    assert values == [pytest.approx(day["GLD_level"]), pytest.approx(day["level"]), len(full), 0.4, "Results!B6"]
    assert book["My report"]["A2"].value == "=Results!B7"
    assert package.values(Area("Results", 7, 6, 7, 7)) == [["Checked", pytest.approx(2 * day["level"])]]


def test_the_users_sheet_keeps_its_place_look_and_comments(kept):
    book = kept[2]
    cell = book["My report"]["A6"]
    assert (book.sheetnames[1], cell.font.b, cell.font.color.rgb, cell.comment.text) == (
        "My report",
        True,
        "00FF0000",
        "Mine",
    )


def test_charts_and_pictures_stay_and_ours_are_not_doubled(kept):
    before, package, book, *_ = kept
    assert [part for name, part in package.parts.items() if "media" in name] == [png(), png()]
    assert sum("charts/chart" in name for name in package.parts) == sum("charts/chart" in n for n in before.parts)
    column = openpyxl.utils.get_column_letter(find(book["Basket"], "Component level", "GLD")[1])
    for sheet in ("My report", "Summary"):
        assert any(chart.series[0].val.numRef.f.startswith(f"'Basket'!${column}$") for chart in book[sheet]._charts)


def test_notes_and_comments_on_our_sheets_follow_their_cells(kept):
    book = kept[2]
    row, column = find(book["Basket"], "Component level", "GLD")
    assert book["Basket"].cell(row + 5, column).comment.text == "Gold"
    assert (book["Results"]["B7"].comment.text, book["Results"]["B6"].comment) == ("Queried by the client", None)
    assert [cell.value for cell in book["prices"][1]] == ["date", "XLE", "GLD", "EEM", "notes"]
    assert (book["prices"]["E3"].value, book["prices"]["B3"].hyperlink.target) == ("Late close", "prices.pdf")
    assert (book["actions"]["J2"].value, book["parameters"]["G3"].value) == ("Issuer's notice", "Agreed in May")
    assert book["Summary"]["AB1"].value == "Call the desk first"
    assert book["Notes"].cell(book["Notes"].max_row, 1).value == "Our own procedure"


def test_a_vendors_formula_in_an_input_cell_and_an_excel_table_do_not_stop_an_update(tmp_path):
    editing, price = books.Editing(built()), float(two_etfs()["prices"]["XLE"].iloc[8])
    editing.book["prices"]["B10"] = '=BDH("XLE US Equity","PX_LAST",A10)'
    editing.book["prices"].add_table(Table(displayName="Closes", ref="A1:C12"))
    editing.book.create_sheet("Mine")["A1"] = "=SUM(Closes[GLD])"
    package = Package(editing.content())
    package.sheet("prices").store(10, 2, [price])
    (tmp_path / "index.xlsx").write_bytes(package.content())
    result = run("update", tmp_path / "index.xlsx", write_folder(tmp_path / "data", two_etfs()), "--strict")
    assert (result.exit_code, "prices!B10" in result.stderr) == (0, True)
    package = Package.open(tmp_path / "index.xlsx")
    books.assert_same_results(books.results(package), indexbook.calculate(two_etfs()))
    assert package.sheet("prices").value(10, 2) == price
    texts = [formula.text for tab in ("prices", "Mine") for formula in package.sheet(tab).formulas()]
    assert texts == ['BDH("XLE US Equity","PX_LAST",A10)', "SUM(prices!$C$2:$C$12)"]
