"""Optimised weights for every country (Multifactor 2.3 II)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from indexbook.errors import StepError
from indexbook.progress import report
from indexbook.steps.arrays import Floats, Integers, Strings, refuse
from indexbook.steps.selecting.country_problem import Country, Solved, solve_country
from indexbook.steps.selecting.groups import members, numbered, present
from indexbook.steps.selecting.ladder import Limits
from indexbook.steps.selecting.programme import SOLVERS


class Candidates(NamedTuple):
    """Each of the four weights is the refined weight of the names that got so far, and NaN for the others."""

    countries: Strings
    economies: Strings
    companies: Strings
    refined: Floats
    intermediate: Floats
    investable: Floats
    eligible: Floats
    current: Floats
    value: Floats
    quality: Floats
    size: Floats


def optimised_weights(names: Candidates, limits: Limits, solvers: Sequence[str] = SOLVERS) -> tuple[Floats, Floats]:
    """Each eligible name's rung and index weight. Both are missing in a country where no rung is feasible."""
    stages = ("refined", "intermediate", "investable", "eligible")
    for earlier, later in [*pairwise(stages), *((s, "investable") for s in names._fields[-3:])]:
        lacking = present(getattr(names, later)) & ~present(getattr(names, earlier))
        refuse(lacking, f"the cell is empty, but the name is {later}", earlier)
    rungs, weights = np.full((2, len(names.refined)), np.nan)
    countries = [rows for rows in members(names.countries) if present(names.eligible[rows]).any()]
    for number, rows in enumerate(countries, 1):
        label = names.countries[rows[0]]
        report(f"optimising {label}, {number} of {len(countries)}")
        # A fixed order, so that the solver sees the same problem however the rows are sorted.
        rows = rows[np.lexsort((names.quality[rows], names.value[rows], names.refined[rows]))]
        country, eligible = _country(names, rows[present(names.refined[rows])])
        content = tuple(np.asarray(part).tobytes() for part in country)
        try:
            solved = remembered(_Request(content, limits, tuple(solvers), country))
        except StepError as error:
            raise StepError(f"{label} cannot be optimised: {error.why}") from None
        if solved:
            rungs[eligible], weights[eligible] = solved.rung, solved.shares * country.weight
    return rungs, weights


def _country(names: Candidates, rows: Integers) -> tuple[Country, Integers]:
    is_eligible, investable = present(names.eligible[rows]), rows[present(names.investable[rows])]
    eligible, economies = rows[is_eligible], numbered(names.economies[rows])
    scores = np.array([names.value, names.quality, names.size])
    averages = scores[:, investable] @ _shares(names.investable[investable])
    current = _shares(names.current[rows])
    country = Country(
        float(names.refined[rows].sum()),
        _shares(names.eligible[eligible]),
        scores[:, eligible] / averages[:, None],
        numbered(names.companies[eligible]),
        economies[is_eligible],
        np.bincount(economies, _shares(names.intermediate[rows])).astype(float),
        current[is_eligible],
        float(current[~is_eligible].sum()),
    )
    return country, eligible


def _shares(weights: Floats) -> Floats:
    return np.nan_to_num(weights) / (np.nansum(weights) or 1)


@dataclass(frozen=True)
class _Request:
    content: tuple[bytes, ...]
    limits: Limits
    solvers: tuple[str, ...]
    country: Country = field(compare=False)


@lru_cache(maxsize=512)
def remembered(request: _Request) -> Solved | None:
    """A workbook calls again whenever any input changes, though most countries' problems are as they were."""
    return solve_country(request.country, request.limits, request.solvers)
