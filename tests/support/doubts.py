"""A small index of two shares, and faults to put in its data."""

import numpy as np
import pandas as pd

from indexbook.indices.registry import load
from support.cli import rows

DAYS = pd.bdate_range("2024-03-04", "2024-03-22")
DAY, LAST = "2024-03-14", "2024-03-22"


def two_shares(days=DAYS, **parameters):
    """AAA in dollars and BBB in pence, in an index in pounds. Prices move by about 0.5% a day."""
    steps = np.random.default_rng(7).normal(0, [0.005, 0.005, 0.002], (len(days), 3))
    aaa, bbb, dollar = ([100, 2400, 0.79] * np.exp(steps.cumsum(axis=0))).T
    months = days[~days.to_period("M").duplicated()]
    return {
        "parameters": {"methodology": "factor-selector", "start_date": days[0].date(), **parameters},
        "securities": rows("id,currency\nAAA,USD\nBBB,GBp"),
        "weights": pd.DataFrame({"date": months, "AAA": 0.6, "BBB": 0.4}),
        "prices": pd.DataFrame({"date": days, "AAA": aaa.round(2), "BBB": bbb.round(2)}),
        "fx": pd.DataFrame({"date": days, "USD": dollar.round(4)}),
    }


def warnings(tables):
    """The warnings of a calculation."""
    job, inputs = load(tables, "levels")
    return [notice.message for notice in job.run(inputs).notices if notice.serious]


def since(tables, table, day, column, change, until="2100-01-01"):
    """A copy with one series changed from a day on."""
    frame = tables[table].copy()
    own = frame["date"].between(day, until)
    frame.loc[own, column] = change(frame.loc[own, column])
    return {**tables, table: frame}


def scaled(tables, factor, day=DAY, until="2100-01-01"):
    """AAA's price times a factor."""
    return since(tables, "prices", day, "AAA", lambda prices: prices * factor, until)


def acted(tables, *actions):
    """With these rows of ex_date, id, type, amount, ratio and price."""
    lines = [action + "," * (5 - action.count(",")) for action in actions]
    return {**tables, "actions": rows("\n".join(["ex_date,id,type,amount,ratio,price", *lines]))}


def without(tables, table, *days):
    """Less some days' rows."""
    return {**tables, table: tables[table][~tables[table]["date"].isin(pd.to_datetime(days))]}


def with_row(tables, table, day, **values):
    """With one more row."""
    frame = pd.concat([tables[table], pd.DataFrame([{"date": pd.Timestamp(day), **values}])])
    return {**tables, table: frame.sort_values("date", ignore_index=True)}


def resent(tables, day=LAST):
    """With the prices of the day before."""
    prices = tables["prices"].copy()
    row = prices.index[prices["date"] == day][0]
    prices.iloc[row, 1:] = prices.iloc[row - 1, 1:]
    return {**tables, "prices": prices}


def shifted(tables, name, days):
    """One security's dates moved by some days."""
    prices = tables["prices"].set_index("date")
    moved = prices.pop(name).shift(days, freq="D")
    moved[prices.index[0]] = moved.get(prices.index[0], moved.iloc[0] + 0.5)
    both = pd.concat([prices, moved], axis=1, sort=True)[: prices.index[-1]]
    return {**tables, "prices": both.rename_axis("date").reset_index()}


def with_fx(tables, **columns):
    """With these FX columns, each a function of pounds per dollar."""
    fx = tables["fx"]
    return {**tables, "fx": fx[["date"]].assign(**{name: of(fx["USD"]) for name, of in columns.items()})}


CLEAN = two_shares()
EURO = two_shares(currency="EUR")
SPRING_DAYS = pd.bdate_range("2024-01-02", "2024-05-10")
SPRING = two_shares(SPRING_DAYS)


def ecb(tables):
    """Units per euro, headed by the currency alone."""
    return with_fx(tables, USD=lambda rate: 0.85 / rate, GBP=lambda rate: 0.85 + 0 * rate)


# Each fault, and the words that its one warning must have: the series, the day and the cause.
FAULTS = {
    "adjusted prices": (acted(CLEAN, f"{DAY},AAA,split,,2"), f"AAA .* on {DAY}.* already adjusted"),
    "small split on adjusted prices": (acted(CLEAN, f"{DAY},AAA,stock_dividend,,0.1"), "already adjusted"),
    "inverted": (acted(scaled(CLEAN, 1 / 4), f"{DAY},AAA,split,,0.25"), "inverted: 4 would fit"),
    "small and inverted": (acted(scaled(CLEAN, 1 / 1.1), f"{DAY},AAA,split,,0.90909091"), "inverted: 1.1 would"),
    "factor": (acted(scaled(CLEAN, 1 / 1.05), f"{DAY},AAA,stock_dividend,,1.05"), "factor.*: 0.05 would fit"),
    "wrong ratio": (acted(scaled(CLEAN, 1 / 2), f"{DAY},AAA,split,,5"), "suggest (1.9|2)"),
    "two types": (acted(scaled(CLEAN, 1 / 2), f"{DAY},AAA,split,,2", f"{DAY},AAA,stock_dividend,,1"), "listed twice"),
    "two dates": (acted(scaled(CLEAN, 1 / 2), f"{DAY},AAA,split,,2", "2024-03-18,AAA,split,,2"), "03-18.* twice"),
    "across a gap": (acted(scaled(CLEAN, np.nan, until=DAY), f"{DAY},AAA,split,,2"), "on 2024-03-15, but its split"),
    "cents": (acted(CLEAN, f"{DAY},AAA,dividend,12"), f"AAA .* on {DAY}.* cents for dollars"),
    "rights": (acted(CLEAN, f"{DAY},AAA,rights,,1,0.8"), "rights of 1"),
    "paid twice": (
        acted(CLEAN, "2024-03-07,AAA,dividend,0.5", f"{DAY},AAA,dividend,0.5"),
        f"AAA pays 0.5 on 2024-03-07 and again on {DAY}",
    ),
    "on its pay date": (acted(SPRING, "2024-03-07,AAA,dividend,0.5", "2024-04-09,AAA,dividend,0.5"), "listed twice"),
    "pounds for pence": (acted(SPRING, "2024-01-11,BBB,dividend,21", "2024-04-11,BBB,dividend,0.22"), "hundredfold"),
    "missed split": (scaled(CLEAN, 1 / 3), f"jump with no action: AAA .* on {DAY}. A split of 3 for 1"),
    "small dividend": (acted(scaled(CLEAN, 1 / 2), f"{DAY},AAA,dividend,0.5"), "jump with no action"),
    "jump across a gap": (scaled(scaled(CLEAN, 1 / 2), np.nan, "2024-03-13", "2024-03-13"), f"jump .* on {DAY}"),
    "hundredfold": (scaled(CLEAN, 100), "a hundredfold move: AAA"),
    "index move": (scaled(CLEAN, 1.2, LAST), f"The index moves .* on {LAST}.* largest part is AAA"),
    "resent": (resent(CLEAN), f"every price on {LAST} equals the one before"),
    "stale": (since(CLEAN, "prices", "2024-03-18", "AAA", lambda _: 100.0), "AAA at 100 from 2024-03-18"),
    "no prices": (without(CLEAN, "prices", DAY), f"no price at all on {DAY}"),
    "blank prices": (since(CLEAN, "prices", DAY, ["AAA", "BBB"], lambda _: np.nan, "2024-03-18"), "on the 3 days"),
    "no last price": (scaled(CLEAN, np.nan, LAST), f"of {LAST}, uses an earlier price for AAA"),
    "no rate": (without(CLEAN, "fx", DAY), f"no rate at all on {DAY}"),
    "no last rate": (without(CLEAN, "fx", LAST), f"of {LAST}, uses an earlier rate in fx for USD"),
    "another bank's holiday": (without(SPRING, "fx", "2024-02-19"), "no rate at all on 2024-02-19"),
    "a day late": (shifted(CLEAN, "AAA", 1), "a day late: AAA has a value on Saturday 2024-03-16"),
    "a wrong year": (with_row(CLEAN, "prices", "2023-03-25", AAA=100, BBB=2400), "row of 2023-03-25 .* year"),
    "a rate next year": (with_row(CLEAN, "fx", "2025-03-25", USD=0.79), "fx: the row of 2025-03-25"),
    "a Sunday": (with_row(CLEAN, "prices", "2024-03-24", AAA=99, BBB=2400), "2024-03-24 is on a weekend"),
    "rate turns over": (since(CLEAN, "fx", "2024-03-20", "USD", lambda rate: 1 / rate), "looks inverted: USD"),
    "column inverted": (with_fx(CLEAN, USD=lambda rate: 1 / rate), "units per GBP, rename USD to GBPUSD.* add EURGBP"),
    "pair inverted": (with_fx(CLEAN, GBPUSD=lambda rate: rate), "rename it USDGBP"),
    "ECB in pounds": (ecb(CLEAN), "column GBP must hold 1.* rename USD to EURUSD, GBP to EURGBP.$"),
    "ECB in euros": (ecb(EURO), "ECB's tables do, rename USD to EURUSD, GBP to EURGBP.$"),
    "two routes": (
        with_fx(CLEAN, USD=lambda rate: rate, GBPUSD=lambda rate: 1.04 / rate),
        "two routes to USD disagree from 2024-03-05",
    ),
}
FINE = {
    "clean": CLEAN,
    "split": acted(scaled(CLEAN, 1 / 2), f"{DAY},AAA,split,,2"),
    "split on a bad day": acted(scaled(CLEAN, 0.94 / 2), f"{DAY},AAA,split,,2"),
    "split and dividend": acted(scaled(CLEAN, 0.4), f"{DAY},AAA,dividend,10", f"{DAY},AAA,split,,2"),
    "rights": acted(scaled(CLEAN, 0.6), f"{DAY},AAA,rights,,1,20"),
    "consolidation": acted(scaled(CLEAN, 10), f"{DAY},AAA,capital_reduction,,10"),
    "monthly": acted(SPRING, *(f"2024-0{month}-08,AAA,dividend,0.3" for month in (1, 2, 3, 4, 5))),
    "four equal prices": since(CLEAN, "prices", "2024-03-19", "AAA", lambda _: 99.0),
    "a constant": since(CLEAN, "prices", "2024-01-01", "AAA", lambda _: 1.0),
    "the ECB's holidays": without(SPRING, "fx", "2024-03-29", "2024-04-01", "2024-05-01"),
    "routes that agree": with_fx(CLEAN, USD=lambda rate: rate, GBPUSD=lambda rate: 1.01 / rate),
    "the advice followed": {**EURO, "fx": ecb(EURO)["fx"].rename(columns={"USD": "EURUSD", "GBP": "EURGBP"})},
    "closed markets": without(two_shares(SPRING_DAYS, calendar="weekdays"), "prices", "2024-03-29"),
    "declared closed": without(two_shares(markets_closed_on=LAST), "prices", LAST),
}
