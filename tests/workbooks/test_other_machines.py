"""Another machine, or Excel, gets other last bits. `verify` must not take those for an alteration."""

import math
import random
from functools import partial
from pathlib import Path

import pytest

from indexbook.functions.calling import call
from indexbook_workbooks.audit import stored_values
from indexbook_workbooks.audit.comparing import Tolerance, same_result
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area
from indexbook_workbooks.xlsx.package import Package

TEMPLATES = Path(__file__).parents[2] / "workbooks" / "templates"
TOLERANCE = Tolerance(relative=1e-9, absolute=1e-9)


def with_other_last_bits(*arguments, **options):
    """An IX_ function's result. Equal numbers stay equal, and rounded ones stay as they are."""

    def moved(cell):
        if not isinstance(cell, float) or float(f"{cell:.12g}") == cell:
            return cell
        return cell + random.Random(cell).choice([-2, -1, 1, 2]) * math.ulp(cell)

    return [[moved(cell) for cell in row] for row in call(*arguments, **options)]


@pytest.mark.parametrize("name", ["custom", "multifactor", "multifactor-proposal", "trend-replicator"])
def test_other_last_bits_leave_no_stale_value(name, monkeypatch):
    monkeypatch.setattr(stored_values, "recalculate", partial(recalculate, caller=with_other_last_bits))
    book = Package.open(TEMPLATES / f"{name}.xlsx")
    sheets = [Area(tab, 1, 1, LAST_ROW, LAST_COLUMN) for tab in book.sheet_parts]
    checked = stored_values.check_stored_values(book, sheets, TOLERANCE)
    assert checked.calculated.values(book.area("results")) != book.values(book.area("results"))
    assert checked.findings == []


@pytest.mark.parametrize(
    ("stored", "calculated", "is_same"),
    [
        ("= 971193.67327678 × 2", "= 971193.67327679 × 2", True),
        ("= ROUND(106,927699, 2)", "= ROUND(106.927699, 2)", True),
        ("= 8.16E-06 + 1", "= 0.00000816 + 1", True),
        ("= 106.927699 − 1", "= 106.927698 − 1", False),
        ("= -0.5", "= 0.5", False),
        ("= 2.5 × 3", "= 2.5 ÷ 3", False),
        ("= 2.5", "= 2.5 + 1", False),
        ("US123456789012 is held", "US123456789013 is held", False),
        ("2.5", 2.5, False),
    ],
)
def test_only_the_numbers_in_a_text_have_a_tolerance(stored, calculated, is_same):
    assert same_result(stored, calculated, TOLERANCE) == is_same
