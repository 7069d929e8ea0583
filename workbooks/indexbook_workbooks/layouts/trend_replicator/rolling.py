"""Which contracts a chain holds in each month, and when it rolls (Appendix 1.2 and 1.3)."""

from collections.abc import Sequence

from indexbook.steps.contract_codes import MONTH_NAMES
from indexbook.steps.roll_schedule import ANCHOR_RULES
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.layouts.trend_replicator.component import Component
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Column, Sheet

LEGS = ("active", "next")
_FEWEST_DAYS_A_MONTH = 18


def month_code(date: str) -> str:
    """A template for a date's month as text, such as 2024-03, in any language."""
    return f'YEAR({date})&"-"&TEXT(MONTH({date}),"00")'


def rolls_name(component: Component) -> str:
    """The name of the chain's table on Rolls."""
    return component.sheet.replace("chain", "roll", 1)


def months_sheet(chains: Sequence[str]) -> Sheet:
    """The schedules of the components sheet, taken apart for the plain formulas."""
    columns = [Column("month", "Month", units.TEXT, values=MONTH_NAMES, plain_only=True)]
    for leg in LEGS:
        spaced = f'SUBSTITUTE(TRIM({{components.{leg}_months@}})," ",REPT(" ",100))'
        ahead = f'MATCH(LEFT({{{leg}_name}},3),{{month[:]}},0)+12*(RIGHT({{{leg}_name}},1)="+")-{{#}}'
        word, months = units.TEXT._replace(width=7), units.DAYS.labelled("months")
        name = f"TRIM(MID({spaced},100*{{#}}-99,100))"
        columns += [
            Column(
                f"{leg}_name", f"{leg.title()} contract", word, "App. 1.2", plain=name, keys=chains, plain_only=True
            ),
            Column(leg, f"Months to the {leg} contract", months, "App. 1.2", plain=ahead, keys=chains, plain_only=True),
        ]
    note = "The schedules on the components sheet, a month per row."
    return Sheet("months", LOOKUPS_TAB, "Contract months", note, len(MONTH_NAMES), columns, relevance="housekeeping")


def rolls_sheet(component: Component, days: int) -> Sheet:
    """A row for each calendar month of a chain whose own table has this many days."""
    month = f"EOMONTH({{{component.sheet}.first}},{{#}}-2)+1"
    columns = [
        Column("month", "Month", units.MONTH, plain=f'IF({month}>{{basket.last}},"",{month})'),
        Column(
            "contract",
            "Contract",
            units.MONTH,
            "App. 1.2",
            plain={
                leg: f"EDATE({{month}},INDEX({{months.{leg}{at(component.id)}[:]}},MONTH({{month}})))" for leg in LEGS
            },
            addin={leg: f"IX_SCHEDULED_CONTRACT({{month}},{component.term(f'{leg}_months')})" for leg in LEGS},
            keys=LEGS,
        ),
        *_anchor_columns(component),
        *_period_columns(component),
    ]
    anchor = component.roll_anchor.replace("_", " ")
    note = f"For each month, the contracts held and the roll round the active one's {anchor} day."
    rows = days // _FEWEST_DAYS_A_MONTH + 2
    return Sheet(rolls_name(component), "Rolls", f"{component.id}: rolls", note, rows, columns, guard="month")


def _anchor_columns(component: Component) -> list[Column]:
    own, listed = component.term("id"), f"{{contracts.{component.roll_anchor}[:]}}"
    same_month = "({contracts.contract[:]}={code})+({contracts.contract[:]}={contract@active})"
    announced = f"SUMPRODUCT(MAX(({{contracts.id[:]}}={own})*({same_month})*{listed}))"
    columns = [
        Column("code", "As text", units.TEXT._replace(width=9), plain=month_code("{contract@active}"), plain_only=True),
        Column(
            "listed", "Announced", units.DATE._replace(format="yyyy-mm-dd;;"), "TAR-3", plain=announced, plain_only=True
        ),
    ]
    by_rule = "NA()"
    if component.anchor_rule:
        day, weekday, days_back, open_days_back = ANCHOR_RULES[component.anchor_rule]
        date = f"{{contract@active}}+{day - 1}" if day > 1 else "{contract@active}"
        if weekday is not None:
            date += f"+MOD({weekday + 1}-WEEKDAY({date},2),7)"
        if days_back:
            date += f"-{days_back}"
        columns.append(Column("nominal", "The rule counts from", units.DATE, "TAR-3", plain=date, plain_only=True))
        count = calendar.count_to(component.calendar, "{nominal}")
        by_rule = calendar.nth_day(component.calendar, f"{count}-{open_days_back}" if open_days_back else count)
    table = f"{{contracts.id}},{{contracts.contract}},{{contracts.{component.roll_anchor}}}"
    days, rule = calendar.open_days(component.calendar), component.term("anchor_rule")
    anchor = Column(
        "anchor",
        "Roll anchor",
        units.DATE,
        "App. 1.3",
        plain=f"IF({{listed}}>0,{{listed}},{by_rule})",
        addin=f"IX_ROLL_ANCHOR({{contract@active}},{days},{rule},{own},{table})",
    )
    return [*columns, anchor]


def _period_columns(component: Component) -> list[Column]:
    days, offset, length = (
        calendar.open_days(component.calendar),
        component.term("roll_offset"),
        component.term("roll_days"),
    )
    # A positive offset counts from the anchor itself, and a negative one from the open day before it.
    counted_from = calendar.count_to(component.calendar, f"{{anchor}}-({offset}<=0)")
    return [
        Column(
            "start",
            "Roll start",
            units.DATE,
            "App. 1.3",
            plain=calendar.nth_day(component.calendar, f"{counted_from}+{offset}-({offset}>0)"),
            addin=f"IX_ROLL_START({{anchor}},{days},{offset})",
        ),
        Column(
            "end",
            "Roll end",
            units.DATE,
            "App. 1.3",
            plain=calendar.nth_day(component.calendar, f"{calendar.count_to(component.calendar, '{start}')}+{length}"),
            addin=f"IX_SHIFT_DAYS({{start}},{days},{length})",
        ),
    ]
