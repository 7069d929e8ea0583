"""The template Getting started: its IX_ formulas and its plain formulas are two calculations of each answer."""

import datetime as dt
from functools import cache

import pytest

from indexbook_workbooks.getting_started import book
from indexbook_workbooks.getting_started.changes import changes
from indexbook_workbooks.xlsx.package import Package
from support.books import Editing
from support.cli import run

built = cache(book.build)


def cell(package, address):
    return package.values(package.area(address))[0][0]


def changed(cells):
    editing = Editing(built())
    for address, value in cells.items():
        tab, _, place = address.partition("!")
        editing.book[tab.strip("'")][place] = value
    return editing.recalculated()


def test_every_example_agrees_with_its_plain_formulas():
    assert built().errors == []
    assert cell(built().package, "'Start here'!B4").startswith("5 of 5 examples agree")


def test_each_suggested_change_has_the_effect_that_the_sheet_promises():
    done = changed(
        {
            "'Rolled futures'!B8": -4,
            "'Rolled futures'!B9": 1,
            "'Volatility control'!B7": 0.2,
            "'Dividends and splits'!A26": dt.date(2024, 3, 12),
            "'Z-scores'!B7": 0,
            "'Country weights'!B9": 1.4,
        }
    )

    def column(address):
        return [row[0] for row in done.package.values(done.package.area(address))]

    assert cell(done.package, "'Start here'!B4").startswith("5 of 5 examples agree")
    assert column("'Rolled futures'!H13:H21") == [1] * 5 + [0] * 4
    assert [weight == 1.5 for weight in column("'Volatility control'!F18:F20")] == [True, True, False]
    before, after = column("'Dividends and splits'!J18:J19")
    assert after / before == pytest.approx(2 * 82.4 / 81)
    others = column("'Z-scores'!D13:D19")
    assert max(others) - min(others) < 0.25
    assert column("'Country weights'!E14:E15") == pytest.approx([1.4 * 0.14, 1.4 * 0.09])


def test_an_example_that_differs_shows_on_the_first_page():
    package = changed({"'Rolled futures'!N7": dt.date(2024, 3, 14)}).package
    assert cell(package, "'Start here'!B4").startswith("4 of 5")
    assert cell(package, "'Start here'!E7") == "Differs"


def test_an_overwritten_formula_and_a_stale_value_are_found_but_a_changed_input_is_not():
    assert changes(changed({"'Z-scores'!B7": 0.05}).package) == []
    ((area, problem, _),) = changes(changed({"'Z-scores'!F13": 1.215}).package)
    assert (area.address(), problem) == ("'Z-scores'!F13", "changed formula")
    stale = Package(built().package.content())
    stale.sheet("Z-scores").store(14, 4, [9.0])
    assert [(area.address(), problem) for area, problem, _ in changes(stale)] == [("'Z-scores'!D14", "stale value")]


@pytest.mark.parametrize(("command", "code"), [("verify", 0), ("recalc", 0), ("update", 2), ("calc", 2)])
def test_each_command_has_an_answer_for_it(command, code, tmp_path):
    path = tmp_path / "mine.xlsx"
    path.write_bytes(built().package.content())
    result = run(command, path)
    assert result.exit_code == code
    assert command == "recalc" or "examples of the functions and no index" in result.stderr
