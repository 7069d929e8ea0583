"""Stacks in both editions, and the live overlays sheet."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.blocks.overlay_table import overlay_types
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.audit.switches import readings_table
from indexbook_workbooks.recalc.recalculation import recalculate
from support import books
from support.funds import small_funds
from support.libreoffice import assert_libreoffice_agrees
from support.stacks import drawn_stack, drawn_terms, overlays, small_stack
from support.typing_in import Typing

pytestmark = pytest.mark.usefixtures("little_room")

FEE = {"type": "decrement", "percent": 0.05}
RATE = {"type": "excess_return", "rate": "OVERNIGHT"}


@pytest.mark.parametrize("edition", books.EDITIONS)
@pytest.mark.parametrize("seed", range(3))
def test_the_engine_and_both_editions_agree_on_a_drawn_stack(seed, edition, tmp_path):
    """Every other one is reopened, so that the opening state is tried too."""
    job, inputs = load(drawn_stack(seed, list(overlay_types())))
    full = job.run(inputs)
    row = 10 * (seed % 2)
    recent = full.reopen(full.stack.days[row]) if row else inputs
    done = building.build(job, recent, edition)[1]
    (tmp_path / "book.xlsx").write_bytes(done.package.content())
    books.assert_matches_engine(done, tmp_path / "book.xlsx")
    books.assert_same_results(books.results(done.package), full.results[row:].reset_index(drop=True))
    books.assert_trace_agrees(done.package, [45812.0])  # 4 June 2025


def test_an_overlay_of_the_same_type_as_its_base_keeps_its_own_names_and_days():
    control = drawn_terms("volatility_control", np.random.default_rng(1))
    control |= {"index_type": "excess return basket", "cash_rate": "ESTR", "cash_calendar": "index"}
    tables = small_funds() | {"overlays": overlays(volatility=control)}
    books.assert_matches_engine(books.build(tables, "plain"), tables)


def test_an_overlays_readings_are_listed_and_a_switch_of_its_own_is_not_called_in_force():
    control = drawn_terms("volatility_control", np.random.default_rng(2)) | {"as_printed": "FRC-2"}
    listed = readings_table(*load(small_stack(own=control))).set_index("reading")["in_force"]
    assert (listed["FRC-2"], listed["FRC-4"]) == ("as the overlay's as_printed says", "as read")


def test_a_volatility_control_without_a_funding_rate_fails_a_check_once_it_needs_one():
    control = drawn_terms("volatility_control", np.random.default_rng(2)) | {"index_type": "excess return basket"}
    tables = small_stack(own=control)
    del tables["currencies"]
    done = books.build(tables, "plain")
    books.assert_matches_engine(done, tables)
    failed = books.failed_checks(with_terms(done.package, own_index_type="excess return").package)
    assert "Overlay own: USD funding level has its rate" in failed[0]


def test_the_plain_formulas_keep_zero_final_and_give_no_volatility_the_maximum_weight():
    random = np.random.default_rng(0)
    tables = small_stack(
        trigger=drawn_terms("volatility_trigger", random) | {"max_exposure": 1.5},
        control=drawn_terms("volatility_control", random)
        | {"on": "base", "index_type": "total return", "volatility_method": "unbiased no-mean", "max_exposure": 2},
        points={"type": "decrement", "on": "base", "points": 2000},
        geared={"type": "leverage", "on": "base", "factor": 5},
    )
    tables["basket"]["level"] = np.where(tables["basket"]["date"] < "2025-06-02", 100.0, 75.0)
    steps = indexbook.calculate(tables, steps=True)
    assert steps[["trigger_exposure", "control_exposure"]].iloc[0].tolist() == [1.5, 2]
    assert steps[["points_level", "geared_level"]].iloc[-1].tolist() == [0, 0]
    books.assert_matches_engine(books.build(tables, "plain"), tables)


@cache
def built():
    return books.build(small_stack(fee=FEE, er=RATE), "plain").package


def with_terms(package, **values):
    """The workbook, with cells of the overlays sheet changed by their defined names."""
    package = package.copy()
    for name, value in values.items():
        cell = package.area(name)
        package.sheet(cell.sheet).put(cell.top, cell.left, value)
    return recalculate(package)


def test_a_changed_fee_or_start_changes_the_result():
    done = with_terms(built(), fee_percent=0.01, fee_start_date=45748.0, er_basis=365.0, er_start_level=50.0)
    fee, rate = FEE | {"percent": 0.01, "start_date": "2025-04-01"}, RATE | {"basis": 365, "start_level": 50}
    books.assert_matches_engine(done, small_stack(fee=fee, er=rate))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"fee_type": "excess_return"}, "fee: type was decrement"),
        ({"er_on": "base"}, "er: on was fee"),
        ({"er_rate": "THREE_MONTH"}, "er: rate was OVERNIGHT"),
        ({"fee_percent": 5.0}, "fee: percent must be a number"),
        ({"fee_percent": ""}, "fee: percent must be a number"),
        ({"er_start_date": 45752.0}, "Overlay er: the start date is a calculation day"),  # a Saturday
    ],
)
def test_a_change_that_formulas_cannot_follow_fails_a_check(values, message):
    assert message in " ".join(books.failed_checks(with_terms(built(), **values).package))


def test_a_users_note_stays_on_the_sheet_of_a_reopened_index():
    tables = small_stack(fee=FEE)
    tables["overlays"]["note"] = ["", "Agreed in March"]
    job, inputs = load(tables)
    table = building.plan(job, job.run(inputs).reopen(np.datetime64("2025-06-02")), "addin").layout.inputs.table(
        "overlays"
    )
    notes = dict(zip(table["name"], table["note"], strict=True))
    assert (notes["percent"], notes["basis"]) == ("Agreed in March", "Days in a year")


def test_a_new_row_of_overlays_fails_a_check():
    editing = Typing(books.build(small_stack(fee=FEE), "addin"))
    editing.append("overlays", pd.DataFrame({"overlay": ["more"], "name": ["type"], "value": ["decrement"]}))
    assert "indexbook update" in books.failed_checks(editing.recalculated().package)[0]


def test_libreoffice_agrees_with_every_plain_formula_of_every_type():
    assert_libreoffice_agrees(books.build(drawn_stack(4, list(overlay_types()), 5), "plain").package)
