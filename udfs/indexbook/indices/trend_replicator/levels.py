"""The Trend Replicator as a job: its results, the story of each day, and reopening it at a later date."""

from functools import partial

import numpy as np
import pandas as pd

from indexbook.errors import InputError
from indexbook.indices import timeline
from indexbook.indices.job import Job, Outcome
from indexbook.indices.trend_replicator.calculation import TrendWorkings, calculate
from indexbook.indices.trend_replicator.declarations import READINGS, TABLES, TrendParameters
from indexbook.indices.trend_replicator.rolls_due import roll_notices
from indexbook.indices.trend_replicator.sample import sample
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import Market
from indexbook.steps.arrays import ONE_DAY, as_days
from indexbook.steps.days import HALF_DAY
from indexbook.steps.series import latest_rows

_RESULTS = ["date", "level", "published", "hedged_level"]
_DEDUCTIONS = {
    "adjustment": "Adjusted return factor",
    "transaction_cost": "Transaction cost",
    "replication_cost": "Replication cost",
}
_REOPENING_MARGIN = 31 * ONE_DAY  # reaches back past any exchange's holidays


def compute(inputs: Inputs[TrendParameters]) -> Outcome:
    market = Market(inputs)
    workings = calculate(inputs, market)
    return Outcome(
        pd.DataFrame({name: workings.index[name] for name in _RESULTS}),
        partial(_steps, workings),
        notices=workings.notices + market.notices() + roll_notices(inputs, workings),
        carries=market.carries,
        move=partial(_move, workings),
        events=partial(_events, inputs, workings),
        settled={"hedge_currency": workings.hedge_currency},
        workings=workings,
    )


def _steps(workings: TrendWorkings) -> pd.DataFrame:
    parts = [pd.DataFrame({name: workings.index[name] for name in dict.fromkeys([*_RESULTS, *workings.index])})]
    for number, (name, own) in enumerate(workings.own.items()):
        rows = latest_rows(workings.index["date"], own["date"])
        columns = pd.DataFrame(own).drop(columns="date").reindex(rows).reset_index(drop=True)
        in_basket = {step: values[:, number] for step, values in workings.basket.items()}
        parts.append(columns.assign(**in_basket).add_prefix(f"{name}_"))
    return pd.concat(parts, axis=1)


def _move(workings: TrendWorkings, row: int) -> dict[str, float]:
    index, previous = workings.index, workings.index["level"][row - 1]
    parts = dict(zip(workings.own, previous * workings.basket["contribution"][row], strict=True))
    parts |= {label: -previous * index[name][row] for name, label in _DEDUCTIONS.items()}
    if index["adjusted_return"][row] < -1:
        parts["Floor at zero"] = -previous * (1 + index["adjusted_return"][row])
    return parts


def _events(inputs: Inputs[TrendParameters], workings: TrendWorkings, day: np.datetime64) -> list[str]:
    published = workings.index["date"]
    since = published[max(np.searchsorted(published, day) - 1, 0)]
    events = []
    for name, own in workings.own.items():
        for row in np.flatnonzero((own["date"] > since) & (own["date"] <= day)) if "anchor" in own else ():
            if own["roll_start"][row] < own["date"][row] <= own["roll_end"][row]:
                contracts = f"from {own['active_contract'][row]} into {own['next_contract'][row]}"
                events.append(f"{name} rolls {contracts}, {1 - own['active_weight'][row]:.0%} done")
    actions = inputs.table("actions")
    ex_dates = as_days(actions["ex_date"])
    for action in actions[(ex_dates > since) & (ex_dates <= day)].itertuples():
        events.append(f"{action.id} {action.type} of {action.ratio if pd.isna(action.amount) else action.amount:g}")
    return events


def reopen(inputs: Inputs[TrendParameters], day: np.datetime64) -> Inputs[TrendParameters]:
    workings = calculate(inputs, Market(inputs))
    index, row = workings.index, int(np.searchsorted(workings.index["date"], day))
    if row == 0:
        return inputs
    etf_calendars = workings.components["calendar"][workings.components["type"] == "etf"]
    if inputs.parameters.printed("TAR-7") and any(
        inputs.calendars.status(name, np.array([day])) == HALF_DAY for name in etf_calendars
    ):
        why = f"{day} is a half day, on which TAR-7 as printed holds the ETFs' moves back"
        raise InputError("--from", why, "Choose the day before")
    state = {
        "base_level": index["base_level"][row],
        "weight": dict(zip(workings.own, workings.basket["weight"][row], strict=True)),
    }
    if not np.isnan(index["hedged_level"][row]):
        state["hedged_level"] = index["hedged_level"][row]
    earlier = (
        index["date"][max(row - inputs.parameters.rate_lag, 0)]
        if row >= inputs.parameters.rate_lag
        else workings.first_rate_day
    )
    cut = earlier - _REOPENING_MARGIN

    futures, components = inputs.table("futures"), workings.components.copy()
    recent = as_days(futures["date"]) >= cut
    still_listed = futures[~recent & (as_days(futures["contract"].tolist()) >= cut - 2 * _REOPENING_MARGIN)]
    carried_in = still_listed.dropna(subset="price").drop_duplicates(["id", "contract"], keep="last")
    late = (components["type"] == "future") & ~(components["start_date"] > pd.Timestamp(cut))
    components.loc[late, "start_date"] = pd.Timestamp(cut)
    tables = {name: timeline.rows_since(inputs, name, cut) for name in ("prices", "fx", "rates") if inputs.has(name)}
    actions = inputs.table("actions")
    oldest_price = min([cut, *as_days(tables["prices"]["date"])[:1]]) if "prices" in tables else cut
    return inputs.with_tables(
        **tables,
        components=components,
        futures=pd.concat([carried_in, futures[recent]]),
        weights=timeline.rows_since(inputs, "weights", day),
        actions=actions[as_days(actions["ex_date"]) > oldest_price],
        opening=timeline.opening_table(**state),
    ).with_parameters(start_date=day.item(), start_level=index["level"][row], hedge_currency=workings.hedge_currency)


JOB = Job(
    "trend-replicator",
    "levels",
    "Trend Replicator",
    "Solactive Systematic Trend Alpha Replicator Excess Return Index, Index Guideline, version 1",
    TrendParameters,
    TABLES,
    READINGS,
    compute,
    sample,
    reopen,
)
