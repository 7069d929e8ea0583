"""A Multifactor review of 9,400 names, against a cvxpy loop that rebuilds the problem for every rung."""

import time
import warnings
from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd

from indexbook.indices.multifactor.selecting.calculation import candidates
from indexbook.indices.multifactor.selecting.sample import at_a_review, invented_universe
from indexbook.indices.registry import load
from indexbook.steps.selecting.ladder import Limits, ladder
from indexbook.steps.selecting.optimisation import remembered

# As lopsided as a global equity universe: a few huge countries, and a long tail of tiny ones.
SIZES = [2855, 1300, 900, 350, 330, 310, 300, 240, 230, 220, 210, 160, 150, 130, 130, 120, 110, 95, 95, 80, 75, 70]
SIZES += [65, 65, 60, 60, 55, 50, 50, 45, 45, 40, 40, 40, 35, 35, 30, 30, 30, 20, 20, 15, 15, *[10] * 4, *[5] * 11]


def straightforward(names: pd.DataFrame, limits: Limits) -> pd.Series:
    """The optimised weights of the countries that have a feasible rung."""
    weights = pd.Series(np.nan, names.index)
    for _, rows in names[names["refined"].notna()].groupby("country"):
        if rows["eligible"].notna().any():
            weights.update(_country(rows, limits))
    return weights


def _country(rows: pd.DataFrame, limits: Limits) -> pd.Series:
    eligible, total = rows[rows["eligible"].notna()], rows["refined"].sum()
    economies = rows.groupby("economy")["intermediate"].sum() / rows["intermediate"].sum()
    in_economy = np.array([eligible["economy"] == economy for economy in economies.index], dtype=float)
    shared = eligible["company"][eligible["company"].duplicated()].unique()
    factors, held = ["value", "quality", "size"], rows["current"].sum()
    averages = rows[factors].mul(rows["investable"], axis=0).sum() / rows["investable"].sum()
    for economy, floor, cap, turnover in zip(*ladder(limits), strict=True):
        w = cp.Variable(len(eligible))
        uplifts = (eligible[factors] / averages).to_numpy().T @ w - 1
        constraints = [
            cp.sum(w) == 1,
            w >= limits.weight_floor / total,
            w <= limits.company_cap / total,
            *(cp.sum(w[np.flatnonzero(eligible["company"] == c)]) <= limits.company_cap / total for c in shared),
            cp.abs(in_economy @ w - economies.to_numpy()) <= economy,
            uplifts >= floor,
            uplifts <= cap,
        ]
        if held:
            current = eligible["current"].to_numpy() / held
            constraints.append(cp.norm1(w - current) + 1 - current.sum() <= turnover)
        if _solved(cp.sum_squares(100 * (uplifts - limits.target_uplift)), constraints):
            base = eligible["eligible"].to_numpy() / eligible["eligible"].sum()
            near = [*constraints, cp.abs(uplifts - uplifts.value) <= limits.uplift_band]
            _solved(cp.sum_squares(cp.multiply(w - base, base**-0.5)), near)
            return pd.Series(w.value * total, eligible.index)
    return pd.Series(dtype=float)


def _solved(objective: Any, constraints: list[Any]) -> bool:
    problem = cp.Problem(cp.Minimize(objective), constraints)
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver="CLARABEL", tol_gap_abs=1e-10, tol_gap_rel=1e-10, tol_feas=1e-10)
    except cp.SolverError:
        return False
    return problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    remembered.cache_clear()
    began = time.process_time()
    result = work()
    return time.process_time() - began, result


def measure() -> list[tuple[str, float, float]]:
    """Both sides start from tables already read, and use the same screens and scores."""
    parameters = {"methodology": "multifactor", "selection_date": "2025-07-03"}
    tables = invented_universe({f"Country {number}": size for number, size in enumerate(SIZES, 1)}, 1, spread=1.8)
    job, inputs = load(at_a_review({"parameters": parameters, **tables}, 2))
    ours, outcome = _timed(lambda: job.run(inputs))
    theirs, weights = _timed(lambda: straightforward(candidates(inputs), inputs.parameters.limits))
    np.testing.assert_allclose(outcome.workings["solved"], weights, rtol=0, atol=2e-6)
    return [(f"Review of {sum(SIZES):,} names: times as fast as a plain cvxpy loop", theirs / ours, 2.0)]


if __name__ == "__main__":
    for what, ratio, target in measure():
        print(f"{what}: {ratio:.1f} (target {target:g})")
