"""A convex programme, solved with cvxpy and then judged in NumPy, whatever the solver says of it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexbook.errors import StepError
from indexbook.steps.arrays import Floats

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

FEASIBLE_WITHIN, OPTIMAL_WITHIN = 1e-8, 1e-7
SOLVERS = ("CLARABEL", "SCS")  # the second is tried only if the first's answer does not hold up
_SETTINGS: dict[str, dict[str, float | str]] = {
    "CLARABEL": {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11, "direct_solve_method": "qdldl"},
    "SCS": {"eps_abs": 1e-11, "eps_rel": 1e-11, "max_iters": 200_000},
}


class Solution(NamedTuple):
    """A solver's answer, with the dual values that prove it."""

    point: Floats
    prices: Floats  # one for each row


@dataclass(frozen=True)
class Programme:
    """Minimise sum(curvature * (x - centre)²) + cost·x, with lower <= x <= upper and rows·x <= limits.

    The first `equalities` rows hold exactly. Bounds are finite, so any prices for the rows bound the optimum.
    """

    curvature: Floats
    centre: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    rows: "csr_matrix"
    limits: Floats
    equalities: int

    def value(self, point: Floats) -> float:
        """The objective at a point."""
        return float(self.curvature @ (point - self.centre) ** 2 + self.cost @ point)

    def violation(self, point: Floats) -> float:
        """The most by which a point misses any constraint."""
        excess = self.rows @ point - self.limits
        return float(np.max(np.r_[excess, -excess[: self.equalities], self.lower - point, point - self.upper]))

    def bound(self, prices: Floats) -> float:
        """No feasible point has a lower value than this, by weak duality."""
        slope = self.rows.T @ prices
        total, curved = self.cost + slope, self.curvature > 0
        point = np.where(total > 0, self.lower, self.upper)
        point[curved] = (self.centre - total / np.where(curved, 2 * self.curvature, 1))[curved]
        point = point.clip(self.lower, self.upper)
        return self.value(point) + float(slope @ point - prices @ self.limits)

    def solve(self, solvers: Sequence[str] = SOLVERS) -> Solution:
        """A point that is shown to be feasible and optimal. Having none is an error, never "infeasible"."""
        for solver in solvers:
            if solution := _ask(self, solver):
                value = self.value(solution.point)
                gap = value - self.bound(solution.prices)
                if self.violation(solution.point) <= FEASIBLE_WITHIN and gap <= OPTIMAL_WITHIN * (1 + abs(value)):
                    return solution
        raise StepError("no solver gave an answer that passes the checks")


def _ask(programme: Programme, solver: str) -> Solution | None:
    import cvxpy as cp
    from scipy import sparse

    # cvxpy's time goes on each expression that it compiles, so all the inequalities are one matrix.
    size, split = len(programme.cost), programme.equalities
    x, identity = cp.Variable(size), sparse.identity(size, format="csr")
    rows = sparse.vstack([programme.rows[split:], -identity, identity], format="csr")
    exact = programme.rows[:split] @ x == programme.limits[:split]
    within = rows @ x <= np.r_[programme.limits[split:], -programme.lower, programme.upper]
    objective = (programme.cost - 2 * programme.curvature * programme.centre) @ x
    if programme.curvature.any():
        objective += cp.quad_form(x, sparse.diags(programme.curvature, format="csc"), assume_PSD=True)
    try:
        with warnings.catch_warnings(action="ignore"):
            cp.Problem(cp.Minimize(objective), [exact, within]).solve(solver=solver, **_SETTINGS[solver])
    except cp.SolverError:
        return None
    if x.value is None or within.dual_value is None:
        return None
    prices = np.r_[exact.dual_value, np.maximum(within.dual_value[: len(programme.limits) - split], 0)]
    return Solution(x.value.clip(programme.lower, programme.upper), prices)
