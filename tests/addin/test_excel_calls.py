"""Every function through xlwings' own call and conversion code."""

import datetime as dt
from decimal import Decimal

import pytest

from indexbook.functions.calling import FunctionError, call
from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import CellError
from indexbook.functions.examples import example_grid, example_rows, is_example_date
from indexbook.indices.registry import load
from indexbook_addin.excel.self_test import self_test_content
from indexbook_workbooks import building
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.templates import templates
from indexbook_workbooks.xlsx.package import Package
from support.books import approximately, assert_matches_engine
from support.xlwings_on_windows import COM_ERRORS, OMITTED, call_raw, call_through_xlwings

each_function = pytest.mark.parametrize("function", catalogue().values(), ids=catalogue())


def example(function):
    return [example_grid(argument) for argument in function.example.arguments]


def outcome(caller, function, arguments):
    try:
        return caller(function, arguments)
    except FunctionError as error:
        return error.code, "" if error.inherited else error.message


@each_function
def test_the_example_gives_its_result(function):
    assert call_through_xlwings(function, example(function)) == approximately(example_grid(function.example.result))


@each_function
def test_every_shape_gives_what_the_headless_engine_gives(function):
    given = example(function)
    shapes = {
        "rows for columns": [[list(row) for row in zip(*grid, strict=True)] for grid in given],
        "one cell each": [[grid[0][:1]] for grid in given],
        "spare rows": [[*grid, [None] * len(grid[0])] if len(grid) > 1 else grid for grid in given],
        "optional ones omitted": given[: sum(not argument.optional for argument in function.arguments)],
        "an empty first cell": [[[None, *given[0][0][1:]], *given[0][1:]], *given[1:]],
        "nothing": [],
    }
    for shape, arguments in shapes.items():
        assert outcome(call_through_xlwings, function, arguments) == outcome(call, function, arguments), shape


@each_function
def test_an_error_in_any_argument_is_never_taken_for_a_blank(function):
    for position in range(len(function.example.arguments)):
        arguments = example(function)
        arguments[position][-1][-1] = CellError("#N/A")
        assert outcome(call_through_xlwings, function, arguments) == ("#N/A", "")


@pytest.mark.parametrize("code", COM_ERRORS)
def test_each_kind_of_error_is_passed_on(code):
    with pytest.raises(FunctionError) as raised:
        call_raw("IX_ROUND", ((1.0,), (COM_ERRORS[code],)), OMITTED)
    assert raised.value.code == code


def test_a_number_equal_to_an_errors_code_is_a_number():
    assert call_raw("IX_ROUND", float(COM_ERRORS["#N/A"]), 0.0) == [[-2146826246.0]]
    assert call_raw("IX_ROUND", float(OMITTED), 0.0) == [[-2147352572.0]]


def test_constants_and_a_macros_own_types_are_understood():
    assert call_raw("IX_ROUND", (1.26, 2.34), 1) == [[1.3, 2.3]]
    assert call_raw("IX_ROUND", Decimal("1.2345"), OMITTED) == [[1.23]]
    noon = dt.datetime(2024, 1, 31, 12, tzinfo=dt.UTC)
    assert call_raw("IX_ROUND", noon, 1) == [[45322.5]]
    assert call_raw("IX_ROUND", noon, 1, date1904=True) == [[45322.5 - 1462]]


@each_function
def test_the_1904_system_gives_the_same_days(function):
    def from_1904(value):
        pairs = zip(example_rows(value), example_grid(value), strict=True)
        return [[cell - 1462 if is_example_date(item) else cell for item, cell in zip(*p, strict=True)] for p in pairs]

    arguments = [from_1904(argument) for argument in function.example.arguments]
    assert call_through_xlwings(function, arguments, date1904=True) == call(function, arguments, date1904=True)


def test_a_long_range_comes_back_whole():
    numbers = [[number + 0.25] for number in range(70_000)]
    assert call_through_xlwings(catalogue()["IX_ROUND"], [numbers, 0.0]) == [[float(n)] for n in range(70_000)]


@pytest.mark.usefixtures("little_room")
def test_a_whole_template_gives_the_engines_levels():
    sample = next(template for template in templates() if template.name == "trend-replicator").job.sample()
    formulas_only = building.write(building.plan(*load(sample), "addin"))
    done = recalculate(formulas_only, caller=call_through_xlwings)
    assert done.calls > 0
    assert_matches_engine(done, sample)


def verdicts(package):
    rows = package.values(package.area(f"'Self-test'!A3:B{len(catalogue()) + 20}"))
    return rows[0][1], {title: verdict for title, verdict in rows[3:] if title}


def test_the_self_test_passes_only_once_it_is_calculated():
    package = Package(self_test_content())
    assert set(verdicts(package)[1].values()) == {"NOT RUN"}
    overall, each = verdicts(recalculate(package, caller=call_through_xlwings).package)
    assert set(catalogue()) < set(each)
    assert [title for title, verdict in each.items() if verdict != "PASS"] == []
    assert overall == "PASS"


def test_every_line_of_the_self_test_can_fail():
    def spoilt(function, arguments, **options):
        try:
            result = call(function, arguments, **options)
        except FunctionError as error:
            return [[error.message]]  # as xlwings' stock wrappers do
        last = result[-1][-1]
        return [*result[:-1], [*result[-1][:-1], last + 1e-6 * (1 + abs(last)) if type(last) is float else "other"]]

    overall, each = verdicts(recalculate(Package(self_test_content()), caller=spoilt).package)
    assert {overall, *each.values()} == {"FAIL"}
