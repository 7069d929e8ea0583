"""A base whose level is supplied in the `basket` table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from indexbook.blocks import timeline
from indexbook.blocks.protocol import Base, P
from indexbook.errors import InputError
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Market
from indexbook.inputs.schema import Field, Table
from indexbook.steps.arrays import as_days
from indexbook.steps.series import latest_rows

BASKET = Table(
    "basket",
    "The basket's level, as supplied",
    (Field("date", "date"), Field("level", "number", blanks=True, above=0)),
    key=("date",),
)


@dataclass(frozen=True, kw_only=True)
class SuppliedBase(Base[P]):
    """The latest supplied level on each calculation day. It is not rebased."""

    start_parameter: str

    def steps(self) -> pd.DataFrame:
        """There are none."""
        return pd.DataFrame(index=range(len(self.days)))

    def reopen(self, day: np.datetime64) -> Inputs[P]:
        """The table from the level that `day` uses."""
        table = self.inputs.table(BASKET.name)
        row = latest_rows(np.array([day]), as_days(table["date"]), table["level"].to_numpy(float))[0]
        recent = self.inputs.with_tables(basket=table[row:], opening=timeline.opening_table())
        return recent.with_parameters(**{self.start_parameter: day.item()})


def supplied_base(inputs: Inputs[P], market: Market, start_parameter: str = "start_date") -> SuppliedBase[P]:
    """The calculation days from the date in `start_parameter`, or from the first level if that is later."""
    table = inputs.need(BASKET.name, "it holds the supplied levels").dropna(subset="level")
    if table.empty:
        raise InputError(inputs.place(BASKET.name, column="level"), "it is empty", "Add the basket's levels")
    dates, wanted = as_days(table["date"]), getattr(inputs.parameters, start_parameter)
    first = max(dates[0], np.datetime64(wanted, "D")) if wanted else dates[0]
    end = timeline.end_day(inputs, first, dates[-1])
    days = timeline.undisrupted(inputs, inputs.calendars.days(INDEX, first, end))
    if not len(days):
        why = f"there is no calculation day from {first} to {end}"
        raise InputError(inputs.place(BASKET.name), why, "Add more levels, or check the parameter calendar")
    rows = latest_rows(days, dates)
    market.record(BASKET.name, "level", days, dates[rows])
    return SuppliedBase(
        inputs=inputs,
        days=days,
        levels=table["level"].to_numpy(float)[rows],
        notices=timeline.timeline_notices(inputs, days[0], days[-1]),
        start_parameter=start_parameter,
    )
