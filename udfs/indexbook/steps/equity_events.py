"""Extraordinary events: for how long they keep a name out of a basket, and from its own actions (SHR-3, GKM-14)."""

from typing import NamedTuple

import numpy as np

from indexbook.steps.arrays import Days, Flags, Integers
from indexbook.steps.equity_actions import Actions


class Events(NamedTuple):
    """An entry for each delisting, takeover, insolvency or the like. A date that has not come yet is NaT."""

    actions: Integers  # each one's position among the actions
    columns: Integers
    dates: Days  # from when the name gets no weight
    left: Days
    quoted_again: Days  # its first price after it has left

    def barring(self, day: np.datetime64, set_date: np.datetime64) -> Flags:
        """The events that keep their name from a weight on `day`.

        A set that is dated after the name has left may hold it again, if it has had a price since.
        """
        return (self.dates <= day) & ~((self.left < set_date) & (self.quoted_again <= day))

    def barred(self, day: np.datetime64, set_date: np.datetime64, securities: int) -> Flags:
        """The same by security."""
        return np.bincount(self.columns[self.barring(day, set_date)], minlength=securities) > 0

    def followed_by(self, actions: Actions, stopping: Flags) -> Flags:
        """The actions that come too late: after one of the `stopping` events, and before the name trades again."""
        late = np.zeros(len(actions.kinds), dtype=bool)
        for number in np.flatnonzero(stopping):
            position, column = self.actions[number], self.columns[number]
            own = slice(position, np.searchsorted(actions.columns, column, side="right"))
            dates = actions.ex_dates[own]
            late[own] |= (dates > actions.ex_dates[position]) & ~(dates >= self.quoted_again[number])
        return late
