"""The basket's volatility and the index weight (3.1.13 to 3.1.15)."""

from indexbook_workbooks.layouts.common.calendar import rows_to
from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.layouts.common.volatility_control import EXPOSURE, VOLATILITY, rows_of
from indexbook_workbooks.layouts.fund_risk_control.days import same_days
from indexbook_workbooks.layouts.fund_risk_control.terms import YES_OR_NO
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet
from indexbook_workbooks.standard.notes import switch_test


def _holdings_value(first: str, last: str) -> str:
    """For each of these rows, what today's holdings were worth then, as a share of their worth when bought."""
    levels = "{components.level[:,*]}"
    window = f"INDEX({levels},{first},1):INDEX({levels},{last},COLUMNS({levels}))"
    funds = f"MMULT({window}/INDEX({levels},{{basket.base_row}},0)-1,{{held.weight[:]}})"
    cash = f"{rows_of('basket.cash', first, last)}/INDEX({{basket.cash[:]}},{{basket.base_row}})-1"
    return f"(1+{funds}+{{held.cash_weight}}*({cash}))"


def _window_sum(power: str) -> str:
    # The power of 1 or 0 keeps or drops the divisor without an IF, which would need array entry.
    growth = f"{_holdings_value('{oldest}', '{latest}')}/{_holdings_value('{oldest}-1', '{latest}-1')}^{{daily}}"
    through = f"IF({{lookback.logarithmic}},SUMPRODUCT(LN({growth}){power}),SUMPRODUCT(({growth}-1){power}))"
    own = f"SUMPRODUCT({rows_of('return', '{oldest}', '{latest}')}{power})"
    return f'IF({{oldest}}<2,"",IF({{lookback.looks_through}},{through},{own}))'


def _volatility() -> str:
    spread = (
        "IF({lookback.demeaned},IF({as_printed},{squares}-{sum}^2,MAX(0,{squares}-{sum}^2/{lookback.length@})),"
        "{squares})"
    )
    window = f"SQRT({{$annualization}}/({{lookback.length@}}-{{lookback.biased}})*{spread})"
    step = (
        "SQRT({lookback.lambda@}*{measure[-1]}^2+(1-{lookback.lambda@})*IF({as_printed},1,{$annualization})*{squares})"
    )
    return (
        f"IF({{lookback.exponential}},IF({{#}}<={{first_row}},{{lookback.initial@}},{step}),"
        f'IF(OR({{#}}<{{first_row}},{{squares}}=""),"",{window}))'
    )


def volatility_sheet(windows: list[str]) -> Sheet:
    ratio = "{$target_volatility}/{used}"
    columns = [
        same_days(),
        Column(
            "return",
            "Basket return",
            units.RETURN,
            "3.1.15",
            "The basket's change on the day, as a logarithm or a percentage. The look-through methods do not use it.",
            plain="IF({lookback.logarithmic},LN({basket.level}/{basket.level[-1]}),{basket.level}/{basket.level[-1]}-1)",
            first='""',
        ),
        Column(
            "latest",
            "Row of the latest return",
            units.ROW._replace(width=11),
            "3.1.14",
            "This row less the return lag.",
            plain="{#}-{$return_lag}",
        ),
        Column(
            "oldest",
            "Row of the oldest return",
            units.ROW,
            "3.1.14",
            "Where the window begins. The basket's first return is in row 2.",
            plain="{latest}-{lookback.length@}+1",
            keys=windows,
        ),
        Column(
            "sum",
            "Sum of the returns",
            units.RETURN,
            "3.1.15",
            "The window's returns added up: the basket's own, or looking through, those of today's holdings.",
            plain=_window_sum(""),
            addin="IX_WINDOW_SUMS({basket.level},{lookback.length},{$return_method},{$return_lag},{components.level},"
            "{held.weight},{basket.rebalance},{basket.cash},{held.cash_weight},{cumulative})",
            keys=windows,
        ),
        Column(
            "squares",
            "Sum of their squares",
            units.RATIO._replace(format="0.00000000", label=""),
            "3.1.14",
            "The squares of the same returns added up.",
            plain=_window_sum("^2"),
            addin=SAME_ARRAY,
            keys=windows,
        ),
        Column(
            "measure",
            "Window volatility",
            VOLATILITY,
            "3.1.14",
            "The yearly volatility by the chosen method, from the first day on which it is needed.",
            plain=_volatility(),
            addin="IX_WINDOW_VOLATILITY({date},{sum[*]},{squares[*]},{$volatility_method},{lookback.length},"
            "{lookback.lambda},{lookback.initial},{$annualization},{first_row},{as_printed})",
            keys=windows,
        ),
        Column(
            "realized",
            "Realized volatility",
            VOLATILITY,
            "3.1.14",
            "The highest of the windows.",
            plain='IF(COUNTIF({measure[*]},"")>0,"",MAX({measure[*]}))',
            addin="IX_HIGHEST_VOLATILITY({measure})",
        ),
        Column(
            "used",
            "Lagged volatility",
            VOLATILITY,
            "3.1.13",
            "The realized volatility of volatility_lag days earlier, from the day of the first weight.",
            plain='IF({#}<{weight_row},"",IF(AND({#}={weight_row},{opening}<>""),{opening},'
            "INDEX({realized[:]},MAX(1,{#}-{$volatility_lag}))))",
            addin="IX_LAGGED_VOLATILITY({date},{realized},{$volatility_lag},{weight_row},{opening})",
        ),
        Column(
            "weight",
            "Index weight",
            EXPOSURE,
            "3.1.13",
            "The target over that volatility, up to the maximum; the previous weight if the ratio is within the band.",
            plain=f'IF({{used}}="","",IF({{used}}=0,{{$max_exposure}},IF(AND({{#}}>{{weight_row}},'
            f"ABS({ratio}-N({{weight[-1]}}))<{{$band}}),{{weight[-1]}},MIN({{$max_exposure}},{ratio}))))",
            addin="IX_VOL_CONTROL_WEIGHT({used},{$target_volatility},{$max_exposure},{$band})",
        ),
    ]
    note = "How volatile the basket has been, and the weight that this allows."
    return Sheet("volatility", "Volatility", "Volatility and weight", note, "conversion", columns, _cells(), "date")


def _cells() -> list[Cell]:
    weight_age, volatility_age = (opening_value(item, "0") for item in ("weight_age", "volatility_age"))
    needed = (
        f"IF({{lookback.exponential}},MAX({{$return_lag}}+{volatility_age},{weight_age}),"
        f"MAX({{lookback.length[:]}})+{{$return_lag}}+{{$volatility_lag}}+{weight_age})"
    )
    first_row = f"IF({{lookback.exponential}},{{history}}+1-{volatility_age},{{weight_row}}-{{$volatility_lag}})"
    as_printed = f"IF({{lookback.exponential}},{switch_test('FRC-2')},{switch_test('FRC-1')})"
    return [
        Cell("needed", "Days needed", units.COUNT, needed),
        Cell("earliest", "Earliest start", units.DATE, "INDEX({date[:]},{needed}+1)"),
        Cell("start", "Index starts", units.DATE, 'IF({$start_date}="",{earliest},{$start_date})'),
        Cell("history", "Days before", units.COUNT, rows_to("{date[:]}", "({start}-1)")),
        Cell("weight_row", "First weight's row", units.ROW, f"{{history}}+1-{weight_age}"),
        Cell("first_row", "First volatility's row", units.ROW, first_row),
        Cell("opening", "Opening volatility", VOLATILITY, opening_value("weight_volatility", '""')),
        Cell("as_printed", "Method as printed", YES_OR_NO, as_printed),
        Cell("cumulative", "FRC-3 as printed", YES_OR_NO, switch_test("FRC-3")),
        Cell("daily", "Daily look-through", units.FLAG, "IF({cumulative},0,1)"),
    ]
