"""The plain formulas at the very edge of a rule, and at their floors, where ordinary data never lands."""

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.recalc.recalculation import recalculate
from support import books
from support.equity import flat
from support.funds import small_funds
from support.methodology import until
from support.stacks import drawn_terms, small_stack


@pytest.fixture(autouse=True)
def _little_room():
    with books.little_room(20):
        yield


class Plain:
    """A plain workbook whose workings can be read, and whose terms can be set to what was read."""

    def __init__(self, tables):
        planned = building.plan(*load(tables), "plain")
        self.sheets, self.package = planned.placement.sheets, recalculate(building.write(planned)).package

    def numbers(self, sheet, column):
        cells = self.package.values(self.sheets[sheet].area(column))
        return np.array([cell for (cell,) in cells if isinstance(cell, float)])

    def set(self, **values):
        for name, value in values.items():
            cell = self.package.area(name)
            self.package.sheet(cell.sheet).put(cell.top, cell.left, float(value))
        self.package = recalculate(self.package).package


def one_overlay(kind, **terms):
    return until(small_stack(own=drawn_terms(kind, np.random.default_rng(0)) | terms), "2025-04-30")


def test_a_figure_exactly_on_a_trigger_is_not_past_it():
    book = Plain(one_overlay("volatility_trigger", lower_trigger=0.0001, upper_trigger=0.99, max_exposure=5))
    risks = book.numbers("own", "exposure")[:-1] * book.numbers("own", "volatility")[1:]
    book.set(own_lower_trigger=risks.min(), own_upper_trigger=risks.max())
    assert not book.numbers("own", "rebalances").any()
    book.set(own_upper_trigger=risks.max() - 1e-9)
    assert book.numbers("own", "rebalances").argmax() == risks.argmax() + 1
    book.set(own_lower_trigger=risks.min() + 1e-9, own_upper_trigger=risks.max())
    assert book.numbers("own", "rebalances").argmax() == risks.argmin() + 1


def test_a_distance_that_is_exactly_the_band_changes_the_weight():
    book = Plain(one_overlay("volatility_control", band=0.99, target_volatility=0.005))
    gaps = book.numbers("own_volatility", "gap")
    assert not np.diff(book.numbers("own_volatility", "weight")).any()
    book.set(own_band=gaps.max())
    assert np.flatnonzero(np.diff(book.numbers("own_volatility", "weight")))[:1].tolist() == [gaps.argmax()]


def test_a_fee_or_interest_beyond_what_is_left_stops_the_level_at_zero():
    # A hundred-thousandth is left, and one day takes 5% / 365 or about 4% / 360, over a ten-thousandth.
    tables = small_stack(
        fee={"type": "decrement", "percent": 0.05}, excess={"type": "excess_return", "on": "base", "rate": "OVERNIGHT"}
    )
    tables["basket"]["level"] = np.where(tables["basket"]["date"] < "2025-03-06", 100.0, 0.001)
    book = Plain(until(tables, "2025-03-07"))
    assert [book.numbers(name, "level")[3:].tolist() for name in ("fee", "excess")] == [[0, 0], [0, 0]]


def test_the_trend_replicators_level_stops_at_zero():
    days = pd.bdate_range("2024-01-02", periods=3)
    tables = {
        "parameters": {"methodology": "trend-replicator", "start_date": "2024-01-02"},
        "components": pd.DataFrame({"id": ["ES"]}),
        "futures": pd.DataFrame({"date": days, "id": "ES", "contract": "H24", "price": [100, 40, 80]}),
        "weights": pd.DataFrame({"date": days, "ES": 2}),  # twice a fall of 60%
    }
    assert Plain(tables).numbers("index", "level").tolist() == [100, 0, 0]


def test_the_lag_brings_a_funds_rebalance_forward():
    tables = until(small_funds(rebalance="monthly", rebalance_day="first", rebalance_lag=2), "2025-04-04")
    planned = pd.to_datetime(Plain(tables).numbers("schedule", "planned"), unit="D", origin="1899-12-30")
    assert pd.Timestamp("2025-03-28") in planned  # two days before Tuesday 1 April
    assert pd.Timestamp("2025-04-01") not in planned


def test_rights_at_exactly_the_market_price_are_not_taken_up():
    # A stays half of the index, so its rise of 10% adds 5. With twice the shares it would add 6.67.
    tables = flat("multifactor", "2025-06-04,A,rights,,1,100", last="2025-06-05", moves=[("2025-06-05", "A", 110)])
    for results in (indexbook.calculate(tables), books.results(Plain(tables).package)):
        assert results["level"].iloc[-1] == pytest.approx(105)
