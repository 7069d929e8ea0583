"""Workbooks, as sources and as a folder's table files."""

import datetime as dt
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from indexbook import InputError
from indexbook.indices.registry import load
from indexbook.inputs import limits
from indexbook.inputs.reading import workbook
from indexbook.inputs.reading.raw import ReadOptions
from indexbook.inputs.source import open_source
from indexbook.inputs.tables import ACTIONS, FX, PRICES, RATES
from indexbook.inputs.validation import typed_table

DAY, NEXT = dt.date(2024, 1, 2), dt.date(2024, 1, 3)
PRICE_ROWS = [["date", 700, True], [DAY, 1.5, 2], [], [NEXT, "N/A", "2.25"]]
PARAMETER_ROWS = [["name", "value", "meaning"], ["methodology", "trend-replicator", "x"], ["end_date", None, "y"]]
OLD_WORKBOOK = Path(__file__).parent / "data" / "rates_and_errors.xls"


def write(path, sheets, version=None, **options):
    """A cell is a value, (number, format) or (formula, stored value)."""
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd", **options}) as book:
        if version:
            book.set_custom_property("indexbook_format", version)
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if not isinstance(cell, tuple):
                        sheet.write(r, c, cell)
                    elif isinstance(cell[0], str):
                        sheet.write_formula(r, c, cell[0], None, cell[1])
                    else:
                        sheet.write(r, c, cell[0], book.add_format({"num_format": cell[1]}))
    return path


def read(source, table, **options):
    return typed_table(open_source(source, ReadOptions(**options)).tables[table.name](table), table)


@pytest.fixture
def book(tmp_path):
    return tmp_path / "book.xlsx"


def test_a_sheet_keeps_its_ids_and_row_numbers(book):
    frame = read(write(book, {"Prices": PRICE_ROWS}), PRICES)
    assert frame.fillna(0).to_dict("list") == {"date": list(map(_at, (DAY, NEXT))), "700": [1.5, 0], "TRUE": [2, 2.25]}
    assert list(frame.index) == [2, 4]


def _at(day):
    return dt.datetime.combine(day, dt.time())


def test_a_table_file_may_have_other_sheets_but_not_two_tables(tmp_path):
    write(tmp_path / "PRICES.xlsx", {"Read me": [["From the desk"]], "Data": PRICE_ROWS})
    assert list(read(tmp_path, PRICES)["TRUE"]) == [2, 2.25]
    write(tmp_path / "PRICES.xlsx", {"Old": PRICE_ROWS, "New": PRICE_ROWS})
    with pytest.raises(InputError, match=r"2 sheets that could be the table \(Old, New\)"):
        read(tmp_path, PRICES)


@pytest.mark.parametrize(("in_1904", "serial"), [(False, 45294), (True, 43832)])
def test_both_date_systems(book, in_1904, serial):
    write(book, {"prices": [["date", "A"], [DAY, 1], [serial, 2]]}, date_1904=in_1904)
    assert list(read(book, PRICES)["date"].dt.date) == [DAY, NEXT]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (("=NA()", "#N/A"), "sheet prices, row 2, column B: the cell holds #N/A"),
        (("=1+1", ""), "row 2, column B: its formula has no stored value"),
        (True, "row 2, column A: 'TRUE' is not a number"),
        (DAY, "not a number"),
    ],
)
def test_bad_cells_are_refused_with_their_place(book, cell, message):
    with pytest.raises(InputError, match=message):
        read(write(book, {"prices": [["date", "A"], [DAY, cell]]}), PRICES)


def test_a_formula_gives_its_stored_value(book):
    assert list(read(write(book, {"prices": [["date", "A"], [DAY, ("=1+1", 2)]]}), PRICES)["A"]) == [2]


def test_dates_that_excel_half_converted_are_refused(book):
    write(book, {"prices": [["date", "A"], [dt.date(2024, 12, 1), 1], ["1/13/2024", 1]]})
    with pytest.raises(InputError, match=r"row 3.*swapped"):
        read(book, PRICES)


def test_an_id_that_became_a_date_is_refused(book):
    write(book, {"actions": [["ex_date", "id", "type"], [DAY, dt.date(2024, 3, 1), "delisting"]]})
    with pytest.raises(InputError, match="row 2, column id: the id is the date"):
        read(book, ACTIONS)


def test_a_rate_shown_as_a_percentage_is_that_percentage(book):
    rates = {"rates": [["date", "A", "B"], [DAY, (0.07, "0.0%"), (5.3, '0.0"%"')]]}
    assert list(read(write(book, rates), RATES).iloc[0, 1:]) == [7, 5.3]
    assert read(book, RATES, rate_unit="decimal")["A"].item() == 0.07
    with pytest.raises(InputError, match=r"formulas take for 0\.07%"):
        read(write(book, rates, version=1), RATES)


def test_xls_files_show_their_percentages_and_errors():
    assert read(OLD_WORKBOOK, RATES).to_dict("list") == {"date": [_at(DAY)], "A": [5.3], "B": [4.25]}
    with pytest.raises(InputError, match="sheet fx, row 2, column B: the cell holds #N/A"):
        read(OLD_WORKBOOK, FX)


def test_an_xls_file_that_only_xlrd_can_read(monkeypatch):
    class Fussy:
        @staticmethod
        def from_filelike(file):
            raise workbook.CalamineError("Malformed directory")

    monkeypatch.setattr(workbook, "CalamineWorkbook", Fussy)
    assert read(OLD_WORKBOOK, RATES).to_dict("list") == {"date": [_at(DAY)], "A": [5.3], "B": [4.25]}


def test_sheets_with_data_that_are_not_read_are_named(book, tmp_path):
    others = {"Dividends": PRICE_ROWS, "Read this": [["From the desk"]], "ignore old": PRICE_ROWS}
    (notice,) = load(write(book, {"parameters": PARAMETER_ROWS, **others}))[1].notices
    assert "Dividends is not read" in notice.message
    book.unlink()
    write(tmp_path / "prices.xlsx", {"Prices": PRICE_ROWS, **others})
    (notice,) = open_source(tmp_path).tables["prices"](PRICES).notices
    assert "and not Dividends." in notice.message


def test_a_generated_workbooks_own_sheets_are_read_as_its_formulas_read_them(book):
    sheets = {"prices": [["date", "A.N"], [DAY, 1]], "vendor_tickers": [["ticker", "id"], ["A.N", "A"]]}
    assert list(read(write(book, sheets), PRICES)) == ["date", "A"]
    assert list(read(write(book, sheets, version=1), PRICES)) == ["date", "A.N"]


def test_a_workbook_is_a_source_whatever_its_other_sheets_hold(book):
    futures = [["date", "id", "contract", "price"], [DAY, "ES", dt.date(2024, 3, 1), 10], [DAY, "ES", "M24", 11]]
    others = {name: [["Day", ("=1/0", "#DIV/0!")]] for name in ("Summary", "Calendar", "Price keys", "Action terms")}
    write(book, {**others, "Holiday": [["Ann", "August"]], "parameters": PARAMETER_ROWS, "futures": futures}, version=1)
    _, inputs = load(book)
    assert list(inputs.table("futures")["contract"]) == ["2024-03", "2024-06"]
    assert (inputs.parameters.end_date, inputs.notices) == (None, ())


def test_a_misspelt_sheet_with_a_tables_columns_is_refused(book):
    with pytest.raises(InputError, match="looks like actions misspelt"):
        load(write(book, {"parameters": PARAMETER_ROWS, "Action": [["ex_date", "id", "type"]]}))


def test_a_newer_format_asks_for_an_upgrade(book):
    with pytest.raises(InputError, match="upgrade"):
        open_source(write(book, {"prices": PRICE_ROWS}, version=workbook.NEWEST_FORMAT + 1))


def test_files_that_are_not_sound_workbooks(book):
    whole = write(book, {"prices": PRICE_ROWS}).read_bytes()
    encrypted = b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    cut = OLD_WORKBOOK.read_bytes()[:1500]
    for content, message in (
        (whole[:900], "damaged"),
        (cut, "damaged"),
        (b"a,b", "not a workbook"),
        (encrypted, "password"),
    ):
        book.write_bytes(content)
        with pytest.raises(InputError, match=message):
            open_source(book)
    with zipfile.ZipFile(book, "w") as archive:
        archive.writestr("word/document.xml", "<document/>")
    with pytest.raises(InputError, match=r"not an \.xlsx"):
        open_source(book)


def test_a_stray_cell_far_away_is_refused_before_the_grid_is_built(book):
    with xlsxwriter.Workbook(book) as written:
        sheet = written.add_worksheet("prices")
        sheet.write("A1", "date")
        sheet.write("ZZ1000000", 1)
    with pytest.raises(InputError, match="702,000,000 cells"):
        read(book, PRICES)


def test_unpacked_size_limit(book, monkeypatch):
    write(book, {"prices": PRICE_ROWS})
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", book.stat().st_size)
    with pytest.raises(InputError, match="unpacks to"):
        open_source(book)
