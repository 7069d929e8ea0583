"""Each button: its VBA, then xlwings' call, then the command line's code, with Excel's dialogs stood in for."""

import io
import re
import shutil
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalDefinedName, ExternalLink
from openpyxl.xml.constants import REL_NS
from pyopenvba.interpreter import VBAErrorValue

import indexbook
from indexbook.functions.catalogue import catalogue
from indexbook_addin.excel import buttons
from indexbook_addin.excel.reports import report_content
from indexbook_workbooks.xlsx.package import Package
from support.books import assert_same_results, build, results
from support.cli import write_folder
from support.daily import two_etfs
from support.methodology import until
from support.typing_in import Typing
from support.vba_host import ADDIN_PATH, CANCEL, NO, YES, Excel, Fake, refuse, vba_array

LAST_DAY, EARLIER_DAY = "2025-07-11", "2025-07-09"
LINK_PART = "externalLinks/externalLink1.xml"


pytestmark = pytest.mark.usefixtures("little_room")


def inputs(day=LAST_DAY):
    return until(two_etfs(), day)


@cache
def built(day=LAST_DAY):
    return build(inputs(day), "addin")


def cell_texts(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content), read_only=True).worksheets[0]
    return "\n".join(" | ".join(str(cell) for cell in row if cell is not None) for row in sheet.values)


def as_excel_saves(content):
    """Each call to the add-in goes behind a link to the add-in's file."""
    package = Package(content)
    for part in package.sheet_parts.values():
        package.parts[part] = re.sub(
            rb"<f[ >].*?</f>",
            lambda formula: re.sub(rb"(?<!!)\b(IX_\w+\()", rb"[1]!\1", formula[0]),
            package.parts[part],
        )
    book = openpyxl.Workbook()
    link = ExternalLink(externalBook=ExternalBook(id="rId1", definedNames=[ExternalDefinedName("IX_ROUND")]))
    link.file_link = Relationship(type="externalLinkPath", Target=f"file:///{ADDIN_PATH}", TargetMode="External")
    book._external_links.append(link)
    book.save(linked := io.BytesIO())
    package.parts |= {name: part for name, part in Package(linked.getvalue()).parts.items() if "externalLink" in name}
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.externalLink+xml"
    for part, before, addition in (
        ("[Content_Types].xml", "</Types>", f'<Override PartName="/xl/{LINK_PART}" ContentType="{kind}"/>'),
        (
            "xl/_rels/workbook.xml.rels",
            "</Relationships>",
            f'<Relationship Id="rId999" Type="{REL_NS}/externalLink" Target="{LINK_PART}"/>',
        ),
        (
            "xl/workbook.xml",
            "<definedNames>",
            f'<externalReferences><externalReference xmlns:r="{REL_NS}" r:id="rId999"/></externalReferences>',
        ),
    ):
        package.parts[part] = package.parts[part].replace(before.encode(), (addition + before).encode())
    return package.content()


class Screen(Excel):
    """Excel with one workbook open. `content` is the workbook on screen; the file may be older."""

    def __init__(self, folder, content):
        super().__init__()
        self.content, self.path, self.shown, self.steps = content, folder / "Zoë's index.xlsx", [], []
        self.path.write_bytes(content)
        self.lock = folder / f"~${self.path.name}"
        self.lock.touch()
        self.book.members |= self.workbook(
            Name=self.path.name,
            Path=str(folder),
            FullName=str(self.path),
            SaveCopyAs=lambda path: Path(path).write_bytes(as_excel_saves(self.content)),
            Save=self._save,
            Close=lambda **options: self.steps.append("close") or self.lock.unlink(),
        ).members
        self.application["Workbooks"] = Fake(Add=self._add, Open=self._open)

    def press(self, tag, *answers):
        """Returns all that the user is shown."""
        self.vba.answers, self.vba.dialogs, self.shown = list(answers), [], []
        self.run("IndexbookButton", Fake("IRibbonControl", Tag=tag))
        assert (self.application["StatusBar"], self.application["DisplayAlerts"]) == (False, True)
        seen = "\n".join([*map(cell_texts, self.shown), *self.messages])
        assert "indexbook-" not in seen, "a scratch folder's name"
        return seen

    def choose(self, path):
        answer = str(path) if path else False
        self.application["GetOpenFilename"] = self.application["GetSaveAsFilename"] = lambda *options: answer
        picker = Fake(Title="", Show=-1 if path else 0, SelectedItems=lambda index: answer)
        self.application["FileDialog"] = lambda kind: picker

    def select(self, area, value):
        self.sheet.vba_set("Name", area.sheet)
        self.globals["activecell"] = self.sheet.vba_get("Cells", [area.top, area.left])
        self.globals["activecell"].vba_set("Value", value)

    def edit(self, sheet, column, value, **where):
        editing = Typing(SimpleNamespace(package=Package(self.content)))
        editing.cell(sheet, column, **where).value = value
        done = editing.recalculated()
        self.content, self.book["Saved"] = done.package.content(), False
        return done

    def _save(self):
        self.steps.append("save")
        self.path.write_bytes(as_excel_saves(self.content))
        self.book["Saved"] = True

    def _add(self, path):
        self.shown.append(Path(path).read_bytes())
        return self.workbook()

    def _open(self, path, **options):
        self.steps.append("open")
        self.content = Path(path).read_bytes()
        self.lock.touch()


@pytest.fixture
def screen(tmp_path, monkeypatch):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr(buttons.tempfile, "tempdir", str(scratch))
    yield Screen(tmp_path, built().package.content())
    assert list(scratch.iterdir()) == [], "no copy of a workbook is left behind"


def test_recalculate_reports_on_the_workbook_on_screen(screen):
    screen.application["CalculateFull"] = lambda: screen.steps.append("calculate")
    assert "Recalculated Zoë's index.xlsx" in screen.press("recalculate")
    assert screen.steps == ["calculate"]
    screen.edit("prices", "XLE", -5.0, date=EARLIER_DAY)
    seen = screen.press("recalculate")
    assert "Failed check" in seen
    assert "Do not use" not in seen
    assert screen.path.read_bytes() == built().package.content()


def test_recalculate_warns_when_excels_results_are_not_the_engines(screen):
    package = Package(screen.content)
    package.sheet(package.area("results").sheet).store(3, 2, [123.0])
    screen.content = package.content()
    assert "Do not use these results" in screen.press("recalculate")


def test_why_leads_from_a_result_to_the_cause(screen):
    assert "Select a cell that shows an error" in screen.press("why")
    errors = screen.edit("prices", "XLE", -5.0, date=EARLIER_DAY).errors
    screen.select(errors[-1].area, VBAErrorValue(2042))
    assert errors[-1].inherited
    assert errors[0].cause in screen.press("why")


def test_why_gives_a_functions_own_message_as_excel_met_it(screen):
    screen.range("A1").vba_set("Formula", '=IX_ROUND("x")')
    screen.call_from("A1", "CallCatalogue", "IX_ROUND", vba_array(["x"]))
    assert "'x' is not a number" in screen.press("why")


def test_new_opens_the_template(screen, monkeypatch):
    monkeypatch.setattr("indexbook_workbooks.templates.Template.build", lambda template: built())
    screen.close_workbooks()
    screen.press("new:trend-replicator")
    assert screen.shown == [built().package.content()]
    assert "no such template" in screen.press("new:gone")


def test_save_plain_edition_takes_unsaved_inputs_and_asks_before_replacing(screen, tmp_path):
    on_screen = screen.edit("prices", "XLE", 77.0, date=EARLIER_DAY)
    target = tmp_path / "-plain.xlsx"
    target.write_bytes(b"mine")
    screen.choose(target)
    screen.press("plain", NO)
    assert target.read_bytes() == b"mine"
    screen.press("plain", YES)
    plain = Package.open(target)
    assert plain.properties["indexbook_edition"] == "plain"
    assert_same_results(results(plain), results(on_screen.package))


def test_help_lists_the_functions_or_describes_the_selected_ones(screen):
    listed = screen.press("help")
    assert all(name in listed for name in catalogue())
    screen.range("A1").vba_set("Formula", "=IX_ROUND(1)+IX_RUOND(2)")
    described = screen.press("help")
    assert catalogue()["IX_ROUND"].signature in described
    assert "no such function" in described


def test_self_test_opens(screen):
    assert "IX_ROUND" in screen.press("self_test")


def test_explain_a_cell_and_a_day(screen):
    area = built().package.area("results")
    screen.select(area._replace(top=3, left=2), 1.0)
    assert f"{area.sheet}!B3" in screen.press("explain_cell")
    published = indexbook.calculate(inputs())["published"].iloc[-1]
    assert f"{published:.2f}" in screen.press("explain_result", LAST_DAY).replace(",", "")
    assert "%Y-%m-%d" in screen.press("explain_result", "06/06/2025")
    assert screen.press("explain_result", "") == ""


def test_verify_finds_a_formula_overwritten_on_screen(screen):
    package = Package(screen.content)
    sheet = package.area("results").sheet
    part = package.sheet_parts[sheet]
    package.parts[part] = re.sub(rb'(<c r="B3"[^>]*>)<f>.*?</f>', rb"\1", package.parts[part])
    screen.content = package.content()
    assert re.findall(r"(?m)^(\S+![A-Z]\S+) \| ", screen.press("verify")) == [f"{sheet}!B3"]


def test_reconcile_shows_the_break(screen, tmp_path):
    levels = indexbook.calculate(inputs())[["date", "published"]].rename(columns={"published": "level"})
    levels.loc[levels["date"] == EARLIER_DAY, "level"] += 1
    levels.to_csv(tmp_path / "published.csv", index=False)
    screen.choose(tmp_path / "published.csv")
    assert f"\n{EARLIER_DAY} | " in screen.press("reconcile")
    screen.choose(None)
    assert screen.press("reconcile") == ""


def test_publish_writes_a_subfolder_with_the_workbooks_name(screen, tmp_path):
    screen.choose(tmp_path)
    assert f" on {LAST_DAY}: levels.csv" in screen.press("publish")
    levels = pd.read_csv(tmp_path / "Zoë's index" / "levels.csv")
    assert levels["published"][0] == indexbook.calculate(inputs())["published"].iloc[-1]
    screen.choose(tmp_path / "Zoë's index")
    assert "Choose the folder above it" in screen.press("publish")
    screen.choose(None)
    assert screen.press("publish") == ""


def new_days(screen, folder, **changes):
    screen.content = built(EARLIER_DAY).package.content()
    screen.path.write_bytes(screen.content)
    tables = inputs() | changes
    screen.choose(write_folder(folder / "data", {name: tables[name] for name in ("weights", "prices", "fx", "rates")}))
    return tables


def test_update_saves_unsaved_work_then_opens_the_updated_file(screen, tmp_path):
    tables = new_days(screen, tmp_path)
    noted = Package(screen.content)
    noted.sheet("Summary").put(1, 28, "not saved yet")
    screen.content, screen.book["Saved"] = noted.content(), False
    screen.press("update:folder", CANCEL)
    assert screen.steps == []
    assert LAST_DAY in screen.press("update:folder")
    assert screen.steps == ["save", "close", "open"]
    updated = Package(screen.content)
    assert updated.values(updated.area("Summary!AB1")) == [["not saved yet"]]
    assert_same_results(results(updated), indexbook.calculate(tables))


def test_update_restates_only_after_yes_and_a_reason(screen, tmp_path):
    prices = inputs()["prices"].copy()
    prices.loc[prices["date"] == "2025-07-07", "XLE"] *= 1.02
    tables = new_days(screen, tmp_path, prices=prices)
    assert "Restate the past" in screen.press("update:folder", NO)
    assert screen.content == built(EARLIER_DAY).package.content()
    assert "no reason was given" in screen.press("update:folder", YES, " ")
    screen.press("update:folder", YES, "-The vendor corrected XLE")
    assert screen.steps == ["close", "open"] * 3
    assert_same_results(results(Package(screen.content)), indexbook.calculate(tables))
    assert "The vendor corrected XLE" in next(tmp_path.glob("*.correction-*.csv")).read_text()


def test_a_workbook_that_cannot_be_replaced_is_updated_as_a_copy(screen, tmp_path):
    tables = new_days(screen, tmp_path)
    screen.book["FullName"] = "https://example.invalid/index.xlsx"
    assert "Save this updated copy" in screen.press("update:folder")
    assert screen.steps == []
    assert_same_results(results(Package(screen.shown[0])), indexbook.calculate(tables))


def test_the_notice_of_a_restated_copy_is_kept(screen, tmp_path):
    prices = inputs()["prices"].copy()
    prices.loc[prices["date"] == "2025-07-07", "XLE"] *= 1.02
    new_days(screen, tmp_path, prices=prices)
    screen.book["ReadOnly"] = True
    (named,) = re.findall(r"The notice for clients is (.*?\.csv)", screen.press("update:folder", YES, "A late close"))
    assert "A late close" in Path(named).read_text()
    shutil.rmtree(Path(named).parent)


def test_update_never_closes_unsaved_work_and_always_opens_again(screen):
    screen.book["Saved"], screen.book["Save"] = False, lambda: None  # another add-in cancels the save
    assert "was not saved" in screen.press("update:typed")
    assert screen.steps == []
    screen.book["Saved"], screen.python_starts = True, False
    assert "addin doctor" in screen.press("update:typed")
    assert screen.steps == ["close", "open"]


def test_what_stops_a_button_is_said_in_one_message(screen):
    screen.book["SaveCopyAs"] = refuse
    assert screen.press("verify") == "Excel refuses"
    screen.book["Name"] = "old.xlsb"
    assert "Save it as .xlsx" in screen.press("verify")
    screen.close_workbooks()
    assert "Open a workbook first" in screen.press("verify")


def test_a_report_keeps_text_as_text():
    content = report_content("Title", "=1+1", table="id,note,level\n7203,=A1,1.5\n42,007,\n")
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert list(sheet.values)[-2:] == [("7203", "=A1", 1.5), ("42", "007", None)]
    assert "f" not in {cell.data_type for row in sheet for cell in row}
