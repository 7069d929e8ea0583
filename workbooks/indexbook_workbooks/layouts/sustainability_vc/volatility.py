"""The basket's realized volatility and the ideal weight (2.1)."""

from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.layouts.common.volatility_control import EXPOSURE, VOLATILITY, lagged_column, rows_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

_HORIZONS = {"daily": "1", "long": "{$long_return_days}"}


def volatility_sheet(dates: str, levels: str) -> Sheet:
    """`dates` and `levels` are the basket's, each as `sheet.column`, with a row for every calculation day."""

    def in_window(column: str) -> str:
        return rows_of(column, "{#}-{$volatility_window}+1", "{#}")

    mean_square = f"SUMPRODUCT({in_window('return')}^2*{{factor}}^({{number}}+1-{in_window('number')}))/{{total}}"
    columns = [
        daily.same_dates(dates),
        Column(
            "number",
            "Day number",
            units.ROW,
            words="This day's position in the basket's history.",
            plain="{#}",
            addin="IX_ROWS_TO_DATE({date},{date})",
        ),
        Column(
            "return",
            "Basket return",
            units.RETURN,
            "2.1",
            "The basket's level over its level one day earlier (daily) or long_return_days earlier (long), less one.",
            plain={
                key: f'IF({{#}}>{days},{{{levels}}}/INDEX({{{levels}[:]}},{{#}}-{days})-1,"")'
                for key, days in _HORIZONS.items()
            },
            addin={key: f"IX_PERIOD_RETURN({{{levels}}},{days})" for key, days in _HORIZONS.items()},
            keys=list(_HORIZONS),
        ),
        Column(
            "measure",
            "Volatility",
            VOLATILITY,
            "2.1",
            "The root of the window's mean squared return, with older returns counting less, scaled to a year.",
            plain={
                key: f'IF({{#}}<{{$volatility_window}}+{days},"",SQRT({{$annualization}}/{days}*{mean_square}))'
                for key, days in _HORIZONS.items()
            },
            addin={
                key: f"IX_DECAYED_VOLATILITY({{return}},{{$volatility_window}},{days},{{$annualization}},"
                "{$volatility_decay})"
                for key, days in _HORIZONS.items()
            },
            keys=list(_HORIZONS),
        ),
        Column(
            "realized",
            "Realized volatility",
            VOLATILITY,
            "2.1",
            "The higher of the two.",
            plain='IF(COUNT({measure[*]})<COLUMNS({measure[*]}),"",MAX({measure[*]}))',
            addin="IX_HIGHEST_VOLATILITY({measure})",
        ),
        Column(
            "ideal",
            "Ideal weight",
            EXPOSURE,
            "2.1",
            "The target over the realized volatility, up to the maximum exposure.",
            plain='IF({realized}="","",IF({realized}=0,{$max_exposure},'
            "MIN({$max_exposure},{$target_volatility}/{realized})))",
            addin="IX_VOL_CONTROL_WEIGHT({realized},{$target_volatility},{$max_exposure})",
        ),
        *(
            lagged_column(f"lagged_{name}", heading, unit, "2.1", words, name, "{$weight_lag}")
            for name, heading, unit, words in (
                ("realized", "Lagged volatility", VOLATILITY, "The realized volatility of weight_lag days earlier."),
                ("ideal", "Lagged ideal weight", EXPOSURE, "The ideal weight of weight_lag days earlier."),
            )
        ),
    ]
    cells = [
        Cell("factor", "Daily decay factor", units.RATIO, "1-{$volatility_decay}/{$volatility_window}"),
        Cell("total", "Sum of the weights", units.RATIO, "{factor}*(1-{factor}^{$volatility_window})/(1-{factor})"),
        Cell("needed", "Days before a start", units.COUNT, "{$volatility_window}+{$long_return_days}+{$weight_lag}-1"),
        Cell("earliest", "Earliest start", units.DATE, "INDEX({date[:]},{needed}+1)"),
    ]
    note = "From the basket's first day: its returns, their volatility, and the weight that would meet the target."
    return Sheet("volatility", "Volatility", "Volatility", note, dates.split(".")[0], columns, cells, guard="date")
