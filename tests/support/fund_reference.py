"""Section 3 of the Fund Risk Control guideline as plain loops over `small_funds`. It shares no code with the engine."""

import math
from datetime import date, timedelta
from functools import cache

import pandas as pd

MONTHS = {"monthly": 1, "bimonthly": 2, "quarterly": 3, "termly": 4, "semiannually": 6, "annually": 12}


def _day(value):
    return pd.Timestamp(value).date()


def _series(table, name):
    return {_day(day): value for day, value in zip(table["date"], table[name], strict=True) if value == value}


def _latest(series, day):
    return series[max(known for known in series if known <= day)]


def _period(day, frequency):
    if frequency in MONTHS:
        return date(day.year, day.month - (day.month - 1) % MONTHS[frequency], 1)
    return day - timedelta(day.weekday() * (frequency == "weekly"))


def _anchor(period, own, p):
    members = [day for day in own if _period(day, p["rebalance"]) == period]
    if p["rebalance"] == "daily" or p["rebalance_day"] in ("first", "last"):
        return members[-(p["rebalance_day"] == "last")]
    due = period.replace(day=min(p["rebalance_day"], pd.Timestamp(period).days_in_month))
    later, earlier = min(day for day in own if day >= due), max(day for day in own if day <= due)
    stays = p["rebalance_adjust"] == "modified forward" and later.month == due.month
    return later if stays or p["rebalance_adjust"] == "forward" else earlier


def reference_levels(tables):
    """The date, level and exposure of each day."""
    p, funds, windows = tables["parameters"], tables["funds"].to_dict("records"), tables["windows"].to_dict("records")
    navs = [_series(tables["prices"], fund["id"]) for fund in funds]
    priced = sorted(set.intersection(*map(set, navs)))
    weekdays = [day.date() for day in pd.bdate_range("2024-12-01", "2026-03-31")]
    disrupted = set(map(_day, tables["disruptions"]["date"]))
    own = [day for day in weekdays if day in priced or day in disrupted or not priced[0] < day < priced[-1]]
    undisrupted = [day for day in own if day not in disrupted]
    days = [day for day in undisrupted if _day(p["basket_start_date"]) <= day <= priced[-1]]
    periods = {_period(day, p["rebalance"]) for day in own if day.year == 2025 or day < date(2026, 2, 1)}
    anchors = [_anchor(period, own, p) for period in periods if period.year > 2024]
    # Located as if there were no disruption, and then moved to the next published day.
    planned = [own[own.index(anchor) - p["rebalance_lag"]] for anchor in anchors]
    rebalancing = {min(day for day in undisrupted if day >= due) for due in planned}
    rebalances = [t for t, day in enumerate(days) if t == 0 or day in rebalancing]
    resets = [t for t, d in enumerate(days) if t == 0 or _period(d, p["reset"]) != _period(days[t - 1], p["reset"])]
    estr, sofr = (_series(tables["rates"], name) for name in ("ESTR", "SOFR"))
    spot, forward = _series(tables["fx"], "GBP"), _series(tables["fx_forwards"], "USD")

    def euro_rate(day):
        return _latest(estr, day) / 100

    def dollar_rate(day):
        return _latest(sofr, day) / 100 if day < date(2025, 5, 20) else euro_rate(day) + 0.019

    def accrued(rate, calendar, offset, spread, basis):
        levels = {days[0]: 100.0}
        for n, day in enumerate(calendar):
            if days[0] < day <= days[-1]:
                interest = (rate(calendar[n - offset]) + spread) * (day - calendar[n - 1]).days / basis
                levels[day] = levels[calendar[n - 1]] * (1 + interest)
        return [levels[day] for day in days]

    cash = accrued(
        euro_rate, own if p["cash_calendar"] == "index" else weekdays, p["cash_offset"], p["cash_spread"], 360
    )
    funding = {"EUR": accrued(euro_rate, weekdays, 1, 0.002, 360), "USD": accrued(dollar_rate, own, 2, 0.003, 365)}

    # By ex date, and on one ex date the splits before the cash.
    in_order = sorted(tables["actions"].itertuples(), key=lambda action: (action.ex_date, not action.ratio))

    def component(fund, nav):
        dollars, total, levels = fund["currency"] == "USD", [100.0], [100.0]
        fx = [_latest(spot, day) / 1.25 if dollars else 1 for day in days]
        for t in range(1, len(days)):
            shares, paid = 1, 0
            for action in in_order:
                if action.id == fund["id"] and days[t - 1] < _day(action.ex_date) <= days[t]:
                    shares *= float(action.ratio or 1)
                    tax = float(action.withholding_tax or fund["withholding_tax"])
                    paid += shares * float(action.amount or 0) * (1 - tax)
            total.append(total[-1] * (shares * nav[days[t]] + paid) / nav[days[t - 1]])
            r = max(row for row in resets if row < t)
            growth = fx[t] / fx[r] * total[t] / total[r]
            if p["index_type"] == "excess return" or p["fx_format"] == "hedged":
                growth += 1 - fx[t] / fx[r] * funding[fund["currency"]][t] / funding[fund["currency"]][r]
            if p["fx_format"] == "hedged" and dollars:
                growth += (
                    (_latest(forward, days[r]) / fx[r] - p["fx_hedging_cost"] - 1) * (days[t] - days[r]).days / 365
                )
            levels.append(levels[r] * growth)
        return levels

    components = [component(fund, nav) for fund, nav in zip(funds, navs, strict=True)]
    invested = sum(fund["weight"] for fund in funds if fund["return_type"] == "total return")
    held = [*zip([f["weight"] for f in funds], components, strict=True)]
    held.append(((1 - invested) * (p["index_type"] == "total return"), cash))

    def base(t):
        return max(row for row in rebalances if row < t)

    def value(t, s):
        return 1 + sum(weight * (levels[s] / levels[base(t)] - 1) for weight, levels in held)

    @cache
    def basket(t):
        return basket(base(t)) * value(t, t) if t else 100.0

    def daily_return(t, s):
        growth = basket(s) / basket(s - 1)
        if "look through" in p["return_method"]:
            growth = value(t, s) / (1 if p["as_printed"] == "FRC-3" else value(t, s - 1))
        return math.log(growth) if "log" in p["return_method"] else growth - 1

    start, method = days.index(_day(p["start_date"])), p["volatility_method"]

    @cache
    def variance(t, number):
        window = windows[number]
        if method == "exponentially weighted":
            if t <= start:
                return window["initial_volatility"] ** 2
            square = daily_return(t, t - p["return_lag"]) ** 2 * (1 if p["as_printed"] == "FRC-2" else 252)
            return window["lambda"] * variance(t - 1, number) + (1 - window["lambda"]) * square
        returns = [daily_return(t, t - k - p["return_lag"]) for k in range(window["period"])]
        mean = 0 if "no-mean" in method else sum(returns) / len(returns)
        return 252 * sum((r - mean) ** 2 for r in returns) / (len(returns) - method.startswith("biased"))

    def drifted(t):
        return [weight * levels[t] / levels[base(t)] / value(t, t) for weight, levels in held[:-1]]

    weights, level, results = {}, 100.0, []
    for t in range(start, len(days)):
        volatility = max(math.sqrt(variance(t - p["volatility_lag"], n)) for n in range(len(windows)))
        ratio = p["target_volatility"] / volatility
        stays = t > start and abs(ratio - weights[t - 1]) < p["band"]
        weights[t] = weights[t - 1] if stays else min(p["max_exposure"], ratio)
        if t > start:
            used, count = weights[max(t - p["exposure_lag"], start)], (days[t] - days[t - 1]).days
            earned = used * (basket(t) / basket(t - 1) - 1)
            if p["index_type"] == "total return":
                rest = funding["EUR"] if weights[t] > 1 else cash
                earned += (1 - used) * (rest[t] / rest[t - 1] - 1)
            if p["index_type"] == "excess return basket":
                earned -= used * (cash[t] / cash[t - 1] - 1)
            change = weights[t] - weights[t - 1]
            effective = [fund["weight"] for fund in funds] if t - 1 in rebalances else drifted(t - 1)
            for fund, now, before in zip(funds, drifted(t), effective, strict=True):
                earned -= abs(change * now) * fund["increase_fee" if change > 0 else "decrease_fee"]
                basis = 365 if fund["currency"] == "USD" else 360
                earned -= weights[t - 1] * abs(before) * fund["holding_fee"] * count / basis
            level *= 1 + earned - p["adjustment_factor"] * count / 360
        results.append((pd.Timestamp(days[t]), level, weights[t]))
    return pd.DataFrame(results, columns=["date", "level", "exposure"])
