"""The drop-downs are live, and each of the two indices' own checks can fire."""

from datetime import datetime
from functools import cache

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.audit.calculator import Calculator
from support import books
from support.funds import drawn_parameters, small_funds
from support.overlay import small_overlay
from support.typing_in import Typing

pytestmark = pytest.mark.usefixtures("little_room")


@cache
def built(tables, edition):
    return books.build(tables(), edition)


def edited(tables, edition, **parameters):
    editing = Typing(built(tables, edition))
    for name, value in parameters.items():
        editing.set_parameter(name, pd.Timestamp(value) if name.endswith("_date") else value)
    return editing


def with_basket_returns(parameters):
    return parameters | {"return_method": parameters["return_method"].replace("look through", "basket")}


def assert_fires(editing, failing=(), warning=()):
    package = editing.recalculated().package
    for expected, found in ((failing, books.failed_checks(package)), (warning, books.warned_checks(package))):
        assert [text for text in expected if not any(text in message for message in found)] == []


def test_the_plain_fund_formulas_follow_drawn_parameters():
    package = built(small_funds, "plain").package.copy()
    for seed in range(5):
        parameters = with_basket_returns(drawn_parameters(seed))
        serial = (pd.Timestamp(parameters["start_date"]) - pd.Timestamp("1899-12-30")).days
        for name, value in (parameters | {"start_date": serial}).items():
            cell = package.area(name)
            package.sheet(cell.sheet).put(cell.top, cell.left, value if isinstance(value, str) else float(value))
        levels = [row[1:] for row in Calculator(package).read(package.area("results"))[1:] if row[0] != ""]
        expected = indexbook.calculate(small_funds(**parameters)).drop(columns="date")
        np.testing.assert_allclose(levels, expected, rtol=1e-10, err_msg=str(parameters))


def test_the_add_in_follows_drawn_parameters():
    parameters = with_basket_returns(drawn_parameters(14))
    books.assert_matches_engine(edited(small_funds, "addin", **parameters).recalculated(), small_funds(**parameters))


def test_a_reopened_exponential_index_needs_no_data_for_what_it_does_not_use():
    tables = small_funds(index_type="excess return", cash_rate="", volatility_method="exponentially weighted")
    tables["parameters"] |= {"exposure_lag": 3, "volatility_lag": 2, "reset": "monthly"}
    tables["funds"].loc[3] = ["YEN", "JPY", 0, "total return", 0, 0, 0, 0]
    tables["prices"]["YEN"] = 1.0
    job, inputs = load(tables)
    done = building.build(job, building.reopened(job, inputs, np.datetime64("2025-05-20")), "addin")[1]
    assert done.errors == []
    books.assert_same_results(books.results(done.package), job.run(inputs).results.query("date >= '2025-05-20'"))


def test_the_plain_overlay_follows_its_parameters():
    parameters = {"weight_lag": 4, "volatility_window": 7, "long_return_days": 3, "max_weight_change": 0.05}
    parameters |= {"max_exposure": 1.3, "upper_trigger": 0.09, "start_date": "2025-04-15"}
    books.assert_matches_engine(
        edited(small_overlay, "plain", **parameters).recalculated(), small_overlay(**parameters)
    )


def test_good_input_passes_every_check():
    """Only the basket's missing level of 22 April is remarked on."""
    for tables, edition in ((small_funds, "addin"), (small_overlay, "plain")):
        package = built(tables, edition).package
        assert books.failed_checks(package) == []
        assert [warning for warning in books.warned_checks(package) if "2025-04-22" not in warning] == []


def test_the_fund_checks_on_undefined_input():
    editing = edited(small_funds, "addin", index_type="excess return", fx_format="hedged", start_date="2025-03-09")
    editing.set_parameter("return_method", "log-return look through")
    editing.set_parameter("rebalance", "weekly")
    editing.set_parameter("rebalance_day", "3")
    editing.set_parameter("basket_start_date", datetime(2025, 3, 8))
    editing.cell("windows", "period", id="short").value = None
    editing.cell("actions", "amount", ex_date="2025-04-12").value = 900
    editing.cell("actions", "id", ex_date="2025-05-01").value = "OIL"
    for row in editing.book["rates"]["C2:C30"]:
        row[0].value = None
    editing.append("prices", pd.DataFrame({"date": ["2026-09-01"], "GOLD": [90]}))
    failing = ["Only a total return index is hedged", "A weekly rebalance", "Each window has", "USD funding"]
    failing += ["basket's start date", "enough history", "The start date is", "dividend is below", "Every action"]
    assert_fires(editing, [*failing, "Every level can", "schedule reach", "the basket's own returns"])


def test_the_fund_warnings():
    editing = edited(small_funds, "addin", rebalance_day="last", end_date="2025-07-01")
    for day in ("2025-04-30", "2025-07-03"):
        editing.cell("prices", "GOLD", date=day).value = None
    for day in pd.bdate_range("2025-06-16", "2025-07-03"):
        editing.cell("rates", "ESTR", date=f"{day:%Y-%m-%d}").value = None
    editing.append("disruptions", pd.DataFrame({"date": pd.bdate_range("2025-04-14", "2025-04-24").drop("2025-04-18")}))
    warning = ["last row of prices", "cut off by end_date", 'rebalance back": 1 found (2025-04-29)', "fixing of ESTR"]
    assert_fires(editing, warning=[*warning, 'in a row": 1 found (2025-04-24)'])


def test_the_overlay_checks():
    editing = edited(small_overlay, "plain", start_date="2025-03-08", lower_trigger=0.09, end_date="2025-06-27")
    editing.cell("basket", "level", date="2025-06-27").value = None
    for day in pd.bdate_range("2025-06-12", "2025-06-30").drop("2025-06-19"):
        editing.cell("rates", "OVERNIGHT", date=f"{day:%Y-%m-%d}").value = None
    editing.append("disruptions", pd.DataFrame({"date": pd.bdate_range("2025-05-08", "2025-05-15")}))
    failing = ["enough history", "The start date is", "The triggers", "Every level can"]
    warning = [
        "that day's basket level",
        "cut off by end_date",
        "fixing of OVERNIGHT",
        "fixing of THREE_MONTH",
        "in a row",
    ]
    assert_fires(editing, failing, warning)
