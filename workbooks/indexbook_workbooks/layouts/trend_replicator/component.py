"""The columns that every component's sheet has, whether it is a futures chain or an ETF."""

from typing import Any

from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Column


def held_column(name: str) -> Column:
    weights = f"{{basket.weight{at(name)}[:]}}"
    earning_row = 'COUNTIF({basket.date[:]},"<"&{date})+1'
    return Column(
        "held",
        "Held by the index",
        units.FLAG,
        "ALL-2",
        "Whether this day's move counts towards a published level. Only then is a missing price an error.",
        plain=f"IF(OR({{date}}<={{basket.date[first]}},{{date}}>{{basket.last}}),0,1*(INDEX({weights},{earning_row})<>0))",
        addin=f"IX_HELD({{date}},{{basket.date}},{weights})",
    )


def level_columns(component: Any, heading: str, section: str, function: str) -> list[Column]:
    status = f"{{calendar.status{at(component.calendar)}}}"
    return [
        Column(
            "level",
            heading,
            units.POINTS,
            section,
            "The previous level times one plus the return.",
            plain="{level[-1]}*(1+{return})",
            first="{$component_start_level}",
            addin=f"{function}({{return}},{{$component_start_level}})",
        ),
        Column(
            "used_level",
            "Level that the index reads",
            units.POINTS,
            "TAR-7",
            "The same level; as printed, the previous one on a half day.",
            plain=f"IF(AND({{days.skips_half_days}},{calendar.status_on(component.calendar, '{date}')}=0.5),"
            "{used_level[-1]},{level})",
            first="{level}",
            addin=f"IX_FULL_DAY_LEVEL({{date}},{{level}},{{calendar.date}},{status},{{days.skips_half_days}})",
        ),
    ]


def unless_not_held(formula: str) -> str:
    """A return that cannot be worked out is an error on a day when it counts, and 0 on any other."""
    return f"IF({{held}}=1,{formula},IFERROR({formula},0))"
