"""The basket's realized volatility and the ideal weight (2.1)."""

from dataclasses import replace

from indexbook_workbooks.layouts.blocks import columns
from indexbook_workbooks.layouts.blocks.protocol import Place, dates_of, sheet_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

_HORIZONS = {"daily": "1", "long": "{$~long_return_days}"}


def volatility_sheet(place: Place) -> Sheet:
    """A row for each of the basket's days."""
    start = f"MAX(N({{$~basket_start_date}}),{{{dates_of(place.underlying)}[first]}})"
    dates, cells = columns.days_from(place.underlying, start)
    words = f"The level of {place.label} on this day."
    steps = [
        dates,
        columns.fetched("basket", "Basket level", units.POINTS, place.underlying, words, "2.1"),
        replace(columns.number_column(), range_name="~day_number"),
        *_volatility_columns(),
        columns.highest_volatility_column("2.1", "The higher of the two."),
        columns.ideal_weight_column("ideal", "Ideal weight", "2.1", "realized"),
        _lagged("lagged", "Lagged volatility", columns.VOLATILITY, "realized"),
        _lagged("lagged_ideal", "Lagged ideal weight", columns.EXPOSURE, "ideal"),
    ]
    total = "{factor}*(1-{factor}^{$~volatility_window})/(1-{factor})"
    cells += [
        Cell(
            "factor",
            "Daily decay factor",
            units.RATIO,
            "1-{$~volatility_decay}/{$~volatility_window}",
            range_name="~decay",
        ),
        Cell("total", "Sum of the weights", units.RATIO, total, range_name="~decay_total"),
        Cell(
            "needed", "Days before a start", units.COUNT, "{$~volatility_window}+{$~long_return_days}+{$~weight_lag}-1"
        ),
        Cell("earliest", "Earliest start", units.DATE, "INDEX({date[:]},{needed}+1)"),
    ]
    note = "From the basket's first day: its returns, their volatility, and the weight that would meet the target."
    tab, rows = place.tab("Volatility"), sheet_of(place.underlying)
    return Sheet("~volatility", tab, "Volatility", note, rows, steps, cells, guard="date")


def _volatility_columns() -> list[Column]:
    returns, numbers = (columns.rows_of(name, "{oldest}", "{number}") for name in ("return", "number"))
    mean = f"SUMPRODUCT({returns}^2*{{factor}}^({{number}}+1-{numbers}))/{{total}}"
    terms = "{$~annualization},{$~volatility_decay}"
    return [
        Column(
            "oldest",
            "Day of the oldest return",
            units.ROW,
            "2.1",
            "Where the window begins.",
            plain="{number}-{$~volatility_window}+1",
        ),
        Column(
            "return",
            "Basket return",
            units.RETURN,
            "2.1",
            "The level over that of one day earlier (daily) or long_return_days earlier (long), less one.",
            plain={
                key: f'IF({{number}}>{days},{{basket}}/INDEX({{basket[:]}},{{number}}-{days})-1,"")'
                for key, days in _HORIZONS.items()
            },
            addin={key: f"IX_PERIOD_RETURN({{basket}},{days})" for key, days in _HORIZONS.items()},
            keys=list(_HORIZONS),
            range_name="~return",
        ),
        Column(
            "mean_square",
            "Mean squared return",
            units.RATIO._replace(format="0.00000000", label=""),
            "2.1",
            "Over the window, with each return counting less than the one after it by the decay factor.",
            plain={key: f'IF({{oldest}}>{days},{mean},"")' for key, days in _HORIZONS.items()},
            keys=list(_HORIZONS),
        ),
        Column(
            "measure",
            "Volatility",
            columns.VOLATILITY,
            "2.1",
            "The root of that mean, scaled to a year.",
            plain={
                key: f'IF({{mean_square}}="","",SQRT({{$~annualization}}/{days}*{{mean_square}}))'
                for key, days in _HORIZONS.items()
            },
            addin={
                key: f"IX_DECAYED_VOLATILITY({{return}},{{$~volatility_window}},{days},{terms})"
                for key, days in _HORIZONS.items()
            },
            keys=list(_HORIZONS),
        ),
    ]


def _lagged(name: str, heading: str, unit: units.Unit, source: str) -> Column:
    plain = f"INDEX({{{source}[:]}},MAX(1,{{number}}-{{$~weight_lag}}))"
    addin = f"IX_LAGGED({{date}},{{{source}}},{{$~weight_lag}})"
    return Column(name, heading, unit, "2.1", "The figure of weight_lag days earlier.", plain, addin=addin)
