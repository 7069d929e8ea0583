"""The checks that several blocks have."""

from dataclasses import replace

from indexbook.blocks.timeline import LONG_DISRUPTION
from indexbook.inputs.bundle import LevelInputs
from indexbook.inputs.market import STALE_AFTER_DAYS
from indexbook_workbooks.layouts.blocks.protocol import Place
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet


def level_checks(place: Place) -> list[Check]:
    """For an overlay's table `~index`. A methodology's own guideline does not provide for a level of zero."""
    levels = "{~index.level[:]}"
    first_bad = f'INDEX({{~index.date[:]}},COUNTIF({levels},">0")+1)'
    return [
        Check(
            "The start date is a calculation day",
            '1*OR({~index.date[first]}="",{~index.date[first]}<>{~index.start})',
            "Choose a day on which the underlying has a level, or leave start_date empty.",
            problem="The start date is not a calculation day",
        ),
        Check(
            "Every level can be calculated",
            f"SUMPRODUCT(1*ISERROR({levels}))",
            "A price or a rate is missing or wrong on the day shown. Choose that day on Trace to see which.",
            first_bad,
            units.DATE,
            problem="A level cannot be calculated",
        ),
        Check(
            "The level is above zero",
            f'COUNTIF({levels},"<=0")',
            "Check that day's data. A level that reaches zero stays there.",
            first_bad,
            units.DATE,
            stops=not place.id,
            problem="The level has reached zero",
        ),
    ]


def history_checks(place: Place) -> list[Check]:
    """For an overlay whose table `~volatility` has the cells `needed` and `earliest`."""
    enough = Check(
        "There is enough history before the start date",
        "1*({~index.skipped}<{~volatility.needed})",
        "Start on or after the day shown, shorten the windows, or supply more history.",
        "{~volatility.earliest}",
        units.DATE,
        problem="The start date is too early for the windows",
    )
    positive = Check(
        f"The level of {place.label} is above zero",
        f'COUNTIF({{{place.underlying}[:]}},"<=0")',
        "A level of zero has no volatility. Check that day's data, or set end_date before it.",
        problem=f"The level of {place.label} has reached zero",
    )
    return [enough, positive]


def last_rate_day_cell() -> Cell:
    """For a table with a column `rate_day` that `stale_rate_check` reads."""
    return Cell("rated", "Last rate day", units.DATE, "MAX({rate_day[:]})")


def stale_rate_check(inputs: LevelInputs, rate: str, sheet: str, unused: str = "FALSE") -> Check:
    """On the last fixing that a table takes. `unused` is a template for whether the level does without it."""
    day = f"{{{sheet}.rated}}"
    stale = f"1*({market.rate_age(inputs, rate, day)}>{STALE_AFTER_DAYS})"
    return Check(
        f"The last fixing of {rate} is at most {STALE_AFTER_DAYS} days old",
        stale if unused == "FALSE" else f"IF({unused},0,{stale})",
        "Paste the missing rates, or name the rate's successor in rate_successors.",
        day,
        units.DATE,
        stops=False,
        problem=f"An old fixing of {rate} stands in for missing ones",
    )


def disruption_run(calendar: Sheet, own_days: str = "status@index") -> tuple[Sheet, Check]:
    """The Calendar with the disruption days in a row, and the warning for the committee (ALL-7)."""
    run = Column(
        "run",
        "Disruption days in a row",
        units.COUNT,
        plain=f"IF({{{own_days}}}>0,IF(COUNTIF({{disruptions.date[:]}},{{date}})=0,0,N({{run[-1]}})+1),N({{run[-1]}}))",
    )
    runs, dates = f"{{{calendar.name}.run[:]}}", f"{{{calendar.name}.date[:]}}"
    check = Check(
        f"There are never {LONG_DISRUPTION} disruption days in a row",
        f"1*(MAX({runs})>={LONG_DISRUPTION})",
        "The committee must decide how the index goes on.",
        f"SUMPRODUCT(MAX(({runs}={LONG_DISRUPTION - 1})*{dates}))+1",
        units.DATE,
        stops=False,
        problem=f"A disruption has lasted {LONG_DISRUPTION} days",
    )
    return replace(calendar, columns=[*calendar.columns, run]), check
