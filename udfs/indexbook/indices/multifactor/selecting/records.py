"""What the selection reads and what it works out, as arrays with a row for each listing."""

from typing import NamedTuple

import pandas as pd

from indexbook.steps.arrays import Days, Floats, Strings
from indexbook.steps.selecting.optimisation import Candidates


class Universe(NamedTuple):
    """The columns of the table `universe`. A missing figure is NaN, and a flag is 1 or 0."""

    id: Strings
    company: Strings
    country: Strings
    economy: Strings
    free_float_cap: Floats
    total_cap: Floats
    short_interest: Floats
    first_price_date: Days
    price: Floats
    book_per_share: Floats
    earnings_per_share: Floats
    enterprise_value: Floats
    ebitda: Floats
    sales: Floats
    sales_prior: Floats
    assets: Floats
    assets_prior: Floats
    earnings: Floats
    book_equity: Floats
    free_cash_flow: Floats
    debt: Floats
    price_1m: Floats
    price_6m: Floats
    price_12m: Floats
    scope1: Floats
    scope2: Floats
    evic: Floats
    controversy: Floats
    ungc_breach: Floats
    controversial_weapons: Floats
    coal_extraction: Floats
    coal_power: Floats
    coal_support: Floats


class Screened(NamedTuple):
    """All that comes before the optimisation. A weight or score is NaN for a name that is out by then."""

    id: Strings
    company: Strings
    country: Strings
    economy: Strings
    reason: Strings  # empty for an investable name
    cap: Floats
    refined: Floats
    intermediate: Floats
    investable: Floats
    eligible: Floats
    current: Floats
    momentum_tail: Floats
    investment_tail: Floats
    value: Floats
    quality: Floats
    size: Floats
    momentum: Floats
    investment: Floats

    @property
    def candidates(self) -> Candidates:
        """What the optimiser is told."""
        stages = self.refined, self.intermediate, self.investable, self.eligible, self.current
        return Candidates(self.country, self.economy, self.company, *stages, self.value, self.quality, self.size)


class Selection(NamedTuple):
    """A finished selection."""

    universe: pd.DataFrame  # the input table, in the order of the arrays
    names: Screened
    rung: Floats  # NaN, as is `solved`, for a name that the solver gave no weight
    solved: Floats
    optimised: Floats
    weight: Floats
    reason: Strings

    def frame(self) -> pd.DataFrame:
        """Every array as a column."""
        outcome = {name: getattr(self, name) for name in self._fields[2:]}
        return pd.DataFrame(self.names._asdict() | outcome)
