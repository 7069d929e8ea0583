"""The equity readings as a plain loop over dates and names, sharing no code with the product.

It takes the calculation days and the rebalancing days as given, and expects one currency. Dates are ISO text.
"""

import datetime as dt
import math
from itertools import pairwise

SPLITS = {"split": lambda t: t, "par_value": lambda t: t, "stock_dividend": lambda t: 1 + t}
SPLITS["capital_reduction"] = lambda t: 1 / t
EXITS = ("merger", "takeover", "delisting", "nationalisation")
ORDER = (*SPLITS, "rights", "buyback", "dividend", "special_dividend", "other_stock", "spin_off", "insolvency", *EXITS)


def dates_after(since, day):
    first, last = dt.date.fromisoformat(since), dt.date.fromisoformat(day)
    return [str(first + dt.timedelta(n + 1)) for n in range((last - first).days)]


def given(cell):
    return None if cell is None or cell == "" or cell != cell else cell


def cash(action, tax, version):
    """What a version counts of a payment (SHR-2, GKM-14)."""
    if action["type"] in ("other_stock", "spin_off"):
        return action["ratio"] * action["price"]
    if (
        "dividend" not in action["type"]
        or action["type"] in SPLITS
        or (action["type"], version) == ("dividend", "price")
    ):
        return 0.0
    return action["amount"] * (1 if version == "gross" else 1 - tax)


class Book:
    """The tables, and each name's last price as the dates go by."""

    def __init__(self, tables, start):
        self.quotes = {
            f"{row.pop('date'):%Y-%m-%d}": {name: price for name, price in row.items() if not math.isnan(price)}
            for row in tables["prices"].to_dict("records")
        }
        self.tax = dict(zip(tables["securities"]["id"], tables["securities"]["withholding_tax"], strict=True))
        self.actions = [
            {term: given(cell) for term, cell in row.items()} for row in tables["actions"].to_dict("records")
        ]
        self.actions.sort(key=lambda action: (action["ex_date"], ORDER.index(action["type"])))
        self.sets = {}
        for date, name, amount in tables.get("weights", tables.get("members")).itertuples(index=False):
            self.sets.setdefault(date, {})[name] = amount
        self.last, self.quoted_on, self.left = dict.fromkeys(self.tax, 0.0), dict.fromkeys(self.tax, ""), {}
        self.read_quotes(start)

    def read_quotes(self, date):
        self.last |= self.quotes.get(date, {})
        self.quoted_on |= dict.fromkeys(self.quotes.get(date, {}), date)

    def on(self, date):
        return [action for action in self.actions if action["ex_date"] == date]

    def latest_set(self, day):
        return max(date for date in self.sets if date <= day)

    def may_hold(self, name, set_date):
        """A set dated after the name has left may hold it again, if it has had a price since."""
        return name not in self.left or (set_date > self.left[name] and self.quoted_on[name] > self.left[name])


def value(shares, prices):
    return sum(count * prices[name] for name, count in shares.items())


def shares_for(weights, total, prices, cap=1.0):
    """Cut the largest weights to the cap, and hand the rest round, until none is over it."""
    weights = {name: weight / sum(weights.values()) for name, weight in weights.items() if weight > 0}
    while max(weights.values()) > cap + 1e-15:
        free = {name: weight for name, weight in weights.items() if weight < cap}
        room = 1 - cap * (len(weights) - len(free))
        weights = {name: free[name] * room / sum(free.values()) if name in free else cap for name in weights}
    return {name: weight * total / prices[name] for name, weight in weights.items()}


def basket_levels(tables, days, rebalances, version="net", cap=1.0):
    """`rebalances` gives each day's step: "set" for a new set if there is one, "reset", or a share of a phase-in."""
    book, frozen, insolvent = Book(tables, days[0]), {}, set()
    prices, in_force = dict(book.last), book.latest_set(days[0])
    shares, levels = shares_for(book.sets[in_force], 100, prices, cap), [100.0]
    for since, day in pairwise(days):
        closing = {name: shares.get(name, 0) * price / levels[-1] for name, price in prices.items()}
        for date in dates_after(since, day):
            paid = {}
            for action in (action for action in book.on(date) if action["id"] not in frozen):
                name, kind, t, s = (action[term] for term in ("id", "type", "ratio", "price"))
                p = book.last[name]
                if kind in SPLITS or (kind == "rights" and s < p):
                    book.last[name] = p / SPLITS[kind](t) if kind in SPLITS else p - (p - s) / (1 / t + 1)
                    shares[name] = shares.get(name, 0) * p / book.last[name]
                else:
                    paid.setdefault(name, []).append(action)
            for name, own in paid.items():
                p = book.last[name]
                shares[name] = shares.get(name, 0) * p / (p - sum(cash(a, book.tax[name], version) for a in own))
                book.last[name] -= sum(cash(action, 0, "gross") for action in own)
            book.read_quotes(date)
            insolvent |= {action["id"] for action in book.on(date) if action["type"] == "insolvency"}
            prices = {n: 0.0 if n in insolvent and book.quoted_on[n] != date else p for n, p in book.last.items()}
            frozen = {
                action["id"]: prices[action["id"]] for action in book.on(date) if action["type"] in EXITS
            } | frozen
        prices |= frozen
        levels.append(value(shares, prices))
        if (step := rebalances.get(day)) is None:
            continue
        book.left |= dict.fromkeys([*frozen, *insolvent], day)
        frozen, insolvent = {}, set()
        if step != "reset" and book.latest_set(day) != in_force:
            in_force, start, step = book.latest_set(day), closing, 1 if step == "set" else step
        weights = book.sets[in_force]
        if step == "set":
            weights = {name: count * prices[name] for name, count in shares.items()}
        elif step != "reset":
            weights = {name: w + step * (weights.get(name, 0) - w) for name, w in start.items()}
        weights = {name: weight for name, weight in weights.items() if book.may_hold(name, in_force) and weight > 1e-15}
        shares = shares_for(weights, levels[-1], prices, cap)
    return levels


def divisor_levels(tables, days, rebalances, version, weighting=None, cap=1.0):
    """With a `weighting`, a set goes in at once. Without, its shares are fixed and wait for a rebalance."""
    book, held, fixed, levels, latest, divisor = Book(tables, days[0]), {}, {}, [], "", 1e6
    disrupted = set(tables["disruptions"]["date"]) if "disruptions" in tables else set()
    after_the_last = str(dt.date.fromisoformat(days[-1]) + dt.timedelta(1))
    for day, next_day in zip(days, [*days[1:], after_the_last], strict=True):
        coming, leaving = dates_after(day, next_day), {}
        for action in (action for date in coming for action in book.on(date)):
            if action["type"] in (*EXITS, "insolvency") and action["id"] not in leaving:
                leaving[action["id"]] = action
        terms = {name: _leaving_price(book, action, day) for name, action in leaving.items()}
        # The close of a disrupted day would have been the last, and today's level must not change for that.
        today = {name for name, a in leaving.items() if not disrupted & set(dates_after(day, a["ex_date"])[:-1])}
        closes = book.last | {name: terms[name] for name in today}
        levels.append(value(held, closes) / divisor if levels else 100.0)
        if book.latest_set(day) != latest or (weighting and day in rebalances):
            latest = book.latest_set(day)
            counts = book.sets[latest]
            own = {name: x for name, x in counts.items() if book.may_hold(name, latest) and closes[name] > 0}
            weights = {name: x * closes[name] if weighting in ("price", "market_cap") else x for name, x in own.items()}
            fixed = shares_for(weights, sum(weights.values()), closes, cap)
        if fixed and (weighting or day in rebalances or day == days[0]):
            held, fixed = fixed, {}
            divisor = value(held, closes) / levels[-1]

        closes |= terms
        before, flows = value(held, closes), -sum(held.get(name, 0) * terms[name] for name in leaving)
        gone = [{name: shares.pop(name, 0) for name in leaving} for shares in (held, fixed)]
        for date in coming:
            for action in book.on(date):
                name, other = action["id"], action["other_id"]
                if leaving.get(name) is action:
                    book.left[name] = date
                    for shares, had in zip((held, fixed), gone, strict=True):
                        if shares.get(other) and action["ratio"] and weighting != "price":
                            shares[other] += action["ratio"] * had[name]
                            flows += action["ratio"] * had[name] * closes[other] if shares is held else 0
                elif action["type"] in (*EXITS, "insolvency"):
                    book.left[name] = date
                elif name not in leaving and book.quoted_on[name] > book.left.get(name, " "):
                    flow, factor = _adjust(book, action, date, next_day, version, weighting)
                    flows, closes[name] = flows + held.get(name, 0) * flow, book.last[name]
                    for counts in (own for since, own in book.sets.items() if since < date and name in own):
                        counts[name] *= factor if weighting == "market_cap" else 1
                    for shares in (held, fixed):
                        if action["type"] == "spin_off" and weighting != "price":
                            gained = action["ratio"] * shares.get(name, 0) if other not in leaving else 0
                            shares |= {other: shares.get(other, 0) + gained} if gained else {}
                        elif name in shares:
                            shares[name] *= factor
            book.read_quotes(date)
        divisor *= (before + flows) / before
    return levels


def _leaving_price(book, action, day):
    """GKM-15."""
    if action["price"] is not None:
        return action["price"]
    if book.quoted_on[action["id"]] != day and action["amount"] is not None:
        return action["amount"] + (action["ratio"] * book.last[action["other_id"]] if action["ratio"] else 0)
    return book.last[action["id"]]


def _adjust(book, action, date, day, version, weighting):
    """Move the carried price. Gives the flow per share, and what the shares are multiplied by (GKM-14, GKM-16)."""
    name, kind, t, s, other = (action[term] for term in ("id", "type", "ratio", "price", "other_id"))
    p, flow, factor = book.last[name], 0.0, 1.0
    if kind == "spin_off" and weighting != "price":
        if not book.quoted_on[other] and not book.last[other]:
            book.last[other] = s or 0.0
        closes = [book.quotes[own][other] for own in sorted(book.quotes) if own <= day and other in book.quotes[own]]
        book.last[name] -= t * (closes[-1] if closes else s or 0.0)
    elif kind in (*SPLITS, "rights", "buyback"):
        if kind in SPLITS:
            factor = SPLITS[kind](t)
        elif s < p if kind == "rights" else s > p:
            factor = 1 + t if kind == "rights" else 1 - t
            flow = (factor - 1) * s
        book.last[name] = (p + flow) / factor
        if weighting == "price":
            return book.last[name] - p, 1.0
    else:
        book.last[name] -= cash(action, 0, "gross")
        flow = -cash(action, book.tax[name], version)
    return flow, factor
