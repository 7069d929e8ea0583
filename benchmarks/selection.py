"""A Multifactor review of 9,400 names, against a cvxpy loop that rebuilds the problem for every rung."""

import warnings
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd

from benchmarks.invented import invented_review
from benchmarks.measuring import Measure, cpu_time
from indexbook.indices.multifactor.selecting.calculation import screened
from indexbook.indices.registry import load
from indexbook.steps.selecting.ladder import Limits, ladder
from indexbook.steps.selecting.optimisation import remembered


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


def measure() -> list[Measure]:
    """Both sides start from tables already read, and use the same screens and scores."""
    job, inputs = load(invented_review())
    remembered.cache_clear()
    ours, outcome = cpu_time(lambda: job.run(inputs), repeats=1)
    theirs, weights = cpu_time(
        lambda: straightforward(pd.DataFrame(screened(inputs)._asdict()), inputs.parameters.limits), repeats=1
    )
    np.testing.assert_allclose(outcome.workings.solved, weights, rtol=0, atol=2e-6)
    return [Measure("A review of 9,400 names: times as fast as a plain cvxpy loop", theirs / ours, at_least=2)]
