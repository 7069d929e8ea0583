"""The recipes, against arithmetic done here."""

import datetime as dt
import math
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.functions.calling import FunctionError, call
from indexbook.functions.catalogue import EVERYDAY, catalogue, group_of
from indexbook.functions.examples import example_grid
from indexbook.indices.trend_replicator.sample import sample


def table(name, *arguments, **options):
    header, *rows = call(catalogue()[f"IX_{name}"], [example_grid(given) for given in arguments], **options)
    return {name: [row[n] for row in rows if row[0] != ""] for n, name in enumerate(header)}


def refusal(name, *arguments):
    with pytest.raises(FunctionError) as raised:
        table(name, *arguments)
    return raised.value.message


def serial(day):
    return float((dt.date.fromisoformat(day) - dt.date(1899, 12, 30)).days)


# ES March 2024 expires on the 15th. It gains 1% a day, and June 2%.
DAYS = [f"2024-03-{day:02}" for day in (5, 6, 7, 8, 11, 12, 13, 14)]
WIDE = [["Date", "ESH4", "ESM4"], *([day, 5000 * 1.01**n, 5050 * 1.02**n] for n, day in enumerate(DAYS))]
ACTIVE = [1, 1, 0.8, 0.6, 0.4, 0.2, 0, 0]
LEVELS = np.cumprod([100] + [1.01 * weight + 1.02 * (1 - weight) for weight in ACTIVE[1:]]).tolist()


def long(march, june, *, chain=()):
    return [
        [day, *chain, code, price]
        for day, *prices in WIDE[1:]
        for code, price in zip((march, june), prices, strict=True)
    ]


@pytest.mark.parametrize(
    "settlements",
    [
        WIDE,
        [WIDE[0], *WIDE[:0:-1], [None] * 3],
        [["date", "2024-03-01", "2024-06-01"], *WIDE[1:]],
        [["Trade Date", "Contract", "Settle"], *long("H24", "Jun24")],
        [["date", "contract", "price"], *long("2024-03-01", 202406)],
        [["date", "id", "contract", "price"], *long("H4", "M4", chain=["ES"]), [DAYS[2], "NQ", "H4", 18000]],
    ],
    ids=["wide", "newest first", "months as dates", "vendor's headers", "months as numbers", "several chains"],
)
def test_a_roll_from_settlements_in_each_form(settlements):
    rolled = table("ROLLED_FUTURES", settlements, "es")
    assert rolled["date"] == list(map(serial, DAYS))
    assert rolled["active_weight"] == pytest.approx(ACTIVE)
    assert rolled["level"] == pytest.approx(LEVELS)
    assert set(rolled["note"]) == {""}


def test_a_chain_of_ones_own_and_a_later_start():
    months = "Mar Mar Mar Jun Jun Jun Sep Sep Sep Dec Dec Dec", "Mar Jun Jun Jun Sep Sep Sep Dec Dec Dec Mar+ Mar+"
    rolled = table("ROLLED_FUTURES", WIDE, "XY", -4, 1, 50, DAYS[2], "weekdays", *months, "third_friday")
    assert rolled["level"] == pytest.approx(np.cumprod([50, 1.01, 1.02, 1.02, 1.02, 1.02]))


def test_a_carried_price_is_named_on_the_days_whose_return_uses_it():
    rolled = table("ROLLED_FUTURES", [row for row in WIDE if row[0] != DAYS[3]], "ES")
    assert rolled["level"][3] == rolled["level"][2]
    assert [DAYS[2] in note for note in rolled["note"]] == [n in (3, 4) for n in range(len(DAYS))]


def test_dates_follow_the_1904_system():
    earlier = [WIDE[0], *([serial(day) - 1462, *prices] for day, *prices in WIDE[1:])]
    rolled = table("ROLLED_FUTURES", earlier, "ES", date1904=True)
    assert (rolled["date"][0], rolled["level"]) == (serial(DAYS[0]) - 1462, pytest.approx(LEVELS))


@pytest.mark.parametrize("chain", ["TY", "URO"])
def test_it_gives_an_index_that_holds_that_chain_alone(chain):
    tables = sample("2025-05-15", "2025-06-20")
    futures = tables["futures"][["date", "id", "contract", "price"]]
    expected = indexbook.calculate(
        {
            "parameters": {**tables["parameters"], "adjusted_return_factor": 0, "transaction_cost": 0},
            "components": pd.DataFrame({"id": [chain], "replication_cost": [0]}),
            "weights": tables["weights"][["date"]].assign(**{chain: 1.0}),
            "futures": futures[futures["id"] == chain],
            "fx": tables["fx"],
        }
    )
    rows = futures.assign(date=pd.to_datetime(futures["date"]).dt.strftime("%Y-%m-%d")).to_numpy().tolist()
    start = expected.iloc[0]
    arguments = [[list(futures.columns), *rows], chain, None, None, float(start["level"]), f"{start['date']:%Y-%m-%d}"]
    rolled = table("ROLLED_FUTURES", *arguments)
    assert sum(0 < weight < 1 for weight in rolled["active_weight"]) > 0
    assert rolled["level"] == pytest.approx(expected["level"].tolist(), rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([WIDE[1:], "ES"], "must hold the headers"),
        ([WIDE, "CL"], "so give its calendar, active_months, next_months, anchor_rule"),
        ([[row[:2] for row in WIDE], "ES"], "2024-06 is held, but has no price on or before 2024-03-06"),
        ([[*WIDE, [DAYS[0], 1, 2]], "ES"], "rows 2 and 10"),
        ([[*WIDE, ["2024-03-15", "high", 2]], "ES"], "row 10, column ESH4"),
        ([[["date", "ESH4", "NQH4"], *WIDE[1:]], "ES"], "two columns hold prices for 2024-03"),
        ([[["date", "ESH4", "Volume"], *WIDE[1:]], "ES"], "Head each column"),
        ([[WIDE[0], ["03/04/2024", 1, 2]], "ES"], "real dates"),
        ([[["date", "id", "contract", "price"], *long("H4", "M4", chain=["NQ"])], "ES"], "only of NQ"),
        ([WIDE[:1], "ES"], "no prices of ES"),
        ([WIDE, "ES", None, None, None, "2024-03-09"], "closed on 2024-03-09"),
        ([WIDE, "ES", None, None, None, "2025-03-07"], "the prices run from"),
        ([WIDE, "ES", -900], "argument roll_offset"),
    ],
)
def test_settlements_that_cannot_be_rolled(arguments, words):
    assert words in refusal("ROLLED_FUTURES", *arguments)


@pytest.mark.parametrize("seed", range(6))
def test_volatility_control_against_a_plain_loop(seed):
    random = np.random.default_rng(seed)
    days = np.busday_offset("2024-01-01", range(30))
    levels = (100 * np.cumprod(1 + random.normal(0, 0.01, 30))).tolist()
    rates = random.uniform(0, 0.05, 30).tolist()
    window, lag, band, most = 5, 1 + seed % 2, 0.1 * (seed % 3), 1.2
    weights, expected = [], [100.0]
    for row in range(window, 30):
        squares = sum(math.log(b / a) ** 2 for a, b in pairwise(levels[row - window : row + 1]))
        ratio = 0.15 / math.sqrt(252 / window * squares)
        weights.append(weights[-1] if weights and abs(ratio - weights[-1]) < band else min(most, ratio))
        if row > window:
            held = weights[max(len(weights) - 1 - lag, 0)]
            cash = rates[row - 1] * int((days[row] - days[row - 1]).astype(int)) / 360
            expected.append(expected[-1] * (1 + held * (levels[row] / levels[row - 1] - 1) + (1 - held) * cash))
    dates = ["Date", *map(str, days)]
    found = table("VOL_CONTROL_INDEX", dates, [7203, *levels], 0.15, most, window, band, lag, ["SOFR", *rates])
    assert found["weight"] == pytest.approx([""] * window + weights)
    assert found["level"] == pytest.approx([""] * window + expected)


def test_volatility_control_with_one_rate_a_gap_and_no_volatility():
    dates, levels = [*DAYS[:4], None, DAYS[4], None], [100, 100, 100, None, None, 110, None]
    found = table("VOL_CONTROL_INDEX", dates, levels, 0.1, 0.5, 2, None, None, 0.036)
    assert found["date"] == [serial(DAYS[n]) for n in (0, 1, 2, 4)]
    assert found["level"][2:] == pytest.approx([100, 100 * (1 + 0.5 * 0.1 + 0.5 * 0.036 * 4 / 360)])


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ([0.1], "needs 21 levels, and there are 3"),
        ([10], "argument target"),
        ([0.1, 1, 1, 0, 1, 5.3], "needs its % sign"),
        ([0.1, 1, 1, 0, 1, [None, None, 0.01]], "no rate on or before 2024-03-06"),
    ],
)
def test_volatility_control_refuses_what_would_mislead(rest, words):
    assert words in refusal("VOL_CONTROL_INDEX", DAYS[:3], [100, 101, 102], *rest)


HEADERS = ["ex_date", "type", "amount", "ratio"]
FRIDAY_AND_MONDAY = DAYS[3:5]


@pytest.mark.parametrize(
    ("actions", "shares"),
    [
        ([], 10),
        ([["2024-03-08", "split", None, 2], ["2024-03-12", "split", None, 2]], 10),
        ([["2024-03-11", "dividend", 10, None]], 10 * 100 / 92),
        ([["2024-03-11", "dividend", 4, None], ["2024-03-11", "special_dividend", 6, None]], 10 * 100 / 92),
        ([["2024-03-11", "dividend", 10, None], ["2024-03-11", "split", None, 2]], 20 * 50 / 42),
        ([["2024-03-11", "split", None, 2], ["2024-03-09", "dividend", 10, None]], 20 * 100 / 92),
    ],
    ids=["none", "outside the dates", "taxed", "two payments", "split first on one date", "else by ex date"],
)
def test_shares_follow_the_actions(actions, shares):
    found = table("SHARE_HISTORY", FRIDAY_AND_MONDAY, [100, 45], [HEADERS, *actions], 10, 0.2)
    assert found["shares"] == pytest.approx([10, shares])
    assert found["value"] == pytest.approx([1000, 45 * shares])


@pytest.mark.parametrize("seed", range(5))
def test_without_tax_or_new_prices_no_action_changes_the_value(seed):
    random = np.random.default_rng(seed)
    kinds = [("dividend", 0.5, None), ("split", None, 3), ("stock_dividend", None, 0.1), ("capital_reduction", None, 2)]
    actions = [[f"2024-03-{random.integers(6, 15):02}", *kind] for kind in kinds]
    found = table("SHARE_HISTORY", DAYS, [100] + [None] * 7, [HEADERS, *actions], 10)
    assert found["value"] == pytest.approx([1000] * 8)
    assert found["shares"][-1] > 10 * 3 * 1.1 / 2


def test_the_prices_header_picks_the_share_and_an_action_may_have_its_own_tax():
    actions = [
        ["Ex Date", "Ticker", "Type", "Amount", "withholding_tax"],
        [DAYS[4], "ABC", "Dividend", 10, 0],
        [DAYS[4], "XYZ", "dividend", 30, None],
    ]
    found = table("SHARE_HISTORY", ["Date", *FRIDAY_AND_MONDAY], ["ABC", 100, 90], actions, 9, 0.5)
    assert found["shares"] == pytest.approx([9, 10])
    assert "ABC, XYZ" in refusal("SHARE_HISTORY", FRIDAY_AND_MONDAY, [100, 90], actions, 9)


@pytest.mark.parametrize(
    ("actions", "words"),
    [
        ([[DAYS[4], "dividend", 1, None]], "must hold the headers"),
        ([HEADERS, [DAYS[4], "split", None, 2], [DAYS[4], "dividend", 60, None]], "row 3"),
        ([HEADERS, [DAYS[4], "split", None, None]], "row 2: this action needs its ratio"),
        ([HEADERS, [DAYS[4], "takeover", None, None]], "End the dates before 2024-03-11"),
        ([[*HEADERS, "Tax"], [DAYS[4], "dividend", 1, None, 0.3]], "withholding_tax"),
    ],
)
def test_actions_that_cannot_be_followed(actions, words):
    assert words in refusal("SHARE_HISTORY", FRIDAY_AND_MONDAY, [100, 90], actions, 9)


def test_the_everyday_functions_lead_and_each_group_stands_together():
    assert tuple(catalogue())[:12] == EVERYDAY
    groups = [group_of(function) for function in catalogue().values()]
    assert groups == sorted(groups, key=groups.index)
    assert group_of(catalogue()["IX_ROLL_START"]) == "Trend Replicator levels"
    assert group_of(catalogue()["IX_VALUE_FACTOR"]) == "Multifactor selection"
    assert group_of(catalogue()["IX_FX_RATE"]) == "Series (shared steps)"
