"""A formula never follows to another cell than the one that it read."""

from functools import cache

import pandas as pd
import pytest

from indexbook import InputError
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.daily.moves import Moves
from indexbook_workbooks.daily.pointing import Pointers
from indexbook_workbooks.daily.rebuilding import Rebuild
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.editing import Editor
from support import books
from support.daily import LAST_BUILT, built, two_etfs
from support.methodology import until

pytestmark = pytest.mark.usefixtures("little_room")


@cache
def rebuilt():
    """Row 4 of prices (3 July) goes, and with it that level. EEM comes in before XLE and GLD."""
    tables = until(two_etfs(), LAST_BUILT)
    tables["prices"] = tables["prices"][tables["prices"]["date"] != "2025-07-03"]
    tables["prices"].insert(1, "EEM", 40.0)
    tables["disruptions"] = pd.DataFrame({"date": ["2025-07-03"]})
    return building.plan(*load(tables), "addin"), books.build(tables, "addin").package


@cache
def pointers():
    planned, fresh = rebuilt()
    return Pointers(Moves(built().package, fresh, planned.layout.inputs.schema, lambda: built().package), {})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Results!B6+'results'!$B$3+Other!B6+B6", "Results!B5+'results'!$B$3+Other!B6+B6"),
        ("SUM(Results!B:B,Results!6:6,Results!$B$2:$B$8)", "SUM(Results!B:B,Results!5:5,Results!$B$2:$B$7)"),
        ("SUM(Results!B4:B6)+SUM(Results!B3:B4)", "SUM(Results!B4:B5)+SUM(Results!B3:B3)"),
        ("COUNT(Results!B1:B5000)", "COUNT(Results!B1:B5000)"),
        ('"Results!B6"&[1]Results!B6&LOG10(1)', '"Results!B6"&[1]Results!B6&LOG10(1)'),
        ("Results!B20", "Results!B19"),  # a spare row keeps its distance from the last level
        ("Results!B4", None),
        ("SUM(Results!B4:C4)", None),
    ],
)
def test_references_move_as_if_a_row_had_been_deleted(old, new):
    assert pointers().formula(old, Area("Mine", 1, 1, 1, 1)) == new


def test_a_range_stretches_over_a_new_column_unless_its_columns_are_counted():
    header = rebuilt()[1].values(Area("prices", 1, 1, 1, 4))[0]
    assert header == ["date", "EEM", "XLE", "GLD"]
    home = Area("Mine", 1, 1, 1, 1)
    assert pointers().formula("MAX(prices!A2:C3)+prices!C2", home) == "MAX(prices!A2:D3)+prices!D2"
    assert pointers().formula("VLOOKUP(A1,prices!A:C,3,0)", home) is None


def test_a_name_of_the_users_is_never_taken_over():
    planned, fresh = rebuilt()
    editor = Editor(built().package)
    next(node for _, node in editor.names() if node.getAttribute("name") == "start_level").firstChild.nodeValue = "0.5"
    with pytest.raises(InputError, match="the name start_level"):
        Rebuild(editor.finished(), fresh, planned).run(keep_entries=True)


def test_a_formula_follows_a_parameter_that_changed_places():
    (planned, fresh), old = rebuilt(), built().package.copy()
    rows = old.sheet("parameters").rows
    rows[3], rows[4] = rows[4], rows[3]
    swapped = Pointers(Moves(old, fresh, planned.layout.inputs.schema, lambda: old), {})
    formulas = ["parameters!B3", "COUNTA(parameters!B2:B3)"]
    assert [swapped.formula(text, Area("Mine", 1, 1, 1, 1)) for text in formulas] == ["parameters!B4", None]
