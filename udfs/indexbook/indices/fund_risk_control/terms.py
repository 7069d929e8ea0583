"""The funds, windows and currencies, checked against each other and the parameters."""

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice, listing, suggest
from indexbook.indices.fund_risk_control.declarations import CURRENCIES, FundParameters
from indexbook.inputs.bundle import Inputs
from indexbook.steps.fund_index import TOTAL_RETURN
from indexbook.steps.fx import major_currency


def fund_currencies(inputs: Inputs[FundParameters]) -> list[str]:
    """Each fund's currency, with pence as pounds: only ratios of NAVs are used."""
    return [major_currency(code)[0] for code in inputs.table("funds")["currency"]]


def cash_weight(inputs: Inputs[FundParameters]) -> float:
    """The basket's weight in cash (3.1.10)."""
    funds = inputs.table("funds")
    invested = funds["weight"][funds["return_type"] == TOTAL_RETURN].sum()
    return float(1 - invested) if inputs.parameters.index_type == TOTAL_RETURN else 0.0


def complete_currencies(inputs: Inputs[FundParameters]) -> pd.DataFrame:
    """The currencies table, with a row of defaults for each currency in use that it lacks."""
    given = inputs.table("currencies")
    given = given.assign(currency=np.array([major_currency(code)[0] for code in given["currency"]], dtype=object))
    why = "pence and pounds share one row"
    inputs.refuse("currencies", given["currency"].duplicated(), "currency", why, "Keep the row for GBP")
    used = dict.fromkeys([*fund_currencies(inputs), inputs.parameters.currency])
    defaults = {field.name: "" if field.default is None else field.default for field in CURRENCIES.fields}
    rows = [{**defaults, "currency": code} for code in used if code not in set(given["currency"])]
    first = max(given.index, default=1) + 1
    added = pd.DataFrame(rows, index=range(first, first + len(rows)))
    return pd.concat([frame for frame in (given, added) if len(frame)])


def check_terms(inputs: Inputs[FundParameters]) -> list[Notice]:
    """Refuse what cannot be calculated, and remark on what may be a slip."""
    funds = inputs.need("funds", "it lists what the basket holds")
    priced = list(inputs.need("prices", "it holds the funds' NAVs").columns[1:])
    for row, name in funds["id"][~funds["id"].isin(priced)].items():
        remedy = f"Add it. {suggest(name, priced)}" if priced else "Add it"
        raise InputError(inputs.place("funds", row, "id"), f"prices has no column {name}", remedy)
    unknown = ~inputs.table("actions")["id"].isin(priced)
    inputs.refuse("actions", unknown, "id", "{id} is not a fund", "Correct or delete the row")
    _check_windows(inputs)

    p, notices = inputs.parameters, []
    if unused := [name for name in priced if name not in set(funds["id"])]:
        notices.append(Notice(f"prices: not in funds, so not used: {listing(unused)}.", serious=False))
    if abs((total := funds["weight"].sum()) - 1) > 1e-9:
        notices.append(Notice(f"funds: the weights add up to {total:.4%}, and are used as they are.", serious=False))
    if p.rebalance == "daily" and (p.rebalance_day != "first" or p.rebalance_lag):
        notices.append(Notice("rebalance is daily, so rebalance_day and rebalance_lag have no effect."))
    listed = {major_currency(code)[0] for code in inputs.table("currencies")["currency"]}
    charged = {code for code, fee in zip(fund_currencies(inputs), funds["holding_fee"], strict=True) if fee}
    if absent := sorted(charged - listed):
        notices.append(Notice(f"currencies: no row for {listing(absent)}, so holding fees use a 360-day year."))
    return notices


def _check_windows(inputs: Inputs[FundParameters]) -> None:
    windows, method = (
        inputs.need("windows", "the volatility is measured over them"),
        inputs.parameters.volatility_method,
    )
    for name in ("lambda", "initial_volatility") if inputs.parameters.is_exponential else ("period",):
        inputs.refuse("windows", windows[name].isna(), name, f"it is empty, and the method is {method}", "Fill it in")
    if method.startswith("biased"):
        why = "a biased method divides by the period less one"
        inputs.refuse("windows", windows["period"] < 2, "period", why, "Make it 2 or more")
