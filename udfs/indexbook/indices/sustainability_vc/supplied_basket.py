"""A basket whose level is supplied in the `basket` table."""

from typing import Any

import numpy as np

from indexbook.errors import InputError
from indexbook.indices import timeline
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook.inputs.market import Market
from indexbook.steps.arrays import Days, Floats, as_days
from indexbook.steps.series import latest_rows


def supplied_basket(inputs: Inputs[Any], market: Market) -> tuple[Days, Floats]:
    """The calculation days from the basket's start, and its latest level on each."""
    table = inputs.need("basket", "the index cannot be calculated without it").dropna(subset="level")
    if table.empty:
        raise InputError(inputs.place("basket", column="level"), "it is empty", "Add the basket's levels")
    dates, wanted = as_days(table["date"]), inputs.parameters.basket_start_date
    first = max(dates[0], np.datetime64(wanted, "D")) if wanted else dates[0]
    start = inputs.parameters.start_date
    end = timeline.end_day(inputs, np.datetime64(start, "D") if start else first, dates[-1])
    days = timeline.undisrupted(inputs, inputs.calendars.days(INDEX, first, end))
    rows = latest_rows(days, dates)
    market.record("basket", "level", days, dates[rows])
    return days, table["level"].to_numpy(float)[rows]


def basket_since(inputs: Inputs[Any], first: np.datetime64) -> Inputs[Any]:
    """Inputs whose basket starts on `first`."""
    table = inputs.table("basket")
    dates = as_days(table["date"])
    row = latest_rows(np.array([first]), dates, table["level"].to_numpy(float))[0]
    return inputs.with_tables(basket=table[row:]).with_parameters(basket_start_date=first.item())
