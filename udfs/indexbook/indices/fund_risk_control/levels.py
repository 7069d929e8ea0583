"""The Fund Risk Control series as a job: its results and the story of each day."""

from functools import partial

import numpy as np
import pandas as pd

from indexbook.indices.fund_risk_control.calculation import FundWorkings, calculate
from indexbook.indices.fund_risk_control.declarations import TABLES, FundParameters
from indexbook.indices.fund_risk_control.readings import READINGS
from indexbook.indices.fund_risk_control.reopening import reopen
from indexbook.indices.fund_risk_control.sample import sample
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps.arrays import as_days

RESULTS = ["date", "level", "published", "exposure"]


def compute(inputs: Inputs[FundParameters]) -> Outcome:
    market = Market(inputs)
    workings = calculate(inputs, market)
    first_days = {"basket_start_date": workings.days.published[0], "start_date": workings.index["date"][0]}
    return Outcome(
        pd.DataFrame({name: workings.index[name] for name in RESULTS}),
        partial(_steps, inputs, workings),
        notices=workings.notices + market.notices(),
        carries=market.carries,
        move=partial(_move, inputs, workings),
        events=partial(_events, inputs, workings),
        settled={name: day.item() for name, day in first_days.items()},
        workings=workings,
    )


def _steps(inputs: Inputs[FundParameters], workings: FundWorkings) -> pd.DataFrame:
    basket, funds, windows = workings.basket, inputs.table("funds")["id"], inputs.table("windows")["id"]
    columns = {f"{code}_{step}": values for code, own in basket.currencies.items() for step, values in own.items()}
    columns |= {f"{name}_{step}": values[:, n] for n, name in enumerate(funds) for step, values in basket.funds.items()}
    columns |= {f"{name}_volatility": workings.exposure.windows[:, n] for n, name in enumerate(windows)}
    # A fund or window may be named so that its column would repeat one of the index's.
    details = {name + "_own" * (name in workings.index): values for name, values in columns.items()}
    first = workings.exposure.start_row
    return pd.DataFrame(workings.index | {name: values[first:] for name, values in details.items()})


def _move(inputs: Inputs[FundParameters], workings: FundWorkings, row: int) -> dict[str, float]:
    index, basket, day = workings.index, workings.basket, row + workings.exposure.start_row
    since_rebalance = np.column_stack([basket.funds["contribution"], basket.cash_part])
    before = since_rebalance[day - 1] * (not workings.days.rebalances[day - 1])
    shares = index["applied_weight"][row] * (since_rebalance[day] - before) / (1 + before.sum())
    p = inputs.parameters
    parts = dict(zip([*inputs.table("funds")["id"], "Cash in the basket"], shares, strict=True)) | {
        "Cash or funding": index["interest"][row],
        "Rebalance cost": -index["rebalance_cost"][row],
        "Holding cost": -index["holding_cost"][row],
        "Adjustment factor": -p.adjustment_factor * index["day_count"][row] / p.daycount_basis,
    }
    return {name: index["level"][row - 1] * part for name, part in parts.items()}


def _events(inputs: Inputs[FundParameters], workings: FundWorkings, day: np.datetime64) -> list[str]:
    p, days, weights = inputs.parameters, workings.days, workings.exposure.weights
    row = int(np.searchsorted(days.published, day))
    if not 0 < row < len(days.published) or days.published[row] != day:
        return []
    events = []
    if days.rebalances[row] and p.rebalance != "daily":
        events.append("The basket is rebalanced to its target weights")
    if days.resets[row] and p.reset != "daily" and p.is_funded:
        events.append("The funds' FX and funding are reset")
    if abs(weights[row] - weights[row - 1]) > 0:
        events.append(f"The index weight goes from {weights[row - 1]:.2%} to {weights[row]:.2%}")
    actions = inputs.table("actions")
    ex_dates = as_days(actions["ex_date"])
    today = (ex_dates > days.published[row - 1]) & (ex_dates <= day) & actions["id"].isin(inputs.table("funds")["id"])
    for action in actions[today].itertuples():
        events.append(f"{action.id} {action.type} of {action.ratio if pd.isna(action.amount) else action.amount:g}")
    return events


JOB = Job(
    "fund-risk-control",
    "levels",
    "Fund Risk Control",
    "Solactive Fund Risk Control Index Series, Index Guideline, version 1.0",
    FundParameters,
    TABLES,
    READINGS,
    compute,
    sample,
    reopen,
)
