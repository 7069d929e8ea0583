"""A day that fits is typed into the spare rows. Anything more rebuilds the workbook."""

import pickle
import re
from dataclasses import replace

import pytest

import indexbook
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.daily.calculating import Options
from indexbook_workbooks.daily.update import update
from indexbook_workbooks.standard.manifest import read_manifest
from indexbook_workbooks.xlsx.editing import MAIN, RELATIONSHIPS, Editor
from indexbook_workbooks.xlsx.package import Package
from support import books
from support.cli import run, write_folder
from support.daily import LAST_BUILT, THURSDAY, arriving, data, two_etfs
from support.methodology import until

pytestmark = pytest.mark.usefixtures("little_room")


@pytest.fixture
def rebuilds(monkeypatch):
    """Grows by one whenever a workbook is written afresh."""
    plans, write = [], building.write
    monkeypatch.setattr(building, "write", lambda planned: plans.append(planned) or write(planned))
    return plans


def test_a_day_leaves_other_sheets_untouched_and_runs_the_job_once(book, tmp_path, rebuilds, job_runs):
    before = Package.open(book)
    done = update(book, data(tmp_path / "day", prices=THURSDAY))
    assert pickle.loads(pickle.dumps(done)).link.number == 2  # as it returns from another process
    after = Package.open(book)
    assert (rebuilds, len(job_runs)) == ([], 1)
    for part in map(before.sheet_parts.get, ("parameters", "weights", "securities", "calendar_days")):
        assert after.parts[part] == before.parts[part]
    assert (books.results(after)["published"].iloc[-1], after.is_date("prices", 10, 1)) == (1036, True)


def test_a_day_needs_no_calendar_but_the_workbooks_own(book, tmp_path, rebuilds, monkeypatch):
    """The index runs on weekdays, and London's holidays excuse a missing price."""
    with monkeypatch.context() as patch:
        patch.delattr("indexbook.inputs.exchanges._years")
        update(book, data(tmp_path / "day", prices=THURSDAY))
    assert rebuilds == []
    assert verify(book).findings == []


def test_the_plain_edition_takes_days_an_action_and_a_correction_in_place_and_verifies(tmp_path, rebuilds):
    book, tables = tmp_path / "index.xlsx", two_etfs()
    run("new", write_folder(tmp_path / "index", until(tables, LAST_BUILT)), "-o", book, "--plain")
    rebuilds.clear()
    update(book, write_folder(tmp_path / "day", arriving(tables, LAST_BUILT, "2025-07-16")))
    tables["prices"].loc[5, "XLE"] += 0.25
    tables["actions"] = tables["prices"][-1:][["date"]].set_axis(["ex_date"], axis=1)
    tables["actions"] = tables["actions"].assign(id="GLD", type="dividend", amount=0.5)
    update(book, write_folder(tmp_path / "all", tables), Options(restate=True))
    assert rebuilds == []
    books.assert_same_results(books.results(Package.open(book)), indexbook.calculate(tables))
    assert run("verify", book).exit_code == 0


def test_an_overwritten_formula_is_put_right_by_a_rebuild(book, tmp_path, rebuilds):
    package = Package.open(book)
    package.sheet("Results").put(4, 3, 1009.0)  # the right number, so only the formula is lost
    book.write_bytes(package.content())
    update(book, data(tmp_path / "day", prices=THURSDAY))
    assert (len(rebuilds), "<f" in Package.open(book).sheet("Results").rows[4][3][1]) == (1, True)


def test_a_new_security_rebuilds_and_the_next_day_does_not(book, tmp_path, rebuilds):
    prices = "date,AAA,BBB,CCC,DDD\n2025-04-17,108,46,22,5"
    update(book, data(tmp_path / "new", securities="id,currency,exchange\nDDD,GBP,XLON", prices=prices))
    update(book, data(tmp_path / "day", prices="date,AAA,BBB,CCC,DDD\n2025-04-22,110,46,22,5"))
    assert (len(rebuilds), books.results(Package.open(book))["published"].iloc[-1]) == (1, 1046)


def as_excel_saves_it(book):
    """The calls go through link 1, the add-in. The user's own formula reads another file through link 2."""
    editor = Editor(Package.open(book))
    editor.add_sheet("Mine", "Summary")
    cell = '<row r="1"><c r="A1"><f>IX_ROUND([2]Sheet1!A1)</f><v>3</v></c></row>'
    xml = f'<worksheet xmlns="{MAIN}"><sheetData>{cell}</sheetData></worksheet>'
    editor.parts[editor.sheet_parts["Mine"]] = xml.encode()
    package = editor.finished()
    parts = package.parts
    for part in package.sheet_parts.values():
        parts[part] = re.sub(rb"(?<![\w!])(IX_\w+\()", rb"[1]!\1", parts[part])
    links = references = ""
    for number, path in enumerate(["file:///C:/XLSTART/indexbook.xlam", "rates.xlsx"], 1):
        part = f"externalLinks/externalLink{number}.xml"
        parts[f"xl/{part}"] = b"<externalLink/>"
        link = f'<Relationship Id="rId1" Type="{RELATIONSHIPS}/externalLinkPath" Target="{path}"/>'
        listing = f"<Relationships>{link}</Relationships>"
        parts[f"xl/externalLinks/_rels/externalLink{number}.xml.rels"] = listing.encode()
        links += f'<Relationship Id="link{number}" Type="{RELATIONSHIPS}/externalLink" Target="{part}"/>'
        references += f'<externalReference r:id="link{number}"/>'
    for part, end, xml in (
        ("xl/_rels/workbook.xml.rels", "</Relationships>", f"{links}</Relationships>"),
        ("xl/workbook.xml", "</sheets>", f"</sheets><externalReferences>{references}</externalReferences>"),
    ):
        parts[part] = parts[part].replace(end.encode(), xml.encode())
    book.write_bytes(package.content())


def test_the_link_to_the_add_in_stays_with_the_calls_that_use_it_and_goes_with_them(book, tmp_path, rebuilds):
    def links_and_calls():
        package = Package.open(book)
        texts = [run.shape.text for tab in package.sheet_parts for run in package.sheet(tab).formula_runs()]
        return sum("externalLink" in part for part in package.parts) // 2, sum("[1]!IX_" in text for text in texts)

    as_excel_saves_it(book)
    saved = links_and_calls()
    update(book, data(tmp_path / "day", prices=THURSDAY))
    assert (rebuilds, links_and_calls()) == ([], saved)
    update(book)
    assert links_and_calls() == (1, 0)
    assert [formula.text for formula in Package.open(book).sheet("Mine").formulas()] == ["IX_ROUND([1]Sheet1!A1)"]


@books.little_room(60)
def test_a_template_with_little_room_verifies_and_its_first_update_gives_it_the_usual_room(tmp_path):
    book, tables = tmp_path / "index.xlsx", two_etfs()
    job, inputs = load(until(tables, LAST_BUILT))
    small = building.build(job, replace(inputs, room_days=21), "plain")[1].package
    book.write_bytes(small.content())
    assert small.area("results").height < building.plan(job, inputs, "plain").placement.sheets["results"].rows - 20
    assert verify(book).findings == []
    update(book, write_folder(tmp_path / "day", arriving(tables, LAST_BUILT, "2025-07-16")))
    usual = building.plan(*load(until(tables, "2025-07-16")), "plain").placement.sheets["results"].rows
    assert read_manifest(Package.open(book)).sizes["results"] == usual
    assert verify(book).findings == []
