"""All that the volatility control adds to a workbook, given the columns that hold its basket."""

from typing import Any

import numpy as np

from indexbook.indices.job import Job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import INDEX
from indexbook_workbooks.layouts.common import calendar, market
from indexbook_workbooks.layouts.common.summary import last, level_summary
from indexbook_workbooks.layouts.common.volatility_control import control_charts, stale_rate_check
from indexbook_workbooks.layouts.sustainability_vc.overlay import cash_sheet, overlay_sheet
from indexbook_workbooks.layouts.sustainability_vc.volatility import volatility_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Figure, Page
from indexbook_workbooks.model.sheets import Check, Sheet

OVERLAY_RESULTS = {name: f"overlay.{name}" for name in ("date", "level", "published", "exposure", "basket_level")}
OVERLAY_BUILT_FOR = ("calendar", "overnight_rate", "excess_return_rate", *market.SUCCESSORS_BUILT_FOR)


def overlay_sheets(inputs: Inputs[Any], dates: str, levels: str, end: np.datetime64) -> list[Sheet]:
    """Volatility, Cash and Index. The Calendar sheet must count `index`; the last two need `room_checks`.

    `dates` and `levels` are the basket's, each as `sheet.column`, with a row for every calculation day.
    """
    rows = calendar.rows_for(inputs, INDEX, np.datetime64(inputs.parameters.start_date, "D"), end)
    return [volatility_sheet(dates, levels), cash_sheet(inputs, rows), overlay_sheet(inputs, levels, rows)]


def overlay_checks(inputs: Inputs[Any]) -> list[Check]:
    rates = inputs.parameters.overnight_rate, inputs.parameters.excess_return_rate
    return [
        Check(
            "The basket has enough history before the start date",
            "1*({overlay.history}<{volatility.needed})",
            "Start on or after the day shown, or supply more of the basket's history.",
            "{volatility.earliest}",
            units.DATE,
        ),
        Check(
            "The start date is a calculation day",
            "1*({overlay.date[first]}<>{overlay.start})",
            "Choose a day on which the index is calculated.",
        ),
        Check(
            "The triggers and the decay are possible",
            "({$lower_trigger}>{$upper_trigger})+({$volatility_decay}>={$volatility_window})",
            "lower_trigger must not be above upper_trigger, and volatility_decay must be below volatility_window.",
        ),
        Check(
            "Every level can be calculated",
            'SUMPRODUCT(1*ISERROR({overlay.level[:]}))+COUNTIF({overlay.level[:]},"<=0")',
            "A rate or a basket level is missing or wrong. Follow the errors back from Index.",
            'INDEX({overlay.date[:]},COUNTIF({overlay.level[:]},">0")+1)',
            units.DATE,
        ),
        stale_rate_check(inputs, rates[0], last("cash.rate_day", "cash.date"), "overnight rate"),
        stale_rate_check(inputs, rates[1], last("overlay.rate_day", "overlay.date"), "excess return rate"),
    ]


def overlay_summary(job: Job, inputs: Inputs[Any], daily: str) -> Page:
    exposure = Figure("Exposure", last("results.exposure"), units.WEIGHT)
    return level_summary(job, inputs.parameters.level_decimals, control_charts("overlay"), daily, [exposure])
