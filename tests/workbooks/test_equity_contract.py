import pandas as pd

from support import books
from support.equity import eventful
from support.methodology import LevelsContract

# Three actions at once, a merger, a rebalance that a disruption put off, the day after it, and a phase-in.
HARD_DAYS = ("2025-07-08", "2025-07-24", "2025-08-04", "2025-08-05", "2025-10-03")


class BasketContract(LevelsContract):
    def test_trace_agrees_with_the_add_in(self):
        """On the hard days, rather than on days drawn at random."""
        package = self.pasted("addin")[2].package
        days = pd.DatetimeIndex([day for day in HARD_DAYS if day >= self.first_level]) - pd.Timestamp("1899-12-30")
        books.assert_trace_agrees(package, days.days.astype(float).tolist())


class TestMultifactor(BasketContract):
    first_level = "2025-06-20"

    def tables(self):
        return eventful("multifactor")


class TestSustainability(BasketContract):
    """Its basket has every sheet of the Factor Selector's, and the phase-in besides."""

    first_level = "2025-07-20"

    def tables(self):
        return eventful("sustainability-vc")
