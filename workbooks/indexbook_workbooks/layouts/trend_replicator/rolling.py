"""Which contracts a chain holds, and with what weights (Appendix 1.2 and 1.3)."""

from collections.abc import Sequence
from typing import Any

from indexbook.steps.contract_codes import MONTH_NAMES
from indexbook.steps.roll_schedule import ANCHOR_RULES
from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at, literal
from indexbook_workbooks.model.sheets import Column, Sheet

LEGS = ("active", "next")


def months_sheet(chains: Sequence[str]) -> Sheet:
    columns = [Column("month", "Month", units.TEXT, values=MONTH_NAMES)]
    for leg in LEGS:
        spaced = f'SUBSTITUTE(TRIM({{components.{leg}_months@}})," ",REPT(" ",100))'
        ahead = f'MATCH(LEFT({{{leg}_name}},3),{{month[:]}},0)+12*(RIGHT({{{leg}_name}},1)="+")-{{#}}'
        columns += [
            Column(
                f"{leg}_name",
                f"{leg.title()} contract",
                units.TEXT._replace(width=7),
                "App. 1.2",
                plain=f"TRIM(MID({spaced},100*({{#}}-1)+1,100))",
                keys=chains,
            ),
            Column(
                leg,
                f"Months ahead of the {leg} contract",
                units.DAYS.labelled("months"),
                "App. 1.2",
                plain=ahead,
                keys=chains,
            ),
        ]
    return Sheet(
        "months",
        "Contract months",
        "Contract months",
        "The schedules on the components sheet, a month per row.",
        12,
        columns,
    )


def _anchor(component: Any) -> str:
    listed = f"{{contracts.{component.roll_anchor}[:]}}"
    month = 'YEAR({contract@active})&"-"&TEXT(MONTH({contract@active}),"00")'
    same_month = f"({{contracts.contract[:]}}={month})+({{contracts.contract[:]}}={{contract@active}})"
    row = f"({{contracts.id[:]}}={literal(component.id)})*({same_month})"
    by_rule = "NA()"
    if component.anchor_rule:
        day, weekday, days_back, open_days_back = ANCHOR_RULES[component.anchor_rule]
        date = f"{{contract@active}}+{day - 1}"
        date += "" if weekday is None else f"+MOD({weekday + 1}-WEEKDAY({date},2),7)"
        count = calendar.count_to(component.calendar, date + f"-{days_back}" * bool(days_back))
        by_rule = calendar.nth_day(component.calendar, count + f"-{open_days_back}" * bool(open_days_back))
    announced = f"SUMPRODUCT(MAX({row}*{listed}))"
    return f"IF({{contract@active}}={{contract@active[-1]}},{{anchor[-1]}},IF({announced}>0,{announced},{by_rule}))"


def roll_columns(component: Any) -> list[Column]:
    own, days = at(component.id), calendar.open_days(component.calendar)
    offset, length = f"{{components.roll_offset{own}}}", f"{{components.roll_days{own}}}"

    def count(date: str) -> str:
        return calendar.count_to(component.calendar, date)

    listed = f"{{contracts.id}},{{contracts.contract}},{{contracts.{component.roll_anchor}}}"
    return [
        Column(
            "contract",
            "Contract",
            units.MONTH,
            "App. 1.2",
            "The delivery month that the schedule gives for this calendar month.",
            plain={
                leg: f"DATE(YEAR({{date}}),MONTH({{date}})+INDEX({{months.{leg}{own}[:]}},MONTH({{date}})),1)"
                for leg in LEGS
            },
            addin={leg: f"IX_SCHEDULED_CONTRACT({{date}},{{components.{leg}_months{own}}})" for leg in LEGS},
            keys=LEGS,
        ),
        Column(
            "anchor",
            "Roll anchor",
            units.DATE,
            "App. 1.3",
            f"The active contract's {component.roll_anchor.replace('_', ' ')} day, listed or by the exchange's rule.",
            plain=_anchor(component),
            addin=f"IX_ROLL_ANCHOR({{contract@active}},{days},{{components.anchor_rule{own}}},{{components.id{own}}},{listed})",
        ),
        Column(
            "roll_start",
            "Roll start",
            units.DATE,
            "App. 1.3",
            "One open day more than a negative offset before the anchor; one less than a positive offset after it.",
            plain=calendar.nth_day(
                component.calendar, f"IF({offset}>0,{count('{anchor}')}-1,{count('{anchor}-1')})+{offset}"
            ),
            addin=f"IX_ROLL_START({{anchor}},{days},{offset})",
        ),
        Column(
            "roll_end",
            "Roll end",
            units.DATE,
            "App. 1.3",
            "Roll Days open days after the roll start.",
            plain=calendar.nth_day(component.calendar, f"{count('{roll_start}')}+{length}"),
            addin=f"IX_SHIFT_DAYS({{roll_start}},{days},{length})",
        ),
        Column(
            "weight",
            "Contract weight",
            units.WEIGHT,
            "App. 1.3",
            "Active: open days left to the roll end over Roll Days, at most 100%. Next: the rest.",
            plain={
                "active": f"MAX(0,MIN(1,({count('{roll_end}')}-{count('{date}')})/{length}))",
                "next": "1-{weight@active}",
            },
            addin=f"IX_ACTIVE_WEIGHT({{date}},{{roll_end}},{days},{length})",
            keys=LEGS,
        ),
    ]
