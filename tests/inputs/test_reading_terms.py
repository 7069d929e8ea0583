"""Actions and futures in vendors' words."""

import datetime as dt
import random

import pandas as pd
import pytest

from indexbook import InputError
from indexbook.indices.trend_replicator.declarations import FUTURES
from indexbook.inputs.reading.raw import RawTable, ReadOptions
from indexbook.inputs.tables import ACTIONS
from indexbook.inputs.validation import typed_table


def action(kind, ratio):
    cells = {"Symbol": ["A"], "Ex-Dividend Date": "2024-01-02", "Event": kind, "Split Ratio": [ratio]}
    return typed_table(RawTable("actions", pd.DataFrame(cells, dtype=object)), ACTIONS).iloc[0]


def future(chain="ES", contract="2024-03", price="1", **options):
    cells = {"Trade Date": ["2024-01-02"], "Root": chain, "Contract Month": contract, "Close": "9", "Settle": price}
    return typed_table(RawTable("futures", pd.DataFrame(cells, dtype=object), ReadOptions(**options)), FUTURES).iloc[0]


@pytest.mark.parametrize(
    ("words", "ratio", "kind", "number"),
    [
        ("Stock Split", "2-for-1", "split", 2),
        ("SPLF", "3 for 2", "split", 1.5),
        ("Reverse Split", "1-for-10", "split", 0.1),
        ("Reverse Split", "0.25", "split", 0.25),
        ("Capital Reduction", "1-for-10", "capital_reduction", 10),
        ("Bonus Issue", "1 for 20", "stock_dividend", 0.05),
        ("Rights Issue", "1-for-4", "rights", 0.25),
        ("Spinoff", "1 for 8", "spin_off", 0.125),
        ("Special Cash", "1", "special_dividend", 1),
    ],
)
def test_types_and_ratios_in_words(words, ratio, kind, number):
    assert list(action(words, ratio)[["type", "ratio"]]) == [kind, number]


@pytest.mark.parametrize(
    ("kind", "ratio", "message"),
    [
        ("split", "2:1", "either way round.*new shares per old"),
        ("split", "3/2", "either way round"),
        ("split", dt.time(2, 1), "Excel converts"),
        ("split", "2-for-0", "no single meaning"),
        ("Reverse Split", 10.0, "fewer shares.*0.1 or 1-for-10"),
        ("Reverse Split", "10-for-1", "fewer shares"),
        ("stock_dividend", "11-for-10", "no single meaning"),
        ("Scrip", "1", "not a choice"),
    ],
)
def test_terms_with_two_meanings_are_refused(kind, ratio, message):
    with pytest.raises(InputError, match=message):
        action(kind, ratio)


@pytest.mark.parametrize(
    "code", ["ESH4 Index", "ESH24 INDEX", "/ESH4", "ESH24.CME", "ESH4^2", "MAR 24", "ES Mar24", "03/2024", "Mrz 24"]
)
def test_contract_codes(code):
    assert future(contract=code)["contract"] == "2024-03"


@pytest.mark.parametrize(("chain", "code"), [("NQ", "NQ1 Index"), ("TU", "TU1"), ("ES", "ES2 Index")])
def test_a_rolling_series_is_not_taken_for_a_contract(chain, code):
    with pytest.raises(InputError, match="rolling series"):
        future(chain, code)


@pytest.mark.parametrize(
    ("text", "ticks"), [("110'280", 28), ("110-28", 28), ("110-28+", 28.5), ("110'28.25", 28.25), ("110-28 3/4", 28.75)]
)
def test_a_treasury_future_is_in_32nds(text, ticks):
    assert future("TY", price=text)["price"] == 110 + ticks / 32


def test_any_eighth_of_a_32nd_reads_back():
    rng = random.Random(0)
    for _ in range(20):
        points, ticks, eighths = rng.randint(95, 140), rng.randrange(32), rng.randrange(8)
        text = f"{points}'{ticks:02}{int(eighths / 8 * 10)}"
        assert future("ZT", price=text)["price"] == points + (ticks + eighths / 8) / 32


def test_an_apostrophe_in_another_chain_is_thousands_only_if_it_cannot_be_32nds():
    assert future("NIY", price="38'120")["price"] == 38120
    assert future("NOTE", price="110'280", decimal_mark="point")["price"] == 110280
    for chain, price in (("NOTE", "110'280"), ("TY", "110'480")):
        with pytest.raises(InputError, match="32nds"):
            future(chain, price=price, decimal_mark="point" if chain == "TY" else None)
