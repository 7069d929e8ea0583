"""The evaluator has quick ways for ranges and for formulas that are filled down. Each must equal the plain loop."""

import operator
import random

import pytest

from indexbook.functions.cells import CellError
from indexbook_workbooks.recalc.recalculation import recalculate
from support.own_books import own_book, stored_in

ROWS = range(1, 13)
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def column(letter, values):
    return {f"{letter}{row}": value for row, value in enumerate(values, 1) if value is not None}


def calculated(cells, address):
    return stored_in(recalculate(own_book(cells)).package, address)


@pytest.mark.parametrize("sign", ARITHMETIC)
@pytest.mark.parametrize("seed", range(4))
def test_a_column_and_a_row_combine_cell_by_cell(sign, seed):
    draw = random.Random(seed)
    down = [draw.choice([None, True, draw.uniform(-9, 9), draw.uniform(-9, 9)]) for _ in ROWS]
    across = [draw.uniform(1, 9), draw.choice([0, 2.5])]
    cells = column("A", down) | {"B1": across[0], "C1": across[1], "E1:F12": f"{{=(A1:A12{sign}B1:C1)^2}}"}
    expected = [
        CellError("#DIV/0!") if (sign, right) == ("/", 0) else pytest.approx(ARITHMETIC[sign](left or 0, right) ** 2)
        for left in down
        for right in across
    ]
    assert calculated(cells, "E1:F12") == expected


def test_a_shorter_range_is_filled_out_and_an_overflow_is_an_error():
    cells = column("A", [1, 1e200, 3]) | column("B", [2, 1e200]) | {"C1:C3": "{=A1:A3*B1:B2}"}
    assert calculated(cells, "C1:C3") == [2, CellError("#NUM!"), CellError("#N/A")]


@pytest.mark.parametrize("sign", ORDERS)
def test_a_count_above_or_below_passes_over_all_but_numbers(sign):
    values = [3, "2", None, 1, True, 3, "x", 5, 2, 0, 3, -1]
    cells = column("A", values) | column("B", [f'=COUNTIF($A$1:$A$12,"{sign}"&ROW()-3)' for _ in ROWS])
    numbers = [value for value in values if type(value) is int]
    assert calculated(cells, "B1:B12") == [sum(ORDERS[sign](n, row - 3) for n in numbers) for row in ROWS]


@pytest.mark.parametrize(("fourth", "twos"), [("x", 1), ("2", 2), (True, 1)])
def test_a_count_of_a_number_takes_in_text_that_spells_it(fourth, twos):
    cells = column("A", [1, 2, 3, fourth]) | column("B", ["=COUNTIF($A$1:$A$4,ROW())"] * 4)
    assert calculated(cells, "B1:B4") == [1, twos, 1, 0]


def test_one_cell_is_summed_as_a_range_is_and_tested_for_being_empty():
    """Text and TRUE count for nothing in a cell, though they would as arguments."""
    cells = column("A", [2, "3", True, None, '=""', "=1/0"])
    cells |= column("B", [f"=SUM(A{row},1)" for row in range(1, 7)])
    cells |= column("C", [f'=IF(A{row}="","none","some")' for row in range(1, 8)])
    error = CellError("#DIV/0!")
    assert calculated(cells, "B1:B6") == [3, 1, 1, 1, 1, error]
    assert calculated(cells, "C1:C7") == ["some", "some", "some", "none", "none", error, "none"]
