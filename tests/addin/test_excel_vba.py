"""The add-in's VBA, run by an interpreter that is not Excel."""

import pytest
from pyopenvba.interpreter import EMPTY, MISSING, NOTHING, VBAArray, VBAErrorValue

from indexbook.functions.catalogue import catalogue, group_of
from indexbook.functions.examples import example_grid
from indexbook_addin.excel.connection import START_OPTIONS
from support.books import approximately
from support.vba_host import Excel, Fake, refuse, to_python, to_vba, vba_array

VALUE, NOT_AVAILABLE = VBAErrorValue(2015), VBAErrorValue(2042)


@pytest.fixture
def excel():
    return Excel()


def rounded(excel, *arguments, cell="H1"):
    return excel.call_from(cell, "CallCatalogue", "IX_ROUND", vba_array(arguments))


def test_every_wrapper_gives_its_examples_result():
    excel = Excel("IndexbookFunctions")
    for function in catalogue().values():
        grids = [example_grid(argument) for argument in function.example.arguments]
        given = [to_vba([[EMPTY if cell is None else cell for cell in row] for row in grid]) for grid in grids]
        answer = excel.call_from("A1", function.name, *given)
        if not isinstance(answer, VBAArray):
            result = [[answer]]
        else:
            result = [list(row) for row in (to_python(answer) if answer.dimensions == 2 else [to_python(answer)])]
        assert result == approximately(example_grid(function.example.result)), function.name


def test_a_currency_cell_keeps_its_decimals(excel):
    cell = excel.range("A1")
    cell.vba_set("Value2", 1.23456789)
    cell.vba_set("NumberFormat", "$#,##0.00")
    assert float(cell.vba_get("Value")) == 1.2346
    assert rounded(excel, cell, 8.0) == 1.23456789


def test_a_range_keeps_its_shape_and_blanks(excel):
    for address, value in {"A1": 1.26, "B1": 2.26, "A3": 3.26}.items():
        excel.range(address).vba_set("Value2", value)
    assert to_python(rounded(excel, excel.range("A1:B3"), MISSING)) == ((1.26, 2.26), ("", ""), (3.26, ""))


def test_errors_are_real_and_their_messages_are_kept_until_the_cell_is_right(excel):
    def remembered():
        return excel.run("RememberedFailure", excel.range("H1"))

    excel.range("A1:A2").vba_set("Value2", 1.0)
    excel.range("A2").vba_set("Value2", "n/a")
    assert rounded(excel, excel.range("A1:A2")) == VALUE
    assert "argument values, row 2" in remembered()
    assert excel.run("RememberedFailure", excel.range("H2")) == ""
    assert rounded(excel, NOT_AVAILABLE) == NOT_AVAILABLE
    assert remembered() == ""
    assert rounded(excel, "n/a") == VALUE
    assert rounded(excel, 1.0) == 1.0
    assert remembered() == ""


@pytest.mark.parametrize(("address", "why"), [("A1:A2,C1:C2", "several ranges"), ("A:Z", "5,000,000 cells")])
def test_a_range_that_cannot_be_sent_whole_is_refused(excel, address, why):
    assert rounded(excel, excel.range(address)) == VALUE
    assert why in excel.run("RememberedFailure", excel.range("H1"))


def test_the_calling_workbooks_date_system_is_sent(excel):
    excel.book = excel.workbook(Date1904=True)  # not the active one
    rounded(excel, 1.0)
    assert excel.calls == [("IX_ROUND", True, 1.0)]


def test_a_call_is_answered_while_a_workbook_opens_and_the_toolbar_is_disabled(excel):
    excel.application["CommandBars"] = lambda name: Fake(Controls=lambda index: Fake(Enabled=False))
    assert rounded(excel, 1.005) == 1.01


def test_the_command_comes_from_the_users_settings_alone(excel):
    excel.sheet.vba_set("Name", "xlwings.conf")
    excel.range("A1:B1").vba_set("Value", vba_array(["INTERPRETER_WIN", "other.exe"]))
    excel.book["FullName"] = r"C:\Mail\book.xlsx"
    rounded(excel, 1.0)
    assert excel.commands == [rf'"C:\Zoë Ng\env\Scripts\pythonw.exe" {" ".join(START_OPTIONS)} $(CLSID)']
    assert excel.libraries[0].startswith("C:\\Zoë Ng\\env\\xlwings64-0.")


@pytest.mark.parametrize(
    ("fault", "why"),
    [("python_starts", "Python did not start"), ("library_loads", "cannot be loaded"), ("settings", "not installed")],
)
def test_a_failed_start_is_an_error_and_is_not_tried_for_every_cell(excel, fault, why):
    working = getattr(excel, fault)
    setattr(excel, fault, type(working)())
    assert rounded(excel, 1.0) == VALUE
    assert why in excel.run("RememberedFailure", excel.range("H1"))
    setattr(excel, fault, working)
    assert rounded(excel, 1.0) == VALUE
    excel.run("AllowAnotherStart")
    assert rounded(excel, 1.0) == 1.0


def test_every_function_is_described_once_a_workbook_shows():
    excel, described = Excel("IndexbookHelp"), []
    excel.application["MacroOptions"] = lambda **options: described.append(options)
    excel.globals["activeworkbook"] = NOTHING
    excel.run("DescribeFunctionsOnce")
    assert described == []
    excel.globals["activeworkbook"] = excel.book
    excel.run("DescribeFunctionsOnce")
    excel.run("DescribeFunctionsOnce")
    for options, function in zip(described, catalogue().values(), strict=True):
        assert options["Macro"] == f"'Indexbook.xlam'!{function.name}"
        assert (options["Description"], options["Category"]) == (function.help, f"Indexbook: {group_of(function)}")
        for text, argument in zip(options["ArgumentDescriptions"].elements(), function.arguments, strict=True):
            assert argument.help[:200].removesuffix(".") in text
            assert len(text) <= 255


def test_the_add_in_stays_hidden_when_excel_refuses_descriptions():
    excel = Excel("IndexbookHelp")
    excel.application["MacroOptions"] = refuse
    excel.run("DescribeFunctionsOnce")
    assert excel.globals["thisworkbook"]["IsAddin"] is True
