"""Levels that build on the last reset or rebalancing day, and not on the day before (FRC-7, FRC-8)."""

from collections.abc import Sequence

from indexbook.steps.fund_schedule import MONTHS
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column


def months_cell(frequency: str) -> Cell:
    """`months`: the months in a period, or 0 for days and weeks."""
    counts, names = ",".join(map(str, MONTHS.values())), ",".join(f'"{name}"' for name in MONTHS)
    months = f"IFERROR(INDEX({{{counts}}},MATCH({frequency},{{{names}}},0)),0)"
    return Cell("months", "Months a period", units.COUNT, months)


def period_start(frequency: str, date: str) -> str:
    """A template for the first calendar day of a date's period, in a table that has a `months_cell`."""
    month = f"EDATE({date}-DAY({date})+1,-MOD(MONTH({date})-1,{{months}}))"
    return f'IF({{months}}>0,{month},IF({frequency}="weekly",{date}-WEEKDAY({date},2)+1,{date}))'


def reset_columns(frequency: str) -> list[Column]:
    """`period`, `reset` and `base_row`. The table needs a `months_cell`."""
    words = "Weeks begin on Monday, and longer periods count from January."
    return [
        Column(
            "period",
            "Reset period begins",
            units.DATE,
            "FRC-8",
            words,
            period_start(frequency, "{date}"),
            relevance="housekeeping",
        ),
        Column(
            "reset",
            "Reset day",
            units.FLAG,
            "FRC-8",
            "Yes on the first calculation day of a reset period.",
            plain="1*({period}>{date[-1]})",
            first="1",
            addin=f"IX_RESET_DAYS({{date}},{frequency})",
            relevance="occasional",
        ),
        base_row_column("Number of the last reset day", "reset"),
    ]


def base_row_column(heading: str, flags: str) -> Column:
    """`base_row`: the latest row strictly before on which the table's column `flags` is 1."""
    words = "The position in this table of the latest such day strictly before this one."
    plain, unit = f"IF({{{flags}[-1]}}=1,{{#}}-1,{{base_row[-1]}})", units.ROW._replace(width=12)
    return Column("base_row", heading, unit, "FRC-7", words, plain, "1", f"IX_BASE_ROW({{{flags}}})")


def on_base_day(column: str, base_row: str = "base_row") -> str:
    """A template for a column's value on the last reset or rebalancing day."""
    return f"INDEX({{{column}[:]}},{{{base_row}}})"


def growth_column(name: str, heading: str, source: str) -> Column:
    """One of the table's own columns over its value on the last reset day. Empty while that is."""
    before = on_base_day(source)
    plain, addin = f'IF({before}="","",{{{source}}}/{before})', f"IX_GROWTH_SINCE({{{source}}},{{reset}})"
    return Column(
        name, heading, units.RATIO, "3.1.11", "This day's figure over the last reset day's.", plain, addin=addin
    )


def periodic_level_columns(
    heading: str, section: str, day: str, flags: str, start_level: str, keys: Sequence[str] = ()
) -> list[Column]:
    """`base_level` and `level`, from the table's `performance` since the last `day`, which `flags` marks."""
    unit = units.POINTS._replace(width=11)
    return [
        Column(
            "base_level",
            f"Level on the last {day}",
            unit,
            "FRC-7",
            f"The previous level if the day before was a {day}, and otherwise unchanged.",
            plain=f"IF({{{flags}[-1]}}=1,{{level[-1]}},{{base_level[-1]}})",
            first=start_level,
            keys=keys,
        ),
        Column(
            "level",
            heading,
            unit,
            section,
            f"The level on the last {day} times one plus the performance since.",
            plain="{base_level}*(1+{performance})",
            first=start_level,
            addin=f"IX_PERIODIC_LEVEL({{performance}},{{{flags}}},{start_level})",
            keys=keys,
        ),
    ]
