"""Binding a workbook's formulas as it opens: the add-in's VBA, on cells that behave as Excel's are documented to."""

import pytest
from pyopenvba.interpreter import EMPTY, VBAErrorValue, VBAInt

from support.vba_host import ADDIN_PATH, AUTOMATIC, MANUAL, Excel, Fake, refuse, to_vba, vba_array

THEIRS = r"C:\Users\O'Neil (ops)\XLSTART\Indexbook.xlam"
THEIR_PREFIX = "'" + THEIRS.replace("'", "''") + "'!"
UNKNOWN_NAME = VBAErrorValue(2029)
WHOLE, PART = 1, 2
BAND = '=IF(ISERROR(IX_ROUND(1)),"This edition needs the add-in","DO NOT USE")'
LONG = "=IFERROR(IX_ROUND(B1:B9),0)" + "+0" * 130


@pytest.fixture
def excel():
    excel = Excel()
    excel.look_at = PART
    return excel


@pytest.mark.parametrize(
    ("saved", "bare"),
    [
        (f"={THEIR_PREFIX}IX_A({THEIR_PREFIX}IX_B('My sheet'!A1),2)", "=IX_A(IX_B('My sheet'!A1),2)"),
        ("=1+Indexbook.xlam!IX_A(Data!A1)*@_xludf.IX_ROUND()", "=1+IX_A(Data!A1)*@IX_ROUND()"),
        ("='https://host/a b/INDEXBOOK.XLAM'!ix_round(1)", "=ix_round(1)"),
        ('=F("it\'s ""Indexbook.xlam!IX_B(""",_xludf.IX_LEVEL(1))', '=F("it\'s ""Indexbook.xlam!IX_B(""",IX_LEVEL(1))'),
        ("='C:\\Other.xlam'!IX_ROUND(1)+Indexbook.xlam!F(1)", "='C:\\Other.xlam'!IX_ROUND(1)+Indexbook.xlam!F(1)"),
    ],
)
def test_prefixes_are_removed_from_our_calls_only(excel, saved, bare):
    assert excel.run("BareFormula", saved) == bare


@pytest.mark.parametrize(
    "text",
    ["=VIX_ROUND(1)", '="IX_ROUND(1)"', "IX_ROUND(1)", "=IX_ROUND+1", "='IX_ROUND(1)'!A1", '="IX_ROUND(', "=IX_OWN(1)"],
)
def test_what_only_looks_like_a_call_is_left_alone(excel, text):
    assert excel.run("CallsCatalogue", text) is False


class Cells(Fake):
    """One column's formula, which reaches the add-in only while it is bound. Entering it binds it."""

    def __init__(self, excel, formula, *, rows=1, bound=False, protected=False, spills=True, replaces=True):
        self.excel, self.rows, self.bound, self.protected, self.replaces = excel, rows, bound, protected, replaces
        self.formula, self.entries = formula, []
        shared = {
            "HasFormula": True,
            "HasArray": rows > 1,
            "CurrentArray": self,
            "FormulaR1C1": lambda: self.formula,
            "Value2": lambda: 0.0 if self.bound or "IF" in self.formula else UNKNOWN_NAME,
        }
        first = Fake("Range", Formula=lambda: self.formula, **shared)
        super().__init__(
            "Range",
            **shared,
            Formula=self._formulas,
            Formula2=(lambda: self.formula) if spills else refuse,
            Cells=lambda row, column: first if rows > 1 else self,
            Row=1,
            Column=1,
            Rows=Fake(Count=rows),
            Address=lambda *absolute: "A1",
            Worksheet=Fake(Name="Index", ProtectContents=protected),
            Calculate=self._calculate,
            Replace=self._replace,
        )

    def vba_set(self, name, value, *args, **named):
        if self.protected or (name == "FormulaArray" and len(value) > 255):
            refuse()
        self.entries.append(name)
        self.formula, self.bound = value, True

    def _formulas(self):
        if self.rows == 1:
            return self.formula
        column = to_vba([[self.formula]] * self.rows)
        column.bounds = [(1, self.rows), (1, 1)]
        return column

    def _calculate(self):
        if self.bound and "IF(FALSE" not in self.formula:
            self.excel.call_from("A1", "CallCatalogue", "IX_ROUND", vba_array([1.0]))

    def _replace(self, **named):
        """As in Excel, an option that is given is remembered, and one that is not is the remembered one."""
        assert set(named) <= {"What", "Replacement", "LookAt"}
        self.excel.look_at = int(named.get("LookAt", self.excel.look_at))
        if self.excel.look_at == PART and self.replaces:
            self.entries.append("Replace")
            self.formula, self.bound = self.formula.replace(named["What"], named["Replacement"]), True


def opened(excel, *columns, links=()):
    """Returns the links that were changed."""
    changed = []
    for number, cells in enumerate(columns, 1):
        cells["Column"] = number
    used = Fake("Range", Columns=Fake(items=columns), HasFormula=True)
    book = excel.workbook(
        Worksheets=Fake(items=[Fake("Worksheet", UsedRange=used)]),
        LinkSources=lambda kind: vba_array(links) if links else EMPTY,
        ChangeLink=lambda old, new, kind: changed.append((old, new)),
    )
    settings = ("Calculation", "DisplayAlerts", "EnableEvents")
    before = [excel.application[name] for name in settings]
    assert excel.run("Repaired", book) is True
    assert [excel.application[name] for name in settings] == before
    return changed


def test_a_colleagues_workbook_is_relinked_and_each_formula_keeps_its_kind(excel):
    call = f"={THEIR_PREFIX}IX_ROUND(B1:B9)"
    columns = [
        Cells(excel, call, rows=9),
        Cells(excel, call),
        Cells(excel, call, spills=False),
        Cells(excel, call + "+0" * 130, rows=9),
        Cells(excel, "=SUM(A1:A9)"),
    ]
    assert opened(excel, *columns, links=[r"C:\prices.xlsx", THEIRS]) == [(THEIRS, ADDIN_PATH)]
    assert [cells.entries for cells in columns] == [["FormulaArray"], ["Formula2"], ["Formula"], ["Replace"], []]
    assert {cells.formula.replace("+0", "") for cells in columns[:4]} == {"=IX_ROUND(B1:B9)"}
    assert excel.messages == []


def test_a_link_to_the_add_in_does_not_make_a_rewritten_workbook_bound(excel):
    band, own = Cells(excel, BAND), Cells(excel, "=IX_ROUND(1)", bound=True)
    assert opened(excel, band, own, links=[ADDIN_PATH.upper()]) == []
    assert (band.bound, own.entries) == (True, [])


def test_a_bound_workbook_is_not_changed(excel):
    columns = [Cells(excel, BAND, bound=True, protected=True), Cells(excel, LONG, rows=9, bound=True)]
    columns.append(Cells(excel, "=IF(FALSE,IX_ROUND(1))", bound=True, protected=True))
    opened(excel, *columns)
    assert ([cells.entries for cells in columns], excel.messages) == ([[], [], []], [])


@pytest.mark.parametrize("look_at", [PART, WHOLE])
def test_a_long_array_formula_is_bound_and_the_users_find_settings_stay(excel, look_at):
    excel.look_at, cells = look_at, Cells(excel, LONG, rows=9)
    opened(excel, cells)
    assert (cells.bound, excel.look_at, excel.messages) == (True, look_at, [])


@pytest.mark.parametrize("obstacle", [{"replaces": False}, {"protected": True}])
def test_a_formula_that_stays_unbound_is_named_though_it_hides_its_error(excel, obstacle):
    opened(excel, Cells(excel, LONG, rows=9, **obstacle))
    (message,) = excel.messages
    assert "do not use its results" in message
    assert "Index!A1" in message


def test_under_manual_calculation_the_user_is_told_to_calculate(excel):
    excel.application["Calculation"] = VBAInt(MANUAL)
    opened(excel, Cells(excel, BAND))
    assert "Press F9" in excel.messages[0]


def test_the_walk_finds_each_array_and_formula_on_a_sheet_and_leaves_text(excel, monkeypatch):
    excel.range("B3:C6").vba_set("FormulaArray", "=IX_ROUND(F1:F4)")
    excel.range("B7:B8").vba_set("FormulaArray", "=IX_LEVEL(F1:F2)")
    excel.range("B9").vba_set("Formula", "=IX_RETURN(1)")
    excel.range("D4").vba_set("Value", "'=IX_ROUND(1)")
    excel.range("D5").vba_set("Formula", "=1+1")
    entries = []
    monkeypatch.setattr(
        type(excel.range("A1")),
        "vba_set",
        lambda cells, name, *value, **named: entries.append((cells.vba_get("Address", [False, False]), name)),
    )
    assert excel.run("Repaired", excel.book) is True
    assert entries == [("B3:C6", "FormulaArray"), ("B7:B8", "FormulaArray"), ("B9", "Formula2")]
    assert excel.application["Calculation"] == AUTOMATIC


def test_other_workbooks_are_not_touched(excel):
    excel.range("A1").vba_set("Formula", "=VIX_close+IX_OWN(1)")
    excel.application.members.clear()  # any use of the application would fail
    assert excel.run("Repaired", excel.book) is True
    hidden = Cells(excel, "=1", protected=True)
    hidden["Formula"] = refuse
    used = Fake("Range", Columns=Fake(items=[hidden]), HasFormula=True)
    assert excel.run("Repaired", excel.workbook(Worksheets=Fake(items=[Fake("Worksheet", UsedRange=used)]))) is True


def test_only_the_workbook_that_excel_was_not_ready_for_is_tried_again(excel):
    scheduled, cells = [], Cells(excel, BAND)
    excel.application["OnTime"] = lambda when, macro: scheduled.append(macro)
    book = excel.workbook(Worksheets=refuse)
    excel.run("RepairOnOpening", book)
    assert scheduled == ["'Indexbook.xlam'!RepairWaitingWorkbooks"]
    used = Fake("Range", Columns=Fake(items=[cells]), HasFormula=True)
    book["Worksheets"] = Fake(items=[Fake("Worksheet", UsedRange=used)])
    excel.run("RepairWaitingWorkbooks")
    assert (cells.bound, excel.messages) == (True, [])
