"""The equity readings as a plain loop over days and names, sharing no code with the product.

It takes the calculation days and the rebalancing days as given, and expects one index currency.
"""

import math
from itertools import pairwise

import pandas as pd

SPLITS = {"split": lambda t: t, "par_value": lambda t: t, "stock_dividend": lambda t: 1 + t}
SPLITS["capital_reduction"] = lambda t: 1 / t
EXITS = ("merger", "takeover", "delisting", "nationalisation")
ORDER = (*SPLITS, "rights", "buyback", "dividend", "special_dividend", "other_stock", "spin_off", "insolvency", *EXITS)


class Walk:
    """Goes through every date, keeping each name's last price and the day's actions with the price before each."""

    def __init__(self, tables, by_divisor):
        self.by_divisor = by_divisor
        self.quotes = {
            f"{row.pop('date'):%Y-%m-%d}": {name: price for name, price in row.items() if not math.isnan(price)}
            for row in tables["prices"].to_dict("records")
        }
        self.tax = dict(zip(tables["securities"]["id"], tables["securities"]["withholding_tax"], strict=True))
        self.actions = sorted(tables["actions"].to_dict("records"), key=lambda action: ORDER.index(action["type"]))
        self.sets = {}
        for date, name, weight in tables["weights"].itertuples(index=False):
            self.sets.setdefault(date, {})[name] = weight
        self.last, self.insolvent = dict.fromkeys(self.tax, 0.0), set()

    def to(self, since, day):
        due = []
        for date in pd.date_range(since, day)[since != day :].strftime("%Y-%m-%d"):
            for action in (action for action in self.actions if action["ex_date"] == date):
                due.append({**action, "before": self.last[action["id"]]})
                self.last[action["id"]] = due[-1]["after"] = self._ex_price(due[-1])
                self.insolvent |= {action["id"]} if action["type"] == "insolvency" else set()
            self.last |= self.quotes.get(date, {})
        traded = self.quotes.get(day, {})
        return due, {name: traded.get(name, 0.0) if name in self.insolvent else p for name, p in self.last.items()}

    def _ex_price(self, action):
        kind, p, t, s = action["type"], action["before"], action["ratio"], action["price"]
        if kind in SPLITS:
            return p / SPLITS[kind](t)
        if kind == "rights" and s < p:
            return (p + t * s) / (1 + t)
        if kind == "buyback" and self.by_divisor and s > p:
            return (p - t * s) / (1 - t)
        return p - (t * s if kind in ("other_stock", "spin_off") else action["amount"] if "dividend" in kind else 0)

    def cash(self, action, version):
        if action["type"] == "dividend" and version == "price":
            return 0.0
        if action["type"] in ("dividend", "special_dividend"):
            return action["amount"] * (1 if version == "gross" else 1 - self.tax[action["id"]])
        return action["ratio"] * action["price"] if action["type"] in ("other_stock", "spin_off") else 0.0

    def latest_set(self, day):
        return max(date for date in self.sets if date <= day)


def value(shares, prices):
    return sum(count * prices[name] for name, count in shares.items())


def shares_for(weights, total, prices, out):
    alive = {name: weight for name, weight in weights.items() if name not in out and weight > 0}
    return {name: weight / sum(alive.values()) * total / prices[name] for name, weight in alive.items()}


def basket_levels(tables, days, adjustments, resets=(), version="net"):
    """`adjustments` lists each one's days: one, or the five of a phase-in."""
    walk, frozen = Walk(tables, by_divisor=False), {}
    prices, in_force, steps = walk.to(days[0], days[0])[1], walk.latest_set(days[0]), {}
    shares, levels = shares_for(walk.sets[in_force], 100, prices, ()), [100.0]
    for since, day in pairwise(days):
        closing = {name: shares.get(name, 0) * price / levels[-1] for name, price in prices.items()}
        due, prices = walk.to(since, day)
        for action in (action for action in due if action["id"] in shares and action["id"] not in frozen):
            p = action["before"]
            moves = action["type"] in (*SPLITS, "rights")
            shares[action["id"]] *= p / (action["after"] if moves else p - walk.cash(action, version))
        frozen = {action["id"]: prices[action["id"]] for action in due if action["type"] in EXITS} | frozen
        prices |= frozen
        levels.append(value(shares, prices))
        weights = walk.sets[in_force] if day in resets else None
        for phase in (phase for phase in adjustments if phase[0] == day):
            weights = {name: count * prices[name] for name, count in shares.items()}
            if walk.latest_set(day) != in_force:
                in_force = walk.latest_set(day)
                target = walk.sets[in_force]
                steps = {
                    own: {name: w + n / len(phase) * (target.get(name, 0) - w) for name, w in closing.items()}
                    for n, own in enumerate(phase, 1)
                }
        if weights := steps.get(day, weights):
            shares = shares_for(weights, levels[-1], prices, {*frozen, *walk.insolvent})
    return levels


def divisor_levels(tables, days, rebalances, version):
    walk, gone = Walk(tables, by_divisor=True), set()
    prices, latest, fixed = walk.to(days[0], days[0])[1], walk.latest_set(days[0]), {}
    shares, divisor, levels = shares_for(walk.sets[latest], 100e6, prices, ()), 1e6, [100.0]
    for since, day in pairwise(days):
        before, closes = value(shares, prices), prices
        due, prices = walk.to(since, day)
        flows = sum(_apply(walk, action, shares, closes, version) for action in due)
        for action in due:
            _apply(walk, action, fixed, closes, version)
        gone |= {action["id"] for action in due if action["type"] in EXITS}
        divisor *= (before + flows) / before
        levels.append(value(shares, prices) / divisor)
        if walk.latest_set(day) != latest:
            latest = walk.latest_set(day)
            fixed = shares_for(walk.sets[latest], 1e8, prices, gone | walk.insolvent)
        if day in rebalances:
            shares, fixed = {name: x for name, x in (fixed or shares).items() if name not in walk.insolvent}, {}
            divisor = value(shares, prices) / levels[-1]
    return levels


def _apply(walk, action, shares, closes, version):
    """Change the shares, and return the flow."""
    name, kind, t, s, other = (action[term] for term in ("id", "type", "ratio", "price", "other_id"))
    if not (x := shares.get(name)):
        return 0.0
    if kind in SPLITS:
        shares[name] *= SPLITS[kind](t)
    elif kind == "rights" and s < action["before"]:
        shares[name] *= 1 + t
        return x * t * s
    elif kind == "buyback" and s > action["before"]:
        shares[name] *= 1 - t
        return -x * t * s
    elif kind == "spin_off":
        shares[other] = shares.get(other, 0) + t * x
        return 0.0
    elif kind in EXITS:
        del shares[name]
        if other in shares:
            shares[other] += t * x
            return t * x * closes[other] - x * closes[name]
        return -x * closes[name]
    return -x * walk.cash(action, version)
