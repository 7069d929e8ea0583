"""What the committee should know of a result: relaxed limits, fallbacks, and limits that the last steps broke."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.indices.multifactor.selecting.declarations import MultifactorSelection
from indexbook.steps.selecting.ladder import ladder

MET_WITHIN = 1e-6  # of a limit, to allow for the solver's rounding
UPLIFTED = ("value", "quality", "size")


def limit_notices(names: pd.DataFrame, p: MultifactorSelection) -> Iterator[Notice]:
    countries = names[names["refined"].notna()].groupby("country", sort=False)
    rungs, counts = countries["rung"].max(), countries["eligible"].count()
    if relaxed := [f"{country} (rung {rung:g})" for country, rung in rungs[rungs > 0].sort_values()[::-1].items()]:
        yield Notice(f"Limits were relaxed for {listing(relaxed)}.", serious=False)
    if fallen := list(rungs.index[rungs.isna() & (counts > 0)]):
        yield Notice(f"No rung is feasible for {listing(fallen)}, so current or refined weights are used there.")
    if empty := list(counts.index[counts == 0]):
        yield Notice(f"No name is left in {listing(empty)}, so the weight goes to the other countries.")
    broken: dict[str, list[str]] = {}
    for country, rows in countries:
        for limit in _broken(rows, p, names["cap"].sum()):
            broken.setdefault(limit, []).append(country)
    for limit, where in broken.items():
        yield Notice(f"The final weights break the limit on {limit} in {listing(where)}.")


def _broken(rows: pd.DataFrame, p: MultifactorSelection, all_caps: float) -> Iterator[str]:
    weights, market = rows["weight"].to_numpy(), rows["cap"].sum() / all_caps
    if not p.country_floor - MET_WITHIN <= weights.sum() / market <= p.country_cap + MET_WITHIN:
        yield "country weight"
    if not weights.any():
        return
    if weights[weights > 0].min() < p.weight_floor * (1 - MET_WITHIN):
        yield "the smallest weight"
    rung = int(np.nan_to_num(rows["rung"].max(), nan=-1))  # a fallback is judged by the last rung
    economy, floor, cap, turnover = (limit[rung] for limit in ladder(p.limits))

    def shares(column: str) -> np.ndarray:
        values = np.nan_to_num(rows[column].to_numpy())
        return values / (values.sum() or 1)

    final, current = shares("weight"), shares("current")
    deviations = np.bincount(pd.factorize(rows["economy"])[0], final - shares("intermediate"))
    if np.abs(deviations).max() > economy + MET_WITHIN:
        yield "economy deviation"
    scores = np.nan_to_num([rows[factor].to_numpy() for factor in UPLIFTED])
    uplifts = scores @ final / (scores @ shares("investable")) - 1
    if uplifts.min() < floor - MET_WITHIN or uplifts.max() > cap + MET_WITHIN:
        yield "factor uplift"
    if current.any() and np.abs(final - current).sum() > turnover + MET_WITHIN:
        yield "turnover"
