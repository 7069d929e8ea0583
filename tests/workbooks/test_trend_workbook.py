"""Open a built workbook, change it as a user would, and recalculate."""

import datetime as dt
import io
from functools import cache

import openpyxl
import pandas as pd
import pytest

from indexbook.indices.registry import load
from indexbook.indices.trend_replicator.sample import sample
from indexbook_workbooks import building
from support import books
from support.cli import rows
from support.trend import small_trend
from support.typing_in import Typing


@cache
def built(edition):
    with books.little_room(30):
        return books.build(small_trend(), edition)


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_every_kind_of_input_is_live(edition):
    editing, tables = Typing(built(edition)), small_trend()
    changes = {"transaction_cost": 0.001, "as_printed": "TAR-7", "rate_lag": 1, "start_date": dt.date(2025, 5, 29)}
    for name, value in changes.items():
        editing.set_parameter(name, value)
    tables["parameters"] |= changes
    editing.cell("weights", "STXE", date="2025-07-15").value = 0.9
    tables["weights"].loc[tables["weights"]["date"] == "2025-07-15", "STXE"] = 0.9
    editing.cell("futures", "price", date="2025-07-16", id="TY", contract="2025-09").value = 108
    futures = tables["futures"] = tables["futures"].copy()
    futures.loc[
        (futures["date"] == "2025-07-16") & (futures["id"] == "TY") & (futures["contract"] == "2025-09"), "price"
    ] = 108
    editing.cell("components", "roll_days", id="STXE").value = 3
    tables["components"] = tables["components"].assign(roll_days=[5, 3, None])
    added = {
        "actions": pd.DataFrame({"ex_date": ["2025-07-22"], "id": "XLE", "type": "dividend", "amount": 0.4}),
        "holidays": rows("calendar,date,status\nXCBT,2025-07-24,closed"),
        "disruptions": rows("date\n2025-07-28"),
    }
    for name, frame in added.items():
        editing.append(name, frame)
        tables[name] = pd.concat([tables[name], frame])
    books.assert_matches_engine(editing.recalculated(), tables)


def _set(sheet, column, value, **where):
    return lambda editing: setattr(editing.cell(sheet, column, **where), "value", value)


def _paste(sheet, **cells):
    return lambda editing: editing.append(sheet, pd.DataFrame([cells]))


FAILURES = {
    "components, row 2: currency": _set("components", "currency", "EUR", id="TY"),
    "parameter calendar": lambda editing: editing.set_parameter("calendar", "XLON"),
    "prices, row 5: price must be a number": _set("prices", "XLE", "n/a", date="2025-05-22"),
    "fx, row 5: rate must be above 0": _set("fx", "EUR", -1, date="2025-05-22"),
    "transaction_cost must be a number": lambda editing: editing.set_parameter("transaction_cost", None),
    "dates must run from oldest to newest": _paste("prices", date="2025-06-02", XLE=50),
    "added or removed only by indexbook update": lambda editing: editing.book["weights"].cell(1, 5, "ES"),
    "within the rows that the formulas read": lambda editing: editing.book["prices"].cell(900, 1, 46000),
    "Every action can be applied": _paste("actions", ex_date="2025-07-22", id="XLF", type="dividend", amount=1),
    "Every dividend is below the price": _paste("actions", ex_date="2025-07-22", id="XLE", type="dividend", amount=70),
    "Each holiday names a calendar": _paste("holidays", calendar="NYSX", date="2025-07-24"),
    "The start date is a calculation day": lambda editing: editing.set_parameter("start_date", dt.date(2025, 5, 31)),
    "Contracts are written like 2024-03": _paste("futures", date="2025-08-01", id="TY", contract="U25", price=1),
}


def _assert_withheld(done, message):
    assert any(message in failed for failed in books.failed_checks(done.package))
    assert not any(isinstance(row[1], float) for row in done.package.values(done.package.area("results")))


@pytest.mark.parametrize("message", FAILURES)
def test_a_change_that_formulas_cannot_follow_fails_a_check_and_withholds_the_levels(message):
    editing = Typing(built("addin"))
    FAILURES[message](editing)
    _assert_withheld(editing.recalculated(), message)


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_a_second_price_for_a_held_contract_is_an_error(edition):
    editing = Typing(built(edition))
    _paste("futures", date="2025-08-01", id="TY", contract="2025-09", price=1)(editing)
    _assert_withheld(editing.recalculated(), "Every level can be calculated")


def test_warnings_leave_the_levels_standing():
    editing = Typing(built("addin"))
    for day in ("2025-08-14", "2025-08-15"):
        _paste("prices", date=day, XLE=45)(editing)
    _paste("weights", date="2025-08-14", TY=0.1, STXE=0.1, XLE=0.1)(editing)
    package = editing.recalculated().package
    warnings = " ".join(books.warned_checks(package))
    assert all(words in warnings for words in ("has all its weights", "uses that day's prices", "at most 10 days old"))
    assert books.failed_checks(package) == []


def test_users_text_stays_text():
    cell = openpyxl.load_workbook(io.BytesIO(built("plain").package.content()), read_only=True)["disruptions"]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_number_of_add_in_formulas_does_not_grow_with_the_history():
    def add_in_formulas(start):
        planned = building.plan(*load(sample(start)), "addin")
        columns = [column for placed in planned.placement.sheets.values() for column in placed.sheet.columns]
        return sum(1 if isinstance(column.addin, str) else len(column.addin or ()) for column in columns)

    assert add_in_formulas("2006-01-03") == add_in_formulas("2025-06-02") <= 300


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_a_pair_that_ends_goes_on_by_its_cross_in_the_workbook_too(edition):
    tables = small_trend()
    fx = tables["fx"] = tables["fx"].assign(EURGBP=lambda fx: (fx["EUR"] / fx["GBP"]).round(4))
    fx.loc[(fx["date"] > "2025-07-10") | (fx["date"] == "2025-06-18"), "EUR"] = None
    with books.little_room(20):
        done = books.build(tables, edition)
    books.assert_matches_engine(done, tables)
    job, inputs = load(tables)
    crossed = "EUR has no quotes for EUR from 2025-07-11, so EURGBP and GBP gave it"
    assert any(crossed in notice.message and notice.serious for notice in job.run(inputs).notices)
