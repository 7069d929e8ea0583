"""A month at the desk: each day's open.csv, valued at that day's closes, gives that day's level.

The files are read as a client would read them, and valued by plain arithmetic on the input tables.
"""

import csv
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from indexbook.indices.trend_replicator.sample import sample
from support import books, equity
from support.cli import rows, run, write_folder
from support.methodology import until
from support.stacks import overlays

DAYS = [f"{day:%Y-%m-%d}" for day in pd.bdate_range("2025-03-03", "2025-04-01")]
SPLIT, REBALANCE, CORRECTED = "2025-03-11", "2025-03-14", "2025-03-19"


@pytest.fixture(autouse=True)
def _little_room():
    with books.little_room(20):
        yield


def shares(**parameters):
    """Three names in two currencies, with a dividend, a split and a rebalance that brings CCC in."""
    walks = np.exp(np.cumsum(np.random.default_rng(7).normal(0, 0.008, (4, len(DAYS))), axis=1))
    prices = pd.DataFrame({"date": DAYS, "AAA": 100 * walks[0], "BBB": 50 * walks[1], "CCC": 20 * walks[2]})
    prices.loc[prices["date"] >= SPLIT, "AAA"] /= 2
    return {
        "parameters": {"methodology": "custom", "base": "divisor", "start_date": DAYS[0], **parameters},
        "securities": rows("id,currency,withholding_tax\nAAA,USD,15%\nBBB,EUR,0\nCCC,USD,0"),
        "weights": equity.weights(d2025_03_03={"AAA": 0.6, "BBB": 0.4}, d2025_03_14={"AAA": 0.3, "CCC": 0.7}),
        "prices": prices.round(2),
        "fx": pd.DataFrame({"date": DAYS, "EUR": (1.1 * walks[3]).round(4)}),
        "actions": equity.actions("2025-03-06,BBB,dividend,1", f"{SPLIT},AAA,split,,2", "2025-03-17,CCC,dividend,0.4"),
    }


def stacked():
    """A fee on the excess return of a basket that reinvests its dividends."""
    rates = pd.DataFrame({"date": ["2025-02-28", *DAYS], "SOFR": np.linspace(4.4, 4.2, len(DAYS) + 1).round(2)})
    stack = overlays(excess={"type": "excess_return", "rate": "SOFR"}, fee={"type": "decrement", "percent": 0.05})
    return {**shares(base="shares"), "rates": rates, "overlays": stack}


def futures():
    """Two chains through their March rolls, one of them in euros, and an ETF that splits. It rebalances daily."""
    tables, ids = sample(DAYS[0], DAYS[-1]), ["ES", "STXE", "XLE"]
    prices = tables["prices"][["date", "XLE"]].copy()
    prices.loc[prices["date"] >= SPLIT, "XLE"] /= 2
    return {
        **tables,
        "components": pd.DataFrame({"id": ids}),
        "weights": tables["weights"][["date", *ids]],
        "futures": tables["futures"][tables["futures"]["id"].isin(ids)],
        "prices": prices,
        "actions": rows(f"ex_date,id,type,ratio\n{SPLIT},XLE,split,2"),
    }


def known_on(tables, day):
    """Prices up to that evening. Weights are supplied a day ahead."""
    ahead = DAYS[min(DAYS.index(day) + 1, len(DAYS) - 1)]
    return {**until(tables, day), "weights": until(tables, ahead)["weights"]}


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def worth(opens, version, tables, day):
    """Shares x price x fx / divisor. An underlying level is valued in the same way, from its own file."""

    def on_day(table):
        return tables[table][pd.to_datetime(tables[table]["date"]) == day]

    total = 0.0
    for line in opens[version]:
        assert line["date"] == day
        if line["kind"] == "level":
            price = worth(opens, line["id"], tables, day)
        elif line["kind"] == "future":
            quotes = on_day("futures")
            price = quotes["price"][quotes["id"] + " " + quotes["contract"].astype(str).str[:7] == line["id"]].item()
        else:
            price = 1.0 if line["kind"] == "cash" else on_day("prices")[line["id"]].item()
        fx = 1.0 if line["currency"] == "USD" else on_day("fx")[line["currency"]].item()
        total += float(line["shares"]) * price * fx / float(line["divisor"])
    return total


def succeeded(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize(
    ("make", "misquoted", "versions"),
    [(shares, "CCC", []), (futures, "XLE", []), (stacked, "CCC", ["excess_level", "base_level"])],
    ids=["equity", "futures", "stacked"],
)
def test_each_open_file_gives_the_next_level(make, misquoted, versions, tmp_path):
    right = make()
    wrong = {**right, "prices": right["prices"].copy()}
    wrong["prices"].loc[wrong["prices"]["date"] == REBALANCE, misquoted] *= 1.02
    source, book, out = tmp_path / "index", tmp_path / "index.xlsx", tmp_path / "out"

    def publish(tables, day):
        """The level, and each version's open file."""
        write_folder(source, known_on(tables, day))
        opens = {}
        for version in [*versions, "level"]:
            succeeded("publish", source, "--date", day, "--version", version, "-o", out)
            opens[version] = read(out / "open.csv")
        return float(read(out / "levels.csv")[0]["level"]), opens

    tables, (level, opens) = wrong, publish(wrong, DAYS[0])
    for evening, day in pairwise(DAYS):
        if day == CORRECTED:  # a price of the rebalance was wrong, so last night's files are sent again
            succeeded("new", source, "-o", book)
            tables, sent = right, level
            level, opens = publish(tables, evening)
            assert abs(level / sent - 1) > 1e-7
        expected = worth(opens, "level", tables, day)
        level, opens = publish(tables, day)
        assert level == pytest.approx(expected, rel=1e-10), day

    # The workbook was built with the wrong price. Once it is restated, it gives the files that the folder does.
    succeeded("update", book, source, "--restate", "--reason", "A wrong close", "--expect", DAYS[-1])
    succeeded("publish", book, "-o", tmp_path / "from book")
    for name in ("levels.csv", "open.csv"):
        ours, theirs = (pd.read_csv(folder / name) for folder in (out, tmp_path / "from book"))
        pd.testing.assert_frame_equal(ours, theirs, rtol=1e-12)
