"""Charts for the pages."""

from xlsxwriter import Workbook
from xlsxwriter.chart import Chart

from indexbook_workbooks.model.pages import BarChart, LineChart
from indexbook_workbooks.model.placement import Placement
from indexbook_workbooks.standard.chart_data import point_column
from indexbook_workbooks.writing.styles import GREY, RULE, SERIES_COLOURS

_ROWS_PER_MONTH, _LABEL_PIXELS = 21, 48
_SHORT_HISTORY = 80  # rows, which would get only two or three labels if those were months
_FONT = {"size": 8.5, "color": GREY}


def make_chart(book: Workbook, placement: Placement, block: LineChart | BarChart, width: int) -> Chart:
    """An XlsxWriter chart of a block's ranges, which will be `width` pixels wide."""
    values = {
        "num_format": block.number_format,
        "num_font": _FONT,
        "line": {"none": True},
        "major_gridlines": {"visible": True, "line": {"color": RULE, "width": 0.5}},
    }
    labels = {"num_font": _FONT, "line": {"color": RULE}, "label_position": "low", "major_tick_mark": "none"}
    if isinstance(block, LineChart):
        chart = book.add_chart({"type": "line"})
        dates, *series = (f"{{chart_data.{point_column(name)}[:]}}" for name in (block.dates, *block.series.values()))
        looks: list[dict[str, object]] = [{"line": {"color": colour, "width": 1.5}} for colour in SERIES_COLOURS]
        chart.set_x_axis({**labels, "date_axis": True, **_date_labels(placement, block, width // _LABEL_PIXELS)})
        chart.set_y_axis(values)
    else:
        chart = book.add_chart({"type": "bar" if block.horizontal else "column"})
        dates, series = block.categories, list(block.series.values())
        looks = [{"fill": {"color": colour}, "gap": 45, "invert_if_negative": False} for colour in SERIES_COLOURS]
        if block.horizontal:  # XlsxWriter's x axis is the horizontal one
            chart.set_x_axis(values | {"label_position": "high"})
            chart.set_y_axis(labels | {"reverse": True, "interval_unit": 1})
        else:
            chart.set_x_axis(labels | {"interval_unit": 1})
            chart.set_y_axis(values)
    for name, template, look in zip(block.series, series, looks, strict=False):
        ranges = {"categories": _address(placement, dates), "values": _address(placement, template)}
        chart.add_series({"name": name, **ranges, **look})
    chart.set_title({"none": True})
    chart.set_legend({"position": "bottom", "font": _FONT} if len(series) > 1 else {"none": True})
    chart.set_chartarea({"border": {"none": True}})
    return chart


def _address(placement: Placement, template: str) -> str:
    """A chart keeps its cached points only for an address, not for a defined name."""
    formula = placement.formula(template)
    named = next((named for named, name in placement.range_names.items() if name == formula), None)
    return "=" + (placement.named_area(named).address("$") if named else formula)


def _date_labels(placement: Placement, block: LineChart, most: int) -> dict[str, object]:
    """Few enough labels to stay level, even once the spare rows are filled."""
    rows = placement.sheets[block.dates.split(".")[0]].rows
    if rows <= _SHORT_HISTORY:
        return {"num_format": "d mmm", "major_unit": 7, "major_unit_type": "days"}
    months = next((step for step in (1, 2, 3, 6, 12, 24) if rows <= step * _ROWS_PER_MONTH * most), 60)
    return {"num_format": "mmm yyyy", "major_unit": months, "major_unit_type": "months"}
