"""The components' weights and returns on each published day (3.2)."""

from collections.abc import Mapping

from indexbook_workbooks.layouts.common import calendar
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet


def _latest_level(dates: str, levels: str) -> str:
    row = calendar.rows_to(dates, "{date}")
    return f'IF({row}=0,"",INDEX({levels},{row}))'


def basket_sheet(sheets: Mapping[str, str | None]) -> Sheet:
    """`sheets` names each component's own sheet, if it has one."""
    ids = list(sheets)
    levels = {name: sheet and (f"{{{sheet}.date[:]}}", f"{{{sheet}.used[:]}}") for name, sheet in sheets.items()}
    columns = [
        Column(
            "date",
            "Date",
            units.DATE,
            "TAR-4",
            "The next day that has every weight.",
            plain='IF({#}>{length},"",INDEX({days.date[:]},COUNTIF({days.count[:]},"<"&{#})+1))',
            addin="IX_OPEN_DAYS({days.date},{days.complete})",
        ),
        Column(
            "days_row",
            "Row on Days",
            units.ROW,
            words="This day's position among the calculation days.",
            plain=calendar.rows_to("{days.date[:]}", "{date}"),
            addin="IX_ROWS_TO_DATE({date},{days.date})",
        ),
        Column(
            "weight",
            "Target weight",
            units.WEIGHT,
            "3.2",
            "The weight that earns this day's return. The start date holds the opening weights, normally none.",
            plain="INDEX({days.weight[:]},{days_row})",
            first="{holdings.opening@}",
            addin="IX_TARGET_WEIGHTS({date},{days.date},{days.weight},{holdings.opening})",
            keys=ids,
            range_name="target_weight",
        ),
        Column(
            "level",
            "Component level",
            units.POINTS._replace(width=11),
            "TAR-2",
            "The component's latest level on or before this day.",
            plain={name: _latest_level(*own) if own else '""' for name, own in levels.items()},
            addin={
                name: f"IX_LATEST({{date}},{own[0]},{own[1]},TRUE)" if own else '""' for name, own in levels.items()
            },
            keys=ids,
        ),
        Column(
            "return",
            "Component return",
            units.RETURN,
            "3.2",
            "Its level over its level on the previous published day, less one.",
            plain='IF({level[-1]}="","",{level}/{level[-1]}-1)',
            first='IF({level}="","",0)',
            addin="IX_RETURN({level})",
            keys=ids,
        ),
        Column(
            "contribution",
            "Contribution",
            units.RETURN,
            "3.2",
            "The weight times the return.",
            plain="IF({weight}=0,0,{weight}*{return})",
            first="0",
            addin="IX_CONTRIBUTIONS({weight},{return})",
            keys=ids,
        ),
        Column(
            "base_return",
            "Base index return",
            units.RETURN,
            "3.2",
            "The sum of the contributions.",
            "SUM({contribution[*]})",
            addin=SAME_ARRAY,
        ),
    ]
    cells = [
        Cell("length", "Published days", units.COUNT, "SUM({days.complete[:]})"),
        Cell("last", "Last published", units.DATE, "MAX({date[:]})"),
    ]
    note = "On each published day: the weights, the components' levels and returns, and their sum."
    return Sheet("basket", "Basket", "Basket", note, "days", columns, cells, guard="date")
