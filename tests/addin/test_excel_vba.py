"""The add-in's VBA, run by an interpreter that is not Excel."""

import pytest
from pyopenvba.interpreter import EMPTY, MISSING, NOTHING, VBAArray, VBAErrorValue

from indexbook.functions.catalogue import catalogue
from indexbook.functions.examples import example_grid
from indexbook_addin.excel.doctor import START_OPTIONS
from support.books import approximately
from support.vba_host import ADDIN_PATH, AUTOMATIC, Excel, Fake, refuse, to_python, to_vba, vba_array

THEIRS = r"C:\Users\O'Neil (ops)\XLSTART\Indexbook.xlam"
THEIR_PREFIX = "'" + THEIRS.replace("'", "''") + "'!"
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


def test_the_wizard_does_not_call_python(excel):
    excel.new_button["Enabled"] = False
    assert rounded(excel, 1.0) == NOT_AVAILABLE
    assert excel.commands == []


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
        assert (options["Description"], options["Category"]) == (function.help, f"Indexbook: {function.category}")
        for text, argument in zip(options["ArgumentDescriptions"].elements(), function.arguments, strict=True):
            assert argument.help[:200].removesuffix(".") in text
            assert len(text) <= 255


def test_the_add_in_stays_hidden_when_excel_refuses_descriptions():
    excel = Excel("IndexbookHelp")
    excel.application["MacroOptions"] = refuse
    excel.run("DescribeFunctionsOnce")
    assert excel.globals["thisworkbook"]["IsAddin"] is True


@pytest.mark.parametrize(
    ("saved", "bare"),
    [
        (f"={THEIR_PREFIX}IX_A({THEIR_PREFIX}IX_B('My sheet'!A1),2)", "=IX_A(IX_B('My sheet'!A1),2)"),
        ("=1+Indexbook.xlam!IX_A(Data!A1)*@_xludf.IX_B()", "=1+IX_A(Data!A1)*@IX_B()"),
        ("='https://host/a b/INDEXBOOK.XLAM'!ix_a(1)", "=ix_a(1)"),
        ('=IX_A("it\'s ""Indexbook.xlam!IX_B(""",_xludf.IX_C(1))', '=IX_A("it\'s ""Indexbook.xlam!IX_B(""",IX_C(1))'),
        ("='C:\\Other.xlam'!IX_A(1)+Indexbook.xlam!Other(1)", "='C:\\Other.xlam'!IX_A(1)+Indexbook.xlam!Other(1)"),
    ],
)
def test_prefixes_are_removed_from_our_calls_only(excel, saved, bare):
    assert excel.run("BareFormula", saved) == bare


@pytest.mark.parametrize("text", ["=MATRIX_A(1)", '="IX_A(1)"', "IX_A(1)", "=IX_A+1", "='IX_A(1)'!A1", '="IX_A('])
def test_what_only_looks_like_a_call_is_left_alone(excel, text):
    assert excel.run("CallsCatalogue", text) is False


class Cells(Fake):
    """One column's formula. The interpreter's own sheets do not take a path before a function."""

    def __init__(self, formula, *, rows=1, value=0.0, protected=False, spills=True):
        self.entries, self.protected = [], protected
        first = Fake("Range", Formula=formula, HasFormula=True, HasArray=rows > 1, Value2=value, CurrentArray=self)
        super().__init__(
            "Range",
            Formula=to_vba([[formula]] * rows) if rows > 1 else formula,
            Formula2=formula if spills else refuse,
            HasArray=rows > 1,
            CurrentArray=self,
            Cells=lambda row, column: first if rows > 1 else self,
            HasFormula=True,
            Value2=value,
            Row=1,
            Column=1,
            Rows=Fake(Count=rows),
            Address=lambda *absolute: "A1",
            Worksheet=Fake(Name="Index", ProtectContents=protected),
            Replace=lambda **named: self.entries.append(("Replace", named["What"], named["Replacement"])),
        )
        if rows > 1:
            self["Formula"].bounds = [(1, rows), (1, 1)]

    def vba_set(self, name, value, *args, **named):
        if self.protected:
            refuse()
        self.entries.append((name, value))


def opened(excel, *columns, links=()):
    changed = []
    used = Fake("Range", Columns=Fake(items=columns), Find=lambda **named: columns[0])
    book = excel.workbook(
        Worksheets=Fake(items=[Fake("Worksheet", UsedRange=used)]),
        LinkSources=lambda kind: vba_array(links) if links else EMPTY,
        ChangeLink=lambda old, new, kind: changed.append((old, new)),
    )
    assert excel.run("Repaired", book) is True
    settings = [excel.application[name] for name in ("Calculation", "DisplayAlerts", "EnableEvents")]
    assert settings == [AUTOMATIC, True, True]
    return changed


def test_a_colleagues_workbook_is_relinked_and_each_formula_keeps_its_kind(excel):
    call = f"={THEIR_PREFIX}IX_A(B1:B9)"
    columns = [Cells(call, rows=9), Cells(call), Cells(call, spills=False), Cells(call + "+0" * 130, rows=9)]
    other = Cells("=SUM(A1:A9)")
    assert opened(excel, *columns, other, links=[r"C:\prices.xlsx", THEIRS]) == [(THEIRS, ADDIN_PATH)]
    assert [cells.entries for cells in (*columns, other)] == [
        [("FormulaArray", "=IX_A(B1:B9)")],
        [("Formula2", "=IX_A(B1:B9)")],
        [("Formula", "=IX_A(B1:B9)")],
        [("Replace", f"{THEIR_PREFIX}IX_", "IX_")],
        [],
    ]


def test_a_workbook_never_bound_has_even_its_hidden_calls_entered_again(excel):
    hidden = Cells("=IFERROR(IX_A(1),0)")
    opened(excel, hidden)
    assert hidden.entries == [("Formula2", "=IFERROR(IX_A(1),0)")]


def test_in_a_bound_workbook_only_unknown_names_are_entered_again(excel):
    sound, unknown = Cells("=IX_A(1)", value=VALUE), Cells("=IX_A(1)", value=VBAErrorValue(2029))
    assert opened(excel, sound, unknown, links=[ADDIN_PATH.upper()]) == []
    assert (sound.entries, unknown.entries) == ([], [("Formula2", "=IX_A(1)")])


def test_a_protected_sheet_is_reported(excel):
    opened(excel, Cells("=_xludf.IX_A(1)", rows=2, protected=True))
    assert "Index!A1 could not be entered again" in excel.messages[0]


def test_the_walk_finds_each_array_and_formula_on_a_sheet_and_leaves_text(excel, monkeypatch):
    excel.range("B3:C6").vba_set("FormulaArray", "=IX_A(F1:F4)")
    excel.range("B7:B8").vba_set("FormulaArray", "=IX_B(F1:F2)")
    excel.range("B9").vba_set("Formula", "=IX_C(1)")
    excel.range("D4").vba_set("Value", "'=IX_D(1)")
    entries = []
    monkeypatch.setattr(
        type(excel.range("A1")),
        "vba_set",
        lambda cells, name, *value, **named: entries.append((cells.vba_get("Address", [False, False]), name)),
    )
    assert excel.run("Repaired", excel.book) is True
    assert entries == [("B3:C6", "FormulaArray"), ("B7:B8", "FormulaArray"), ("B9", "Formula2")]


def test_other_workbooks_are_not_touched(excel):
    excel.range("A1").vba_set("Formula", "=1+1")
    excel.application.members.clear()  # any use of the application would fail
    assert excel.run("Repaired", excel.book) is True


def test_a_repair_that_excel_is_not_ready_for_is_tried_again(excel):
    scheduled = []
    excel.application["OnTime"] = lambda when, macro: scheduled.append(macro)
    excel.run("RepairOnOpening", excel.workbook(Worksheets=refuse))
    assert scheduled == ["'Indexbook.xlam'!RepairOpenWorkbooks"]
