"""A second process may only save time: every value must be what this one would have found."""

import pytest

from indexbook_workbooks.daily.update import update
from indexbook_workbooks.recalc.evaluation import Elsewhere, Evaluation
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.recalc.second_process import SecondProcess, second_process
from indexbook_workbooks.xlsx.addresses import cell_area
from indexbook_workbooks.xlsx.package import Package
from support.daily import THURSDAY, data, recorded_book
from support.own_books import own_book


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 2)


@pytest.mark.parametrize("on_disk", ["the same", "another", "damaged"])
def test_its_work_is_taken_only_for_the_same_file(on_disk, tmp_path, monkeypatch):
    content, path = own_book({"A1": 3, "A2": "=A1+1", "A3": "=A2+1"}).content(), tmp_path / "book.xlsx"
    another = own_book({"A1": 4, "A2": "=A1*2", "A3": "=A2*2"}).content()
    path.write_bytes({"the same": content, "another": another, "damaged": b"PK"}[on_disk])
    package = Package(content)
    with second_process(path, smallest=0) as second:
        with second.scanning(package):
            pass
        if on_disk == "the same":
            monkeypatch.delattr("indexbook_workbooks.xlsx.sheet_xml.scan")
        assert [formula.text for formula in package.sheet("Mine").formulas()] == ["A1+1", "A2+1"]
        package.sheet("Mine").put(1, 1, 10.0)
        elsewhere = second.calculating("Mine", [], package, [cell_area("Mine", 1, 1)])
        assert (elsewhere and list(elsewhere.values().values())) == ([[11, 12]] if on_disk == "the same" else None)
        recalculate(package, elsewhere=elsewhere)
    assert package.values(package.area("Mine!A1:A3")) == [[10], [11], [12]]


@pytest.mark.parametrize("formula", ["=Large!A1", "=1/(A1-3)", "=LINEST(A1)"])
def test_it_leaves_out_avoided_sheets_errors_and_what_is_left_for_excel(formula):
    package = own_book({"A1": 3, "B1": "=C1+1", "C1": formula, "D1": "=IX_ROUND(A1*2)", "Large!A1": "=1+1"})
    assert Evaluation(package).values_on("Mine", ["Large"]) == {cell_area("Mine", 1, 4): [6]}


def test_it_gives_nothing_where_there_is_a_circle():
    assert Evaluation(own_book({"A1": "=B1", "B1": "=A1", "C1": "=2+2"})).values_on("Mine", []) == {}


def test_its_values_are_not_calculated_again():
    package = own_book({"A1": "=1+1", "B1": "=A1*2"})
    recalculate(package, elsewhere=Elsewhere("Mine", lambda: {cell_area("Mine", 1, 1): [5.0]}))
    assert package.values(package.area("Mine!A1:B1")) == [[5, 10]]


@pytest.mark.usefixtures("little_room")
@pytest.mark.parametrize("fails", [False, True])
def test_an_update_with_a_doubtful_price_stores_the_same_with_it_as_without(fails, tmp_path, monkeypatch):
    day, answers = data(tmp_path / "day", prices=THURSDAY.replace("108", "10800")), []
    alone, shared = tmp_path / "alone.xlsx", tmp_path / "shared.xlsx"
    for book in (alone, shared):
        book.write_bytes(recorded_book())

    def answer(second, receive=SecondProcess._answer):
        answers.append(None if fails and answers else receive(second))
        return answers[-1]

    monkeypatch.setattr(SecondProcess, "_answer", answer)
    expected = update(alone, day)
    with second_process(shared, smallest=0) as second:
        assert update(shared, day, second=second).findings == expected.findings != []
    assert bool(answers[1]) != fails
    one, other = Package.open(alone), Package.open(shared)
    for tab in one.sheet_parts.keys() - {"Update record", "Record data"}:
        assert one.sheet(tab).xml() == other.sheet(tab).xml(), tab
