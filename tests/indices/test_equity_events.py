"""Names that leave, join, freeze and return, each with its arithmetic (SHR-3, GKM-14 to GKM-16, ALL-7)."""

import numpy as np
import pytest

import indexbook
from indexbook.functions.calling import call
from indexbook.functions.catalogue import catalogue
from indexbook.indices.registry import load
from support.cli import rows
from support.equity import METHODOLOGIES, flat, weights

SELECTOR, MULTIFACTOR, SUSTAINABILITY = METHODOLOGIES
HALVES = {"A": 0.5, "B": 0.5}


def outcome(tables):
    job, inputs = load(tables)
    return job.compute(inputs)


def levels(tables):
    """By day of the month, for a history within June 2025. The index starts at 100 on Monday the 2nd."""
    results = outcome(tables).results
    return dict(zip(results["date"].dt.day, results["level"].round(9), strict=True))


def warnings_of(tables):
    return " ".join(notice.message for notice in outcome(tables).notices if notice.serious)


def held(tables, day):
    return outcome(tables).composition(np.datetime64(day))


def test_a_price_is_frozen_on_the_events_own_date_though_it_has_no_level():
    moves = [("2025-06-04", "A", 110), ("2025-06-05", "A", 60)]
    tables = flat(SELECTOR, "2025-06-04,A,takeover", "2025-06-05,A,split,,2", moves=moves)
    found = levels(tables | {"disruptions": rows("date\n2025-06-04")})
    assert (found[3], found[5], found[13]) == (100, 105, 105)


def test_an_event_without_a_quote_freezes_the_ex_price_and_a_weekends_the_fridays():
    moves = [("2025-06-05", "A", None), ("2025-06-06", "B", 60), ("2025-06-09", "A", 1), ("2025-06-09", "B", 1)]
    lines = ("2025-06-05,A,split,,2", "2025-06-06,A,delisting", "2025-06-08,B,merger")
    assert levels(flat(SELECTOR, *lines, moves=moves))[13] == 1 * 50 + 1 * 60


@pytest.mark.parametrize(
    ("set_date", "moves", "is_back"),
    [("07_31", [], True), ("07_01", [], False), ("07_31", [("2025-07-02", "A", None)], False)],
)
def test_a_name_returns_in_a_set_dated_after_it_left_if_it_has_had_a_price_since(set_date, moves, is_back):
    tables = flat(SELECTOR, "2025-06-04,A,takeover", last="2025-08-04", moves=moves)
    tables["weights"] = weights(d2025_06_02=HALVES, **{f"d2025_{set_date}": HALVES})
    assert held(tables, "2025-07-01") == {"B": 1}
    assert held(tables, "2025-08-01") == pytest.approx(HALVES if is_back else {"B": 1})
    assert ("A had an extraordinary event before being selected" in warnings_of(tables)) != is_back


def test_a_name_that_has_returned_follows_its_actions_and_can_leave_again():
    lines = ("2025-06-04,A,insolvency", "2025-08-05,A,split,,2", "2025-08-07,A,delisting")
    moves = [("2025-08-04", "A", None), ("2025-08-06", "A", 60), ("2025-08-08", "A", 5)]
    tables = flat(SELECTOR, *lines, last="2025-09-01", moves=moves, calendar="weekdays")
    tables["weights"] = weights(d2025_06_02=HALVES, d2025_07_31=HALVES)
    assert outcome(tables).results.set_index("date")["level"]["2025-08-04":"2025-08-08"].tolist() == [
        100,
        100,
        110,
        110,
        110,
    ]
    assert held(tables, "2025-09-01") == {"B": 1}


@pytest.mark.parametrize("methodology", [SELECTOR, MULTIFACTOR])
def test_an_event_long_before_the_start_bars_nobody(methodology):
    assert held(flat(methodology, "2024-01-10,A,takeover"), "2025-06-02") == pytest.approx(HALVES)


# A leaves on Friday the 6th, so at Thursday's close. It is half of the index at 100, and B is at 50.
@pytest.mark.parametrize(
    ("terms", "quote", "price"),
    [
        ("insolvency", 20, 20),
        ("insolvency,,,0", 20, 0),
        ("takeover,110", None, 110),
        ("takeover,110", 104, 104),
        ("takeover,110,,120", None, 120),
        ("merger,30,2,,,B", None, 30 + 2 * 50),
        ("merger,0,4,,,C", None, 4 * 20),
        ("merger,,3,,,B", None, 100),
    ],
)
def test_the_price_at_which_a_name_leaves(terms, quote, price):
    moves = [("2025-06-05", "A", quote), ("2025-06-06", "A", 1), ("2025-06-09", "B", 55)]
    tables = flat(MULTIFACTOR, f"2025-06-06,A,{terms}", moves=moves)
    found, level = levels(tables), 50 + price / 2
    assert [found[4], found[5], found[6], found[9]] == pytest.approx([100, level, level, level * 1.1])
    # It is that day's close as soon as it is published, not once the ex date has come.
    assert levels(tables | {"prices": tables["prices"][:4]})[5] == pytest.approx(level)


def test_a_deals_terms_are_converted_from_the_acquirers_currency():
    tables = flat(MULTIFACTOR, "2025-06-06,A,merger,30,4,,,C", moves=[("2025-06-05", "A", None)])
    tables["securities"].loc[2, "currency"] = "EUR"
    assert levels(tables | {"fx": rows("date,EUR\n2025-06-02,1.25")})[5] == 50 + (30 + 4 * 20 * 1.25) / 2


def test_a_deals_terms_without_the_acquirers_close_are_refused():
    with pytest.raises(indexbook.InputError, match="row 1, column other_id: A has no quote on its last day"):
        outcome(flat(MULTIFACTOR, "2025-06-06,A,merger,30,4,,,Z", moves=[("2025-06-05", "A", None)]))


@pytest.mark.parametrize(("ex_date", "warns"), [("10", False), ("11", True)])
def test_leaving_at_a_quote_over_five_days_old_is_a_warning(ex_date, warns):
    tables = flat(MULTIFACTOR, f"2025-06-{ex_date},A,delisting", moves=[("2025-06-05", "A", None)])
    assert ("over 5 days old: A delisting" in warnings_of(tables)) == warns


def test_a_leaving_price_that_falls_on_a_disrupted_day_shows_in_the_next_level():
    tables = flat(MULTIFACTOR, "2025-06-06,A,insolvency,,,10", moves=[("2025-06-06", "B", 55)])
    found = levels(tables | {"disruptions": rows("date\n2025-06-05")})
    assert (found[4], found[6]) == pytest.approx((100, 55 * 1.1))


def test_a_name_that_has_left_pays_no_dividend():
    found = indexbook.calculate(flat(MULTIFACTOR, "2025-06-06,A,dividend,10", "2025-06-06,A,takeover"))
    assert found[["level", "price_return", "gross_return"]].iloc[-1].tolist() == pytest.approx([100] * 3)


def test_shares_gained_on_a_saturday_take_part_in_mondays_actions():
    lines = ("2025-06-07,A,merger,,2,,,B", "2025-06-09,B,split,,2", "2025-06-09,B,dividend,5")
    found = indexbook.calculate(flat(MULTIFACTOR, *lines, moves=[("2025-06-09", "B", 20)]), steps=True).iloc[-1]
    assert (found["B_shares"], found["gross_return"], found["price_return"]) == pytest.approx((4e6, 100, 80))


# A gives half a C for each share on Wednesday the 4th. C trades from Friday, at 30.
@pytest.mark.parametrize(
    ("price", "parent", "expected"),
    [("20", 90, [100, 100, 102.5]), ("", 90, [95, 95, 102.5]), ("20", None, [100, 100, 102.5])],
)
def test_a_spun_off_company_is_valued_at_the_actions_price_until_it_trades(price, parent, expected):
    moves = [("2025-06-02", "C", None), ("2025-06-04", "A", parent), ("2025-06-06", "C", 30)]
    tables = flat(MULTIFACTOR, f"2025-06-04,A,spin_off,,0.5,{price},,C", moves=moves)
    assert [levels(tables)[day] for day in (4, 5, 6)] == expected
    assert ("counts as zero until it trades" in warnings_of(tables)) == (price == "")


@pytest.mark.parametrize("price", ["20", ""])
def test_a_parent_without_a_quote_falls_by_the_new_companys_close(price):
    moves = [("2025-06-02", "C", None), ("2025-06-04", "A", None), ("2025-06-04", "C", 30), ("2025-06-05", "C", 34)]
    found = levels(flat(MULTIFACTOR, f"2025-06-04,A,spin_off,,0.5,{price},,C", moves=moves))
    assert (found[4], found[5]) == (100, 50 + (100 - 15) / 2 + 34 / 4)


def test_a_disrupted_day_of_a_phase_in_does_not_put_off_the_later_ones():
    tables = flat(SUSTAINABILITY, last="2025-10-10") | {"disruptions": rows("date\n2025-10-02")}
    tables["weights"] = weights(d2025_06_02=HALVES, d2025_09_24={"A": 0.5, "C": 0.5})
    found = outcome(tables)
    added = [found.composition(np.datetime64(f"2025-10-0{day}"))["C"] for day in (1, 3, 6, 7)]
    assert added == pytest.approx([0.1, 0.3, 0.4, 0.5])


@pytest.mark.parametrize(("on_own_date", "frozen"), [(True, 110), (None, 120)])
def test_the_function_freezes_a_holidays_price_only_when_asked_to(on_own_date, frozen):
    """Workbooks of format 1 call it without that argument, and their own formulas freeze the next day's price."""
    days, dates = [[45000.0], [45002.0], [45003.0]], [[45000.0 + n] for n in range(4)]
    table = dates, [[100.0], [110.0], [120.0], [130.0]], "A"
    arguments = [days, "A", *table, *[None] * 5, 45001.0, None, None, on_own_date]
    assert call(catalogue()["IX_CLOSING_PRICES"], arguments) == [[100], [frozen], [frozen]]
