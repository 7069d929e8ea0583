"""The Factsheet's figures, read from the page, against pandas and the engine's own parts of each move."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.indices.registry import load
from indexbook_workbooks.audit.verification import verify
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package
from support import books, daily, equity
from support.cli import run
from support.funds import small_funds
from support.overlay import small_overlay
from support.stacks import overlays
from support.trend import small_trend

pytestmark = pytest.mark.usefixtures("little_room")

LEFT, RIGHT = (2, 13), (14, 25)


def lines(package, columns=(2, 25)):
    """The filled cells of each row that has any, by the first of them."""
    grid = package.values(Area("Factsheet", 1, columns[0], 90, columns[1]))
    return [cells for row in grid if (cells := [cell for cell in row if cell not in (None, "")])]


def under(package, title, count, columns=(2, 25)):
    found = lines(package, columns)
    top = next(number for number, cells in enumerate(found) if cells[0] == title)
    return found[top + 1 : top + 1 + count]


def listed(package, title, columns):
    """A list's heading, and its figures by name."""
    heading, *rest = under(package, title, 14, columns)
    end = [cells[0] for cells in rest].index("Everything else") + 2
    return heading[1], dict(rest[:end])


def serial(day):
    return (pd.Timestamp(day) - pd.Timestamp("1899-12-30")).days


def calculated(tables, edition):
    with books.little_room(15):
        done = books.build(tables, edition)
    assert done.errors == done.kept == []
    return done.package


def volatility(levels):
    return levels.pct_change().std() * np.sqrt(252)


def test_returns_volatility_and_drawdown_over_several_years():
    days = pd.bdate_range("2022-11-15", "2025-03-12")
    walk = 100 * np.exp(np.cumsum(np.random.default_rng(5).normal(0, 0.01, len(days))))
    tables = {
        "parameters": {"methodology": "custom", "base": "supplied"},
        "basket": pd.DataFrame({"date": days, "level": walk.round(2)}),
        "overlays": overlays(fee={"type": "decrement", "percent": 0.05}),
    }
    package, levels = calculated(tables, "addin"), indexbook.calculate(tables).set_index("date")["level"]
    starts = {"Month to date": "2025-02-28", "Year to date": "2024-12-31", "1 month": "2025-02-12"}
    starts |= {"3 months": "2024-12-12", "1 year": "2024-03-12", "Since the start": "2022-11-15"}
    periods = {name: figures for name, *figures in under(package, "By period", 9)}
    for name, start in starts.items():
        growth, years = levels.iloc[-1] / levels[start], (days[-1] - pd.Timestamp(start)).days / 365.25
        yearly = growth ** (1 / years) - 1 if name == "Since the start" else "n/a"
        assert periods[name] == pytest.approx([serial(start), growth - 1, yearly, volatility(levels[start:])]), name
    assert periods["3 years"] == ["n/a"] * 4

    ends = [days[0], *levels.groupby(levels.index.year).tail(1).index]
    years = [levels[first:last] for first, last in pairwise(ends)][::-1]
    heading, returns, volatilities = under(package, "By calendar year", 3)
    assert heading == ["Year", 2025, 2024, 2023, 2022]
    assert returns[1:] == pytest.approx([year.iloc[-1] / year.iloc[0] - 1 for year in years])
    assert volatilities[1:] == pytest.approx([volatility(year) for year in years])

    drawdown = levels / levels.cummax() - 1
    risks = [volatility(levels), drawdown.iloc[-1], drawdown.min(), serial(drawdown.idxmin())]
    assert under(package, "Volatility since the start", 1) == [pytest.approx(risks)]
    assert ["It applies these rules to its base, in this order: decrement."] in lines(package)


def moves(base, since, scale=lambda row: 1.0):
    """Each part of the base's daily moves after a day, summed, over the level of that day."""
    first = base.row_of(np.datetime64(since))
    parts = pd.DataFrame([pd.Series(base.move(row)) * scale(row) for row in range(first + 1, len(base.days))])
    return parts.sum() / base.levels[first]


def outcome_of(tables):
    job, inputs = load(tables)
    return job.run(inputs)


def assert_largest(shown, expected, total):
    """In order of size, with a remainder that brings them to the total."""
    *names, _, whole = shown
    expected = expected[expected.abs() > 1e-8]
    assert names == list(expected.abs().sort_values(ascending=False).index[:10])
    assert [shown[name] for name in names] == pytest.approx(expected[names].tolist(), abs=1e-9)
    assert (shown[whole], shown["Everything else"]) == pytest.approx((total, total - expected[names].sum()), abs=1e-9)


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_holdings_and_turnover_of_shares(edition):
    """A rises by 20% and splits, B falls by 10%, and C comes in on the last day."""
    changes = [("2025-06-04", "A", 120), ("2025-06-05", "A", 60), ("2025-06-06", "B", 45)]
    tables = equity.flat("custom", "2025-06-05,A,split,,2", moves=changes, base="shares")
    tables["weights"] = equity.weights(d2025_06_02={"A": 0.5, "B": 0.5}, d2025_06_13={"A": 0.2, "C": 0.8})
    package = calculated(tables, edition)
    assert_largest(listed(package, "Largest holdings", LEFT)[1], pd.Series({"A": 0.2, "C": 0.8}), 1)
    since, shown = listed(package, "Largest contributors", RIGHT)
    assert since == serial("2025-06-02")
    assert_largest(shown, pd.Series({"A": 0.1, "B": -0.05}), 0.05)
    assert under(package, "By period", 9)[-1][-1] == pytest.approx(0.8)  # all of C is bought


def test_a_dividend_or_a_merger_is_no_loss_over_a_divisor():
    """A pays 10, 8 after tax, and falls by as much. B rises by 10% and is then taken over for C, which rises too."""
    changes = [("2025-06-04", "A", 90), ("2025-06-05", "B", 55), ("2025-06-09", "B", None), ("2025-06-11", "C", 22)]
    actions = "2025-06-04,A,dividend,10", "2025-06-09,B,merger,,2.75,,,C"
    tables = equity.flat("custom", *actions, moves=changes, base="divisor")
    tables["weights"] = equity.weights(d2025_06_02={"A": 0.5, "B": 0.3, "C": 0.2})
    shown = listed(calculated(tables, "plain"), "Largest contributors", RIGHT)[1]
    level = indexbook.calculate(tables)["level"].iloc[-1]
    assert_largest(shown, pd.Series({"A": -0.5 * 0.02, "B": 0.3 * 0.1, "C": (0.2 + 0.33) * 0.1}), level / 100 - 1)


def test_holdings_and_turnover_of_futures():
    tables, ids = small_trend(), ["TY", "STXE", "XLE"]
    package, base = calculated(tables, "addin"), outcome_of(tables).stack.base
    weights = tables["weights"].dropna().set_index("date").reindex(pd.to_datetime(base.days[1:]))
    assert_largest(listed(package, "Largest holdings", LEFT)[1], weights.iloc[-1], weights.iloc[-1].sum())
    assert under(package, "By period", 9)[-1][-1] == pytest.approx(weights.diff().abs().sum().sum() / 2)
    # The engine's parts are in points of the index, and the page's in those of the basket before costs.
    basket, first = base.index.base_level, base.row_of(np.datetime64("2025-07-01"))
    gains = moves(base, "2025-07-01", lambda row: basket[row - 1] / base.levels[row - 1])
    since, shown = listed(package, "Largest contributors", RIGHT)
    assert since == serial("2025-07-01")
    assert_largest(shown, gains[ids] * base.levels[first] / basket[first], basket[-1] / basket[first] - 1)


def test_contributors_of_funds_over_several_rebalances():
    tables = small_funds(rebalance="weekly")
    package, basket = calculated(tables, "addin"), outcome_of(tables).stack.base.basket
    since, shown = listed(package, "Largest contributors", RIGHT)
    gains = moves(basket, "2025-06-03")
    assert since == serial("2025-06-03")
    assert_largest(shown, gains[list(basket.ids)], gains.sum())


def test_a_supplied_basket_shows_the_changes_of_exposure():
    tables = small_overlay()
    heading, *_, whole = under(calculated(tables, "addin"), "By period", 9)
    assert heading[-1] == "Exposure traded"
    assert whole[-1] == pytest.approx(indexbook.calculate(tables)["exposure"].diff().abs().sum())


def test_a_failed_check_withholds_every_figure():
    package = Package(daily.recorded_book())
    package.sheet("securities").put(2, 2, "USD")  # the workbook was built for pounds
    shown = lines(recalculate(package).package)
    assert shown[2][0].startswith("DO NOT USE")
    assert [cell for cells in shown for cell in cells if not isinstance(cell, str)] == [2025]


def test_update_extends_it_and_verify_guards_it(tmp_path):
    book, package = tmp_path / "index.xlsx", Package(daily.recorded_book())
    package.sheet("Factsheet").put(2, 28, "Sent on Monday")
    book.write_bytes(package.content())
    for data in ([daily.data(tmp_path / "today", prices=daily.THURSDAY)], []):  # typed in, and then rebuilt
        run("update", book, *data)
        package = Package.open(book)
        assert package.sheet("Factsheet").value(2, 28) == "Sent on Monday"
        assert under(package, "As of", 1) == [pytest.approx([serial("2025-04-17"), 1036, 0.036, 0.036])]
    package.sheet("Factsheet").put(7, 8, 1100.0)
    book.write_bytes(package.content())
    found = verify(book, compare_editions=False).findings
    assert [(finding.place.address(), finding.problem) for finding in found] == [
        ("Factsheet!H7", "formula overwritten")
    ]
