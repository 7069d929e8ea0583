import re

import pytest

from indexbook.functions.calling import call
from indexbook.functions.catalogue import catalogue
from indexbook.functions.examples import example_grid
from support.books import approximately

each_function = pytest.mark.parametrize("function", catalogue().values(), ids=catalogue())


@each_function
def test_the_example_gives_its_result(function):
    result = call(function, [example_grid(argument) for argument in function.example.arguments])
    assert result == approximately(example_grid(function.example.result))


@each_function
def test_the_declaration_fits_excels_limits(function):
    names = [argument.name for argument in function.arguments]
    assert re.fullmatch(r"IX_[A-Z_]+", function.name)
    assert len(set(names)) == len(names) <= 30
    assert len(",".join(names)) < 254
    assert 0 < len(function.help) <= 255
    assert function.section
    optional = [argument.optional for argument in function.arguments]
    assert optional == sorted(optional), "optional arguments come last"
