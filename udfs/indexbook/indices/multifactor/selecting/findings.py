"""What the committee should know of a result: relaxed limits, fallbacks, and limits that the last steps passed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.indices.multifactor.selecting.declarations import MultifactorSelection
from indexbook.steps.arrays import Floats
from indexbook.steps.selecting.ladder import ladder

MET_WITHIN = 1e-6  # of a limit, to allow for the solver's rounding
UPLIFTED = ("value", "quality", "size")


class _Passed(NamedTuple):
    """A limit that one country's final weights are past."""

    limit: str
    value: float
    allowed: float


def limit_notices(names: pd.DataFrame, p: MultifactorSelection) -> Iterator[Notice]:
    """`names` is the frame of a Selection."""
    countries = names[names["refined"].notna()].groupby("country", sort=False)
    rungs, counts = countries["rung"].max(), countries["eligible"].count()
    if relaxed := [f"{country} (rung {rung:g})" for country, rung in rungs[rungs > 0].sort_values()[::-1].items()]:
        yield Notice(f"Limits were relaxed for {listing(relaxed)}.", serious=False)
    if fallen := list(rungs.index[rungs.isna() & (counts > 0)]):
        yield Notice(f"No rung is feasible for {listing(fallen)}, so current or refined weights are used there.")
    if empty := list(counts.index[counts == 0]):
        yield Notice(f"No name is left in {listing(empty)}, so the weight goes to the other countries.")
    cases: dict[str, dict[str, _Passed]] = {}
    for country, rows in countries:
        for passed in _passed(rows, p, names["cap"].sum()):
            cases.setdefault(passed.limit, {})[str(country)] = passed
    for limit, where in cases.items():
        country, worst = max(where.items(), key=lambda case: abs(case[1].value - case[1].allowed))
        yield Notice(
            f"The guideline's last steps move {limit} past its limit in {listing(list(where))}. "
            f"The furthest is {100 * worst.value:.4g}% against {100 * worst.allowed:.4g}%, in {country}."
        )


def _passed(rows: pd.DataFrame, p: MultifactorSelection, all_caps: float) -> Iterator[_Passed]:
    weights = rows["weight"].to_numpy()
    multiple = weights.sum() * all_caps / rows["cap"].sum()
    yield from _outside(
        "the country's weight, as a share of its market weight,", multiple, p.country_floor, p.country_cap
    )
    if not weights.any():
        return
    if (smallest := weights[weights > 0].min()) < p.weight_floor * (1 - MET_WITHIN):
        yield _Passed("the smallest weight", smallest, p.weight_floor)
    rung = int(np.nan_to_num(rows["rung"].max(), nan=-1))  # a fallback is judged by the last rung
    economy, floor, cap, turnover = (limit[rung] for limit in ladder(p.limits))

    def shares(column: str) -> Floats:
        values = np.nan_to_num(rows[column].to_numpy())
        return values / (values.sum() or 1)

    final, current = shares("weight"), shares("current")
    deviations = np.bincount(pd.factorize(rows["economy"])[0], final - shares("intermediate"))
    yield from _outside("the economy deviation", np.abs(deviations).max(), 0, economy)
    scores = np.nan_to_num([rows[factor].to_numpy() for factor in UPLIFTED])
    uplifts = scores @ final / (scores @ shares("investable")) - 1
    yield from _outside("the lowest uplift", uplifts.min(), floor, np.inf)
    yield from _outside("the highest uplift", uplifts.max(), -np.inf, cap)
    if current.any():
        yield from _outside("the turnover", np.abs(final - current).sum(), 0, turnover)


def _outside(limit: str, value: float, floor: float, cap: float) -> Iterator[_Passed]:
    if not floor - MET_WITHIN <= value <= cap + MET_WITHIN:
        yield _Passed(limit, value, floor if value < floor else cap)
