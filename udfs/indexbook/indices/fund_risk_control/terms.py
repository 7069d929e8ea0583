"""The funds and their currencies, checked against each other and the parameters."""

from indexbook.errors import InputError, Notice, listing, suggest
from indexbook.indices.fund_risk_control.declarations import FundParameters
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


def check_terms(inputs: Inputs[FundParameters]) -> list[Notice]:
    """Refuse what cannot be calculated, and remark on what may be a slip."""
    funds = inputs.need("funds", "it lists what the basket holds")
    priced = list(inputs.need("prices", "it holds the funds' NAVs").columns[1:])
    for row, name in funds["id"][~funds["id"].isin(priced)].items():
        remedy = f"Add it. {suggest(name, priced)}" if priced else "Add it"
        raise InputError(inputs.place("funds", row, "id"), f"prices has no column {name}", remedy)
    unknown = ~inputs.table("actions")["id"].isin(priced)
    inputs.refuse("actions", unknown, "id", "{id} is not a fund", "Correct or delete the row")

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
