"""The days on which a missing price or FX rate is no fault."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from indexbook.inputs.calendars import INDEX
from indexbook.inputs.quality.closures import bank_holidays, market_holidays
from indexbook.steps.arrays import as_days
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column
from indexbook_workbooks.standard.data_checks import fx
from indexbook_workbooks.standard.data_checks.parts import (
    Book,
    Part,
    table,
)


def parts(book: Book) -> Iterator[Part]:
    """Stored, since no formula knows them. They span the days that the workbook was built with."""
    inputs = book.layout.inputs
    dates = as_days(inputs.table("calendar_days")["date"])
    calendars = replace(inputs.calendars, holidays=inputs.calendars.holidays[:0])  # that sheet is read live
    markets = market_holidays(inputs, dates[calendars.status(INDEX, dates) > 0], calendars)
    banks = dates[:0]
    if len(dates) and fx.tables_in_use(book):
        banks = np.unique(np.concatenate(bank_holidays(dates[0], dates[-1])))
    columns = [
        Column("markets", "The main markets are closed", units.DATE._replace(width=14), values=list(markets)),
        Column("banks", "A central bank fixes no rates", units.DATE._replace(width=14), values=list(banks)),
    ]
    yield Part(table("doubt_holidays", "Holidays", "Stored values.", max(len(markets), len(banks)), columns))
