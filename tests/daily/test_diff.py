"""diff sees whatever moves a level, and measures it as update does."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from indexbook_workbooks.daily.diff import diff
from indexbook_workbooks.xlsx.package import Package
from support.cli import run
from support.daily import built

pytestmark = pytest.mark.usefixtures("little_room")

CORRECTED = Path(__file__).parents[1] / "released" / "format_1_small" / "dividend-then-split-addin.xlsx"


def test_a_changed_exchange_day_is_a_changed_input(tmp_path):
    package = Package(built().package.content())
    (tmp_path / "old.xlsx").write_bytes(package.content())
    days = package.sheet("calendar_days")
    days.put(next(row for row in days.rows if days.value(row, 1) == 45848), 2, 0.0)  # 10 July 2025
    (tmp_path / "new.xlsx").write_bytes(package.content())
    found = diff(tmp_path / "old.xlsx", tmp_path / "new.xlsx")
    assert found.inputs.to_numpy().tolist() == [["calendar_days", "2025-07-10", "XNYS", 1, 0]]
    assert "In OLD only: 1 day." in found.summary


def test_a_corrected_release_moves_the_levels_by_the_basis_points_that_update_logs(tmp_path):
    assert diff(CORRECTED, CORRECTED).results.empty
    book = shutil.copy(CORRECTED, tmp_path / "index.xlsx")
    assert run("update", book, "--restate").exit_code == 0
    moved = diff(CORRECTED, book).results.query("column == 'published'")
    logged = pd.read_excel(book, "Restatements", engine="openpyxl")
    assert list(moved["row"]) == [f"2025-07-{day}" for day in range(14, 19)]
    np.testing.assert_allclose(moved["basis_points"], logged["Change, unrounded (basis points)"], atol=1e-6)
