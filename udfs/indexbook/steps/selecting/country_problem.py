"""One country's optimisation: the first feasible rung, the best uplifts, then the tie-break (GKM-8 to GKM-10)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Floats, Integers
from indexbook.steps.selecting.groups import above, below
from indexbook.steps.selecting.ladder import Limits, ladder
from indexbook.steps.selecting.programme import FEASIBLE_WITHIN, Programme

_POINTS_SQUARED = 1e4  # uplifts are compared in percentage points, so that a solver's tolerance is small beside them


class Country(NamedTuple):
    """The eligible names. Every weight but the country's own is a share of the country."""

    weight: float
    base: Floats  # refined weights
    scores: Floats  # factors by names, over the investable names' average: uplift = scores @ weights - 1
    companies: Integers
    economies: Integers
    economy_weights: Floats  # of the intermediate names
    current: Floats
    exits: float  # held in names that are not eligible


class Solved(NamedTuple):
    """The first feasible rung, and the weights there as shares of the country."""

    rung: int
    shares: Floats


def solve_country(country: Country, limits: Limits, solvers: Sequence[str]) -> Solved | None:
    """None if no rung is feasible."""
    cap, floor = limits.company_cap / country.weight, limits.weight_floor / country.weight
    listings, count = np.bincount(country.companies), len(country.base)
    if above(floor * count, 1) or below(cap * len(listings), 1) or above(floor * listings.max(), cap):
        return None
    search, by_rung = _least_excess(country, limits, floor, cap)
    if (found := _first_feasible(search, by_rung, solvers)) is None:
        return None
    rung, excess = found
    lower, upper, nothing = search.lower.copy(), search.upper.copy(), np.zeros_like(search.cost)
    lower[-1] = upper[-1] = excess
    weights, uplifts = slice(count), slice(count, count + len(country.scores))
    feasible = replace(search, cost=nothing, limits=by_rung[rung], lower=lower, upper=upper)

    def nearest(programme: Programme, part: slice, centre: Floats | float, curvature: Floats | float) -> Floats:
        curvatures, centres = nothing.copy(), nothing.copy()
        curvatures[part], centres[part] = curvature, centre
        return replace(programme, curvature=curvatures, centre=centres).solve(solvers).point[part]

    best = nearest(feasible, uplifts, 0, _POINTS_SQUARED)
    lower, upper = lower.copy(), upper.copy()
    lower[uplifts], upper[uplifts] = best - limits.uplift_band, best + limits.uplift_band
    held = replace(feasible, lower=lower, upper=upper)
    return Solved(rung, nearest(held, weights, country.base, 1 / country.base))


def _first_feasible(search: Programme, by_rung: Floats, solvers: Sequence[str]) -> tuple[int, float] | None:
    """The rung, and the rounding error by which it is missed. A rung is passed over only on proof.

    The prices that prove one rung infeasible bound the excess on every other, so most rungs are never solved.
    """
    possible = np.ones(len(by_rung), dtype=bool)
    while possible.any():
        rung = int(possible.argmax())
        trial = replace(search, limits=by_rung[rung])
        point, prices = trial.solve(solvers)
        if point[-1] <= FEASIBLE_WITHIN:
            return rung, float(point[-1])
        possible &= trial.bound(prices) - (by_rung - by_rung[rung]) @ prices <= FEASIBLE_WITHIN / 2
        if possible[rung]:
            raise StepError(f"the solvers cannot tell whether rung {rung} is feasible")
    return None


def _least_excess(country: Country, limits: Limits, floor: float, cap: float) -> tuple[Programme, Floats]:
    """The programme that exceeds a rung's limits least, which always has a solution, and its limits on each rung.

    Its variables are the weights, the uplifts less their target, the sales of held names, and the excess.
    """
    from scipy import sparse

    factors, count = country.scores.shape
    held = np.flatnonzero(country.current > 0)
    uplifts, sales = count + np.arange(factors), count + factors + np.arange(len(held))
    size = count + factors + len(held) + 1
    variable = sparse.identity(size, format="csr")
    rungs, target = ladder(limits), limits.target_uplift

    exact = np.zeros((1 + factors, size))
    exact[0, :count], exact[1:, :count], exact[1 + np.arange(factors), uplifts] = 1, country.scores, -1
    companies = sparse.csr_matrix((np.ones(count), (country.companies, np.arange(count))), shape=(count, size))
    companies = companies[np.flatnonzero(np.bincount(country.companies) > 1)]
    firm = [
        (sparse.csr_matrix(exact), np.r_[1, np.full(factors, 1 + target)]),
        (companies, np.full(companies.shape[0], cap)),
        (-variable[held] - variable[sales], -country.current[held]),
    ]
    economies, uplift, turnover = (np.zeros((n, size)) for n in (len(country.economy_weights), factors, 1))
    economies[country.economies, np.arange(count)] = uplift[np.arange(factors), uplifts] = 1
    turnover[0, sales] = 2  # what is sold is bought elsewhere
    eased = [
        (economies, rungs.economy[:, None] + country.economy_weights),
        (-economies, rungs.economy[:, None] - country.economy_weights),
        (uplift, np.repeat(rungs.uplift_cap[:, None] - target, factors, axis=1)),
        (-uplift, np.repeat(target - rungs.uplift_floor[:, None], factors, axis=1)),
    ]
    if len(held) or country.exits > 0:
        eased.append((turnover, rungs.turnover[:, None] - 2 * country.exits))
    eased_rows = np.vstack([rows for rows, _ in eased])
    eased_rows[:, -1] = -1
    firm_limits = np.tile(np.concatenate([limit for _, limit in firm]), (len(rungs.economy), 1))
    by_rung = np.hstack([firm_limits, *(limit for _, limit in eased)])

    reach = float(country.scores.max()) + target + 2  # more than any uplift or excess can be
    lower, upper, cost = np.zeros(size), np.full(size, reach), np.zeros(size)
    lower[:count], upper[:count], lower[uplifts], upper[sales], cost[-1] = floor, min(cap, 1), -reach, 1, 1
    rows = sparse.vstack([*(rows for rows, _ in firm), sparse.csr_matrix(eased_rows)], format="csr")
    return Programme(np.zeros(size), np.zeros(size), cost, lower, upper, rows, by_rung[0], len(exact)), by_rung
