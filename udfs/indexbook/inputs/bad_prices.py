"""A bad price stops an index that uses it, and is only a warning to one that does not.

Whether a price is used is found by experiment, so the answer holds for any methodology: the index is
calculated with two different numbers in the cell, and a price that is not used leaves the results alike.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.findings import BadPrice, BadPrices
from indexbook.inputs.market import Carry
from indexbook.inputs.parameters import Parameters
from indexbook.steps.arrays import Floats, Integers, as_days

_Cell = tuple[str, BadPrice]  # with the name of its table


class Calculated(Protocol):
    """As much of an outcome as is needed here."""

    @property
    def results(self) -> pd.DataFrame:
        """The levels or weights."""

    @property
    def carries(self) -> Sequence[Carry]:
        """The values that were needed and missing."""


def refuse_used_prices(inputs: Inputs[Parameters], compute: Callable[[Inputs[Parameters]], Calculated]) -> list[Notice]:
    """Raise for a bad price that the index uses. Otherwise return the inputs' notices, with the verdict."""
    groups = [notice for notice in inputs.notices if isinstance(notice, BadPrices)]
    cells = [(group.table, cell) for group in groups for cell in _still_blank(inputs, group)]
    if cells and _are_used(inputs, cells, compute):
        while len(cells) > 1:
            half = cells[: len(cells) // 2]
            cells = half if _are_used(inputs, half, compute) else cells[len(half) :]
        bad = cells[0][1]
        remedy = "The index uses this price. Correct it, or empty the cell if there was no price that day"
        raise InputError(bad.place, bad.fault.why, remedy)
    return [_verdict(inputs, notice) if isinstance(notice, BadPrices) else notice for notice in inputs.notices]


def _verdict(inputs: Inputs[Parameters], group: BadPrices) -> Notice:
    first, count = group.cells[0], len(group.cells)
    verdict = "The index does not use this price, so it was left out"
    if count > 1:
        verdict = f"The index uses neither this price nor {count - 1:,} more bad ones there, so they were left out"
    unreviewed = inputs.is_unreviewed(as_days([cell.date for cell in group.cells]))
    return Notice(f"{first.place}: {first.fault.why}. {verdict}.", serious=bool(unreviewed.any()))


def _positions(inputs: Inputs[Parameters], table: str, cells: Sequence[BadPrice]) -> tuple[Integers, Integers]:
    """Each cell's row and column in the table as it now is; -1 if it has been cut off. Ids may be respelt."""
    frame, dates = inputs.table(table), as_days([cell.date for cell in cells])
    if inputs.schema[table].series:
        columns = {name.casefold(): n for n, name in enumerate(frame.columns)}
        exact = {name: n for n, name in enumerate(frame.columns)}
        found = [exact.get(cell.id, columns.get(cell.id.casefold(), -1)) for cell in cells]
        return pd.Index(as_days(frame["date"])).get_indexer(dates), np.array(found)
    keys = pd.MultiIndex.from_arrays([as_days(frame["date"]), frame["id"], frame["contract"]])
    wanted = pd.MultiIndex.from_arrays([dates, [cell.id for cell in cells], [cell.contract for cell in cells]])
    return keys.get_indexer(wanted), np.full(len(cells), frame.columns.get_loc("price"))


def _still_blank(inputs: Inputs[Parameters], group: BadPrices) -> list[BadPrice]:
    """Another row, or an update, may have supplied the price."""
    rows, columns = _positions(inputs, group.table, group.cells)
    frame = inputs.table(group.table)
    blank = frame.isna().to_numpy()
    cells = zip(group.cells, rows, columns, strict=True)
    return [cell for cell, row, column in cells if row >= 0 and column >= 0 and blank[row, column]]


def _are_used(
    inputs: Inputs[Parameters], cells: list[_Cell], compute: Callable[[Inputs[Parameters]], Calculated]
) -> bool:
    def attempt(trial: Inputs[Parameters]) -> Calculated | None:
        try:
            return compute(trial)
        except InputError:
            return None

    random = np.random.default_rng(0)
    # Each cell has a factor of its own, since scaling a whole series would leave its returns alike.
    factors = (random.uniform(low, low + 0.1, len(cells)) for low in (1.0, 1.2))
    one, other, blank = (*(attempt(_filled(inputs, cells, each)) for each in factors), attempt(inputs))
    if one is None or other is None or blank is None:
        # If all three fail, something else is wrong, and the calculation itself will say what.
        return not (one is other is blank)
    # The blank itself may matter too, as a day without a NAV is no calculation day. It may only shorten the end.
    blank_matters = _differ(one.results[: len(blank.results)], blank.results)
    return _differ(one.results, other.results) or blank_matters or _were_carried(cells, blank.carries)


def _filled(inputs: Inputs[Parameters], cells: list[_Cell], factors: Floats) -> Inputs[Parameters]:
    """The inputs with a number near the series' own prices in each of the cells."""
    tables = {}
    for table in dict.fromkeys(table for table, _ in cells):
        own = np.flatnonzero([name == table for name, _ in cells])
        rows, columns = _positions(inputs, table, [cells[number][1] for number in own])
        frame = tables[table] = inputs.table(table).copy()
        for column in np.unique(columns):
            prices, here = frame.iloc[:, column].reset_index(drop=True), columns == column
            near = prices.ffill().bfill()
            if not inputs.schema[table].series:
                chains = frame["id"].to_numpy()
                near = prices.groupby(chains).ffill().groupby(chains).bfill()
            values = prices.to_numpy(copy=True)
            values[rows[here]] = near.fillna(100.0).to_numpy()[rows[here]] * factors[own[here]]
            frame.isetitem(column, values)
    return inputs.with_tables(**tables)


def _differ(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    first, second = (frame.select_dtypes("number").to_numpy(float) for frame in (one, other))
    return first.shape != second.shape or not np.allclose(first, second, rtol=1e-13, atol=0, equal_nan=True)


def _were_carried(cells: list[_Cell], carries: Sequence[Carry]) -> bool:
    """A price may set shares that reach the level only later. A chain's carries do not say which contract."""
    dates: dict[str, list[np.datetime64]] = {}
    for table, cell in cells:
        if table == "prices":
            dates.setdefault(cell.id.casefold(), []).append(cell.date)
    return any(
        np.isin(carry.days, dates[carry.id.casefold()]).any()
        for carry in carries
        if carry.table == "prices" and carry.id.casefold() in dates
    )
