"""The basket's volatility and the index weight (3.1.13 to 3.1.15)."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.blocks import columns
from indexbook_workbooks.layouts.blocks.protocol import Place
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

_SQUARES = units.RATIO._replace(format="0.00000000", label="")


def window_sums(basket: str, windows: Sequence[str], look_through: str) -> list[Column]:
    """`return`, `sum` and `squares` of the basket's own returns. `look_through` ends IX_WINDOW_SUMS' arguments."""
    growth, window = f"{{{basket}.level}}/{{{basket}.level[-1]}}", columns.rows_of("return", "{oldest}", "{latest}")
    return [
        Column(
            "return",
            "Return for the windows",
            units.RETURN,
            "3.1.15",
            "The basket's change on the day, as a logarithm or a percentage.",
            plain=f"IF({{~window.logarithmic}},LN({growth}),{growth}-1)",
            first='""',
        ),
        Column(
            "sum",
            "Sum of the returns",
            units.RETURN,
            "3.1.14",
            "The window's returns added up.",
            plain=f'IF({{oldest}}<2,"",SUM({window}))',
            addin=f"IX_WINDOW_SUMS({{{basket}.level}},{{~window.length}},{{$~return_method}},{{$~return_lag}}{look_through})",
            keys=windows,
        ),
        Column(
            "squares",
            "Sum of the squared returns",
            _SQUARES,
            "3.1.14",
            "The squares of the window's returns added up.",
            plain=f'IF({{oldest}}<2,"",SUMSQ({window}))',
            addin=SAME_ARRAY,
            keys=windows,
        ),
    ]


def volatility_sheet(place: Place, basket: str, windows: Sequence[str], sums: Sequence[Column]) -> Sheet:
    """On the rows of the table `basket`. `sums` end in the blocks `sum` and `squares`, as those of `window_sums` do."""
    words = "Where the window begins. The basket's first return is on day 2."
    steps = [
        daily.same_dates(f"{basket}.date"),
        columns.number_column(),
        Column(
            "latest",
            "Day of the latest return",
            units.ROW,
            "3.1.14",
            "This day less the return lag.",
            "{number}-{$~return_lag}",
        ),
        Column(
            "oldest",
            "Day of the oldest return",
            units.ROW,
            "3.1.14",
            words,
            "{latest}-{~window.length@}+1",
            keys=windows,
        ),
        *sums,
        *_measure_columns(windows),
        columns.highest_volatility_column("3.1.14", "The highest of the windows."),
        *_weight_columns(),
    ]
    note, tab = "How volatile the basket has been, and the weight that this allows.", place.tab("Volatility")
    return Sheet("~volatility", tab, "Volatility and weight", note, basket, steps, _cells(place), guard="date")


def _measure_columns(windows: Sequence[str]) -> list[Column]:
    centred = "IF({~window.printed},{squares}-{sum}^2,MAX(0,{squares}-{sum}^2/{~window.length@}))"
    step = "SQRT({~window.lambda@}*{blended[-1]}^2+(1-{~window.lambda@})*{~window.scale}*{squares})"
    return [
        Column(
            "spread",
            "Spread of the returns",
            _SQUARES,
            "FRC-1",
            "The sum of the squares. The mean methods take off the squared sum over the period.",
            plain=f'IF(OR({{number}}<{{first_row}},{{squares}}=""),"",IF({{~window.demeaned}},{centred},{{squares}}))',
            keys=windows,
        ),
        Column(
            "blended",
            "Exponentially weighted volatility",
            columns.VOLATILITY,
            "FRC-2",
            "For that method only: the previous volatility blended with the day's return.",
            plain=f'IF({{~window.exponential}},IF({{number}}<={{first_row}},{{~window.initial@}},{step}),"")',
            keys=windows,
        ),
        Column(
            "measure",
            "Window volatility",
            columns.VOLATILITY,
            "3.1.14",
            "The root of the spread, scaled to a year, or else the exponentially weighted figure.",
            plain='IF({~window.exponential},{blended},IF({spread}="","",SQRT({$~annualization}/{~window.divisor@}*{spread})))',
            addin="IX_WINDOW_VOLATILITY({date},{sum[*]},{squares[*]},{$~volatility_method},{~window.length},"
            "{~window.lambda},{~window.initial},{$~annualization},{first_row},{~window.printed})",
            keys=windows,
        ),
    ]


def _lagged_realized(number: str) -> str:
    return f"INDEX({{realized[:]}},MAX(1,{number}-{{$~volatility_lag}}))"


def _weight_columns() -> list[Column]:
    return [
        Column(
            "used",
            "Lagged volatility",
            columns.VOLATILITY,
            "3.1.13",
            "The realized volatility of volatility_lag days earlier, from the day of the first weight.",
            plain=f'IF({{number}}>{{weight_row}},{_lagged_realized("{number}")},IF({{number}}={{weight_row}},{{first_used}},""))',
            addin="IX_LAGGED_VOLATILITY({date},{realized},{$~volatility_lag},{weight_row},{first_used})",
        ),
        columns.ideal_weight_column("ideal", "Weight for the target", "3.1.13", "used"),
        Column(
            "gap",
            "Distance from the previous weight",
            columns.EXPOSURE,
            "FRC-5",
            "How far the target over the volatility, before the cap, is from it.",
            plain='IF(OR({number}<={weight_row},N({used})=0),"",ABS({$~target_volatility}/{used}-{weight[-1]}))',
        ),
        Column(
            "weight",
            "Index weight",
            columns.EXPOSURE,
            "3.1.13",
            "The weight for the target, or the previous weight while the distance is within the band.",
            plain="IF(AND(ISNUMBER({gap}),N({gap})<{$~band}),{weight[-1]},{ideal})",
            addin="IX_VOL_CONTROL_WEIGHT({used},{$~target_volatility},{$~max_exposure},{$~band})",
        ),
        Column(
            "applied",
            "Lagged weight",
            columns.EXPOSURE,
            "3.1.1",
            "The index weight of exposure_lag days earlier, or the first weight.",
            plain='IF({weight}="","",INDEX({weight[:]},MAX({weight_row},{number}-{$~exposure_lag})))',
            addin="IX_APPLIED_WEIGHT({weight},{$~exposure_lag})",
        ),
    ]


def _cells(place: Place) -> list[Cell]:
    weight_age, volatility_age = "{weight_age}", "{volatility_age}"
    needed = (
        f"IF({{~window.exponential}},MAX({{$~return_lag}}+{volatility_age},{weight_age}),"
        f"MAX({{~window.length[:]}})+{{$~return_lag}}+{{$~volatility_lag}}+{weight_age})"
    )
    first_row = f"IF({{~window.exponential}},{{~index.skipped}}+1-{volatility_age},{{weight_row}}-{{$~volatility_lag}})"
    return [
        Cell("earliest", "Earliest start", units.DATE, "INDEX({date[:]},{needed}+1)"),
        Cell("needed", "Days needed", units.COUNT, needed),
        Cell(
            "weight_row",
            "First weight's day",
            units.ROW,
            f"{{~index.skipped}}+1-{weight_age}",
            range_name="~weight_row",
        ),
        Cell("first_row", "First volatility's day", units.ROW, first_row, range_name="~first_row"),
        columns.opening_cell(
            place,
            "first_used",
            "weight_volatility",
            "First weight's volatility",
            columns.VOLATILITY,
            _lagged_realized("{weight_row}"),
        ),
        columns.opening_cell(place, "weight_age", "weight_age", "Age of a weight carried in", units.DAYS, "0"),
        columns.opening_cell(
            place, "volatility_age", "volatility_age", "Age of volatilities carried in", units.DAYS, "0"
        ),
    ]
