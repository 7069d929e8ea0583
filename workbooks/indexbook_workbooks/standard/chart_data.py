"""Points for the line charts, picked evenly from the rows in use, since a chart would draw a spare row as zero."""

from collections.abc import Sequence

from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import LineChart
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, Cell, Column, Sheet

POINTS = 260


def point_column(reference: str) -> str:
    """The name of the column that holds a charted column's points."""
    return "of_" + reference.encode().hex()


def points_for(days: int) -> int:
    """How many points to draw in a workbook that has rows for so many days."""
    return min(POINTS, days)


def chart_data_sheet(charts: Sequence[LineChart], points: int) -> Sheet:
    """Points spread evenly over the rows in use, so that a chart grows with the data."""
    columns: dict[str, Column] = {}
    for chart in charts:
        row = f"row_{point_column(chart.dates)}"
        spread = f"1+ROUND(({{#}}-1)*(COUNT({{{chart.dates}[:]}})-1)/({{points}}-1),0)"
        columns[row] = Column(row, "Row", units.ROW, plain=spread)
        for label, reference in {"Date": chart.dates, **chart.series}.items():
            unit = units.DATE if reference == chart.dates else units.NUMBER
            name = point_column(reference)
            columns[name] = Column(name, label, unit, plain=f"INDEX({{{reference}[:]}},{{{row}}})")
    cells = [Cell("points", "Points", units.COUNT, value=points)]
    note = "The points drawn on the first sheet, spread evenly over the days in use. No result depends on them."
    drawn = list(columns.values())
    return Sheet(
        "chart_data", LOOKUPS_TAB, "Chart data", note, points, drawn, cells, role="report", relevance="housekeeping"
    )
