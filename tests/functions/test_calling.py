import pytest

from indexbook.functions.calling import FunctionError, call
from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import CellError
from support.books import approximately


def ix(name, *arguments, **options):
    return call(catalogue()[f"IX_{name}"], arguments, **options)


def test_a_cell_a_column_and_a_row_come_back_in_their_own_shape():
    assert ix("ACCRUED", 0.365, 2.0) == approximately([[0.002]])
    assert ix("ACCRUED", 0.365, [[1.0], [2.0]]) == approximately([[0.001], [0.002]])
    assert ix("ACCRUED", 0.365, [[1.0, 2.0]]) == approximately([[0.001, 0.002]])


def test_spare_rows_stay_empty():
    assert ix("ACCRUED", 0.365, [[1.0], [None], [""]]) == approximately([[0.001], [""], [""]])


def test_an_empty_optional_argument_takes_its_default_but_zero_does_not():
    assert ix("ROUND", 1.256, None) == [[1.26]]
    assert ix("ROUND", 1.256, 0.0) == [[1.0]]


def test_dates_follow_the_workbooks_date_system():
    friday_in_1904_system = 45296.0 - 1462  # 5 January 2024
    assert ix("EXCHANGE_STATUS", friday_in_1904_system, "weekdays", date1904=True) == [[1.0]]
    assert ix("EXCHANGE_STATUS", friday_in_1904_system, "weekdays") == [[0.0]]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ((0.01, [[1.0], ["x"]]), "#VALUE!", "IX_ACCRUED, argument day_counts, row 2: 'x' is not a number."),
        ((0.01, [[1.0], [None], [1.0]]), "#VALUE!", "argument day_counts, row 2: the cell is empty"),
        ((0.01, [[1.0], [True]]), "#VALUE!", "row 2: True is not a number"),
        ((None, None), "#VALUE!", "the cell is empty"),
        (([[0.1], [0.1]], [[1.0], [1.0], [1.0]]), "#VALUE!", "it has 2 rows, but day_counts has 3"),
        ((0.01, 1.0, 0.0), "#VALUE!", "argument basis: it must be above 0"),
        ((0.01, 1.0, [[1.0], [2.0]]), "#VALUE!", "it takes one cell"),
        ((0.01, 1.0, 360.0, 1.0), "#VALUE!", "too many arguments"),
        ((1e308, 1e308), "#NUM!", "overflows"),
    ],
)
def test_bad_input_is_an_excel_error_with_its_place(arguments, code, message):
    with pytest.raises(FunctionError) as caught:
        ix("ACCRUED", *arguments)
    assert caught.value.code == code
    assert message in caught.value.message


def test_an_error_is_not_taken_for_a_missing_value():
    with pytest.raises(FunctionError, match="argument values, row 2: the cell holds #N/A") as caught:
        ix("LATEST", 45001.0, [[45000.0], [45001.0]], [[10.0], [CellError("#N/A")]])
    assert caught.value.code == "#N/A"


def test_a_message_counts_the_rows_of_the_users_range_even_across_empty_ones():
    with pytest.raises(FunctionError, match="argument dates, row 3: the dates must run from oldest"):
        ix("LATEST", 45001.0, [[45001.0], [None], [45000.0]], [[10.0], [None], [11.0]])
