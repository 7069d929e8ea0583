"""Formulas that only Excel can calculate keep their values, and are named when those may be out of date."""

import re

import pytest

import indexbook
from indexbook.errors import InputError
from indexbook.inputs import limits
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.altering import without_results
from support.cli import run
from support.daily import LAST_BUILT, built, two_etfs
from support.methodology import until
from support.own_books import own_book, stored_in
from support.typing_in import Typing

pytestmark = pytest.mark.usefixtures("little_room")
DATA = {"C1": 1, "C2": 2, "C3": 4, "D1": 3, "D2": 1, "D3": 2, "E1": "1/2/2025", "Jan!A1": 2, "Feb!A1": 2}
NAMES = {"vendor": '=BDP("UKX Index","PX_LAST")', "beside": "=Mine!C1", "loop": "=loop+1", "ones": "=Mine!$C$1:$C$3"}


@pytest.mark.parametrize(
    "formula",
    [
        'IFERROR(_xll.BDP("UKX Index","PX_LAST"),0)',
        "IF(TRUE,1,FV(-1,-2,1))",
        "INDEX(LINEST(C1:C3,D1:D3,,TRUE),1,1)",
        "SUBTOTAL(109,C1:C3)",
        "IFERROR(SUM(Jan:Feb!A1),0)",
        "IFERROR([1]Other!A1,0)",
        "IFERROR(vendor,0)",
        "IFERROR(beside,0)",
        "IFERROR(loop,0)",
        "IFERROR(undefined,0)",
        "IFERROR(Missing!A1,0)",
        "SUM(C1:C3 C2:D2)",
        "SUM((C1,C3))",
        "IFERROR(E1+0,0)",
        "MATCH(1.5,D1:D3)",
        "SUM(C1:C3*2)",
        "SUMPRODUCT(IF(C1:C3>1,1,0))",
        'SUMIF(C1:C3,">1",D1)',
        'TEXT(C1,"[$-409]h:mm")',
        '"a-b"<"aa"',
        "IFERROR(A1+1,0)",
    ],
)
def test_what_is_not_sure_keeps_its_value_and_so_does_all_that_reads_it(formula):
    cells = {"A1": f"={formula}", "A2": "=IFERROR(SUM(A1:A1),0)", "A3": "=ISERROR(A2)*1", "A4": "=SUM(ones)"}
    done = recalculate(own_book(DATA | cells, {"A1": 8123.4, "A2": 5, "A3": 6, "A4": 0}, NAMES))
    assert stored_in(done.package, "A1:A4") == [8123.4, 5, 6, 7]
    assert ([cells.area.top for cells in done.kept], done.calculated) == ([1, 2, 3], 1)


def test_only_the_values_that_may_be_out_of_date_are_named():
    formulas = {
        "A1": "=IRR(C1:C3)",  # nothing that it reads is new
        "A2": "=IRR(F1:F1)",  # a formula whose value is new
        "A3": "=A2*2",
        "A4": "=IRR(Jan:Feb!A1)",  # a cell that the caller changed
        "A5": "=IRR(fresh)",
        "A6": '=INDIRECT("C1")',
        "A7": "=TODAY()",
        "A8": "=IRR(D1:D3)",  # it has no value at all
        "A9": '=BDP("UKX Index","PX_LAST")',
    }
    stored = dict.fromkeys(formulas.keys() - {"A8"}, 1) | {"F1": 99}
    package = own_book(DATA | formulas | {"F1": "=C1+1"}, stored, {"fresh": "=Mine!$F$1"})
    done = recalculate(package, changed=[Area("Feb", 1, 1, 1, 1)])
    assert sorted(cells.area.top for cells in done.kept if cells.may_be_stale) == [2, 3, 4, 5, 6, 7, 8]
    assert stored_in(done.package, "A8") == [None]
    assert "Mine!A2 (it uses IRR)" in done.notices[0].message


@pytest.mark.parametrize("settings", [b'<calcPr calcId="1"/>', b'<calcPr fullCalcOnLoad="0"></calcPr>', b""])
def test_excel_is_asked_to_calculate_on_opening(settings):
    package = own_book({"A1": "=TODAY()"}, {"A1": 1})
    package.parts[package.book_part] = re.sub(rb"<calcPr[^>]*>", settings, package.parts[package.book_part])
    assert Package(recalculate(package.copy()).package.content()).setting("calcPr", "fullCalcOnLoad") == "1"


def test_a_result_that_no_longer_fits_its_spill_and_precision_as_displayed_are_left_for_excel():
    def spill(book):
        book.worksheets()[0].write_dynamic_array_formula("A1:A2", "=C1:C3*2", None, 9)

    assert "3 rows" in recalculate(own_book(DATA, prepare=spill)).kept[0].reason
    package = own_book({"A1": "=1/3"}, {"A1": 0.33})
    package.parts[package.book_part] = package.parts[package.book_part].replace(
        b"<calcPr", b'<calcPr fullPrecision="0"'
    )
    assert stored_in(recalculate(package.copy()).package, "A1") == [0.33]


def test_generated_formulas_read_a_vendors_stored_price_but_the_users_own_do_not():
    editing, price = Typing(built()), float(two_etfs()["prices"]["XLE"].iloc[8])
    editing.book["prices"]["B10"] = '=BDH("XLE US Equity","PX_LAST",A10)'
    editing.book["Results"]["H2"], editing.book["Results"]["H3"] = "=prices!B10*2", "=B3/B2-1"
    package = without_results(Package(editing.content()))
    package.sheet("prices").store(10, 2, [price])
    done, expected = recalculate(package), indexbook.calculate(until(two_etfs(), LAST_BUILT))
    books.assert_same_results(books.results(done.package), expected)
    assert [cells.area.address() for cells in done.kept] == ["prices!B10", "Results!H2"]
    assert stored_in(package, "Results!H2:H3") == [None, pytest.approx(expected["level"].pct_change()[1])]


@pytest.mark.parametrize(
    ("formula", "why"),
    [
        ("=SUMPRODUCT(B2:XFD1048576)", "17,178,804,225 cells at once"),
        ("{=SUM(B1:B5000*C1:XFD1)}", "81,910,000 cells at once"),
        ("=" + "ABS(" * 1000 + "1" + ")" * 1000, "nested more than 64 deep"),
    ],
    ids=["range", "array", "nesting"],
)
def test_a_formula_past_the_limits_is_refused_and_the_file_left_alone(formula, why, tmp_path):
    content = own_book({"A1": formula}).content()
    (tmp_path / "own.xlsx").write_bytes(content)
    result = run("recalc", tmp_path / "own.xlsx")
    assert (result.exit_code, (tmp_path / "own.xlsx").read_bytes()) == (2, content)
    assert "Mine!A1" in result.stderr
    assert why in " ".join(result.stderr.split())


def test_a_sheet_past_the_limits_is_refused(monkeypatch):
    package = own_book({"A1": "=1", "B900": 1, "C900": 1})
    content = package.content()
    monkeypatch.setattr(limits, "MAX_WORKBOOK_CELLS", 1000)
    with pytest.raises(InputError, match="sheet Mine: it spans"):
        recalculate(package)
    monkeypatch.setattr(limits, "MAX_PART_BYTES", 500)
    with pytest.raises(InputError, match="unpacks to"):
        Package(content)
