"""The custom bases of shares, and what a basket tells its clients."""

import numpy as np
import pytest

import indexbook
from indexbook.indices.registry import load
from support.cli import rows
from support.equity import flat, weights

MEMBERS = "date,id,shares\n2025-06-02,A,6\n2025-06-02,B,6\n2025-06-02,C,5"


def custom(*lines, members=MEMBERS, **options):
    """A at 100, B at 50 and C at 20. By market cap they weigh 60%, 30% and 10%."""
    tables = flat("custom", *lines, **{"base": "divisor", **options})
    del tables["weights"]
    return tables | {"members": rows(members)}


def base(tables):
    job, inputs = load(tables)
    own = job.compute(inputs).stack.base
    return getattr(own, "basket", own)


def shares(portfolio):
    return {position.id: position.shares for position in portfolio.positions}


def test_a_split_moves_a_price_weighted_indexs_divisor():
    moves = [("2025-06-04", "A", 25), ("2025-06-05", "C", 39)]
    own = base(custom("2025-06-04,A,split,,4", weighting="price", moves=moves))
    assert own.levels[2:4].tolist() == pytest.approx([100, 100 * (25 + 50 + 39) / (25 + 50 + 20)])
    close = own.statement(3).close
    assert (shares(close), close.divisor) == ({"A": 1, "B": 1, "C": 1}, pytest.approx(0.95))


@pytest.mark.parametrize("kind", ["divisor", "shares"])
def test_a_cap_hands_the_excess_to_the_others(kind):
    own = base(custom(weighting="market_cap", cap="45%", base=kind))
    assert own.composition(own.days[0]) == pytest.approx({"A": 0.45, "B": 0.55 * 0.75, "C": 0.55 * 0.25})


def test_given_shares_follow_a_split_when_their_set_is_applied_again():
    options = {"weighting": "market_cap", "rebalance": "weekly", "moves": [("2025-06-04", "A", 50)]}
    own = base(custom("2025-06-04,A,split,,2", **options))
    assert shares(own.statement(len(own.days) - 1).close) == {"A": 12, "B": 6, "C": 5}


@pytest.mark.parametrize(
    ("day", "disrupted", "expected"),
    [("first", "", ["06-09"]), ("last", "", ["06-06", "06-13"]), ("last", "2025-06-06", ["06-09", "06-13"])],
)
def test_the_days_of_a_weekly_rebalance(day, disrupted, expected):
    tables = custom(weighting="equal", rebalance="weekly", rebalance_day=day) | {
        "disruptions": rows(f"date\n{disrupted}")
    }
    own = base(tables)
    assert [str(day)[5:] for day in own.days[own.plan.rebalancing_rows()[1:]]] == expected


def test_a_set_dated_on_a_saturday_goes_in_after_mondays_close():
    members = "date,id\n2025-05-01,A\n2025-05-01,B\n2025-06-07,C"
    moves = [("2025-06-09", "A", 120), ("2025-06-09", "C", 40), ("2025-06-10", "C", 44)]
    found = indexbook.calculate(custom(members=members, weighting="equal", moves=moves, start_date=""))
    assert found["level"][4:7].tolist() == pytest.approx([100, 110, 121])
    assert list(found.columns[3:]) == ["price_return", "net_return", "gross_return"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weighting": "equal", "cap": "30%"}, "members.*row 1: the cap cannot be met.*cap to 33.34% or more"),
        ({"weighting": "price", "base": "shares"}, "price weighting needs a divisor"),
        ({"weighting": "market_cap", "members": "date,id\n2025-06-02,A"}, "row 1, column shares: A has no shares"),
        ({"weighting": "equal", "members": "date,id\n2025-06-02,D"}, "column id: D is not in securities"),
        ({}, "the table weights is missing"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(indexbook.InputError, match=message):
        indexbook.calculate(custom(**options))


def test_what_a_weighting_does_not_read_is_named():
    tables = custom(weighting="equal") | {"weights": weights(d2025_06_02={"A": 1})}
    said = " ".join(notice.message for notice in base(tables).notices)
    assert "this table is not used" in said
    assert "column shares: weighting is equal, so this column is not used" in said


def test_the_next_open_and_the_coming_actions_of_a_share_basket():
    lines = ("2025-06-16,A,split,,2", "2025-06-16,A,dividend,5", "2025-06-20,B,dividend,1", "2025-06-20,C,split,,2")
    own = base(flat("factor-selector", *lines))
    statement, reinvested = own.statement(len(own.days) - 1), 50 / (50 - 5 * 0.8)
    assert statement.next_open.day == np.datetime64("2025-06-16")
    assert statement.next_open.positions[0][3:] == pytest.approx((50 - 5 * 0.8, 1, reinvested))
    # How many shares B's dividend buys depends on a price that is not known yet. C is not held.
    effects = [number for action in statement.actions for number in (action.shares_before, action.shares_after)]
    assert effects == pytest.approx([0.5, 1, 1, reinvested, 1, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("methodology", "effective", "weight"),
    [
        ("multifactor", "2025-07-31", 0.75),
        ("factor-selector", "2025-07-01", 0.5),
        ("sustainability-vc", "2025-10-07", 0.5),
    ],
)
def test_a_pending_rebalance(methodology, effective, weight):
    tables = flat(methodology, moves=[("2025-06-12", "C", 60)])
    tables["weights"] = weights(d2025_06_02={"A": 0.5, "B": 0.5}, d2025_06_10={"A": 0.5, "C": 0.5})
    own = base(tables)
    pending = own.statement(len(own.days) - 1).pending
    assert (own.statement(2).pending, str(pending.effective)) == (None, effective)
    assert (pending.weights["C"], pending.portfolio.level) == pytest.approx((weight, 100))


def test_a_custom_indexs_next_set_is_pending_until_its_date():
    own = base(custom(members="date,id\n2025-06-02,A\n2025-06-21,B\n2025-06-21,C", weighting="price"))
    pending = own.statement(len(own.days) - 1).pending
    assert (str(pending.effective), shares(pending.portfolio)) == ("2025-06-23", {"B": 1, "C": 1})
